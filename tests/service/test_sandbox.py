"""What a confined process can and cannot do, to files and a loopback server of the test's own."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from py_landlock import LandlockError, get_abi_version

from tests import mux
from tests.standin.bot import Bot
from tests.standin.hub import wait_for
from tests.standin.project import Project

ATTEMPT = """
import os, socket, subprocess, sys
from pathlib import Path
from semver_bot._service.workers.sandbox import confine
if sys.argv[1] == "confined":
    confine(Path("own/git"), Path("own/cache"))
try:
    exec(sys.argv[2])
except (PermissionError, subprocess.CalledProcessError):
    os._exit(13)
os._exit(0)
"""


@pytest.fixture(autouse=True)
def _needs_landlock():
    try:
        get_abi_version()
    except LandlockError:
        pytest.skip("this kernel has no Landlock")


@pytest.fixture
def attempt(tmp_path):
    for name in ("credentials.json", "own/git/HEAD", "own/cache/record", "other/git/HEAD", "other/cache/record"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("text")

    def is_allowed(code, mode="confined"):
        command = [sys.executable, "-P", "-c", ATTEMPT, mode, code]
        environment = {"PATH": os.environ["PATH"], "HOME": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode in (0, 13), result.stderr
        return result.returncode == 0

    return is_allowed


def test_a_job_can_do_its_work(attempt):
    work = "open('own/git/HEAD').read(); os.mkdir('own/cache/ab'); open('own/cache/ab/new', 'w').write('x')"
    assert attempt(f"{work}; import sqlite3, libcst; subprocess.run(['git', '--version'], check=True)")


@pytest.mark.parametrize(
    "deed",
    [
        "open('credentials.json')",
        "open('other/git/HEAD')",
        "open('other/cache/record')",
        "os.listdir('.')",
        "open('own/git/HEAD', 'a')",
        "open('other/cache/new', 'w')",
        "os.symlink('../../credentials.json', 'own/cache/link')",
        "subprocess.run(['git', 'hash-object', 'credentials.json'], check=True)",
    ],
)
def test_other_files_are_denied(attempt, deed):
    assert not attempt(deed)
    assert attempt(deed, mode="free")


@pytest.mark.parametrize("kind", ["SOCK_STREAM", "SOCK_DGRAM"])
def test_the_network_is_denied(attempt, kind):
    with socket.socket(socket.AF_INET, getattr(socket, kind)) as server:
        server.bind(("127.0.0.1", 0))
        if kind == "SOCK_STREAM":
            server.listen()
        deed = f"socket.socket(socket.AF_INET, socket.{kind}).connect({server.getsockname()})"
        assert not attempt(deed)
        assert attempt(deed, mode="free")


def test_the_servers_workers_are_confined_to_their_own_mirror(bot, project, tmp_path):
    """A mirror that borrows another's objects is sound to git, but not to a worker."""
    project.verdict(pull := project.open_pull(mux.ADDITION), "success")
    [objects] = bot.data_dir.glob(f"mirrors/*/{project.id}/git/objects")
    objects.rename(elsewhere := tmp_path / "objects")
    objects.symlink_to(elsewhere)
    project.amend(pull, mux.BREAK)
    project.verdict(pull, "failure", "break-needs-label")
    assert bot.logged("A mirror is damaged")
    assert "not fully confined" not in bot.get("/")[1] + bot.output


def test_a_gap_is_told_once_in_the_log_and_on_the_home_page(hub, tmp_path):
    (wrapper := tmp_path / "bin/git").parent.mkdir()
    wrapper.write_text(f'#!/bin/sh\nPATH={os.environ["PATH"]} exec git "$@"\n')
    wrapper.chmod(0o755)
    bot = Bot(hub, tmp_path / "bot")
    bot.environment["PATH"] = f"{wrapper.parent}:{os.environ['PATH']}"
    with bot:
        project = Project(hub)
        project.verdict(project.open_pull(mux.ADDITION), "success")
        assert len(bot.logged("not fully confined")) == 1
        assert "git does not start under Landlock" in bot.get("/")[1]


def test_work_goes_on_after_the_nursery_dies(bot, project):
    tasks = Path(f"/proc/{bot.process.pid}/task/{bot.process.pid}")
    [nursery] = wait_for(lambda: (tasks / "children").read_text().split())
    os.kill(int(nursery), 9)
    project.verdict(project.open_pull(mux.ADDITION), "success")
