"""How names are looked up, and what they may stand for. A file is read only when a name leads into it."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, reduce
from typing import Literal, TypeGuard

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._languages.javascript.files import is_javascript
from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.typescript.model import (
    NOWHERE,
    Block,
    Declaration,
    Deferred,
    Link,
    Location,
    Module,
    Place,
    Reference,
    Variable,
    merged_marks,
)
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._surfaces.typescript.traversal import bound


class Outside(Struct, frozen=True):
    """Something that is not declared in the tree. A global has no module."""

    module: str
    names: tuple[str, ...]


class Entity:
    """The type, or the value, that one name is declared as. A class or an enum is one of each."""

    def __init__(self, scope: "Scope", name: str, stored: list[Declaration], *, is_value: bool) -> None:
        self.scope = scope
        self.name = name
        self.is_value = is_value
        self.stored = stored
        self.location = Location(scope.file, scope.name, name)
        # A class speaks for the interfaces that merge into it.
        self.first = min(stored, key=lambda declaration: declaration.sort != "class")

    @cached_property
    def declarations(self) -> tuple[Declaration, ...]:
        return tuple(bound(one, self.scope) for one in sorted(self.stored, key=lambda one: one is not self.first))

    @cached_property
    def reference(self) -> Reference:
        return Reference((self.name,), is_value=self.is_value, scope=self.scope)

    @property
    def generic_reference(self) -> Reference:
        """With its own type parameters as the arguments."""
        variables = () if self.is_value else tuple(Variable(parameter.name) for parameter in self.first.type_parameters)
        return replace(self.reference, arguments=variables)

    @property
    def twin(self) -> "Entity | None":
        """The value that is declared under this type's name, or the other way round."""
        own = self.scope.own(self.name)
        other = own.type if self.is_value else own.value
        return other if isinstance(other, Entity) else None


class Binding(Struct, frozen=True):
    """A name has up to three meanings."""

    type: Entity | Outside | None = None
    value: Entity | Outside | None = None
    space: "Scope | Outside | None" = None
    type_only: bool = False
    marks: Marks = UNMARKED
    """Those on the exports that it came through."""
    place: Place = NOWHERE

    def __bool__(self) -> bool:
        return bool(self.type or self.value or self.space)

    def __or__(self, other: "Binding") -> "Binding":
        """The meanings of this one, and those of the other that it lacks."""
        if not (self and other):
            return self or other
        valued = self if self.value and not (self.type_only and other.value) else other
        return replace(
            self,
            type=self.type or other.type,
            value=valued.value,
            space=self.space or other.space,
            type_only=valued.type_only,
        )

    @property
    def meanings(self) -> tuple[object, object, object]:
        return self.type, self.value, self.space

    @property
    def entities(self) -> list[Entity]:
        """The meanings that are declared in the tree: the value, then the type."""
        return [meaning for meaning in (self.value, self.type) if isinstance(meaning, Entity)]

    @property
    def outside(self) -> Outside | None:
        return self.space if isinstance(self.space, Outside) and self.type == self.value == self.space else None


NOTHING = Binding()


class Target(Struct, frozen=True):
    """What a reference leads to, and the names that are left to look up among its members."""

    meaning: "Entity | Scope | Outside"
    rest: tuple[str, ...] = ()


class Gap(Struct, frozen=True):
    """A reason why a scope may export more than can be seen."""

    cause: Literal["module", "syntax", "computed"]
    """It passes on a module that is not in the tree, has a syntax error, or computes names as it loads."""
    key: str
    """The module's specifier, or a digest of the code."""
    place: Place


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
        self._following: set[tuple[str, str]] = set()
        """The imports and exports that are being followed, each as that word and its name."""

    @cached_property
    def module(self) -> Module:
        return self.program.project.module(self.file)

    @cached_property
    def block(self) -> Block:
        return self.module.blocks.get(self.name) or Block()

    @property
    def deferred(self) -> dict[str, list[Deferred]]:
        return {} if self.name else self.module.deferred

    def block_of(self, name: str) -> Block:
        """The block that has what this scope declares and exports under a name."""
        return self.program.project.deferred_block(self.file, name) if name in self.deferred else self.block

    @property
    def is_assigned(self) -> bool:
        """Whether `require` gives its default export, as after `export =` or `module.exports =`."""
        seen: set[Scope] = set()
        scope: Scope | Outside = self
        while isinstance(scope, Scope) and scope.block.forwarded and scope not in seen:
            seen.add(scope)
            scope = scope._module(scope.block.forwarded)
        return isinstance(scope, Scope) and scope.block.assigned is not None

    @property
    def parent(self) -> "Scope | None":
        outer = "" if self.name.endswith('"') else self.name.rpartition(".")[0]
        return self.program.scope(self.file, outer) if self.name else None

    def own(self, name: str) -> Binding:
        """What this scope itself declares under a name."""
        if name not in self._own:
            stored = self.block_of(name).declarations.get(name, [])
            types = [one for one in stored if one.sort in _TYPES]
            values = [one for one in stored if one.sort in _VALUES]
            inner = f"{self.name}.{name}" if self.name else name
            self._own[name] = Binding(
                Entity(self, name, types, is_value=False) if types else None,
                Entity(self, name, values, is_value=True) if values else None,
                self.program.scope(self.file, inner) if inner in self.module.blocks else None,
            )
        return self._own[name]

    def local(self, name: str) -> Binding:
        """What a name means to the code in this scope."""
        found = self._here(name)
        return found | self.parent.local(name) if self.parent else found

    def _here(self, name: str) -> Binding:
        link = self.block.imports.get(name)
        return self.own(name) | self._follow(link, ("import", name)) if link else self.own(name)

    def exported(self, name: str) -> Binding:
        found = NOTHING
        for link in self.block_of(name).exports.get(name, ()):
            found |= self._follow(link, ("export", name))
        if name == "default" and self.block.assigned:
            # The namespace of an assigned export is imported by name, as the module's own exports.
            return found if found.outside else replace(found, space=None) or found
        if found or name == "default" or ("export", name) in self._following:
            return found
        self._following.add(("export", name))
        for link, source in (*self._star_sources.get(name, ()), *self._star_sources.get(None, ())):
            if passed := source.exported(name):
                found |= _through(link, passed)
        self._following.discard(("export", name))
        return found

    def deferred_exports(self, among: Collection[str] | None = None) -> list[str]:
        names = self.deferred.keys() if among is None else self.deferred.keys() & among
        return [name for name in names if any(statement.is_exported for statement in self.deferred[name])]

    def sources(self) -> Iterator[tuple[Link, "Scope | Outside"]]:
        """The scopes whose exports this one passes on whole."""
        for star in self.block.stars:
            yield star, self._module(star.module or "")
        if (assigned := self.block.assigned) and (space := self._follow(assigned, ("export", "=")).space):
            yield assigned, space
        if self.name.endswith('"'):
            # An ambient module goes on in the files that this one refers to.
            for specifier in self.module.loads:
                if file := self.program.project.resolve(self.file, specifier):
                    yield Link(specifier, ()), self.program.scope(file, self.name)

    def gaps(self) -> frozenset[Gap]:
        gaps = {Gap("syntax", digest, place) for digest, place in self.module.faults.items()}
        seen, pending = {self}, [self]
        while pending:
            scope = pending.pop()
            if not scope.name:
                gaps.update(Gap("computed", digest, place) for digest, place in scope.module.computed_exports.items())
            for link, source in scope.sources():
                if isinstance(source, Outside):
                    gaps.add(Gap("module", source.module, link.place))
            further = {source for _, source in scope._star_sources.get(None, ())} - seen
            seen |= further
            pending += further
        return frozenset(gaps)

    @cached_property
    def _star_sources(self) -> dict[str | None, list[tuple[Link, "Scope"]]]:
        """By each name that they may export, or None for any, so that a lookup parses few files behind an index."""
        by_name: dict[str | None, list[tuple[Link, Scope]]] = {}
        scopes = [(link, source) for link, source in self.sources() if isinstance(source, Scope)]
        exported = self.program.project.scans.exported_names([source.file for _, source in scopes])
        for link, source in scopes:
            names = None if source.name else exported[source.file]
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

    def _follow(self, link: Link, key: tuple[str, str]) -> Binding:
        """Where a link leads. A circle of links leads nowhere."""
        if key in self._following:
            return NOTHING
        self._following.add(key)
        found = self._local_end(link.names) if link.module is None else self._imported_end(link.module, link)
        self._following.discard(key)
        if link.is_optional and not found:
            return NOTHING
        return _through(link, found or _outside(link.module or "", link.names))

    def _local_end(self, names: tuple[str, ...]) -> Binding:
        return reduce(child_of, names[1:], self._here(names[0]) or self.local(names[0]))

    def _imported_end(self, specifier: str, link: Link) -> Binding:
        if not link.names:
            return self._whole(specifier)
        source = self._module(specifier)
        is_default_import = link.names[0] == "default" and not link.is_optional
        if is_default_import and _is_commonjs(source) and (source.is_assigned or not source.exported("default")):
            # The default import of a CommonJS file is what `require` gives.
            return reduce(child_of, link.names[1:], self._whole(specifier))
        return reduce(child_of, link.names, Binding(space=source))

    def _module(self, specifier: str) -> "Scope | Outside":
        file = self.program.project.resolve(self.file, specifier)
        return self.program.scope(file) if file else Outside(specifier, ())

    def _whole(self, specifier: str) -> Binding:
        """What `import * as name` and `import name = require()` give."""
        module = self._module(specifier)
        if isinstance(module, Outside):
            return _outside(specifier)
        # Only a CommonJS module can assign its exports, so no other has to be read just yet.
        may_assign = module.file.endswith((".d.ts", ".cts")) or is_javascript(module.file)
        if not (may_assign and module.is_assigned):
            return Binding(space=module)
        return replace(module.exported("default"), space=module)


def child_of(binding: Binding, name: str) -> Binding:
    """What `binding.name` means, taking the binding as a namespace."""
    if isinstance(binding.space, Outside):
        return _outside(binding.space.module, (*binding.space.names, name))
    found = binding.space.exported(name) if binding.space else NOTHING
    return replace(found, type_only=True) if found and binding.type_only else found


def _is_commonjs(source: Scope | Outside) -> TypeGuard[Scope]:
    return isinstance(source, Scope) and is_javascript(source.file) and source.module.is_commonjs


def _within(binding: Binding, name: str, is_value: bool) -> Binding:
    inner = child_of(binding, name)
    if not inner and isinstance(binding.space, Scope) and (gaps := binding.space.gaps()) and not binding.value:
        return _outside(min(gap.key for gap in gaps), (name,))
    return inner if inner.space or (inner.value if is_value else inner.type) else NOTHING


def _through(link: Link, found: Binding) -> Binding:
    place = link.place if link.place.path else found.place
    return replace(
        found, type_only=link.type_only or found.type_only, marks=merged_marks(link.marks, found.marks), place=place
    )
