"""Crashes, restarts, sweeps and limits. Each test has a server of its own."""

import json
import os
import sqlite3
import time
from contextlib import closing

from tests import mux
from tests.standin.bot import Bot
from tests.standin.hub import wait_for
from tests.standin.project import STRANGER, WRITER, Project


def sql(bot, statement, *values):
    with closing(sqlite3.connect(bot.data_dir / "jobs.sqlite", timeout=30)) as database, database:
        return database.execute(statement, values).fetchall()


def test_accepted_events_survive_a_kill_and_sigterm_drains(hub, tmp_path):
    hub.fail("/app/installations\\?", times=1000)  # No sweep helps out.
    with Bot(hub, tmp_path / "bot") as bot:
        project, stalled = Project(hub), hub.stall("info/refs")
        pull = project.open_pull(mux.BREAK)
        project.comment(pull, STRANGER, "/semver explain")
        wait_for(lambda: stalled.met)
        bot.kill()
        stalled.lift()
        bot.start()
        project.verdict(pull, "failure")
        wait_for(lambda: project.replies(pull))

        stalled = hub.stall("info/refs")
        project.amend(pull, mux.ADDITION)
        wait_for(lambda: stalled.met)
        bot.process.terminate()
        wait_for(lambda: bot.logged("Finishing"))
        stalled.lift()
        assert bot.process.wait(60) == 0
        assert project.runs[-1]["conclusion"] == "success"
        assert "Traceback" not in bot.output


def test_the_sweep_finds_what_no_event_told(hub, tmp_path):
    project, unreachable, quiet = Project(hub), Project(hub), Project(hub)
    with project.withheld(), unreachable.withheld():
        project.push("main", {"mux/health.py": "def ping(host): ..."})
        pull = project.open_pull({"mux/health.py": "def ping(host, token): ..."})
        plain = project.open_pull(mux.ADDITION)
        group = project.enqueue(plain, mux.ADDITION)
        waiting = unreachable.open_pull(mux.BREAK)
    hub.fail(f"{unreachable.name}.git", times=3)
    with Bot(hub, tmp_path / "bot") as bot:
        for subject in (pull, plain, group):
            project.verdict(subject, "success")
        unreachable.verdict(waiting, "failure")
        assert not hub.calls_like(quiet.name)

        for _ in range(2):
            with project.withheld():
                project.push("main", {"README": "Moved on."})
            bot.settle(lambda: project.send("installation", action="new_permissions_accepted"))
        assert len(project.runs) == 3

        with project.withheld():
            project.tag("v1.5.0")
        project.send("installation", action="unsuspend")
        project.verdict(pull, "failure", "mux.health.ping")


def test_a_waiver_whose_deletion_was_never_heard_of_lapses(hub, tmp_path):
    with Bot(hub, tmp_path / "bot", sweep_seconds=1):
        project = Project(hub)
        pull = project.open_pull(mux.BREAK)
        waiver = project.comment(pull, WRITER, "/semver waive mux.connect unused")
        project.verdict(pull, "success")
        with project.withheld():
            project.delete_comment(waiver)
        project.verdict(pull, "failure")


def test_the_disk_and_the_database_stay_small(hub, tmp_path):
    with Bot(hub, tmp_path / "bot", sweep_seconds=1, disk_budget_mib=1) as bot:
        large, small = Project(hub, mux.RELEASED | {"blob": os.urandom(2_000_000)}), Project(hub)
        for project in (large, small):
            project.verdict(pull := project.open_pull(mux.ADDITION), "success")
            project.edit(pull, state="closed")
        wait_for(lambda: [folder.name for folder in bot.data_dir.glob("mirrors/*/*")] == [str(small.id)])
        hub.projects.remove(small)
        wait_for(lambda: not list(bot.data_dir.glob("mirrors/*/*")))

        assert sql(bot, "UPDATE workflow_status SET created_at = 1 WHERE status = 'SUCCESS' RETURNING 1")
        wait_for(lambda: not sql(bot, "SELECT 1 FROM workflow_status WHERE created_at = 1"))


def test_past_a_limit_the_run_fails_and_names_it(hub, tmp_path):
    huge = mux.BREAK | {"CHANGELOG.md": "- *a*\n" * 4_000_000}
    with Bot(hub, tmp_path / "memory", memory_limit_mib=200):
        project = Project(hub)
        project.verdict(pull := project.open_pull(huge), "failure", "memory limit of 200 MiB")
        project.edit(pull, state="closed")
        project.verdict(project.open_pull(mux.ADDITION), "success")
    with Bot(hub, tmp_path / "time", time_limit_seconds=2):
        project = Project(hub, mux.RELEASED | {mux.POLICY: 'mode = "advise"'})
        project.verdict(project.open_pull(huge), "neutral", "time limit of 2 seconds")


def strand(bot, tickets):
    """Puts each on record as running, as when a full disk has kept its end from being written."""
    for _ in tickets:
        bot.settle(lambda: Project(bot.hub).rerun("0" * 40))
    finished = "SELECT workflow_uuid FROM workflow_status WHERE status = 'SUCCESS'"
    wait_for(lambda: len(sql(bot, finished)) == len(tickets))
    for [key], ticket in zip(sql(bot, finished), tickets, strict=True):
        inputs = json.dumps({"namedArgs": {}, "positionalArgs": [ticket]})
        sql(bot, "UPDATE workflow_input SET inputs = ? WHERE workflow_uuid = ?", inputs, key)
        sql(bot, "UPDATE workflow_status SET status = 'PENDING' WHERE workflow_uuid = ?", key)


def ticket_of_format_1(project):
    with project.withheld():
        pull = project.open_pull(mux.ADDITION)
    repo = {"installation": project.installation, "id": project.id, "name": project.name}
    job = {"type": "judge", "repo": repo, "sha": pull["head"]["sha"], "number": 1}
    return {"job": job, "delivery": "old", "received": time.time() - 50, "received_by": "another"}


def test_a_stored_job_of_format_1_runs_and_only_a_long_outage_of_git_is_shown(hub, tmp_path):
    brief, lasting = Project(hub), Project(hub)
    hub.fail("/app/installations\\?", times=1000)
    hub.fail(f"{brief.name}.git")
    outage = hub.fail(f"{lasting.name}.git", times=1000)
    with Bot(hub, tmp_path / "bot") as bot:
        strand(bot, [ticket_of_format_1(brief), ticket_of_format_1(lasting) | {"git_fails_since": time.time() - 50}])
        brief.verdict(brief.pulls[0], "success")
        assert len(brief.runs) == 1

        lasting.verdict(lasting.pulls[0], "failure", "could not be fetched")
        outage.lift()
        lasting.send("installation", action="unsuspend")
        lasting.verdict(lasting.pulls[0], "success")
