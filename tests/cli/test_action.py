"""The Action's own script, on an event and in a clone as a runner has them."""

import json
import os
import subprocess
import sys

import pytest
import yaml

from tests import mux
from tests.repository import Repo
from tests.standin.project import Project
from tests.standin.server import running_github
from tools.generate import ROOT

[INSTALL, JUDGE] = yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"][-2:]


@pytest.fixture
def project(tmp_path):
    with running_github(tmp_path) as hub, (project := Project(hub)).withheld():
        hub.tokens["workflow-token"] = (project.installation, None)
        yield project


def run_action(project, event, folder):
    clone = Repo(folder / "workspace")
    clone.git("fetch", "--depth=1", "--no-tags", project.repo.path.as_uri(), "HEAD")
    clone.git("checkout", "FETCH_HEAD")
    clone.git("remote", "add", "origin", f"{project.hub.url}/{project.name}.git")
    (folder / "event.json").write_text(json.dumps(event))
    (python := folder / "semver-bot/bin/python").parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    files = {
        "GITHUB_EVENT_PATH": "event.json",
        "GITHUB_STEP_SUMMARY": "summary",
        "GITHUB_OUTPUT": "output",
        "RUNNER_TEMP": "",
    }
    environment = {name: str(folder / file) for name, file in files.items()} | dict.fromkeys(
        JUDGE["env"], "workflow-token"
    )
    command = ["bash", "-eo", "pipefail", "-c", JUDGE["run"]]
    return subprocess.run(
        command, cwd=clone.path, env=os.environ | environment | {"no_proxy": "*"}, capture_output=True, text=True
    )


def test_a_break_fails_with_annotations_a_summary_and_outputs(project, tmp_path):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')"
    pull = project.open_pull(mux.BREAK | {"msgspec.py": trap}, title=f"$(touch {tmp_path}/ran)", fork=True)
    result = run_action(project, {"pull_request": project.pull_shape(pull)}, tmp_path)
    assert (result.returncode, result.stderr) == (1, "")
    assert "::error file=mux/client.py,line=1,title=break-needs-label::" in result.stdout
    assert (tmp_path / "summary").read_text().startswith("## Blocked")
    assert (tmp_path / "output").read_text() == "conclusion=failure\nbump=major\nnext-version=2.0.0\n"
    assert not (tmp_path / "ran").exists()


def test_the_events_labels_and_target_count(project, tmp_path):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=mux.LABEL)
    assert run_action(project, {"pull_request": project.pull_shape(pull)}, tmp_path).returncode == 0


@pytest.mark.parametrize(("mode", "status"), [("enforce", 2), ("advise", 0)])
def test_cannot_judge_blocks_unless_the_policy_only_advises(project, tmp_path, mode, status):
    project.push("main", {mux.POLICY: f'mode = "{mode}"'})
    event = {"pull_request": project.pull_shape(project.open_pull(mux.UNREADABLE))}
    assert run_action(project, event, tmp_path).returncode == status
    assert "mux/client.py cannot be read" in (tmp_path / "summary").read_text()


@pytest.mark.parametrize(
    ("event", "status"), [({"merge_group": {"head_sha": "a" * 40, "head_ref": "q", "base_sha": "b" * 40}}, 0), ({}, 2)]
)
def test_other_events(project, tmp_path, event, status):
    assert run_action(project, event, tmp_path).returncode == status


def test_no_expression_is_pasted_into_a_script():
    assert "${{" not in INSTALL["run"] + JUDGE["run"]
