"""The modules that a file imports as it is loaded."""

import ast
from collections.abc import Iterable, Iterator

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import parse


class Imported(Struct, frozen=True):
    name: str
    """Absolute. After `from a import b` there is `a.b` too, whether or not that is a module."""
    is_certain: bool
    """It stands under no `if` and in no `try`, so that the file cannot be loaded without it."""


def absolute_module(imported: str, importer: str, is_package: bool) -> str:
    relative = imported.lstrip(".")
    if relative == imported:
        return imported
    levels_up = len(imported) - len(relative) - is_package
    parts = importer.split(".")
    return ".".join(filter(None, (*parts[: max(len(parts) - levels_up, 0)], relative)))


def imports_on_load(tree: Tree, path: str, module: str) -> Iterator[Imported]:
    is_package = path.endswith("__init__.py")
    for statement, is_certain in _run_on_load(parse(tree, path).body, is_certain=True):
        if isinstance(statement, ast.Import):
            yield from (Imported(alias.name, is_certain) for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            source = absolute_module("." * statement.level + (statement.module or ""), module, is_package)
            yield Imported(source, is_certain)
            yield from (Imported(f"{source}.{alias.name}", is_certain) for alias in statement.names)


def _run_on_load(nodes: Iterable[ast.AST], is_certain: bool) -> Iterator[tuple[ast.AST, bool]]:
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield node, is_certain
        elif isinstance(node, ast.If) and ast.unparse(node.test).endswith(("TYPE_CHECKING", "'__main__'")):
            yield from _run_on_load(node.orelse, is_certain)
        elif not isinstance(node, ast.expr | ast.FunctionDef | ast.AsyncFunctionDef):
            yield from _run_on_load(ast.iter_child_nodes(node), is_certain=False)
