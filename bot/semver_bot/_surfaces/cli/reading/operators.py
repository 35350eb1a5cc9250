"""Arithmetic, comparison and subscripts, on values that may be known only in part."""

import ast
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from semver_bot._surfaces.cli.reading.library import (
    any_entry,
    bounded,
    interpolated,
    is_exact,
    items_of,
    joined,
    key_of,
)
from semver_bot._surfaces.cli.reading.values import (
    SCALARS,
    UNKNOWN,
    External,
    Value,
    force,
    truth,
)

_ARITHMETIC: dict[type, Callable[[Any, Any], Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: lambda left, right: left << right if right < 100 else UNKNOWN,
    ast.Pow: lambda left, right: left**right if abs(right) < 100 else UNKNOWN,
}


def arithmetic(op: ast.operator, left: Value, right: Value) -> Value:
    if isinstance(op, ast.Mod):
        return interpolated(left, list(right) if isinstance(right, tuple) else [right])
    if isinstance(op, ast.BitOr) and isinstance(left, dict):
        return left | (right if isinstance(right, dict) else {UNKNOWN: UNKNOWN})
    if isinstance(op, ast.Add | ast.BitOr) and any(isinstance(side, list | tuple) for side in (left, right)):
        return bounded(items_of(left) + items_of(right))
    if isinstance(op, ast.BitOr):
        return External("typing.Union", (left, right))
    if isinstance(op, ast.Add) and isinstance(left, str):
        return joined([left, right])
    if isinstance(left, int | float) and isinstance(right, int | float) and type(op) in _ARITHMETIC:
        with suppress(ArithmeticError, TypeError, ValueError):
            return bounded(_ARITHMETIC[type(op)](left, right))
    return UNKNOWN


def comparison(op: ast.cmpop, left: Value, right: Value) -> Value:
    if isinstance(left, External) and left.name == "sys.version_info" and isinstance(op, ast.Lt | ast.Gt | ast.GtE):
        return not isinstance(op, ast.Lt)  # The newest Python, so that the answer does not depend on the host.
    holds = None
    if isinstance(op, ast.In | ast.NotIn) and isinstance(right, list | tuple | dict):
        answers = {_equal(left, item) for item in right}
        holds = True if True in answers else None if None in answers else False
    elif isinstance(op, ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
        holds = _equal(left, right)
    elif isinstance(op, ast.Lt | ast.Gt) and isinstance(left, int) and isinstance(right, int):
        holds = left < right if isinstance(op, ast.Lt) else left > right
    return UNKNOWN if holds is None else holds != isinstance(op, ast.NotIn | ast.NotEq | ast.IsNot)


def _equal(left: Value, right: Value) -> bool | None:
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return left == right
    return False if (left is None or right is None) and None not in (truth(left), truth(right)) else None


def subscripted(owner: Value, index: Value) -> Value:
    if isinstance(owner, External):
        return External(owner.name, index if isinstance(index, tuple) else (index,))
    return item_at(owner, force(index))


def sliced(owner: Value, *ends: Value) -> Value:
    if isinstance(owner, External):
        return External(owner.name, (*owner.subscript, ends[0]))
    are_known = ends[2] != 0 and all(isinstance(end, int | None) for end in ends)
    return owner[slice(*ends)] if are_known and is_exact(owner) and not isinstance(owner, dict) else UNKNOWN


def item_at(owner: Value, index: Value) -> Value:
    if isinstance(owner, dict):
        return any_entry(owner) if key_of(index) is UNKNOWN else owner.get(index, UNKNOWN)
    if isinstance(owner, list | tuple) and key_of(index) is UNKNOWN:
        return any_entry(owner)
    if isinstance(owner, str | list | tuple) and isinstance(index, int) and -len(owner) <= index < len(owner):
        return owner[index]
    return UNKNOWN
