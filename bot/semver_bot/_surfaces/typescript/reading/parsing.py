"""Syntax trees for TypeScript and JavaScript, with the gaps in the grammar worked round.

A form that the grammar lacks is respelled as one that it has, and the file is parsed again. Lines keep their numbers.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache

import tree_sitter_typescript
from tree_sitter import Language, Node, Parser

from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern

NAMELESS_DEFAULT = "$default"
"""The name that `export default function (): T;` is given."""
TYPE_ONLY_STAR = "/*type*/"
"""The comment that stands for the keyword in `export type *`."""

_MAX_ROUNDS = 4
_IMPORT_PREFIX = "$import_"
_TYPE_KEYWORDS = b"any|string|number|boolean|object|symbol|unknown"
_PROSE = {"comment", "string_fragment", "escape_sequence", "regex_pattern", "jsx_text"}

Respelling = tuple[re.Pattern[bytes], Callable[[re.Match[bytes]], bytes]]


def _respelling(pattern: bytes, template: bytes) -> Respelling:
    return lazy_pattern(pattern), lambda match: match.expand(template)


# These parse wrongly without any error: `import("a").B[]` as two statements, `A\n<T>(x: T): T` as `A<T>`.
_SILENT_GAPS: tuple[Respelling, ...] = (
    (
        lazy_pattern(
            rb"""import\(\s*["']([^"'\n]*)["']\s*(?:,\s*\{[^()]{0,200}\}\s*)?\)(?=\s*\.(?!(?:then|catch|finally)\b))"""
        ),
        lambda match: (_IMPORT_PREFIX + match[1].hex()).encode() + b"\n" * match[0].count(b"\n"),
    ),
)
_GAPS: tuple[Respelling, ...] = (
    # Variance marks.
    _respelling(
        rb"(?:(?<=[<,])|(?<=\*/)|(?<=\n))([ \t]*(?:const )?)(?:in out|in|out) +"
        rb"(?=(?!(?:in|of|as|extends|instanceof|satisfies)\b)[\w$]+\s*(?:[,>=]|extends\b))",
        rb"\1",
    ),
    _respelling(rb"\bexport(\s+)type(\s*)\*", rb"export\1%b\2*" % TYPE_ONLY_STAR.encode()),
    _respelling(rb"\b(export\s+default\s+(?:async\s+)?function)(?=\s*[<(])", rb"\1 " + NAMELESS_DEFAULT.encode()),
    _respelling(rb"(?<![\w$.])(?<!declare )global(?=\s*\{)", rb"declare global"),
    _respelling(rb"""(\bfrom\s*["'][^"'\n]*["'])[ \t]*(?:with|assert)[ \t]*\{[^{}\n]*\}""", rb"\1"),
    _respelling(rb"\bexport (import ([\w$]+) *= *require\([^()\n]*\))", rb"\1; export { \2 }"),
    _respelling(rb"\bimport defer (?=\*)", rb"import "),
    # Modifiers in an order that the grammar lacks. None of those dropped matters to a caller.
    _respelling(rb"\b(abstract|static|declare|override) (?:override|accessor) (?=[\w$#])", rb"\1 "),
    _respelling(rb"\bkeyof readonly\b", rb"keyof"),
    # An optional, destructured first parameter of a function type.
    (lazy_pattern(rb"\(\s*\{[\w$\s,]*\}(?=\?[:)])"), lambda match: b"(options" + b"\n" * match[0].count(b"\n")),
    # Members, parameters and tuple labels with names that the grammar takes for keywords.
    _respelling(rb"(?<=[{;,\s])(abstract|accessor)(?=\??:)", rb'"\1"'),
    _respelling(rb"(\n[ \t]*)(in|instanceof)(?=\??:)", rb'\1"\2"'),
    _respelling(rb"(?<=[(,\s])using(?=\??:[^;{}]{0,500}\))", rb"using_"),
    _respelling(rb"\((%b)(?=\)\s*=>)" % _TYPE_KEYWORDS, rb"(\1_"),
    _respelling(
        rb"((?:\[|,|\.\.\.)\s*(?:%b))(?=\??:[^;{}()\[\]]{0,200}(?:\[\][^;{}()\[\]]{0,200}){0,9}\])" % _TYPE_KEYWORDS,
        rb"\1_",
    ),
)
# The grammar ends a statement at a line break after `export`, or before the `from` of a re-export.
_LINE_BREAK = rb"(?:[ \t\r]|/\*[^\n]*?\*/)*+(?=\n|/[/*])(?:\s|//[^\n]*+|/\*(?s:.*?)\*/)++"
_EXPORTABLE = rb"(?:abstract|async|class|const|declare|default|enum|function|interface|let|namespace|type|var)"
_BREAK_AFTER_EXPORT = lazy_pattern(rb"export(?<![\w$.]export)%b(?=[{*@]|%b\b)" % (_LINE_BREAK, _EXPORTABLE))
_BREAK_BEFORE_FROM = lazy_pattern(rb"""\}%bfrom(?=(?:%b)?\s*(?:/\*.*?\*/\s*)?["'])""" % (_LINE_BREAK, _LINE_BREAK))
# A generic call signature that starts a line, where the member before it has no semicolon.
_SIGNATURE_START = lazy_pattern(rb"(?<=\n)[ \t]*(?=<\s*[\w$/])")
# The grammar knows no escapes in a template literal type.
_ESCAPING_TEMPLATE = lazy_pattern(rb"(?<!\\)`[^`\\\n]*+(?:\\.[^`\\\n]*+)++`")
_ENDS_A_TYPE = lazy_pattern(rb"""(?:[\w$)\]}"'`]|(?<!=)>)\Z""")


def parse(tree: Tree, path: str) -> Node:
    """The root of a file's syntax tree. It may hold errors: whether they matter is for the reader to say."""
    return parse_text(tree.text(path), jsx=has_jsx(path))


def has_jsx(path: str) -> bool:
    return not path.endswith((".ts", ".mts", ".cts"))


def parse_text(text: str, *, jsx: bool = False) -> Node:
    source = text.encode(errors="replace")
    parser = _parser(jsx=jsx)
    root = parser.parse(source).root_node
    # One gap can make the code after it look like a string, which hides the gaps there until the next round.
    for _ in range(_MAX_ROUNDS):
        if not (edits := _respellings(root, source)):
            break
        source = _edited(source, edits)
        root = parser.parse(source).root_node
        if not root.has_error:
            break
    return root


def _respellings(root: Node, source: bytes) -> list[tuple[int, int, bytes]]:
    respellings = _SILENT_GAPS + _GAPS if root.has_error else _SILENT_GAPS
    edits = [
        (match.start(), match.end(), respell(match))
        for pattern, respell in respellings
        for match in pattern.finditer(source)
        if not _is_prose(root, match.end() - 1)
    ]
    edits += _joined_lines(root, source)
    if root.has_error:
        starts = (match.end() for match in _SIGNATURE_START.finditer(source))
        edits += [(start, start, b";") for start in starts if _follows_a_type(root, source, start)]
        edits += [
            (match.start(), match.end(), re.sub(rb"\\.", lambda escape: escape[0].hex().encode(), match[0]))
            for match in _ESCAPING_TEMPLATE.finditer(source)
            if _is_faulty(root, *match.span())
        ]
    return edits


def imported_by(identifier: str) -> str | None:
    """The specifier of the `import("...")` that this identifier stands in for, if it does."""
    if re.fullmatch(rf"{re.escape(_IMPORT_PREFIX)}(?:[0-9a-f]{{2}})*", identifier):
        return bytes.fromhex(identifier.removeprefix(_IMPORT_PREFIX)).decode(errors="replace")
    return None


@cache
def _parser(*, jsx: bool) -> Parser:
    grammar = tree_sitter_typescript.language_tsx() if jsx else tree_sitter_typescript.language_typescript()
    return Parser(Language(grammar))


def _joined_lines(root: Node, source: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The edits that move a line break to where the grammar allows it."""
    for pattern, joined in ((_BREAK_AFTER_EXPORT, b"%bexport "), (_BREAK_BEFORE_FROM, b"%b} from")):
        position = 0
        while match := pattern.search(source, position):
            position = match.start() + 1
            if not _is_prose(root, match.start()):
                yield match.start(), match.end(), joined % (b"\n" * match[0].count(b"\n"))


def _is_prose(root: Node, offset: int) -> bool:
    node = root.descendant_for_byte_range(offset, offset + 1)
    return node is not None and node.type in _PROSE


def _is_faulty(root: Node, start: int, end: int) -> bool:
    node = root.descendant_for_byte_range(start, end)
    return node is not None and node.has_error


def _follows_a_type(root: Node, source: bytes, start: int) -> bool:
    """Whether the `<` at `start` opens a call signature, as opposed to the type parameters of what came before."""
    if _is_prose(root, start):
        return False
    end = start
    while True:
        while end and source[end - 1 : end].isspace():
            end -= 1
        before = root.descendant_for_byte_range(end - 1, end) if end else None
        if before is None or before.type != "comment":
            break
        end = before.start_byte
    line = source[source.rfind(b"\n", 0, end) + 1 : end]
    is_a_heading = re.search(rb"\b(?:interface|class|type|function)\s+[\w$]+\Z|\A\s*(?:new|function)\Z", line[-200:])
    return not is_a_heading and _ENDS_A_TYPE.search(line[-2:]) is not None


def _edited(source: bytes, edits: list[tuple[int, int, bytes]]) -> bytes:
    pieces: list[bytes] = []
    done = 0
    for start, end, text in sorted(edits):
        if start >= done:
            pieces += (source[done:start], text)
            done = end
    return b"".join((*pieces, source[done:]))
