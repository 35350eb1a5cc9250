"""A large file, split into the declarations that can be read one at a time and the rest.

The file is parsed in sections, which two versions of it mostly share. A section that starts at the top level and parses
without error also ends there, so the cuts need no other proof.
"""

import hashlib
import re
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from msgspec import Struct
from tree_sitter import Node

from semver_bot._cache import Cache
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import Deferred, Place
from semver_bot._surfaces.typescript.reading.parsing import has_jsx, parse_text

LARGE_FILE = 500_000
"""The length from which a TypeScript file is split."""

_STATEMENTS_PER_SECTION = 256
_POSSIBLE_CUT = lazy_pattern(r"[};]\r?\n(?=\s*^((?:export|declare|function|interface|/\*\*)\s.{0,80}))", re.MULTILINE)
_WORD = lazy_pattern(r"[\w$]+")
_SELF_CONTAINED = (
    "function_declaration",
    "function_signature",
    "class_declaration",
    "abstract_class_declaration",
    "interface_declaration",
    "type_alias_declaration",
    "enum_declaration",
)


class Split(Struct, frozen=True):
    rest: str
    """The file without the deferred declarations, with each line where it was."""
    deferred: dict[str, list[Deferred]]


class _Statement(Struct, frozen=True, array_like=True, gc=False):
    text: str
    """From the end of the statement before it, so with its comments."""
    name: str
    """The one name that it declares. Empty for a statement that does anything else."""
    is_exported: bool


def split(path: str, text: str, cache: Cache) -> Split | None:
    """None if the file has a syntax error, or a cut fell within a statement."""
    statements: list[_Statement] = []
    for section in _sections(text):
        key = f"typescript section {has_jsx(path)} {hashlib.sha256(section.encode(errors='replace')).hexdigest()}"
        found = cache.remember(key, list[_Statement], partial(_statements_in, section, jsx=has_jsx(path)))
        if not found:
            return None
        statements += found
    return _set_apart(path, statements)


def _sections(text: str) -> Iterator[str]:
    """The text after a possible cut says whether it is one, so an edit moves no other."""
    start = 0
    for cut in _POSSIBLE_CUT.finditer(text):
        if zlib.crc32(cut[1].encode(errors="replace")) % _STATEMENTS_PER_SECTION == 0:
            yield text[start : cut.start() + 1]
            start = cut.start() + 1
    yield text[start:]


def _statements_in(section: str, *, jsx: bool) -> list[_Statement]:
    """Nothing for a section with a syntax error."""
    root = parse_text(section, jsx=jsx)
    if root.has_error:
        return []
    source = b"\n" * root.start_point[0] + (root.text or b"")
    shift, start = root.start_point[0] - root.start_byte, 0
    statements = []
    for node in children_of(root):
        end = node.end_byte + shift
        is_exported = node.type == "export_statement"
        statements.append(_Statement(source[start:end].decode(errors="replace"), _name_in(node), is_exported))
        start = end
    if closing_lines := section.count("\n") - source.count(b"\n", 0, start):
        statements.append(_Statement("\n" * closing_lines, "", is_exported=False))
    return statements


def _name_in(statement: Node) -> str:
    """The name that a statement declares, if it means the same when it is read on its own."""
    node: Node | None = statement
    if statement.type == "export_statement":
        is_default = any(child.type == "default" for child in statement.children)
        node = None if is_default else statement.child_by_field_name("declaration")
    if node is not None and node.type == "ambient_declaration":
        node = children_of(node)[0]
    if node is not None and node.type == "lexical_declaration" and len(declarators := children_of(node)) == 1:
        name, value = (declarators[0].child_by_field_name(field) for field in ("name", "value"))
        may_rename_an_import = value is not None and value.type == "identifier"
        return text_of(name) if name and name.type == "identifier" and not may_rename_an_import else ""
    return text_of(node.child_by_field_name("name")) if node and node.type in _SELF_CONTAINED else ""


def _set_apart(path: str, statements: list[_Statement]) -> Split:
    """A name that another kind of statement speaks of stays, since that may merge with it or export it.

    So does the first, whose comment may be about the file, and the first export, which keeps the rest a module.
    """
    staying = {"", statements[0].name, next((each.name for each in statements if each.is_exported), "")}
    staying.update(word for statement in statements if not statement.name for word in _WORD.findall(statement.text))
    deferred: dict[str, list[Deferred]] = defaultdict(list)
    rest = []
    line = 1
    for statement in statements:
        line_breaks = statement.text.count("\n")
        if statement.name in staying:
            rest.append(statement.text)
        else:
            deferred[statement.name].append(Deferred(statement.text, statement.is_exported, Place(path, line)))
            rest.append("\n" * line_breaks)
        line += line_breaks
    return Split("".join(rest), dict(deferred))
