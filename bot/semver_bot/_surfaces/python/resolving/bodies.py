"""The bodies of functions. Records leave them out, so the few comparisons that need one parse its file again."""

import ast
from collections.abc import Iterator

from semver_bot._languages.python.syntax import parse
from semver_bot._surfaces.python.reading.expressions import Def, statements_in
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.targets import Definition, Scope


def syntax_of(function: Definition) -> Def | None:
    """The `def` statement, or None for what was made in another way."""
    return _functions_in(function.scope).get((function.name, function.location[1]))


@per_package({})
def _functions_in(scope: Scope) -> dict[tuple[str, int], Def]:
    module = parse(scope.package.tree, scope.path)
    return {(function.name, function.lineno): function for function in _functions_of(module.body)}


def _functions_of(body: list[ast.stmt]) -> Iterator[Def]:
    for statement in statements_in(body):
        if isinstance(statement, Def):
            yield statement
        elif isinstance(statement, ast.ClassDef):
            yield from _functions_of(statement.body)


def uses_of(function: Def, variable: str) -> Iterator[tuple[ast.Name, ast.AST]]:
    """Each mention of a variable, with the node that holds it."""
    for holder in ast.walk(function):
        for node in ast.iter_child_nodes(holder):
            if isinstance(node, ast.Name) and node.id == variable:
                yield node, holder


def is_assigned(function: Def, variable: str) -> bool:
    return any(not isinstance(use.ctx, ast.Load) for use, _ in uses_of(function, variable))
