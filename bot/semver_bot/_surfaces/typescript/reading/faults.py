"""The syntax errors that could hide or distort a declaration."""

import hashlib
import re
from collections.abc import Iterator

from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.syntax_tree import line_of, text_of
from semver_bot._surfaces.typescript.model import Place
from semver_bot._text import one_line

_SWALLOWED_EXPORT = lazy_pattern(rb"^export\b", re.MULTILINE)
_NAMESPACES = ("internal_module", "module", "ambient_declaration")


def faults_in(root: Node, path: str) -> dict[str, Place]:
    """Each is known by the text of its lines, so that one that was already there can be told from a new one."""
    lines = text_of(root).split("\n") if root.has_error else []
    faults = {}
    for error in _errors(root):
        first, last = (point[0] - root.start_point[0] for point in (error.start_point, error.end_point))
        faults[digest_of(" ".join(lines[first : last + 1]))] = Place(path, line_of(error))
    return faults


def digest_of(code: str) -> str:
    return hashlib.sha256(one_line(code).encode()).hexdigest()[:16]


def _errors(root: Node) -> Iterator[Node]:
    pending = [root] if root.has_error else []
    while pending:
        node = pending.pop()
        faulty = [child for child in node.children if child.has_error]
        if node.is_error or not faulty:
            yield node
        else:
            pending += (child for child in reversed(faulty) if not _is_closed_body(child, node))


def _is_closed_body(node: Node, parent: Node) -> bool:
    """Whether it is the body of a function, and ends where it should: then no error in it can matter."""
    if node.type != "statement_block" or parent.type in _NAMESPACES:
        return False
    return not node.children[-1].is_missing and not _SWALLOWED_EXPORT.search(node.text or b"")
