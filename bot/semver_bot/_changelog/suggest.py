"""The lines that a changelog lacks, in its own style, and where they go."""

import re
from collections.abc import Sequence

from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.entries import markup_of
from semver_bot._changelog.fragments import Fragments
from semver_bot._changelog.headings import Section, is_section_heading, says_unreleased, sections_of, version_of
from semver_bot._changelog.outline import BELOW_ALL_HEADINGS, Heading
from semver_bot._versions import Version

_RENO_KEYS = {"added": "features", "changed": "upgrade", "deprecated": "deprecations", "security": "security"}
_UNDERLINE = re.compile(r"(\W)\1+")


def suggest(
    changelog: Changelog, section: Section, sentences: Sequence[str], release: Version | None
) -> tuple[str, str]:
    """An instruction, and the text to paste."""
    if changelog.fragments:
        fragments, tree = changelog.fragments[0]
        name, text = _fragment(fragments, changelog, section, sentences)
        is_undeclared = fragments.tool == "towncrier" and not _towncrier_type(fragments, section)
        lead = f"Declare the type `{section}` in towncrier's settings, and add" if is_undeclared else "Add"
        return f"{lead} a file such as `{tree.root}{fragments.folder}/{name}` with:", text
    path = changelog.paths[0] if changelog.paths else f"{changelog.tree.root}CHANGELOG.md"
    text = changelog.text(path)
    bullet = match[0] if (match := re.search(r"(?m)^ {0,3}[-*+] +(?=\S)", text)) else "- "
    markup = markup_of(path, text)
    blocks = ["\n".join(bullet + _in_markup(sentence, markup) for sentence in sentences)]
    headings = [part for part in changelog.top_of(path) if isinstance(part, Heading)]
    if not text.strip() or not changelog.is_flat(path):
        blocks.insert(0, _section_heading(headings, section, markup))
    if upcoming := _upcoming_block(headings, release):
        return f"Add to `{path}`, under `{upcoming.text.strip()}`:", "\n\n".join(blocks)
    versions = [heading for heading in headings if version_of(heading.text)]
    blocks.insert(0, _restyled(versions[0], "Unreleased") if versions else _plain_heading("Unreleased", 2, markup))
    if path not in changelog.repository.files:
        way_out = "set `enabled = false` under `[changelog]` in the policy"
        return f"There is no changelog yet. Either {way_out}, or start `{path}` with:", "\n\n".join(blocks)
    return f"Add to `{path}`, above the newest release:", "\n\n".join(blocks)


def _upcoming_block(headings: list[Heading], release: Version | None) -> Heading | None:
    for position, heading in enumerate(headings):
        version = version_of(heading.text)
        if says_unreleased(heading.text) or (version and (release is None or version > release)):
            return heading
        if version:
            return next((each for each in headings[:position] if each.level == heading.level and position > 1), None)
    return None


def _section_heading(headings: list[Heading], section: Section, markup: str) -> str:
    """The newest section shows the style. One that is as high as a version is no model."""
    versions = {
        heading.level for heading in headings if version_of(heading.text) and heading.level < BELOW_ALL_HEADINGS
    }
    sections = [heading for heading in headings if is_section_heading(heading.text) and heading.level not in versions]
    if not sections:
        return _plain_heading(section.title(), 3, markup)
    alike = (each for each in sections if each.level == sections[0].level and "remov" not in each.text.lower())
    fitting = next((each.source for each in alike if section in sections_of(each.text)), None)
    return fitting or _restyled(sections[0], section.title())


def _restyled(model: Heading, title: str) -> str:
    """A heading with another title, marked up as the model is."""
    title = title.upper() if model.text.isupper() and not version_of(model.text) else title
    lines = model.source.split("\n")
    if len(lines) > 1:
        return "\n".join(line[0] * len(title) if _UNDERLINE.fullmatch(line.strip()) else title for line in lines)
    opening = re.match(r"\s*(?:#+ |\.\. rubric:: )?[*_]*", model.source)
    closing = re.search(r"[*_:]*$", model.source)
    return f"{opening[0] if opening else ''}{title}{closing[0] if closing else ''}"


def _plain_heading(title: str, level: int, markup: str) -> str:
    if markup == "md":
        return f"{'#' * level} {title}"
    return f"{title}\n{'=~'[level - 2] * len(title)}" if markup == "rst" else f"{title}:"


def _in_markup(sentence: str, markup: str) -> str:
    return re.sub("`+", {"md": "`", "rst": "``"}.get(markup, ""), sentence)


def _fragment(
    fragments: Fragments, changelog: Changelog, section: Section, sentences: Sequence[str]
) -> tuple[str, str]:
    lines = [_in_markup(sentence, fragments.markup) for sentence in sentences]
    if fragments.tool == "reno":
        return "my-change.yaml", "\n".join([f"{_RENO_KEYS[section]}:", *(f"  - |\n    {line}" for line in lines)])
    if fragments.tool == "changesets":
        bump = {"changed": "major", "security": "patch"}.get(section, "minor")
        return "my-change.md", "\n".join(["---", f'"{changelog.package_name or "package"}": {bump}', "---", "", *lines])
    if fragments.tool == "scriv":
        heading = _plain_heading(section.title(), 3, fragments.markup)
        return f"my-change.{fragments.markup}", "\n".join([heading, "", *(f"- {line}" for line in lines)])
    return f"+my-change.{_towncrier_type(fragments, section) or section}.{fragments.markup}", "\n".join(lines)


def _towncrier_type(fragments: Fragments, section: Section) -> str | None:
    """One whose own name fits comes before one whose title does."""
    fitting = [name for name in fragments.types if section in fragments.sections_of_type(name)]
    return min(fitting, key=lambda name: section not in sections_of(name), default=None)
