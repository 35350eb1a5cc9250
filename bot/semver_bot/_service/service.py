"""The parts of a running server, from before it has credentials until it has drained."""

import asyncio
import logging
from collections.abc import AsyncIterator, Coroutine
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from semver_bot._github.app import App
from semver_bot._github.owners import OwnersPolicies
from semver_bot._github.rest import Rest, connected
from semver_bot._service import metrics
from semver_bot._service.chores import do_chores
from semver_bot._service.credentials import Credentials
from semver_bot._service.queue import Queue
from semver_bot._service.settings import Settings
from semver_bot._service.storage import Database, claim_data_dir
from semver_bot._service.watch import Watch
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.dispatch import Dispatcher
from semver_bot._service.work.lag import Lag
from semver_bot._service.work.markers import Markers
from semver_bot._service.work.mirrors import Mirrors
from semver_bot._service.workers.pool import Pool, try_sandbox

log = logging.getLogger(__name__)

_DRAIN_SECONDS = 15


@dataclass
class Service:
    settings: Settings
    rest: Rest
    database: Database
    queue: Queue
    watch: Watch
    pool: Pool
    lag: Lag = field(default_factory=Lag)
    credentials: Credentials | None = None
    tasks: list[asyncio.Task[None]] = field(default_factory=list)

    def start_working(self, credentials: Credentials) -> None:
        self.credentials = credentials
        mirrors = Mirrors(self.settings.data_dir / "mirrors", self.settings.disk_budget_mib << 20)
        app = App(self.rest, credentials.id, credentials.pem, metrics.RATE_LIMIT_REMAINING.observe)
        bot = Bot(
            app=app,
            owners=OwnersPolicies(app),
            markers=Markers(credentials.webhook_secret),
            mirrors=mirrors,
            pool=self.pool,
            database=self.database,
            lag=self.lag,
            has_peers=self.settings.database_url is not None,
        )
        self.queue.work_with(Dispatcher(bot, self.queue).attempt)
        self.keep_running(do_chores(bot, self.queue, self.settings.sweep_seconds))

    def keep_running(self, loop: Coroutine[None, None, None]) -> None:
        self.tasks.append(asyncio.create_task(loop))


@asynccontextmanager
async def running_service(settings: Settings) -> AsyncIterator[Service]:
    queue = Queue(claim_data_dir(settings.data_dir), settings.site.url)
    database = Database(settings)
    database.prepare()
    pool = Pool(settings, await try_sandbox(settings.data_dir))
    await pool.open()
    if pool.sandbox.gap:
        log.warning("Workers are not fully confined.", extra={"cause": pool.sandbox.gap})
    try:
        await asyncio.to_thread(queue.open, database.url)
        async with connected(settings.site) as rest:
            service = Service(settings, rest, database, queue, Watch(settings.data_dir, database, queue), pool)
            service.keep_running(service.watch.keep())
            try:
                yield service
            finally:
                for task in service.tasks:
                    task.cancel()
                await asyncio.to_thread(queue.close, _DRAIN_SECONDS)
    finally:
        await pool.close()
