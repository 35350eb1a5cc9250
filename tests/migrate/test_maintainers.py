import pytest

from semver_bot._cli.main import main
from tests.loading import output_and_modules
from tests.migrate import test_go, test_typescript
from tests.migrate.support import library
from tests.repository import rules

OLD = library("def open(host): ...\ndef size(items): ...\ndef send(to, retries=0): ...")
NEW = library(
    """
    def connect(host): ...
    def open(host): WARN; return connect(host)
    def size(items): WARN; return len(items)
    def send(to): ...
    """
)


def test_the_check_says_what_is_automatic_and_what_would_make_the_rest_so(repo, capsys):
    repo.commit(OLD, tag="v1.0.0")
    repo.write(NEW)
    main(["check", "--repo", str(repo.path), "--base", "HEAD", "--format", "markdown"])
    page = capsys.readouterr().out
    assert "`semver-bot migrate` rewrites callers automatically. It becomes `lib.connect`." in page
    assert "To make it automatic: Make the old name an alias of its replacement" in page
    assert "To make it automatic: Offer the new form under a new name" in page


def test_the_guide_is_a_migration_note(repo, capsys):
    repo.commit(OLD | {".github/semver.toml": "[migration]\nrequired = true"}, tag="v1.0.0")
    repo.switch("topic")
    repo.commit(NEW)
    main(["migrate", "v1.0.0", "topic", "--repo", str(repo.path), "--format", "markdown"])
    assert "migration-note" in rules(repo.check({}, base="main"))
    assert "migration-note" not in rules(repo.check({"UPGRADING.md": capsys.readouterr().out}, base="main"))


@pytest.mark.parametrize(
    ("files", "path", "example", "offer"),
    [
        (NEW, "a.py", "from lib import open\nx = 1\nopen('a')\n", "from lib import connect\nconnect('a')"),
        (test_go.NEW, "a.go", 'package main\nimport "example.com/lib"\nvar _ = lib.Max\n', "var _ = lib.Limit"),
        (test_typescript.NEW, "a.ts", "import * as lib from '../src';\nlib.open('a');\n", "lib.connect('a');"),
    ],
)
def test_an_example_is_offered_its_rewritten_line(repo, files, path, example, offer):
    repo.commit(files, tag="v1.0.0")
    [violation] = repo.check({f"examples/{path}": example}).violations
    assert (violation.fix, violation.paste) == ("Write this instead:", offer)


def test_an_ordinary_check_loads_none_of_it(repo):
    repo.commit(OLD, tag="v1.0.0")
    repo.write(NEW)
    output, modules = output_and_modules(repo, "check", "--base=HEAD")
    assert "1 breaking change" in output
    assert [name for name in modules if "migrat" in name or "libcst" in name] == []
