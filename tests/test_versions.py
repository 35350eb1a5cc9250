"""Versions, as projects spell them in tags and branches."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot._versions import Spelling, Version, is_final, oldest_first, parse_version

MUX = Spelling(names=("@acme/py_mux",))


def releases(tags, spelling=MUX):
    return [each.tag for each in oldest_first(filter(None, map(spelling.release_in, tags))) if each.is_final]


def test_releases_are_final_ordered_and_spelled_longest():
    tags = ["v1", "v2.0", "v2.0.0", "v2.0.3", "2.1.2", "v2.10.0-rc1", "v3.0", "4.0.0b1", "nightly", "2024"]
    assert releases(reversed(tags)) == ["v1", "v2.0.0", "v2.0.3", "2.1.2", "v3.0"]


def test_epochs_posts_and_fourth_numbers_order_as_in_pep_440():
    tags = ["1.0", "1.0.post1", "1.0.0.1", "1.1+build.7", "2024.1", "1!0.1"]
    assert releases(reversed(tags)) == tags


@pytest.mark.parametrize(
    "tag", ["v.1.4.0", "rel_1_4_0", "release/1.4", "version-1.4.0", "py-mux-1.4.0", "@acme/py_mux@1.4.0", "Py.Mux/v1.4"]
)
def test_a_tag_may_be_led_by_a_word_or_the_packages_name(tag):
    assert MUX.release_in(tag).version == Version(1, 4)


@pytest.mark.parametrize("tag", ["docs-1.4.0", "py-mux-cli-1.4.0", "1.4.0_hotfix", "1", "v1.2.3.4.5"])
def test_any_other_name_or_suffix_is_no_release(tag):
    assert MUX.release_in(tag) is None


@pytest.mark.parametrize(
    ("branch", "numbers"),
    [
        ("v2", (2,)),
        ("1.4.X", (1, 4)),
        ("rel_2_0", (2, 0)),
        ("7-1-stable", (7, 1)),
        ("py-mux-1.x", (1,)),
        ("release/2", (2,)),
        ("404", ()),
        ("v4-notes", ()),
        ("fix-3.12", ()),
    ],
)
def test_a_version_branch_has_only_numbers_and_known_words(branch, numbers):
    assert MUX.branch_numbers(branch, majors={1, 2}) == numbers


@pytest.mark.parametrize(("version", "expected"), [("1.5.0", True), ("2", True), ("1.5.0.dev0", False), ("x", False)])
def test_a_declared_version_is_final_or_not(version, expected):
    assert is_final(version) is expected


@given(
    st.lists(st.sampled_from(["v", "1", "0", "9" * 5000, ".", "x", "-", "release/", "²", "٣", "\n", " "])).map("".join)
)
def test_any_name_is_read_consistently(name):
    assert len(MUX.branch_numbers(name, majors={1})) <= 2
    if release := MUX.release_in(name):
        assert release.version == parse_version(str(release.version))


@given(st.builds(Version, *[st.integers(0, 99)] * 3), st.sampled_from(["patch", "minor", "major"]))
def test_a_bump_can_be_read_back(version, bump):
    assert version.bumped(bump) > version
    assert version.bumped(bump).bump_since(version) == bump
