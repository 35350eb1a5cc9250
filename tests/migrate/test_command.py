import json
import zipfile

import jsonschema
import pytest

from tests.migrate import test_go, test_typescript
from tests.migrate.support import library
from tests.repository import Repo
from tools.generate import ROOT

OLD = library("def open(host): ...\ndef send(to, retries=0): ...")
NEW = library("def connect(host): ...\ndef open(host): WARN; return connect(host)\ndef send(to): ...")
USES_OPEN = "import lib\nlib.open('a')\n"
USES_BOTH = USES_OPEN + "lib.send('a', 1)\n"


def test_the_text_reads_like_a_linters_and_changes_nothing(upgrade, tmp_path):
    status, out, _ = upgrade(OLD, NEW, {"app.py": USES_BOTH}).run("--in", tmp_path / "caller")
    assert status == 1
    assert out.splitlines() == [
        "app.py:2: deprecation: `open` is deprecated. It will go. It becomes `lib.connect`. [lib.open, automatic]",
        "app.py:3: breaking: `send` no longer takes `retries`. [lib.send]",
        "",
        *("--- a/app.py", "+++ b/app.py", "@@ -1,3 +1,3 @@"),
        *(" import lib", "-lib.open('a')", "+lib.connect('a')", " lib.send('a', 1)"),
        "",
        "1 break, 1 deprecation in 1 file. `--write` rewrites 1 of them.",
    ]
    assert (tmp_path / "caller/app.py").read_text() == USES_BOTH


@pytest.mark.parametrize(
    ("source", "status", "last_line"),
    [(USES_BOTH, 1, "Rewrote 1 file. Left: 1 break in 1 file."), (USES_OPEN, 0, "Rewrote 1 file. Left: nothing.")],
)
def test_after_writing_it_reports_what_is_left(upgrade, tmp_path, source, status, last_line):
    result = upgrade(OLD, NEW, {"app.py": source}).run("--in", tmp_path / "caller", "--write")
    assert (result[0], result[1].splitlines()[-1]) == (status, last_line)


def test_the_guide_and_the_hits_in_each_format(upgrade, tmp_path):
    migration = upgrade(OLD, NEW, {"app.py": USES_BOTH})
    status, text, _ = migration.run()
    assert (status, text.splitlines()[-1]) == (0, "1 breaking change, 1 deprecation: 1 automatic, 1 by hand.")
    assert "**`lib.open`** (automatic): `open` is deprecated." in migration.run("--format", "markdown")[1]
    assert "+lib.connect('a')" in migration.run("--format", "markdown", "--in", tmp_path / "caller")[1]
    jsonschema.validate(migration.report(), json.loads((ROOT / "schemas/reports/migrate.json").read_text()))


def test_a_library_that_cannot_be_read_is_no_silent_pass(upgrade, tmp_path):
    migration = upgrade({"a.txt": "1"}, {"a.txt": "2"}, {"app.py": USES_BOTH})
    assert "no-api" in migration.run("--in", tmp_path / "caller")[1]
    assert "no-api" in migration.run("--format", "markdown")[1]


@pytest.mark.parametrize(
    ("old", "new", "path", "source", "line"),
    [
        (OLD, NEW, "app.py", "import lib{n}x = 'é', lib.{}('a'){n}", ("open", "connect")),
        (
            test_go.OLD,
            test_go.NEW,
            "a.go",
            'package a{n}import "example.com/lib"{n}var é = lib.{}{n}',
            ("Max", "Limit"),
        ),
        (
            test_typescript.OLD,
            test_typescript.NEW,
            "a.ts",
            "import * as é from 'lib';{n}é.{}(a);{n}",
            ("open", "connect"),
        ),
    ],
    ids=["python", "go", "typescript"],
)
@pytest.mark.parametrize(
    ("encoding", "ending"),
    [("utf-8", "\r\n"), ("utf-8", "\r"), ("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\n")],
)
def test_the_encoding_and_the_line_endings_stay(upgrade, old, new, path, source, line, encoding, ending):
    before, after = (source.format(name, n=ending).encode(encoding) for name in line)
    assert upgrade(old, new, {path: before}).written(path) == after


def test_a_declared_encoding_and_mixed_line_endings_stay(upgrade):
    before = "# coding: shift_jis\r\nimport lib\nx = '表', lib.open(\r\n1)\n".encode("shift_jis")
    assert upgrade(OLD, NEW, {"app.py": before}).written("app.py") == before.replace(b"open", b"connect")


@pytest.mark.parametrize(
    ("old", "new", "path", "source"),
    [
        (OLD, NEW, "bad.py", "import lib\ndef (:"),
        (test_go.OLD, test_go.NEW, "bad.go", 'package a\nimport "example.com/lib"; func ('),
        (test_typescript.OLD, test_typescript.NEW, "bad.ts", "import 'lib';\nfunction ( {"),
    ],
)
def test_a_file_that_does_not_parse_is_named(upgrade, tmp_path, old, new, path, source):
    status, out, err = upgrade(old, new, {path: source}).run("--in", tmp_path / "caller")
    assert status == 2
    assert err.startswith(f"semver-bot: {path} was skipped: line 2")
    assert "1 file could not be read." in out


def test_the_other_files_are_still_rewritten(upgrade, tmp_path):
    migration = upgrade(OLD, NEW, {"a.py": "import lib\ndef (:", "b.py": USES_OPEN})
    assert migration.run("--in", tmp_path / "caller", "--write")[0] == 2
    assert "connect" in (tmp_path / "caller/b.py").read_text()


@pytest.mark.parametrize("has_git", [False, True])
def test_what_is_ignored_installed_or_linked_is_left_alone(upgrade, tmp_path, has_git):
    paths = ("app.py", "build/a.py", "a/made.py", "a/kept.py", "env/a.py", "node_modules/a.py", "../outside/a.py")
    files = dict.fromkeys(paths, USES_OPEN) | {
        ".gitignore": "build/\n",
        "a/.gitignore": "*.py\n!kept.py",
        "env/pyvenv.cfg": "",
    }
    migration = upgrade(OLD, NEW, files)
    (tmp_path / "caller/link.py").symlink_to(tmp_path / "outside/a.py")
    (tmp_path / "caller/folder").symlink_to(tmp_path / "outside")
    (tmp_path / "caller/app.py").chmod(0o755)
    if has_git:
        Repo(tmp_path / "caller")
    assert migration.report("--write")["written"] == ["a/kept.py", "app.py"]
    assert (tmp_path / "outside/a.py").read_text() == USES_OPEN
    assert (tmp_path / "caller/app.py").stat().st_mode & 0o777 == 0o755


def test_a_wheel_is_read_but_never_written(upgrade, tmp_path):
    migration, wheel = upgrade(OLD, NEW, {}), tmp_path / "app-1-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        archive.writestr("app.py", USES_BOTH)
    assert migration.run("--in", wheel)[0] == 1
    assert migration.run("--in", wheel, "--write")[::2] == (
        2,
        "semver-bot: --write cannot change a wheel. Give --in the folder of its source.\n",
    )


@pytest.mark.parametrize(
    ("options", "message"), [(["--write"], "needs --in"), (["--in", "nowhere"], "no folder or wheel")]
)
def test_a_wrong_option_is_one_line(upgrade, options, message):
    status, out, err = upgrade(OLD, NEW, {}).run(*options)
    assert (status, out) == (2, "")
    assert message in err


def test_a_file_of_the_library_that_does_not_parse_is_named_too(upgrade, tmp_path):
    broken = {"lib/_old_style.py": "print 'a'"}
    migration = upgrade(OLD | broken, NEW | broken, {"app.py": "from lib._old_style import a"})
    status, _, err = migration.run("--in", tmp_path / "caller")
    assert status == 2
    assert "app.py was skipped: it uses the library, whose lib/_old_style.py cannot be read" in err


def test_the_two_versions_are_no_part_of_a_folder_that_holds_them(upgrade, tmp_path):
    migration = upgrade(OLD | {"examples/a.py": USES_OPEN}, NEW, {"app.py": USES_OPEN})
    report = json.loads(migration.run("--in", tmp_path, "--format", "json")[1])
    assert [hit["path"] for hit in report["hits"]] == ["caller/app.py"]


@pytest.mark.parametrize(
    ("new", "source"),
    [
        (
            "def other(host): WARN; return open(host)\ndef open(host): WARN; return other(host)",
            b"import lib\nlib.open(1)",
        ),
        (
            "def other(a, b): ...\ndef open(host): WARN; return other(host, '表')",
            b"# coding: ascii\nimport lib\nlib.open(1)",
        ),
    ],
    ids=["it never settles", "the encoding cannot hold it"],
)
def test_a_rewrite_that_cannot_be_finished_is_not_begun(upgrade, new, source):
    migration = upgrade(library("def open(host): ...\ndef other(*a): ..."), library(new), {"app.py": source})
    assert not any(hit["automatic"] for hit in migration.report()["hits"])
    assert migration.written("app.py") == source
