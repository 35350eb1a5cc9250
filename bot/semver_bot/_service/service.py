"""The parts of a running server, from before it has credentials until it has drained."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

import aiohttp

from semver_bot._github.app import App
from semver_bot._github.rest import Rest
from semver_bot._service import metrics
from semver_bot._service.chores import do_chores
from semver_bot._service.credentials import Credentials
from semver_bot._service.queue import Queue
from semver_bot._service.settings import Settings
from semver_bot._service.storage import Database, claim_data_dir
from semver_bot._service.watch import Watch
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.dispatch import Dispatcher
from semver_bot._service.work.mirrors import Mirrors
from semver_bot._service.work.pool import Pool

_DRAIN_SECONDS = 15


@dataclass
class Service:
    settings: Settings
    rest: Rest
    queue: Queue
    watch: Watch
    pool: Pool
    credentials: Credentials | None = None
    tasks: list[asyncio.Task[None]] = field(default_factory=list)

    def start_working(self, credentials: Credentials) -> None:
        self.credentials = credentials
        mirrors = Mirrors(self.settings.data_dir / "mirrors", self.settings.disk_budget_mib << 20)
        bot = Bot(App(self.rest, credentials.id, credentials.pem), mirrors, self.pool)
        self.queue.work_with(Dispatcher(bot, self.queue).attempt)
        self.keep_running(do_chores(bot, self.queue, self.settings.sweep_seconds))

    def keep_running(self, loop: Coroutine[None, None, None]) -> None:
        self.tasks.append(asyncio.create_task(loop))


@asynccontextmanager
async def running_service(settings: Settings) -> AsyncIterator[Service]:
    queue = Queue(claim_data_dir(settings.data_dir), settings.site.url)
    database, pool = Database(settings), Pool(settings)
    database.prepare()
    await pool.warm_up()
    try:
        await asyncio.to_thread(queue.open, database.url)
        async with aiohttp.ClientSession(trust_env=True) as session:
            rest = Rest(session, settings.site, metrics.RATE_LIMIT_REMAINING.observe)
            service = Service(settings, rest, queue, Watch(settings.data_dir, database, queue), pool)
            service.keep_running(service.watch.keep())
            try:
                yield service
            finally:
                for task in service.tasks:
                    task.cancel()
                await asyncio.to_thread(queue.close, _DRAIN_SECONDS)
    finally:
        await pool.close()
