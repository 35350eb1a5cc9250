import pytest
from hypothesis import given
from hypothesis import strategies as st

from semver_bot._policy.lines import standing_of
from semver_bot._policy.schema import Policy
from semver_bot._versions import Version, branch_numbers, parse_version, releases_among

TAGS = ["v1", "v2.0", "v2.0.0", "v2.0.3", "2.1.2", "v2.10.0-rc1", "v3.0", "4.0.0b1", "nightly", "2024"]


def test_releases_are_final_ordered_and_spelled_longest():
    assert [release.tag for release in releases_among(reversed(TAGS))] == ["v1", "v2.0.0", "v2.0.3", "2.1.2", "v3.0"]


@pytest.mark.parametrize(
    ("branch", "line", "release"),
    [
        ("main", "minor", "v3.0"),
        ("v2", "minor", "2.1.2"),
        ("stable/2.0.x", "patch", "v2.0.3"),
        ("release-3.1", "minor", "v3.0"),
        ("4.x", "next-major", "v3.0"),
        ("next", "next-major", "v3.0"),
        ("404", "minor", "v3.0"),
        ("v4-notes", "minor", "v3.0"),
    ],
)
def test_a_branch_selects_its_line_and_release(branch, line, release):
    standing = standing_of(branch, "", releases_among(TAGS), None, Policy())
    assert (standing.line, standing.release.tag) == (line, release)


@given(
    st.lists(st.sampled_from(["v", "1", "0", "9" * 5000, ".", "x", "-", "release/", "²", "٣", "\n", " "])).map("".join)
)
def test_any_name_is_read_consistently(name):
    assert len(branch_numbers(name)) <= 2
    for release in releases_among([name]):
        assert parse_version(name) == release.version == parse_version(str(release.version))


@given(st.builds(Version, *[st.integers(0, 99)] * 3), st.sampled_from(["patch", "minor", "major"]))
def test_a_bump_can_be_read_back(version, bump):
    assert version.bumped(bump) > version
    assert version.bumped(bump).bump_since(version) == bump
