"""Changelogs and fragments as people write them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot import CannotJudge
from semver_bot._cache import Cache
from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.suggest import suggest
from semver_bot._versions import Version
from tests.surfaces.support import tree_of

RELEASE = Version(1, 4)
SECTIONS = ("added", "changed", "deprecated", "security")
TOWNCRIER = {"pyproject.toml": '[tool.towncrier]\ndirectory = "news"\nfilename = "NEWS.md"'}


def changelog(files):
    return Changelog(tree_of(files), "", None, Cache())


def served(before, after):
    """The sections for which the edit brings an entry that names `dial`."""
    entries = changelog(before | after).new_entries(changelog(before), RELEASE)
    return {section for entry in entries if "dial" in entry.text for section in SECTIONS if entry.serves(section)}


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
        {"releasenotes/notes/.keep": ""},
        {".changeset/config.json": "{}", "package.json": '{"name": "@acme/mux"}'},
        {"towncrier.toml": "[tool.towncrier]\nfragment = {added = {}, changed = {}, deprecated = {}, security = {}}"},
    ],
)
def test_pasting_the_suggestion_serves(files, section):
    before = {path: text.replace("NEW", "") for path, text in files.items()}
    instruction, paste = suggest(changelog(before), section, ["`dial` is different."], RELEASE)
    path = re.search(r"(?:to|as|start) `(.+?)`", instruction)[1]
    assert section in served(before, {path: files.get(path, "NEW").replace("NEW", paste)})


def test_a_suggestion_is_in_the_changelogs_own_style():
    files = {"CHANGES.rst": STYLES["CHANGES.rst"].replace("NEW", "")}
    assert suggest(changelog(files), "security", ["`dial`"], RELEASE) == (
        "Add to `CHANGES.rst`, above the newest release:",
        "Unreleased\n----------\n\nSecurity\n~~~~~~~~\n\n- ``dial``",
    )


PIECES = ["\n", "\n\n", "## ", "1.5.0", "Unreleased", "Changed", ":", "- ", "  ", "====", "----", "**", "```", "<!--"]
PIECES += [".. ", "::", "|", "[", "`", "\t", "\0", "\x0c", "x", "> ", "<h2>"]


@given(st.sampled_from(sorted(STYLES)), st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_an_odd_changelog_neither_crashes_nor_gains_from_standing_still(path, text):
    odd = changelog({path: text})
    assert odd.new_entries(changelog({path: f"{text}\n"}), RELEASE) == []
    assert len(odd.new_entries(changelog({}), None)) == len(odd.all_entries())
    assert "dial" in suggest(odd, "changed", ["dial"], RELEASE)[1]
