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
from semver_bot._github.client import Client, Repo
from semver_bot._github.payloads import Pull, merge_groups_in
from semver_bot._github.rest import RateLimited, Refused, Unavailable
from semver_bot._service.jobs import FollowUp, Judge, Review, Sweep
from semver_bot._service.work.assessment import Grounds, Head, assess, fetch_together
from semver_bot._service.work.bot import Bot, Shown
from semver_bot._service.work.judging import head_of
from semver_bot._service.work.pacing import is_long_ago
from semver_bot._service.work.runs import run_for, shown_by

log = logging.getLogger(__name__)

_RELIST_SECONDS = 3600


async def review(bot: Bot, job: Review) -> AsyncIterator[FollowUp]:
    client = Client(bot.app, job.repo)
    pulls = await bot.pulls.all(client)
    if job.branch:
        moved = {pull.head.sha for pull in pulls if job.branch in pull.branches}
        pulls = [pull for pull in pulls if pull.head.sha in moved]
    inspection = Inspection(bot, client, began=time.monotonic(), trusts_memory=not bot.has_peers)
    async for follow_up in inspection.of(pulls):
        yield follow_up


async def sweep(bot: Bot, job: Sweep) -> AsyncIterator[FollowUp]:
    began, spent_before = time.monotonic(), bot.app.spent[job.installation]
    bot.owners.forget(job.installation)
    for repository in await bot.app.repositories(job.installation):
        if repository.archived or repository.open_issues_count == 0:
            continue
        client = Client(bot.app, Repo(job.installation, repository.id, repository.full_name))
        try:
            bot.app.require_spare_quota(job.installation)
            pulls = await bot.pulls.all(client, _RELIST_SECONDS)
            async for follow_up in Inspection(bot, client, began, trusts_memory=True).of(pulls):
                yield follow_up
        except RateLimited:
            raise
        except (Unavailable, Refused, FetchFailed):
            yield FollowUp(Review(client.repo))  # It is tried again on its own, and does not hold up the others.
    bot.pacer.rest_after_sweep(job.installation, began, bot.app.spent[job.installation] - spent_before)


@dataclass(frozen=True)
class Inspection:
    """One look through a repository's check runs."""

    bot: Bot
    client: Client
    began: float
    trusts_memory: bool
    """Whether a run that this replica remembers is taken to be the newest."""

    async def of(self, pulls: Sequence[Pull]) -> AsyncIterator[FollowUp]:
        if not pulls:
            return
        grounds, fault = await self._grounds(pulls[0])
        doubtful: list[tuple[Head, Shown]] = []
        async for head, shown in self._runs_on(_heads(pulls, grounds.refs if grounds else {})):
            if shown is None:
                yield self._booked(head, is_dormant=all(is_long_ago(pull.updated_at) for pull in head.pulls))
            elif grounds and shown.basis != head.basis(grounds):
                doubtful.append((head, shown))
        if isinstance(fault, FetchFailed):
            raise fault
        if len(doubtful) > 1:
            await fetch_together(self.bot, self.client, [head for head, _ in doubtful])
        for head, shown in doubtful:
            if not await self._is_still_right(head, shown, grounds):
                yield self._booked(head, is_dormant=False)

    async def _grounds(self, pull: Pull) -> tuple[Grounds | None, CannotJudge | None]:
        """Even without them, a head with no run at all must get one, if only to say why."""
        try:
            refs = await self.client.with_git(pull, remote_refs)
            return Grounds(refs, await self.bot.owners.policy_for(self.client, pull.base.repo, self.began)), None
        except CannotJudge as fault:
            return None, fault

    async def _runs_on(self, heads: Sequence[Head]) -> AsyncIterator[tuple[Head, Shown | None]]:
        repo = self.client.repo
        for head in heads:
            if self.bot.pacer.is_booked(repo, head.sha):
                continue
            shown = self.bot.shown.get((repo.id, head.sha)) if self.trusts_memory else None
            if shown is None:
                self.bot.app.require_spare_quota(repo.installation)
                try:
                    shown = shown_by(await self.client.newest_run(head.sha))
                except Refused as refusal:
                    log.warning("GitHub refuses to tell of one head, which is left out.", extra={"cause": refusal})
                    continue
                if shown:
                    self.bot.shown[repo.id, head.sha] = shown
            yield head, shown

    async def _is_still_right(self, head: Head, shown: Shown, grounds: Grounds | None) -> bool:
        self.bot.app.require_spare_quota(self.client.repo.installation)
        try:
            assessment = await assess(self.bot, self.client, head, grounds)
        except (FetchFailed, Refused):
            return False
        run = run_for(head, assessment)
        if run.digest != shown.digest or any(change.changes_anything for change in assessment.relabellings):
            return False
        shown.basis = run.basis
        return True

    def _booked(self, head: Head, *, is_dormant: bool) -> FollowUp:
        delay = self.bot.pacer.book(self.client.repo, head.sha, is_dormant=is_dormant)
        return FollowUp(Judge(self.client.repo, head.sha, group=head.group), delay)


def _heads(pulls: Sequence[Pull], refs: Mapping[str, str]) -> list[Head]:
    """Those in a merge queue first, then the newest."""
    sharing = defaultdict(list)
    for pull in pulls:
        sharing[pull.head.sha].append(pull)
    groups = (group for group in merge_groups_in(refs) if group.head_sha not in sharing)
    queued = (head_of(group.head_sha, pulls, group) for group in groups)
    return [*(head for head in queued if head.pulls), *(Head(sha, sharing[sha]) for sha in reversed(sharing))]
