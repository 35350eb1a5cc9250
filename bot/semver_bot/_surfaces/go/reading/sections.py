"""A file cut into sections by its tokens, so that only those which a question concerns need parsing."""

import zlib
from collections.abc import Iterator

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.outline import DECLARING, Outline, Span, outline_of, words_in
from semver_bot._surfaces.go.reading.records import Section

SWALLOWED = lazy_pattern(r"\n(?:func|type|const|var)\b")
"""In a function's body, the sign of a missing brace."""

_DECLARATIONS_PER_SECTION = 32


def sections_of(source: str) -> Iterator[Section]:
    """The first section has the package clause and the imports. A file with a faulty outline is one section."""
    outline = outline_of(source)
    if not outline.is_regular:
        yield Section(source, 0, tuple(sorted(words_in(source))), has_aliases=True, has_interfaces=True, is_first=True)
        return
    start = lines_above = 0
    for spans in _runs(outline):
        section = _section(outline, spans, start, lines_above)
        yield section
        start = spans[-1].end
        lines_above += section.text.count("\n")


def _runs(outline: Outline) -> Iterator[list[Span]]:
    """The declarations of each section. Their own text says where one ends, so an edit moves no other cut."""
    source, spans = outline.source, outline.spans
    header_length = sum(span.keyword not in DECLARING for span in spans)
    first = 0
    for count, span in enumerate(spans[:-1], start=1):
        if count < header_length or source[span.end] != "\n":
            continue
        if first == 0 or zlib.crc32(source[span.start : span.body].encode()) % _DECLARATIONS_PER_SECTION == 0:
            yield spans[first:count]
            first = count
    yield spans[first:]


def _section(outline: Outline, spans: list[Span], start: int, lines_above: int) -> Section:
    names = (name for span in spans if span.keyword in DECLARING for name in outline.subjects(span))
    types = "".join(outline.head(span) for span in spans if span.keyword == "type")
    return Section(
        text=_without_bodies(outline.source, spans, start),
        lines_above=lines_above,
        names=tuple(dict.fromkeys(names)),
        has_aliases="=" in types,
        has_interfaces="interface" in types,
        is_first=start == 0,
    )


def _without_bodies(source: str, spans: list[Span], start: int) -> str:
    """The declarations with their functions emptied, line for line. Bodies are most of a file, and no part of its API.

    A deprecated function keeps its body, which may warn. So does one that may have run on over other declarations.
    """
    pieces = []
    for span in spans:
        is_deprecated = "Deprecated:" in source[start : span.start]
        if span.body == span.end or is_deprecated or SWALLOWED.search(source, span.body, span.end):
            pieces.append(source[start : span.end])
        else:
            pieces += [source[start : span.body], "{", "\n" * source.count("\n", span.body, span.end), "}"]
        start = span.end
    return "".join(pieces)
