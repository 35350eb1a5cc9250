"""Helpers for the surfaces that parse with tree-sitter."""

from collections.abc import Collection, Iterator

from tree_sitter import Node


def text_of(node: Node | None) -> str:
    return node.text.decode(errors="replace") if node and node.text else ""


def line_of(node: Node) -> int:
    return node.start_point[0] + 1


def children_of(node: Node | None) -> list[Node]:
    """The named children, without comments."""
    return [child for child in node.named_children if child.type != "comment"] if node else []


def descendants(node: Node) -> Iterator[Node]:
    """The node and all named nodes below it, in source order, however deep."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        pending += reversed(current.named_children)


def calls_in(node: Node, code: Collection[str]) -> tuple[str, ...] | None:
    """What is called within a node, as written. None if it holds no node of the types that count as code."""
    nodes = list(descendants(node))
    callees = {text_of(inner.child_by_field_name("function")) for inner in nodes if inner.type == "call_expression"}
    return tuple(sorted(callees)) if any(inner.type in code for inner in nodes) else None
