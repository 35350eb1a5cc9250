"""The entries of a changelog, each with the block and the sections that it stands in."""

from collections import Counter
from collections.abc import Iterable, Iterator

from msgspec import Struct

from semver_bot._changelog.habits import Section
from semver_bot._changelog.headings import (
    is_date,
    is_general,
    is_section_heading,
    may_be_a_topic,
    says_unreleased,
    sections_of,
    version_of,
)
from semver_bot._changelog.markup.outline import BELOW_ALL_HEADINGS, Heading, Item, Outline
from semver_bot._patterns import lazy_pattern
from semver_bot._text import one_line
from semver_bot._versions import Version

_LABEL = lazy_pattern(r"\W*([A-Za-z][A-Za-z -]{2,30}?)\W{0,2}[:\]]")
_DATE_LINE = lazy_pattern(
    r"(?i)\W*(?:(?:un|not (?:yet )?)released|released?(?: date| on)?\W*(?:\w+ ){0,2}(?:\d[\w ,/.-]{0,20}|tbd|xx.*))\W*"
)
_PLACEHOLDER = lazy_pattern(r"(?i)[\W_]*+(?:n/a|none|nothing(?: yet)?|tbd)?[\W_]*")


class Block(Struct, frozen=True):
    """The part of a changelog that belongs to one release. The Unreleased block has neither version nor date."""

    version: Version | None = None
    date: str = ""
    """The heading, where that is only a date."""
    level: int = BELOW_ALL_HEADINGS


UNRELEASED = Block()


class Entry(Struct, frozen=True):
    text: str
    sections: frozenset[Section] = frozenset()
    is_flat: bool = False
    """Its changelog has no sections, so it serves for any."""
    block: Block = UNRELEASED
    titles: tuple[str, ...] = ()
    """The headings above it within its block, or its fragment's type."""
    links: str = ""

    def serves(self, section: Section) -> bool:
        return self.is_flat or section in self.sections

    @property
    def says_deprecated(self) -> bool:
        return "deprecat" in self.text.lower()


def has_sections(outline: Outline) -> bool:
    return any(isinstance(part, Heading) and is_section_heading(part.text) for part in outline)


def entries_in(outline: Outline, is_flat: bool, block: Block = UNRELEASED) -> Iterator[Entry]:
    """`block` is the one that the file starts in."""
    open_headings: list[Heading] = []
    for previous, part in zip([None, *outline], outline, strict=False):
        if isinstance(part, Heading):
            if opened := block_opened_by(part, previous, block):
                block, open_headings = opened, []
                continue
            open_headings = [heading for heading in open_headings if heading.level < part.level]
            # The document's own title is no section, even if it is "Changes".
            if previous or is_section_heading(part.text):
                open_headings.append(part)
            # Any other heading inside a section is an entry too.
            if len(open_headings) < 2 or is_section_heading(part.text):
                continue
        text = one_line(part.text)
        if _PLACEHOLDER.fullmatch(text) or _DATE_LINE.fullmatch(text):
            continue
        titles = [heading.text for heading in open_headings]
        if (label := _LABEL.match(part.text)) and is_section_heading(label[1]):
            titles.append(label[1])
        links = part.links if isinstance(part, Item) else ""
        yield Entry(text, _sections_under(titles), is_flat, block, tuple(titles), links)


def block_opened_by(heading: Heading, previous: Heading | Item | None, current: Block) -> Block | None:
    """None for a heading inside a block. The current block again, for a line that only dates it."""
    is_inside = heading.level > current.level
    version = version_of(heading.text)
    if says_unreleased(heading.text):
        is_bare_line = heading.source.strip() == heading.text and version is None
        return current if is_bare_line and isinstance(previous, Heading) else Block(level=heading.level)
    if is_date(heading.text):
        follows_a_version = isinstance(previous, Heading) and version_of(previous.text) is not None
        return current if is_inside or follows_a_version else Block(date=heading.text, level=heading.level)
    if version is None or (is_inside and may_be_a_topic(heading.text)):
        return None
    return Block(version, level=heading.level)


def _sections_under(titles: list[str]) -> frozenset[Section]:
    if any(map(is_section_heading, titles)):
        titles = [title for title in titles if not is_general(title)]
    return frozenset(section for title in titles for section in sections_of(title))


def gained(before: Iterable[Entry], after: Iterable[Entry]) -> list[Entry]:
    """Wrapping, order and the block make no difference. Of equal entries, the oldest are the ones that were there."""
    remaining = Counter(_wording(entry) for entry in before)
    new = []
    for entry in reversed(list(after)):
        remaining[_wording(entry)] -= 1
        if remaining[_wording(entry)] < 0:
            new.append(entry)
    return new[::-1]


def _wording(entry: Entry) -> str:
    return "".join(entry.text.split()) + "".join(entry.links.split())
