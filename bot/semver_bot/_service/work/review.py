"""The `Review` and `Sweep` jobs. GitHub never sends a lost event again, so these find what no event told of.

They only read. Posting is left to `Judge`, which sees to it that nothing stale lands last.
"""

import logging
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping, Sequence
from dataclasses import dataclass

from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.app import QuotaKept
from semver_bot._github.client import Client, Repo
from semver_bot._github.payloads import Pull, Repository, merge_groups_in
from semver_bot._github.rest import RateLimited, Refused, Unavailable
from semver_bot._service.jobs import FollowUp, Judge, Review, Sweep
from semver_bot._service.work.assessment import Grounds, Head, assess, fetch_together
from semver_bot._service.work.bot import Bot, Shown
from semver_bot._service.work.judging import head_of
from semver_bot._service.work.lag import require_shown
from semver_bot._service.work.pacing import USUAL_RESERVE, Line, is_long_ago, reserve_for_reviewing
from semver_bot._service.work.runs import run_for, shown_by

log = logging.getLogger(__name__)

_RELIST_SECONDS = 3600
_FAULTS_THAT_MAKE_AN_OUTAGE = 5


async def review(bot: Bot, job: Review) -> AsyncIterator[FollowUp]:
    client = Client(bot.app, job.repo)
    pulls = await bot.pulls.all(client)
    if job.branch:
        moved = {pull.head.sha for pull in pulls if job.branch in pull.branches}
        pulls = [pull for pull in pulls if pull.head.sha in moved]
        if not pulls:
            return
    if job.push:
        await require_shown(bot.app, job.push)
    inspection = Inspection(bot, client, time.monotonic(), reserve_for_reviewing(job), trusts_memory=not bot.has_peers)
    async for follow_up in inspection.of(pulls):
        yield follow_up


async def sweep(bot: Bot, job: Sweep) -> AsyncIterator[FollowUp]:
    if job.push:
        await require_shown(bot.app, job.push)
    began, spent_before, reserve = time.monotonic(), bot.app.spent[job.installation], reserve_for_reviewing(job)
    # A scheduled sweep must be cheap. After a new policy, what the other replicas have posted matters more.
    trusts_memory = job.push is None or not bot.has_peers
    bot.owners.forget(job.installation)
    for repository in await bot.app.repositories(job.installation):
        if repository.archived or repository.open_issues_count == 0:
            continue
        client = Client(bot.app, Repo(job.installation, repository.id, repository.full_name))
        try:
            await bot.app.require_spare_quota(job.installation, reserve)
            pulls = await bot.pulls.all(client, _RELIST_SECONDS)
            async for follow_up in Inspection(bot, client, began, reserve, trusts_memory).of(pulls):
                yield follow_up
        except RateLimited:
            raise
        except (Unavailable, Refused, FetchFailed):
            yield FollowUp(Review(client.repo))  # It is tried again on its own, and does not hold up the others.
    bot.pacer.rest_after_sweep(job.installation, began, bot.app.spent[job.installation] - spent_before)


@dataclass
class Inspection:
    """One look through a repository's check runs."""

    bot: Bot
    client: Client
    began: float
    reserve: float
    """The share of the quota that judging anew must leave."""
    trusts_memory: bool
    """Whether a run that this replica remembers is taken to be the newest."""
    faults_in_a_row: int = 0

    async def of(self, pulls: Sequence[Pull]) -> AsyncIterator[FollowUp]:
        if not pulls:
            return
        grounds, fault = await self._grounds(pulls[0].base.repo)
        doubtful: list[tuple[Head, Shown]] = []
        is_complete = True
        for head in _heads(pulls, grounds.refs if grounds else {}):
            if self.bot.pacer.is_booked(self.client.repo, head.sha):
                continue
            try:
                shown = await self._run_on(head)
            except QuotaKept:
                is_complete = False
                continue
            except Refused as refusal:
                log.warning("GitHub refuses to tell of one head, which is left out.", extra={"cause": refusal})
                continue
            if shown is None:
                is_dormant = all(is_long_ago(pull.updated_at) for pull in head.pulls)
                yield self._booked(head, "dormant" if is_dormant else "lively")
            elif grounds and shown.basis != head.basis(grounds):
                doubtful.append((head, shown))
        if isinstance(fault, FetchFailed):
            raise fault
        if grounds:
            async for follow_up in self._out_of_date_among(doubtful, grounds):
                yield follow_up
        if not is_complete:
            yield FollowUp(Review(self.client.repo))  # That one waits for the quota.

    async def _grounds(self, repository: Repository) -> tuple[Grounds | None, CannotJudge | None]:
        """Even without them, a head with no run at all must get one, if only to say why."""
        try:
            refs = await self.client.with_git(repository.full_name, remote_refs)
            return Grounds(refs, await self.bot.owners.policy_for(self.client, repository, self.began)), None
        except CannotJudge as fault:
            return None, fault

    async def _run_on(self, head: Head) -> Shown | None:
        """None also where GitHub fails on this one head. That then gets a job of its own, and stops no other."""
        repo = self.client.repo
        if self.trusts_memory and (remembered := self.bot.shown.get((repo.id, head.sha))):
            return remembered
        await self.bot.app.require_spare_quota(repo.installation, USUAL_RESERVE)
        try:
            shown = shown_by(await self.client.newest_run(head.sha))
        except Unavailable as fault:
            self._put_up_with(fault)
            return None
        self.faults_in_a_row = 0
        if shown:
            self.bot.shown[repo.id, head.sha] = shown
        return shown

    async def _out_of_date_among(self, runs: Sequence[tuple[Head, Shown]], grounds: Grounds) -> AsyncIterator[FollowUp]:
        if len(runs) > 1:
            await fetch_together(self.bot, self.client, [head for head, _ in runs], grounds)
        for head, shown in runs:
            if line := await self._line_for_a_new_run(head, shown, grounds):
                yield self._booked(head, line)

    async def _line_for_a_new_run(self, head: Head, shown: Shown, grounds: Grounds) -> Line | None:
        """None where the run that is shown is still right."""
        await self.bot.app.require_spare_quota(self.client.repo.installation, self.reserve)
        try:
            assessment = await assess(self.bot, self.client, head, grounds)
        except (FetchFailed, Refused):
            return "lively"
        except Unavailable as fault:
            self._put_up_with(fault)
            return "lively"
        self.faults_in_a_row = 0
        run = run_for(head, assessment)
        if run.conclusion != shown.conclusion:
            return "correction"
        if run.digest != shown.digest or any(change.changes_anything for change in assessment.relabellings):
            return "lively"
        shown.basis = run.basis
        return None

    def _put_up_with(self, fault: Unavailable) -> None:
        """Raises it again, unless it seems to concern only one head."""
        self.faults_in_a_row += 1
        if isinstance(fault, RateLimited) or self.faults_in_a_row >= _FAULTS_THAT_MAKE_AN_OUTAGE:
            raise fault

    def _booked(self, head: Head, line: Line) -> FollowUp:
        job = Judge(self.client.repo, head.sha, group=head.group, is_correction=line == "correction")
        return FollowUp(job, delay=self.bot.pacer.book(self.client.repo, head.sha, line))


def _heads(pulls: Sequence[Pull], refs: Mapping[str, str]) -> list[Head]:
    """Those in a merge queue first, then the newest."""
    sharing = defaultdict(list)
    for pull in pulls:
        sharing[pull.head.sha].append(pull)
    groups = (group for group in merge_groups_in(refs) if group.head_sha not in sharing)
    queued = (head_of(group.head_sha, pulls, group) for group in groups)
    return [*(head for head in queued if head.pulls), *(Head(sha, sharing[sha]) for sha in reversed(sharing))]
