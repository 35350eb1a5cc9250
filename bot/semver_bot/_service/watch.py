"""A regular look at storage and at the other replicas. It feeds `/readyz`, and restarts the jobs that nobody runs."""

import asyncio
import logging
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from dbos import WorkflowStatus
from sqlalchemy.exc import SQLAlchemyError

from semver_bot._service import metrics
from semver_bot._service.queue import Queue
from semver_bot._service.storage import Database, cause_of, disk_fault

T = TypeVar("T", bound=Hashable)

log = logging.getLogger(__name__)

_LOOK_SECONDS = 2
_UNANSWERED_SECONDS = 12
# Counted in our own looks rather than by a clock, so that neither skew nor an outage makes a live replica seem dead.
_LOOKS_UNTIL_DEAD = 8


class Watch:
    def __init__(self, data_dir: Path, database: Database, queue: Queue) -> None:
        self._data_dir = data_dir
        self._database = database
        self._queue = queue
        self.fault: str | None = None
        """Why no event can be stored now."""
        self._silent: Counter[tuple[str, int | None]] = Counter()
        self._stranded: Counter[str] = Counter()

    async def keep(self) -> None:
        looking: asyncio.Task[None] | None = None
        while True:
            fault = disk_fault(self._data_dir)
            try:
                async with asyncio.timeout(_UNANSWERED_SECONDS):
                    beats = await asyncio.to_thread(self._database.beat, self._queue.replica)
                # DBOS waits out an outage in silence and at length, so its answer must not hold up ours.
                if looking is None or looking.done():
                    looking = asyncio.create_task(asyncio.to_thread(self._look, beats))
            except (SQLAlchemyError, TimeoutError) as error:
                fault = fault or f"The database cannot be written: {cause_of(error) or 'it does not answer'}."
            if fault and not self.fault:
                log.error(f"{fault} Events are refused until that is mended.")
            elif self.fault and not fault:
                log.info("Storage works again.")
            self.fault = fault
            await asyncio.sleep(_LOOK_SECONDS)

    def _look(self, beats: Mapping[str, int]) -> None:
        with suppress(SQLAlchemyError):  # The next beat reports it.
            self._restart_abandoned(self._queue.unfinished(), beats)

    def _restart_abandoned(self, jobs: Sequence[WorkflowStatus], beats: Mapping[str, int]) -> None:
        me = self._queue.replica
        metrics.QUEUE_DEPTH.set(len(jobs))
        claimed = {job.workflow_id: job.executor_id for job in jobs if job.status == "PENDING" and job.executor_id}
        others = {*beats, *claimed.values()} - {me}
        self._silent = _counted_again(self._silent, ((replica, beats.get(replica)) for replica in others))
        mine = {key for key, replica in claimed.items() if replica == me}
        self._stranded = _counted_again(self._stranded, mine - self._queue.running)
        for replica, _ in _given_up_on(self._silent):
            log.warning("A replica has gone silent, so its jobs are taken over.", extra={"replica": replica})
            self._queue.take_over(replica)
            self._database.strike_off(replica)
        for key in _given_up_on(self._stranded):
            self._queue.start_over(key)


def _counted_again(earlier: Counter[T], seen: Iterable[T]) -> Counter[T]:
    return Counter({each: earlier[each] + 1 for each in seen})


def _given_up_on(looks: Counter[T]) -> list[T]:
    return [each for each, count in looks.items() if count >= _LOOKS_UNTIL_DEAD]
