"""Replicas that share one real PostgreSQL and nothing else."""

import yaml

from tests import mux
from tests.postgres import PASSWORD
from tests.standin.bot import Bot
from tests.standin.hub import wait_for
from tests.standin.project import STRANGER, Project
from tools.generate import ROOT


def test_replicas_share_the_work_and_a_survivor_finishes_it(hub, postgres, tmp_path):
    shared = {"database_url": postgres.url()}
    hub.fail("/app/installations\\?", times=1000)  # No sweep helps out.
    with Bot(hub, tmp_path / "doomed", **shared) as doomed:
        project, stalled = Project(hub), hub.stall("info/refs")
        pull = project.open_pull(mux.BREAK)
        wait_for(lambda: stalled.met)
        with Bot(hub, tmp_path / "survivor", **shared) as survivor:
            with project.withheld() as events:
                project.comment(pull, STRANGER, "/semver help")
            assert [hub.deliver(*events[0], url=bot.url) for bot in (doomed, survivor)] == [202, 202]
            wait_for(lambda: doomed.count("jobs_total") + survivor.count("jobs_total") == 2)
            doomed.kill()
            stalled.lift()
            project.verdict(pull, "failure")
            assert survivor.logged("taken over")
            assert len(project.replies(pull)) == 1


def test_a_database_outage_is_told_and_work_resumes(hub, postgres, tmp_path):
    postgres.run("CREATE DATABASE outage")
    with Bot(hub, tmp_path / "bot", database_url=postgres.url("outage")) as bot:
        project = Project(hub)
        postgres.run("ALTER DATABASE outage ALLOW_CONNECTIONS false")
        postgres.run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'outage'")
        wait_for(lambda: bot.get("/readyz") == (503, "The database cannot be written.\n"))
        assert bot.logged("Events are refused")
        assert bot.get("/healthz")[0] == 200
        with project.withheld() as events:
            pull = project.open_pull(mux.ADDITION)
        assert hub.deliver(*events[0]) == 503

        postgres.run("ALTER DATABASE outage ALLOW_CONNECTIONS true")
        wait_for(lambda: bot.get("/readyz")[0] == 200)
        assert hub.deliver(*events[0]) == 202
        project.verdict(pull, "success")


def test_any_password_works_as_the_compose_file_passes_it(hub, postgres, tmp_path):
    stated = yaml.safe_load((ROOT / "deploy/compose.yml").read_text())["x-replica"]["environment"]
    assert "PASSWORD" not in stated["SEMVER_BOT_DATABASE_URL"]
    postgres.run("CREATE DATABASE compose")
    bot = Bot(hub, tmp_path / "bot", database_url=postgres.url("compose", password=None))
    bot.environment |= {name: PASSWORD for name, value in stated.items() if value == "${POSTGRES_PASSWORD:?}"}
    with bot:
        project = Project(hub)
        project.verdict(project.open_pull(mux.ADDITION), "success")
