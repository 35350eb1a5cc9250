"""`init` writes the strictest policy that the history keeps."""

import json
import tomllib

import pytest

from tests import mux
from tests.repository import Repo

REFERENCE = {"docs/api.rst": ".. autofunction:: mux.connect\n.. autofunction:: mux.close\n"}


@pytest.fixture
def learned(repo, run):
    def learn():
        assert run("init").status == 0
        return tomllib.loads((repo.path / mux.POLICY).read_text())

    return learn


def functions(*names, body="    pass\n", parameters=""):
    return {"mux/more.py": "".join(f"def {name}({parameters}):\n{body}" for name in names)}


def release(repo, minor, files, heading="Removed", entry="Things.", **more):
    """Commits the files with a changelog block, and tags them."""
    changelog = repo.path / "CHANGELOG.md"
    block = f"## 1.{minor}.0\n\n### {heading}\n\n- {entry}\n\n"
    text = changelog.read_text().replace("## [Unreleased]\n\n", f"## [Unreleased]\n\n{block}")
    repo.commit(files | {"CHANGELOG.md": text} | mux.version(f"1.{minor}.0"), f"v1.{minor}.0", **more)


def test_a_history_that_keeps_semver_keeps_the_defaults(repo, learned):
    repo.commit(mux.RELEASED, "v1.4.0")
    release(repo, 5, functions("a"), "Added")
    release(repo, 6, functions("a", "b"), "Added")
    assert learned() == {}


def test_one_accident_is_not_a_habit(repo, learned):
    repo.commit(mux.RELEASED | functions("a", "b"), "v1.4.0")
    release(repo, 5, functions("a"))
    release(repo, 6, functions("a", "c"), "Added")
    assert learned() == {}


def test_deprecated_names_go_in_feature_releases(repo, run):
    repo.commit(mux.RELEASED | functions("a", "b", body=mux.WARNING), "v1.4.0")
    release(repo, 5, functions("a", body=mux.WARNING), entry="`b`")
    release(repo, 6, functions(), entry="`a`")
    out = run("init").out
    evidence = "# v1.5.0 and v1.6.0 removed deprecated names with no new major version.\n"
    assert (repo.path / mux.POLICY).read_text().endswith(f'{evidence}versioning = "deprecate-first"\n')
    assert "with the defaults  2 would have been blocked" in out
    assert "with this policy   none would have been blocked" in out


def test_only_undocumented_names_break(repo, learned):
    repo.commit(mux.RELEASED | REFERENCE | functions("one", "two"), "v1.4.0")
    release(repo, 5, functions("one"))
    release(repo, 6, functions())
    assert learned() == {"public": "documented"}


def test_thin_docs_draw_no_line(repo, learned):
    repo.commit(mux.RELEASED | {"README.md": "A library."} | functions("one", "two"), "v1.4.0")
    release(repo, 5, functions("one"))
    release(repo, 6, functions())
    assert learned() == {
        "versioning": "deprecate-first",
        "deprecation": {"minor-releases": 0},
        "changelog": {"name-symbols": False},
    }


def test_only_annotations_break(repo, learned):
    repo.commit(mux.RELEASED | mux.client("host: int | str") | functions("a", parameters="x: int | str"), "v1.4.0")
    release(repo, 5, functions("a", parameters="x: str"))
    release(repo, 6, mux.client("host: str"))
    assert learned() == {"annotations": "notice"}


def test_an_interface_grows(repo, learned):
    def store(*methods):
        return {"store.go": f"package mux\n\ntype Store interface {{ {'; '.join(methods)} }}\n"}

    repo.commit(mux.changelog() | {"go.mod": "module example.com/mux\n"} | store("A()"), "v1.4.0")
    release(repo, 5, store("A()", "B()"), "Added")
    release(repo, 6, store("A()", "B()", "C()"), "Added")
    assert learned() == {"tier": [{"symbols": ["example.com/mux.Store"], "sealed": True}]}


def test_deprecations_have_a_heading_of_their_own(repo, learned):
    repo.commit(mux.RELEASED | mux.WITH_OLD | functions("a"), "v1.4.0")
    release(repo, 5, functions("a", body=mux.WARNING), "Sunset", "`a`")
    release(repo, 6, mux.OLD_DEPRECATED, "Sunset", "`old`")
    assert learned()["changelog"]["sections"]["deprecated"] == ["Sunset"]


def test_the_changelog_is_written_for_the_release(repo, learned):
    repo.commit(mux.RELEASED, "v1.4.0")
    for count in (1, 2, 3):
        repo.commit(functions(*"abc"[:count]))
    release(repo, 5, {}, "Added")
    assert learned() == {"changelog": {"due": "release"}}


def test_additions_come_with_entries_but_deprecations_get_theirs_at_the_release(repo, learned):
    repo.commit(mux.RELEASED, "v1.4.0")
    for name in "abc":
        repo.commit({f"mux/{name}.py": "def f(): ..."} | mux.changelog(added=f"`mux.{name}`"))
    for name in "ab":
        repo.commit({f"mux/{name}.py": f"def f():\n{mux.WARNING}"})
    release(repo, 5, {}, "Deprecated", "`mux.a.f` and `mux.b.f`")
    assert learned() == {"changelog": {"due": "release"}}


def test_a_constructor_that_changes_does_not_seal_its_class(repo, learned):
    for minor, parameters in enumerate(("a", "b", "c", "d"), start=4):
        pool = {"mux/pool.py": f"class Pool:\n    def __init__(self, {parameters}): ..."}
        repo.commit(mux.RELEASED | pool, f"v1.{minor}.0")
    assert "tier" not in learned()


def test_a_major_release_grows_on_the_main_branch(repo, learned):
    repo.commit(mux.RELEASED, "v1.4.0")
    repo.commit(mux.BREAK | mux.ENTRY)
    repo.commit(mux.client("host, timeout=5, *, token, user") | mux.changelog(changed="`connect` needs more."))
    repo.commit(mux.version("2.0.0"), "v2.0.0")
    assert learned() == {"next-major-branches": ["main"]}


def test_versions_are_dates(repo, learned):
    repo.commit(mux.RELEASED, "23.1.0", date="2023-04-01")
    repo.commit({}, "24.1.0", date="2024-08-01")
    assert learned() == {"versioning": "calendar"}


def test_an_abandoned_changelog_is_none(repo, learned):
    repo.commit(mux.RELEASED, "v1.4.0")
    for minor in (5, 6, 7):
        repo.commit({}, f"v1.{minor}.0")
    assert learned() == {"changelog": {"enabled": False}}


def test_it_reports_what_it_found_and_never_overwrites(repo, run):
    repo.commit(mux.RELEASED, tag="v1.4.0")
    repo.git("branch", "v2-dev")
    out = run("init").out
    assert all(words in out for words in ("python symbols", "v1.4.0", "CHANGELOG.md", '["v2-dev"]', "could not learn"))
    assert "already holds a policy" in run("init").err


def test_a_development_dependency_is_no_policy(repo, learned):
    repo.commit(mux.RELEASED | {"pyproject.toml": '[dependency-groups]\ndev = ["semver-bot"]'})
    assert learned() == {}


def test_an_empty_repository_says_that_it_sees_nothing(repo, run):
    out = run("init").out
    assert all(words in out for words in ("no-api", "enabled = false"))


def test_a_shallow_clone_says_what_it_could_not_learn(repo, run, tmp_path):
    repo.commit(mux.RELEASED, "v1.4.0")
    repo.commit(mux.ADDITION)
    clone = Repo(tmp_path / "clone")
    clone.git("pull", "--depth=1", repo.path.as_uri())
    assert "This clone is shallow" in run("init", f"--repo={clone.path}").out


def npm(folder, name, version="1.0.0"):
    manifest = json.dumps({"name": name, "version": version, "main": "index.js"})
    return {f"{folder}/package.json": manifest, f"{folder}/index.js": "export function dial() {}"}


WORKSPACES = {"package.json": '{"private": true, "workspaces": ["packages/*"]}'}
CLI = {"cli/pyproject.toml": '[project]\nname = "mux-cli"', "cli/mux_cli/__init__.py": "def main(): ..."}


@pytest.mark.parametrize(
    ("files", "tags", "packages"),
    [
        (mux.RELEASED, ["mux-1.0.0"], []),
        (mux.RELEASED, ["ship-1.0.0"], [(".", "ship-")]),
        (mux.RELEASED, ["1.0.0", "docs-1.0.0"], []),
        (mux.RELEASED | CLI, ["v1.0", "cli-v0.1.0"], [(".", None), ("cli", "cli-")]),
        (npm("js", "acme"), ["v1.0"], [("js", None)]),
        ({"go.mod": "module a.b/c", "sub/go.mod": "module a.b/c/sub"}, ["sub/v1.0.0"], []),
        (npm("packages/core", "@acme/core"), ["@acme/core@1.0.0"], [("packages/core", "@acme/core@")]),
        (
            WORKSPACES | npm("packages/main", "acme", "2.1.0") | npm("packages/tool", "tool", "0.3.0"),
            ["v2.1.0"],
            [("packages/main", None), ("packages/tool", "tool@")],
        ),
    ],
)
def test_packages_are_found_with_their_tags(repo, learned, files, tags, packages):
    repo.commit(files)
    for tag in tags:
        repo.git("tag", tag)
    assert [(each["path"], each.get("tag-prefix")) for each in learned().get("package", [])] == packages


def test_modules_that_call_themselves_private_or_provisional_promise_less(repo, learned):
    openings = {
        "__init__": '"""This package is experimental."""',
        "base": '"""Bases.\n\n.. warning::\n\n    This module is treated as\n    private API.\n"""',
        "plumbing": "# Copyright.\n# This module is **not** part of the public API.",
        "hints": "'''This module is provisional'''",
        "keys": '"""This module is a private key store."""',
        "late": 'x = 1\n"""This module is private."""',
    }
    modules = {f"mux/{name}.py": f"{opening}\ndef f(): ...\n" for name, opening in openings.items()}
    repo.commit(mux.RELEASED | modules, "v1.4.0")
    assert learned()["tier"] == [
        {"symbols": ["mux.base", "mux.plumbing"], "break": "none"},
        {"symbols": ["mux.hints"], "break": "minor"},
    ]


def test_a_changelog_in_one_package_does_not_make_another_owe_entries(repo, learned):
    def package(name, body):
        return {f"{name}/pyproject.toml": f'[project]\nname = "{name}"', f"{name}/{name}/__init__.py": body}

    repo.commit(package("kept", "x = 1") | package("bare", "") | {"kept/CHANGELOG.md": "# Changelog\n"})
    for count in (1, 2):
        repo.commit(package("bare", "".join(f"def f{n}():\n{mux.WARNING}" for n in range(count))))
        repo.commit(package("bare", "def f0(): ...\ndef f1(): ..."))
    assert learned()["changelog"] == {"enabled": False}


def test_a_habit_of_one_package_is_learned_where_packages_share_their_tags(repo, learned):
    def packages(minor, names):
        manifests = {f"{each}/pyproject.toml": f'[project]\nname = "{each}"\nversion = "1.{minor}.0"' for each in "ab"}
        return manifests | {"a/a/__init__.py": "x = 1", "b/b/__init__.py": "".join(f"{name} = 1\n" for name in names)}

    for minor, names in enumerate(("xyz", "xy", "x")):
        repo.commit(packages(minor, names), f"v1.{minor}.0", date=f"202{minor}-01-01")
    assert learned()["versioning"] == "deprecate-first"
