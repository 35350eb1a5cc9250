"""Whether the library returns a type, receives it, or both: that decides which way the type may change."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from msgspec.structs import astuple

from semver_bot._surfaces.typescript.checking.evaluation import Evaluator
from semver_bot._surfaces.typescript.exports import Exports
from semver_bot._surfaces.typescript.meanings import Entity, entity_of, global_name, is_component, target_of
from semver_bot._surfaces.typescript.model import (
    CALL,
    NEW,
    Declaration,
    Function,
    Mapped,
    Member,
    Node,
    Operation,
    Reference,
    Shape,
    Signature,
    Variable,
)
from semver_bot._surfaces.typescript.standard import CONTAINERS

KEPT, FLIPPED, UNCLEAR = 1, -1, 0

_PASSES_ON = CONTAINERS | {"Readonly", "NonNullable", "NoInfer", "Awaited", "Record"}
_PASSES_ON_IN_PART = ("Partial", "Omit")
_VARIANCE_DEPTH = 3
# With this many to supply, callers pass on what the library gave them.
_METHODS_OF_A_HANDLE = 5
_MEMBERS_OF_A_HANDLE = 8


class Role(NamedTuple):
    """How a type occurs in another. Seen from a public value, `KEPT` is returned and `FLIPPED` is received."""

    sign: int
    partial: bool = False
    """Whether some of its members are left out or made optional on the way."""
    through: Literal["", "method", "callback", "option"] = ""
    """The outermost function or optional member on the way."""

    def then(self, inner: "Role") -> "Role":
        return Role(self.sign * inner.sign, self.partial or inner.partial, self.through or inner.through)


RETURNED, RECEIVED = Role(KEPT), Role(FLIPPED)
_VAGUE = Role(UNCLEAR)

IsSought = Callable[[Node], bool]


class Roles:
    """The roles in the old API, which is the one that callers were written for. They are found on demand."""

    def __init__(self, exports: Exports) -> None:
        self._exports = exports
        self._evaluator = Evaluator()
        self._users: dict[Entity, dict[Entity, set[Role]]] = {}
        self._possible: dict[Entity, set[Role]] = {}
        self._settled: dict[Entity, set[Role]] = {}
        self._variances: dict[tuple[Entity, int, int], set[Role]] = {}

    def of(self, entity: Entity) -> set[Role]:
        """Empty if no value reaches the type. If only hidden ones do, it may get out through an inferred result."""
        roles = self._solve(entity, self._settled, self._likely)
        return {_VAGUE} if not roles and self._is_used_by_a_value(entity) else roles

    def is_returned(self, entity: Entity) -> bool:
        return entity.scope.program is self._exports.program and any(role.sign == KEPT for role in self.of(entity))

    def is_library_made(self, entity: Entity) -> bool:
        """Whether callers get values of the type from the library, and neither write nor implement their own."""
        if entity.first.sort == "class":
            return True
        kin = filter(None, map(entity_of, (entity.reference, *self._evaluator.ancestors(entity.reference))))
        if any(one.first.sort == "class" or self._has_constructor(one) for one in kin):
            return True
        shape = self._evaluator.shape(entity.reference)
        required = [member for member in shape.members if not member.optional] if shape else []
        if any(member.has_private_key or not member.is_visible for member in required):
            return True
        methods = (member for member in required if isinstance(self._evaluator.resolved(member.type), Function))
        is_laborious = len(required) >= _MEMBERS_OF_A_HANDLE or sum(1 for _ in methods) >= _METHODS_OF_A_HANDLE
        return is_laborious and self._may_be_returned(entity)

    def variance(self, entity: Entity, position: int, depth: int = _VARIANCE_DEPTH) -> set[Role]:
        """How a type uses one of its parameters."""
        if (key := (entity, position, depth)) not in self._variances:
            roles: set[Role] = set() if depth else {_VAGUE}
            for declaration in entity.declarations if depth else ():
                sought = [
                    Variable(parameter.name) for parameter in declaration.type_parameters[position : position + 1]
                ]
                roles |= _Search(self, sought.__contains__, depth - 1, entity).within(declaration.type)
            self._variances[key] = roles
        return self._variances[key]

    def _is_used_by_a_value(self, entity: Entity) -> bool:
        seen, pending = {entity}, [entity]
        while pending:
            users = self._users_of(pending.pop()).keys() - seen
            if any(user.is_value for user in users):
                return True
            seen |= users
            pending += users
        return False

    def _may_be_returned(self, entity: Entity) -> bool:
        is_old = entity.scope.program is self._exports.program
        return is_old and any(role.sign == KEPT for role in self._solve(entity, self._possible, _every))

    def _has_constructor(self, entity: Entity) -> bool:
        shape = self._evaluator.shape(entity.twin.reference) if entity.twin else None
        return shape is not None and NEW in shape.by_name()

    def _likely(self, user: Entity, outer: Role, inner: Role) -> Role:
        """Of a type that goes both ways, the library supplies the methods, and callers the callbacks and options."""
        role = _every(user, outer, inner)
        if user.is_value or user.first.sort == "class":
            return role
        if outer.sign == FLIPPED and self.is_library_made(user):
            return _every(user, RETURNED, inner)
        signs = {possible.sign for possible in self._solve(user, self._possible, _every)}
        is_unlikely = (inner.through, outer.sign) in (("method", FLIPPED), ("callback", KEPT), ("option", KEPT))
        return _VAGUE if is_unlikely and signs >= {KEPT, FLIPPED} else role

    def _solve(
        self, entity: Entity, solved: dict[Entity, set[Role]], passed: Callable[[Entity, Role, Role], Role]
    ) -> set[Role]:
        """Gather all that uses the entity, however indirectly, then let the roles flow down from the public values."""
        roles: dict[Entity, set[Role]] = {}
        used: dict[Entity, list[Entity]] = {}
        pending = [entity]
        while pending:
            if (current := pending.pop()) not in roles and current not in solved:
                is_root = (current.is_value or current.first.sort == "class") and self._exports.paths_to(current)
                roles[current] = {RETURNED} if is_root else set()
                for user in () if is_root else self._users_of(current):
                    used.setdefault(user, []).append(current)
                    pending.append(user)
        pending = list(used)
        while pending:
            user = pending.pop()
            for inner in used.get(user, ()):
                outers = solved[user] if user in solved else roles[user]
                found = {passed(user, outer, role) for outer in outers for role in self._users[inner][user]}
                if not found <= roles[inner]:
                    roles[inner] |= found
                    pending.append(inner)
        solved |= roles
        return solved[entity]

    def _users_of(self, entity: Entity) -> dict[Entity, set[Role]]:
        if entity not in self._users:
            users: dict[Entity, set[Role]] = {}
            for location, name in self._exports.graph.mentions(entity.scope.file, entity.name):
                declared = self._exports.program.declared_at(location)
                for user in (declared.type, declared.value):
                    if isinstance(user, Entity) and (roles := self._roles_in(user, entity, name)):
                        users.setdefault(user, set()).update(roles)
            self._users[entity] = users
        return self._users[entity]

    def _roles_in(self, user: Entity, entity: Entity, name: str) -> set[Role]:
        def is_sought(node: Node) -> bool:
            if not isinstance(node, Reference) or name not in node.names:
                return False
            meaning = target_of(node).meaning
            return meaning is entity or (entity.first.sort == "class" and meaning is entity.twin)

        search = _Search(self, is_sought, _VARIANCE_DEPTH, None)
        return {role for declaration in user.declarations for role in search.within(declaration)}


def _every(user: Entity, outer: Role, inner: Role) -> Role:
    # Only the library makes a class's instances, whichever way they travel.
    return (RETURNED if user.first.sort == "class" else outer).then(inner)._replace(through="")


class _Search:
    """Finds the roles of something within a node."""

    def __init__(self, roles: Roles, is_sought: IsSought, depth: int, owner: Entity | None) -> None:
        self._roles = roles
        self._is_sought = is_sought
        self._depth = depth
        self._owner = owner

    def within(self, node: object) -> set[Role]:
        match node:
            case Reference() | Variable():
                found = {RETURNED} if self._is_sought(node) else set()
                return found | self._in_arguments(node) if isinstance(node, Reference) else found
            case Signature():
                constraints = [parameter.constraint for parameter in node.type_parameters]
                taken = self._under([RECEIVED], (*(parameter.type for parameter in node.parameters), *constraints))
                return _composed([Role(KEPT, through="callback")], taken | self.within(node.result))
            case Member():
                return self._in_member(node) if node.is_visible else set()
            case Declaration():
                return self.within(node.type) | self._under([_VAGUE], node.type_parameters)
            case Operation("call", (callee, *arguments)):
                return self.within(callee) | self._under([_VAGUE], tuple(arguments))
            case Operation() | Mapped():
                return self._under([_VAGUE], astuple(node))
            case Shape():
                return self.within((node.members, node.bases))
            case Node():
                return self.within(astuple(node))
            case tuple():
                return {role for item in node if isinstance(item, (Node, tuple)) for role in self.within(item)}
        return set()

    def _under(self, outers: Iterable[Role], node: object) -> set[Role]:
        return _composed(outers, self.within(node))

    def _in_member(self, member: Member) -> set[Role]:
        roles = self.within(member.type)
        if member.abstract and member.name != NEW:
            # Subclasses implement it, and the library calls it.
            return _composed([RECEIVED], roles)
        if member.optional:
            return {role._replace(through="option") for role in roles}
        is_method = isinstance(member.type, Function) and member.name != CALL
        return {role._replace(through="method") for role in roles} if is_method else roles

    def _in_arguments(self, reference: Reference) -> set[Role]:
        roles: set[Role] = set()
        for position, argument in enumerate(reference.arguments):
            if inner := self.within(argument):
                roles |= _composed(self._parameter_roles(reference, position), inner)
        return roles

    def _parameter_roles(self, reference: Reference, position: int) -> Iterable[Role]:
        if entity := entity_of(reference):
            return () if entity is self._owner else self._roles.variance(entity, position, self._depth)
        if is_component(reference):
            return [RECEIVED]
        name = global_name(reference)
        if name in _PASSES_ON_IN_PART and not position:
            return [Role(KEPT, partial=True)]
        return [RETURNED if name in _PASSES_ON and (name, position) != ("Record", 0) else _VAGUE]


def _composed(outers: Iterable[Role], inners: set[Role]) -> set[Role]:
    return {outer.then(inner) for outer in outers for inner in inners}
