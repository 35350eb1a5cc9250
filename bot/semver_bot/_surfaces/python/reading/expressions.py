"""Expressions, between the text that records keep and the trees that are evaluated."""

import ast
import warnings
from collections.abc import Iterable, Iterator
from functools import lru_cache

from semver_bot._surfaces.python.reading.records import Import

Def = ast.FunctionDef | ast.AsyncFunctionDef

_COMPOUND = (
    *(ast.If, ast.For, ast.AsyncFor, ast.While, ast.With, ast.AsyncWith),
    *(ast.Try, ast.TryStar, ast.ExceptHandler, ast.Match, ast.match_case),
)
_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")
_ONLY_WORDS = bytes(byte if byte > 127 or chr(byte).isalnum() or chr(byte) == "_" else ord(" ") for byte in range(256))


def source_of(node: ast.expr) -> str:
    if (name := dotted_name(node)) is not None:
        return name
    try:
        if isinstance(node, ast.Constant) and isinstance(node.value, int | str | None):
            return repr(node.value)  # The commonest case, and many times quicker.
        return ast.unparse(node)
    except (RecursionError, ValueError):
        return "..."  # Such as a sum of a thousand terms. No comparison could follow it either.


def optional_source(node: ast.expr | None) -> str | None:
    return None if node is None else source_of(node)


@lru_cache(maxsize=8192)
def parse_expression(text: str) -> ast.expr:
    """`...` for text that is no expression, as a quoted annotation may be."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(f"({text}\n)", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return ast.Constant(...)


def dotted_name(node: ast.expr) -> str | None:
    """`a.b.c` for a chain of attributes on a name."""
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute) and (owner := dotted_name(node.value)):
        return f"{owner}.{node.attr}"
    return None


def head_of(node: ast.expr) -> str:
    """The dotted name in front of any call or subscript: `t.List` for `t.List[int]`."""
    while isinstance(node, ast.Call | ast.Subscript):
        node = node.func if isinstance(node, ast.Call) else node.value
    return dotted_name(node) or ""


def last_word(node: ast.expr) -> str:
    return head_of(node).rpartition(".")[2]


def argument(call: ast.Call, position: int | None, *names: str) -> ast.expr | None:
    if position is not None and position < len(call.args):
        return call.args[position]
    return next((keyword.value for keyword in call.keywords if keyword.arg in names), None)


def arguments_of(call: ast.Call) -> list[ast.expr]:
    return [*call.args, *(keyword.value for keyword in call.keywords)]


def string_of(node: ast.AST | None) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def statements_in(body: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The statements of one scope, however deep in blocks. Much quicker than walking expressions too."""
    for statement in body:
        yield statement
        if isinstance(statement, _COMPOUND):
            for block in blocks_of(statement):
                yield from statements_in(block)


def blocks_of(statement: ast.AST) -> list[list[ast.AST]]:
    """The blocks of a compound statement that lie in the statement's own scope."""
    if not isinstance(statement, _COMPOUND):
        return []
    return [block for name in _BLOCKS if (block := getattr(statement, name, None))]


def unpack(target: ast.expr, value: ast.expr | None) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    """Each thing that an assignment binds, with its value where that can be told."""
    if isinstance(target, ast.Starred):
        yield target.value, None
    elif isinstance(target, ast.Tuple | ast.List):
        values = value.elts if isinstance(value, ast.Tuple | ast.List) else []
        for position, element in enumerate(target.elts):
            yield from unpack(element, values[position] if len(values) == len(target.elts) else None)
    else:
        yield target, value


def assignments(statement: ast.AST) -> Iterator[tuple[ast.expr, ast.expr | None]]:
    if isinstance(statement, ast.Assign):
        for target in statement.targets:
            yield from unpack(target, statement.value)
    elif isinstance(statement, ast.AnnAssign):
        yield statement.target, statement.value


def imports_of(statement: ast.AST) -> Iterator[tuple[str, Import]]:
    if isinstance(statement, ast.Import):
        for alias in statement.names:
            module = alias.name if alias.asname else alias.name.partition(".")[0]
            yield alias.asname or module, Import(module=module, explicit=alias.asname == alias.name)
    elif isinstance(statement, ast.ImportFrom):
        module = "." * statement.level + (statement.module or "")
        for alias in statement.names:
            yield (
                alias.asname or alias.name,
                Import(module=module, name=alias.name, explicit=alias.asname == alias.name),
            )


def words_in(source: bytes) -> list[bytes]:
    """Several times quicker than a regular expression."""
    return source.translate(_ONLY_WORDS).split()
