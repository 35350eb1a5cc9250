"""What is done on a schedule: sweeping, and keeping the disk and the database small."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from uuid import uuid4

from semver_bot._github.rest import BadCredentials
from semver_bot._service.jobs import Sweep
from semver_bot._service.queue import Queue
from semver_bot._service.storage import cause_of
from semver_bot._service.work.bot import Bot

log = logging.getLogger(__name__)

_SOON_SECONDS = 10


async def do_chores(bot: Bot, queue: Queue, period: int) -> None:
    async def start_sweeps(is_first: bool) -> None:
        installations = await bot.app.installations()
        # Replicas agree on a round's name, so that only one of them sweeps. One that has just started always does.
        name = f"sweep-{uuid4() if is_first else int(time.time() // period)}"
        for each in installations:
            if not each.suspended_at and bot.pacer.may_sweep(each.id):
                await queue.submit(queue.ticket(Sweep(each.id), name, is_urgent=False), f"{name}-{each.id}")
        await bot.mirrors.keep_only([each.id for each in installations])

    await asyncio.gather(
        _every(period, "sweep", start_sweeps),
        _every(period, "trim the mirrors", lambda _: bot.mirrors.trim()),
        _every(period, "prune finished jobs", lambda _: asyncio.to_thread(queue.prune)),
    )


async def _every(period: int, purpose: str, chore: Callable[[bool], Awaitable[None]]) -> None:
    is_first = True
    while True:
        try:
            await chore(is_first)
        except BadCredentials as refusal:
            log.error(
                "GitHub refuses the App's id or key. Check both, and this machine's clock.", extra={"cause": refusal}
            )
        except Exception as error:
            log.warning(f"Could not {purpose}.", extra={"cause": cause_of(error)})
        else:
            is_first = False
        await asyncio.sleep(min(period, _SOON_SECONDS) if is_first else period)
