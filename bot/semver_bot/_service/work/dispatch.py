"""Runs one attempt at a job, and decides what comes after it."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from http import HTTPStatus

from cachetools import LRUCache
from msgspec.structs import replace
from sqlalchemy.exc import SQLAlchemyError

from semver_bot._git.mirror import FetchFailed
from semver_bot._github.app import QuotaKept
from semver_bot._github.rest import NotPermitted, RateLimited, Refused, Unavailable
from semver_bot._service import logs, metrics
from semver_bot._service.jobs import Answer, FollowUp, Forget, Job, Judge, Review, Sweep, Ticket
from semver_bot._service.queue import Queue
from semver_bot._service.storage import cause_of
from semver_bot._service.work.answering import answer
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.judging import judge_commit
from semver_bot._service.work.lag import SECONDS_BETWEEN_LOOKS, NotShownYet
from semver_bot._service.work.pacing import reserve_for
from semver_bot._service.work.review import review, sweep

log = logging.getLogger(__name__)

_GIVE_UP_SECONDS = 24 * 3600
_LEAVE_TO_THE_SWEEP_SECONDS = 120
_SHORTEST_BACK_OFF_SECONDS = 0.5
_LONGEST_BACK_OFF_SECONDS = 300
_SECONDS_AFTER_A_BUG = 30


class Dispatcher:
    def __init__(self, bot: Bot, queue: Queue) -> None:
        self._bot = bot
        self._queue = queue
        self._last_began: LRUCache[Job, float] = LRUCache(2_000)

    async def attempt(self, ticket: Ticket) -> None:
        logs.delivery.set(ticket.delivery)
        result = "collapsed" if self._is_done_already(ticket) else await self._run(ticket)
        has_ended = result in ("done", "collapsed")
        if has_ended and isinstance(ticket.job, Judge) and self._bot.lag.may_have_read_too_early(ticket.job):
            await self._look_again(ticket)
        metrics.JOBS.labels(type(ticket.job).__name__.lower(), result).inc()

    def _is_done_already(self, ticket: Ticket) -> bool:
        """The same job, begun after this one's event came, has done all that this one would. So a burst collapses."""
        is_by_our_clock = ticket.received_by == self._queue.replica
        return is_by_our_clock and self._last_began.get(_task_of(ticket.job), 0) > ticket.received

    async def _is_our_own_doing(self, job: Job) -> bool:
        """The App sets only bump labels, which no rule reads."""
        return isinstance(job, Judge) and job.labelled_by is not None and job.labelled_by == await self._bot.app.login()

    async def _run(self, ticket: Ticket) -> str:
        began = time.time()
        try:
            if await self._is_our_own_doing(ticket.job):
                return "ignored"
            async for follow_up in self._follow_ups(ticket):
                is_urgent = ticket.is_urgent and isinstance(ticket.job, Judge | Answer)
                further = self._queue.ticket(follow_up.job, ticket.delivery, is_urgent, follow_up.delay)
                await self._queue.submit(further, delay=follow_up.delay)
        except NotShownYet:
            await self._look_again(ticket)
            return "too_early"
        except Refused as refusal:
            log.warning("GitHub refused a job.", extra={"cause": refusal})
            if ticket.is_urgent and _may_be_lag(refusal):
                await self._look_again(ticket)
            return "refused"
        except QuotaKept as shortage:
            await self._retry(ticket, shortage)
            return "held_back"
        except (Unavailable, FetchFailed, OSError, SQLAlchemyError) as fault:
            log.warning("A job met a passing fault.", extra={"cause": cause_of(fault)})
            await self._retry(ticket, fault)
            return "rate_limited" if isinstance(fault, RateLimited) else "unavailable"
        except Exception as bug:
            log.exception("A job failed.")
            await self._retry(ticket, Unavailable(repr(bug), _SECONDS_AFTER_A_BUG))
            return "failed"
        self._last_began[_task_of(ticket.job)] = began
        return "done"

    async def _follow_ups(self, ticket: Ticket) -> AsyncIterator[FollowUp]:
        bot, job = self._bot, ticket.job
        if isinstance(job, Forget):
            await bot.mirrors.forget(job.installation, job.repository)
            await asyncio.to_thread(bot.database.forget, job.installation, job.repository)
            return
        if reserve := reserve_for(job, ticket.is_urgent):
            installation = job.installation if isinstance(job, Sweep) else job.repo.installation
            await bot.app.require_spare_quota(installation, reserve)
        match job:
            case Judge():
                follow_ups = judge_commit(bot, job, ticket)
            case Answer():
                follow_ups = answer(bot, job, ticket.is_git_down)
            case Review():
                follow_ups = review(bot, job)
            case Sweep():
                follow_ups = sweep(bot, job)
        async for follow_up in follow_ups:
            yield follow_up

    async def _look_again(self, ticket: Ticket) -> None:
        if ticket.earlier_looks < len(SECONDS_BETWEEN_LOOKS):
            delay = SECONDS_BETWEEN_LOOKS[ticket.earlier_looks]
            later = self._queue.ticket(ticket.job, ticket.delivery, ticket.is_urgent, delay)
            await self._store(replace(later, earlier_looks=ticket.earlier_looks + 1), delay)

    async def _retry(self, ticket: Ticket, fault: Exception) -> None:
        """The job waits in the database, not in a slot. The longer the trouble has lasted, the longer it waits."""
        is_kept = ticket.is_urgent or isinstance(fault, RateLimited)
        if ticket.age > (_GIVE_UP_SECONDS if is_kept else _LEAVE_TO_THE_SWEEP_SECONDS):
            log.warning("Gave up on a job.", extra={"job": ticket.job})
            return
        git_fails_since = (ticket.git_fails_since or time.time()) if isinstance(fault, FetchFailed) else None
        troubled_for = time.time() - (git_fails_since or ticket.received)
        back_off = min(max(troubled_for / 4, _SHORTEST_BACK_OFF_SECONDS), _LONGEST_BACK_OFF_SECONDS)
        asked_for = fault.wait if isinstance(fault, Unavailable) else 0
        await self._store(replace(ticket, git_fails_since=git_fails_since), max(back_off, asked_for))

    async def _store(self, ticket: Ticket, delay: float) -> None:
        """To give up here would lose the job, so this outlasts a full disk."""
        while True:
            with suppress(SQLAlchemyError):
                await self._queue.submit(ticket, delay=delay)
                return
            await asyncio.sleep(_SHORTEST_BACK_OFF_SECONDS)


def _may_be_lag(refusal: Refused) -> bool:
    """GitHub can deny a repository, a commit or a permission for a moment after it has told of it."""
    return isinstance(refusal, NotPermitted) or refusal.status in (
        HTTPStatus.NOT_FOUND,
        HTTPStatus.UNPROCESSABLE_ENTITY,
    )


def _task_of(job: Job) -> Job:
    """The job without what only its own event knew."""
    return replace(job, announced=None, labelled_by=None) if isinstance(job, Judge) else job
