"""Runs one attempt at a job, and decides what comes after it."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator
from contextlib import suppress

from cachetools import LRUCache
from sqlalchemy.exc import SQLAlchemyError

from semver_bot._git.mirror import FetchFailed
from semver_bot._github.rest import RateLimited, Refused, Unavailable
from semver_bot._service import logs, metrics
from semver_bot._service.jobs import Answer, Forget, Job, Judge, Review, Sweep, Ticket
from semver_bot._service.queue import Queue
from semver_bot._service.storage import cause_of
from semver_bot._service.work.answering import answer
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.judging import judge_commit
from semver_bot._service.work.review import review, sweep

log = logging.getLogger(__name__)

_GIVE_UP_SECONDS = 24 * 3600
_LEAVE_TO_THE_SWEEP_SECONDS = 120
_SHORTEST_BACK_OFF_SECONDS = 0.5
_LONGEST_BACK_OFF_SECONDS = 300


class Dispatcher:
    def __init__(self, bot: Bot, queue: Queue) -> None:
        self._bot = bot
        self._queue = queue
        self._last_began: LRUCache[Job, float] = LRUCache(2_000)

    async def attempt(self, ticket: Ticket) -> None:
        logs.delivery.set(ticket.delivery)
        metrics.JOBS.labels(type(ticket.job).__name__.lower(), await self._result_of(ticket)).inc()

    async def _result_of(self, ticket: Ticket) -> str:
        # The same job, begun after this one's event came, saw all that the event was about. So a burst collapses.
        if ticket.received_by == self._queue.replica and self._last_began.get(ticket.job, 0) > ticket.received:
            return "collapsed"
        began = time.time()
        try:
            async for job in self._follow_ups(ticket):
                is_urgent = ticket.is_urgent and isinstance(ticket.job, Judge | Answer)
                await self._queue.submit(self._queue.ticket(job, ticket.delivery, is_urgent))
        except Refused as refusal:
            log.warning("GitHub refused a job.", extra={"cause": refusal})
            return "refused"
        except (Unavailable, FetchFailed, OSError, SQLAlchemyError) as fault:
            log.warning("A job met a passing fault.", extra={"cause": cause_of(fault)})
            await self._retry(ticket, fault.wait if isinstance(fault, Unavailable) else 0)
            return "rate_limited" if isinstance(fault, RateLimited) else "unavailable"
        except Exception:
            log.exception("A job failed.")
            await self._retry(ticket, _LONGEST_BACK_OFF_SECONDS / 10)
            return "failed"
        self._last_began[ticket.job] = began
        return "done"

    async def _follow_ups(self, ticket: Ticket) -> AsyncIterator[Job]:
        match ticket.job:
            case Forget(installation, repository):
                await self._bot.mirrors.forget(installation, repository)
                return
            case Judge():
                jobs = judge_commit(self._bot, ticket.job, ticket)
            case Answer():
                jobs = answer(self._bot, ticket.job, ticket.is_overdue)
            case Review():
                jobs = review(self._bot, ticket.job)
            case Sweep():
                jobs = sweep(self._bot, ticket.job)
        async for job in jobs:
            yield job

    async def _retry(self, ticket: Ticket, wait: float) -> None:
        """It waits in the database, not in a slot. The longer the trouble has lasted, the longer it waits."""
        if ticket.age > (_GIVE_UP_SECONDS if ticket.is_urgent else _LEAVE_TO_THE_SWEEP_SECONDS):
            log.warning("Gave up on a job.", extra={"job": ticket.job})
            return
        delay = max(wait, min(ticket.age / 4, _LONGEST_BACK_OFF_SECONDS), _SHORTEST_BACK_OFF_SECONDS)
        # To end here would lose the job, so this outlasts a full disk.
        while True:
            with suppress(SQLAlchemyError):
                await self._queue.submit(ticket, delay=delay)
                return
            await asyncio.sleep(_SHORTEST_BACK_OFF_SECONDS)
