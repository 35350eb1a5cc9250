"""The formats whose entries are only there or not: `lines` and `keys`."""

from collections.abc import Iterator
from typing import Any, Self

from semver_bot._findings import Finding, Symbol
from semver_bot._surfaces import kinds
from semver_bot._surfaces.contract.files import EACH, ContractFile, Entry, documents


class Listing:
    def __init__(self, file: ContractFile, *, keys: bool) -> None:
        self._file = file
        self._noun = "key" if keys else "line"
        entries = (_keys(file) if keys else _lines(file)) if file.exists else ()
        self._entries = {".".join(entry): entry for entry in entries}

    def changes_since(self, old: Self) -> Iterator[Finding]:
        for text, entry in old._missing_from(self):
            yield old._file.change(kinds.REMOVED, [entry], "was removed", text, None, text)
        for text, entry in self._missing_from(old):
            yield self._file.change(kinds.ADDED, [entry], "was added", None, text)

    def _missing_from(self, other: Self) -> Iterator[tuple[str, Entry]]:
        """Only the outermost. A list with no mappings in it says nothing about which keys its items may have."""
        for text, entry in self._entries.items():
            parent = ".".join(entry[:-1])
            if text not in other._entries and entry[-1] != EACH and (not parent or parent in other._entries):
                yield text, entry

    def symbols(self) -> Iterator[Symbol]:
        return (self._file.symbol([entry], self._noun) for entry in self._entries.values() if entry[-1] != EACH)

    def find(self, text: str) -> Symbol | None:
        return self._file.symbol([self._entries[text]], self._noun) if text in self._entries else None


def _lines(file: ContractFile) -> Iterator[Entry]:
    lines = map(str.strip, file.tree.text(file.path).split("\n"))
    return ((line,) for line in lines if line and not line.startswith("#"))


def _keys(file: ContractFile) -> Iterator[Entry]:
    pending: list[tuple[Entry, Any]] = [((), document) for document in documents(file.tree, file.path)]
    while pending:
        entry, value = pending.pop()
        if entry:
            yield entry
        if isinstance(value, dict):
            pending += (((*entry, key), inner) for key, inner in value.items())
        elif isinstance(value, list):
            pending += (((*entry, EACH) if entry else (), item) for item in value if isinstance(item, dict))
