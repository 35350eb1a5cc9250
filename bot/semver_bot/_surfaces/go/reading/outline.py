"""A file's top-level declarations, found by its tokens alone. That costs a small part of what parsing does."""

import re
from functools import cache

from msgspec import Struct

from semver_bot._languages.go.sources import COMMENT, STRING

_OPAQUE = rf"{COMMENT}|{STRING}|'(?:[^'\\\n]|\\.)*+'"
"""The tokens in which a bracket means nothing: comments and literals."""

_COMMENT_OR_LITERAL = re.compile(_OPAQUE)
_FIRST_TOKEN = re.compile(rf"(?:[\s;]++|{COMMENT})*+(\w+|\S)")
_STOP = re.compile(rf"{_OPAQUE}|[(\[{{\n;]")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Go inserts a semicolon after a line's last token if that is a name, a literal or a closing bracket.
_ENDS_STATEMENT = re.compile(r"""(?:[\w)\]}"]|\d\.)\Z""")
_KEYWORD = re.compile(r"\b(?:chan|const|func|import|interface|map|package|struct|type|var)\Z")
_OPENS_TYPE = re.compile(r"\b(?:struct|interface)\Z")
_TAIL = len(" interface")
_LEVELS_AT_ONCE = 3


class Span(Struct, frozen=True):
    """One top-level declaration, by its offsets in the source."""

    keyword: str
    start: int
    end: int
    body: int
    """Where a function's body opens. Whatever has no body has `end` here."""


class Outline(Struct, frozen=True):
    source: str
    spans: list[Span]

    @property
    def is_balanced(self) -> bool:
        """False if a bracket is never closed. The last span then runs past the end of the file."""
        return not self.spans or self.spans[-1].end <= len(self.source)

    def head(self, span: Span) -> str:
        """The declaration without its body and comments, and with each literal emptied."""
        return _COMMENT_OR_LITERAL.sub(_stand_in, self.source[span.start : span.body])


def outline_of(source: str) -> Outline:
    spans = []
    position = 0
    while position < len(source) and (first := _FIRST_TOKEN.match(source, position)):
        spans.append(_span(source, keyword=first[1], start=first.start(1)))
        position = spans[-1].end
    return Outline(source, spans)


def _stand_in(token: re.Match[str]) -> str:
    """What a comment or a literal amounts to. A comment of several lines ends a statement as a newline does."""
    if not token[0].startswith("/"):
        return '""'
    return "\n" if "\n" in token[0] else " "


def _span(source: str, keyword: str, start: int) -> Span:
    position = start
    last_token = ""
    while stop := _STOP.search(source, position):
        last_token = source[position : stop.start()].rstrip()[-_TAIL:] or last_token
        token = stop[0] if len(stop[0]) == 1 else _stand_in(stop)
        position = stop.end()
        if token == ";" or (token == "\n" and _ends_statement(last_token)):
            return Span(keyword, start, end=stop.start(), body=stop.start())
        if token in _CLOSERS:
            position = _after_closing(source, token, position)
            if keyword == "func" and token == "{" and not _OPENS_TYPE.search(last_token):
                return Span(keyword, start, end=position, body=stop.start())
            last_token = _CLOSERS[token]
        elif not token.isspace():
            last_token = token
    end = max(position, len(source))
    return Span(keyword, start, end, body=end)


def _ends_statement(last_token: str) -> bool:
    return _ENDS_STATEMENT.search(last_token) is not None and not _KEYWORD.search(last_token)


def _after_closing(source: str, opener: str, position: int) -> int:
    """The offset after the bracket that closes the one before `position`. It is past the end if none does."""
    next_bracket = _up_to_unpaired(opener)
    depth = 1
    while depth:
        found = next_bracket.match(source, position)
        if found is None:
            return len(source) + 1
        depth += 1 if found[1] == opener else -1
        position = found.end()
    return position


@cache
def _up_to_unpaired(opener: str) -> re.Pattern[str]:
    """Matches up to the next bracket of this shape. It passes over shallow pairs, which makes most bodies one match."""
    left, right = re.escape(opener), re.escape(_CLOSERS[opener])
    plain = rf"""[^{left}{right}"'`/]++|{_OPAQUE}|["'`/]"""
    inside = rf"(?:{plain})*+"
    for _ in range(_LEVELS_AT_ONCE if opener == "{" else 0):
        inside = rf"(?:{plain}|{left}{inside}{right})*+"
    return re.compile(rf"{inside}([{left}{right}])")
