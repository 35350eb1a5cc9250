"""The public paths of one tree, and what stands at each."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator
from functools import cached_property

from msgspec.structs import replace

from semver_bot._model import lineage
from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.typescript.model import Link, Place, merged_marks
from semver_bot._surfaces.typescript.resolving.graph import Graph
from semver_bot._surfaces.typescript.resolving.meanings import NOTHING, Binding, Entity, Outside
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._surfaces.typescript.resolving.scopes import Program, Scope, child_of

Path = tuple[str, ...]
"""An entry point's specifier, then the names that lead on from it."""

UNREAD = Outside("", ())
"""The content of an entry point that has no source to read."""

# Namespaces that export one another have more paths than could be listed.
_MAX_PATHS_TO_A_NAMESPACE = 100


class Exports:
    def __init__(self, project: Project, *, exhaustive: bool) -> None:
        self.exhaustive = exhaustive
        self.project = project
        self.program = Program(project)
        self._bindings: dict[Path, Binding] = {}
        self._paths_by_file: dict[str | None, dict[Entity, list[Path]]] = {}

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.project)

    def declared(self, path: Path) -> Binding:
        """What a path leads to, even if that is marked internal."""
        if path not in self._bindings:
            self._bindings[path] = child_of(self.at(path[:-1]), path[-1]) if path[1:] else self._entry(path[0])
        return self._bindings[path]

    def at(self, path: Path) -> Binding:
        """What a caller may use at a path."""
        found = self.declared(path)
        if found.marks.internal:
            return NOTHING
        type_, value = (
            None if isinstance(one, Entity) and one.first.marks.internal else one for one in (found.type, found.value)
        )
        is_marked = isinstance(found.space, Scope) and found.space.name and found.space.block.marks.internal
        is_hidden = is_marked or ((found.type or found.value) and not (type_ or value))
        if found.type_only and not found.outside:
            value = None
        return replace(found, type=type_, value=value, space=None if is_hidden else found.space)

    def marks(self, path: Path) -> Marks:
        """The marks on what stands at a path, without those of its parents."""
        found = self.at(path)
        marks = found.marks
        for entity in found.entities:
            marks = merged_marks(marks, entity.first.marks)
        if isinstance(found.space, Scope) and not (found.type or found.value):
            marks = merged_marks(marks, found.space.block.marks)
        return marks

    def place(self, path: Path) -> Place:
        found = self.declared(path)
        for meaning in (found.value, found.type):
            if isinstance(meaning, Entity):
                return meaning.first.place
        if found.place.path:
            return found.place
        if isinstance(found.space, Scope):
            return found.space.block.place
        return Place(self.project.entries[path[0]].package.manifest_path)

    def paths(self, files: Collection[str] | None = None) -> Iterator[Path]:
        """Every public path, or those that pass through no other files than these."""
        entries = self.project.entries.items()
        pending: deque[tuple[Path, tuple[Scope, ...]]] = deque(
            ((name,), ()) for name, entry in sorted(entries) if files is None or entry.file in files
        )
        visits: Counter[Scope] = Counter()
        names: dict[Scope, list[str]] = {}
        while pending:
            path, outer = pending.popleft()
            if not (found := self.at(path)):
                continue
            yield path
            space = found.space
            if isinstance(space, Scope) and space not in outer and (files is None or space.file in files):
                visits[space] += 1
                if space not in names:
                    names[space] = sorted(self.names(space, files))
                if visits[space] <= _MAX_PATHS_TO_A_NAMESPACE:
                    pending += (((*path, name), (*outer, space)) for name in names[space])

    def leading_to(self, symbol: str) -> Iterator[tuple[Path, str]]:
        """The longest paths that a symbol's name starts with, each with what is left of the name.

        There may be several, because an entry point may have a dot in its name.
        """
        for entry in sorted(filter(self.project.entries.__contains__, lineage(symbol)), key=len, reverse=True):
            if symbol[len(entry) :][:1] in ("", "."):
                path: Path = (entry,)
                rest = symbol[len(entry) + 1 :]
                while (
                    rest and not isinstance(self.at(path).space, Outside) and self.at((*path, rest.partition(".")[0]))
                ):
                    name, _, rest = rest.partition(".")
                    path = (*path, name)
                yield path, rest

    def names(self, scope: Scope, files: Collection[str] | None = None) -> set[str]:
        """What a scope exports, or the part of that which may come from these files."""
        names: set[str] = set()
        seen, pending = {scope}, [scope]
        while pending:
            current = pending.pop()
            for name, links in current.block.exports.items():
                is_passed_on = current is scope or name != "default"
                if is_passed_on and (files is None or any(self.origin(current, link) in files for link in links)):
                    names.add(name)
            for _, source in current.sources():
                if isinstance(source, Scope) and source not in seen and (files is None or source.file in files):
                    seen.add(source)
                    pending.append(source)
        return names

    def origin(self, scope: Scope, link: Link) -> str:
        """The next file that a link leads to: the scope's own, unless it leads to another of the tree."""
        if link.module is None and link.names and link.names[0] not in scope.block.declarations:
            link = scope.block.imports.get(link.names[0], link)
        return (link.module and self.project.resolve(scope.file, link.module)) or scope.file

    def paths_to(self, entity: Entity) -> list[Path]:
        file = None if self.exhaustive else entity.scope.file
        if file not in self._paths_by_file:
            paths: dict[Entity, list[Path]] = defaultdict(list)
            for path in self.paths(self.graph.carriers([file]) if file else None):
                found = self.at(path)
                for meaning in (found.type, found.value):
                    if isinstance(meaning, Entity):
                        paths[meaning].append(path)
            self._paths_by_file[file] = paths
        return self._paths_by_file[file].get(entity, [])

    def _entry(self, name: str) -> Binding:
        if (entry := self.project.entries.get(name)) is None:
            return NOTHING
        if entry.file is None:
            return Binding(space=UNREAD)
        scope = self.program.scope(entry.file)
        is_ambient = entry.file.endswith(".d.ts") and f'"{name}"' in scope.blocks and not scope.block.exports
        return Binding(
            space=self.program.scope(entry.file, f'"{name}"') if is_ambient and not scope.block.stars else scope
        )
