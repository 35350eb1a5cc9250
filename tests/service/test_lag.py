"""Events that come before GitHub's reads show them."""

from contextlib import contextmanager

from tests import mux
from tests.standin.hub import next_id, stamp, wait_for
from tests.standin.project import Project

DOCUMENTED_BREAK = mux.BREAK | mux.ENTRY


@contextmanager
def found_too_early(bot):
    """Ends once a job has found that it must look again."""
    before = bot.count('jobs_total.*"too_early"')
    yield
    wait_for(lambda: bot.count('jobs_total.*"too_early"') > before)


def test_a_pull_request_that_is_not_there_yet_is_judged(project):
    with project.lagging():
        pull = project.open_pull(mux.ADDITION)
    project.verdict(pull, "success")


def test_a_pass_does_not_stay_after_the_removal_of_a_label(project):
    pull = project.open_pull(DOCUMENTED_BREAK, base="next", labels=mux.LABEL)
    project.verdict(pull, "success")
    with project.lagging():
        project.label(pull, [])
    project.verdict(pull, "failure", "break-needs-label")


def test_a_merge_group_does_not_pass_on_a_label_that_an_event_has_removed(bot, project):
    pull = project.open_pull(DOCUMENTED_BREAK, base="next", labels=mux.LABEL)
    project.verdict(pull, "success")
    unlabelled = {"labels": [], "updated_at": stamp(2)}
    with found_too_early(bot):
        project.send("pull_request", action="unlabeled", pull_request=project.pull_shape(pull) | unlabelled)
    with found_too_early(bot):
        group = project.enqueue(pull, DOCUMENTED_BREAK)
    pull.update(unlabelled)
    project.verdict(group, "failure", "break-needs-label")
    assert len(project.runs_of(group)) == 1


def test_a_commit_that_the_api_does_not_know_yet_gets_its_whole_run(bot, project):
    bot.hub.fail(f"POST .*{project.name}/check-runs", status=422, message="No commit found for SHA")
    project.verdict(project.open_pull(mux.BREAK), "failure", "break-needs-label")


def test_a_release_that_git_does_not_show_yet_has_pull_requests_judged_again(bot, project):
    project.push("main", {"mux/health.py": "def ping(host): ..."})
    pull = project.open_pull({"mux/health.py": "def ping(host, token): ..."})
    project.verdict(pull, "success")
    with found_too_early(bot):
        project.send("push", ref="refs/tags/v1.5.0", created=True)
    with project.withheld():
        project.tag("v1.5.0")
    project.verdict(pull, "failure", "mux.health.ping")


def test_an_owners_policy_that_git_does_not_show_yet_has_pull_requests_judged_again(bot):
    installation = next_id()
    home = Project(bot.hub, {mux.POLICY: 'mode = "advise"'}, installation, "lagging/.github")
    project = Project(bot.hub, mux.RELEASED, installation, "lagging/mux")
    project.verdict(pull := project.open_pull(mux.BREAK), "neutral")
    with found_too_early(bot):
        home.send("push", ref="refs/heads/main", before=home.repo.git("rev-parse", "main"))
    with home.withheld():
        home.push("main", {mux.POLICY: 'mode = "enforce"'})
    project.verdict(pull, "failure")
