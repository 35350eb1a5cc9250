"""What many open pull requests cost."""

import time

from semver_bot._github.client import Repo
from semver_bot._service.work.pacing import Pacer
from tests import mux
from tests.standin.hub import stamp, wait_for


def backlog(project, count):
    with project.withheld():
        return [project.open_pull({f"notes/{number}": ""}) for number in range(count)]


def dormant_crowd(project, count):
    with project.withheld():
        for number in range(count):
            project.open_pull({}, sha=f"{number:040}")["updated_at"] = stamp(-200_000 + number)


def test_a_verdict_takes_at_most_ten_calls_among_two_thousand(bot, project):
    dormant_crowd(project, 2000)
    pull = project.open_pull(mux.ADDITION)
    project.verdict(pull, "success")
    since = len(bot.hub.calls)
    project.amend(pull, {"README": "More."})
    project.verdict(pull, "success")
    assert len(bot.hub.calls_like("/api/", since)) <= 10


def test_among_many_a_shared_head_still_gets_the_worst_verdict(project):
    with project.withheld():
        old = project.open_pull(mux.BREAK | mux.ENTRY, labels=mux.LABEL)
        old["updated_at"] = stamp(-300_000)
    dormant_crowd(project, 150)
    project.verdict(project.open_pull(mux.ADDITION), "success")
    twin = project.open_pull({}, base="next", labels=mux.LABEL, sha=old["head"]["sha"])
    project.verdict(twin, "failure", "#1, #153 share this commit")
    project.edit(old, state="closed")
    project.verdict(twin, "success")


def test_no_odd_pull_request_stops_a_backlog(bot, project):
    first, lost, malformed, second, broken = backlog(project, 5)
    bot.hub.fail(f"{broken['head']['sha']}/check-runs", times=100, status=502)
    bot.hub.fail(f"{lost['head']['sha']}/check-runs", times=100, status=422)
    malformed["head"] = None
    project.send("installation", action="created")
    for pull in (first, second):
        project.verdict(pull, "success")
    assert len(project.runs) == 2


def test_runs_take_turns_and_dormant_ones_hold_up_no_other():
    pacer, repo = Pacer(), Repo(1, 1, "acme/mux")
    dormant = [round(pacer.book(repo, f"old {number}", "dormant")) for number in range(3)]
    lively = [round(pacer.book(repo, f"new {number}", "lively")) for number in range(3)]
    assert (dormant, lively) == ([0, 12, 24], [0, 1, 2])
    assert pacer.book(repo, "wrong", "correction") == 0
    assert [pacer.is_booked(repo, sha) for sha in ("old 0", "old 2")] == [False, True]


def test_a_backlog_leaves_the_last_of_the_quota_to_new_work(bot, project, monkeypatch):
    [waiting] = backlog(project, 1)
    resets_at = int(time.time()) + 3
    monkeypatch.setattr(bot.hub, "quota", {"Limit": 5000, "Remaining": 100, "Reset": resets_at})
    project.send("installation", action="created")
    project.verdict(project.open_pull(mux.ADDITION), "success")
    project.verdict(waiting, "success")
    assert project.runs_of(waiting)[0]["time"] >= resets_at


def test_a_wrong_pass_does_not_wait_for_the_quota_as_a_backlog_does(bot, project, monkeypatch):
    monkeypatch.setattr(bot.hub, "quota", {"Limit": 5000, "Remaining": 100, "Reset": int(time.time()) + 3600})
    project.push("main", {"mux/health.py": "def ping(host): ..."})
    pull = project.open_pull({"mux/health.py": "def ping(host, token): ..."})
    project.verdict(pull, "success")
    [waiting] = backlog(project, 1)
    project.tag("v1.5.0")
    project.verdict(pull, "failure")
    assert not bot.hub.calls_like(waiting["head"]["sha"])


def test_among_many_one_that_github_shows_late_is_judged(project):
    dormant_crowd(project, 150)
    project.verdict(project.open_pull(mux.ADDITION), "success")
    with project.withheld() as events:
        late = project.open_pull(mux.BREAK)
    late["updated_at"] = events[0][1]["pull_request"]["updated_at"] = stamp(-300_000)
    project.hub.deliver(*events[0])
    project.verdict(late, "failure")


def test_a_push_costs_nothing_for_each_pull_request(bot, project):
    pulls = [project.open_pull({f"notes/{number}": ""}) for number in range(5)]
    for pull in pulls:
        project.verdict(pull, "success")
    project.repo.git("branch", "topic", "main")
    for branch, most_git_calls in (("topic", 0), ("main", 3)):
        since, reviews = len(bot.hub.calls), bot.count('jobs_total{kind="review"')
        project.push(branch, {"README": "Moved on."}, forced=True)
        wait_for(lambda: bot.count('jobs_total{kind="review"') > reviews)  # noqa: B023
        assert len(bot.hub.calls_like(f"{project.name}.git/info/refs", since)) <= most_git_calls
        assert len(bot.hub.calls_like(f"/api/.*{project.name}", since)) == 1
