"""Doc comments, and the marks in them."""

import re
from collections.abc import Collection

from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import UNMARKED, Marks, is_experimental, is_internal, is_sealed, parts_deprecated_in
from semver_bot._surfaces.syntax_tree import calls_in, descendants, text_of
from semver_bot._text import one_line

_ANY_MARK = lazy_pattern(rb"@(?:deprecated|internal|experimental|alpha|beta)|:meta private:")
_MAY_SEAL = lazy_pattern(rb"sealed|mplement|add|grow|gain")
_ABOUT_THE_FILE = lazy_pattern(rb"@(?:packageDocumentation|module|file|fileoverview)\b")
_MARGIN = lazy_pattern(r"^[ \t]*\*+", re.MULTILINE)
_CODE_BLOCK = lazy_pattern(r"```.*?```", re.DOTALL)
_DEPRECATED = lazy_pattern(r"(?<![\w`@.])@deprecated(?![\w/-])(.*?)(?=\n\s*@\w|\Z)", re.DOTALL)
_PRIVATE = lazy_pattern(r"(?<!\S)@(?:(?:api|access) +)?private(?!\S)")
_PARAMETER_TAG = lazy_pattern(r"@param\s+(?:\{.*\}\s*)?\[?([\w$.]+)\S*((?s:.*?))(?=\n\s*@\w|\Z)")
_INLINE_LINK = lazy_pattern(r"\{@link\w*\s+([^\s|}]+)[^}]*\}")
_CODE = ("statement_block", "arrow_function", "class_body", "call_expression")
_TYPE_DECLARATIONS = (
    "interface_declaration",
    "class_declaration",
    "abstract_class_declaration",
    "type_alias_declaration",
)
# The comment in front of one of these is also the comment of the declaration or the value that it holds.
_HOLDERS = (
    "export_statement",
    "ambient_declaration",
    "lexical_declaration",
    "variable_declaration",
    "variable_declarator",
    "expression_statement",
    "assignment_expression",
    "pair",
    "public_field_definition",
)


def marks_of(node: Node) -> Marks:
    """What the doc comment in front of a statement, a member or an export says."""
    comment = _comment_before(node)
    text = (comment and comment.text) or b""
    if comment is None or _ABOUT_THE_FILE.search(text):
        return UNMARKED
    if _ANY_MARK.search(text) or (_MAY_SEAL.search(text) and _declares_a_type(node)):
        return _marks_in(comment, node)
    return UNMARKED


def is_marked_private(node: Node) -> bool:
    comment = _comment_before(node)
    if comment is None or b"private" not in (text := comment.text or b"") or b"@typedef" in text:
        return False
    return _PRIVATE.search(words_of(comment)) is not None


def marks_of_file(root: Node) -> Marks:
    for child in root.children:
        if child.type not in ("comment", "hash_bang_line"):
            break
        if _ABOUT_THE_FILE.search(child.text or b""):
            return _marks_in(child, None)
    return UNMARKED


def doc_comment(node: Node) -> Node | None:
    """The doc comment of a declaration or a value, which may stand in front of the statement that holds it."""
    while (comment := _comment_before(node)) is None and node.parent and node.parent.type in _HOLDERS:
        node = node.parent
    return comment


def words_of(comment: Node) -> str:
    """A doc comment's text, without its frame and its samples of code."""
    return _CODE_BLOCK.sub("", _MARGIN.sub("", text_of(comment)[3:-2]))


def deprecated_parameters(function: Node, names: Collection[str]) -> tuple[tuple[str, str], ...]:
    """The parameters that a function's comments or warnings call deprecated, each with the message."""
    if not names:
        return ()
    found: dict[str, str] = {}
    if b"deprecat" in (function.text or b"").lower():
        notes = (text_of(node) for node in descendants(function) if node.type in ("string", "template_string"))
        found.update(parts_deprecated_in(notes, names))
        parameters = function.child_by_field_name("parameters")
        for parameter in parameters.named_children if parameters else ():
            if (message := marks_of(parameter).deprecation) is not None:
                found[text_of(parameter.child_by_field_name("pattern"))] = message
    comment = doc_comment(function)
    if comment and b"deprecat" in (comment.text or b"").lower():
        for name, description in _PARAMETER_TAG.findall(words_of(comment)):
            if "deprecat" in description.lower():
                found[name.rpartition(".")[2]] = _message(description)
    return tuple(found.items())


def _comment_before(node: Node) -> Node | None:
    before = node.prev_sibling
    while before is not None and before.type in ("comment", "decorator"):
        if (before.text or b"").startswith(b"/**"):
            return before
        before = before.prev_sibling
    return None


def _declares_a_type(node: Node) -> bool:
    if node.type in ("export_statement", "ambient_declaration"):
        return any(map(_declares_a_type, node.named_children))
    return node.type in _TYPE_DECLARATIONS


def _marks_in(comment: Node, subject: Node | None) -> Marks:
    doc = words_of(comment)
    deprecated = _DEPRECATED.search(doc)
    return Marks(
        deprecation=_message(deprecated[1]) if deprecated else None,
        internal=is_internal(doc),
        experimental=is_experimental(doc),
        sealed=subject is not None and _declares_a_type(subject) and is_sealed(doc),
        calls=calls_in(subject, _CODE) if deprecated and subject else None,
    )


def _message(text: str) -> str:
    return one_line(_INLINE_LINK.sub(r"`\1`", text)).lstrip("-: ")
