"""Compares defaults, constants and enum members by value, through the constants that they name."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from msgspec import Struct

from semver_bot._surfaces.python.logic import all_hold
from semver_bot._surfaces.python.reading.expressions import dotted_name, last_word, parse_expression, source_of
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import body_of, declares, inherits, is_enum
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.size import is_huge
from semver_bot._surfaces.python.resolving.targets import Definition, External, Package, Target, is_class, member_of
from semver_bot._surfaces.python.stdlib import standard_object

_MAX_CONSTANTS_FOLLOWED = 8
_MAX_SHIFT = 256
_MAX_MAGNITUDE = 2**512
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Pow: operator.pow,
    ast.LShift: operator.lshift,
    ast.BitOr: operator.or_,
    ast.BitAnd: operator.and_,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
}
_STANDARD_ENUMS = ("Enum", "IntEnum", "StrEnum", "Flag", "IntFlag")
_CONTAINERS = {"list": "sequence", "tuple": "sequence", "set": "set", "frozenset": "set", "dict": "dict"}


class Plain(Struct, frozen=True):
    value: object


class Built(Struct, frozen=True):
    """A container, call or operation, and what goes into it."""

    by: str
    items: tuple["Value", ...] = ()


class Unread(Struct, frozen=True):
    text: str


Value = Plain | Built | Unread | Definition | External

_SENTINEL = Unread("sentinel")
_NOT_GIVEN = Plain(...)


def evaluate(home: Definition, text: str) -> Value:
    return _evaluate(home, parse_expression(text), _MAX_CONSTANTS_FOLLOWED)


def _evaluate(home: Definition, node: ast.expr, budget: int) -> Value:
    def each(nodes: list[ast.expr]) -> tuple[Value, ...]:
        return tuple(_evaluate(home, inner, budget) for inner in nodes)

    match node:
        case ast.Constant(value=value):
            return Plain(value)
        case ast.Name() | ast.Attribute() if dotted := dotted_name(node):
            return _named(home, dotted, budget)
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return Built("sequence", each(items))
        case ast.Set(elts=items):
            return _set_of(each(sorted(items, key=source_of)))
        case ast.Dict(keys=keys, values=values):
            pairs = sorted(
                (ast.Tuple([key or value, value]) for key, value in zip(keys, values, strict=True)), key=source_of
            )
            return Built("dict", each([*pairs]))
        case ast.UnaryOp(op=op, operand=operand):
            return _operate(op, each([operand]))
        case ast.BinOp(left=left, op=op, right=right):
            return _operate(op, each([left, right]))
        case ast.Call(func=ast.Lambda(body=body), args=[]):
            return _evaluate(home, body, budget)
        case ast.Call(args=args, keywords=keywords):
            named = [ast.Tuple([ast.Constant(k.arg), k.value]) for k in sorted(keywords, key=lambda k: str(k.arg))]
            return _called(last_word(node), each(args), each([*named]), [keyword.arg for keyword in keywords])
    return Unread(source_of(node))


def _set_of(items: tuple[Value, ...]) -> Value:
    return Built("set", tuple(sorted(items, key=lambda item: repr(item.value) if isinstance(item, Plain) else "")))


def _called(name: str, positional: tuple[Value, ...], named: tuple[Value, ...], keywords: list[str | None]) -> Value:
    match name, positional:
        case "cast", (_, value):
            return value
        case "Factory", (External(name=factory),):
            return _called(factory.rpartition(".")[2], (), (), [])
        case _, () if name in _CONTAINERS:
            return Built(_CONTAINERS[name], named)
        case _, (Built(by="sequence" | "set", items=items),) if name in _CONTAINERS:
            return _set_of(items) if "set" in name else Built(_CONTAINERS[name], items)
    if name == "object" or "sentinel" in name.lower() or (name.startswith("_") and not positional and not named):
        return _SENTINEL
    # Calls that pass their arguments in different ways cannot be compared argument by argument.
    return Built(f"{name}({len(positional)}, {sorted(map(str, keywords))})", positional + named)


def _named(home: Definition, dotted: str, budget: int) -> Value:
    sibling = home.parent and dotted != home.name and member_of(home.parent, dotted)
    is_constant = sibling and isinstance(sibling.declared, Variable) and sibling.declared.value
    found: Target = sibling if sibling and is_constant else home.scope.package.resolve(home.scope, dotted)
    # A version changes with every release, and is the same default all the same.
    if not isinstance(found, Definition | External) or found.name.lower().strip("_").endswith("version"):
        return Unread(dotted.rpartition(".")[2])
    if isinstance(found, External) or not isinstance(declared := found.declared, Variable):
        return found
    if found.parent and is_enum(found.parent):
        return found
    if declared.value is None or declared.varies or not budget:
        return Unread(found.name)
    return _constant(found, declared.value, budget - 1)


@per_package(Unread("circular"))
def _constant(home: Definition, text: str, budget: int) -> Value:
    value = _evaluate(home, parse_expression(text), budget)
    return Unread(text) if is_huge(value, lambda part: part.items if isinstance(part, Built) else ()) else value


def _operate(op: ast.AST, operands: tuple[Value, ...]) -> Value:
    values: list[Any] = [operand.value for operand in operands if isinstance(operand, Plain)]
    is_arithmetic = all(isinstance(value, int | float) and abs(value) < _MAX_MAGNITUDE for value in values)
    is_joined = isinstance(op, ast.Add) and all(
        isinstance(value, str | bytes) and len(value) < 10_000 for value in values
    )
    if len(values) == len(operands) and type(op) in _OPERATORS and (is_arithmetic or is_joined):
        try:
            if not isinstance(op, ast.Pow | ast.LShift) or abs(values[1]) <= _MAX_SHIFT:
                return Plain(_OPERATORS[type(op)](*values))
        except (ArithmeticError, TypeError, ValueError):
            pass
    return Built(f"{type(op).__name__}()", operands)


def same_value(old: Value, new: Value, package: Package) -> bool | None:
    """None where that cannot be told. `package` is the new one."""
    if _NOT_GIVEN in (old, new):
        return True
    match old, new:
        case Plain(), Plain():
            return old.value == new.value
        case (Built(by="BitOr()"), Built(by="BitOr()")) if _flag_names(old) == _flag_names(new):
            return True
        case (External(), External() | Plain()) | (Plain(), External()) if _standard(old) == _standard(new):
            return True
        case Built(), Built() if old.by == new.by and len(old.items) == len(new.items):
            results = [same_value(a, b, package) for a, b in zip(old.items, new.items, strict=True)]
            return all_hold(results)
        case Definition() | External(), Definition() | External():
            return _same_object(old, new, package)
        case (Built(items=()), Plain(value=None)) | (Plain(value=None), Built(items=())):
            return None  # The usual cure for a mutable default.
        case (Built(), Built() | Plain()) | (Plain(), Built()):
            return False if _is_literal(old) and _is_literal(new) else None
        case (Definition(), Plain()) | (Plain(), Definition()):
            return _member_equals(old, new)
    return True if old == new else None


def _flag_names(value: Value) -> set[object]:
    """The operands of `a | b | c`, in no order."""
    if isinstance(value, Built) and value.by == "BitOr()":
        return {flag for item in value.items for flag in _flag_names(item)}
    return {value.qualified if isinstance(value, Definition) else value}


def _standard(value: Value) -> Value:
    """What a name in the standard library holds, so that `re.I` equals `re.IGNORECASE`."""
    found = standard_object(value.name) if isinstance(value, External) else None
    return value if found is None else Plain(found)


def _is_literal(value: Value) -> bool:
    return isinstance(value, Plain) or (
        isinstance(value, Built) and value.by in _CONTAINERS.values() and all(map(_is_literal, value.items))
    )


def _same_object(old: Definition | External, new: Definition | External, package: Package) -> bool | None:
    if old.name.rpartition(".")[2] == new.name.rpartition(".")[2]:
        both_foreign = isinstance(old, External) and isinstance(new, External)
        return None if both_foreign and old.name.partition(".")[0] != new.name.partition(".")[0] else True
    if isinstance(old, External) or isinstance(new, External):
        is_from_one_module = type(old) is type(new) and old.name.rpartition(".")[0] == new.name.rpartition(".")[0]
        return False if is_from_one_module and not package.is_own(new.name) else None
    now = counterpart(old, package)
    if now == new or (new.parent and is_enum(new.parent) and _are_aliases(new.parent, old, new)):
        return True
    # One that is gone may only have been renamed, and no caller can tell two private functions apart.
    is_distinct = isinstance(now, Definition) and not (isinstance(now.declared, Function) and now.name[0] == "_")
    return False if is_distinct else None


def _are_aliases(enum: Definition, old: Definition, new: Definition) -> bool:
    values = enum_values(enum)
    is_same_enum = old.parent is not None and old.parent.name == enum.name
    return is_same_enum and isinstance(values.get(old.name), Plain) and values[old.name] == values.get(new.name)


def _member_equals(old: Value, new: Value) -> bool | None:
    member, plain = (old, new) if isinstance(old, Definition) else (new, old)
    assert isinstance(member, Definition)
    if member.parent and is_enum(member.parent) and enum_values(member.parent).get(member.name) == plain:
        return True
    return None


def counterpart(old: Definition, package: Package) -> Target | None:
    """What stands in the other tree where this definition stood, or where it was offered."""
    if old.parent:
        parent = counterpart(old.parent, package)
        return member_of(parent, old.name) if isinstance(parent, Definition) and is_class(parent) else None
    module = old.scope.module
    while module:
        if module in package.modules and (found := package.attribute(module, old.name, old.scope.is_stub)):
            return found
        module = module.rpartition(".")[0]
    return None


@per_package({})
def enum_values(cls: Definition) -> dict[str, Value]:
    values: dict[str, Value] = {}
    highest = 0
    for name in body_of(cls).order:
        member = member_of(cls, name)
        if member and isinstance(member.declared, Variable) and (text := member.declared.value) and name[0] != "_":
            is_auto = last_word(parse_expression(text)) == "auto"
            value = values[name] = _auto(cls, name, highest) if is_auto else values.get(text) or evaluate(member, text)
            if isinstance(value, Plain) and isinstance(value.value, int):
                highest = max(highest, value.value)
    return values


def _auto(cls: Definition, name: str, highest: int) -> Value:
    if declares(cls, "_generate_next_value_") or not inherits(cls, *_STANDARD_ENUMS):
        return Unread("auto")
    if inherits(cls, "StrEnum"):
        return Plain(name.lower())
    return Plain(1 << highest.bit_length() if inherits(cls, "Flag", "IntFlag") else highest + 1)
