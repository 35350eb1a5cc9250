"""Go source as a syntax tree, with the forms that the grammar lacks rewritten line for line."""

import re
from collections.abc import Iterator
from functools import cache

import tree_sitter_go
from tree_sitter import Language, Node, Parser

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.outline import with_comments_as_terminators

RECEIVER = "_receiver_"
"""A generic method is parsed as a function whose first type parameter has this name, and the receiver as its type."""
NEW_VALUE = "_new_"
"""`new(expression)` is parsed as a call of this function."""

_GENERIC_METHOD = lazy_pattern(rb"^func *\( *(?:\w+ +|\w+(?=\*))?([^()\n]+)\) *(\w+) *\[", re.MULTILINE)
_NEW_CALL = lazy_pattern(rb"(?<![\w.])new\((?!(?:\[\w*\]|map\[[^\]]*\]|chan |\*)+[\w.]+\))")
# Generated files embed megabytes in such rows, whose nodes would take a hundred times the space.
_ROW_OF_BYTES = lazy_pattern(rb"\t(?:0x[0-9a-fA-F]{2}, ?){12,}+(?=\n)")
_GROUPS = {"const_declaration", "var_spec_list", "type_declaration", "import_spec_list"}


def parse(text: str) -> Node:
    """The root node of a file. It may still hold errors: whether they matter is for the caller to say."""
    source = _ROW_OF_BYTES.sub(b"", text.encode()) + b"\n"
    root = _parser().parse(source).root_node
    for rewrite in (_lower_generic_methods, _lower_new_values, _terminate_at_comments, _terminate_groups):
        if root.has_error and (rewritten := rewrite(source, root)) != source:
            source, root = rewritten, _parser().parse(rewritten).root_node
    return root


def faulty_nodes(root: Node) -> Iterator[Node]:
    """The nodes that are or hold an error, outermost first."""
    pending = [root]
    while pending:
        if (node := pending.pop()).has_error:
            yield node
            pending += reversed(node.children)


@cache
def _parser() -> Parser:
    return Parser(Language(tree_sitter_go.language()))


def _lower_generic_methods(source: bytes, _root: Node) -> bytes:
    return _GENERIC_METHOD.sub(rb"func \2[%b \1, " % RECEIVER.encode(), source)


def _lower_new_values(source: bytes, root: Node) -> bytes:
    lines = source.split(b"\n")
    errors = (node for node in faulty_nodes(root) if node.is_error or node.is_missing)
    for row in {row for node in errors for row in range(node.start_point[0], node.end_point[0] + 1)}:
        lines[row] = _NEW_CALL.sub(NEW_VALUE.encode() + b"(", lines[row])
    return b"\n".join(lines)


def _terminate_at_comments(source: bytes, _root: Node) -> bytes:
    """To the grammar, a comment of several lines is no line break."""
    return with_comments_as_terminators(source.decode()).encode()


def _terminate_groups(source: bytes, root: Node) -> bytes:
    """The grammar wants a terminator after the last item of `const (A = 1)`."""
    groups = (node for node in faulty_nodes(root) if node.type in _GROUPS)
    ends = sorted(group.end_byte - 1 for group in groups if source[group.end_byte - 1 : group.end_byte] == b")")
    pieces = [source[start:end] for start, end in zip([0, *ends], [*ends, len(source)], strict=True)]
    return b"".join(piece if piece.rstrip(b" \t").endswith((b"\n", b";")) else piece + b";" for piece in pieces)
