import base64
import shutil
import time

import pytest

from tests import mux
from tests.standin.hub import wait_for
from tests.standin.project import STRANGER, Project


def mirror_of(bot, project):
    return bot.data_dir / "mirrors" / str(project.installation) / str(project.id)


@pytest.mark.parametrize(
    ("calls", "status"),
    [
        ("access_tokens", 502),
        ("/pulls", 200),
        ("POST .*check-runs", 520),
        ("info/refs", 502),
        ("POST .*upload-pack", 500),
    ],
)
def test_a_passing_fault_is_outlasted(bot, project, calls, status):
    fault = bot.hub.fail(calls, times=2, status=status)
    project.verdict(project.open_pull(mux.ADDITION), "success")
    assert fault.met == 2


@pytest.mark.parametrize("kind", ["secondary", "primary"])
def test_a_rate_limit_stops_its_own_installation_only(bot, project, kind):
    other, since = Project(bot.hub), len(bot.hub.calls)
    until = int(time.time()) + 3
    quota = {"X-RateLimit-Limit": 5000, "X-RateLimit-Remaining": 0, "X-RateLimit-Reset": until}
    bot.hub.fail(project.name, status=403, headers={"Retry-After": 3} if kind == "secondary" else quota)
    limited = bot.count('jobs_total.*"rate_limited"')
    first = project.open_pull(mux.ADDITION)
    wait_for(lambda: bot.count('jobs_total.*"rate_limited"') > limited)
    second = project.open_pull(mux.BREAK)
    other.verdict(other.open_pull(mux.ADDITION), "success")
    project.verdict(first, "success")
    project.verdict(second, "failure")
    assert all(call.time >= until for call in bot.hub.calls_like(project.name, since)[1:])


def test_a_stalled_repository_holds_up_no_other(bot, project):
    bot.hub.stall(project.name)
    sha = project.repo.git("rev-parse", "main")
    for number in range(80):
        project.rerun(f"{sha[2:]}{number:02}")
    other = Project(bot.hub, installation=project.installation)
    other.verdict(other.open_pull(mux.ADDITION), "success")
    assert len(bot.hub.calls_like(project.name)) == 2


def test_a_revoked_token_is_replaced_for_the_api_and_for_git(bot, project):
    pull = project.open_pull(mux.BREAK)
    project.verdict(pull, "failure")
    bot.hub.tokens.clear()
    stalled = bot.hub.stall("info/refs")
    project.amend(pull, mux.ADDITION)
    wait_for(lambda: stalled.met)
    bot.hub.tokens.clear()
    stalled.lift()
    project.verdict(pull, "success")
    assert [only for each, only in bot.hub.tokens.values() if each == project.installation] == [[project.id]]


@pytest.mark.parametrize("damage", ["empty objects", "no blobs", "no config", "a stale lock", "a garbled cache"])
def test_a_damaged_mirror_heals(bot, project, damage):
    pull = project.open_pull(mux.BREAK)
    project.verdict(pull, "failure")
    mirror, blob = mirror_of(bot, project), project.repo.git("rev-parse", "main:mux/__init__.py")
    if damage == "no blobs":
        shutil.rmtree(mirror / "cache")
        (mirror / "git/objects" / blob[:2] / blob[2:]).unlink()
    elif damage == "a stale lock":
        (mirror / "git/refs/heads/main.lock").touch()
        project.push("main", {"README": "Moved on."})
    else:
        files = {"empty objects": "git/objects/*/*", "no config": "git/[Hc]*", "a garbled cache": "cache/*/*"}[damage]
        for file in list(mirror.glob(files)):
            file.unlink()
            file.write_bytes(b"garbled" if "cache" in damage else b"")
    project.amend(pull, mux.ADDITION)
    project.verdict(pull, "success", "mux.client.ping")


def test_a_token_follows_no_redirect_to_another_host(bot, project):
    elsewhere = bot.hub.url.replace("127.0.0.1", "localhost")
    bot.hub.fail(f"{project.name}/pulls", status=307, headers={"Location": f"{elsewhere}/api/v3/elsewhere"})
    project.open_pull(mux.ADDITION)
    wait_for(lambda: any("not its API" in line["cause"] for line in bot.logged("refused a job")))
    assert not bot.hub.calls_like("elsewhere")


def test_what_is_uninstalled_is_deleted(bot, project):
    sibling = Project(bot.hub, installation=project.installation)
    for each in (project, sibling):
        each.verdict(each.open_pull(mux.ADDITION), "success")
    project.send("installation_repositories", action="removed", repositories_removed=[{"id": project.id}])
    wait_for(lambda: not mirror_of(bot, project).exists())
    assert mirror_of(bot, sibling).exists()
    project.send("installation", action="deleted")
    wait_for(lambda: not mirror_of(bot, project).parent.exists())


def test_no_secret_or_private_name_is_written_or_shown(bot, project):
    bot.hub.fail("upload-pack")
    pull = project.open_pull(mux.BREAK)
    project.ask(pull, STRANGER, "/semver explain")
    pages = bot.get("/")[1] + bot.get("/metrics")[1]
    assert "acme" not in pages
    written = b"".join(file.read_bytes() for file in bot.data_dir.rglob("*") if file.is_file())
    written += (pages + bot.output).encode()
    for secret in (*bot.hub.issued, bot.hub.secret):
        assert secret.encode() not in written
        assert base64.b64encode(f"x-access-token:{secret}".encode()) not in written


def test_a_permission_that_is_accepted_later_works_at_once(bot, project, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(bot.hub.granted, "checks", "read")
        pull = project.open_pull(mux.ADDITION)
        wait_for(lambda: any(project.name in line["cause"] for line in bot.logged("refused a job")))
    project.send("installation", action="new_permissions_accepted")
    project.verdict(pull, "success")
