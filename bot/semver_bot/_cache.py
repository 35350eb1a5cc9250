"""A disposable store of computed records. Whatever is missing, damaged or old is computed again."""

import hashlib
import os
import sys
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")

_CHECKSUM_BYTES = 4
_WEEK = 7 * 24 * 3600


class Cache:
    """Records by key, in memory and, given a folder, on disk."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = folder
        self._memory: dict[str, Any] = {}

    def remember(self, key: str, shape: type[T], compute: Callable[[], T]) -> T:
        """The record under `key`, which must name all that `compute` depends on. msgspec must know `shape`."""
        if key not in self._memory:
            self._memory[key] = self._load(key, shape, compute) if self._folder else compute()
        record: T = self._memory[key]
        return record

    def keep(self, key: str, compute: Callable[[], T]) -> T:
        """Like `remember`, in memory alone, for what is too cheap or too large to write to disk."""
        if key not in self._memory:
            self._memory[key] = compute()
        record: T = self._memory[key]
        return record

    def _load(self, key: str, shape: type[T], compute: Callable[[], T]) -> T:
        name = hashlib.sha256(f"{code_version()} {key}".encode(errors="surrogatepass")).hexdigest()
        file = Path(f"{self._folder}/{name[:2]}/{name[2:40]}")
        with suppress(OSError, msgspec.DecodeError):
            stored = file.read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(payload):
                return _decoder(shape).decode(payload)  # type: ignore[arg-type, no-any-return]
        record = compute()
        # A cache that cannot be written only costs time.
        with suppress(OSError, UnicodeEncodeError, OverflowError):
            payload = msgspec.msgpack.encode(record)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(_checksum(payload) + payload)
        return record


def default_cache() -> Cache:
    """The command line's. Old records are cleared out once a week."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folder = Path(os.environ.get("SEMVER_BOT_CACHE_DIR") or f"{home}/semver-bot")
    with suppress(OSError):
        marker = folder / "pruned"
        if not marker.exists() or marker.stat().st_mtime < time.time() - _WEEK:
            prune(folder, 4 * _WEEK)
            folder.mkdir(parents=True, exist_ok=True)
            marker.touch()
    return Cache(folder)


def prune(folder: Path, max_age_seconds: float) -> None:
    """Delete the records that were written longer ago than that."""
    oldest = time.time() - max_age_seconds
    for file in folder.glob("[0-9a-f][0-9a-f]/" + "[0-9a-f]" * 38):
        with suppress(OSError):
            if file.stat().st_mtime < oldest:
                file.unlink()


def _checksum(payload: bytes) -> bytes:
    """Also what makes a half-written record harmless, so writers need no lock."""
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)


@cache
def _decoder(shape: Any) -> msgspec.msgpack.Decoder[Any]:
    return msgspec.msgpack.Decoder(shape)


@cache
def code_version() -> str:
    """Changes with any source file of this package, so that no record outlives the code that wrote it."""
    stamps = [sys.version]
    for folder, subfolders, names in os.walk(os.path.dirname(__file__)):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        statuses = (os.stat(f"{folder}/{name}") for name in sorted(names))
        stamps += (f"{status.st_mtime_ns}:{status.st_size}" for status in statuses)
    return hashlib.sha256(" ".join(stamps).encode()).hexdigest()
