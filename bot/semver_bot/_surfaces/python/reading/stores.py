"""Reads the statements that put names into something: a module's globals, a class, a table or a list."""

import ast
from collections.abc import Sequence

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.expressions import argument, head_of, source_of
from semver_bot._surfaces.python.reading.records import Served

Loops = Sequence[ast.comprehension]
"""The loops around a statement, outermost first, as the clauses of a comprehension."""

_UNREAD = ast.Constant(...)
_OWN_MODULE = lazy_pattern(
    r"globals\(\)|(?:vars\()?(?:(?:\w+\.)?modules\[__name__\]|(?:\w+\.)?import_module\(__name__\))(?:\)|\.__dict__)?"
)


class Store(Struct, frozen=True):
    into: ast.expr
    names: ast.expr
    """An expression that holds the keys, items or attributes that are stored."""

    @property
    def way(self) -> Served:
        return Served(source_of(self.names), is_stored=True)


def stored_by_assignment(target: ast.expr, value: ast.expr | None, loops: Loops) -> Store | None:
    match target:
        case ast.Subscript(value=into, slice=key):
            return Store(into, _entries(key, value, loops))
        case ast.Attribute(value=into, attr=name):
            return Store(into, _entries(ast.Constant(name), value, ()))
    return None


def stored_by_call(call: ast.Call, loops: Loops) -> Store | None:
    match call:
        case ast.Call(func=ast.Name(id="setattr"), args=[into, key, value]):
            return Store(into, _entries(key, value, loops))
        case ast.Call(func=ast.Name(id="exec")):
            own_scope = ast.Call(ast.Name("locals"), [], [])
            return Store(argument(call, 2) or argument(call, 1) or own_scope, _UNREAD)
        case ast.Call(func=ast.Attribute(value=into, attr="update" | "extend")):
            return Store(into, ast.Call(ast.Name("dict"), call.args, call.keywords))
        case ast.Call(func=ast.Attribute(value=into, attr="setdefault" | "append" | "add"), args=[key, *_]):
            return Store(into, _entries(key, argument(call, 1), loops))
    return None


def _entries(key: ast.expr, value: ast.expr | None, loops: Loops) -> ast.expr:
    if loops:
        return ast.ListComp(key, list(loops))
    is_alias = isinstance(value, ast.Name | ast.Attribute | ast.Constant)
    return ast.Dict([key], [value]) if value and is_alias else ast.List([key])


def within(loops: Loops, names: ast.expr) -> ast.expr:
    """The names of all rounds of the loops, given those of one round."""
    if not loops:
        return names
    each = ast.Name("__each__")
    return ast.ListComp(each, [*loops, ast.comprehension(each, names, [], 0)])


def loop_of(statement: ast.For) -> ast.comprehension:
    may_skip_rounds = any(isinstance(inner, ast.If | ast.Try) for inner in statement.body)
    return ast.comprehension(statement.target, _values_taken(statement), [_UNREAD] if may_skip_rounds else [], 0)


def _values_taken(loop: ast.For) -> ast.expr:
    """A loop that starts with `name = name.lower()` works with other values than those that it goes through."""
    match loop.target, loop.body[0]:
        case ast.Name(id=variable), ast.Assign(targets=[ast.Name(id=assigned)], value=value) if assigned == variable:
            return ast.ListComp(value, [ast.comprehension(loop.target, loop.iter, [], 0)])
    return loop.iter


def is_own_module(text: str) -> bool:
    """Whether the expression is the module in which it stands, or that module's globals."""
    return _OWN_MODULE.fullmatch(text) is not None


def is_own_scope(text: str) -> bool:
    """Whether the expression is the namespace of the block in which it stands."""
    return text in ("locals()", "vars()")


def hands_over_module(node: ast.expr) -> bool:
    """Whether an argument at the top of a module lets a function reach that module."""
    if isinstance(node, ast.Name):
        return node.id == "__name__"
    if not head_of(node).endswith(("globals", "locals", "vars", "modules", "import_module")):
        return False
    text = source_of(node)
    return is_own_module(text) or is_own_scope(text)
