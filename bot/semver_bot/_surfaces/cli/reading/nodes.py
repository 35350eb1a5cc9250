"""The tracer walks Python's `ast`. Other languages are lowered to it, with these nodes for what it lacks."""

import ast
from collections.abc import Callable
from typing import TYPE_CHECKING

from semver_bot._surfaces.cli.reading.values import Formal

if TYPE_CHECKING:
    from tree_sitter import Node


class Let(ast.stmt):
    """Declares names in the innermost scope."""

    def __init__(self, target: ast.expr, value: ast.expr) -> None:
        self.target = target
        self.value = value


class Put(Let):
    """Assigns to names wherever they were declared."""


class Block(ast.stmt):
    """Statements with a scope of their own."""

    def __init__(self, body: list[ast.stmt]) -> None:
        self.body = body


class Routine(ast.expr):
    """A function as a value. Its body is lowered only if it is called."""

    def __init__(
        self, name: str, formals: list[Formal], body: Callable[[], list[ast.stmt]], line: int, source: str = ""
    ) -> None:
        self.name = name
        self.formals = formals
        self._lower = body
        self._body: list[ast.stmt] | None = None
        self.lineno = line
        self.source = source

    def body(self) -> list[ast.stmt]:
        if self._body is None:
            self._body = self._lower()
        return self._body


class Effect(ast.expr):
    """A statement where an expression stands, followed by that expression's value."""

    def __init__(self, statement: ast.stmt, value: ast.expr) -> None:
        self.statement = statement
        self.value = value


def field(node: "Node", role: str) -> "Node | None":
    return node.child_by_field_name(role)


def name(identifier: str) -> ast.Name:
    return ast.Name(identifier, ast.Load())


def member(owner: ast.expr, attribute: str) -> ast.Attribute:
    return ast.Attribute(owner, attribute, ast.Load())


def call(callee: ast.expr, arguments: list[ast.expr], line: int = 1, **keywords: ast.expr) -> ast.Call:
    return ast.Call(callee, arguments, [ast.keyword(key, value) for key, value in keywords.items()], lineno=line)


def unknown() -> ast.expr:
    return name("<unknown>")


_ARITHMETIC = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "<<": ast.LShift}
_COMPARISONS = {"==": ast.Eq, "===": ast.Eq, "!=": ast.NotEq, "!==": ast.NotEq, "<": ast.Lt, ">": ast.Gt}
_CONNECTIVES = {"&&": ast.And, "||": ast.Or, "??": ast.Or}


def binary(operator: str, left: ast.expr, right: ast.expr) -> ast.expr:
    """An operator as the C family spells it."""
    if operator in _ARITHMETIC:
        return ast.BinOp(left, _ARITHMETIC[operator](), right)
    if operator in _COMPARISONS:
        return ast.Compare(left, [_COMPARISONS[operator]()], [right])
    return ast.BoolOp(_CONNECTIVES[operator](), [left, right]) if operator in _CONNECTIVES else unknown()


def unary(operator: str, operand: ast.expr) -> ast.expr:
    if operator in ("!", "-"):
        return ast.UnaryOp(ast.Not() if operator == "!" else ast.USub(), operand)
    return operand if operator in ("&", "*", "+", "void") else unknown()


def number(text: str) -> ast.expr:
    digits = text.replace("_", "")
    for convert in (lambda: int(digits, 0), lambda: int(digits, 8), lambda: float(digits)):
        try:
            return ast.Constant(convert())
        except ValueError:
            continue
    return unknown()


def loop(start: list[ast.stmt], body: list[ast.stmt]) -> list[ast.stmt]:
    """A loop that counts or tests. Its counters are unknown."""
    counters = (Let(each.target, unknown()) for each in start if isinstance(each, Let))
    return [Block([*counters, ast.While(unknown(), body, [])])]


def any_of(arms: list[tuple[ast.expr, list[ast.stmt]]], otherwise: list[ast.stmt]) -> list[ast.stmt]:
    """A `switch`: the first arm whose test holds. A `break` leaves it, as it would a loop of one round."""
    for test, body in reversed(arms):
        otherwise = [ast.If(test, [Block(body)], otherwise)]
    return [ast.For(name("_"), ast.List([ast.Constant(None)], ast.Load()), otherwise, [])]
