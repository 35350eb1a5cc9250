"""Which way an `if` at the top of a module or class goes."""

import ast
import operator
from collections.abc import Callable
from typing import Any

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.expressions import last_word, source_of

_NEWEST_PYTHON = (3, 99, 0)
_PYTHON_FLAG = lazy_pattern(r"(?i)_*(?:is_)?py(?:thon)?_?(?:(2)7?|3k?)")
_PYTHON_VERSION = lazy_pattern(r"(_?sys\.)?version_info")
_TRUE_OF_THE_NEWEST: dict[type, bool] = {ast.Lt: False, ast.LtE: False, ast.Gt: True, ast.GtE: True}
_COMPARISONS: dict[type, Callable[[Any, Any], bool]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


def is_type_checking(test: ast.expr) -> bool:
    if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And):
        return any(map(is_type_checking, test.values))
    return last_word(test) in ("TYPE_CHECKING", "MYPY")


def is_main_guard(test: ast.expr) -> bool:
    return isinstance(test, ast.Compare) and source_of(test) in ("__name__ == '__main__'", "'__main__' == __name__")


def outcome(test: ast.expr) -> bool | None:
    """What the test gives with the newest Python and dependencies, or None if it asks about something else."""
    match test:
        case ast.Constant(value=value):
            return bool(value)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return None if (inner := outcome(operand)) is None else not inner
        case ast.BoolOp(op=op, values=values):
            decisive, outcomes = isinstance(op, ast.Or), [outcome(value) for value in values]
            return decisive if decisive in outcomes else None if None in outcomes else not decisive
        case ast.Name() | ast.Attribute() if flag := _PYTHON_FLAG.fullmatch(last_word(test)):
            return flag[1] is None
        case ast.Compare(left=left, ops=[op], comparators=[right]) if _PYTHON_VERSION.match(source_of(left)):
            return _version_test(source_of(left), op, right)
        case ast.Compare(left=left, ops=[op], comparators=[ast.Tuple() | ast.Call()]):
            return _TRUE_OF_THE_NEWEST.get(type(op)) if "version" in source_of(left).lower() else None
    return None


def _version_test(left: str, op: ast.cmpop, right: ast.expr) -> bool | None:
    try:
        version = ast.literal_eval(right)
        if isinstance(version, tuple):
            return _COMPARISONS[type(op)](_NEWEST_PYTHON[: len(version)], version)
        return _COMPARISONS[type(op)](_NEWEST_PYTHON[left.endswith(("[1]", "minor"))], version)
    except (ValueError, TypeError, KeyError):
        return None
