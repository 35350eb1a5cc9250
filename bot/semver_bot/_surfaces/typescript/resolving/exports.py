"""The public paths of one tree, and what stands at each."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator
from functools import cached_property

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._model import lineage
from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.typescript.model import GLOBAL_PREFIX, Link, Place, merged_marks
from semver_bot._surfaces.typescript.resolving.globals import globals_of
from semver_bot._surfaces.typescript.resolving.graph import Graph
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._surfaces.typescript.resolving.scopes import NOTHING, Binding, Entity, Outside, Program, Scope, child_of

Path = tuple[str, ...]
"""An entry point's specifier, then the names that lead on from it."""

UNREAD = Outside("", ())
"""The content of an entry point that has no source to read."""

# Namespaces that export one another have more paths than could be listed.
_MAX_PATHS_TO_A_NAMESPACE = 100


class Within(Struct, frozen=True):
    """The part of an API that passes through no other files than these."""

    files: Collection[str]
    deferred: Collection[str] = ()
    """Of the names that their files leave unread, the only ones that count."""
    whole: Collection[str] = ()
    """The files in which every such name counts."""


class Exports:
    def __init__(self, project: Project, *, exhaustive: bool) -> None:
        self.exhaustive = exhaustive
        self.project = project
        self.program = Program(project)
        self._bindings: dict[Path, Binding] = {}
        self._globals_by_entry: dict[str, dict[str, Binding]] = {}
        self._paths_to: dict[tuple[str, ...], dict[Entity, list[Path]]] = {}

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.project)

    @cached_property
    def without_jsdoc(self) -> "Exports":
        """The same tree as its code alone shows it."""
        return Exports(Project(self.project.tree, self.project.cache, reads_jsdoc=False), exhaustive=self.exhaustive)

    def declared(self, path: Path) -> Binding:
        """What a path leads to, even if that is marked internal."""
        if path not in self._bindings:
            self._bindings[path] = self._look_up(path)
        return self._bindings[path]

    def at(self, path: Path) -> Binding:
        """What a caller may use at a path."""
        found = self.declared(path)
        if found.marks.internal:
            return NOTHING
        type_, value = _unless_internal(found.type), _unless_internal(found.value)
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
        if found.entities:
            return found.entities[0].first.place
        if found.place.path:
            return found.place
        if isinstance(found.space, Scope):
            return found.space.block.place
        return Place(self.project.entries[path[0]].package.manifest_path)

    def paths(self, within: Within | None = None) -> Iterator[Path]:
        """Every public path, or those of one part."""
        pending: deque[tuple[Path, tuple[Scope, ...]]] = deque()  # Each path with the namespaces that lead to it.
        for name, entry in sorted(self.project.entries.items()):
            if within is None or entry.file in within.files:
                pending.append(((name,), ()))
                pending += (((name, global_name), ()) for global_name in self._globals(name))
        visits: Counter[Scope] = Counter()
        names: dict[Scope, list[str]] = {}
        while pending:
            path, outer = pending.popleft()
            if not (found := self.at(path)):
                continue
            yield path
            space = found.space
            if not isinstance(space, Scope) or space in outer or (within and space.file not in within.files):
                continue
            visits[space] += 1
            if space not in names:
                names[space] = sorted(self.names(space, within))
            if visits[space] <= _MAX_PATHS_TO_A_NAMESPACE:
                pending += (((*path, name), (*outer, space)) for name in names[space])

    def leading_to(self, symbol: str) -> Iterator[tuple[Path, str]]:
        """The longest paths that a symbol's name starts with, each with what is left of the name.

        There may be several, because an entry point may have a dot in its name.
        """
        entries = [name for name in lineage(symbol) if name in self.project.entries]
        for entry in sorted(entries, key=len, reverse=True):
            if symbol == entry or symbol.startswith(f"{entry}."):
                yield self._longest_path(entry, symbol[len(entry) + 1 :])

    def _longest_path(self, entry: str, rest: str) -> tuple[Path, str]:
        path: Path = (entry,)
        while rest and not isinstance(self.at(path).space, Outside):
            if "." in rest and self.at((*path, rest)):
                return (*path, rest), ""  # An export's name may be any string.
            prefix = GLOBAL_PREFIX if rest.startswith(GLOBAL_PREFIX) else ""
            name, _, further = rest.removeprefix(prefix).partition(".")
            if not self.at((*path, prefix + name)):
                break
            path, rest = (*path, prefix + name), further
        return path, rest

    def names(self, scope: Scope, within: Within | None = None) -> set[str]:
        """What a scope exports, or as much of that as may come from one part."""
        files = within.files if within else None
        names: set[str] = set()
        seen, pending = {scope}, [scope]
        while pending:
            current = pending.pop()
            for name, links in current.block.exports.items():
                is_passed_on = current is scope or name != "default"
                if is_passed_on and (files is None or any(self.origin(current, link) in files for link in links)):
                    names.add(name)
            is_whole = within is None or current.file in within.whole
            names.update(current.deferred_exports(within.deferred if within and not is_whole else None))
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
        """The paths to all that a file declares are found together, except for what it leaves unread."""
        deferred = (entity.name,) if entity.name in entity.scope.deferred else ()
        key = () if self.exhaustive else (entity.scope.file, *deferred)
        if key not in self._paths_to:
            paths: dict[Entity, list[Path]] = defaultdict(list)
            within = None if self.exhaustive else Within(self.graph.carriers([entity.scope.file]), deferred)
            for path in self.paths(within):
                for found in self.at(path).entities:
                    paths[found].append(path)
            self._paths_to[key] = paths
        return self._paths_to[key].get(entity, [])

    def _look_up(self, path: Path) -> Binding:
        parent, name = path[:-1], path[-1]
        if not parent:
            return self._entry(name)
        if len(parent) == 1 and name.startswith(GLOBAL_PREFIX):
            return self._globals(parent[0]).get(name, NOTHING)
        holder = self.at(parent)
        # Where a whole module is exported, what it assigns to its exports is that export itself.
        if name == "default" and parent[1:] and isinstance(holder.space, Scope) and holder.space.is_assigned:
            return NOTHING
        return child_of(holder, name)

    def _globals(self, name: str) -> dict[str, Binding]:
        if name not in self._globals_by_entry:
            entry = self.project.entries.get(name)
            self._globals_by_entry[name] = (
                globals_of(self.program, self.graph, entry.file) if entry and entry.file else {}
            )
        return self._globals_by_entry[name]

    def _entry(self, name: str) -> Binding:
        if (entry := self.project.entries.get(name)) is None:
            return NOTHING
        if entry.file is None:
            return Binding(space=UNREAD)
        scope, quoted = self.program.scope(entry.file), f'"{name}"'
        if entry.file.endswith(".d.ts") and not (scope.block.exports or scope.block.stars or scope.deferred_exports()):
            ambient = self.program.scope(entry.file, quoted)
            if quoted in scope.module.blocks or self.names(ambient):
                return Binding(space=ambient)
        return Binding(space=scope)


def _unless_internal(meaning: Entity | Outside | None) -> Entity | Outside | None:
    return None if isinstance(meaning, Entity) and meaning.first.marks.internal else meaning
