"""The GitHub Action: `check`, with the facts of the workflow's event. Run as `python -m semver_bot._cli.action`."""

import os
import sys
from pathlib import Path

import msgspec
from msgspec import Struct

from semver_bot._cache import default_cache
from semver_bot._cli.main import guarded
from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import Remote, fetch
from semver_bot._git.repository import Repository
from semver_bot._github.shapes import MergeGroup, Pull, facts_of
from semver_bot._judge import judge
from semver_bot._report.annotations import workflow_commands
from semver_bot._report.inert import prose
from semver_bot._report.markdown import verdict_page


class Event(Struct):
    pull_request: Pull | None = None
    merge_group: MergeGroup | None = None


def run() -> int:
    event = msgspec.json.decode(Path(os.environ["GITHUB_EVENT_PATH"]).read_bytes(), type=Event)
    if event.merge_group:
        # The event has no labels or text, and GitHub queues only what passed as a pull request.
        print("Nothing to judge in a merge group: its pull requests have been judged.")
        return 0
    if (pull := event.pull_request) is None:
        raise CannotJudge("This event has no pull request. Run the action `on: pull_request`.")
    try:
        with Repository(Path()) as shallow:
            target = f"refs/remotes/origin/{pull.base.ref}"
            wanted = [f"+refs/heads/{pull.base.ref}:{target}", "+refs/tags/*:refs/tags/*", pull.head.sha]
            remote = Remote(shallow.git("remote", "get-url", "origin").strip(), os.environ.get("SEMVER_BOT_TOKEN", ""))
            fetch(shallow.path, remote, wanted, *["--unshallow"] * shallow.is_shallow)
        with Repository(Path()) as repository:
            verdict = judge(repository, facts_of(pull, repository.commit(target)), default_cache())
    except CannotJudge as error:
        _append("GITHUB_STEP_SUMMARY", f"## Cannot judge\n\n{prose(str(error))}\n")
        if error.is_advisory:
            return 0
        raise
    sys.stdout.write(workflow_commands(verdict.changes, verdict))
    _append("GITHUB_STEP_SUMMARY", verdict_page(verdict))
    _append(
        "GITHUB_OUTPUT",
        f"conclusion={verdict.conclusion}\nbump={verdict.bump}\nnext-version={verdict.next_version or ''}\n",
    )
    return int(verdict.conclusion == "failure")


def _append(variable: str, text: str) -> None:
    with open(os.environ.get(variable) or os.devnull, "a", encoding="utf-8") as file:
        file.write(text)


if __name__ == "__main__":
    raise SystemExit(guarded(run))
