"""Turns a webhook's payload into jobs. An event only ever says "look again"."""

import re
from collections.abc import Callable, Iterator

import msgspec
from msgspec import Struct

from semver_bot._github.client import Repo
from semver_bot._github.owners import OWNERS_REPOSITORY
from semver_bot._github.payloads import Comment, Identified, MergeGroup, Pull, Repository, Sha, User
from semver_bot._service.commands import commands_in
from semver_bot._service.digests import glimpse_of, wording_of
from semver_bot._service.jobs import Answer, Forget, Job, Judge, Push, Review, Sweep
from semver_bot._service.work.markers import MARKER_START

_PULL_ACTIONS = {
    "opened",
    "reopened",
    "synchronize",
    "labeled",
    "unlabeled",
    "edited",
    "closed",
    "stacked",
    "unstacked",
}
# Files that can hold a policy or a declared version. The sweep notices any other push that matters.
_SETS_THE_RULES = re.compile(
    r"(?i)(semver|pyproject)\.toml|setup\.(cfg|py)|package\.json|go\.mod|version|__(init|about)__"
)
_WAIVER = re.compile(r"(?i)/semver\s+waive")
_COMMITS_SURELY_LISTED = 20


class Issue(Struct):
    number: int
    pull_request: dict[str, object] | None = None


class Suite(Struct):
    head_sha: Sha
    head_branch: str | None = None


class Run(Struct):
    check_suite: Suite


class Pushed(Struct):
    added: list[str] = []
    modified: list[str] = []
    removed: list[str] = []


class Payload(Struct):
    action: str = ""
    sender: User = User()
    installation: Identified | None = None
    repository: Repository | None = None
    repositories_removed: list[Identified] = []
    pull_request: Pull | None = None
    issue: Issue | None = None
    comment: Comment | None = None
    changes: object = None
    check_run: Run | None = None
    check_suite: Suite | None = None
    merge_group: MergeGroup | None = None
    ref: str = ""
    before: str | None = None
    created: bool = False
    deleted: bool = False
    forced: bool = False
    commits: list[Pushed] = []


def jobs_for(event: str, body: bytes) -> list[Job]:
    """Raises `msgspec.DecodeError` for a known event that is not as GitHub sends it."""
    if event not in (*_IN_A_REPOSITORY, "installation", "installation_repositories"):
        return []
    payload = msgspec.json.decode(body, type=Payload)
    if payload.installation is None:
        return []
    if event not in _IN_A_REPOSITORY:
        return list(_installation(payload.installation.id, payload))
    repo = payload.repository and Repo(payload.installation.id, payload.repository.id, payload.repository.full_name)
    return list(_IN_A_REPOSITORY[event](repo, payload)) if repo else []


def _installation(installation: int, payload: Payload) -> Iterator[Job]:
    if payload.action == "deleted":
        yield Forget(installation)
    elif payload.action != "suspend":
        yield Sweep(installation)
    yield from (Forget(installation, each.id) for each in payload.repositories_removed)


def _pull_request(repo: Repo, payload: Payload) -> Iterator[Job]:
    pull = payload.pull_request
    if pull is None or payload.action not in _PULL_ACTIONS:
        return
    is_retargeted = isinstance(payload.changes, dict) and "base" in payload.changes
    moves_its_stack = is_retargeted or payload.action == "closed"
    is_a_bots_label = payload.action in ("labeled", "unlabeled") and payload.sender.is_bot
    yield Judge(
        repo,
        pull.head.sha,
        pull.number,
        left=payload.before,
        announced=glimpse_of(pull),
        stack=pull.stack.id if pull.stack and moves_its_stack else None,
        labelled_by=payload.sender.login if is_a_bots_label else None,
    )


def _issue_comment(repo: Repo, payload: Payload) -> Iterator[Job]:
    issue, comment = payload.issue, payload.comment
    if not (issue and issue.pull_request is not None and comment):
        return
    if payload.action != "created":
        texts = f"{comment.body} {payload.changes or ''}"
        if _WAIVER.search(texts) or MARKER_START in texts:
            yield Judge(repo, None, issue.number, is_about_waivers=True)
    elif comment.user and not comment.user.is_bot and (commands := commands_in(comment.body)):
        names = {command.name for command in commands}
        yield Answer(
            repo,
            issue.number,
            comment.id,
            comment.user.login,
            has_waiver="waive" in names,
            has_recheck="recheck" in names,
            wording=wording_of(comment),
        )


def _rerun(repo: Repo, payload: Payload) -> Iterator[Job]:
    suite = payload.check_run.check_suite if payload.check_run else payload.check_suite
    if suite and payload.action == "rerequested":
        group = MergeGroup.on_branch(suite.head_branch or "", suite.head_sha)
        yield Judge(repo, suite.head_sha, group=group, is_rerun=True)


def _merge_group(repo: Repo, payload: Payload) -> Iterator[Job]:
    if (group := payload.merge_group) and payload.action == "checks_requested":
        yield Judge(repo, group.head_sha, group=group)


def _push(repo: Repo, payload: Payload) -> Iterator[Job]:
    push = Push(repo, payload.ref, before=None if payload.created else payload.before)
    branch = payload.ref.removeprefix("refs/heads/")
    if payload.ref.startswith("refs/tags/"):
        yield Review(repo, push=push)
    elif payload.deleted or not _may_change_the_rules(payload):
        return
    elif payload.repository and _holds_the_owners_policy(payload.repository, branch):
        yield Sweep(repo.installation, push)
    elif not payload.created:
        yield Review(repo, branch, push)


def _holds_the_owners_policy(repository: Repository, branch: str) -> bool:
    is_default_branch = repository.default_branch in (branch, None)
    return is_default_branch and repository.full_name.lower().endswith(f"/{OWNERS_REPOSITORY}")


def _may_change_the_rules(push: Payload) -> bool:
    if push.forced or not 0 < len(push.commits) < _COMMITS_SURELY_LISTED:
        return True
    paths = (path for commit in push.commits for path in (*commit.added, *commit.modified, *commit.removed))
    return any(_SETS_THE_RULES.search(path) for path in paths)


_IN_A_REPOSITORY: dict[str, Callable[[Repo, Payload], Iterator[Job]]] = {
    "pull_request": _pull_request,
    "issue_comment": _issue_comment,
    "check_run": _rerun,
    "check_suite": _rerun,
    "merge_group": _merge_group,
    "push": _push,
}
