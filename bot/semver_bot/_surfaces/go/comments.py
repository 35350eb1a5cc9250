"""The marks in Go doc comments."""

import re
from collections.abc import Iterable

from semver_bot._surfaces.go.records import UNMARKED, Marks
from semver_bot._surfaces.marks import is_experimental, is_internal
from semver_bot._text import one_line

_DIRECTIVE = re.compile(r"//(?:[a-z0-9]+:[a-z0-9]|nolint\b|line |export )")
_DEPRECATION = re.compile(r"(?:\A\s*|\n\n)Deprecated:(.*?)(?:\n\n|\Z)", re.DOTALL)


def marks_in(comments: Iterable[str]) -> Marks:
    """What a run of comments says, each with its `//` or `/* */`."""
    doc = "\n".join(line.strip() for comment in comments for line in _lines(comment))
    found = _DEPRECATION.search(doc) if "Deprecated:" in doc else None
    marks = Marks(one_line(found[1]) if found else None, is_internal(doc), is_experimental(doc))
    return UNMARKED if marks == UNMARKED else marks


def _lines(comment: str) -> list[str]:
    if comment.startswith("/*"):
        return [line.lstrip(" \t*") for line in comment[2:-2].split("\n")]
    return [] if _DIRECTIVE.match(comment) else [comment[2:]]
