"""The marks in doc comments."""

import re

from tree_sitter import Node

from semver_bot._surfaces.marks import is_experimental, is_internal
from semver_bot._surfaces.syntax_tree import calls_in, text_of
from semver_bot._surfaces.typescript.model import UNMARKED, Marks
from semver_bot._text import one_line

_ANY_MARK = re.compile(rb"@(?:deprecated|internal|experimental|alpha|beta)|:meta private:")
_ABOUT_THE_FILE = re.compile(rb"@(?:packageDocumentation|module|file|fileoverview)\b")
_MARGIN = re.compile(r"^[ \t]*\*+", re.MULTILINE)
_CODE_BLOCK = re.compile(r"```.*?```", re.DOTALL)
_DEPRECATED = re.compile(r"(?<![\w`@.])@deprecated(?![\w/-])(.*?)(?=\n\s*@\w|\Z)", re.DOTALL)
_INLINE_LINK = re.compile(r"\{@link\w*\s+([^\s|}]+)[^}]*\}")
_CODE = ("statement_block", "arrow_function", "class_body", "call_expression")


def marks_of(node: Node) -> Marks:
    """What the doc comment in front of a statement, a member or an export says."""
    before = node.prev_sibling
    while before is not None and before.type in ("comment", "decorator"):
        text = before.text or b""
        if text.startswith(b"/**"):
            return _read(before, node) if _ANY_MARK.search(text) and not _ABOUT_THE_FILE.search(text) else UNMARKED
        before = before.prev_sibling
    return UNMARKED


def marks_of_file(root: Node) -> Marks:
    for child in root.children:
        if child.type not in ("comment", "hash_bang_line"):
            break
        if _ABOUT_THE_FILE.search(child.text or b""):
            return _read(child, None)
    return UNMARKED


def _read(comment: Node, subject: Node | None) -> Marks:
    doc = _CODE_BLOCK.sub("", _MARGIN.sub("", text_of(comment)[3:-2]))
    deprecated = _DEPRECATED.search(doc)
    return Marks(
        deprecated=one_line(_INLINE_LINK.sub(r"`\1`", deprecated[1])).lstrip("-: ") if deprecated else None,
        internal=is_internal(doc),
        experimental=is_experimental(doc),
        calls=calls_in(subject, _CODE) if deprecated and subject else None,
    )
