"""What a workflow's run is about. Its event may be days old, as in a re-run, so the pull request is read anew."""

import asyncio
from collections.abc import Mapping
from pathlib import Path
from typing import Self

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import Remote
from semver_bot._github.owners import path_for, read_text
from semver_bot._github.payloads import NAMELESS_GROUP, Base, Head, MergeGroup, Pull, Repository
from semver_bot._github.rest import Page, Refused, Rest, Unavailable, connected
from semver_bot._github.site import Site
from semver_bot._policy.file import PolicyFile

_SECONDS_BETWEEN_TRIES = (1, 2, 4)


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

    def remote_of(self, pull: Pull) -> Remote:
        return Remote(self.site.clone_url(pull.base.repo.full_name), self.token)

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
    repository = told.base.repo

    async def read() -> Subject:
        async with connected(workflow.site) as rest:
            now = await _as_it_is_now(told, rest, workflow.token)
            text = None
            if with_owners_policy:
                text = await read_text(repository, lambda path: _get(rest, path, workflow.token))
        return Subject(
            pull=now or told,
            group=workflow.event.merge_group,
            is_current=now is not None,
            owners_policy=None if text is None else PolicyFile(path_for(repository), text),
        )

    return asyncio.run(read())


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
    try:
        answer = await _get(rest, f"/repos/{told.base.repo.full_name}/pulls/{told.number}", token)
    except Refused:
        return None
    now = msgspec.json.decode(answer.content, type=Pull)
    if now.updated_at < told.updated_at:  # Reads lag behind the event.
        return told
    # The job's result goes to the event's commit, whatever has been pushed since.
    return replace(now, head=replace(now.head, sha=told.head.sha))


async def _get(rest: Rest, path: str, token: str) -> Page[msgspec.Raw]:
    pauses = iter(_SECONDS_BETWEEN_TRIES)
    while True:
        try:
            return await rest.call("GET", path, msgspec.Raw, token or None)
        except Unavailable as fault:
            if (pause := next(pauses, None)) is None:
                raise CannotJudge(f"{fault} Run the job again.") from None
        await asyncio.sleep(pause)
