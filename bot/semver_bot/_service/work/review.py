"""The `Review` and `Sweep` jobs. GitHub never sends a lost event again, so these find what no event told of."""

import logging
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping, Sequence

from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.client import Client, Repo
from semver_bot._github.rest import RateLimited, Refused, Unavailable
from semver_bot._github.shapes import MergeGroup, Pull
from semver_bot._service.jobs import Job, Judge, Review, Sweep
from semver_bot._service.work.assessment import Head, assess
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.judging import head_of
from semver_bot._service.work.runs import basis_of, run_for

log = logging.getLogger(__name__)

# Keeps sweeping to about a fifth of the smallest rate limit, 5,000 calls an hour.
_REST_SECONDS_PER_CALL = 3.6


async def review(bot: Bot, job: Review) -> AsyncIterator[Job]:
    client = Client(bot.app, job.repo)
    async for follow_up in _outdated(bot, client, await client.open_pulls()):
        yield follow_up


async def sweep(bot: Bot, job: Sweep) -> AsyncIterator[Job]:
    began, calls = time.monotonic(), 1
    for repository in await bot.app.repositories(job.installation):
        if repository.archived or repository.open_issues_count == 0:
            continue
        client = Client(bot.app, Repo(job.installation, repository.id, repository.full_name))
        try:
            pulls = await client.open_pulls()
            calls += 1 + len(pulls)
            async for follow_up in _outdated(bot, client, pulls):
                yield follow_up
        except RateLimited:
            raise
        except (Unavailable, Refused, FetchFailed) as fault:
            log.warning("The sweep passed over a repository.", extra={"repository": client.repo.name, "cause": fault})
    bot.sweep_rests_until[job.installation] = began + calls * _REST_SECONDS_PER_CALL


async def _outdated(bot: Bot, client: Client, pulls: Sequence[Pull]) -> AsyncIterator[Job]:
    """Only reads. Posting is left to `Judge`, which sees to it that nothing stale lands last."""
    if not pulls:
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
        if not await _is_current(bot, client, head, refs):
            yield Judge(client.repo, head.sha, group=head.group)


def _heads(pulls: Sequence[Pull], refs: Mapping[str, str]) -> list[Head]:
    sharing = defaultdict(list)
    for pull in pulls:
        sharing[pull.head.sha].append(pull)
    groups = filter(None, (MergeGroup.on_branch(ref, sha) for ref, sha in refs.items()))
    queued = (head_of(group.head_sha, pulls, group) for group in groups if group.head_sha not in sharing)
    return [*(head for head in queued if head.pulls), *(Head(*each) for each in reversed(sharing.items()))]


async def _is_current(bot: Bot, client: Client, head: Head, refs: Mapping[str, str]) -> bool:
    if (posted := await client.newest_run(head.sha)) is None:
        return False
    if head.basis(refs) in (basis_of(posted), bot.confirmed.get(posted.id)):
        return True
    try:
        run = run_for(await assess(bot, client, head))
    except FetchFailed:
        return False
    if is_current := run.is_shown_by(posted):
        bot.confirmed[posted.id] = run.basis
    return is_current
