"""The durable queue, on DBOS. A job runs at least once, so each is written to be safe to repeat."""

import asyncio
import contextvars
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import uuid4

import msgspec
from dbos import DBOS, DBOSPortableJSONSerializer, EnqueueOptions, WorkflowStatus
from dbos import error as dbos_errors

from semver_bot._service.jobs import Job, Sweep, Ticket, lane_of

Handler = Callable[[Ticket], Awaitable[None]]

# DBOS runs a stored job only under the version that stored it, so this never follows ours.
_FORMAT = "1"
_NAME = "semver-bot"
_SLOTS = 64
_POLL_SECONDS = 0.25
_RECORDING_SECONDS = 0.02
_KEEP_FINISHED = timedelta(hours=1)
_BATCH = 10_000


class Queue:
    """DBOS allows one in a process. Methods that are not async block on the database."""

    def __init__(self, replica: str, github_url: str) -> None:
        self.replica = replica
        # Servers for different GitHubs may share a database, and must not take each other's jobs.
        self._name = f"{_NAME} {github_url}"
        self.running: set[str] = set()
        self._loop = asyncio.get_running_loop()
        self._handler: asyncio.Future[Handler] = self._loop.create_future()

    def open(self, database_url: str) -> None:
        """Jobs can be stored from here on. They run once `work_with` has said how."""
        DBOS(
            config={
                "name": _NAME,
                "system_database_url": database_url,
                "application_version": _FORMAT,
                "executor_id": self.replica,
                "serializer": DBOSPortableJSONSerializer(),
                "log_level": "WARNING",
            }
        )

        @DBOS.workflow(name="job")
        def run(stored: dict[str, Any]) -> None:
            self._run(str(DBOS.workflow_id), msgspec.convert(stored, Ticket))

        DBOS.listen_queues([self._name])
        DBOS.launch()
        DBOS.register_queue(
            self._name, worker_concurrency=_SLOTS, partition_concurrency=1, polling_interval_sec=_POLL_SECONDS
        )

    def work_with(self, handler: Handler) -> None:
        self._handler.set_result(handler)

    def close(self, patience_seconds: int) -> None:
        """A job that is still running after that is taken up again at the next start, or by another replica."""
        DBOS.destroy(workflow_completion_timeout_sec=patience_seconds if self.running else 0)

    def ticket(self, job: Job, delivery: str, is_urgent: bool = True, delay: float = 0) -> Ticket:
        due = time.time() + delay
        return Ticket(job=job, delivery=delivery, received=due, received_by=self.replica, is_urgent=is_urgent)

    async def submit(self, ticket: Ticket, key: str | None = None, delay: float = 0) -> None:
        """Returns once the job is stored. A second one with the same key is dropped."""
        await asyncio.to_thread(self._store, ticket, key or str(uuid4()), delay)

    def unfinished(self) -> list[WorkflowStatus]:
        waiting = ["ENQUEUED", "DELAYED", "PENDING"]
        return DBOS.list_workflows(
            status=waiting, queue_name=self._name, load_input=False, load_output=False, limit=_BATCH
        )

    def take_over(self, replica: str) -> None:
        DBOS.recover_workflows([replica])

    def start_over(self, key: str) -> None:
        """For a job of our own that is on record as running and is not, since its end could not be recorded."""
        for status in DBOS.list_workflows(workflow_ids=[key], status="PENDING"):
            assert status.input
            self._store(msgspec.convert(status.input["args"][0], Ticket), f"{key}+", 0)
            DBOS.cancel_workflow(key)

    def prune(self) -> None:
        finished = DBOS.list_workflows(
            status=["SUCCESS", "ERROR", "CANCELLED", "MAX_RECOVERY_ATTEMPTS_EXCEEDED"],
            end_time=(datetime.now(UTC) - _KEEP_FINISHED).isoformat(),
            load_input=False,
            load_output=False,
            limit=_BATCH,
        )
        DBOS.delete_workflows([status.workflow_id for status in finished])

    def _store(self, ticket: Ticket, key: str, delay: float) -> None:
        options: EnqueueOptions = {
            "workflow_name": "job",
            "workflow_id": key,
            "app_version": _FORMAT,
            "queue_name": self._name,
            "queue_partition_key": lane_of(ticket.job),
            "priority": 1 if ticket.is_urgent else 2,
        }
        if delay:
            options["delay_seconds"] = delay
        if isinstance(ticket.job, Sweep) and not ticket.is_urgent:
            options["deduplication_id"] = lane_of(ticket.job)  # Slow sweeps must not pile up.
        with suppress(dbos_errors.DBOSQueueDeduplicatedError):
            DBOS.enqueue_workflow_with_options(options, msgspec.to_builtins(ticket))
        self._wake()

    def _run(self, key: str, ticket: Ticket) -> None:
        """Lends one of DBOS's threads to a job on the event loop.

        The job gets an empty context: DBOS would take what it stores for steps that must come out the same each time.
        """

        async def attempt() -> None:
            await (await asyncio.shield(self._handler))(ticket)

        self.running.add(key)
        try:
            contextvars.Context().run(asyncio.run_coroutine_threadsafe, attempt(), self._loop).result()
        finally:
            self.running.discard(key)
            # The lane is free only once DBOS has recorded this job's end.
            self._loop.call_soon_threadsafe(self._loop.call_later, _RECORDING_SECONDS, self._wake)

    def _wake(self) -> None:
        with suppress(dbos_errors.DBOSException):  # It has been shut down.
            DBOS.wake_queue(self._name)
