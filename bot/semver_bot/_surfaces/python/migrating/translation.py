"""Puts the library's expressions into terms that hold in a caller's file."""

import ast
from typing import Any

from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.placeholders import RECEIVER, Imported, in_order
from semver_bot._surfaces.python.migrating.places import any_path_to
from semver_bot._surfaces.python.reading.expressions import (
    Def,
    dotted_name,
    imports_of,
    parse_expression,
)
from semver_bot._surfaces.python.reading.records import Parameter
from semver_bot._surfaces.python.resolving.decorators import is_static
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.targets import Definition, OwnModule, Target
from semver_bot._surfaces.python.resolving.values import Plain, evaluate

_PLAIN_SYNTAX = (
    *(ast.Call, ast.keyword, ast.Starred, ast.Attribute, ast.Name, ast.Constant, ast.Tuple, ast.List, ast.Dict),
    *(ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.expr_context),
)


class Unwritable(Exception):
    """A caller could not write this expression."""


class Translation:
    """For the expressions of one definition. Only within its `function` do parameters have a meaning."""

    def __init__(self, library: Library, home: Definition, function: Def | None) -> None:
        self._library = library
        self._home = home
        arguments = [each.arg for each in ast.walk(function.args) if isinstance(each, ast.arg)] if function else []
        self._receiver = arguments[0] if arguments and home.parent and not is_static(home) else None
        self._parameters = set(arguments)
        self._imports = dict(
            pair for statement in (function.body if function else ()) for pair in imports_of(statement)
        )

    def of(self, node: ast.expr) -> ast.expr:
        if not all(isinstance(part, _PLAIN_SYNTAX) for part in ast.walk(node)):
            raise Unwritable
        translated: ast.expr = self._translated(node)
        if any(isinstance(part, ast.Attribute) and part.attr.startswith("_") for part in ast.walk(translated)):
            raise Unwritable
        return translated

    def _translated(self, part: Any) -> Any:
        if isinstance(part, ast.expr) and (dotted := dotted_name(part)):
            return self._name(*dotted.split("."))
        if isinstance(part, ast.AST):
            return type(part)(**{name: self._translated(value) for name, value in ast.iter_fields(part)})
        return list(map(self._translated, part)) if isinstance(part, list) else part

    def _name(self, first: str, *others: str) -> ast.expr:
        rest = list(others)
        if first in self._parameters:
            node: ast.expr = ast.Name(RECEIVER if first == self._receiver else first)
        else:
            package, known_as = self._home.scope.package, f"{self._home.scope.module}.{first}"
            target = self._global(first)
            while isinstance(target, OwnModule) and rest:
                known_as = f"{target.name}.{rest[0]}"
                target = package.attribute(target.name, rest.pop(0))
            path = any_path_to(self._library, target, known_as) if target else None
            if path is None:
                raise Unwritable
            node = Imported(path)
        for name in rest:
            node = ast.Attribute(node, name)
        return node

    def _global(self, name: str) -> Target | None:
        scope = self._home.scope
        if name in self._imports:
            return scope.package.follow(scope, self._imports[name], name, False)
        if name not in scope.file.members and name in scope.file.typing_members:
            return None
        return scope.package.resolve(scope, name)


def written_default(library: Library, form: Form, parameter: Parameter) -> ast.expr | None:
    """A parameter's default as a caller would write it, if one can."""
    if parameter.default is None or parameter.default == "...":
        return None
    home, node = form.home_of(parameter), parse_expression(parameter.default)
    if any(isinstance(part, ast.Call | ast.List | ast.Dict) for part in ast.walk(node)):
        return None  # It was made once, and shared by all calls.
    if in_order(node) and isinstance(value := evaluate(home, parameter.default), Plain):
        return parse_expression(repr(value.value))
    try:
        return Translation(library, home, None).of(node)
    except Unwritable:
        return None


def has_same_default(one: Form, mine: Parameter, other: Form, theirs: Parameter) -> bool:
    if mine.default is None or theirs.default is None:
        return False
    before, after = evaluate(one.home_of(mine), mine.default), evaluate(other.home_of(theirs), theirs.default)
    if isinstance(before, Plain) and isinstance(after, Plain):
        return repr(before.value) == repr(after.value)
    is_from_one_module = one.home_of(mine).scope.module == other.home_of(theirs).scope.module
    is_a_name = dotted_name(parse_expression(mine.default)) is not None
    return is_from_one_module and is_a_name and mine.default == theirs.default
