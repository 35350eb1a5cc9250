"""The records of one tree's files, each read when it is first asked for, and no further than it has to be."""

import re
from contextlib import suppress
from functools import lru_cache

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import FAULTS, parse_in_pieces, searchable, source_text
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.python.reading.expressions import words_in
from semver_bot._surfaces.python.reading.modules import read_file, read_outline, read_section
from semver_bot._surfaces.python.reading.records import Deferred, File
from semver_bot._surfaces.python.reading.top_level import Section

MAY_IMPORT_ALL = re.compile(rb"import[\s\\]*+\*")

_BIND_UNSPOKEN_NAMES = {b"globals", b"locals", b"vars", b"exec", b"modules", b"__getattr__", b"global_enum"}
_MAY_HAND_ITSELF_OVER = re.compile(rb"__name__(?<!\.__name__)(?! ==)")

# The two sides of a comparison mostly ask for the same definitions.
_shared_section = lru_cache(maxsize=512)(read_section)


class Files:
    """With `defers`, functions and classes are parsed one by one. That pays unless nearly all are wanted."""

    def __init__(self, tree: Tree, warning_calls: tuple[str, ...], cache: Cache, defers: bool) -> None:
        self._tree = tree
        self._warning_calls = warning_calls
        self._cache = cache
        self._defers = defers
        self._sections: dict[tuple[str, str], Section] = {}
        self._words: dict[str, set[bytes] | None] = {}

    def record(self, path: str) -> File:
        if self._defers:
            with suppress(*FAULTS):  # Only the whole file can tell whether the fault is real, and where it lies.
                return self._cache.remember(self._key("outline", path), File, lambda: self._read_outline(path))
        return self._whole(path)

    def section(self, path: str, name: str, deferred: Deferred) -> Section:
        if (path, name) not in self._sections:
            try:
                self._sections[path, name] = _shared_section(deferred.text, self._warning_calls)
            except FAULTS:
                self._sections[path, name] = self._section_of_the_whole(path, name, deferred)
        return self._sections[path, name]

    def may_bind(self, path: str, name: str) -> bool:
        """False where the file's words alone show that it has no such name."""
        if not self._defers:
            return True
        if path not in self._words:
            self._words[path] = _all_names_among(searchable(self._tree.read(path)))
        words = self._words[path]
        return words is None or name.encode() in words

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


def _all_names_among(source: bytes) -> set[bytes] | None:
    """The source's words, or None if it may have names that it does not spell out."""
    words = set(words_in(source))
    if _BIND_UNSPOKEN_NAMES & words or MAY_IMPORT_ALL.search(source) or _MAY_HAND_ITSELF_OVER.search(source):
        return None
    return words
