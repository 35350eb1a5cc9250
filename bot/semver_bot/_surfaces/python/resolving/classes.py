"""Inheritance: a class's ancestors, and which of them supplies a member."""

import ast
from collections.abc import Iterator

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import head_of, parse_expression
from semver_bot._surfaces.python.reading.records import Class, Function, Variable
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.name_lists import names_in
from semver_bot._surfaces.python.resolving.served import may_serve, surely_serves
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, Definition, External, is_class, member_of
from semver_bot._surfaces.python.stdlib import standard_class, typing_name

Base = Definition | External

_MARKER_BASES = {"object", "Generic", "ABC", "TypedDict"}
_TUPLE_BASES = {"NamedTuple", "namedtuple"}
_MODEL_BASES = {"BaseModel", "BaseSettings", "GenericModel", "Struct"}
_MODEL_MEMBERS = {"construct", "copy", "dict", "from_orm", "json", "parse_obj", "schema", "validate", "__iter__"}
_MODEL_SETTINGS = ("Config", "model_config")
_ORDERING = {"__lt__": "__gt__", "__gt__": "__lt__", "__le__": "__ge__", "__ge__": "__le__"}
_STAND_INS = {
    "__contains__": "__iter__",
    "__bool__": "__len__",
    **_ORDERING,
    **{f"__i{operator}__": f"__{operator}__" for operator in ("add", "sub", "mul", "or", "and", "xor")},
}
_HOOKS = {
    *("__del__", "__post_init__", "__attrs_post_init__", "__getattr__", "__getstate__", "__setstate__", "__copy__"),
    *("__deepcopy__", "__getnewargs__", "__getnewargs_ex__", "__set_name__", "__length_hint__", "__missing__"),
    *("__nonzero__", "__unicode__", "__cmp__", "__div__", "__rdiv__", "__idiv__", "__long__", "__getslice__"),
    *("__setslice__", "__delslice__", "__oct__", "__hex__", "__coerce__", "__class_getitem__"),
}
_PROTOCOL_METHODS = {
    *("__call__", "__next__", "__enter__", "__exit__"),
    *("__await__", "__aiter__", "__anext__", "__aenter__", "__aexit__"),
}
_NOT_API = (_HOOKS | set(vars(object))) - set(_ORDERING)


def body_of(cls: Definition) -> Class:
    assert isinstance(cls.declared, Class)
    return cls.declared


def short_name(base: Base) -> str:
    return base.name.rpartition(".")[2]


@per_package(())
def bases_of(cls: Definition) -> tuple[Base, ...]:
    return tuple(base for text in body_of(cls).bases for base in _resolve_base(cls, parse_expression(text), 0))


def _resolve_base(cls: Definition, node: ast.expr, aliases_followed: int) -> Iterator[Base]:
    name = head_of(node)
    if isinstance(node, ast.Call) and name.endswith("with_metaclass"):
        yield from (base for inner in node.args[1:] for base in _resolve_base(cls, inner, aliases_followed))
        return
    found = (cls.parent and member_of(cls.parent, name)) or cls.scope.package.resolve(cls.scope, name)
    if isinstance(node, ast.Call) or found == cls:
        yield External(name)
    elif isinstance(found, Definition) and isinstance(found.declared, Variable):
        is_alias = found.declared.value and not found.declared.varies and aliases_followed < 5
        value = parse_expression(found.declared.value or "")
        yield from _resolve_base(found, value, aliases_followed + 1) if is_alias else [External(name)]
    else:
        yield found if isinstance(found, Definition) and is_class(found) else External(found.name)


@per_package(())
def ancestry(cls: Definition) -> tuple[Base, ...]:
    """The class, then its ancestors. A shared ancestor comes after all that inherit from it, as in Python's order."""
    lines = (ancestry(base) if isinstance(base, Definition) else (base,) for base in bases_of(cls))
    ancestors = [ancestor for line in lines for ancestor in line if ancestor != cls]
    return (cls, *reversed(dict.fromkeys(reversed(ancestors))))


def own_ancestry(cls: Definition) -> list[Definition]:
    return [ancestor for ancestor in ancestry(cls) if isinstance(ancestor, Definition)]


def inherits(cls: Definition, *names: str) -> bool:
    return any(isinstance(base, External) and short_name(base) in names for base in ancestry(cls))


def declares(cls: Definition, *names: str) -> bool:
    """Whether it, or an ancestor in this package, has one of these members."""
    return any(name in body_of(ancestor).members for ancestor in own_ancestry(cls) for name in names)


@per_package(False)
def is_enum(cls: Definition) -> bool:
    return inherits(cls, "Enum", "IntEnum", "StrEnum", "Flag", "IntFlag", "ReprEnum", "TextChoices", "IntegerChoices")


def is_protocol(cls: Definition) -> bool:
    return any(isinstance(base, External) and typing_name(base.name) == "Protocol" for base in bases_of(cls))


def is_marker(base: Base) -> bool:
    """A base that supplies no members."""
    return isinstance(base, External) and (short_name(base) in _MARKER_BASES or typing_name(base.name) == "Protocol")


def is_model_base(base: Base) -> bool:
    return isinstance(base, External) and short_name(base) in _MODEL_BASES and not base.name.startswith("struct.")


def runtime_class(base: Base) -> type | None:
    if isinstance(base, Definition):
        return None
    return tuple if short_name(base) in _TUPLE_BASES else standard_class(base.name)


def is_opaque(base: Base) -> bool:
    """Whether it may supply members that cannot be seen."""
    return isinstance(base, External) and not (is_marker(base) or is_model_base(base) or runtime_class(base))


class PrivatePart(Struct, frozen=True):
    inside: list[Definition] = []
    """A class, with the private ancestors that only it speaks for."""
    above: list[Base] = []
    """The public or foreign bases of those."""


@per_package(PrivatePart())
def private_part(cls: Definition) -> PrivatePart:
    inside, above = [cls], []
    for current in inside:
        for base in bases_of(current):
            if isinstance(base, External) or nearby_paths(base):
                above.append(base)
            elif base not in inside:
                inside.append(base)
    return PrivatePart(inside, above)


def member_names(cls: Definition) -> set[str]:
    """The names that the class itself has: by its statements, and by stores such as `setattr(cls, name, value)`."""
    return body_of(cls).members.keys() | _stored_names(cls)


def _stored_names(cls: Definition) -> set[str]:
    stores = (way.names for way in body_of(cls).served if way.is_stored and way.names)
    return {name for names in stores for name in names_in(cls.scope, names).listed if name.isidentifier()}


def stored_member(cls: Definition, name: str) -> Definition | None:
    """A member that only a store gives to the class. Nothing is known of it but its name."""
    owner = next((each for each in private_part(cls).inside if name in _stored_names(each)), None)
    if owner is None or find_member(cls, name) != External(name):
        return None
    return Definition(owner.scope, name, Variable(), owner)


def declaration_of(cls: Definition, name: str) -> Definition | None:
    """The nearest declaration of the name in this package, even if that only makes it an alias."""
    return next(filter(None, (member_of(ancestor, name) for ancestor in own_ancestry(cls))), None)


def find_member(cls: Definition, name: str) -> Definition | External | None:
    """The member as an instance has it. `UNKNOWN` if something that cannot be read may supply it."""
    on_instance = None
    for ancestor in ancestry(cls):
        if isinstance(ancestor, External):
            if name not in _ORDERING and _supplies(ancestor, name):
                return External(f"{ancestor.name}.{name}")
        elif member := member_of(ancestor, name):
            if not (isinstance(member.declared, Variable) and member.declared.on_instance):
                found = cls.scope.package.through_alias(member)
                # `form_class = Form` is a setting, not a promise about the members of whatever class it holds.
                return found if isinstance(found, Definition) and not is_class(found) else member
            if on_instance is None or (member.declared.annotation and not _is_annotated(on_instance)):
                on_instance = member
    return on_instance or _fallback(cls, name)


def _is_annotated(member: Definition) -> bool:
    return isinstance(member.declared, Variable) and member.declared.annotation is not None


def _supplies(base: External, name: str) -> bool:
    if is_model_base(base):
        return name in _MODEL_MEMBERS or name.startswith("model_")
    known = runtime_class(base)
    return known is not None and any(name in vars(ancestor) for ancestor in known.__mro__[:-1])


def _fallback(cls: Definition, name: str) -> External | None:
    """What Python turns to when a class lacks the member."""
    foreign = [base for base in ancestry(cls) if isinstance(base, External)]
    if declares(cls, _STAND_INS.get(name, "")) or any(_supplies(base, name) for base in foreign):
        return External(name)
    is_special = name.startswith("__")  # Python looks these up on the class, and asks no hook.
    is_open = any(map(is_opaque, foreign)) or (declares(cls, "__getattribute__") and not is_special)
    for ancestor in own_ancestry(cls):
        ways = [way for way in body_of(ancestor).served if way.is_stored or not is_special]
        if any(surely_serves(ancestor.scope, way, name) for way in ways):
            return External(name)
        is_open = is_open or may_serve(ancestor.scope, ways, name)
    return UNKNOWN if is_open else None


def is_public_member(member: Definition) -> bool:
    name = member.name
    if member.declared.incidental or member.declared.marks.internal:
        return False
    if name in _MODEL_SETTINGS and member.parent and any(map(is_model_base, ancestry(member.parent))):
        return False
    if name.startswith("__") and name.endswith("__"):
        return name not in _NOT_API and (isinstance(member.declared, Function) or _is_operator(name))
    return not name.startswith("_")


def _is_operator(name: str) -> bool:
    return name in _PROTOCOL_METHODS or any(callable(vars(kind).get(name)) for kind in (int, list, set))
