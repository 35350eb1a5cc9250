"""The names that stand, in a template, for the parts of a caller's expression and for what has to be imported."""

import ast
from collections.abc import Callable, Iterable
from typing import Any

from msgspec import Struct

from semver_bot._patterns import lazy_pattern

CALLEE = "__callee__"
RECEIVER = "__receiver__"

_ARGUMENT = lazy_pattern(r"__argument_(\d+)__")


class Place(Struct, frozen=True):
    """Where something can be imported from. A module at the top has no `module`."""

    module: str
    name: str

    @classmethod
    def at(cls, path: str) -> "Place":
        module, _, name = path.rpartition(".")
        return cls(module, name)

    @property
    def path(self) -> str:
        return f"{self.module}.{self.name}".lstrip(".")


class Imported(ast.Name):
    """A name that each caller spells in its own way. Its `id` is the path of its place."""

    @property
    def place(self) -> Place:
        return Place.at(self.id)


def placeholder(index: int) -> ast.Name:
    return ast.Name(f"__argument_{index}__")


def index_of(name: str) -> int | None:
    return int(match[1]) if (match := _ARGUMENT.fullmatch(name)) else None


def in_order(node: ast.AST) -> list[ast.Name]:
    """The names in an expression, in the order in which they are evaluated."""
    if isinstance(node, ast.Name):
        return [node]
    parts: Iterable[ast.AST] = ast.iter_child_nodes(node)
    if isinstance(node, ast.Dict):
        parts = (each for pair in zip(node.keys, node.values, strict=True) for each in pair if each)
    return [name for part in parts for name in in_order(part)]


def substituted(node: ast.expr, value_of: Callable[[ast.Name], ast.expr]) -> ast.expr:
    """A copy of the expression, with something in place of each name."""

    def copied(part: Any) -> Any:
        if isinstance(part, ast.Name):
            return value_of(part)
        if isinstance(part, ast.AST):
            return type(part)(**{name: copied(value) for name, value in ast.iter_fields(part)})
        return list(map(copied, part)) if isinstance(part, list) else part

    result: ast.expr = copied(node)
    return result
