"""The entries of a changelog, each with the block and the sections that it stands in."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._changelog.headings import (
    Section,
    is_general,
    is_section_heading,
    may_be_a_topic,
    says_unreleased,
    sections_of,
    version_of,
)
from semver_bot._changelog.outline import BELOW_ALL_HEADINGS, Heading, Item, Outline
from semver_bot._errors import CannotJudge
from semver_bot._limits import TOO_DEEP
from semver_bot._text import one_line
from semver_bot._versions import Version

_LABEL = re.compile(r"\W*([A-Za-z][A-Za-z -]{2,30}?)\W{0,2}[:\]]")
_DATE_LINE = re.compile(
    r"(?i)\W*(?:(?:un|not (?:yet )?)released|released?(?: date| on)?\W*(?:\w+ ){0,2}(?:\d[\w ,/.-]{0,20}|tbd|xx.*))\W*"
)
_PLACEHOLDER = re.compile(r"(?i)[\W_]*+(?:n/a|none|nothing(?: yet)?|tbd)?[\W_]*")


class Entry(Struct, frozen=True):
    text: str
    sections: frozenset[Section] = frozenset()
    is_flat: bool = False
    """Its changelog has no sections, so it serves for any."""
    version: Version | None = None
    """None in the Unreleased block."""
    links: str = ""

    def serves(self, section: Section) -> bool:
        return self.is_flat or section in self.sections


def markup_of(path: str, text: str) -> str:
    """`md`, `rst` or `txt`. A file whose name does not tell is judged by its headings."""
    ending = path.lower().rpartition(".")[2]
    if ending in ("md", "markdown", "mdx") or (ending != "rst" and re.search(r"(?m)^#{1,4} \S", text)):
        return "md"
    return "rst" if ending == "rst" or re.search(r"(?m)^\S.*\n([=~^*+#.-])\1{3,}$", text) else "txt"


def outline_of(path: str, text: str, cache: Cache, markup: str = "") -> Outline:
    if not text:
        return []
    markup = markup or markup_of(path, text)
    key = f"changelog {markup} {hashlib.sha256(text.encode()).hexdigest()}"
    try:
        return cache.remember(key, Outline, lambda: _read(markup, text))
    except RecursionError:
        raise CannotJudge(f"{path} cannot be read: {TOO_DEEP}.") from None


def _read(markup: str, text: str) -> Outline:
    if markup == "md":
        from semver_bot._changelog.markdown import read_markdown

        return read_markdown(text)
    if markup == "rst":
        from semver_bot._changelog.restructured import read_restructured

        return read_restructured(text)
    from semver_bot._changelog.plain import read_plain

    return read_plain(text)


def has_sections(outline: Outline) -> bool:
    return any(isinstance(part, Heading) and is_section_heading(part.text) for part in outline)


def entries_in(outline: Outline, is_flat: bool) -> Iterator[Entry]:
    version: Version | None = None
    block_level = BELOW_ALL_HEADINGS
    open_headings: list[Heading] = []
    for previous, part in zip([None, *outline], outline, strict=False):
        if isinstance(part, Heading):
            is_topic = part.level > block_level and may_be_a_topic(part.text)
            if says_unreleased(part.text) or (version_of(part.text) and not is_topic):
                version, block_level, open_headings = _block_version(part, previous, version), part.level, []
                continue
            open_headings = [heading for heading in open_headings if heading.level < part.level]
            # The document's own title is no section, even if it is "Changes".
            if previous or is_section_heading(part.text):
                open_headings.append(part)
            # Any other heading inside a section is an entry too.
            if len(open_headings) < 2 or is_section_heading(part.text):
                continue
        text, titles = one_line(part.text), [heading.text for heading in open_headings]
        if (label := _LABEL.match(part.text)) and is_section_heading(label[1]):
            titles.append(label[1])
        if not (_PLACEHOLDER.fullmatch(text) or _DATE_LINE.fullmatch(text)):
            yield Entry(text, _sections_under(titles), is_flat, version, part.links if isinstance(part, Item) else "")


def _sections_under(titles: list[str]) -> frozenset[Section]:
    telling = [title for title in titles if not is_general(title)] if any(map(is_section_heading, titles)) else titles
    return frozenset(section for title in telling for section in sections_of(title))


def _block_version(heading: Heading, previous: Heading | Item | None, current: Version | None) -> Version | None:
    if not says_unreleased(heading.text):
        return version_of(heading.text)
    # Right under a version, a bare "Unreleased" line is that version's date.
    is_date = isinstance(previous, Heading) and heading.source.strip() == heading.text and not version_of(heading.text)
    return current if is_date else None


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
