"""One long-lived `git cat-file`. Asking it costs a small part of what starting another git does."""

import os
import subprocess
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, cast

from msgspec import Struct

from semver_bot._limits import MAX_FILE_BYTES
from semver_bot._patterns import lazy_pattern

_HEADER = lazy_pattern(rb"(?P<id>[0-9a-f]{40,64}) \w+ (?P<size>\d+)\n")


class GitObject(Struct, frozen=True):
    id: str
    content: bytes | None
    """None where it is past the size limit."""


class ObjectReader:
    """The process starts when it is first asked, and again after anything that it could not answer in full."""

    def __init__(self, start: Callable[[], subprocess.Popen[bytes]]) -> None:
        self._start = start
        self._process: subprocess.Popen[bytes] | None = None

    def read(self, names: Sequence[str]) -> list[GitObject | None]:
        """The objects, with None for a missing one. The list ends early at one that is damaged or too large.

        All the names must fit a pipe's buffer together, and none may hold a line break.
        """
        process = self._process = self._process or self._start()
        requests, replies = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
        with suppress(BrokenPipeError):  # That git has ended shows in its replies.
            requests.write(os.fsencode("".join(f"{name}\n" for name in names)))
            requests.flush()
        found: list[GitObject | None] = []
        while self._process and len(found) < len(names):
            found.append(self._next_in(replies))
        return found

    def _next_in(self, replies: IO[bytes]) -> GitObject | None:
        line = replies.readline()
        if line.endswith((b" missing\n", b" ambiguous\n")):
            return None
        if header := _HEADER.fullmatch(line):
            size = int(header["size"])
            if size > MAX_FILE_BYTES:
                self.stop()  # Quicker than reading the content just to skip it.
                return GitObject(header["id"].decode(), None)
            content = replies.read(size)
            if replies.read(1) == b"\n":
                return GitObject(header["id"].decode(), content)
        self.stop()
        return None

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(BrokenPipeError), process:
                process.kill()
