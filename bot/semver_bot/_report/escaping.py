"""Keeps a stranger's text as text: it mentions no one, renders nothing, and moves nothing in a terminal."""

import re

from semver_bot._patterns import lazy_pattern
from semver_bot._text import one_line

_CONTROL = lazy_pattern("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_WORKFLOW_COMMAND = lazy_pattern(r"(?m)(?<=#)(?=#\[)|(^\s*:)(?=:)")
_MARKUP = lazy_pattern(r"[\\`*_\[\]<>|~&$!]|^[#+=-]")
# GitHub finds mentions, references and links after rendering, so escaping does not stop them. An invisible space does.
_LINKIFIED = lazy_pattern(r"@|#(?=\d)|:(?=//|\w+:)|\bwww(?=\.)|\bGH(?=-\d)", re.IGNORECASE)
_CODE_SPAN = lazy_pattern(r"`([^`]+)`")


def printable(text: str) -> str:
    """With no control characters, and nothing that a CI runner would take for a command."""
    return _WORKFLOW_COMMAND.sub(r"\1 ", _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text))


def plain(text: str) -> str:
    escaped = _MARKUP.sub(lambda match: "&lt;" if match[0] == "<" else f"\\{match[0]}", printable(text))
    return _LINKIFIED.sub("\\g<0>\u200b", escaped)


def code(text: str) -> str:
    text = one_line(printable(text)) or " "
    fence = _longer_fence(text, 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def prose(text: str) -> str:
    """One line, in which what stands between backticks is code and all else is plain."""
    pieces = _CODE_SPAN.sub(lambda m: f"\0{m[1]}\0", one_line(printable(text))).replace("\0\0", "").split("\0")
    return "".join(code(piece) if position % 2 else plain(piece) for position, piece in enumerate(pieces))


def block(text: str, language: str = "") -> str:
    fence = _longer_fence(text, 3)
    return f"{fence}{language}\n{printable(text)}\n{fence}"


def _longer_fence(text: str, least: int) -> str:
    return "`" * max(least, max(map(len, re.findall("`+", text)), default=0) + 1)
