"""One real `semver-bot serve`, pointed at the stand-in."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress

from tests.repository import GIT_ENVIRONMENT
from tests.standin.hub import APP_ID, app_pem, http, wait_for


def environment_for(hub, data_dir, **settings):
    """Settings are named without their SEMVER_BOT_ prefix."""
    own = {"app_id": APP_ID, "private_key": app_pem(), "webhook_secret": hub.secret, "github_url": hub.url}
    own |= {"data_dir": data_dir, "workers": 2, "sweep_seconds": 3600, **settings}
    inherited = {name: value for name, value in os.environ.items() if not re.match("(?i)SEMVER_BOT_|.*_proxy", name)}
    return inherited | GIT_ENVIRONMENT | {f"SEMVER_BOT_{name.upper()}": str(value) for name, value in own.items()}


class Bot:
    """Webhooks go to the one that was started last."""

    def __init__(self, hub, folder, **settings):
        self.hub = hub
        self.data_dir = folder / "data"
        self.environment = environment_for(hub, self.data_dir, **settings)
        self.process = None
        self._log = folder / "log"
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        command = [sys.executable, "-m", "semver_bot", "serve", "--port", "0"]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(command, env=self.environment, stdout=log, stderr=log, process_group=0)
        wait_for(lambda: self.logged("Listening") or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        self.url = self.hub.bot_url = self.logged("Listening")[0]["address"]

    def stop(self):
        """Sends SIGTERM, and gives the exit status."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        """Like a power cut."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def get(self, path):
        return http(self.url + path)

    @property
    def output(self):
        return self._log.read_text()

    def logged(self, words):
        lines = (json.loads(line) for line in self.output.split("\n")[:-1] if line.startswith("{"))
        return [line for line in lines if words in line["message"]]

    def count(self, metric):
        """The sum of the samples that match."""
        return sum(map(float, re.findall(rf"(?m)^semver_bot_{metric}\S* (\S+)$", self.get("/metrics")[1])))

    def await_first_sweep(self):
        """It would find what a test holds back. It begins with the server, and tries again only if it fails."""
        wait_for(lambda: any(call.status for call in self.hub.calls_like("/app/installations\\?")))

    def settle(self, act):
        """Acts, and waits until the job that this starts has run."""
        before = self.count("jobs_total")
        act()
        wait_for(lambda: self.count("jobs_total") > before)
