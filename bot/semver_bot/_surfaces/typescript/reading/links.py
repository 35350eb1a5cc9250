"""Import and export lists, and `require`."""

from collections.abc import Iterator

from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import Link
from semver_bot._surfaces.typescript.reading.literals import string_of
from semver_bot._surfaces.typescript.reading.parsing import TYPE_ONLY_STAR


def imports_of(statement: Node) -> Iterator[tuple[str, Link]]:
    """The local names that an import statement declares."""
    module, type_only = _source(statement), _is_type_only(statement)
    for clause in children_of(statement):
        if clause.type == "import_require_clause":
            yield text_of(clause.children[0]), Link(_source(clause), (), type_only)
        for part in children_of(clause) if clause.type == "import_clause" else ():
            if part.type == "identifier":
                yield text_of(part), Link(module, ("default",), type_only)
            elif part.type == "namespace_import":
                yield text_of(part.children[-1]), Link(module, (), type_only)
            else:
                yield from ((name, link) for name, link, _ in _specifiers(part, module, type_only))


def reexports_of(statement: Node) -> Iterator[tuple[str, Link, Node]]:
    """The names in `export { ... }` or `export * as name`, each with its own node."""
    module, type_only = _source(statement), _is_type_only(statement)
    for clause in children_of(statement):
        if clause.type == "namespace_export":
            yield string_of(clause.children[-1]), Link(module, (), type_only), clause
        elif clause.type == "export_clause":
            yield from _specifiers(clause, module, type_only)


def star_of(statement: Node) -> Link:
    return Link(_source(statement) or "", (), _is_type_only(statement))


def required_by(value: Node | None) -> Link | None:
    """Where `require("name")` or `require("name").a.b` leads. None for any other expression."""
    names: list[str] = []
    while value is not None and value.type == "member_expression":
        names.insert(0, text_of(value.child_by_field_name("property")))
        value = value.child_by_field_name("object")
    if value is None or value.type != "call_expression" or text_of(value.children[0]) != "require":
        return None
    arguments = children_of(value.child_by_field_name("arguments"))
    is_literal = len(arguments) == 1 and arguments[0].type == "string"
    return Link(string_of(arguments[0]), tuple(names)) if is_literal else None


def required_names(pattern: Node, link: Link) -> Iterator[tuple[str, Link]]:
    """The local names that `const pattern = require(...)` declares."""
    if pattern.type == "identifier":
        yield text_of(pattern), link
    for entry in children_of(pattern) if pattern.type == "object_pattern" else ():
        if entry.type == "shorthand_property_identifier_pattern":
            yield text_of(entry), Link(link.module, (*link.names, text_of(entry)))
        elif inner := entry.child_by_field_name("value"):
            key = string_of(entry.child_by_field_name("key"))
            yield from required_names(inner, Link(link.module, (*link.names, key)))


def loaded_by(statement: Node) -> str | None:
    """The specifier of an import that names nothing."""
    is_bare = statement.type == "import_statement" and not any(imports_of(statement))
    return _source(statement) if is_bare else None


def _specifiers(clause: Node, module: str | None, type_only: bool) -> Iterator[tuple[str, Link, Node]]:
    for node in children_of(clause):
        if name := node.child_by_field_name("name"):
            link = Link(module, (string_of(name),), type_only or _is_type_only(node))
            yield string_of(node.child_by_field_name("alias") or name), link, node


def _source(node: Node) -> str | None:
    return string_of(source) if (source := node.child_by_field_name("source")) else None


def _is_type_only(node: Node) -> bool:
    return any(
        child.type == "type" or (child.type == "comment" and text_of(child) == TYPE_ONLY_STAR)
        for child in node.children
    )
