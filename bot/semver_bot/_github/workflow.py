"""What a workflow's run is about. Its event may be days old, as in a re-run, so the pull request is read anew."""

import asyncio
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import FetchFailed, Refs, Remote, update_mirror
from semver_bot._github.owners import read_policy, unreadable
from semver_bot._github.payloads import NAMELESS_GROUP, Base, Head, MergeGroup, Pull, Repository, facts_of
from semver_bot._github.rest import NotPermitted, Page, Refused, Rest, Unavailable, connected
from semver_bot._github.site import Site
from semver_bot._policy.file import PolicyFile

_SECONDS_BETWEEN_TRIES = (1, 2, 4)
_LONGEST_WAIT_SECONDS = 90
_LAG_SECONDS = 3


class Event(Struct, frozen=True):
    repository: Repository | None = None
    pull_request: Pull | None = None
    merge_group: MergeGroup | None = None


class Workflow(Struct, frozen=True):
    site: Site
    token: str
    event: Event

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        site = Site(environment.get("GITHUB_SERVER_URL", "https://github.com"), environment.get("GITHUB_API_URL"))
        event = msgspec.json.decode(Path(environment["GITHUB_EVENT_PATH"]).read_bytes(), type=Event)
        return cls(site, environment.get("SEMVER_BOT_TOKEN", ""), event)

    def __repr__(self) -> str:
        return f"Workflow({self.site.url!r})"


class Subject(Struct, frozen=True, kw_only=True):
    pull: Pull
    group: MergeGroup | None
    is_current: bool
    """False where the token may not read pull requests, so that `pull` is only what the event told."""
    owners_policy: PolicyFile | None

    @property
    def commit(self) -> str:
        return self.group.head_sha if self.group else self.pull.head.sha


def read_subject(workflow: Workflow, *, with_owners_policy: bool) -> Subject:
    told = _pull_in(workflow.event)

    async def read() -> Subject:
        async with connected(workflow.site) as rest:
            now = await _as_it_is_now(told, rest, workflow.token)
            policy = await _owners_policy(told.base.repo, rest, workflow.token) if with_owners_policy else None
        group = workflow.event.merge_group
        return Subject(pull=now or told, group=group, is_current=now is not None, owners_policy=policy)

    return asyncio.run(read())


def fetch_subject(workflow: Workflow, subject: Subject, mirror: Path) -> Refs:
    """Outlasts a passing fault, since a failed job throws a pull request out of the merge queue."""
    remote = Remote(workflow.site.clone_url(subject.pull.base.repo.full_name), workflow.token)
    pauses = iter(_SECONDS_BETWEEN_TRIES)
    while True:
        try:
            return update_mirror(mirror, remote, subject.pull.branches, [subject.commit])
        except FetchFailed:
            if (pause := next(pauses, None)) is None:
                raise
        time.sleep(pause)


def _pull_in(event: Event) -> Pull:
    """For a merge group, the little that its branch's name tells."""
    if event.pull_request:
        return event.pull_request
    group = event.merge_group
    if group is None or event.repository is None:
        raise CannotJudge("This event has no pull request. Run the action `on: [pull_request, merge_group]`.")
    if group.pull_number is None or group.target is None:
        raise CannotJudge(NAMELESS_GROUP)
    return Pull(group.pull_number, "open", Base(group.target, event.repository), Head("", group.head_sha), title="")


async def _as_it_is_now(told: Pull, rest: Rest, token: str) -> Pull | None:
    async def read() -> Pull:
        answer = await _get(rest, f"/repos/{told.base.repo.full_name}/pulls/{told.number}", token)
        pull = msgspec.json.decode(answer.content, type=Pull)
        # The job's result goes to the event's commit, whatever has been pushed since.
        return replace(pull, head=replace(pull.head, sha=told.head.sha))

    try:
        now = await read()
        if now.updated_at == told.updated_at and facts_of(now, {}) != facts_of(told, {}):
            await asyncio.sleep(_LAG_SECONDS)  # Both are of the same second, so only waiting tells which is the later.
            now = await read()
    except Refused:
        return None
    is_behind_the_event = now.updated_at < told.updated_at
    return told if is_behind_the_event else now


async def _owners_policy(repository: Repository, rest: Rest, token: str) -> PolicyFile | None:
    try:
        return await read_policy(repository, lambda path: _get(rest, path, token))
    except NotPermitted:  # A workflow's token is for its own repository.
        return None
    except Refused as refusal:
        raise unreadable(repository, refusal) from None


async def _get(rest: Rest, path: str, token: str) -> Page[msgspec.Raw]:
    pauses = iter(_SECONDS_BETWEEN_TRIES)
    while True:
        try:
            return await rest.call("GET", path, msgspec.Raw, token or None)
        except Unavailable as fault:
            pause = next(pauses, None)
            if pause is None or fault.wait > _LONGEST_WAIT_SECONDS:
                raise CannotJudge(f"{fault} Run the job again.") from None
            await asyncio.sleep(max(pause, fault.wait))
