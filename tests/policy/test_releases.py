"""Which release a pull request is judged against, and what the verdict could not see."""

import pytest

from tests import mux
from tests.repository import rules

GO_MODULE = {"go.mod": "module example.com/mux\n", "mux.go": "package mux\n\nfunc Dial() {}\n"}


def blind_spots(verdict):
    return [spot.id for spot in verdict.blind_spots]


@pytest.mark.parametrize(
    ("target", "line", "release"),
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
def test_a_branch_selects_its_line_and_release(released, target, line, release):
    repo = released()
    for tag in ("v2.0", "v2.0.3", "2.1.2", "v3.0", "4.0.0b1"):
        repo.commit({}, tag)
    verdict = repo.check({}, target=target)
    assert (verdict.line, verdict.release) == (line, release)


def test_stable_takes_the_highest_release_that_it_contains(released):
    repo = released()
    repo.commit({}, "v1.5.0")
    repo.switch("stable", "v1.4.0")
    assert repo.check({}, target="stable").release == "v1.4.0"


def test_a_stray_far_above_the_rest_is_no_release(released):
    repo = released()
    repo.switch("trial")
    repo.commit({}, "v9.0.0")
    repo.git("checkout", "main")
    assert repo.check({}).release == "v1.4.0"


def test_a_tag_on_unrelated_history_is_no_release(released):
    repo = released()
    repo.git("checkout", "--orphan", "imported")
    repo.commit({"other": ""}, "v2.0.0")
    repo.git("checkout", "main")
    assert repo.check({}).release == "v1.4.0"


def test_a_bare_major_that_follows_a_longer_tag_is_no_release(released):
    repo = released()
    repo.commit({}, "v2.0.0-rc1")
    repo.git("tag", "v2")
    assert repo.check({}).release == "v1.4.0"


def test_ignored_and_retracted_tags_are_no_releases(repo):
    repo.commit(GO_MODULE | {mux.POLICY: 'ignore-tags = ["v1.9*"]'}, "v1.4.0")
    repo.commit({}, "v1.9.0")
    repo.commit({"go.mod": GO_MODULE["go.mod"] + "retract [v1.5.0, v1.5.9]\n"}, "v1.5.1")
    assert repo.check({}).release == "v1.4.0"


def test_a_project_that_is_read_in_full_has_no_blind_spot(released):
    assert blind_spots(released().check(mux.ADDITION)) == []


def test_a_project_with_no_api_passes_and_says_so(repo):
    repo.commit({"lib.rs": "pub fn dial() {}"}, "v1.0.0")
    verdict = repo.check({"lib.rs": ""})
    assert (verdict.conclusion, blind_spots(verdict)) == ("success", ["no-api"])


def test_tags_that_are_no_releases_are_a_blind_spot(repo):
    repo.commit(mux.RELEASED, "build_14_final")
    assert blind_spots(repo.check({})) == ["tags-unread"]


def test_a_release_far_older_than_unread_tags_is_a_blind_spot(repo):
    repo.commit(mux.RELEASED, "v1.4.0", date="2020-01-01")
    repo.commit({}, "nightly", date="2024-01-01")
    assert blind_spots(repo.check({})) == []
    repo.commit({}, "ship_2_0", date="2024-01-02")
    assert blind_spots(repo.check({})) == ["tags-unread"]


@pytest.mark.parametrize(
    "policy",
    [
        '[[contract]]\npath = "nowhere/*.txt"\nformat = "lines"',
        '[[package]]\npath = "."\n[[package]]\npath = "nowhere"',
        '[changelog]\npath = "nowhere.md"',
    ],
)
def test_a_path_of_the_policy_that_matches_nothing_is_a_blind_spot(released, policy):
    assert "glob-unmatched" in blind_spots(released(policy).check({}))


@pytest.mark.parametrize(
    ("module", "options", "is_wrong"),
    [
        ("example.com/mux/v2", {"target": "main"}, True),
        ("example.com/mux/v2", {"target": "next"}, False),
        ("example.com/mux/v3", {"target": "v2"}, True),
        ("example.com/mux", {"target": "main", "source": "next"}, True),
        ("example.com/mux", {"target": "next"}, False),
    ],
)
def test_a_modules_path_agrees_with_the_major_that_it_will_release(repo, module, options, is_wrong):
    repo.commit(GO_MODULE, "v1.4.0")
    verdict = repo.check({"go.mod": f"module {module}\n", "mux.go": "package mux\n"}, **options)
    assert ("module-path-major" in rules(verdict)) is is_wrong


@pytest.mark.parametrize(("main_is_tagged_by_name", "release"), [(True, "kiln@2.1.0"), (False, "v2.1.0")])
def test_a_workspace_is_held_to_the_tags_that_its_main_package_has_now(repo, main_is_tagged_by_name, release):
    def member(name, version):
        manifest = f'{{"name": "{name}", "version": "{version}", "main": "index.ts"}}'
        return {f"packages/{name}/package.json": manifest, f"packages/{name}/index.ts": "export const a = 1;"}

    root = {"package.json": '{"private": true, "workspaces": ["packages/*"]}'}
    repo.commit(root | member("kiln", "0.3.0") | member("glaze", "0.3.0"), "v0.3.0", date="2020-01-01")
    for year, version in enumerate(("2.0.0", "2.1.0"), start=2021):
        tag = f"kiln@{version}" if main_is_tagged_by_name else f"v{version}"
        repo.commit(member("kiln", version), tag, date=f"{year}-01-01")
    repo.commit(member("glaze", "7.0.0"), "glaze@7.0.0", date="2022-02-01")
    assert repo.check({}).release == release
