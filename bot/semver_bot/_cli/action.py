"""The GitHub Action: the App's verdict, in a workflow. Run as `python -m semver_bot._cli.action`."""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from msgspec.structs import replace

from semver_bot._cache import default_cache
from semver_bot._cli.main import guarded
from semver_bot._errors import CannotJudge
from semver_bot._git.host import WITHOUT_HOST_SETTINGS
from semver_bot._git.repository import Repository
from semver_bot._github.links import with_links
from semver_bot._github.payloads import facts_of
from semver_bot._github.workflow import Subject, Workflow, fetch_subject, read_subject
from semver_bot._judge import Policies, judge, only_advises
from semver_bot._judgement import Judgement
from semver_bot._policy.file import read_policy_file
from semver_bot._report.annotations import Annotation, workflow_command, workflow_commands
from semver_bot._report.escaping import prose
from semver_bot._report.markdown import verdict_page

_PERMISSION = "Add `pull-requests: read` to the workflow's permissions."
_FROM_THE_EVENT = f"The labels and text are as the event had them, and may have changed since. {_PERMISSION}"
_UNSEEN = f"The queued pull request's labels and text cannot be read, so this merge group is not blocked. {_PERMISSION}"


class Advisory(CannotJudge):
    """There is no verdict, but the policy says that nothing may block."""


def run() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--owner-policy", metavar="FILE", default="")
    try:
        return _report(_judgement(Workflow.from_environment(os.environ), parser.parse_args().owner_policy))
    except CannotJudge as error:
        _append("GITHUB_STEP_SUMMARY", f"## Cannot judge\n\n{prose(str(error))}\n")
        if isinstance(error, Advisory):
            return 0
        raise


def _judgement(workflow: Workflow, owners_file: str) -> Judgement:
    subject = read_subject(workflow, with_owners_policy=not owners_file)
    if owners_file:
        is_public = not subject.pull.base.repo.private
        subject = replace(subject, owners_policy=replace(read_policy_file(Path(owners_file)), is_secret=is_public))
    # A mirror of its own, so that nothing depends on how the workflow checked out, or on who owns that folder.
    with TemporaryDirectory(dir=os.environ.get("RUNNER_TEMP")) as folder:
        judgement = _judged_in(Path(folder, "git"), workflow, subject)
    if not subject.is_current:
        _warn(_UNSEEN if subject.group else _FROM_THE_EVENT)
    if subject.group is None:
        return with_links(judgement, workflow.site, subject.pull)
    may_be_excused = not subject.is_current and judgement.conclusion == "failure"
    return replace(judgement, conclusion="neutral") if may_be_excused else judgement


def _judged_in(mirror: Path, workflow: Workflow, subject: Subject) -> Judgement:
    facts = facts_of(subject.pull, fetch_subject(workflow, subject, mirror), subject.group)
    cache = default_cache()
    os.environ.update(WITHOUT_HOST_SETTINGS)
    with Repository(mirror, cache) as repository:
        try:
            return judge(repository, facts, Policies(owners=subject.owners_policy))
        except CannotJudge as error:
            if only_advises(repository, facts, subject.owners_policy):
                raise Advisory(str(error)) from None
            raise


def _report(judgement: Judgement) -> int:
    sys.stdout.write(workflow_commands(judgement))
    _append("GITHUB_STEP_SUMMARY", verdict_page(judgement))
    outputs = {"conclusion": judgement.conclusion, "bump": judgement.bump, "next-version": judgement.next_version or ""}
    _append("GITHUB_OUTPUT", "".join(f"{name}={value}\n" for name, value in outputs.items()))
    return int(judgement.conclusion == "failure")


def _warn(message: str) -> None:
    print(workflow_command(Annotation("warning", "semver-bot lacks a permission", message)))
    _append("GITHUB_STEP_SUMMARY", f"> ⚠️ {message}\n\n")


def _append(variable: str, text: str) -> None:
    with open(os.environ.get(variable) or os.devnull, "a", encoding="utf-8") as file:
        file.write(text)


if __name__ == "__main__":
    raise SystemExit(guarded(run))
