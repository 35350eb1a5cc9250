"""What a diff can affect, so that the rest of the API is never read."""

from collections.abc import Iterator
from itertools import chain

from semver_bot._surfaces.typescript.exports import Exports, Path
from semver_bot._surfaces.typescript.model import Block, Link
from semver_bot._surfaces.typescript.sameness import Sameness
from semver_bot._surfaces.typescript.scopes import Binding, Entity, Location, Scope


class Impact:
    def __init__(self, old: Exports, new: Exports, sameness: Sameness, changed: set[str]) -> None:
        self._sides = (old, new)
        self._sameness = sameness
        self.suspects: set[Location] = set()
        """The declarations that changed, or that refer to something that did and is not reported in its own place."""
        self._relinked: set[str] = set()
        """The files from which other names than before may be exported."""
        self._files: set[str] = set()
        self._pending: list[Location] = []
        self._entries = {
            name
            for name in old.project.entries.keys() | new.project.entries.keys()
            if len(
                {
                    (entry := side.project.entries.get(name)) and (entry.file, not entry.file and entry.targets)
                    for side in self._sides
                }
            )
            > 1
        }
        for file in old.graph.imports.keys() | new.graph.imports.keys():
            is_in_both = all(file in side.graph.imports for side in self._sides)
            if is_in_both and (file in changed or old.graph.imports[file] != new.graph.imports[file]):
                self._compare_file(file)
            elif file in changed:
                self._replace_file(file)
        self._spread()

    def paths(self) -> set[Path]:
        """The public paths, old or new, at which something may differ."""
        files = self._files | {file for file, _, _ in self.suspects}
        paths: set[Path] = {(name,) for name in self._entries}
        for side in self._sides:
            moved = (
                side.project.entries[name].file
                for name in self._entries
                if all(name in s.project.entries for s in self._sides)
            )
            relinked = side.graph.sources(self._relinked.union(filter(None, moved)))
            paths.update(side.paths(side.graph.carriers(files | relinked)))
        return paths

    def _compare_file(self, file: str) -> None:
        old, new = (side.project.module(file) for side in self._sides)
        if old != new:
            self._files.add(file)
        for namespace in old.blocks.keys() | new.blocks.keys():
            before, after = (module.blocks.get(namespace) or Block() for module in (old, new))
            for name in before.declarations.keys() | after.declarations.keys():
                if before.declarations.get(name) != after.declarations.get(name):
                    self._pending.append((file, namespace, name))
            self._compare_links(*(side.program.scope(file, namespace) for side in self._sides))

    def _replace_file(self, file: str) -> None:
        """A file that only one side reaches. Whoever imports it has changed too, and is followed from there."""
        self._files.add(file)

    def _compare_links(self, old: Scope, new: Scope) -> None:
        before, after = (set(self._links(side, scope)) for side, scope in zip(self._sides, (old, new), strict=True))
        for name, link, origin, is_export in before ^ after:
            self._files.add(old.file)
            if is_export and origin != old.file:
                self._relinked.add(origin)
        for name, _, origin, _ in before - after:
            program = self._sides[0].program
            names = [name] if name else self._sides[0].names(program.scope(origin))
            for one in names:
                is_same = self._are_same(old.local(one), new.local(one)) and self._are_same(
                    old.exported(one), new.exported(one)
                )
                if not is_same:
                    self._suspect_users(old.file, one)
        for name in {name for name, _, _, _ in after - before} - {name for name, _, _, _ in before}:
            self._pending += ((old.file, old.name, own) for own, names in old.block.mentions.items() if name in names)

    def _links(self, side: Exports, scope: Scope) -> Iterator[tuple[str, Link, str, bool]]:
        """Each import and export with its name, the file that it leads to, and whether it is exported."""
        block = scope.block
        exported = {link.names[0] for links in block.exports.values() for link in links if link.module is None}
        for name, link in block.imports.items():
            yield name, link, side.origin(scope, link), name in exported
        for name, links in chain(block.exports.items(), [("", block.stars)]):
            yield from ((name, link, side.origin(scope, link), True) for link in links)

    def _spread(self) -> None:
        while self._pending:
            if (location := self._pending.pop()) not in self.suspects:
                self.suspects.add(location)
                old, new = (side.program.declared_at(location) for side in self._sides)
                if not old:
                    # A new name can matter to an old declaration only by hiding another.
                    block = self._sides[0].program.scope(*location[:2]).block
                    self._pending += (
                        (*location[:2], own) for own, names in block.mentions.items() if location[2] in names
                    )
                elif not self._are_same(old, new):
                    self._suspect_users(location[0], location[2])

    def _suspect_users(self, file: str, name: str) -> None:
        self._pending += (location for location, _ in self._sides[0].graph.mentions(file, name))

    def _are_same(self, old: Binding, new: Binding) -> bool:
        """Whether whatever refers to the old is unaffected by now referring to the new."""
        for one, other in ((old.type, new.type), (old.value, new.value)):
            if isinstance(one, Entity) and isinstance(other, Entity):
                if not self._sameness.correspond(one, other):
                    return False
            elif one is not None and one != other:
                return False
        spaces = [(space.file, space.name) if isinstance(space, Scope) else space for space in (old.space, new.space)]
        return old.space is None or spaces[0] == spaces[1]
