"""One thing of the library in both versions, and the steps that lead from one thing to the next."""

from dataclasses import dataclass, field

from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import find_member
from semver_bot._surfaces.python.resolving.exports import nearby_paths, target_of
from semver_bot._surfaces.python.resolving.served import way_of_serving
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, Definition, OwnModule, Package, Target, is_class
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import NONE, Nominal, TypeVariable, members_of


@dataclass(eq=False)
class Item:
    """Something of the library, as a caller reaches it. A version that lacks it has None."""

    path: str
    old: Target | None
    new: Target | None
    owner: "Item | None" = None
    is_instance: bool = False
    """It is a value of the class that `old` and `new` are."""
    members: "dict[str, Item]" = field(default_factory=dict, repr=False)

    @property
    def name(self) -> str:
        return self.path.rpartition(".")[2]

    @property
    def is_module(self) -> bool:
        return isinstance(self.old or self.new, OwnModule)

    @property
    def is_class(self) -> bool:
        return is_class(self.old or self.new) and not self.is_instance

    @property
    def is_member(self) -> bool:
        return self.owner is not None and not self.owner.is_module

    @property
    def is_gone(self) -> bool:
        return self.old not in (None, UNKNOWN) and self.new is None

    @property
    def paths(self) -> list[str]:
        """The one by which it was reached, then those that a finding may go by."""
        return [self.path, *(nearby_paths(self.old) if isinstance(self.old, Definition) else ())]


def inside(package: Package, owner: Target | None, name: str) -> Target | None:
    if isinstance(owner, OwnModule):
        found = target_of(package, owner.name, name)
        serving = (scope for scope in package.scopes(owner.name) if found == UNKNOWN and way_of_serving(scope, name))
        # It is surely there, though what it is cannot be read.
        return next((Definition(scope, name, Variable()) for scope in serving), found)
    if isinstance(owner, Definition):
        return find_member(owner, name) if is_class(owner) else UNKNOWN
    return None if owner is None else UNKNOWN


def gives_its_receiver(method: Target | None) -> bool:
    if not (isinstance(method, Definition) and method.parent and isinstance(method.declared, Function)):
        return False
    signature = method.declared.signature
    is_self = (signature.returns or "").strip("'").rpartition(".")[2] == "Self"
    is_a_variable = isinstance(type_of(method, signature.returns), TypeVariable)
    return is_self or (is_a_variable and any(each.annotation == signature.returns for each in signature.parameters[:1]))


def declared_class(target: Target | None) -> Definition | None:
    """The class of a variable's value, or of a function's result. None is left aside."""
    if not isinstance(target, Definition):
        return None
    match target.declared:
        case Variable(annotation=None, varies=False):
            return target.scope.package.class_of_instance(target)
        case Variable(annotation=annotation):
            declared = type_of(target, annotation)
        case Function(signature=signature, overloads=()):
            declared = type_of(target, signature.returns)
        case _:
            return None
    match [member for member in members_of(declared) if member != NONE]:
        case [Nominal(of=Definition() as cls)]:
            return cls
    return None
