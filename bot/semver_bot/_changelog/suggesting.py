"""Turns a draft into the lines that this project's changelog lacks, and says where they go."""

import posixpath
import re

from msgspec import Struct

from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.fragments.registry import Fragments
from semver_bot._changelog.generated import title_for
from semver_bot._changelog.locating import ChangelogFile
from semver_bot._changelog.placing import placed
from semver_bot._judgement import Edit
from semver_bot._versions import Version


class Suggestion(Struct, frozen=True):
    instruction: str
    paste: str
    edit: Edit | None = None
    """None where no file can be written that would serve as it is."""


def suggest(changelog: Changelog, draft: Draft) -> Suggestion:
    if changelog.fragments:
        return _as_a_fragment(changelog.fragments[0], draft)
    if changelog.generator:
        return Suggestion(f"{changelog.generator} writes the changelog. Give this a title such as:", title_for(draft))
    file = _open_file(changelog, draft)
    placement = placed(changelog, file, draft)
    paste = placement.text.strip("\n")
    if file.path not in changelog.repository.files:
        lead = "Start" if file.version else "There is no changelog yet. Start"
        return Suggestion(f"{lead} `{file.path}` with:", paste, Edit(file.path, f"{paste}\n"))
    edit = Edit(file.path, placement.text, placement.line)
    return Suggestion(f"Add to `{file.path}`, {placement.where}:", paste, edit)


def _as_a_fragment(fragments: Fragments, draft: Draft) -> Suggestion:
    fragment = fragments.tool.write(fragments.folder, draft)
    name = fragment.name
    # towncrier allows a count before the ending, and the other tools do not mind one.
    stem, ending = posixpath.splitext(name)
    count = 0
    while f"{fragments.folder.path}/{name}" in fragments.folder.tree.files:
        count += 1
        name = f"{stem}.{count}{ending}"
    path = f"{fragments.path}/{name}"
    if fragment.first_step:
        return Suggestion(f"{fragment.first_step}, and add a file such as `{path}` with:", fragment.text)
    return Suggestion(f"Add a file such as `{path}` with:", fragment.text, Edit(path, f"{fragment.text}\n"))


def _open_file(changelog: Changelog, draft: Draft) -> ChangelogFile:
    """Where each release has a file of its own, that is the next release's, which may have to be started."""
    if not changelog.files:
        return ChangelogFile(f"{changelog.package.root}CHANGELOG.md")
    newest = changelog.files[0]
    if newest.version is None or draft.release is None or newest.version > draft.release:
        return newest
    upcoming = draft.release.bumped("minor" if draft.bump == "patch" else draft.bump)
    folder, name = posixpath.split(newest.path)
    return ChangelogFile(posixpath.join(folder, _renumbered(name, upcoming)), upcoming)


def _renumbered(name: str, version: Version) -> str:
    def as_long_as(numbers: re.Match[str]) -> str:
        separator = numbers[1]
        return separator.join(map(str, version[: numbers[0].count(separator) + 1]))

    return re.sub(r"\d+([._])\d+(?:\1\d+)?", as_long_as, name, count=1)
