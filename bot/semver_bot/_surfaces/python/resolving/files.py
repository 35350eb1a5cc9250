"""The records of one tree's files, each read when it is first asked for, and no further than it has to be."""

from collections.abc import Collection
from contextlib import suppress

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import FAULTS, parse_in_pieces, searchable, source_text
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.python.reading.import_scan import ImportScan
from semver_bot._surfaces.python.reading.modules import read_file, read_outline, read_section
from semver_bot._surfaces.python.reading.records import Deferred, File
from semver_bot._surfaces.python.reading.top_level import Section


class Files:
    """With `defers`, functions and classes are parsed one by one. That pays unless nearly all are wanted."""

    def __init__(self, tree: Tree, warning_calls: tuple[str, ...], cache: Cache, defers: bool) -> None:
        self._tree = tree
        self._warning_calls = warning_calls
        self._cache = cache
        self._defers = defers
        self._sections_by_text: dict[str, Section] = cache.keep(f"python sections {warning_calls}", dict)

    def record(self, path: str) -> File:
        if self._defers:
            with suppress(*FAULTS):  # Only the whole file can tell whether the fault is real, and where it lies.
                return self._cache.remember(self._key("outline", path), File, lambda: self._read_outline(path))
        return self._whole(path)

    def section(self, path: str, name: str, deferred: Deferred) -> Section:
        if deferred.text not in self._sections_by_text:
            try:
                self._sections_by_text[deferred.text] = read_section(deferred.text, self._warning_calls)
            except FAULTS:
                return self._section_of_the_whole(path, name, deferred)
        return self._sections_by_text[deferred.text]

    def scans(self, paths: Collection[str]) -> dict[str, ImportScan]:
        """By path. What has not been read for any tree yet is fetched in one go."""
        ids = self._tree.files
        by_id: dict[str, ImportScan] = self._cache.keep("python scans", dict)
        for path, data in self._tree.read_many([path for path in paths if ids[path] not in by_id]):
            by_id[ids[path]] = ImportScan(searchable(data))
        return {path: by_id[ids[path]] for path in paths if ids[path] in by_id}

    def _key(self, extent: str, path: str) -> str:
        return f"python {extent} {self._tree.files[path]} {self._warning_calls}"

    def _read_outline(self, path: str) -> File:
        return read_outline(source_text(self._tree.read(path)), self._warning_calls)

    def _whole(self, path: str) -> File:
        def read() -> File:
            source = source_text(self._tree.read(path))
            try:
                return read_file(parse_in_pieces(self._tree, path, source), source, self._warning_calls)
            except RecursionError:
                raise self._tree.unreadable(path, TOO_DEEP) from None

        return self._cache.remember(self._key("whole", path), File, read)

    def _section_of_the_whole(self, path: str, name: str, deferred: Deferred) -> Section:
        file = self._whole(path)
        declared = file.members.get(name)
        if declared is None or isinstance(declared, Deferred):
            raise self._tree.unreadable(path, f"line {deferred.line}: its strings cannot be told from its code")
        return Section(declared, {qualified: line - deferred.line for qualified, line in file.lines.items()})
