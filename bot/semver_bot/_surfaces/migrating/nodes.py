"""Edits by tree-sitter's nodes, for Go and TypeScript."""

from tree_sitter import Node

from semver_bot._surfaces.migrating.editing import Edit, Source
from semver_bot._surfaces.migrating.interface import NeedsAPerson
from semver_bot._surfaces.syntax_tree import line_of, text_of


def edit_of(source: Source, node: Node, replacement: str) -> Edit:
    """A line that was respelled for the grammar's sake has other columns, so the node's place is checked."""
    start, end = (source.offset(row + 1, column) for row, column in (node.start_point, node.end_point))
    if source.text[start:end] != text_of(node):
        raise NeedsAPerson("Its place in the file could not be told.")
    return Edit(start, end, replacement)


def removal_of(source: Source, node: Node) -> Edit:
    """The comma after it goes too, and so does its line if nothing else is on that."""
    edit, text = edit_of(source, node, ""), source.text
    line_start, rest = text.rfind("\n", 0, edit.start) + 1, text[edit.end :].partition("\n")[0]
    after = rest.lstrip(" \t").removeprefix(",").removeprefix(";").lstrip(" \t")
    before = text[line_start : edit.start]
    if not before.strip() and not after:
        return Edit(line_start, min(edit.end + len(rest) + 1, len(text)), "")
    if rest.lstrip(" \t").startswith((",", ";")) or not before.rstrip().endswith(","):
        return Edit(edit.start, edit.end + len(rest) - len(after), "")
    return Edit(line_start + len(before.rstrip()) - 1, edit.end, "")


def syntax_error_in(root: Node) -> str | None:
    node = root
    while inner := next((child for child in node.children if child.has_error), None):
        node = inner
    return f"line {line_of(node)}: there is a syntax error" if root.has_error else None
