"""Runs each job in a worker of its own, under a time and a memory cap. One that dies costs one "cannot judge"."""

import asyncio
import os
import signal
import site
import socket
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec

from semver_bot._git.host import WITHOUT_HOST_SETTINGS
from semver_bot._model import Conclusion
from semver_bot._service.settings import Settings
from semver_bot._service.workers.protocol import Begun, Damaged, Judged, NoVerdict, Outcome, OutOfMemory, Reply, Request
from semver_bot._service.workers.sandbox import Trial
from semver_bot._text import plural

_INHERITED = ("PATH", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "PYTHONHOME")
_MAX_REPLY_BYTES = 256 * 1024 * 1024
_ADVICE = "Split the pull request, or ask whoever runs semver-bot to raise the limit."
_REPLIES: msgspec.json.Decoder[Reply] = msgspec.json.Decoder(Reply)


@dataclass(frozen=True)
class Nursery:
    process: Process
    channel: socket.socket

    async def end(self) -> None:
        self.channel.close()
        with suppress(ProcessLookupError):
            self.process.kill()
        await self.process.wait()


@dataclass(frozen=True)
class Worker:
    process_id: int
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    async def send(self, request: Request) -> None:
        self.writer.write(msgspec.json.encode(request) + b"\n")
        await self.writer.drain()

    async def receive(self) -> Reply:
        return _REPLIES.decode(await self.reader.readline())

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.process_id, signal.SIGKILL)


class Pool:
    def __init__(self, settings: Settings, sandbox: Trial) -> None:
        self.sandbox = sandbox
        self._settings = settings
        self._slots = asyncio.Semaphore(settings.workers)
        self._starting = asyncio.Lock()
        self._nursery: Nursery | None = None

    async def open(self) -> Nursery:
        """Starts the nursery, unless it is running."""
        async with self._starting:
            if self._nursery is None or self._nursery.process.returncode is not None:
                await self.close()
                ours, theirs = socket.socketpair()
                limit, mode = self._settings.memory_limit_mib << 20, "confined" if self.sandbox.is_usable else "free"
                with theirs:
                    process = await _start("nursery", str(limit), mode, stdin=theirs.fileno(), stdout=DEVNULL)
                self._nursery = Nursery(process, ours)
            return self._nursery

    async def close(self) -> None:
        if self._nursery:
            await self._nursery.end()

    async def judge(self, request: Request) -> Outcome | Damaged:
        async with self._slots, self._worker() as worker:
            return await self._outcome(worker, request)

    @asynccontextmanager
    async def _worker(self) -> AsyncIterator[Worker]:
        """Raises `OSError` if none can be started, which is no fault of the pull request's."""
        nursery = await self.open()
        ours, theirs = socket.socketpair()
        reader, writer = await asyncio.open_unix_connection(sock=ours, limit=_MAX_REPLY_BYTES)
        try:
            with theirs:
                socket.send_fds(nursery.channel, [b"+"], [theirs.fileno()])
            if not (process_id := await reader.readline()):
                raise ConnectionError("No worker could be started.")
            yield Worker(int(process_id), reader, writer)
        finally:
            writer.close()

    async def _outcome(self, worker: Worker, request: Request) -> Outcome | Damaged:
        conclusion: Conclusion = "failure"
        memory_limit = f"the memory limit of {self._settings.memory_limit_mib} MiB"
        try:
            async with asyncio.timeout(self._settings.time_limit_seconds):
                await worker.send(request)
                while isinstance(reply := await worker.receive(), Begun):
                    conclusion = "neutral" if reply.is_advisory else "failure"
        except TimeoutError:
            worker.kill()
            time_limit = f"the time limit of {plural(self._settings.time_limit_seconds, 'second')}"
            return NoVerdict(f"Judging ran past {time_limit}. {_ADVICE}", conclusion)
        except (ConnectionError, ValueError):
            return NoVerdict(f"The judging process died, perhaps at {memory_limit}. {_ADVICE}", conclusion)
        match reply:
            case Judged(verdict):
                return verdict
            case NoVerdict(cause):
                return NoVerdict(cause, conclusion)
            case OutOfMemory():
                return NoVerdict(f"Judging ran past {memory_limit}. {_ADVICE}", conclusion)
        return reply


async def try_sandbox(data_dir: Path) -> Trial:
    """Whether workers can be confined here. It takes a process of its own, since confinement cannot be undone."""
    process = await _start("sandbox", str(data_dir), stdin=DEVNULL, stdout=PIPE)
    output, _ = await process.communicate()
    if process.returncode:  # A seccomp filter around the server kills at a call that it does not allow.
        return Trial(False, "Trying Landlock ended the process. Allow its three system calls.")
    return msgspec.json.decode(output, type=Trial)


async def _start(module: str, *arguments: str, stdin: int, stdout: int) -> Process:
    environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
    user_packages = {"PYTHONUSERBASE": site.getuserbase()}  # Python would look for them in the home that it lacks.
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments),
        env=environment | WITHOUT_HOST_SETTINGS | user_packages,
        stdin=stdin,
        stdout=stdout,
        stderr=DEVNULL,
    )
