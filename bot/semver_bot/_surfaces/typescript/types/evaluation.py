"""What a type comes to: aliases expanded, operators applied to known operands, inherited members gathered.

What cannot be worked out is left as it stands.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import (
    BOOLEAN,
    CALL,
    NEW,
    THIS,
    UNSTATED,
    Constant,
    Declaration,
    Function,
    Intersection,
    Mapped,
    Member,
    Operation,
    Parameter,
    Reference,
    Shape,
    Signature,
    Type,
    TypeParameter,
    Union,
    Variable,
    is_call,
    union,
)
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name, is_component, target_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity, Outside, Scope
from semver_bot._surfaces.typescript.traversal import substituted
from semver_bot._surfaces.typescript.types.operators import applied, called, indexed, intersected, mapped, utility

T = TypeVar("T")

_MAX_DEPTH = 40
_MAX_STEPS = 20_000
_TRUTH_VALUES = Union((Constant("true"), Constant("false")))


def arguments_for(parameters: Sequence[TypeParameter], given: Sequence[Type]) -> dict[str, Type]:
    """A type for each parameter: the one given, else its default."""
    arguments: dict[str, Type] = {}
    for position, parameter in enumerate(parameters):
        if position < len(given):
            arguments[parameter.name] = given[position]
        elif parameter.default and tuple(given) != (UNSTATED,):
            arguments[parameter.name] = substituted(parameter.default, arguments)
        else:
            arguments[parameter.name] = UNSTATED
    return arguments


class Evaluator:
    def __init__(self) -> None:
        self._resolved: dict[Reference, Type] = {}
        self._shapes: dict[Reference, Shape | None] = {}
        self._ancestors: dict[Type, list[Reference]] = {}
        self._depth = 0
        self._steps = 0
        self._gave_up = 0

    def resolved(self, type_: Type) -> Type:
        """The outermost form of a type. A class or an interface stays a reference; `boolean` is a union."""
        match type_:
            case Reference():
                return self._bounded(self._resolved, type_, self._reference, type_)
            case Union(options):
                return union(map(self.resolved, options))
            case Intersection(parts):
                return intersected([self.resolved(part) for part in parts])
            case Operation():
                return applied(self, type_) or type_
            case Mapped():
                return mapped(self, type_) or type_
            case Shape((Member(name=name, type=Function() as function),), ()) if name == CALL:
                return function
        return _TRUTH_VALUES if type_ == BOOLEAN else type_

    def shape(self, type_: Type) -> Shape | None:
        """All the members of an object type. None for any other type, and for one that cannot be read."""
        match resolved := self.resolved(type_):
            case Function():
                return Shape((Member(CALL, resolved, is_method=True),))
            case Shape(members, bases):
                return _overridden(self._combined(bases), members) if bases else resolved
            case Intersection(parts) if any(self.shape(part) for part in parts):
                return self._combined(parts)
            case Reference():
                return self._bounded(self._shapes, resolved, self._declared_shape, None)
        return None

    def written(self, reference: Reference) -> Type:
        """What the declaration that a reference names says: its own words, or all its members."""
        entity = entity_of(reference)
        if entity is None or entity.first.sort in ("class", "interface", "enum"):
            return self.shape(reference) or self.resolved(reference)
        return self._bodies(entity, reference)[0]

    def ancestors(self, type_: Type) -> list[Reference]:
        """All that a type extends, aliases or is an intersection of, with the type arguments filled in."""
        if type_ not in self._ancestors:
            self._ancestors[type_] = self._gathered_ancestors(type_)
        return self._ancestors[type_]

    def _gathered_ancestors(self, type_: Type) -> list[Reference]:
        found: dict[Type, None] = {}
        expanded: set[Entity] = set()
        pending = [type_]
        while pending:
            current = pending.pop(0)
            parents: Sequence[Type] = current.parts if isinstance(current, Intersection) else ()
            if isinstance(current, Reference) and (entity := entity_of(current)) and entity not in expanded:
                expanded.add(entity)
                parents = self._parents(entity, current)
            found |= dict.fromkeys(parents)
            pending += parents
        return [ancestor for ancestor in found if isinstance(ancestor, Reference)]

    def _parents(self, entity: Entity, reference: Reference) -> list[Type]:
        if entity.first.sort not in ("class", "interface"):
            return self._bodies(entity, reference)
        bases = [
            substituted(base, _arguments_of(declaration, entity, reference))
            for declaration in entity.declarations
            if isinstance(declaration.type, Shape)
            for base in declaration.type.bases
        ]
        return bases if entity.is_value else [self._instance(base) for base in bases]

    def _bodies(self, entity: Entity, reference: Reference) -> list[Type]:
        bodies = (substituted(one.type, _arguments_of(one, entity, reference)) for one in entity.declarations)
        return [called(self, *body.operands) if is_call(body) else body for body in bodies]

    def _bounded(self, memo: dict[Reference, T], reference: Reference, work: Callable[[Reference], T], stuck: T) -> T:
        """Types may be circular, or grow without end. Only what was worked out in full is remembered."""
        if reference in memo:
            return memo[reference]
        self._steps = self._steps + 1 if self._depth else 0
        if self._depth >= _MAX_DEPTH or self._steps > _MAX_STEPS:
            self._gave_up += 1
            return stuck
        gave_up = self._gave_up
        self._depth += 1
        try:
            result = work(reference)
        finally:
            self._depth -= 1
        if gave_up == self._gave_up:
            memo[reference] = result
        return result

    def _reference(self, reference: Reference) -> Type:
        target = target_of(reference)
        if is_component(reference):
            return Function((Signature((), (Parameter("props", reference.arguments[0]),), UNSTATED),))
        if not isinstance(entity := target.meaning, Entity):
            return (global_name(reference) and utility(self, global_name(reference), reference.arguments)) or reference
        if target.rest:
            owner: Type | None = (entity if entity.is_value else entity.twin or entity).reference
            for name in target.rest:
                owner = owner and indexed(self, owner, Constant(json.dumps(name, ensure_ascii=False)))
            return owner or reference
        if entity.first.sort in ("class", "interface"):
            return reference
        bodies = self._bodies(entity, reference)
        if entity.first.sort != "enum":
            return UNSTATED if entity.is_value and reference.arguments else self.resolved(bodies[0])
        members = tuple(member for body in bodies if isinstance(body, Shape) for member in body.members)
        return Shape(members) if entity.is_value else union(self.resolved(member.type) for member in members)

    def _declared_shape(self, reference: Reference) -> Shape | None:
        target = target_of(reference)
        if isinstance(target.meaning, Scope):
            return _namespace_shape(target.meaning)
        if (entity := entity_of(reference)) is None or entity.first.sort not in ("class", "interface"):
            return None
        members: dict[str, Member] = {}
        for body in self._bodies(entity, reference):
            for member in body.members if isinstance(body, Shape) else ():
                if member.static == entity.is_value:
                    members[member.name] = _joined(members[member.name], member) if member.name in members else member
        inherited = self._combined(self._parents(entity, reference))
        for member in inherited.members:
            # Call signatures add up, and any other member is overridden.
            is_added = member.name in (CALL, NEW) and member.name in members and not entity.is_value
            members[member.name] = (
                _joined(members[member.name], member) if is_added else members.get(member.name, member)
            )
        if entity.is_value:
            members[NEW] = _constructor(entity, members.get(NEW), has_unread_base=bool(inherited.bases))
        return Shape(tuple(members.values()), inherited.bases)

    def _combined(self, parts: Iterable[Type]) -> Shape:
        members: dict[str, Member] = {}
        unread: list[Type] = []
        for part in parts:
            shape = self.shape(part) or Shape((), (self.resolved(part),))
            unread += shape.bases
            for member in shape.members:
                members[member.name] = _joined(members[member.name], member) if member.name in members else member
        return Shape(tuple(members.values()), tuple(dict.fromkeys(unread)))

    def _instance(self, base: Type) -> Type:
        """The type of what a base class constructs."""
        if not isinstance(base, Reference) or not base.is_value:
            return base
        entity = entity_of(base)
        if isinstance(target_of(base).meaning, Outside) or (entity and entity.first.sort == "class"):
            return replace(base, is_value=False)
        shape = self.shape(replace(base, arguments=()))
        constructor = shape.by_name().get(NEW) if shape else None
        if constructor is None or not isinstance(constructor.type, Function):
            return base
        signature = constructor.type.signatures[-1]
        return substituted(signature.result, arguments_for(signature.type_parameters, base.arguments))


def _arguments_of(declaration: Declaration, entity: Entity, reference: Reference) -> dict[str, Type]:
    """A class's constructor stays generic unless it is given type arguments."""
    is_generic = entity.is_value and not reference.arguments
    return {} if is_generic else arguments_for(declaration.type_parameters, reference.arguments)


def _constructor(entity: Entity, member: Member | None, *, has_unread_base: bool) -> Member:
    declaration = entity.declarations[0]
    variables = tuple(Variable(parameter.name) for parameter in declaration.type_parameters)
    instance = Reference((entity.name,), variables, scope=entity.scope)
    if member is None:
        implicit = UNSTATED if has_unread_base else Function((Signature((), (), THIS),))
        member = Member(NEW, implicit, static=True, is_method=True, place=declaration.place)
    if isinstance(member.type, Function):
        signatures = (
            replace(one, type_parameters=declaration.type_parameters, result=instance) for one in member.type.signatures
        )
        member = replace(member, type=Function(tuple(signatures)))
    return replace(member, abstract=declaration.modifier == "abstract")


def _overridden(inherited: Shape, own: tuple[Member, ...]) -> Shape:
    names = {member.name for member in own}
    kept = [member for member in inherited.members if member.name not in names and member.is_public]
    return Shape((*own, *kept), inherited.bases)


def _joined(first: Member, second: Member) -> Member:
    """A member that two parts of a type both declare."""
    if first == second:
        return first
    if isinstance(first.type, Function) and isinstance(second.type, Function):
        return replace(first, type=Function(first.type.signatures + second.type.signatures))
    type_ = first.type if first.type == second.type else Intersection((first.type, second.type))
    return replace(first, type=type_, optional=first.optional and second.optional)


def _namespace_shape(scope: Scope) -> Shape:
    values = ((name, scope.exported(name).value) for name in (*scope.block.exports, *scope.deferred_exports()))
    members = (Member(name, value.reference, readonly=True) for name, value in values if isinstance(value, Entity))
    return Shape(tuple(members), (UNSTATED,))
