"""What the syntax of a caller's class tells: its base, and where it declares a member."""

from collections.abc import Iterator

from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.reading.lexical import CLASSES, FUNCTIONS


def ancestors(node: Node) -> Iterator[Node]:
    while node.parent:
        yield (node := node.parent)


def class_around(node: Node) -> Node | None:
    """The class of which `this` is an instance there."""
    for outer in ancestors(node):
        is_a_member = outer.parent is not None and outer.parent.type == "class_body"
        if is_a_member and outer.parent:
            is_static = any(child.type == "static" for child in outer.children)
            return None if is_static else outer.parent.parent
        if outer.type in CLASSES or (outer.type in FUNCTIONS and outer.type != "arrow_function"):
            return None
    return None


def base_named_by(cls: Node | None) -> Node | None:
    clauses = (clause for part in children_of(cls) if part.type == "class_heritage" for clause in children_of(part))
    return next((clause.child_by_field_name("value") for clause in clauses if clause.type == "extends_clause"), None)


def member_declared_in(cls: Node, name: str) -> Node | None:
    """Its field or method, the constructor's parameter that is a field too, or the first `this.name = value`."""
    members = children_of(cls.child_by_field_name("body"))
    named = next((each for each in members if text_of(each.child_by_field_name("name")) == name), None)
    if named and (
        named.type != "public_field_definition"
        or named.child_by_field_name("type")
        or named.child_by_field_name("value")
    ):
        return named
    for node in (inner for member in members if name in text_of(member) for inner in descendants(member)):
        is_a_field = any(child.type in ("accessibility_modifier", "readonly") for child in node.children)
        if is_a_field and text_of(node.child_by_field_name("pattern")) == name:
            return node
        is_set = node.type == "assignment_expression" and text_of(node.child_by_field_name("left")) == f"this.{name}"
        if (
            is_set
            and text_of(node.child_by_field_name("right")) not in ("null", "undefined")
            and class_around(node) == cls
        ):
            return node
    return named
