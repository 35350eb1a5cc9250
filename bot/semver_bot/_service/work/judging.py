"""The `Judge` job: the only writer of check runs."""

import logging
import time
from collections.abc import AsyncIterator, Sequence

from msgspec.structs import replace

from semver_bot._git.mirror import FetchFailed
from semver_bot._github.client import Client
from semver_bot._github.rest import Refused, Unavailable
from semver_bot._github.shapes import MergeGroup, Pull, facts_of
from semver_bot._service import metrics
from semver_bot._service.jobs import Job, Judge
from semver_bot._service.work.assessment import Assessment, Head, assess
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.protocol import NoVerdict
from semver_bot._service.work.runs import Run, run_for

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 300


async def judge_commit(bot: Bot, job: Judge, received: float) -> AsyncIterator[Job]:
    client = Client(bot.app, job.repo)
    pulls = await _pulls_to_consider(client, job.group)
    for sha in {pull.head.sha for pull in pulls if pull.number == job.number or pull.head.sha == job.left} - {job.sha}:
        yield Judge(job.repo, sha)
    if job.sha is None or not ((head := head_of(job.sha, pulls, job.group)).pulls or job.group):
        return
    if not head.pulls:
        await _post(client, head, _cannot_judge("The merge group's branch names no pull request."), received)
        return
    try:
        run = run_for(await assess(bot, client, head))
    except FetchFailed as failure:
        # A short outage is waited out in silence. A long one is shown, and the job still goes on trying.
        if time.time() - received > _PATIENCE_SECONDS:
            await _show(client, head, _cannot_judge(str(failure)), received)
        raise
    await _show(client, head, run, received, even_if_shown=job.is_rerun)


def head_of(sha: str, pulls: Sequence[Pull], group: MergeGroup | None = None) -> Head:
    if group:
        return Head(sha, [pull for pull in pulls if pull.number == group.pull_number], group)
    return Head(sha, [pull for pull in pulls if pull.head.sha == sha])


async def _pulls_to_consider(client: Client, group: MergeGroup | None) -> list[Pull]:
    """GitHub's own look-up by commit misses those from forks, so all that are open are read."""
    if group is None:
        return await client.open_pulls()
    return [await client.pull(group.pull_number)] if group.pull_number else []


def _cannot_judge(cause: str) -> Run:
    return run_for(Assessment({0: NoVerdict(cause)}))


async def _show(client: Client, head: Head, run: Run, received: float, even_if_shown: bool = False) -> None:
    if not even_if_shown and (posted := await client.newest_run(head.sha)) and run.is_shown_by(posted):
        return
    if run.conclusion != "failure":
        # A moment's pass is enough for an automatic merge, and a label may have gone while we were judging.
        now = head_of(head.sha, await _pulls_to_consider(client, head.group), head.group)
        if [facts_of(pull, {}) for pull in now.pulls] != [facts_of(pull, {}) for pull in head.pulls]:
            raise Unavailable("The pull request changed while it was judged.")
    await _post(client, head, run, received)


async def _post(client: Client, head: Head, run: Run, received: float) -> None:
    try:
        await client.post_run(head.sha, run.fields)
    except Refused as refusal:
        if refusal.status != 422:
            raise
        log.warning("GitHub refused a run's details, so it is posted bare.", extra={"cause": str(refusal)})
        bare = {"title": run.output["title"], "summary": "GitHub refused the details. `semver-bot check` shows them."}
        await client.post_run(head.sha, replace(run, output=bare).fields)
    metrics.VERDICTS.labels(run.conclusion).inc()
    metrics.TIME_TO_VERDICT.observe(time.time() - received)
    log.info("Posted a run.", extra={"repository": client.repo.name, "sha": head.sha, "conclusion": run.conclusion})
