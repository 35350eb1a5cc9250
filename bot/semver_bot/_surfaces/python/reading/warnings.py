"""Reads the calls in a body that may be warnings."""

import ast
from collections.abc import Collection, Iterator, Sequence

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    assignments,
    head_of,
    optional_source,
    source_of,
    statements_in,
)
from semver_bot._surfaces.python.reading.records import Warn


def unconditional_warnings(body: Sequence[ast.stmt], warning_calls: Collection[str]) -> list[Warn]:
    found: list[Warn] = []
    statements = list(_straight_line(body))
    for position, statement in enumerate(statements):
        if warning := read_warning(statement, statements, warning_calls):
            if any(isinstance(earlier, ast.Return) for earlier in statements_in(statements[:position])):
                break
            found.append(warning)
    return found


def _straight_line(body: Sequence[ast.stmt]) -> Iterator[ast.stmt]:
    for statement in body:
        if isinstance(statement, ast.With):
            yield from _straight_line(statement.body)
        else:
            yield statement


def read_warning(statement: ast.stmt, scope: Sequence[ast.stmt], warning_calls: Collection[str]) -> Warn | None:
    if not (isinstance(statement, ast.Expr) and isinstance(call := statement.value, ast.Call)):
        return None
    function = head_of(call.func)
    name = function.rpartition(".")[2]
    if "warn" not in name and not any(name == own.rpartition(".")[2] for own in warning_calls):
        return None
    message = argument(call, 0, "message", "msg", "reason")
    category = argument(call, 1, "category")
    if category is None and isinstance(message, ast.Call):
        category, message = message.func, argument(message, 0) or message
    if isinstance(message, ast.Name):
        local = (value for each in scope for target, value in assignments(each) if head_of(target) == message.id)
        message = next(local, None) or message
    return Warn(function, source_of(message) if message else "''", optional_source(category))
