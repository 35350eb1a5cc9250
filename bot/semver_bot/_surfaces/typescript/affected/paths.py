"""What a diff can affect, so that the rest of the API is never read."""

from collections.abc import Iterator
from typing import NamedTuple

from semver_bot._surfaces.typescript.model import Link
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.meanings import Binding, Entity, Location
from semver_bot._surfaces.typescript.resolving.scopes import Scope
from semver_bot._surfaces.typescript.types.sameness import Sameness


class _Edge(NamedTuple):
    """An import or an export, and the file that it leads to."""

    name: str
    """Empty for `export *`."""
    link: Link
    origin: str
    is_exported: bool


class Affected:
    def __init__(self, old: Exports, new: Exports, sameness: Sameness, changed: set[str]) -> None:
        self._old = old
        self._new = new
        self._sameness = sameness
        self._files: set[str] = set()
        """Those whose own declarations or exports may differ."""
        self._relinked: set[str] = set()
        """Those whose exports are passed on otherwise than before."""
        self._suspects: set[Location] = set()
        """The declarations that changed, or that refer to a change which is not reported in its own place."""
        self._pending: list[Location] = []
        for file in old.graph.imports.keys() & new.graph.imports.keys():
            if file in changed or old.graph.imports[file] != new.graph.imports[file]:
                self._compare_file(file)
        self._spread()

    def paths(self) -> set[Path]:
        """The public paths, old or new, at which something may differ."""
        before, after = (
            {name: entry.file or entry.targets for name, entry in side.project.entries.items()}
            for side in (self._old, self._new)
        )
        entries = {name for name, _ in before.items() ^ after.items()}
        moved = {sources[name] for sources in (before, after) for name in entries & before.keys() & after.keys()}
        relinked = self._relinked | {file for file in moved if isinstance(file, str)}
        files = self._files | {file for file, _, _ in self._suspects}
        found = {
            path
            for side in (self._old, self._new)
            for path in side.paths(side.graph.carriers(files | side.graph.sources(relinked)))
        }
        return {path for path in found if not self._is_untouched(path)} | {(name,) for name in entries}

    def _is_untouched(self, path: Path) -> bool:
        old, new = self._old.at(path), self._new.at(path)
        if old.space or new.space or old.marks != new.marks:
            return False
        before, after = ([_address(meaning) for meaning in binding.meanings] for binding in (old, new))
        return before == after and self._suspects.isdisjoint(before)

    def _compare_file(self, file: str) -> None:
        old, new = (side.project.module(file) for side in (self._old, self._new))
        if old != new:
            self._files.add(file)
        for namespace in old.blocks.keys() | new.blocks.keys():
            was, now = (side.program.scope(file, namespace) for side in (self._old, self._new))
            before, after = was.block.declarations, now.block.declarations
            names = (name for name in before.keys() | after.keys() if before.get(name) != after.get(name))
            self._pending += ((file, namespace, name) for name in names)
            self._compare_links(was, now)

    def _compare_links(self, old: Scope, new: Scope) -> None:
        before, after = set(_edges(self._old, old)), set(_edges(self._new, new))
        for edge in before ^ after:
            self._files.add(old.file)
            if edge.is_exported and edge.origin != old.file:
                self._relinked.add(edge.origin)
        for edge in before - after:
            for name in [edge.name] if edge.name else self._old.names(self._old.program.scope(edge.origin)):
                meanings = ((old.local(name), new.local(name)), (old.exported(name), new.exported(name)))
                if not all(self._are_same(*pair) for pair in meanings):
                    self._suspect_users(old.file, name)
        for name in {edge.name for edge in after} - {edge.name for edge in before}:
            self._suspect_neighbours(old.file, name)

    def _spread(self) -> None:
        while self._pending:
            if (location := self._pending.pop()) not in self._suspects:
                self._suspects.add(location)
                file, _, name = location
                old, new = (side.program.declared_at(location) for side in (self._old, self._new))
                if not old:
                    self._suspect_neighbours(file, name)
                elif not self._are_same(old, new):
                    self._suspect_users(file, name)

    def _suspect_users(self, file: str, name: str) -> None:
        self._pending += (location for location, _ in self._old.graph.mentions(file, name))

    def _suspect_neighbours(self, file: str, name: str) -> None:
        """A new name can matter to an old declaration only by hiding another, in its own file."""
        for namespace, block in self._old.project.module(file).blocks.items():
            self._pending += ((file, namespace, own) for own, names in block.mentions.items() if name in names)

    def _are_same(self, old: Binding, new: Binding) -> bool:
        """Whether whatever referred to the old is unaffected by now referring to the new."""
        return all(
            self._sameness.correspond(one, other)
            if isinstance(one, Entity) and isinstance(other, Entity)
            else one is None or _address(one) == _address(other)
            for one, other in zip(old.meanings, new.meanings, strict=True)
        )


def _edges(side: Exports, scope: Scope) -> Iterator[_Edge]:
    block = scope.block
    exported = {link.names[0] for links in block.exports.values() for link in links if link.module is None}
    for name, link in block.imports.items():
        yield _Edge(name, link, side.origin(scope, link), name in exported)
    for name, links in (*block.exports.items(), ("", block.stars)):
        yield from (_Edge(name, link, side.origin(scope, link), True) for link in links)


def _address(meaning: object) -> object:
    """What identifies a meaning across two trees."""
    if isinstance(meaning, Scope):
        return meaning.file, meaning.name
    return meaning.location if isinstance(meaning, Entity) else meaning
