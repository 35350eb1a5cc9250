import os

from semver_bot._cache import Cache, default_cache


def test_a_record_is_computed_once_unless_it_is_damaged(tmp_path):
    assert Cache(tmp_path).remember("key", list[int], lambda: [1]) == [1]
    assert Cache(tmp_path).remember("key", list[int], lambda: [2]) == [1]
    [file] = tmp_path.glob("*/*")
    file.write_bytes(file.read_bytes()[:-1] + b"\x09")
    assert Cache(tmp_path).remember("key", list[int], lambda: [3]) == [3]


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SEMVER_BOT_CACHE_DIR", str(tmp_path / "file"))
    assert default_cache().remember("key", int, lambda: 1) == 1


def test_old_records_are_cleared_out_and_other_files_are_not(tmp_path, monkeypatch):
    monkeypatch.setenv("SEMVER_BOT_CACHE_DIR", str(tmp_path))
    Cache(tmp_path).remember("old", int, lambda: 1)
    [old] = tmp_path.glob("*/*")
    (mine := old.with_name("notes.txt")).touch()
    for file in (old, mine):
        os.utime(file, (0, 0))
    Cache(tmp_path).remember("new", int, lambda: 1)
    assert [default_cache().remember(key, int, lambda: 2) for key in ("old", "new")] == [2, 1]
    assert mine.exists()
