"""A seccomp filter that refuses every new socket. Landlock leaves out UDP and local sockets, and before 6.7 TCP too."""

import ctypes
import errno
import os
import platform
import struct

from msgspec import Struct


class Architecture(Struct, frozen=True):
    audit_id: int
    socket: int
    """The number of that system call."""


_ARCHITECTURES = {"x86_64": Architecture(0xC000003E, socket=41), "aarch64": Architecture(0xC00000B7, socket=198)}
_IO_URING_SETUP = 425  # It can open sockets too.
_FIRST_X32_CALL = 0x40000000

# From <linux/filter.h>, <linux/seccomp.h> and <linux/prctl.h>.
_LOAD, _IF_EQUAL, _IF_AT_LEAST, _RETURN = 0x20, 0x15, 0x35, 0x06
_CALL_OFFSET, _ARCHITECTURE_OFFSET = 0, 4
_ALLOW, _REFUSE = 0x7FFF0000, 0x00050000 | errno.EACCES
_SET_SECCOMP, _MODE_FILTER = 22, 2


class _Program(ctypes.Structure):
    _fields_ = (("length", ctypes.c_ushort), ("instructions", ctypes.c_char_p))


def forbid_sockets() -> None:
    """The process must have given up new privileges, as it does for Landlock."""
    architecture = _ARCHITECTURES[platform.machine()]
    instructions = [
        _instruction(_LOAD, _ARCHITECTURE_OFFSET),
        _instruction(_IF_EQUAL, architecture.audit_id, skip_if_true=1),
        _instruction(_RETURN, _REFUSE),
        _instruction(_LOAD, _CALL_OFFSET),
        *_refuse(_IF_EQUAL, architecture.socket),
        *_refuse(_IF_EQUAL, _IO_URING_SETUP),
        *_refuse(_IF_AT_LEAST, _FIRST_X32_CALL),
        _instruction(_RETURN, _ALLOW),
    ]
    program = _Program(len(instructions), b"".join(instructions))
    if ctypes.CDLL(None, use_errno=True).prctl(_SET_SECCOMP, ctypes.c_ulong(_MODE_FILTER), ctypes.byref(program)):
        raise OSError(ctypes.get_errno(), f"seccomp: {os.strerror(ctypes.get_errno())}")


def _refuse(condition: int, call: int) -> list[bytes]:
    return [_instruction(condition, call, skip_if_false=1), _instruction(_RETURN, _REFUSE)]


def _instruction(code: int, operand: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("HBBI", code, skip_if_true, skip_if_false, operand)
