"""`check --fix`."""

import pytest

from tests import mux

FIX = ("check", "--base=main", "--target=next", "--label=api-break", "--fix")


@pytest.fixture
def owing(repo):
    """A working tree that owes a Changed and a Deprecated entry."""

    def prepare(files=None):
        repo.commit(mux.RELEASED | mux.WITH_OLD | (files or {}), "v1.4.0")
        repo.write(mux.client("host, timeout=5, *, token", more=f"def old():\n{mux.WARNING}"))
        return repo.path / "CHANGELOG.md"

    return prepare


def is_kept_within(old, new):
    rest = iter(new)
    return all(byte in rest for byte in old)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_it_adds_the_entries_in_the_files_own_encoding(owing, run, encoding, line_end):
    old = f"{mux.changelog()['CHANGELOG.md']}- Größe.".replace("\n", line_end).encode(encoding)
    file = owing({"CHANGELOG.md": old})
    file.chmod(0o640)
    assert run(*FIX).status == 0
    new = file.read_bytes()
    assert is_kept_within(old, new)
    assert new.decode(encoding).count("\n") == new.decode(encoding).count(line_end)
    assert new.decode(encoding).count("Unreleased") == 1
    assert file.stat().st_mode & 0o777 == 0o640
    assert (run(*FIX).err, file.read_bytes()) == ("", new)


def test_it_writes_fragments_where_the_project_has_them(owing, run, repo):
    changelog = owing({"changelog.d/scriv.ini": ""})
    assert run(*FIX).status == 0
    assert len(list((repo.path / "changelog.d").glob("*.*"))) == 3
    assert changelog.read_text() == mux.changelog()["CHANGELOG.md"]


def test_it_follows_a_link_inside_the_working_tree(repo, owing, run):
    (repo.path / "CHANGES.md").symlink_to("notes/log.txt")
    repo.write(mux.RELEASED)
    owing({"CHANGELOG.md": None, "notes/log.txt": mux.changelog()["CHANGELOG.md"]})
    assert run(*FIX).status == 0
    assert (repo.path / "CHANGES.md").is_symlink()
    assert "token" in (repo.path / "notes/log.txt").read_text()


def test_it_never_writes_through_a_link_that_leaves(repo, owing, run, tmp_path):
    file, outside = owing(), tmp_path / "outside.md"
    file.rename(outside)
    file.symlink_to(outside)
    result = run(*FIX)
    assert (result.status, "leads out of the working tree" in result.err) == (2, True)
    assert outside.read_text() == mux.changelog()["CHANGELOG.md"]


def test_it_needs_the_working_tree(owing, run):
    owing()
    assert "without --head" in run(*FIX, "--head=main").err
