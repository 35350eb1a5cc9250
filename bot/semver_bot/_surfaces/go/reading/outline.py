"""A file's top-level declarations, found by its tokens alone. That costs a small part of what parsing does."""

import re
from collections.abc import Iterator

from msgspec import Struct

from semver_bot._languages.go.sources import COMMENT, STRING

_COMMENT_OR_LITERAL = re.compile(rf"{COMMENT}|{STRING}|'(?:[^'\\\n]|\\.)*+'")
_FIRST_TOKEN = re.compile(r"\w+|[^\s;]")
_BRACKET_OR_END = re.compile(r"[(\[{\n;]")
_PAIRS = {"(": re.compile(r"[()]"), "[": re.compile(r"[\[\]]"), "{": re.compile(r"[{}]")}
# Go inserts a semicolon after a line's last token if that is a name, a literal or a closing bracket.
_ENDS_STATEMENT = re.compile(r"""[\w)\]}".]\Z""")
_GOES_ON = re.compile(r"(?:\b(?:chan|const|func|import|interface|map|package|struct|type|var)|(?<!\d)\.)\Z")
_OPENS_TYPE = re.compile(r"\b(?:struct|interface)\Z")
_LONGEST_KEYWORD = len("interface")


class Span(Struct, frozen=True):
    """One top-level declaration, by its offsets in the source."""

    keyword: str
    start: int
    end: int
    body: int
    """Where a function's body opens. Whatever has no body has `end` here."""


class Outline(Struct, frozen=True):
    code: str
    """The source with its comments blanked and its literals filled with quotes, so that offsets stay the same."""
    spans: list[Span]
    is_balanced: bool
    """False if a bracket is never closed. The last span then runs to the end of the file."""

    def head(self, span: Span) -> str:
        """The declaration's code without its body."""
        return self.code[span.start : span.body]


def outline_of(source: str) -> Outline:
    code = _COMMENT_OR_LITERAL.sub(_masked, source)
    spans = list(_spans(code))
    return Outline(code, spans, is_balanced=not spans or spans[-1].end <= len(code))


def _masked(token: re.Match[str]) -> str:
    text = token[0]
    if text[0] != "/":
        return '"' * len(text)
    # A comment of several lines ends a statement as a newline does.
    return ("\n" if "\n" in text else " ").ljust(len(text))


def _spans(code: str) -> Iterator[Span]:
    position = 0
    while first := _FIRST_TOKEN.search(code, position):
        span = _span_from(code, first)
        yield span
        position = span.end


def _span_from(code: str, first: re.Match[str]) -> Span:
    keyword, start = first[0], first.start()
    position = start
    last_token = ""
    while stop := _BRACKET_OR_END.search(code, position):
        last_token = code[position : stop.start()].rstrip()[-_LONGEST_KEYWORD - 1 :] or last_token
        if stop[0] == ";" or (stop[0] == "\n" and _ends_statement(last_token)):
            return Span(keyword, start, end=stop.start(), body=stop.start())
        if stop[0] == "\n":
            position = stop.end()
            continue
        position = _after_closing(code, stop.start())
        if keyword == "func" and stop[0] == "{" and not _OPENS_TYPE.search(last_token):
            return Span(keyword, start, end=position, body=stop.start())
        last_token = ")"
    end = max(position, len(code))
    return Span(keyword, start, end, body=end)


def _ends_statement(last_token: str) -> bool:
    return _ENDS_STATEMENT.search(last_token) is not None and not _GOES_ON.search(last_token)


def _after_closing(code: str, opening: int) -> int:
    """The offset after the bracket that closes this one. It lies past the end of the code if none does."""
    opener = code[opening]
    depth = 0
    for bracket in _PAIRS[opener].finditer(code, opening):
        depth += 1 if bracket[0] == opener else -1
        if depth == 0:
            return bracket.end()
    return len(code) + 1
