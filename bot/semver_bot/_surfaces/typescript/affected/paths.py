"""What a diff can affect, so that the rest of the API is never read."""

from collections.abc import Iterator
from typing import NamedTuple

from semver_bot._surfaces.typescript.model import Declaration, Link, Location
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path, Within
from semver_bot._surfaces.typescript.resolving.scopes import Binding, Entity, Scope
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
        self._rewritten: set[str] = set()
        """The names that a large file leaves unread, and whose text differs."""
        self._pending: list[Location] = []
        for file in old.graph.imports.keys() & new.graph.imports.keys():
            if file in changed or old.graph.imports[file] != new.graph.imports[file]:
                self._compare_file(file)
        self._spread()

    def paths(self) -> set[Path]:
        """The public paths, old or new, at which something may differ."""
        before, after = _entry_sources(self._old), _entry_sources(self._new)
        entries = {name for name, _ in before.items() ^ after.items()}
        relinked = set(self._relinked)
        for name in entries & before.keys() & after.keys():
            relinked.update(source for source in (before[name], after[name]) if isinstance(source, str))
        files = self._files | {location.file for location in self._suspects}
        deferred = self._rewritten | {location.name for location in self._suspects}
        found: set[Path] = set()
        for side in (self._old, self._new):
            passed_on = side.graph.sources(relinked)
            # A global comes and goes with any import on the way to its file.
            carriers = side.graph.carriers(files | passed_on | side.graph.with_globals)
            found.update(side.paths(Within(carriers, deferred, whole=passed_on)))
        return {path for path in found if not self._is_untouched(path)} | {(name,) for name in entries}

    def _is_untouched(self, path: Path) -> bool:
        old, new = self._old.at(path), self._new.at(path)
        # A default export may be the same thing, and yet no longer be what `require` gives.
        if path[1:] == ("default",) or old.space or new.space or old.marks != new.marks:
            return False
        return _addresses(old) == _addresses(new) and self._suspects.isdisjoint(_addresses(old))

    def _compare_file(self, file: str) -> None:
        old, new = self._old.project.module(file), self._new.project.module(file)
        if old != new:
            self._files.add(file)
        if relinked := _loaded_files(self._old, file) ^ _loaded_files(self._new, file):
            self._files.add(file)
            self._relinked |= relinked
        names = old.deferred.keys() | new.deferred.keys()
        rewritten = {name for name in names if old.deferred.get(name) != new.deferred.get(name)}
        self._rewritten |= rewritten
        for namespace in old.blocks.keys() | new.blocks.keys():
            was, now = self._old.program.scope(file, namespace), self._new.program.scope(file, namespace)
            before, after = _declarations(was, rewritten), _declarations(now, rewritten)
            for name in before.keys() | after.keys():
                if before.get(name) != after.get(name):
                    self._pending.append(Location(file, namespace, name))
            self._compare_links(was, now, rewritten)

    def _compare_links(self, old: Scope, new: Scope, rewritten: set[str]) -> None:
        before, after = set(_edges(self._old, old, rewritten)), set(_edges(self._new, new, rewritten))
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
                old, new = self._old.program.declared_at(location), self._new.program.declared_at(location)
                if not old:
                    self._suspect_neighbours(location.file, location.name)
                elif not self._are_same(old, new):
                    self._suspect_users(location.file, location.name)

    def _suspect_users(self, file: str, name: str) -> None:
        self._pending += (location for location, _ in self._old.graph.mentions(file, name))

    def _suspect_neighbours(self, file: str, name: str) -> None:
        """A new name can matter to an old declaration only by hiding another, in its own file."""
        self._pending += self._old.project.users_of(file, name)

    def _are_same(self, old: Binding, new: Binding) -> bool:
        """Whether whatever referred to the old is unaffected by now referring to the new."""
        for one, other in zip(old.meanings, new.meanings, strict=True):
            if isinstance(one, Entity) and isinstance(other, Entity):
                if not self._sameness.correspond(one, other):
                    return False
            elif one is not None and _address(one) != _address(other):
                return False
        return True


def _declarations(scope: Scope, deferred: set[str]) -> dict[str, list[Declaration]]:
    """What a scope declares. Of the names that it leaves unread, only these are read."""
    read = {name: scope.block_of(name).declarations[name] for name in scope.deferred.keys() & deferred}
    return scope.block.declarations | read


def _edges(side: Exports, scope: Scope, deferred: set[str]) -> Iterator[_Edge]:
    for name in scope.deferred_exports(deferred):
        yield _Edge(name, Link(None, (name,)), scope.file, True)
    block = scope.block
    exported = {link.names[0] for links in block.exports.values() for link in links if link.module is None}
    for name, link in block.imports.items():
        yield _Edge(name, link, side.origin(scope, link), name in exported)
    for name, links in (*block.exports.items(), ("", block.stars)):
        yield from (_Edge(name, link, side.origin(scope, link), True) for link in links)


def _loaded_files(side: Exports, file: str) -> set[str]:
    """The files that one imports only for their effect, which may be to add to an ambient module."""
    resolved = (side.project.resolve(file, specifier) for specifier in side.project.module(file).loads)
    return set(filter(None, resolved))


def _entry_sources(side: Exports) -> dict[str, str | tuple[str, ...]]:
    """The file of each entry point, or its targets where it has none."""
    return {name: entry.file or entry.targets for name, entry in side.project.entries.items()}


def _addresses(binding: Binding) -> list[object]:
    return [_address(meaning) for meaning in binding.meanings]


def _address(meaning: object) -> object:
    """What identifies a meaning across two trees."""
    if isinstance(meaning, Scope):
        return meaning.file, meaning.name
    return meaning.location if isinstance(meaning, Entity) else meaning
