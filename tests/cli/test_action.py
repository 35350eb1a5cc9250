"""The Action's own script, on an event and in a clone as a runner has them."""

import json
import os
import re
import subprocess
import sys
from copy import deepcopy

import pytest
import yaml

from tests import mux, programs
from tests.repository import Repo
from tests.standin.hub import stamp
from tests.standin.project import Project
from tests.standin.server import running_github
from tools.generate import ROOT

[INSTALL, JUDGE] = yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"][-2:]


@pytest.fixture
def project(tmp_path):
    with running_github(tmp_path) as hub, (project := Project(hub)).withheld():
        hub.tokens["workflow-token"] = (project.installation, None)
        yield project


def run_action(project, event, folder, owner_policy=""):
    (workspace := folder / "workspace").mkdir(exist_ok=True)
    (workspace / "msgspec.py").write_text(f"open({str(folder / 'ran')!r}, 'w')")
    (folder / "event.json").write_text(json.dumps({"repository": project.shape, **event}))
    (python := folder / "semver-bot/run-python").parent.mkdir(exist_ok=True)
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    environment = {
        "GITHUB_EVENT_PATH": str(folder / "event.json"),
        "GITHUB_STEP_SUMMARY": str(folder / "summary"),
        "GITHUB_OUTPUT": str(folder / "output"),
        "GITHUB_SERVER_URL": project.hub.url,
        "GITHUB_API_URL": f"{project.hub.url}/api/v3",
        "RUNNER_TEMP": str(folder),
        "no_proxy": "*",
        **dict(zip(JUDGE["env"], ("workflow-token", owner_policy), strict=True)),
    }
    command = ["bash", "-eo", "pipefail", "-c", JUDGE["run"]]
    return subprocess.run(command, cwd=workspace, env=os.environ | environment, capture_output=True, text=True)


def pull_event(project, pull):
    return deepcopy({"pull_request": project.pull_shape(pull)})


def group_event(project, pull, edits):
    with project.withheld() as events:
        project.enqueue(pull, edits)
    return {"merge_group": events[0][1]["merge_group"]}


def test_a_break_fails_with_annotations_a_summary_and_outputs(project, tmp_path):
    pull = project.open_pull(mux.BREAK, title=f"$(touch {tmp_path}/ran)", fork=True)
    result = run_action(project, {"pull_request": project.pull_shape(pull)}, tmp_path)
    assert (result.returncode, result.stderr) == (1, "")
    assert "::error file=mux/client.py,line=1,title=break-needs-label::" in result.stdout
    assert (tmp_path / "summary").read_text().startswith("## Blocked")
    assert (tmp_path / "output").read_text() == "conclusion=failure\nbump=major\nnext-version=2.0.0\n"
    assert not (tmp_path / "ran").exists()


def test_the_labels_count_as_they_are_now(project, tmp_path):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=mux.LABEL)
    event = pull_event(project, pull)
    assert run_action(project, event, tmp_path).returncode == 0
    project.label(pull, [])
    assert run_action(project, event, tmp_path).returncode == 1


def test_an_event_that_is_ahead_of_the_api_counts(project, tmp_path):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=mux.LABEL)
    event = {"pull_request": project.pull_shape(pull) | {"labels": [], "updated_at": stamp(2)}}
    assert run_action(project, event, tmp_path).returncode == 1


@pytest.mark.parametrize(("labels", "status"), [(mux.LABEL, 0), ([], 1)])
def test_a_merge_group_is_judged_with_its_pull_requests_labels(project, tmp_path, labels, status):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=labels)
    assert run_action(project, group_event(project, pull, mux.BREAK | mux.ENTRY), tmp_path).returncode == status


def test_a_workflow_that_may_only_read_contents_works_and_says_what_it_lacks(project, tmp_path):
    project.hub.permissions_of["workflow-token"] = {"contents": "read"}
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=mux.LABEL)
    for event in (pull_event(project, pull), group_event(project, pull, mux.BREAK | mux.ENTRY)):
        result = run_action(project, event, tmp_path)
        assert result.returncode == 0
        assert "Add `pull-requests: read`" in result.stdout
    assert run_action(project, pull_event(project, project.open_pull(mux.BREAK)), tmp_path).returncode == 1


def test_the_owners_policy_is_the_public_one_unless_a_file_is_given(project, tmp_path):
    Project(project.hub, {mux.POLICY: 'mode = "advise"'}, name="acme/.github")
    event = pull_event(project, project.open_pull(mux.BREAK))
    assert run_action(project, event, tmp_path).returncode == 0
    (file := tmp_path / "owner.toml").write_text('label = "breaking"')
    result = run_action(project, event, tmp_path, str(file))
    assert result.returncode == 1
    assert "`breaking`" in result.stdout


def test_a_private_owners_policy_that_the_token_can_read_is_not_quoted(project, tmp_path):
    Project(project.hub, {mux.POLICY: "confidential = true"}, project.installation, "acme/.github", is_private=True)
    result = run_action(project, pull_event(project, project.open_pull(mux.ADDITION)), tmp_path)
    assert "It is private" in result.stderr
    assert "confidential" not in result.stdout + result.stderr + (tmp_path / "summary").read_text()


def test_passing_faults_and_a_token_for_one_repository_do_not_fail_a_merge_group(project, tmp_path):
    event = group_event(project, project.open_pull(mux.ADDITION), mux.ADDITION)
    project.hub.fail("upload-pack")
    project.hub.fail("/pulls/", status=403, headers={"Retry-After": 2})
    project.hub.fail("/contents/", status=403, message="Resource not accessible by integration")
    assert run_action(project, event, tmp_path).returncode == 0
    refused, answered = project.hub.calls_like("/pulls/")
    assert answered.time - refused.time >= 2


def test_a_read_of_the_events_own_second_that_differs_from_it_is_repeated(project, tmp_path):
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next", labels=mux.LABEL)
    run_action(project, {"pull_request": project.pull_shape(pull) | {"labels": []}}, tmp_path)
    assert len(project.hub.calls_like("/pulls/")) == 2


def test_an_outage_of_the_api_is_no_pass(project, tmp_path):
    project.hub.fail("/pulls/", times=100)
    result = run_action(project, pull_event(project, project.open_pull(mux.ADDITION)), tmp_path)
    assert result.returncode == 2
    assert "Run the job again" in result.stderr


@pytest.mark.parametrize(("mode", "status"), [("enforce", 2), ("advise", 0)])
def test_cannot_judge_blocks_unless_the_policy_only_advises(project, tmp_path, mode, status):
    project.push("main", {mux.POLICY: f'mode = "{mode}"'})
    event = {"pull_request": project.pull_shape(project.open_pull(mux.UNREADABLE))}
    assert run_action(project, event, tmp_path).returncode == status
    assert "mux/client.py cannot be read" in (tmp_path / "summary").read_text()


@pytest.mark.parametrize("event", [{"merge_group": {"head_sha": "a" * 40, "head_ref": "q", "base_sha": "b" * 40}}, {}])
def test_an_event_that_names_no_pull_request_cannot_be_judged(project, tmp_path, event):
    assert run_action(project, event, tmp_path).returncode == 2


def test_no_expression_is_pasted_into_a_script():
    assert "${{" not in INSTALL["run"] + JUDGE["run"]


@pytest.mark.parametrize("offered", ["one that must be told its libraries", "one that does not start", "none"])
def test_a_python_is_found_that_starts(tmp_path, offered):
    """The Python that is installed with is a shell script in front of the real one, which leaves pip out."""
    spared_pip = f'case "$*" in *venv*) exec {sys.executable} -m venv --without-pip "${{@: -1}}";; esac'
    scripts = {
        "own/python3": f'{spared_pip}\nexec {sys.executable} "$@"',
        "tool/bin/python": f'[[ $LD_LIBRARY_PATH == {tmp_path}/tool/lib* ]] && exec {tmp_path}/own/python3 "$@"',
    }
    for name, script in scripts.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(f"#!/bin/bash\n{script}\n")
        (tmp_path / name).chmod(0o755)
    python = {"one that must be told its libraries": f"{tmp_path}/tool/bin/python", "none": ""}.get(offered, "/x/y/z")
    environment = {"PATH": f"{tmp_path}/own:{os.environ['PATH']}", "PYTHON": python}
    environment |= {"RUNNER_TEMP": str(tmp_path), "GITHUB_ACTION_PATH": str(ROOT)}
    installing = subprocess.run(["bash", "-c", INSTALL["run"]], env=environment, capture_output=True, text=True)
    assert "No module named pip" in installing.stderr
    telling = [tmp_path / "semver-bot/run-python", "-c", "import os; print(os.environ['LD_LIBRARY_PATH'])"]
    libraries = subprocess.run(telling, capture_output=True, text=True, check=True).stdout.strip()
    assert libraries == (f"{tmp_path}/tool/lib" if "libraries" in offered else "")


def test_actionlint_accepts_the_action_and_the_manuals_workflows(tmp_path):
    actionlint = programs.required(programs.find("actionlint"), "actionlint")
    action = yaml.safe_load((ROOT / "action.yml").read_text())
    inputs = {name: {"type": "string"} for name in action["inputs"]}
    # actionlint reads steps only in workflows, so the Action's are put into one.
    job = {"runs-on": "ubuntu-latest", "steps": action["runs"]["steps"]}
    workflows = [yaml.safe_dump({"on": {"workflow_call": {"inputs": inputs}}, "jobs": {"steps": job}})]
    examples = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/installing.md").read_text())
    workflows += [re.sub(r"uses: \S*semver-bot@\S+", "uses: ./", text) for text in examples if "jobs:" in text]
    assert len(workflows) > 1
    files = {f".github/workflows/{number}.yml": text for number, text in enumerate(workflows)}
    repo = Repo(tmp_path)
    repo.write(files | {"action.yml": (ROOT / "action.yml").read_text()})
    result = subprocess.run([actionlint], cwd=repo.path, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "")
