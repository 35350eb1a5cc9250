import os

import pytest
from rich.console import Console

from tests import mux
from tests.demo import walk_through
from tests.standin.hub import wait_for
from tests.standin.project import STRANGER, WRITER, Project

DOCUMENTED_BREAK = mux.BREAK | mux.ENTRY


def conclusions(project, pull):
    return [run["conclusion"] for run in project.runs_of(pull)]


def test_the_demo_ends_with_a_pass(project):
    console = Console(record=True, width=120)
    walk_through(project, console)
    assert [run["conclusion"] for run in project.runs] == ["failure", "failure", "failure", "success"]
    assert "Stops working: mux.connect(host)" in console.export_text()


def test_a_break_fails_with_its_rules_and_an_annotation(project):
    output = project.verdict(project.open_pull(mux.BREAK, fork=True), "failure", "break-needs-label")
    assert output["title"] == "Blocked: 1 breaking change, 3 things to fix"
    [note] = output["annotations"]
    assert (note["path"], note["start_line"], note["annotation_level"]) == ("mux/client.py", 1, "failure")


def test_an_unreadable_file_fails_by_name_unless_the_policy_only_advises(project):
    pull = project.open_pull(mux.UNREADABLE)
    assert project.verdict(pull, "failure", "mux/client.py")["title"] == "Cannot judge"
    project.push("main", {mux.POLICY: 'mode = "advise"'})
    project.verdict(pull, "neutral", "mux/client.py")
    project.push("main", {mux.POLICY: "mode = "})
    project.verdict(pull, "failure", "semver.toml is not valid TOML")


def test_an_unchanged_verdict_is_posted_again_only_for_a_rerun(bot, project):
    pull = project.open_pull(mux.ADDITION)
    project.verdict(pull, "success")
    since = len(bot.hub.calls)
    project.edit(pull, title="Add ping")
    wait_for(lambda: bot.hub.calls_like("check-runs", since))
    project.rerun(pull["head"]["sha"])
    wait_for(lambda: len(project.runs) == 2)
    assert len(bot.hub.calls_like("POST .*check-runs", since)) == 1
    assert 304 in [call.status for call in bot.hub.calls_like("/pulls", since)]


def test_a_late_event_has_the_newest_head_judged(bot, project):
    with project.withheld() as events:
        pull = project.open_pull(mux.ADDITION)
        project.amend(pull, mux.BREAK)
    bot.hub.deliver(*events[0])
    project.verdict(pull, "failure")
    assert len(project.runs) == 1


@pytest.mark.parametrize("change", ["the label goes", "the policy tightens", "the waiver goes"])
def test_what_changes_during_judging_never_shows_a_pass(bot, project, change):
    pull = project.open_pull(DOCUMENTED_BREAK, base="next")
    project.verdict(pull, "failure")
    stalled = bot.hub.stall(f"GET .*{project.name}.*check-runs.*latest")
    if change == "the waiver goes":
        waiver = project.comment(pull, WRITER, "/semver waive mux.connect unused")
    else:
        project.label(pull, mux.LABEL)
    wait_for(lambda: stalled.met)
    since = len(bot.hub.calls)
    with project.withheld():
        if change == "the waiver goes":
            project.delete_comment(waiver)
        elif change == "the label goes":
            project.label(pull, [])
        else:
            project.push("next", {mux.POLICY: "[migration]\nrequired = true"})
    stalled.lift()
    wait_for(lambda: bot.hub.calls_like(stalled.pattern, since))
    assert "success" not in conclusions(project, pull)


def test_joining_a_stack_judges_again(project):
    for branch in ("1.4.x", "lower"):
        project.repo.git("branch", branch, "main")
    pull = project.open_pull(mux.ADDITION, base="lower")
    project.verdict(pull, "success")
    project.edit(pull, stack={"base": {"ref": "1.4.x"}})
    project.verdict(pull, "failure", "patch-line-only")


def test_retargeting_the_bottom_of_a_stack_judges_those_above_it(project):
    for branch in ("1.4.x", "lower"):
        project.repo.git("branch", branch, "main")
    stack = {"id": 1, "base": {"ref": "main"}}
    lower = project.open_pull({"README": "A fix."}, stack=stack)
    upper = project.open_pull(mux.ADDITION, base="lower", stack=stack)
    project.verdict(upper, "success")
    stack["base"] = {"ref": "1.4.x"}
    project.retarget(lower, "1.4.x")
    project.verdict(upper, "failure", "patch-line-only")


def test_a_burst_collapses(bot, project):
    stalled, before = bot.hub.stall("git-upload-pack"), bot.count('jobs_total.*"collapsed"')
    pull = project.open_pull(mux.ADDITION)
    wait_for(lambda: stalled.met)
    for number in range(6):
        project.edit(pull, body=f"Take {number}")
    stalled.lift()
    project.verdict(pull, "success")
    wait_for(lambda: bot.count('jobs_total.*"collapsed"') >= before + 5)


@pytest.mark.parametrize("leaves_by", ["closing", "moving on"])
def test_a_shared_head_has_the_worst_verdict_until_that_pull_request_leaves(project, leaves_by):
    to_main = project.open_pull(DOCUMENTED_BREAK, labels=mux.LABEL)
    to_next = project.open_pull({}, base="next", labels=mux.LABEL, sha=to_main["head"]["sha"])
    project.verdict(to_next, "failure", "#1, #2 share this commit")
    assert "success" not in conclusions(project, to_next)
    if leaves_by == "closing":
        project.edit(to_main, state="closed")
    else:
        project.amend(to_main, mux.ADDITION)
    project.verdict(to_next, "success")


def test_a_merge_group_is_judged_with_its_pull_requests_labels(bot, project):
    pull = project.open_pull(DOCUMENTED_BREAK, base="next", labels=mux.LABEL)
    group = project.enqueue(pull, DOCUMENTED_BREAK)
    project.verdict(group, "success", "mux.connect")
    project.label(pull, [])
    project.verdict(group, "failure", "break-needs-label")
    with project.withheld():
        project.label(pull, mux.LABEL)
    project.rerun(group["head"]["sha"], group["head"]["ref"])
    project.verdict(group, "success")


@pytest.mark.parametrize("branch", ["x", f"gh-readonly-queue/main/pr-9-{'a' * 40}"])
def test_a_merge_group_that_names_no_pull_request_fails(project, branch):
    sha = project.repo.git("rev-parse", "main")
    project.send(
        "merge_group", action="checks_requested", merge_group={"head_sha": sha, "head_ref": branch, "base_sha": sha}
    )
    project.verdict({"head": {"sha": sha}}, "failure", "names no pull request")


def test_a_stacked_pull_request_answers_for_its_own_changes_under_the_stacks_policy(project):
    project.repo.git("branch", "lower", "main")
    project.push("lower", mux.client(more="\nclose = None\n") | {mux.POLICY: 'mode = "advise"'})
    pull = project.open_pull({"mux/more.py": "def f(): ..."}, base="lower", stack={"base": {"ref": "main"}})
    project.verdict(pull, "success", "mux.more")
    project.amend(pull, mux.BREAK)
    project.verdict(pull, "failure", "`main` leads to a minor release")


def test_a_release_has_open_pull_requests_judged_again(project):
    project.push("main", {"mux/health.py": "def ping(host): ..."})
    pull = project.open_pull({"mux/health.py": "def ping(host, token): ..."})
    project.verdict(pull, "success")
    project.tag("v1.5.0")
    project.verdict(pull, "failure", "mux.health.ping")


def test_a_bots_text_claims_no_security_fix(project):
    title = "Bump requests for CVE-2031-10001"
    project.verdict(project.open_pull(mux.ADDITION, title=title, author="chores[bot]"), "success")
    project.verdict(project.open_pull({"README": "x"}, title=title), "failure", "changelog-security")


def test_hundreds_of_breaks_fit_githubs_limits(bot):
    def module(parameters):
        return {"mux/many.py": "".join(f"def op_{n}_{'größe' * 30}({parameters}): ...\n" for n in range(450))}

    project = Project(bot.hub, mux.RELEASED | module("a"))
    pull = project.open_pull(module("a, b"))
    assert len(project.verdict(pull, "failure", "changelog-changed")["annotations"]) == 50
    assert (
        project.ask(pull, STRANGER, "/semver explain\n/semver changelog\n/semver explain mux.many").count("op_0_") > 2
    )
    assert 422 not in [call.status for call in bot.hub.calls]


def test_details_that_github_refuses_do_not_cost_the_verdict(bot, project):
    bot.hub.fail("POST .*check-runs", status=422)
    project.verdict(project.open_pull(mux.BREAK), "failure", "GitHub refused the details")


def test_a_renamed_repository_is_followed(bot, project):
    with project.withheld() as events:
        pull = project.open_pull(mux.ADDITION)
    project.former_name, project.name = project.name, f"{project.name}-renamed"
    bot.hub.deliver(*events[0])
    project.verdict(pull, "success")


def test_a_page_that_follows_an_unchanged_one_is_read(project):
    with project.withheld():
        for _ in range(99):
            project.open_pull({}, sha="0" * 40)
    for name in ("hundredth", "next"):
        project.verdict(project.open_pull({f"mux/{name}.py": ""}), "success", f"mux.{name}")


def test_code_is_never_run_and_links_lead_nowhere(bot, tmp_path):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')\n"
    (tmp_path / "secret.py").write_text("def leaked(): ...")
    project = Project(bot.hub, mux.RELEASED | {"setup.py": trap, "sitecustomize.py": trap})
    os.symlink(tmp_path / "secret.py", project.repo.path / "mux/link.py")
    output = project.verdict(project.open_pull({"mux/-odd name\n.py": "", "mux/trap.py": trap}), "success", "mux.trap")
    assert "leaked" not in output["summary"]
    assert not (tmp_path / "ran").exists()
