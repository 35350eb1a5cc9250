import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import jsonschema
import pytest

import semver_bot
from tests import mux
from tests.loading import output_and_modules
from tools.generate import ROOT

MIXED = mux.client("host, timeout=5, *, token", more="def ping(): ...") | {"mux/limits.py": "SIZE = 2"}


@pytest.fixture
def pending(repo):
    """A working tree with a break, an addition and a notice."""
    repo.commit(mux.RELEASED | {"mux/limits.py": "SIZE = 1"}, tag="v1.4.0")
    repo.write(MIXED)


@pytest.fixture
def history(repo):
    for tag, edits in {"v1.4.0": mux.RELEASED, "v1.4.1": mux.ADDITION, "v1.5.0": {}, "v1.6.0": mux.BREAK}.items():
        repo.commit(edits, tag)


def on_a_terminal(repo, *arguments, **environment):
    ours, theirs = pty.openpty()
    command, environment = (
        [sys.executable, "-m", "semver_bot", *arguments],
        os.environ | {"TERM": "xterm"} | environment,
    )
    output = b""
    with subprocess.Popen(command, cwd=repo.path, env=environment, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:  # Linux ends a terminal with an error.
            while chunk := terminal.read(4096):
                output += chunk
    return output.decode()


def test_check_says_what_broke_how_to_avoid_it_and_how_to_land_it(pending, run):
    status, out, _ = run("check")
    assert status == 1
    told = [
        "Blocked: 1 breaking change",
        "stops working: mux.connect(host)",
        "Avoid the break",
        "Or land it",
        "### Changed",
    ]
    assert sorted(told, key=out.index) == told


def test_options_stand_for_the_pull_requests_facts(pending, repo, run):
    repo.write(mux.ENTRY | {"trial.toml": 'mode = "advise"'})
    assert run("check", "--label", "api-break", "--target", "next").out.startswith("Passes as a major change")
    assert run("check", "--label", "api-break", "--source", "next", "--fork").status == 1
    assert run("check", "--policy", "trial.toml").out.startswith("Would be blocked")
    assert "changelog-security" in run("check", "--head", "main", "--body", "Fixes CVE-2031-10001").out


def test_json_reports_fit_the_published_schema(pending, repo, run):
    schema = json.loads((ROOT / "schemas/reports/check.json").read_text())
    report = json.loads(run("check", "--format", "json").out)
    jsonschema.validate(report, schema)
    assert [report[key] for key in ("schema", "conclusion", "bump", "next_version")] == [1, "failure", "major", "2.0.0"]
    assert report["changes"][0]["aliases"] == ["mux.client.connect"]
    repo.commit({mux.POLICY: '[[package]]\npath = "."\n[[package]]\npath = "other"'})
    assert json.loads(run("diff", "v1.4.0", "HEAD", "--format", "json").out)["changes"] == report["changes"]
    jsonschema.validate(report := json.loads(run("check", "--format", "json").out), schema)
    assert [package["path"] for package in report["packages"]] == [".", "other"]


def test_each_format_carries_the_break(pending, repo, run):
    repo.commit({})
    for command in (("check", "--base", "v1.4.0"), ("diff", "v1.4.0", "HEAD")):
        assert "Stops working: `mux.connect(host)`" in run(*command, "--format", "markdown").out
        assert "::error file=mux/client.py,line=1,title=parameter-required::" in run(*command, "--format", "github").out
        [sarif] = json.loads(run(*command, "--format", "sarif").out)["runs"]
        assert {each["ruleId"] for each in sarif["results"]} == {
            each["id"] for each in sarif["tool"]["driver"]["rules"]
        }
        assert run(*command).status == 1
    assert run("diff", "HEAD", "HEAD")[:2] == (0, "No API change: a patch release\n")


def test_next_version_leads_with_the_bare_version(repo, run):
    repo.commit(mux.RELEASED)
    assert run("next-version").out.startswith("1.4.0\nThere is no release yet.")
    repo.git("tag", "v1.4.0")
    repo.write(MIXED)
    out = run("next-version").out
    assert out.startswith("2.0.0\n")
    assert ("mux.connect" in out, "ping" in out) == (True, False)
    assert json.loads(run("next-version", "--head", "main", "--format", "json").out)["next_version"] == "1.4.1"


def test_audit_has_a_row_for_each_release(history, repo, run):
    repo.commit(mux.UNREADABLE, tag="v2.0.0")
    status, out, _ = run("audit")
    assert status == 1
    assert [line.split()[:4] for line in out.splitlines()[1:5]] == [
        ["v1.4.1", "patch", "minor", "BROKEN"],
        ["v1.5.0", "minor", "patch", "kept"],
        ["v1.6.0", "minor", "major", "BROKEN"],
        ["v2.0.0", "major", "?", "unknown"],
    ]
    assert "semver-bot diff v1.5.0 v1.6.0" in out
    releases = json.loads(run("audit", "--format", "json").out)["releases"]
    assert [release["kept"] for release in releases] == [False, True, False, None]


def test_a_terminal_gets_colour_unless_told_otherwise(history, repo):
    assert "Comparing releases" in on_a_terminal(repo, "audit", NO_COLOR="")
    assert "\x1b[1;31mBreaking" in on_a_terminal(repo, "diff", "v1.4.0", "HEAD", NO_COLOR="")
    assert "\x1b" not in on_a_terminal(repo, "diff", "v1.4.0", "HEAD", NO_COLOR="1")


def test_explain_knows_every_rule_and_kind(run):
    assert {"break-needs-label", "default-changed"} <= set(run("explain").out.split())
    assert "To pass: Keep the old form working" in run("explain", "break-needs-label").out
    assert 'default-changed = "notice"' in run("explain", "default-changed").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["explain", "defualt-changed"], "Did you mean 'default-changed'?"),
        (["audit"], "fewer than two release tags"),
        (["check", "--base", "a\nb\x1b[2J"], "is not a branch"),
    ],
)
def test_a_fault_is_one_line_and_exit_code_2(pending, run, arguments, cause):
    status, out, err = run(*arguments)
    assert (status, out, err.count("\n"), "\x1b" in err) == (2, "", 1, False)
    assert cause in err


def test_a_closed_pipe_is_no_traceback():
    with subprocess.Popen(
        [sys.executable, "-m", "semver_bot", "explain"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    "files",
    [
        {
            "pyproject.toml": '[project]\nname = "mux"\nscripts = { mux = "mux:main" }',
            "mux/__init__.py": "def main(): ...",
        },
        {"go.mod": "module mux", "mux.go": "package mux", "cmd/mux/main.go": "package main"},
        {
            "package.json": '{"name": "mux", "types": "mux.ts", "bin": "cli.js"}',
            "pnpm-workspace.yaml": "allowBuilds: {}",
            "mux.ts": "export const a = 1",
            "cli.js": "",
        },
    ],
    ids=["python", "go", "typescript"],
)
def test_a_change_to_no_source_loads_nothing_that_compares_or_serves(repo, files):
    repo.commit(files, tag="v1.4.0")
    repo.write({"README": "Hello"})
    output, loaded = output_and_modules(repo, "check")
    assert "Passes" in output
    assert "semver_bot._policy.rules" in loaded
    assert not {"aiohttp", "dbos", "rich", "libcst", "tree_sitter", "markdown_it", "docutils", "yaml"} & set(loaded)
    assert not [name for name in loaded if re.search(r"\.(comparing|affected|frameworks|fragments)\b", name)]


@pytest.mark.parametrize("arguments", [("diff", "v1.4.0", "HEAD"), ("snapshot",)])
def test_a_command_that_judges_nothing_loads_no_rule(repo, arguments):
    repo.commit(mux.RELEASED, tag="v1.4.0")
    repo.commit(mux.ADDITION)
    _, loaded = output_and_modules(repo, *arguments)
    assert "semver_bot._surfaces.python.api" in loaded
    assert "semver_bot._policy.rules" not in loaded


def test_the_version_and_the_importable_names(run, capsys):
    with pytest.raises(SystemExit):
        run("--version")
    assert capsys.readouterr().out == f"semver-bot {semver_bot.__version__}\n"
    assert {name for name in vars(semver_bot) if name[0] != "_"} == set(semver_bot.__all__) - {"__version__"}
