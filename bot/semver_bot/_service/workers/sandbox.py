"""Confines a worker with Landlock, for good: it reads the interpreter and one mirror, and writes one cache.

Run as a program, it tries that out and prints what it found.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import msgspec
from msgspec import Struct
from py_landlock import AccessFs, Landlock, LandlockError

from semver_bot._service.workers.sockets import forbid_sockets

_READ = AccessFs.READ_FILE | AccessFs.READ_DIR
_WRITE = AccessFs.WRITE_FILE | AccessFs.TRUNCATE | AccessFs.MAKE_REG | AccessFs.MAKE_DIR
_SYSTEM_LIBRARIES = ("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/nix/store", "/etc/ld.so.cache")


class Trial(Struct, frozen=True):
    is_usable: bool
    gap: str | None = None
    """What falls short. It names no path, since the home page shows it."""


def confine(mirror: Path | None = None, cache: Path | None = None) -> None:
    """Applies to this process and to all that it starts."""
    rules = Landlock(strict=False)  # An older kernel enforces as much as it knows.
    for path in _software():
        rules.add_path_rule(path, access=(_READ if path.is_dir() else AccessFs.READ_FILE) | AccessFs.EXECUTE)
    rules.add_path_rule(os.devnull, access=AccessFs.READ_FILE | AccessFs.WRITE_FILE)
    rules.add_path_rule("/dev/urandom", access=AccessFs.READ_FILE)
    if mirror:
        rules.add_path_rule(mirror, access=_READ)
    if cache:
        rules.add_path_rule(cache, access=_READ | _WRITE)
    rules.apply()
    forbid_sockets()


def _software() -> list[Path]:
    """Python's modules, git, and the libraries that they load. Not whole prefixes, where people also keep keys."""
    git = Path(shutil.which("git") or "/usr/bin/git").resolve()
    libraries = [f"{sys.base_prefix}/lib", f"{git.parent.parent}/lib", *_SYSTEM_LIBRARIES]
    libraries += os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep)
    candidates = [Path(__file__).parents[2], git, *(Path(each) for each in (*sys.path, *libraries))]
    return [path for path in candidates if path.is_absolute() and os.path.exists(path)]


def _try_out(data_dir: Path) -> Trial:
    try:
        confine()
    except (LandlockError, OSError) as error:
        return Trial(False, f"This system has no usable Landlock, which takes Linux 5.13 or later ({error}).")
    try:
        subprocess.run(["git", "--version"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return Trial(False, "git does not start under Landlock. Put git itself first on the PATH, not a wrapper.")
    try:
        os.listdir(data_dir)
    except OSError:
        return Trial(True)
    return Trial(True, "The data folder lies among Python's modules or the system's libraries. Move it.")


if __name__ == "__main__":
    print(msgspec.json.encode(_try_out(Path(sys.argv[1]))).decode())
