"""Finds the line of a changelog file at which a draft belongs, and writes it in that file's style."""

import re
from collections.abc import Iterator, Sequence

from msgspec import Struct

from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.entries import UNRELEASED, Block, block_opened_by
from semver_bot._changelog.habits import Section
from semver_bot._changelog.headings import is_date, opens_a_block, says_unreleased, version_of
from semver_bot._changelog.locating import ChangelogFile
from semver_bot._changelog.markup.outline import BELOW_ALL_HEADINGS, Heading
from semver_bot._changelog.markup.reading import Markup, in_markup, markup_of
from semver_bot._patterns import lazy_pattern
from semver_bot._versions import Version

_BULLET = lazy_pattern(r" {0,3}[-*+] +(?=\S)")
_UNDERLINE = lazy_pattern(r"(\W)\1+")
_UNDERLINE_CHARACTERS = "=-~^+*#"
# What belongs to the heading below it, or to the file as a whole: anchors, link targets, comments and rules.
_NOT_CONTENT = lazy_pattern(r"\s*$|\.\. _.*:|\[[^\]]+\]: |<a (?:name|id)=|\(.+\)=$|<!--.*-->$|(?:-{3,}|\*{3,})$")


class Placement(Struct, frozen=True):
    text: str
    """Whole lines, with the blank ones that set them apart."""
    line: int
    """How many of the file's lines come before them."""
    where: str
    """The same in words."""


class _Located(Struct, frozen=True):
    """A heading, with the lines that it covers and the block that it opens."""

    heading: Heading
    start: int
    end: int
    opens: Block | None


class _Page(Struct, frozen=True):
    lines: Sequence[str]
    markup: Markup
    headings: Sequence[_Located]


def placed(changelog: Changelog, file: ChangelogFile, draft: Draft) -> Placement:
    page = _page(changelog, file)
    bullet = next((match[0] for match in map(_BULLET.match, page.lines) if match), "- ")
    bullets = "\n".join(bullet + in_markup(sentence, page.markup) for sentence in draft.sentences)
    has_sections = not page.headings or not changelog.is_flat(file.path)
    block = next(iter(page.headings), None) if file.version else _open_block(page, draft.release)
    if block is None:
        first_release = next((each for each in page.headings if each.opens), None)
        heading = _block_heading(page, first_release, str(file.version or "Unreleased"))
        section = _section_heading(changelog, page, heading, draft.section) if has_sections else ""
        text = "\n\n".join(filter(None, (heading.source, section, bullets)))
        where = "above the newest release" if first_release else "at the end"
        return _inserted(page, text, first_release, where)

    where = f"under `{block.heading.text.strip()}`"
    inside, after_block = _split_after(page, block)
    if not has_sections:
        return _inserted(page, bullets, next(iter(inside), after_block), where)
    for each, following in zip(inside, [*inside[1:], after_block], strict=False):
        if _is_heading_for(changelog, each.heading, draft.section):
            return _inserted(page, bullets, following, f"{where}, in `{each.heading.text.strip()}`")
    section = _section_heading(changelog, page, block.heading, draft.section)
    return _inserted(page, f"{section}\n\n{bullets}", after_block, where)


def _page(changelog: Changelog, file: ChangelogFile) -> _Page:
    text = changelog.text(file.path)
    lines = text.removesuffix("\n").split("\n") if text else []
    headings = list(_located(changelog, file, lines, whole=False))
    if sum(each.opens is not None for each in headings) < 3:
        headings = list(_located(changelog, file, lines, whole=True))
    return _Page(lines, markup_of(file.path, text), headings)


def _located(changelog: Changelog, file: ChangelogFile, lines: Sequence[str], *, whole: bool) -> Iterator[_Located]:
    outline = changelog.outline(file.path, None) if whole else changelog.outline(file.path)
    block = Block(file.version, level=0) if file.version else UNRELEASED
    stripped = [line.strip() for line in lines]
    position = 0
    for previous, part in zip([None, *outline], outline, strict=False):
        if not isinstance(part, Heading):
            continue
        source = [line.strip() for line in part.source.strip().split("\n")]
        starts = (at for at in range(position, len(lines)) if stripped[at : at + len(source)] == source)
        if (start := next(starts, None)) is None:
            continue
        position = start + len(source)
        opened = block_opened_by(part, previous, block)
        only_dates_the_block = opened is block and block is not UNRELEASED
        if not only_dates_the_block:
            block = opened or block
            yield _Located(part, start, position, opened)


def _open_block(page: _Page, release: Version | None) -> _Located | None:
    for position, each in enumerate(page.headings):
        if each.opens is None:
            continue
        version = each.opens.version
        if says_unreleased(each.heading.text) or (version and (release is None or version > release)):
            return each
        # Any versionless block above the first version is open. The document's title is none.
        above = page.headings[:position]
        candidates = above[1:] if above and above[0].heading.level == 1 and position == 1 else above
        same_level = [other for other in candidates if other.heading.level == each.heading.level < BELOW_ALL_HEADINGS]
        return same_level[-1] if same_level else None
    return None


def _split_after(page: _Page, block: _Located) -> tuple[Sequence[_Located], _Located | None]:
    """The headings inside the block, and the first one after it."""
    rest = page.headings[page.headings.index(block) + 1 :]
    for position, each in enumerate(rest):
        is_as_high = each.heading.level <= block.heading.level < BELOW_ALL_HEADINGS
        if each.opens or is_as_high:
            return rest[:position], each
    return rest, None


def _inserted(page: _Page, text: str, before: _Located | None, where: str) -> Placement:
    """Places the text after the last content above that heading, or above the end of the file."""
    line = before.start if before else len(page.lines)
    floor = max((each.end for each in page.headings if each.end <= line), default=_front_matter_lines(page))
    while line > floor and _NOT_CONTENT.match(page.lines[line - 1]):
        line -= 1
    above = page.lines[line - 1] if line else ""
    continues_a_list = line > floor and _BULLET.match(text) and (_BULLET.match(above) or above.startswith(" "))
    gap_above = "\n" if above and not continues_a_list else ""
    gap_below = "\n" if line < len(page.lines) and page.lines[line].strip() else ""
    return Placement(f"{gap_above}{text}\n{gap_below}", line, where)


def _front_matter_lines(page: _Page) -> int:
    fence = page.lines[0] if page.lines else ""
    return page.lines.index(fence, 1) + 1 if fence in ("---", "+++") and fence in page.lines[1:] else 0


def _block_heading(page: _Page, model: _Located | None, title: str) -> Heading:
    if model:
        return Heading(title, model.heading.level, _restyled(model.heading, title))
    level = min(len(page.headings), 1) + 1
    return Heading(title, level, _new_heading(page, title, 2 if page.markup == "md" else level, taken=""))


def _is_heading_for(changelog: Changelog, heading: Heading, section: Section) -> bool:
    """Removed serves as Changed, but is no place for what was only changed."""
    sections = changelog.sections_of(heading.text)
    is_for_removals = "remov" in heading.text.lower() and sections == {"changed"}
    return changelog.is_section(heading.text) and section in sections and not is_for_removals


def _section_heading(changelog: Changelog, page: _Page, block: Heading, section: Section) -> str:
    """The newest section shows the style. One that is as high as a version is no model."""
    headings = [each.heading for each in page.headings if not opens_a_block(each.heading.text)]
    lower = [each for each in headings if each.level > block.level or each.level >= BELOW_ALL_HEADINGS]
    sections = [each for each in lower if changelog.is_section(each.text)]
    alike = [each for each in sections if each.level == sections[0].level]
    for heading in alike:
        if _is_heading_for(changelog, heading, section):
            return heading.source.strip("\n")
    title = next(iter(changelog.habits.own_titles.get(section, ())), section.title())
    if model := next(iter(alike or lower), None):
        return _restyled(model, title)
    return _new_heading(page, title, max(min(block.level + 1, 6), 3), taken=block.source[-1])


def _restyled(model: Heading, title: str) -> str:
    """A heading with another title, marked up as the model is."""
    if model.text.isupper() and not (version_of(model.text) or is_date(model.text)):
        title = title.upper()
    lines = model.source.strip("\n").split("\n")
    if len(lines) > 1:
        return "\n".join(line[0] * len(title) if _UNDERLINE.fullmatch(line.strip()) else title for line in lines)
    opening = re.match(r"\s*(?:#+ |\.\. rubric:: )?[*_]*", model.source)
    closing = re.search(r"[*_:]*$", model.source)
    return f"{opening[0] if opening else ''}{title}{closing[0] if closing else ''}"


def _new_heading(page: _Page, title: str, level: int, taken: str) -> str:
    """In reStructuredText, an underline that no heading has yet starts a deeper level."""
    if page.markup == "md":
        return f"{'#' * level} {title}"
    if page.markup == "txt":
        return f"{title}:"
    used = {taken, *(each.heading.source.rstrip()[-1:] for each in page.headings)}
    character = next((each for each in _UNDERLINE_CHARACTERS if each not in used), '"')
    return f"{title}\n{character * len(title)}"
