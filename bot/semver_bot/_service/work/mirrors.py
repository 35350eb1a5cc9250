"""This replica's copies of repositories. Each is disposable, and together they stay under a budget."""

import asyncio
import os
import shutil
import time
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from weakref import WeakValueDictionary

from semver_bot._cache import prune
from semver_bot._github.client import Repo
from semver_bot._service import metrics

_IDLE_SECONDS = 14 * 24 * 3600


@dataclass(frozen=True)
class Mirror:
    """A repository's cache lies beside its objects, so that no other repository reads it and both go together."""

    folder: Path

    @property
    def git(self) -> Path:
        return self.folder / "git"

    @property
    def cache(self) -> Path:
        return self.folder / "cache"

    async def discard(self) -> None:
        await asyncio.to_thread(shutil.rmtree, self.folder, ignore_errors=True)


class Mirrors:
    def __init__(self, folder: Path, budget_bytes: int) -> None:
        self._folder = folder
        self._budget_bytes = budget_bytes
        self._locks: WeakValueDictionary[Path, asyncio.Lock] = WeakValueDictionary()
        self._sizes: dict[tuple[Path, float], int] = {}

    @asynccontextmanager
    async def using(self, repo: Repo) -> AsyncIterator[Mirror]:
        """One user at a time, so that none sees it half fetched or half deleted."""
        folder = self._folder / str(repo.installation) / str(repo.id)
        async with self._lock(folder):
            try:
                yield Mirror(folder)
            finally:
                with suppress(OSError):
                    os.utime(folder)

    async def forget(self, installation: int, repository: int | None = None) -> None:
        for folder in self._folder.glob(f"{installation}/{repository or '*'}"):
            await self._discard(folder)
        with suppress(OSError):
            (self._folder / str(installation)).rmdir()

    async def keep_only(self, installations: Collection[int]) -> None:
        """An event reaches one replica. This is how the others learn that the App was uninstalled."""
        for gone in {int(folder.name) for folder in self._folder.glob("[0-9]*")} - set(installations):
            await self.forget(gone)

    async def trim(self) -> None:
        """Deletes what has long been idle, then the least recently used until the rest fits. The busy are spared."""
        self._sizes = await asyncio.to_thread(self._measure)
        total = sum(self._sizes.values())
        for folder, last_use in sorted(self._sizes, key=lambda state: state[1]):
            if (total > self._budget_bytes or last_use < time.time() - _IDLE_SECONDS) and folder not in self._locks:
                await self._discard(folder)
                total -= self._sizes[folder, last_use]
        metrics.DISK_USED.set(total)

    def _measure(self) -> dict[tuple[Path, float], int]:
        """By folder and time of last use, so that only what was used since is measured again."""
        sizes = {}
        for folder in self._folder.glob("*/*"):
            with suppress(FileNotFoundError):
                if (state := (folder, folder.stat().st_mtime)) not in self._sizes:
                    prune(Mirror(folder).cache, _IDLE_SECONDS)
                sizes[state] = self._sizes.get(state) or _size_of(folder)
        return sizes

    async def _discard(self, folder: Path) -> None:
        async with self._lock(folder):
            await Mirror(folder).discard()

    def _lock(self, folder: Path) -> asyncio.Lock:
        return self._locks.setdefault(folder, asyncio.Lock())


def _size_of(folder: Path) -> int:
    return sum(512 * os.lstat(f"{parent}/{name}").st_blocks for parent, _, names in os.walk(folder) for name in names)
