"""Whether the library returns a type, receives it, or both: that decides which way the type may change."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from msgspec.structs import astuple

from semver_bot._surfaces.typescript.model import (
    CALL,
    GLOBAL_BLOCK,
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
from semver_bot._surfaces.typescript.resolving.exports import Exports
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name, is_component, target_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.standard import CONTAINERS
from semver_bot._surfaces.typescript.types.evaluation import Evaluator

KEPT, FLIPPED, UNCLEAR = 1, -1, 0

_PASSES_ON = CONTAINERS | {"Readonly", "NonNullable", "NoInfer", "Awaited", "Record"}
_PASSES_ON_IN_PART = ("Partial", "Omit")
_VARIANCE_DEPTH = 3
# With this many to supply, callers pass on what the library gave them.
_METHODS_OF_A_HANDLE = 5
_MEMBERS_OF_A_HANDLE = 8


class Variance(NamedTuple):
    """How a type occurs in another. Seen from a public value, `KEPT` is returned and `FLIPPED` is received."""

    sign: int
    partial: bool = False
    """Whether some of its members are left out or made optional on the way."""
    through: Literal["", "method", "callback", "option"] = ""
    """The outermost function or optional member on the way."""

    def then(self, inner: "Variance") -> "Variance":
        return Variance(self.sign * inner.sign, self.partial or inner.partial, self.through or inner.through)


RETURNED, RECEIVED = Variance(KEPT), Variance(FLIPPED)
_VAGUE = Variance(UNCLEAR)

IsSought = Callable[[Node], bool]


class Variances:
    """The variances in the old API, which is the one that callers were written for. They are found on demand."""

    def __init__(self, exports: Exports) -> None:
        self._exports = exports
        self._evaluator = Evaluator()
        self._users: dict[Entity, dict[Entity, set[Variance]]] = {}
        self._possible: dict[Entity, set[Variance]] = {}
        self._settled: dict[Entity, set[Variance]] = {}
        self._by_parameter: dict[tuple[Entity, int, int], set[Variance]] = {}

    def of(self, entity: Entity) -> set[Variance]:
        """Empty if no value reaches the type. If only hidden ones do, it may get out through an inferred result."""
        variances = self._solve(entity, self._settled, self._likely)
        return {_VAGUE} if not variances and self._is_used_by_a_value(entity) else variances

    def is_returned(self, entity: Entity) -> bool:
        return entity.scope.program is self._exports.program and any(
            variance.sign == KEPT for variance in self.of(entity)
        )

    def is_library_made(self, entity: Entity) -> bool:
        """Whether callers get values of the type from the library, and neither write nor implement their own."""
        # A global interface adds to one that the platform or a framework makes.
        if entity.first.sort == "class" or (entity.first.sort == "interface" and GLOBAL_BLOCK in entity.scope.name):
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

    def of_parameter(self, entity: Entity, position: int, depth: int = _VARIANCE_DEPTH) -> set[Variance]:
        """How a type uses one of its parameters."""
        if (key := (entity, position, depth)) not in self._by_parameter:
            variances: set[Variance] = set() if depth else {_VAGUE}
            for declaration in entity.declarations if depth else ():
                sought = [
                    Variable(parameter.name) for parameter in declaration.type_parameters[position : position + 1]
                ]
                variances |= _Search(self, sought.__contains__, depth - 1, entity).within(declaration.type)
            self._by_parameter[key] = variances
        return self._by_parameter[key]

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
        return is_old and any(variance.sign == KEPT for variance in self._solve(entity, self._possible, _every))

    def _has_constructor(self, entity: Entity) -> bool:
        shape = self._evaluator.shape(entity.twin.reference) if entity.twin else None
        return shape is not None and NEW in shape.by_name()

    def _likely(self, user: Entity, outer: Variance, inner: Variance) -> Variance:
        """Of a type that goes both ways, the library supplies the methods, and callers the callbacks and options."""
        variance = _every(user, outer, inner)
        if user.is_value or user.first.sort == "class":
            return variance
        if outer.sign == FLIPPED and self.is_library_made(user):
            return _every(user, RETURNED, inner)
        signs = {possible.sign for possible in self._solve(user, self._possible, _every)}
        is_unlikely = (inner.through, outer.sign) in (("method", FLIPPED), ("callback", KEPT), ("option", KEPT))
        return _VAGUE if is_unlikely and signs >= {KEPT, FLIPPED} else variance

    def _solve(
        self,
        entity: Entity,
        solved: dict[Entity, set[Variance]],
        passed: Callable[[Entity, Variance, Variance], Variance],
    ) -> set[Variance]:
        """Gather all that uses the entity, however indirectly, then work down to it from the public values."""
        variances: dict[Entity, set[Variance]] = {}
        used: dict[Entity, list[Entity]] = {}
        pending = [entity]
        while pending:
            if (current := pending.pop()) not in variances and current not in solved:
                is_root = (current.is_value or current.first.sort == "class") and self._exports.paths_to(current)
                variances[current] = {RETURNED} if is_root else set()
                for user in () if is_root else self._users_of(current):
                    used.setdefault(user, []).append(current)
                    pending.append(user)
        pending = list(used)
        while pending:
            user = pending.pop()
            for inner in used.get(user, ()):
                outers = solved[user] if user in solved else variances[user]
                found = {passed(user, outer, variance) for outer in outers for variance in self._users[inner][user]}
                if not found <= variances[inner]:
                    variances[inner] |= found
                    pending.append(inner)
        solved |= variances
        return solved[entity]

    def _users_of(self, entity: Entity) -> dict[Entity, set[Variance]]:
        if entity not in self._users:
            users: dict[Entity, set[Variance]] = {}
            for location, name in self._exports.graph.mentions(entity.scope.file, entity.name):
                declared = self._exports.program.declared_at(location)
                for user in (declared.type, declared.value):
                    if isinstance(user, Entity) and (variances := self._variances_in(user, entity, name)):
                        users.setdefault(user, set()).update(variances)
            self._users[entity] = users
        return self._users[entity]

    def _variances_in(self, user: Entity, entity: Entity, name: str) -> set[Variance]:
        def is_sought(node: Node) -> bool:
            if not isinstance(node, Reference) or name not in node.names:
                return False
            meaning = target_of(node).meaning
            return meaning is entity or (entity.first.sort == "class" and meaning is entity.twin)

        search = _Search(self, is_sought, _VARIANCE_DEPTH, None)
        return {variance for declaration in user.declarations for variance in search.within(declaration)}


def _every(user: Entity, outer: Variance, inner: Variance) -> Variance:
    # Only the library makes a class's instances, whichever way they travel.
    return (RETURNED if user.first.sort == "class" else outer).then(inner)._replace(through="")


class _Search:
    """Finds the variances of something within a node."""

    def __init__(self, variances: Variances, is_sought: IsSought, depth: int, owner: Entity | None) -> None:
        self._variances = variances
        self._is_sought = is_sought
        self._depth = depth
        self._owner = owner

    def within(self, node: object) -> set[Variance]:
        match node:
            case Reference() | Variable():
                found = {RETURNED} if self._is_sought(node) else set()
                return found | self._in_arguments(node) if isinstance(node, Reference) else found
            case Signature():
                constraints = [parameter.constraint for parameter in node.type_parameters]
                taken = self._under([RECEIVED], (*(parameter.type for parameter in node.parameters), *constraints))
                return _composed([Variance(KEPT, through="callback")], taken | self.within(node.result))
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
                return {variance for item in node if isinstance(item, (Node, tuple)) for variance in self.within(item)}
        return set()

    def _under(self, outers: Iterable[Variance], node: object) -> set[Variance]:
        return _composed(outers, self.within(node))

    def _in_member(self, member: Member) -> set[Variance]:
        variances = self.within(member.type)
        if member.abstract and member.name != NEW:
            # Subclasses implement it, and the library calls it.
            return _composed([RECEIVED], variances)
        if member.optional:
            return {variance._replace(through="option") for variance in variances}
        is_method = isinstance(member.type, Function) and member.name != CALL
        return {variance._replace(through="method") for variance in variances} if is_method else variances

    def _in_arguments(self, reference: Reference) -> set[Variance]:
        variances: set[Variance] = set()
        for position, argument in enumerate(reference.arguments):
            if inner := self.within(argument):
                variances |= _composed(self._parameter_variances(reference, position), inner)
        return variances

    def _parameter_variances(self, reference: Reference, position: int) -> Iterable[Variance]:
        if entity := entity_of(reference):
            return () if entity is self._owner else self._variances.of_parameter(entity, position, self._depth)
        if is_component(reference):
            return [RECEIVED]
        name = global_name(reference)
        if name in _PASSES_ON_IN_PART and not position:
            return [Variance(KEPT, partial=True)]
        return [RETURNED if name in _PASSES_ON and (name, position) != ("Record", 0) else _VAGUE]


def _composed(outers: Iterable[Variance], inners: set[Variance]) -> set[Variance]:
    return {outer.then(inner) for outer in outers for inner in inners}
