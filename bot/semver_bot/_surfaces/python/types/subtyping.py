"""Whether every value of one type is a value of another: True, False, or None where there is no proof."""

import collections.abc
import io
import typing

from msgspec import Struct

from semver_bot._surfaces.python.logic import all_hold, any_holds
from semver_bot._surfaces.python.resolving.classes import (
    Base,
    ancestry,
    body_of,
    find_member,
    inherits,
    is_enum,
    is_opaque,
    is_protocol,
    is_public_member,
    own_ancestry,
    runtime_class,
    short_name,
)
from semver_bot._surfaces.python.resolving.fields import fields_of
from semver_bot._surfaces.python.resolving.served import is_only_served
from semver_bot._surfaces.python.resolving.targets import Definition, External, Package, is_class, member_of
from semver_bot._surfaces.python.resolving.values import counterpart, enum_values
from semver_bot._surfaces.python.stdlib import is_subclass
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import (
    ANY,
    NONE,
    REST,
    Callback,
    Exactly,
    Nominal,
    Type,
    TypeVariable,
    Union,
    Unread,
    builtin,
    members_of,
    union,
)

_OBJECT = builtin("object")
_PROMOTIONS = {(int, float), (int, complex), (float, complex), (bool, float), (bool, complex)}
_ELEMENTS: dict[type | None, Type] = {str: builtin("str"), bytes: builtin("int"), range: builtin("int")}
# Type checkers know more about these than the classes themselves do.
_SEEN_OTHERWISE = (typing.IO, io.IOBase, bytearray, memoryview)


class Subtyping(Struct, frozen=True):
    """Containers count as covariant: a caller can always build its argument anew, or only read a result."""

    package: Package
    """The new one, whose class hierarchy decides."""
    for_input: bool = False
    """The caller chooses what a type variable stands for."""

    def fits(self, value: Type, slot: Type) -> bool | None:
        if ANY in (value, slot) or slot in (_OBJECT, value):
            return True
        if isinstance(value, Union):
            shared = set(members_of(slot))
            return all_hold(self._member_fits(member, value, slot) for member in value.members if member not in shared)
        if isinstance(value, TypeVariable):
            return self._variable_fits(value, slot)
        if isinstance(slot, Union):
            whole = any_holds(self.fits(value, member) for member in slot.members)
            choices = self._choices(value) if whole is False else None
            if whole is False and self._fits_in_parts(value, slot):
                return None
            return self.fits(choices, slot) if choices else whole
        if isinstance(slot, TypeVariable):
            fits_bound = self.fits(value, slot.bound or _OBJECT)
            return fits_bound if self.for_input or fits_bound is False else None
        if isinstance(value, Unread) or isinstance(slot, Unread):
            return True if value == slot else None
        return self._concrete_fits(value, slot)

    def misfit(self, value: Type, slot: Type) -> Type | None:
        """The part of `value` that provably does not fit, if there is one."""
        if self.fits(value, slot) is not False:
            return None
        return next((member for member in members_of(value) if self.fits(member, slot) is False), NONE)

    def _member_fits(self, member: Type, whole: Union, slot: Type) -> bool | None:
        result = self.fits(member, slot)
        # Whoever writes `X | None` knows that `X` does not hold None, even if `X` cannot be read.
        if result is None and member == NONE and self.fits(slot, union(*(m for m in whole.members if m != NONE))):
            return False
        return result

    def _variable_fits(self, value: TypeVariable, slot: Type) -> bool | None:
        if not self.for_input and any(isinstance(member, TypeVariable) for member in members_of(slot)):
            return True
        result = self.fits(value.bound or _OBJECT, slot)
        return result if result or self.for_input else None

    def _fits_in_parts(self, value: Type, slot: Union) -> bool:
        """As `list[A | B]` does in `list[A] | list[B]`, unless a caller really mixes the two."""
        match value:
            case Nominal(of=of, arguments=(Union(members=members),)):
                return all(self.fits(Nominal(of, (member,)), slot) for member in members)
        return False

    def _choices(self, value: Type) -> Type | None:
        """All the values of a type that has only a few."""
        if value == builtin("bool"):
            return union(Exactly("True", value), Exactly("False", value))
        if isinstance(value, Nominal) and isinstance(cls := value.of, Definition) and is_enum(cls) and enum_values(cls):
            return Union(tuple(Exactly(f"{cls.name}.{name}", value) for name in enum_values(cls)))
        return None

    def _concrete_fits(self, value: Nominal | Exactly | Callback, slot: Nominal | Exactly | Callback) -> bool | None:
        if isinstance(value, Exactly):
            if isinstance(slot, Exactly):
                return value.text == slot.text
            return False if value == NONE and isinstance(slot, Callback) else self.fits(value.cls, slot)
        if isinstance(value, Nominal) and isinstance(slot, Nominal):
            is_child = self.is_subclass(value.of, slot.of)
            if is_child is False and self._stands_in_for(value.of, slot.of):
                return None
            return is_child and self._arguments_fit(value, slot)
        if isinstance(value, Callback) and isinstance(slot, Callback):
            return self._callback_fits(value, slot)
        nominal = value if isinstance(value, Nominal) else slot
        if not isinstance(nominal, Nominal):
            return False
        if is_opaque(nominal.of):
            return None
        if isinstance(slot, Exactly):
            return False
        known = runtime_class(nominal.of)
        return False if known and known.__module__ == "builtins" and known is not type else None

    def _stands_in_for(self, cls: Base, retired: Base) -> bool:
        """Whether a class offers all that an old one did, whose name type checkers no longer see."""
        if not (isinstance(cls, Definition) and isinstance(retired, Definition)) or retired.parent:
            return False
        module = retired.scope.module
        if retired.scope.package is self.package or not is_only_served(self.package, (module, retired.name)):
            return False
        members = (member_of(each, name) for each in own_ancestry(retired) for name in body_of(each).members)
        return all(find_member(cls, member.name) for member in members if member and is_public_member(member))

    def _callback_fits(self, value: Callback, slot: Callback) -> bool | None:
        inner = Subtyping(self.package)
        results = [True if slot.result == NONE and not self.for_input else self.fits(value.result, slot.result)]
        if value.parameters is not None and slot.parameters is not None:
            if len(value.parameters) != len(slot.parameters):
                is_variadic = any(
                    isinstance(each, Unread) and each != ANY for each in value.parameters + slot.parameters
                )
                return None if is_variadic else False
            results += map(inner.fits, slot.parameters, value.parameters)
        return all_hold(results)

    def is_subclass(self, child: Base, parent: Base) -> bool | None:
        if short_name(child) == short_name(parent):
            is_foreign = isinstance(child, External) and isinstance(parent, External)
            if not is_foreign or child.name.partition(".")[0] == parent.name.partition(".")[0]:
                return True
        child, parent = self._current(child), self._current(parent)
        line = ancestry(child) if isinstance(child, Definition) else (child,)
        if parent in line or (isinstance(parent, Definition) and parent.name in map(short_name, line)):
            return True
        if is_opaque(parent) or (isinstance(parent, External) and any(map(is_opaque, line))) or is_opaque(child):
            return None
        if isinstance(parent, Definition):
            return self._is_implementation(child, parent)
        return self._is_standard_subclass(line, runtime_class(parent))

    def _current(self, cls: Base) -> Base:
        """The class as the new tree has it. One that is gone may have been renamed, so it is unknown."""
        if isinstance(cls, External) or cls.scope.package is self.package:
            return cls
        now = counterpart(cls, self.package)
        return now if isinstance(now, Definition) and is_class(now) else External(cls.name)

    def _is_implementation(self, child: Base, parent: Definition) -> bool | None:
        if inherits(parent, "TypedDict"):
            is_dict = inherits(child, "TypedDict") if isinstance(child, Definition) else runtime_class(child) is dict
            return None if is_dict or runtime_class(child) is collections.abc.Mapping else False
        if not is_protocol(parent):
            return False
        wanted = {name for ancestor in own_ancestry(parent) for name in body_of(ancestor).members} - {"__slots__"}
        if isinstance(child, Definition):
            return None if all(find_member(child, name) for name in wanted) else False
        known = runtime_class(child) or object
        return None if issubclass(known, _SEEN_OTHERWISE) or all(hasattr(known, name) for name in wanted) else False

    def _is_standard_subclass(self, line: tuple[Base, ...], parent: type | None) -> bool | None:
        known = [cls for cls in map(runtime_class, line) if cls]
        if parent is None:
            return None
        if any(is_subclass(cls, parent) or (cls, parent) in _PROMOTIONS for cls in known):
            return True
        if any(issubclass(cls, _SEEN_OTHERWISE) for cls in known) and issubclass(parent, (*_SEEN_OTHERWISE, bytes)):
            return None
        is_structural = "__subclasshook__" in vars(parent)
        if isinstance(own := line[0], Definition):
            if inherits(own, "TypedDict") and is_subclass(dict, parent):
                return None
            wanted = getattr(parent, "__abstractmethods__", ())
            may_match = is_structural and all(find_member(own, name) or name == "__hash__" for name in wanted)
            return None if may_match else False
        return None if parent.__module__ == "typing" and is_structural else False

    def _arguments_fit(self, value: Nominal, slot: Nominal) -> bool | None:
        source, target = runtime_class(value.of), runtime_class(slot.of)
        given, wanted = value.arguments, slot.arguments
        if wanted and source in _ELEMENTS:
            given = (_ELEMENTS[source],)
        if isinstance(value.of, Definition) and inherits(value.of, "NamedTuple") and not given:
            source, given = tuple, tuple(type_of(each.home, each.parameter.annotation) for each in fields_of(value.of))
        if not given or not wanted:
            return True
        if source is tuple:
            return self._tuple_fits(given, wanted, to_tuple=target is tuple)
        if source is collections.abc.Coroutine and target is collections.abc.Awaitable:
            given = given[-1:]
        results = list(map(self.fits, given, wanted))
        if source and target:
            return all_hold(results[:1] if target is collections.abc.Generator else results)
        # The variance of other generics is unknown, so only arguments that fit neither way prove anything.
        backwards = map(Subtyping(self.package).fits, wanted, given)
        is_same_class = short_name(value.of) == short_name(slot.of)
        return all_hold(
            a or (False if a is b is False and is_same_class else None) for a, b in zip(results, backwards, strict=True)
        )

    def _tuple_fits(self, given: tuple[Type, ...], wanted: tuple[Type, ...], to_tuple: bool) -> bool | None:
        if not to_tuple or wanted[-1] == REST:
            return all_hold(self.fits(each, wanted[0]) for each in given if each not in (REST, Unread("()")))
        if len(given) != len(wanted) or given[-1] == REST:
            is_variadic = any(isinstance(each, Unread) and each.text.startswith("*") for each in given + wanted)
            return None if is_variadic or given == (ANY, REST) else False
        return all_hold(map(self.fits, given, wanted))
