"""Reads what a docstring and a body say about a declaration: deprecated, experimental, internal."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence

from semver_bot._surfaces.marks import is_experimental, is_internal
from semver_bot._surfaces.python.reading.expressions import (
    argument,
    assignments,
    head_of,
    optional_source,
    source_of,
    statements_in,
    string_of,
)
from semver_bot._surfaces.python.reading.records import NO_MARKS, Marks, Warn
from semver_bot._text import has_word, one_line

_DIRECTIVE = re.compile(r"^\.\. deprecated::.*(?:\n(?:[ \t]+.*)?)*", re.MULTILINE)
_ABOUT_A_PARAMETER = (
    r"(?i)\b{0}\b\W+(?:keyword\W+)?(?:param|arg|kwarg|keyword|option)"
    r"|(?:param\w*|arg\w*|keyword|passing|default\W+(?:value\W+)?(?:of|for))\W+{0}\b"
)


def read_marks(doc: str, warnings: Sequence[Warn] = (), parameters: Collection[str] = ()) -> Marks:
    if not (doc or warnings):
        return NO_MARKS
    directives = _DIRECTIVE.findall(_dedent(doc)) if ".. deprecated::" in doc else []
    messages = [one_line(directive.partition("::")[2]) for directive in directives]
    marks = Marks(
        is_internal(doc),
        is_experimental(doc),
        next((message for message in messages if not _is_about(parameters, message)), None),
        tuple(warning for warning in warnings if not _is_about(parameters, warning.message)),
    )
    return NO_MARKS if marks == NO_MARKS else marks


def docstring(body: Sequence[ast.stmt]) -> str:
    return (string_of(body[0].value) if body and isinstance(body[0], ast.Expr) else None) or ""


def _dedent(doc: str) -> str:
    """A directive that is still indented after this belongs to a parameter's description."""
    first, *rest = doc.expandtabs().split("\n")
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    if first.lstrip().startswith(".. "):
        margin = 0
    return "\n".join((first.lstrip(), *(line[margin:] for line in rest)))


def _is_about(parameters: Collection[str], message: str) -> bool:
    subject = re.split(r"(?i)\b(?:use|instead|in favou?r)\b", message)[0]
    return any(has_word(subject, name) and re.search(_ABOUT_A_PARAMETER.format(name), subject) for name in parameters)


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
