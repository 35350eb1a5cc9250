"""How names are looked up. A file is read only when a name leads into it."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import (
    Block,
    Link,
    Reference,
    merged_marks,
)
from semver_bot._surfaces.typescript.resolving.meanings import NOTHING, Binding, Entity, Location, Outside, Target
from semver_bot._surfaces.typescript.resolving.project import Project

_TYPES = ("class", "enum", "interface", "type")
_VALUES = ("class", "enum", "function", "const", "let")


def _outside(module: str, names: Sequence[str] = ()) -> Binding:
    outside = Outside(module, tuple(names))
    return Binding(outside, outside, outside)


class Program:
    """The scopes of one tree."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._scopes: dict[tuple[str, str], Scope] = {}

    def scope(self, file: str, name: str = "") -> "Scope":
        if (file, name) not in self._scopes:
            self._scopes[file, name] = Scope(self, file, name)
        return self._scopes[file, name]

    def declared_at(self, location: Location) -> Binding:
        file, namespace, name = location
        return self.scope(file, namespace).own(name) if file in self.project.tree.files else NOTHING


class Scope:
    """A file or a namespace."""

    def __init__(self, program: Program, file: str, name: str) -> None:
        self.program = program
        self.file = file
        self.name = name
        self._own: dict[str, Binding] = {}
        self._targets: dict[tuple[str | None, tuple[str, ...], bool], Target] = {}
        self._following: set[tuple[str, bool]] = set()

    @cached_property
    def blocks(self) -> dict[str, Block]:
        return self.program.project.module(self.file).blocks

    @cached_property
    def block(self) -> Block:
        return self.blocks.get(self.name) or Block()

    @property
    def parent(self) -> "Scope | None":
        outer = "" if self.name.endswith('"') else self.name.rpartition(".")[0]
        return self.program.scope(self.file, outer) if self.name else None

    def own(self, name: str) -> Binding:
        """What this scope itself declares under a name."""
        if name not in self._own:
            stored = self.block.declarations.get(name, [])
            types, values = ([one for one in stored if one.sort in sorts] for sorts in (_TYPES, _VALUES))
            inner = f"{self.name}.{name}" if self.name else name
            self._own[name] = Binding(
                Entity(self, name, types, is_value=False) if types else None,
                Entity(self, name, values, is_value=True) if values else None,
                self.program.scope(self.file, inner) if inner in self.blocks else None,
            )
        return self._own[name]

    def local(self, name: str) -> Binding:
        """What a name means to the code in this scope."""
        found = self._here(name)
        return found | self.parent.local(name) if self.parent else found

    def _here(self, name: str) -> Binding:
        link = self.block.imports.get(name)
        return self.own(name) | self._follow(link, (name, False)) if link else self.own(name)

    def exported(self, name: str) -> Binding:
        found = NOTHING
        for link in self.block.exports.get(name, ()):
            found |= self._follow(link, (name, True))
        if name == "default" and self.block.assigned:
            # The namespace of an assigned export is imported by name, as the module's own exports.
            return found if found.outside else replace(found, space=None) or found
        if found or name == "default" or (name, True) in self._following:
            return found
        self._following.add((name, True))
        for link, source in (*self._star_sources.get(name, ()), *self._star_sources.get(None, ())):
            if passed := source.exported(name):
                found |= _through(link, passed)
        self._following.discard((name, True))
        return found

    def sources(self) -> Iterator[tuple[Link, "Scope | Outside"]]:
        """The scopes whose exports this one passes on whole."""
        for star in self.block.stars:
            yield star, self._module(star.module or "")
        if (assigned := self.block.assigned) and (space := self._follow(assigned, ("=", True)).space):
            yield assigned, space

    def gaps(self) -> frozenset[str]:
        """The reasons why it may export more than can be seen: a dependency's exports, a syntax error, CommonJS."""
        module = self.program.project.module(self.file)
        gaps = {*module.faults, "module.exports"} if module.is_commonjs else set(module.faults)
        seen, pending = {self}, [self]
        while pending:
            scope = pending.pop()
            gaps.update(source.module for _, source in scope.sources() if isinstance(source, Outside))
            further = {source for _, source in scope._star_sources.get(None, ())} - seen
            seen |= further
            pending += further
        return frozenset(gaps)

    @cached_property
    def _star_sources(self) -> dict[str | None, list[tuple[Link, "Scope"]]]:
        """By each name that they may export, or None for any, so that a lookup parses few files behind an index."""
        by_name: dict[str | None, list[tuple[Link, Scope]]] = {}
        scopes = [(link, source) for link, source in self.sources() if isinstance(source, Scope)]
        scans = self.program.project.scans([source.file for _, source in scopes])
        for link, source in scopes:
            names = scans[source.file].exported
            for name in [None] if names is None else names:
                by_name.setdefault(name, []).append((link, source))
        return by_name

    def target(self, reference: Reference) -> Target:
        key = (reference.module, reference.names, reference.is_value)
        if key not in self._targets:
            self._targets[key] = self._find(*key)
        return self._targets[key]

    def _find(self, module: str | None, names: tuple[str, ...], is_value: bool) -> Target:
        found, rest = (self.local(names[0]), names[1:]) if module is None else (self._whole(module), names)
        while rest and (inner := _within(found, rest[0], is_value)):
            found, rest = inner, rest[1:]
        meaning = (found.value or found.space) if is_value else found.type
        if isinstance(meaning, Outside) and meaning.names[:1] == ("default",):
            # `React.FC` is one type however `React` is imported.
            return Target(Outside(meaning.module, meaning.names[1:] or names[-1:]))
        if meaning is None or (isinstance(meaning, Scope) and rest):
            return Target(Outside(module or "", names[names[:1] == ("globalThis",) :]))
        return Target(meaning, rest)

    def _follow(self, link: Link, key: tuple[str, bool]) -> Binding:
        """Where a link leads. A circle of links leads nowhere."""
        if key in self._following:
            return NOTHING
        self._following.add(key)
        if link.module is None:
            found, rest = self._here(link.names[0]) or self.local(link.names[0]), link.names[1:]
        else:
            found, rest = (
                Binding(space=self._module(link.module)) if link.names else self._whole(link.module),
                link.names,
            )
        for name in rest:
            found = child_of(found, name)
        self._following.discard(key)
        return _through(link, found or _outside(link.module or "", link.names))

    def _module(self, specifier: str) -> "Scope | Outside":
        file = self.program.project.resolve(self.file, specifier)
        return self.program.scope(file) if file else Outside(specifier, ())

    def _whole(self, specifier: str) -> Binding:
        """What `import * as name` and `import name = require()` give."""
        module = self._module(specifier)
        if isinstance(module, Outside):
            return _outside(specifier)
        # Only a CommonJS module can assign its exports, so no other has to be read just yet.
        if not module.file.endswith((".d.ts", ".cts")) or not module.block.assigned:
            return Binding(space=module)
        return replace(module.exported("default"), space=module)


def child_of(binding: Binding, name: str) -> Binding:
    """What `binding.name` means, taking the binding as a namespace."""
    if isinstance(binding.space, Outside):
        return _outside(binding.space.module, (*binding.space.names, name))
    found = binding.space.exported(name) if binding.space else NOTHING
    return replace(found, type_only=True) if found and binding.type_only else found


def _within(binding: Binding, name: str, is_value: bool) -> Binding:
    inner = child_of(binding, name)
    if not inner and isinstance(binding.space, Scope) and (gaps := binding.space.gaps()) and not binding.value:
        return _outside(min(gaps), (name,))
    return inner if inner.space or (inner.value if is_value else inner.type) else NOTHING


def _through(link: Link, found: Binding) -> Binding:
    place = link.place if link.place.path else found.place
    return replace(
        found, type_only=link.type_only or found.type_only, marks=merged_marks(link.marks, found.marks), place=place
    )
