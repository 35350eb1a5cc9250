"""The `Judge` job: the only writer of check runs."""

import logging
from collections.abc import AsyncIterator, Sequence
from http import HTTPStatus

from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.client import Client
from semver_bot._github.payloads import NAMELESS_GROUP, MergeGroup, Pull, merge_groups_in
from semver_bot._github.rest import Refused, Unavailable
from semver_bot._service import metrics
from semver_bot._service.jobs import FollowUp, Judge, Ticket
from semver_bot._service.work.assessment import Assessment, Grounds, Head, assess, waivers_of, without_verdict
from semver_bot._service.work.bot import Bot, Shown
from semver_bot._service.work.labels import relabel
from semver_bot._service.work.lag import NotShownYet
from semver_bot._service.work.runs import Run, run_for, shown_by

log = logging.getLogger(__name__)


async def judge_commit(bot: Bot, job: Judge, ticket: Ticket) -> AsyncIterator[FollowUp]:
    client = Client(bot.app, job.repo)
    if job.is_correction and bot.has_peers:  # Only the replica that swept has learnt of a new `.github` repository.
        bot.owners.forget(job.repo.installation)
    pulls = await _pulls_to_consider(bot, client, job)
    if job.group is None:
        for sha in {pull.head.sha for pull in pulls} - {job.sha}:
            yield FollowUp(Judge(job.repo, sha))
    elif job.group.pull_number and not pulls and not ticket.earlier_looks:
        raise NotShownYet  # A failing run would throw the pull request out of the queue.
    head = head_of(job.sha, pulls, job.group) if job.sha else None
    if head and (head.pulls or head.group):
        _require_current(bot, job, head)
        assessment = await _bring_up_to_date(bot, client, head, job, ticket)
        for group in _groups_holding(head, assessment):
            yield FollowUp(Judge(job.repo, group.head_sha, group=group))
    if job.number:
        bot.lag.note_judged(job.repo, job.number, next((pull for pull in pulls if pull.number == job.number), None))


def head_of(sha: str, pulls: Sequence[Pull], group: MergeGroup | None = None) -> Head:
    if group:
        return Head(sha, [pull for pull in pulls if pull.number == group.pull_number], group)
    return Head(sha, [pull for pull in pulls if pull.head.sha == sha])


async def _pulls_to_consider(bot: Bot, client: Client, job: Judge) -> list[Pull]:
    def is_concerned(pull: Pull) -> bool:
        is_in_the_stack = job.stack is not None and pull.stack is not None and pull.stack.id == job.stack
        return is_in_the_stack or pull.head.sha in (job.sha, job.left)

    if job.group is None:
        return await bot.pulls.as_they_are_now(client, is_concerned, job.number)
    pull = await client.pull(job.group.pull_number) if job.group.pull_number else None
    return [pull] if pull else []


def _require_current(bot: Bot, job: Judge, head: Head) -> None:
    if any(bot.lag.is_outdated(job.repo, pull) for pull in head.pulls):
        raise NotShownYet


async def _bring_up_to_date(bot: Bot, client: Client, head: Head, job: Judge, ticket: Ticket) -> Assessment:
    try:
        assessment = await assess(bot, client, head) if head.pulls else without_verdict(head, NAMELESS_GROUP)
    except FetchFailed as failure:
        if ticket.is_git_down:
            await _show(bot, client, head, without_verdict(head, str(failure)), job, ticket)
        raise
    await _show(bot, client, head, assessment, job, ticket)
    return assessment


async def _show(bot: Bot, client: Client, head: Head, assessment: Assessment, job: Judge, ticket: Ticket) -> None:
    """Posts the run, unless the newest says the same, and sets the bump labels."""
    run = run_for(head, assessment)
    posted = None if job.is_rerun else shown_by(await client.newest_run(head.sha))
    if posted is None or posted.digest != run.digest:
        # A moment's pass is enough for an automatic merge, and a label may have gone while we were judging.
        if run.conclusion != "failure" and not await _still_holds(bot, client, job, head, assessment):
            raise Unavailable("The pull request changed while it was judged.")
        await _post(client, head, run)
        metrics.TIME_TO_VERDICT.observe(ticket.age)
    for change in assessment.relabellings:
        await relabel(client, change)
    bot.shown[job.repo.id, head.sha] = Shown(run.conclusion, run.digest, run.basis)


def _groups_holding(head: Head, assessment: Assessment) -> list[MergeGroup]:
    """The merge groups of the head's pull requests, whose verdicts rest on the same labels and text."""
    if head.group or assessment.grounds is None:
        return []
    groups = merge_groups_in(assessment.grounds.refs)
    return [group for group in groups if group.pull_number in assessment.outcomes and group.head_sha != head.sha]


async def _still_holds(bot: Bot, client: Client, job: Judge, head: Head, assessment: Assessment) -> bool:
    assert assessment.grounds, "only a judgement can pass"
    policy = assessment.grounds.owners_policy
    if policy is not None:
        try:
            policy = await bot.owners.policy_for(client, head.repository)
        except CannotJudge:
            return False
    grounds = Grounds(await client.with_git(head.repository.full_name, remote_refs), policy)
    waivers = {number: await waivers_of(bot, client, number) for number in assessment.waivers}
    now = head_of(head.sha, await _pulls_to_consider(bot, client, job), head.group)
    _require_current(bot, job, now)
    return now.basis(grounds) == head.basis(assessment.grounds) and waivers == assessment.waivers


async def _post(client: Client, head: Head, run: Run) -> None:
    try:
        await client.post_run(head.sha, run.fields)
    except Refused as refusal:
        if refusal.status != HTTPStatus.UNPROCESSABLE_ENTITY or "No commit found" in str(refusal):
            raise
        log.warning("GitHub refused a run's details, so it is posted bare.", extra={"cause": str(refusal)})
        bare = {"title": run.output["title"], "summary": "GitHub refused the details. `semver-bot check` shows them."}
        await client.post_run(head.sha, {**run.fields, "output": bare})
    metrics.VERDICTS.labels(run.conclusion).inc()
    log.info("Posted a run.", extra={"repository": client.repo.name, "sha": head.sha, "conclusion": run.conclusion})
