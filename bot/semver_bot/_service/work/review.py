"""The `Review` and `Sweep` jobs. GitHub never sends a lost event again, so these find what no event told of."""

import math
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping, Sequence

from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.client import Client, Repo
from semver_bot._github.rest import RateLimited, Refused, Unavailable
from semver_bot._github.shapes import Pull, merge_groups_in
from semver_bot._service.jobs import Job, Judge, Review, Sweep
from semver_bot._service.work.assessment import Head, assess
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.judging import head_of
from semver_bot._service.work.runs import basis_of, run_for

# Keeps sweeping to under a third of the smallest rate limit, 5,000 calls an hour. Quiet times earn credit.
_REST_SECONDS_PER_CALL = 2.4
_SAVED_UP_SECONDS = 900


def review(bot: Bot, job: Review) -> AsyncIterator[Job]:
    return _outdated(bot, Client(bot.app, job.repo), settled={})


async def sweep(bot: Bot, job: Sweep) -> AsyncIterator[Job]:
    began, spent_before = time.monotonic(), bot.app.spent[job.installation]
    for repository in await bot.app.repositories(job.installation):
        if repository.archived or repository.open_issues_count == 0:
            continue
        repo = Repo(job.installation, repository.id, repository.full_name)
        try:
            async for follow_up in _outdated(bot, Client(bot.app, repo), bot.settled):
                yield follow_up
        except RateLimited:
            raise
        except (Unavailable, Refused, FetchFailed):
            yield Review(repo)  # It is tried again on its own, and does not hold up the others.
    calls = bot.app.spent[job.installation] - spent_before
    rested = max(bot.sweep_rests_until.get(job.installation, -math.inf), began - _SAVED_UP_SECONDS)
    bot.sweep_rests_until[job.installation] = rested + calls * _REST_SECONDS_PER_CALL


async def _outdated(bot: Bot, client: Client, settled: Mapping[tuple[int, str], str]) -> AsyncIterator[Job]:
    """Only reads. Posting is left to `Judge`, which sees to it that nothing stale lands last."""
    if not (pulls := await client.open_pulls()):
        return
    try:
        refs = await client.with_git(pulls[0], remote_refs)
    except FetchFailed:
        # Even so, a head with no run at all must get one, if only to say this.
        for head in _heads(pulls, {}):
            if await client.newest_run(head.sha) is None:
                yield Judge(client.repo, head.sha)
        raise
    for head in _heads(pulls, refs):
        basis = head.basis(refs)
        if settled.get((client.repo.id, head.sha)) != basis and not await _is_current(bot, client, head, basis):
            yield Judge(client.repo, head.sha, group=head.group)


def _heads(pulls: Sequence[Pull], refs: Mapping[str, str]) -> list[Head]:
    sharing = defaultdict(list)
    for pull in pulls:
        sharing[pull.head.sha].append(pull)
    groups = (group for group in merge_groups_in(refs) if group.head_sha not in sharing)
    queued = (head_of(group.head_sha, pulls, group) for group in groups)
    return [*(head for head in queued if head.pulls), *(Head(*each) for each in reversed(sharing.items()))]


async def _is_current(bot: Bot, client: Client, head: Head, basis: str) -> bool:
    if (posted := await client.newest_run(head.sha)) is None:
        return False
    if basis_of(posted) != basis:
        try:
            run = run_for(head, await assess(bot, client, head))
        except FetchFailed:
            return False
        if not run.is_shown_by(posted):
            return False
        basis = run.basis
    bot.settled[client.repo.id, head.sha] = basis
    return True
