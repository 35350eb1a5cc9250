"""Whether two types are the same type, which is asked apart from whether a change is compatible.

A public declaration is the same as its successor whatever happened to it, since that is reported in its own place.
Any other declaration is the same as one that is spelled alike, under whatever name and in whatever file.
"""

from msgspec.structs import astuple, replace

from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.typescript.model import (
    Constant,
    Function,
    Node,
    Parameter,
    Predicate,
    Reference,
    Rigid,
    Shape,
    TypeParameter,
    Union,
    Variable,
)
from semver_bot._surfaces.typescript.resolving.exports import Exports
from semver_bot._surfaces.typescript.resolving.references import entity_of, target_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity, Outside, Scope
from semver_bot._surfaces.typescript.traversal import walk

Pair = tuple[Entity, Entity]

_NAME_IS_A_LABEL = (Parameter, TypeParameter, Predicate)


class Sameness:
    def __init__(self, old: Exports, new: Exports) -> None:
        self._old = old
        self._new = new
        self._known: dict[Pair, bool] = {}
        self._conditions: dict[Pair, list[Pair] | None] = {}

    def same(self, one: Node, other: Node) -> bool:
        pairs: list[Pair] = []
        return _alike(one, other, {}, pairs) and all(self.correspond(*pair) for pair in pairs)

    def unchanged(self, old: Entity, new: Entity) -> bool:
        """Whether the two declarations say the same."""
        pairs = self._conditions_of((old, new))
        return pairs is not None and all(self.correspond(*pair) for pair in pairs)

    def correspond(self, one: Entity, other: Entity) -> bool:
        """Whether a reference to one is the same type as a reference to the other."""
        seen, pending = {(one, other)}, [(one, other)]
        while pending:
            pair = pending.pop()
            if pair not in self._known and self.is_succeeded_by(*pair):
                self._known[pair] = True
            if self._known.get(pair):
                continue
            if pair in self._known or (conditions := self._conditions_of(pair)) is None:
                self._known[one, other] = self._known[pair] = False
                return False
            pending += (condition for condition in conditions if condition not in seen)
            seen.update(conditions)
        self._known |= dict.fromkeys(seen, True)
        return True

    def is_succeeded_by(self, one: Entity, other: Entity) -> bool:
        """Whether they are one public declaration, before and after, in either order."""
        if one.scope.program is other.scope.program:
            return one is other
        old, new = (one, other) if one.scope.program is self._old.program else (other, one)
        return new in self.successors(old) and not _holds_only_literals(old)

    def name_one_declaration(self, one: Node, other: Node) -> bool:
        """Whether two types are references to one public declaration, whatever their arguments."""
        first, second = entity_of(one), entity_of(other)
        return first is not None and second is not None and self.is_succeeded_by(first, second)

    def lost_type_parameter(self, one: Node, other: Node) -> bool:
        """Whether two types name one public declaration, which now has fewer type parameters."""
        first, second = entity_of(one), entity_of(other)
        if first is None or second is None:
            return False
        old, new = (first, second) if first.scope.program is self._old.program else (second, first)
        return len(new.first.type_parameters) < len(old.first.type_parameters) and self.is_succeeded_by(old, new)

    def is_new_and_public(self, entity: Entity) -> bool:
        return entity.scope.program is self._new.program and bool(self._new.paths_to(entity))

    def successors(self, old: Entity) -> list[Entity]:
        """What now stands at the public paths of an old declaration."""
        found = (
            self._new.at(path) for path in (self._old.paths_to(old) if old.scope.program is self._old.program else ())
        )
        meanings = (binding.value if old.is_value else binding.type for binding in found)
        return [meaning for meaning in meanings if isinstance(meaning, Entity)]

    def _conditions_of(self, pair: Pair) -> list[Pair] | None:
        """What else must correspond if these two are to. None if they differ in themselves."""
        if pair not in self._conditions:
            pairs: list[Pair] = []
            one, other = (tuple(replace(d, marks=Marks()) for d in entity.declarations) for entity in pair)
            self._conditions[pair] = list(dict.fromkeys(pairs)) if _alike(one, other, {}, pairs) else None
        return self._conditions[pair]


def _holds_only_literals(entity: Entity) -> bool:
    """Such a constant lends its values to the types and the defaults that name it, which then change with it."""
    forms = {type(node) for node in walk(entity.first)} if entity.first.sort == "const" else set()
    return Constant in forms and Function not in forms


def _alike(one: object, other: object, renamed: dict[str, str], pairs: list[Pair]) -> bool:
    """Whether they are spelled alike. The declarations that they refer to are added to `pairs`."""
    if type(one) is not type(other):
        return False
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(_alike(a, b, renamed, pairs) for a, b in zip(one, other, strict=True))
    if isinstance(one, Marks) and isinstance(other, Marks):
        return (one.internal, one.deprecation is None) == (other.internal, other.deprecation is None)
    if not isinstance(one, Node) or not isinstance(other, Node) or isinstance(one, Rigid):
        return one == other
    match one, other:
        case Variable(name), Variable(other_name):
            return renamed.get(name, name) == other_name
        case Constant(), Constant():
            return (one.text, bool(one.enum)) == (other.text, bool(other.enum))
        case Reference(), Reference():
            return _lead_alike(one, other, pairs) and _alike(one.arguments, other.arguments, renamed, pairs)
    if declared := getattr(one, "type_parameters", ()):
        renamed = renamed | {
            a.name: b.name for a, b in zip(declared, getattr(other, "type_parameters", ()), strict=False)
        }
    return _alike(_essentials(one), _essentials(other), renamed, pairs)


def _essentials(node: Node) -> tuple[object, ...]:
    """A node's fields, without the names and the order that mean nothing."""
    if isinstance(node, Union):
        return tuple(sorted(node.options, key=_rough_order))
    if isinstance(node, Shape):
        members = (member for member in node.members if member.access != "private" or member.static)
        return tuple(sorted(members, key=lambda member: (member.name, member.static))), node.bases
    return astuple(node)[isinstance(node, _NAME_IS_A_LABEL) :]


def _rough_order(node: Node) -> tuple[str, str]:
    name = node.names[-1:] if isinstance(node, Reference) else getattr(node, "text", getattr(node, "name", ""))
    return type(node).__name__, "" if isinstance(node, Variable) else str(name)


def _lead_alike(one: Reference, other: Reference, pairs: list[Pair]) -> bool:
    first, second = target_of(one), target_of(other)
    match first.meaning, second.meaning:
        case Entity() as a, Entity() as b:
            pairs.append((a, b))
            return (first.rest, a.is_value) == (second.rest, b.is_value)
        case Scope() as a_scope, Scope() as b_scope:
            return (a_scope.file, a_scope.name) == (b_scope.file, b_scope.name)
        case Outside(a_module, a_names), Outside(b_module, b_names):
            modules = {module.removeprefix("node:") for module in (a_module, b_module)}
            return len(modules) == 1 and (a_names, one.is_value) == (b_names, other.is_value)
    return False
