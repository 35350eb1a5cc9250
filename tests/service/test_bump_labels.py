import pytest

from tests import mux
from tests.standin.hub import wait_for
from tests.standin.project import Project, label_names

LABELS = {mux.POLICY: '[bump-labels]\nmajor = "semver: major"\nminor = "semver/minor"'}


@pytest.fixture
def project(bot):
    project = Project(bot.hub, mux.RELEASED | LABELS)
    project.labels = {"semver: major", "semver/minor"}
    return project


def test_the_label_follows_the_change_and_its_events_lead_nowhere(bot, project):
    ignored = bot.count('jobs_total.*"ignored"')
    pull = project.open_pull(mux.ADDITION, labels=["docs"])
    wait_for(lambda: label_names(pull) == ["docs", "semver/minor"])
    project.amend(pull, mux.BREAK)
    wait_for(lambda: label_names(pull) == ["docs", "semver: major"])
    project.amend(pull, mux.client())
    wait_for(lambda: label_names(pull) == ["docs"])
    wait_for(lambda: bot.count('jobs_total.*"ignored"') == ignored + 4)
    assert len(project.runs) == 3
    assert len(bot.hub.calls_like(f"(POST|DELETE) .*{project.name}/issues")) == 4


def test_a_label_that_does_not_exist_is_named_and_not_created(project):
    project.labels.clear()
    pull = project.open_pull(mux.ADDITION)
    project.verdict(pull, "success", "The label `semver/minor` does not exist")
    project.labels.add("semver/minor")
    project.rerun(pull["head"]["sha"])
    wait_for(lambda: label_names(pull) == ["semver/minor"])
    assert "does not exist" not in project.runs[-1]["output"]["summary"]


def test_a_new_policy_labels_what_is_open_already(bot):
    project = Project(bot.hub)
    project.labels = {"semver/minor"}
    project.verdict(pull := project.open_pull(mux.ADDITION), "success")
    project.push("main", LABELS)
    wait_for(lambda: label_names(pull) == ["semver/minor"])


def test_the_app_never_sets_the_label_that_allows_a_break(bot):
    project = Project(bot.hub, mux.RELEASED | {mux.POLICY: '[bump-labels]\nmajor = "API-Break"'})
    pull = project.open_pull(mux.BREAK | mux.ENTRY, base="next")
    project.verdict(pull, "failure", "names a label that people must set")
    assert label_names(pull) == []
