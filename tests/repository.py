"""Real git repositories, built from inline files."""

import os
import subprocess
from textwrap import dedent

import semver_bot

GIT_ENVIRONMENT = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    **{f"GIT_{role}_NAME": "test" for role in ("AUTHOR", "COMMITTER")},
    **{f"GIT_{role}_EMAIL": "test@example.com" for role in ("AUTHOR", "COMMITTER")},
}


class Repo:
    """Files are given as {path: text or bytes}, and None deletes one."""

    def __init__(self, path):
        self.path = path
        path.mkdir(parents=True, exist_ok=True)
        self.git("init", "--initial-branch=main", "--template=")

    def git(self, *arguments, date=None):
        command, environment = ["git", "-C", self.path, "-c", "gc.auto=0", *arguments], os.environ | GIT_ENVIRONMENT
        if date:
            environment |= dict.fromkeys(("GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"), f"{date}T12:00:00Z")
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout.strip()

    def write(self, files):
        for name, content in files.items():
            file = self.path / name
            file.parent.mkdir(parents=True, exist_ok=True)
            if content is None:
                file.unlink()
            else:
                file.write_bytes(content if isinstance(content, bytes) else dedent(content).encode())

    def commit(self, files, tag=None, *, message="Change things", date=None):
        self.write(files)
        self.git("add", "--all")
        self.git("commit", "--allow-empty", f"--message={message}", date=date)
        if tag:
            self.git("tag", tag)
        return self.git("rev-parse", "HEAD")

    def switch(self, branch, start="HEAD"):
        """Creates the branch at `start`, or moves it there."""
        self.git("checkout", "-B", branch, start)

    def check(self, edits, **options):
        """The verdict on these edits, as a pull request into the branch that is checked out."""
        self.write(edits)
        try:
            return semver_bot.check(self.path, **{"base": "HEAD", "source": "topic", **options})
        finally:
            self.git("reset", "--hard")
            self.git("clean", "-fd")


def rules(verdict):
    return {violation.rule for violation in verdict.violations}
