"""`semver-bot serve`."""

import asyncio
import logging
import os
import shutil
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn

from aiohttp import web

from semver_bot._errors import CannotStart
from semver_bot._service.credentials import Credentials, find_credentials
from semver_bot._service.logs import start_logging
from semver_bot._service.service import running_service
from semver_bot._service.settings import Settings, read_settings
from semver_bot._service.web.routes import application
from semver_bot._service.web.setup import Setup

log = logging.getLogger(__name__)

# A thread mostly waits for git or the database. There must be some left when every job's fetch hangs.
_THREADS = 128


def serve(host: str, port: int) -> NoReturn:
    settings = read_settings(os.environ)
    credentials = find_credentials(os.environ, settings.data_dir)
    if shutil.which("git") is None:
        raise CannotStart("git is not on the PATH. Install git 2.31 or later.")
    listener = _listen(host, port)
    start_logging()
    asyncio.new_event_loop().run_until_complete(_serve(settings, credentials, listener))
    log.info("Stopped.")
    # An orderly exit would wait for a thread whose fetch or database hangs. Its job is on record, and is done again.
    os._exit(0)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=512
        )
    except (OSError, OverflowError) as error:
        raise CannotStart(f"Cannot listen on {host}:{port}: {error}. Choose another --host or --port.") from None


async def _serve(settings: Settings, credentials: Credentials | None, listener: socket.socket) -> None:
    loop, told_to_stop = asyncio.get_running_loop(), asyncio.Event()
    loop.set_default_executor(ThreadPoolExecutor(_THREADS))
    for number in (signal.SIGINT, signal.SIGTERM):
        loop.add_signal_handler(number, told_to_stop.set)
    async with running_service(settings) as service:
        setup = Setup(service)
        # There is no access log, since the set-up link is a secret.
        runner = web.AppRunner(application(service, setup), access_log=None, shutdown_timeout=5)
        await runner.setup()
        await web.SockSite(runner, listener, backlog=512).start()
        address = _address_of(listener)
        log.info("Listening.", extra={"address": address, "github": settings.site.url, "data": settings.data_dir})
        if credentials:
            service.start_working(credentials)
        else:
            print(setup.invitation(address), flush=True)
        await told_to_stop.wait()
        log.info("Finishing the jobs that are running.")
        await runner.cleanup()


def _address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://{'localhost' if host in ('0.0.0.0', '::', '::1') else f'[{host}]' if ':' in host else host}:{port}"
