"""The scans of one tree's files. Each kind is made only for the files that it is asked of."""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, TypeVar

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._surfaces.typescript.reading.export_scan import exported_names
from semver_bot._surfaces.typescript.reading.import_scan import ImportScan, scan_imports
from semver_bot._surfaces.typescript.reading.tokens import code_of
from semver_bot._text import decode

T = TypeVar("T")
Scan = Callable[[str, str], T]
"""Takes a file's path and its code."""

_FILES_IN_A_LARGE_TREE = 2000


class Scans:
    def __init__(self, tree: Tree, cache: Cache) -> None:
        self._tree = tree
        self._cache = cache
        self._code: dict[str, str] = {}
        self._known: dict[Scan[Any], dict[str, Any]] = defaultdict(dict)

    def imports(self, files: Collection[str]) -> dict[str, ImportScan]:
        return self._scanned(files, scan_imports, list[ImportScan])

    def exported_names(self, files: Collection[str]) -> dict[str, set[str] | None]:
        return self._scanned(files, exported_names, list[set[str] | None])

    def code(self, file: str) -> str:
        if file not in self._code:
            self._code[file] = code_of(file, self._tree.text(file))
        return self._code[file]

    def codes(self, files: Collection[str]) -> dict[str, str]:
        """Far quicker than `code` in a loop."""
        contents = self._tree.read_many([file for file in files if file not in self._code])
        self._code.update((file, code_of(file, decode(data))) for file, data in contents)
        return {file: self.code(file) for file in files}

    def _scanned(self, files: Collection[str], scan: Scan[T], shape: type[list[T]]) -> dict[str, T]:
        known = self._known[scan]
        for batch in self._in_batches([file for file in files if file not in known]):
            key = " ".join(("typescript", scan.__name__, *(f"{self._tree.files[file]} {file}" for file in batch)))
            known.update(zip(batch, self._cache.remember(key, shape, partial(self._scan, batch, scan)), strict=True))
        return {file: known[file] for file in files}

    def _scan(self, files: list[str], scan: Scan[T]) -> list[T]:
        return [scan(file, code) for file, code in self.codes(files).items()]

    def _in_batches(self, files: list[str]) -> Collection[list[str]]:
        """To store one file's scan costs more than to make it.

        Files go together by the start of their content ids, so that an edit leaves most batches as they were.
        """
        digits = 2 if len(self._tree.files) > _FILES_IN_A_LARGE_TREE else 1
        batches: dict[str, list[str]] = defaultdict(list)
        for file in sorted(set(files)):
            batches[self._tree.files[file][:digits]].append(file)
        return batches.values()
