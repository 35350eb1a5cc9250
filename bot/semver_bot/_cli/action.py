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
from semver_bot._judge import judge, only_advises
from semver_bot._report.annotations import workflow_commands
from semver_bot._report.escaping import prose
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
    refs = _fetch_history(pull)
    with Repository(Path(), default_cache()) as repository:
        facts = facts_of(pull, {ref: repository.commit(fetched) for ref, fetched in refs.items()})
        try:
            verdict = judge(repository, facts)
        except CannotJudge as error:
            _append("GITHUB_STEP_SUMMARY", f"## Cannot judge\n\n{prose(str(error))}\n")
            if only_advises(repository, facts):
                return 0
            raise
    sys.stdout.write(workflow_commands(verdict))
    _append("GITHUB_STEP_SUMMARY", verdict_page(verdict))
    _append(
        "GITHUB_OUTPUT",
        f"conclusion={verdict.conclusion}\nbump={verdict.bump}\nnext-version={verdict.next_version or ''}\n",
    )
    return int(verdict.conclusion == "failure")


def _fetch_history(pull: Pull) -> dict[str, str]:
    """Gives the local names of the branches that it fetched."""
    refs = {f"refs/heads/{name}": f"refs/remotes/origin/{name}" for name in (pull.target, pull.base.ref)}
    wanted = [*(f"+{theirs}:{ours}" for theirs, ours in refs.items()), "+refs/tags/*:refs/tags/*", pull.head.sha]
    with Repository(Path(), default_cache()) as clone:
        remote = Remote(clone.git("remote", "get-url", "origin").strip(), os.environ.get("SEMVER_BOT_TOKEN", ""))
        git_folder = Path(clone.git("rev-parse", "--absolute-git-dir").strip())
        fetch(git_folder, remote, wanted, *["--unshallow"] * clone.is_shallow)
    return refs


def _append(variable: str, text: str) -> None:
    with open(os.environ.get(variable) or os.devnull, "a", encoding="utf-8") as file:
        file.write(text)


if __name__ == "__main__":
    raise SystemExit(guarded(run))
