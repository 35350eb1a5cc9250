"""Commits, working trees, folders and wheels, and what is said when one cannot be read."""

import os
import zipfile

import pytest

import semver_bot
from semver_bot import CannotJudge
from semver_bot._cache import Cache
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._limits import MAX_FILE_BYTES, MAX_FILES
from tests import mux
from tests.repository import Repo


def symbols(result):
    return [change.symbol for change in result.changes]


def test_refs_folders_and_wheels_give_the_same_changes(repo, tmp_path):
    for name, files in {"old": mux.RELEASED, "new": mux.RELEASED | mux.BREAK}.items():
        repo.commit(files, tag=name)
        Repo(tmp_path / name).write(files | {"env/pyvenv.cfg": "", "env/__init__.py": f"{name} = 1"})
        with zipfile.ZipFile(tmp_path / f"{name}.whl", "w") as wheel:
            wheel.mkdir("mux")
            for path, text in files.items():
                wheel.writestr(f"mux-1.data/purelib/{path}", text)
    expected = semver_bot.diff("old", "new", repo.path)
    assert (expected.bump, symbols(expected)) == ("major", ["mux.connect"])
    assert semver_bot.diff(tmp_path / "old", tmp_path / "new.whl", tmp_path) == expected
    assert semver_bot.diff(tmp_path / "old.whl", "new", repo.path) == expected


def test_the_working_tree_is_what_would_be_committed(repo, tmp_path):
    repo.commit(mux.RELEASED | {".gitignore": "ignored.py", "mux/gone.py": ""})
    (tmp_path / "outside.py").write_text("def leaked(): ...")
    os.symlink(tmp_path / "outside.py", repo.path / "mux/link.py")
    repo.write({"mux/new.py": "", "mux/ignored.py": "", "mux/gone.py": None})
    assert symbols(semver_bot.check(repo.path / "mux")) == ["mux.gone", "mux.new"]


def test_a_bare_repository_is_judged_at_its_head(repo, tmp_path):
    repo.commit(mux.RELEASED, tag="v1.4.0")
    repo.commit(mux.BREAK)
    repo.git("clone", "--bare", ".", tmp_path / "bare")
    assert symbols(semver_bot.check(tmp_path / "bare", base="v1.4.0")) == ["mux.connect"]


def test_an_old_fault_blocks_nothing_and_its_repair_is_judged_against_the_release(repo):
    repo.commit(mux.RELEASED, tag="v1.4.0")
    with pytest.raises(CannotJudge, match=r"mux/client\.py cannot be read"):
        repo.check(mux.UNREADABLE)
    repo.commit(mux.UNREADABLE)
    assert symbols(repo.check({"mux/__init__.py": mux.RELEASED["mux/__init__.py"] + "LIMIT = 1"})) == ["mux.LIMIT"]
    assert symbols(repo.check(mux.client())) == []
    assert symbols(repo.check(mux.BREAK)) == ["mux.connect"]


@pytest.mark.parametrize(
    ("files", "path", "broken"),
    [
        ({"mux/__init__.py": ""}, "mux/a.py", "def f(("),
        ({"go.mod": "module mux"}, "a.go", "package mux\nfunc F(("),
        ({"package.json": '{"name": "mux", "types": "a.ts"}'}, "a.ts", "export function f(("),
        ({mux.POLICY: '[[contract]]\npath = "a.json"\nformat = "keys"'}, "a.json", "{"),
    ],
)
def test_an_edit_that_leaves_a_file_unreadable_is_no_pass(repo, files, path, broken):
    repo.commit(files | {path: broken})
    with pytest.raises(CannotJudge, match=path):
        repo.check({path: f"{broken}a, ("})


def test_a_fault_names_its_cause_and_cure(repo, tmp_path):
    def cause(call, *arguments, **options):
        with pytest.raises(CannotJudge) as error:
            call(*arguments, **options)
        return str(error.value)

    assert "default branch is unknown" in cause(semver_bot.check, repo.path)
    repo.commit(mux.RELEASED)
    (tmp_path / "bad.whl").write_text("no zip")
    assert "not a usable git repository" in cause(semver_bot.check, tmp_path)
    assert "'--all' is not a branch" in cause(semver_bot.check, repo.path, base="--all")
    assert "no.toml cannot be read" in cause(semver_bot.check, repo.path, policy=tmp_path / "no.toml")
    assert "'nope' is not a branch" in cause(semver_bot.diff, "nope", "main", repo.path)
    assert "no folder or wheel 'a.whl'" in cause(semver_bot.diff, "a.whl", "main", repo.path)
    assert "not a readable wheel" in cause(semver_bot.diff, tmp_path / "bad.whl", "main", repo.path)
    repo.git("checkout", "--orphan", "apart")
    repo.commit({"README": ""})
    assert "share no history" in cause(semver_bot.check, repo.path)


@pytest.mark.parametrize(("depth", "message"), [(1, "no merge base"), (2, "no tags")])
def test_a_shallow_clone_is_told_how_to_fetch(repo, tmp_path, depth, message):
    repo.commit(mux.RELEASED)
    repo.commit({})
    repo.switch("topic")
    repo.commit(mux.BREAK)
    repo.git("clone", f"--depth={depth}", "--no-single-branch", repo.path.as_uri(), tmp_path / "clone")
    with pytest.raises(CannotJudge, match=f"{message}.*fetch-depth: 0"):
        semver_bot.check(tmp_path / "clone", base="origin/main")


@pytest.mark.parametrize(
    "name", ["", "two words", "main\nmain", "main@{upstream}", "main@{9}", "main:README", "\udcff"]
)
def test_a_name_that_is_no_commit_leaves_the_repository_readable(repo, name):
    commit = repo.commit({"README": "Hello"})
    with Repository(repo.path, Cache()) as repository:
        assert repository.find_commit(name) is None
        assert repository.find_commit("main") == commit
        assert repository.tree(commit).text("README").strip() == "Hello"


def test_a_missing_object_is_no_removal(repo):
    repo.commit(mux.RELEASED)
    repo.commit({"mux/client.py": "def only_here(): ..."})
    blob = repo.git("rev-parse", "HEAD:mux/client.py")
    (repo.path / ".git/objects" / blob[:2] / blob[2:]).unlink()
    with pytest.raises(CannotJudge, match="missing or damaged"):
        semver_bot.diff("HEAD^", "HEAD", repo.path)


def test_a_file_past_the_size_limit_stops_the_verdict_only_if_it_is_needed(repo):
    huge = b"#" * (MAX_FILE_BYTES + 1)
    repo.commit(mux.RELEASED | {"video.bin": huge})
    assert repo.check(mux.ADDITION).conclusion == "success"
    repo.write({"mux/client.py": huge})
    with pytest.raises(CannotJudge, match=r"mux/client\.py.*size limit of 32 MiB"):
        semver_bot.check(repo.path)
    repo.commit({})
    with pytest.raises(CannotJudge, match=r"mux/client\.py.*size limit of 32 MiB"):
        semver_bot.diff("HEAD^", "HEAD", repo.path)


def test_too_many_files_are_refused_by_the_limits_name():
    with pytest.raises(CannotJudge, match="file count limit"):
        Tree(dict.fromkeys(range(MAX_FILES + 1)), fetch=None)


def test_a_tree_worked_out_from_another_equals_one_listed_whole(repo):
    first = repo.commit({"a": "1", "b/c": "2", "b.d": "3", "link": "4", "z": "5"})
    repo.write({"a": None, "b/c": None, "link": None})
    os.symlink("z", repo.path / "link")
    (repo.path / "z").chmod(0o755)
    second = repo.commit({"a/é\n": "6", "b.d": "7"})
    for one, other in ((first, second), (second, first)):
        with Repository(repo.path, Cache()) as stepwise, Repository(repo.path, Cache()) as whole:
            stepwise.tree(one)
            assert list(stepwise.tree(other).files.items()) == list(whole.tree(other).files.items())
