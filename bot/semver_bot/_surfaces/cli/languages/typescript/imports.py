"""`import` statements, lowered to calls of `require`."""

import ast
from collections.abc import Iterator

from tree_sitter import Node

from semver_bot._surfaces.cli.reading.nodes import Let, call, field, member, name
from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of


def lower_import(node: Node) -> list[ast.stmt]:
    parts = {child.type: child for child in node.children}
    if "type" in parts:
        return []
    if assigned := parts.get("import_require_clause"):  # `import tool = require("./tool")`
        return [Let(_bound_by(assigned), source_of(assigned))]
    module = source_of(node)
    bound: list[ast.stmt] = []
    for clause in children_of(parts.get("import_clause")):
        if clause.type == "named_imports":
            bound += (Let(name(local), member(module, original)) for original, local in specifiers(clause))
        elif clause.type == "namespace_import":
            bound.append(Let(_bound_by(clause), module))
        else:
            bound.append(Let(name(text_of(clause)), call(name("<default>"), [module])))
    return bound or [ast.Expr(call(name("<run>"), [module]))]


def _bound_by(clause: Node) -> ast.expr:
    return name(text_of(children_of(clause)[0]))


def require(specifier: ast.expr, node: Node) -> ast.expr:
    return call(name("<require>"), [specifier], line_of(node))


def source_of(statement: Node) -> ast.expr:
    """The module that the statement imports from."""
    return require(ast.Constant(text_of(field(statement, "source"))[1:-1]), statement)


def specifiers(clause: Node) -> Iterator[tuple[str, str]]:
    """Each name in the braces, with what it is called from then on."""
    for each in children_of(clause):
        yield text_of(field(each, "name")), text_of(field(each, "alias") or field(each, "name"))
