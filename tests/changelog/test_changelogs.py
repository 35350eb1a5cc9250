"""Changelogs and fragments as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot import CannotJudge
from semver_bot._cache import Cache
from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.draft import Draft
from semver_bot._changelog.habits import Habits
from semver_bot._changelog.suggesting import suggest
from semver_bot._cli.fixing import with_lines
from semver_bot._versions import Version
from tests.surfaces.support import tree_of

RELEASE = Version(1, 4)
SECTIONS = ("added", "changed", "deprecated", "security")
TOWNCRIER = {"pyproject.toml": '[tool.towncrier]\ndirectory = "news"\nfilename = "NEWS.md"'}
CHANGIE = {".changie.yaml": "kinds:\n" + "".join(f"  - label: {section.title()}\n" for section in SECTIONS)}
GO_CHANGELOG = {".changelog/1.txt": "```release-note:bug\nOld.\n```"}
CHLOGGEN = {".chloggen/TEMPLATE.yaml": "change_type:\nnote:"}
BLURB = {"Misc/NEWS.d/next/Library/README.rst": "Put notes here."}
BOTO = {".changes/1.4.0.json": "[]"}


def changelog(files):
    return Changelog(tree_of(files), "", Habits(), Cache())


def served(before, after):
    """The sections for which the edit brings an entry that names `dial`."""
    old = changelog(before)
    entries = [each for each in changelog(before | after).new_entries(old) if not old.has_released(each.block, RELEASE)]
    return {section for entry in entries if "dial" in entry.text for section in SECTIONS if entry.serves(section)}


def suggested(files, section="changed", **more):
    draft = Draft(section=section, sentences=("`dial` is different.",), release=RELEASE, package="@acme/mux", **more)
    return suggest(changelog(files), draft)


def fixed(files, section="changed", **more):
    """The file that the suggestion's edit leaves."""
    edit = suggested(files, section, **more).edit
    text = edit.text if edit.line is None else with_lines(files[edit.path].encode(), edit.line, edit.text).decode()
    return {edit.path: text}


# In each, NEW stands where a pull request adds its text.
STYLES = {
    "CHANGELOG.md": "# Changelog\n\n## [Unreleased]\n\nNEW\n\n## [1.4.0] - 2024-03-01\n\n### Added\n\n* Old.\n",
    "docs/History.md": "NEW\n\nv1.4.0\n------\n\n**Bug fixes:**\n\n- Old.\n",
    "CHANGES.rst": "Changes\n=======\n\nNEW\n\n1.4.0 (2024)\n------------\n\nFeatures\n~~~~~~~~\n\n- Old.\n",
    "NEWS": "NEW\n\nVersion 1.4.0\n\nFIXED:\n  * Old.\n",
}


@pytest.mark.parametrize(
    ("path", "text", "sections"),
    [
        ("CHANGELOG.md", "### 🗑️ Deprecations\n\n- `dial`", {"deprecated"}),
        ("CHANGELOG.md", "**BREAKING CHANGES**\n- Things:\n  - `dial`", {"changed"}),
        ("CHANGELOG.md", "<h3>Security</h3>\n\n`dial` leaked.", {"security"}),
        ("CHANGELOG.md", "### Removed\n\n#### Client\n\n- `dial`", {"changed"}),
        ("CHANGELOG.md", "### Fixed\n\n- **Breaking:** `dial`", {"changed"}),
        ("CHANGELOG.md", "### Changed\n\n<!-- dial -->\n\n```\ndial\n```", set()),
        ("CHANGELOG.md", "## 1.5.0\n\n### Added\n\n- `dial`", {"added"}),
        ("CHANGELOG.md", "## 1.4.0\n\n### Added\n\n- `dial`", set()),
        ("CHANGELOG.md", "### TLS 1.3 support\n\nYes.\n\n### Breaking changes in 1.0\n\n- `dial`", {"changed"}),
        ("CHANGELOG.md", "## 01.02.2031 - 1.5.0\n\n### Added\n\n- Release the dial", {"added"}),
        ("CHANGELOG.md", "## go-mux v1.4.0\n\n### Added\n\n- `dial`", set()),
        ("CHANGELOG.md", "### Deprecated (will be removed in the next major release)\n- `dial`", {"deprecated"}),
        ("CHANGELOG.md", "FEATURES:\n* Other.\nSECURITY:\n* dial", {"security"}),
        ("CHANGELOG.md", "<h3>Added</h3>\n<ul><li>dial</li></ul>", {"added"}),
        ("CHANGELOG.md", "### What's Changed\n\n#### Fixed\n\n- `dial`", set()),
        ("NEWS", "mux (1.4.0) stable; urgency=low\n\nAdded:\n  * dial", set()),
        ("CHANGELOG.md", "- **Deprecated**\n  - `dial`", {"deprecated"}),
        ("CHANGELOG.md", "## 1.4.0+dev\n\n**Added**\n\nAPI:\n\n- `dial`", {"added"}),
        ("docs/History.md", "dev\n---\n\nDEPRECATED:\n- dial", {"deprecated"}),
        (
            "CHANGES.rst",
            "Unreleased\n----------\n\nIncompatible changes\n~~~~~~~~~~~~~~~~~~~~\n\n- :func:`dial`",
            {"changed"},
        ),
        ("CHANGES.rst", "2.0\n---\n\nUnreleased\n\n.. rubric:: Security\n\n- ``dial``", {"security"}),
        ("CHANGES.rst", "2.0\n---\n\nDeprecated\n    - ``dial``", {"deprecated"}),
        ("CHANGES.rst", "2.0\n---\n\n**Deprecated**\n\n.. deprecated:: 2.0 dial", {"deprecated"}),
        ("CHANGES.rst", "2.0\n---\n\n**Changed**\n\n.. dial\n\n::\n\n    dial\n\n.. include:: dial.rst", set()),
        ("CHANGELOG.md", "### Changed\n\n```{warning}\n`dial` is gone.\n```", {"changed"}),
        ("CHANGELOG.md", "### Changed\n\n> [!WARNING]\n> `dial` is gone.", {"changed"}),
        ("CHANGELOG.md", "### Changed\n\n| name | why |\n| --- | --- |\n| `dial` | gone |", {"changed"}),
        ("CHANGELOG.md", "### Veraltet\n\n- `dial`", {"deprecated"}),
        ("CHANGELOG.md", "### 安全\n\n- 修复dial的问题", {"security"}),
        ("CHANGELOG.md", "### Fixed\n\n- `dial` is deprecated.", {"deprecated"}),
        ("CHANGES.rst", "2.0\n---\n\n**Changed**\n\n.. warning:: ``dial`` is gone.", {"changed"}),
        ("NEWS", "Unreleased\n\nChanged:\n  * A long line about\n    dial.\nMore.", {"changed"}),
    ],
)
@pytest.mark.parametrize("saved_as", ["utf-8", "utf-16"])
def test_where_an_entry_counts(path, text, sections, saved_as):
    before, after = (STYLES[path].replace("NEW", new).replace("\n", "\r\n").encode(saved_as) for new in ("", text))
    assert served({path: before}, {path: after}) == sections


def test_a_flat_changelog_serves_any_section():
    old = "## 1.4.0\n\n- Old.\n"
    assert served({"CHANGES.md": old}, {"CHANGES.md": f"## Unreleased\n\n- dial\n\n{old}"}) == set(SECTIONS)


def test_sections_far_down_still_make_it_sectioned():
    old = "## 1.4.0\n\n" + "- Old.\n\n" * 2000 + "## 1.0.0\n\n### Added\n\n- All.\n"
    assert served({"CHANGES.md": old}, {"CHANGES.md": f"## Unreleased\n\n- dial\n\n{old}"}) == set()


def test_a_nested_bullet_is_not_named_by_its_siblings():
    before = {"CHANGES.md": "### Changed\n\n- Client:\n  - dial is quicker.\n"}
    assert served(before, {"CHANGES.md": before["CHANGES.md"] + "  - Other.\n"}) == set()


def test_rewrapping_moving_or_releasing_makes_nothing_new():
    before = {"CHANGES.md": "## Unreleased\n\n### Changed\n\n- The dial is new.\n- Other.\n"}
    assert served(before, {"CHANGES.md": "## 1.5.0\n\n### Changed\n\n- Other.\n- The dial\n  is new.\n"}) == set()
    assert served(before, {"CHANGES.md": before["CHANGES.md"].replace("new", "newer")}) == {"changed"}


@pytest.mark.parametrize(
    ("before", "path", "text", "sections"),
    [
        (TOWNCRIER, "news/12.removal.md", "dial", {"changed", "deprecated"}),
        (TOWNCRIER, "news/12.bugfix.1.md", "dial", set()),
        (TOWNCRIER, "news/README.md", "dial", set()),
        (
            {"towncrier.toml": '[[tool.towncrier.type]]\ndirectory = "x"\nname = "Security"'},
            "newsfragments/1.x",
            "dial",
            {"security"},
        ),
        ({"towncrier.toml": "[tool.towncrier.fragment.breaking]"}, "newsfragments/1.breaking.rst", "dial", {"changed"}),
        ({}, "changelog.d/a.md", "<!--\n### Added\n- dial\n-->\n### Deprecated\n\n- dial", {"deprecated"}),
        ({}, "releasenotes/notes/a.yaml", "prelude: dial\nupgrade:\n  - dial", {"changed"}),
        ({}, ".changeset/a.md", '---\n"mux": major\n---\n\ndial', set(SECTIONS)),
        ({}, ".changeset/a.md", "---\n---\n\ndial", set()),
        (CHANGIE, ".changes/unreleased/a.yaml", "kind: Deprecated\nbody: dial", {"deprecated"}),
        (GO_CHANGELOG, ".changelog/12.txt", "```release-note:breaking-change\ndial\n```", {"changed"}),
        (CHLOGGEN, ".chloggen/a.yaml", "change_type: deprecation\nnote: dial", {"deprecated"}),
        (BLURB, "Misc/NEWS.d/next/Library/2031-01-01.gh-issue-1.x.rst", "dial", set(SECTIONS)),
        (BOTO, ".changes/next-release/a.json", '{"type": "feature", "description": "dial"}', set(SECTIONS)),
    ],
)
def test_a_fragments_type_is_its_section(before, path, text, sections):
    assert served(before, {path: text}) == sections


def test_a_broken_fragment_is_named_and_can_be_mended():
    broken = {"releasenotes/notes/a.yaml": "upgrade: ["}
    with pytest.raises(CannotJudge, match=r"a\.yaml"):
        served({}, broken)
    assert served(broken, {"releasenotes/notes/a.yaml": "upgrade: [dial]"}) == {"changed"}


@pytest.mark.parametrize("section", SECTIONS)
@pytest.mark.parametrize(
    "files",
    [
        *({path: text} for path, text in STYLES.items()),
        {},
        {"CHANGES.rst": "NEW"},
        {"changelog.d/scriv.ini": ""},
        {"docs/releases/1.4.0.md": "# 1.4.0\n\n## Added\n\n- Old.\n", "docs/releases/1.3.0.md": "# 1.3.0\n"},
        CHANGIE,
        BLURB,
        BOTO,
        {"releasenotes/notes/.keep": ""},
        {".changeset/config.json": "{}", "package.json": '{"name": "@acme/mux"}'},
        {"towncrier.toml": "[tool.towncrier]\nfragment = {added = {}, changed = {}, deprecated = {}, security = {}}"},
    ],
)
def test_writing_the_suggestion_serves(files, section):
    before = {path: text.replace("NEW", "") for path, text in files.items()}
    assert section in served(before, fixed(before, section, pull_number=7))


@pytest.mark.parametrize("section", ["changed", "deprecated"])
@pytest.mark.parametrize("files", [GO_CHANGELOG, CHLOGGEN, TOWNCRIER])
def test_a_suggested_fragment_has_a_type_that_its_tool_knows(files, section):
    assert section in served(files, fixed(files, section, pull_number=7))


def test_a_suggestion_is_in_the_changelogs_own_style():
    suggestion = suggested({"CHANGES.rst": STYLES["CHANGES.rst"].replace("NEW", "")}, "security")
    assert suggestion.instruction == "Add to `CHANGES.rst`, above the newest release:"
    assert suggestion.paste == "Unreleased\n----------\n\nSecurity\n~~~~~~~~\n\n- ``dial`` is different."


def test_an_entry_joins_the_open_block_and_its_section():
    text = "# Log\n\n## 1.5.0 (unreleased)\n\n### Changed\n\n* One.\nNEW\n## 1.4.0\n\n- Old.\n"
    expected = text.replace("NEW", "* `dial` is different.\n")
    assert fixed({"CHANGES.md": text.replace("NEW", "")}) == {"CHANGES.md": expected}


def test_nothing_goes_above_front_matter():
    front = "---\ntitle: Changes\n---\n"
    assert fixed({"docs/changelog.md": f"{front}\n## 1.4.0\n\n- Old.\n"})["docs/changelog.md"].startswith(front)


@pytest.mark.parametrize("bump", ["minor", "major"])
def test_a_changeset_asks_for_the_bump_that_the_line_gives_a_break(bump):
    assert f'"@acme/mux": {bump}' in suggested({".changeset/config.json": "{}"}, bump=bump).paste


def test_a_generated_changelog_is_offered_a_title():
    suggestion = suggested({"cliff.toml": "", "CHANGELOG.md": "## 1.4.0\n"}, is_compatible=False)
    assert (suggestion.edit, "!: " in suggestion.paste) == (None, True)


@pytest.mark.parametrize(
    ("path", "text", "is_found"),
    [
        ("RELEASE.md", "# Release 1.4.0\n\n- Old.\n\n# Release 1.3.0\n\n- Older.\n", True),
        ("RELEASE.md", "# How to release\n\n1. Tag it.\n", False),
        ("docs/source/about/changelog.rst", "1.4.0\n-----\n\n- Old.\n", True),
        ("vendor/other/CHANGELOG.md", "## 1.4.0\n\n- Old.\n", False),
    ],
)
def test_a_changelog_is_found_where_it_is(path, text, is_found):
    assert changelog({path: text}).exists is is_found


PIECES = ["\n", "\n\n", "## ", "1.5.0", "Unreleased", "Changed", ":", "- ", "  ", "====", "----", "**", "```", "<!--"]
PIECES += [".. ", "::", "|", "[", "`", "\t", "\0", "\x0c", "x", "> ", "<h2>"]


@given(st.sampled_from(sorted(STYLES)), st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_an_odd_changelog_neither_crashes_nor_gains_from_standing_still(path, text):
    odd = changelog({path: text})
    assert odd.new_entries(changelog({path: f"{text}\n"})) == []
    assert "dial" in suggested({path: text}).paste
