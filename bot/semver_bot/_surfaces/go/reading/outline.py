"""A file's top-level declarations, found by its tokens alone. That costs a small part of what parsing does."""

import re
from functools import cache
from itertools import dropwhile

from msgspec import Struct

from semver_bot._languages.go.sources import COMMENT, STRING
from semver_bot._patterns import lazy_pattern

_OPAQUE = rf"{COMMENT}|{STRING}|'(?:[^'\\\n]|\\.)*+'"
"""The tokens in which a bracket means nothing: comments and literals."""

DECLARING = frozenset({"func", "type", "const", "var"})
"""The keywords that declare names. Only `package` and `import` stand beside them."""

_COMMENT_OR_LITERAL = lazy_pattern(_OPAQUE)
_FIRST_TOKEN = lazy_pattern(rf"(?:[\s;]++|{COMMENT})*+(\w+|\S)")
_STOP = lazy_pattern(rf"{_OPAQUE}|[(\[{{\n;]")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Go inserts a semicolon after a line's last token if that is a name, a literal or a closing bracket.
_ENDS_STATEMENT = lazy_pattern(r"""(?:[\w)\]}"]|\d\.)\Z""")
_KEYWORD = lazy_pattern(r"\b(?:chan|const|func|import|interface|map|package|struct|type|var)\Z")
_OPENS_TYPE = lazy_pattern(r"\b(?:struct|interface)\Z")
_TAIL = len(" interface")
_LEVELS_AT_ONCE = 3
# Most declarations are functions with a plain signature, which one match reads up to the brace.
_PLAIN_SIGNATURE = lazy_pattern(
    r"""func(?:[\w .*]++|\([^()"'`/]*+\)|\[[^\[\]"'`/]*+\])*+(?<=\S )(?<!struct )(?<!interface )\{"""
)
_FUNCTION = lazy_pattern(
    r"func\s*(?:\(\s*(?:\w+\b)??[\s*(]*+(?P<receiver>\w+)\s*(?:\[[^()]*\])?[\s,)]*\))?\s*(?P<name>\w+)"
)
_UNGROUPED = lazy_pattern(r"\w+\s+(\w+(?:\s*,\s*\w+)*)")
_STARTS_AN_ITEM = lazy_pattern(r"[(\n;,]\s*+(\w+)")
_WORD = lazy_pattern(r"\w+")


class Span(Struct, frozen=True, gc=False):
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

    @property
    def is_regular(self) -> bool:
        """Whether it is a package clause, then imports, then declarations, as Go demands."""
        keywords = [span.keyword for span in self.spans]
        after_imports = dropwhile(lambda keyword: keyword == "import", keywords[1:])
        return self.is_balanced and keywords[:1] == ["package"] and DECLARING.issuperset(after_imports)

    def head(self, span: Span) -> str:
        """The declaration without its body and comments, and with each literal emptied."""
        return code_of(self.source[span.start : span.body])

    def subjects(self, span: Span) -> list[str]:
        """The names that a declaration declares or gives a method to, perhaps with other words among them."""
        head = self.head(span)
        if span.keyword == "func":
            function = _FUNCTION.match(head)
            return [function["receiver"] or function["name"]] if function else _WORD.findall(head)
        ungrouped = _UNGROUPED.match(head)
        return _WORD.findall(ungrouped[1]) if ungrouped else _STARTS_AN_ITEM.findall(head)

    def method_name(self, span: Span) -> str | None:
        """None unless it declares a method."""
        function = _FUNCTION.match(self.head(span)) if span.keyword == "func" else None
        return function["name"] if function and function["receiver"] else None


def code_of(source: str) -> str:
    """The source without comments, and with each literal emptied."""
    return _COMMENT_OR_LITERAL.sub(_stand_in, source)


def words_in(source: str) -> set[str]:
    """The names and keywords outside comments and literals."""
    return set(_WORD.findall(code_of(source)))


def with_comments_as_terminators(source: str) -> str:
    """The source with a semicolon before each comment of several lines that ends a statement."""
    pieces = []
    copied = position = 0
    last_token = ""
    for opaque in _COMMENT_OR_LITERAL.finditer(source):
        code = source[position : opaque.start()]
        if code.strip(" \t"):
            last_token = code.rstrip(" \t")[-_TAIL:]
        stand_in = _stand_in(opaque)
        if stand_in == "\n" and _ends_statement(last_token):
            pieces += [source[copied : opaque.start()], ";"]
            copied = opaque.start()
        if stand_in != " ":
            last_token = stand_in
        position = opaque.end()
    return "".join(pieces) + source[copied:]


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
    if keyword == "func" and (signature := _PLAIN_SIGNATURE.match(source, start)):
        return Span(keyword, start, end=_after_closing(source, "{", signature.end()), body=signature.end() - 1)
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
