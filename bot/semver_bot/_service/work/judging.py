"""The `Judge` job: the only writer of check runs."""

import logging
from collections.abc import AsyncIterator, Sequence

from msgspec.structs import replace

from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.client import Client
from semver_bot._github.rest import Refused, Unavailable
from semver_bot._github.shapes import MergeGroup, Pull, merge_groups_in
from semver_bot._service import metrics
from semver_bot._service.jobs import Job, Judge, Ticket
from semver_bot._service.work.assessment import Assessment, Head, assess, waivers_of
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.protocol import NoVerdict
from semver_bot._service.work.runs import Run, run_for

log = logging.getLogger(__name__)

_LAG_SECONDS = 3
_NAMELESS_GROUP = "The merge group's branch names no pull request."


async def judge_commit(bot: Bot, job: Judge, ticket: Ticket) -> AsyncIterator[Job]:
    client = Client(bot.app, job.repo)
    pulls = await _pulls_to_consider(client, job.group)
    heads = {pull.number: pull.head.sha for pull in pulls}
    if job.sha and job.number and heads.get(job.number, job.left) == job.left and ticket.age < _LAG_SECONDS:
        raise Unavailable("GitHub's list of pull requests lags behind its event.", _LAG_SECONDS)
    for other in {sha for number, sha in heads.items() if number == job.number or sha == job.left} - {job.sha}:
        yield Judge(job.repo, other)
    if job.sha is None or not ((head := head_of(job.sha, pulls, job.group)).pulls or job.group):
        return

    async def show(assessment: Assessment) -> None:
        run = run_for(head, assessment)
        if job.is_rerun or not ((posted := await client.newest_run(head.sha)) and run.is_shown_by(posted)):
            # A moment's pass is enough for an automatic merge, and a label may have gone while we were judging.
            if run.conclusion != "failure" and not await _still_holds(client, head, assessment):
                raise Unavailable("The pull request changed while it was judged.")
            await _post(client, head, run)
            metrics.TIME_TO_VERDICT.observe(ticket.age)
        bot.settled[job.repo.id, head.sha] = run.basis

    try:
        assessment = await assess(bot, client, head) if head.pulls else _no_verdict(_NAMELESS_GROUP)
    except FetchFailed as failure:
        if ticket.is_overdue:
            await show(_no_verdict(str(failure)))
        raise
    await show(assessment)
    for group in merge_groups_in(assessment.refs) if job.group is None else ():
        if group.pull_number in assessment.outcomes and group.head_sha not in heads.values():
            yield Judge(job.repo, group.head_sha, group=group)


def head_of(sha: str, pulls: Sequence[Pull], group: MergeGroup | None = None) -> Head:
    if group:
        return Head(sha, [pull for pull in pulls if pull.number == group.pull_number], group)
    return Head(sha, [pull for pull in pulls if pull.head.sha == sha])


async def _pulls_to_consider(client: Client, group: MergeGroup | None) -> list[Pull]:
    """GitHub's own look-up by commit misses those from forks, so all that are open are read."""
    if group is None:
        return await client.open_pulls()
    try:
        return [await client.pull(group.pull_number)] if group.pull_number else []
    except Refused:
        return []


def _no_verdict(cause: str) -> Assessment:
    return Assessment({0: NoVerdict(cause)})


async def _still_holds(client: Client, head: Head, assessment: Assessment) -> bool:
    refs = await client.with_git(head.pulls[0], remote_refs)
    waivers = {number: await waivers_of(client, number) for number in assessment.waivers}
    now = head_of(head.sha, await _pulls_to_consider(client, head.group), head.group)
    return now.basis(refs) == head.basis(assessment.refs) and waivers == assessment.waivers


async def _post(client: Client, head: Head, run: Run) -> None:
    try:
        await client.post_run(head.sha, run.fields)
    except Refused as refusal:
        if refusal.status != 422:
            raise
        log.warning("GitHub refused a run's details, so it is posted bare.", extra={"cause": str(refusal)})
        bare = {"title": run.output["title"], "summary": "GitHub refused the details. `semver-bot check` shows them."}
        await client.post_run(head.sha, replace(run, output=bare).fields)
    metrics.VERDICTS.labels(run.conclusion).inc()
    log.info("Posted a run.", extra={"repository": client.repo.name, "sha": head.sha, "conclusion": run.conclusion})
