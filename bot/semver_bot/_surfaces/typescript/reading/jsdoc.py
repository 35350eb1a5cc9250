"""The tags of a JSDoc comment, with their types respelled as TypeScript."""

import re

from msgspec import Struct
from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.syntax_tree import line_of
from semver_bot._surfaces.typescript.reading.comments import words_of

TYPE_DEFINITIONS = ("typedef", "callback")

_SYNONYMS = {"arg": "param", "argument": "param", "return": "returns", "prop": "property", "augments": "extends"}
_TAG = lazy_pattern(r"(?<!\S)@([a-z]+)\b\s*")
_SUBJECT = lazy_pattern(r"\s*(?:\[\s*(?P<optional>[\w$.]+)\s*(?:=(?P<default>.*?))?\](?!\S)|(?P<name>[\w$.\[\]]+))")
_NOT_A_KEY = r"(?![\w$]|\s*\??:|\s*[.<])"
_RESPELLINGS = (
    (r"\.<", "<"),
    (r"!(?=[\w{(])", ""),
    (r"(?<![\w\"'`/])\*|^\?$", "any"),
    (r"^\?(.+)|^(.+)\?$", r"(\1\2) | null"),
    (r"\bObject<", "Record<"),
    (rf"(?<![\w$.\"'])Object{_NOT_A_KEY}", "any"),
    (rf"(?<![\w$.\"'])[Aa]rray{_NOT_A_KEY}", "any[]"),
    (rf"(?<![\w$.\"'])[Pp]romise{_NOT_A_KEY}", "Promise<any>"),
    (rf"(?<![\w$.\"'])function(?!\s*\(){_NOT_A_KEY}", "Function"),
)
_BOXED_PRIMITIVE = lazy_pattern(rf"(?<![\w$.\"'])(?:String|Number|Boolean|Symbol|Undefined|Null){_NOT_A_KEY}")


class Tag(Struct, frozen=True):
    """`@kind {type} name`, where the type and the name may be missing."""

    kind: str
    type: str
    name: str
    line: int
    rest_of_text: str
    """All that follows the type, up to the next tag."""
    is_optional: bool = False
    is_rest: bool = False
    default: str = ""


def tags_in(comment: Node) -> list[Tag]:
    text = words_of(comment)
    tags = []
    position = 0
    while match := _TAG.search(text, position):
        kind = _SYNONYMS.get(match[1], match[1])
        position = match.end() if kind == "import" else _end_of_braces(text, match.end())
        spelled = text[match.end() : position][1:-1].strip()
        following = _TAG.search(text, position)
        rest = text[position : following.start() if following else None]
        tags.append(_tag(kind, spelled, rest, line_of(comment) + text.count("\n", 0, match.start())))
    return tags


def declaration_tags(comment: Node) -> list[Tag]:
    """A comment that defines a type or an overload of its own says nothing of what happens to follow it."""
    tags = tags_in(comment)
    return [] if any(tag.kind in (*TYPE_DEFINITIONS, "overload") for tag in tags) else tags


def first_tag(tags: list[Tag], kind: str) -> Tag | None:
    """The first tag of a kind that has a type."""
    return next((tag for tag in tags if tag.kind == kind and tag.type), None)


def as_typescript(spelled: str) -> str:
    """JSDoc also has the forms of the Closure compiler, which the TypeScript compiler reads in this way."""
    for pattern, replacement in _RESPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    return _BOXED_PRIMITIVE.sub(lambda match: match[0].lower(), spelled)


def _tag(kind: str, spelled: str, rest: str, line: int) -> Tag:
    subject = _SUBJECT.match(rest)
    is_bracketed = bool(subject and subject["optional"])
    return Tag(
        kind=kind,
        type=spelled.removeprefix("...").removesuffix("="),
        name=(subject["optional"] or subject["name"]) if subject else "",
        line=line,
        rest_of_text=rest,
        is_optional=is_bracketed or spelled.endswith("="),
        is_rest=spelled.startswith("..."),
        default=(subject["default"] or "") if subject else "",
    )


def _end_of_braces(text: str, start: int) -> int:
    """The position after the braces that open at `start`. It is `start` if none open there, or they never close."""
    if not text.startswith("{", start) or text.startswith("{@", start):
        return start
    depth = 0
    for brace in re.compile(r"[{}]").finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.end()
    return start
