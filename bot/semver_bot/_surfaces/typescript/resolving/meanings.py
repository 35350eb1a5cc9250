"""What a name may stand for: a declaration of the tree, a namespace, or something from outside."""

from functools import cached_property
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.typescript.model import NOWHERE, Declaration, Place, Reference, Variable
from semver_bot._surfaces.typescript.standard import COMPONENTS, JSX_MODULES
from semver_bot._surfaces.typescript.traversal import bound

if TYPE_CHECKING:
    from semver_bot._surfaces.typescript.resolving.scopes import Scope

Location = tuple[str, str, str]
"""A file, a namespace in it, and a name."""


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
        self.location: Location = (scope.file, scope.name, name)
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


def target_of(reference: Reference) -> Target:
    scope: Scope | None = reference.scope
    return scope.target(reference) if scope else Target(Outside("", reference.names))


def entity_of(type_: object) -> Entity | None:
    """The declaration that a type names outright."""
    target = target_of(type_) if isinstance(type_, Reference) else None
    return target.meaning if target and isinstance(target.meaning, Entity) and not target.rest else None


def outside_of(type_: object) -> Outside | None:
    meaning = target_of(type_).meaning if isinstance(type_, Reference) else None
    return meaning if isinstance(meaning, Outside) else None


def global_name(type_: object) -> str:
    """The name of the global type that this is, or nothing."""
    outside = outside_of(type_)
    is_global = outside and not outside.module and isinstance(type_, Reference) and not type_.is_value
    return ".".join(outside.names) if outside and is_global else ""


def is_component(type_: Reference) -> bool:
    """Whether this is `React.FC<Props>` or the like: a function that takes its type argument."""
    outside = outside_of(type_)
    return bool(outside and outside.module in JSX_MODULES and type_.arguments and ".".join(outside.names) in COMPONENTS)
