"""Edits to a file's text that leave every other byte as it was: its encoding, its line endings, its byte-order mark."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._text import encoding_of

_LINE_ENDING = lazy_pattern(r"\r\n|\r|\n")


class Edit(Struct, frozen=True):
    """Its offsets count the characters of `Source.text`. Two edits lie apart, or one within the other."""

    start: int
    end: int
    replacement: str | Callable[[str], str]
    """A function is given the text of the range, with the edits within it already made."""


class Source:
    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        self._data = data
        self._encoding = encoding or encoding_of(data)
        try:
            self.saved = data.decode(self._encoding)
            """The text with its own line endings."""
        except UnicodeError:
            self._encoding = "latin-1"  # It gives every byte back, whatever the code page really is.
            self.saved = data.decode(self._encoding)
        self._body = self.saved.lstrip("\ufeff")
        self.text = _LINE_ENDING.sub("\n", self._body)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def offset(self, line: int, column: int) -> int:
        """Lines count from 1, and columns in bytes of UTF-8, as parsers give them."""
        start = self._line_starts[min(line, len(self._line_starts)) - 1]
        return start + len(self.text[start : start + column].encode()[:column].decode(errors="ignore"))

    def edited(self, edits: Iterable[Edit]) -> bytes | None:
        """None if nothing changes, or if the file's encoding cannot hold the result."""
        collapsed = [match.start() - count for count, match in enumerate(re.finditer("\r\n", self._body))]
        ending = found[0] if (found := _LINE_ENDING.search(self._body)) else "\n"
        pieces, done = [self.saved.removesuffix(self._body)], 0
        for start, end, text in _outermost(self.text, edits):
            start, end, text = _without_common_ends(self.text, start, end, text)
            pieces += (self._body[done : start + bisect_left(collapsed, start)], text.replace("\n", ending))
            done = end + bisect_left(collapsed, end)
        try:
            is_faithful = self.saved.encode(self._encoding) == self._data
            data = "".join((*pieces, self._body[done:])).encode(self._encoding)
        except UnicodeError:
            return None
        return data if is_faithful and data != self._data else None


def _outermost(text: str, edits: Iterable[Edit]) -> list[tuple[int, int, str]]:
    """The start, the end and the new text of each edit that lies within no other."""
    made: list[tuple[int, int, str]] = []
    # Whatever lies within an edit comes before it in this order.
    for edit in sorted(dict.fromkeys(edits), key=lambda edit: (edit.end, -edit.start)):
        current, end = "", edit.end
        while made and edit.start <= made[-1][0] and edit.start < made[-1][1]:
            inner_start, inner_end, inner_text = made.pop()
            current, end = inner_text + text[inner_end:end] + current, inner_start
        current = text[edit.start : end] + current
        replacement = edit.replacement if isinstance(edit.replacement, str) else edit.replacement(current)
        made.append((edit.start, edit.end, replacement))
    return made


def _without_common_ends(text: str, start: int, end: int, new: str) -> tuple[int, int, str]:
    """What an edit leaves as it was keeps its own line endings."""
    head = _shared_length(text[start:end], new)
    tail = _shared_length(text[start + head : end][::-1], new[head:][::-1])
    return start + head, end - tail, new[head : len(new) - tail]


def _shared_length(one: str, other: str) -> int:
    differences = (position for position, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))
