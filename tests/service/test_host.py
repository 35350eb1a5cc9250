"""A machine that people have set up for their own work."""

import socket

from tests import mux
from tests.standin.bot import Bot
from tests.standin.project import Project


def test_its_netrc_and_git_settings_do_no_harm(hub, tmp_path):
    (tmp_path / ".netrc").write_text("default login someone password made-up\n")
    (tmp_path / "hooks").mkdir()
    (tmp_path / "hooks/reference-transaction").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "hooks/reference-transaction").chmod(0o755)
    (settings := tmp_path / ".gitconfig").write_text(
        f'[url "{tmp_path.as_uri()}/elsewhere/"]\ninsteadOf = {hub.url}/\n'
        f"[core]\nhooksPath = {tmp_path}/hooks\n[safe]\nbareRepository = explicit\n[protocol]\nallow = never\n"
    )
    bot = Bot(hub, tmp_path / "bot")
    bot.environment |= {"HOME": str(tmp_path), "GIT_CONFIG_GLOBAL": str(settings), "GIT_NAMESPACE": "other"}
    with bot:
        project = Project(hub)
        project.verdict(project.open_pull(mux.ADDITION), "success")


def test_its_proxy_is_used(hub, tmp_path):
    """The stand-in is the proxy. GitHub's own address takes connections and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as silent:
        bot = Bot(hub, tmp_path / "bot", github_url=f"http://127.0.0.1:{silent.getsockname()[1]}")
        (settings := tmp_path / "gitconfig").write_text(f"[http]\nproxy = {hub.url}\n")
        bot.environment |= {"HTTP_PROXY": hub.url, "GIT_CONFIG_GLOBAL": str(settings)}  # git ignores the first.
        with bot:
            project = Project(hub)
            project.verdict(project.open_pull(mux.ADDITION), "success")
