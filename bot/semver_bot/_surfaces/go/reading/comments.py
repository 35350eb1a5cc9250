"""The marks in Go doc comments."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import UNMARKED, Marks, is_experimental, is_internal, is_sealed, parts_deprecated_in
from semver_bot._text import one_line

_DIRECTIVE = lazy_pattern(r"//(?:[a-z0-9]+:[a-z0-9]|nolint\b|line |export )")
_DEPRECATION = lazy_pattern(r"(?:\A\s*|\n\n)Deprecated:(.*?)(?:\n\n|\Z)", re.DOTALL)
_SENTENCE_END = lazy_pattern(r"(?<=\.)\s|\n\n")


def doc_of(comments: Iterable[str]) -> str:
    """The text of a run of comments, without each one's `//` or `/* */`."""
    return "\n".join(line.strip() for comment in comments for line in _lines(comment))


def marks_in(doc: str) -> Marks:
    """The marks that any declaration may have."""
    paragraph = _DEPRECATION.search(doc) if "Deprecated:" in doc else None
    marks = Marks(
        deprecation=one_line(paragraph[1]) if paragraph else None,
        internal=is_internal(doc),
        experimental=is_experimental(doc),
    )
    return UNMARKED if marks == UNMARKED else marks


def marks_of_type(doc: str) -> Marks:
    marks = marks_in(doc)
    return replace(marks, sealed=True) if doc and is_sealed(doc) else marks


def marks_of_function(doc: str, parameters: Iterable[str]) -> Marks:
    """Go has no mark for a parameter, so a sentence that calls one deprecated serves."""
    marks = marks_in(doc)
    if marks.deprecation is None and "deprecat" in doc.lower():
        return replace(marks, deprecated_parts=parts_deprecated_in(_SENTENCE_END.split(doc), parameters))
    return marks


def _lines(comment: str) -> list[str]:
    if comment.startswith("/*"):
        return [line.lstrip(" \t*") for line in comment[2:-2].split("\n")]
    return [] if _DIRECTIVE.match(comment) else [comment[2:]]
