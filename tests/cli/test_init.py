import pytest

from semver_bot._policy.file import PolicyFile
from semver_bot._policy.schema import Package
from tests import mux


def written(repo):
    return PolicyFile(mux.POLICY, (repo.path / mux.POLICY).read_text()).parse()


def test_it_reports_what_it_found_and_never_overwrites(repo, run):
    repo.commit(mux.RELEASED, tag="v1.4.0")
    repo.git("branch", "v2-dev")
    out = run("init").out
    assert all(words in out for words in ("python symbols", "v1.4.0", "CHANGELOG.md", 'next-major-branches = ["main"]'))
    assert (written(repo).next_major_branches, written(repo).changelog.enabled) == (("v2-dev",), True)
    assert "already holds a policy" in run("init").err


def test_an_empty_repository_gets_a_policy_with_the_changelog_off(repo, run):
    assert "none found" in run("init").out
    assert not written(repo).changelog.enabled


@pytest.mark.parametrize(
    ("files", "tags", "packages"),
    [
        (["pyproject.toml"], ["mux-1.0.0"], [(".", "mux-")]),
        (["pyproject.toml"], ["1.0.0", "docs-1.0.0"], []),
        (["packages/core/package.json"], ["@acme/core@1.0.0"], [("packages/core", "@acme/core@")]),
        (["pyproject.toml", "cli/pyproject.toml"], ["v1.0", "cli-v0.1.0"], [(".", ""), ("cli", "cli-")]),
        (["go.mod", "sub/go.mod"], ["sub/v1.0.0"], []),
    ],
)
def test_packages_are_found_by_their_tags(repo, run, files, tags, packages):
    repo.commit({path: "{}" if path.endswith("json") else "" for path in files})
    for tag in tags:
        repo.git("tag", tag)
    assert run("init").status == 0
    assert written(repo).package == tuple(Package(*each) for each in packages)
