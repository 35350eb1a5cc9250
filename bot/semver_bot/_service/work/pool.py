"""Worker processes, under a time and a memory cap. One that dies costs one "cannot judge", not the server."""

import asyncio
import os
import sys
from asyncio.subprocess import DEVNULL, PIPE, Process
from contextlib import suppress
from dataclasses import dataclass

import msgspec

from semver_bot._model import Conclusion
from semver_bot._service.settings import Settings
from semver_bot._service.work.protocol import Begun, Damaged, Judged, NoVerdict, Outcome, OutOfMemory, Reply, Request
from semver_bot._text import plural

_INHERITED = ("PATH", "HOME", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "PYTHONHOME", "TMPDIR")
_MAX_REPLY_BYTES = 256 * 1024 * 1024
# A process keeps the memory of its largest job, so none is kept for ever.
_JOBS_PER_WORKER = 500
_ADVICE = "Split the pull request, or ask whoever runs semver-bot to raise the limit."
_REPLIES: msgspec.json.Decoder[Reply] = msgspec.json.Decoder(Reply)


@dataclass
class Worker:
    process: Process
    jobs_done: int = 0
    is_free: bool = True

    async def send(self, request: Request) -> None:
        assert self.process.stdin
        self.jobs_done += 1
        self.is_free = False
        self.process.stdin.write(msgspec.json.encode(request) + b"\n")
        await self.process.stdin.drain()

    async def receive(self) -> Reply:
        assert self.process.stdout
        reply = _REPLIES.decode(await self.process.stdout.readline())
        self.is_free = not isinstance(reply, Begun | OutOfMemory)
        return reply

    async def end(self) -> None:
        with suppress(ProcessLookupError):
            self.process.kill()
        await self.process.wait()


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._slots = asyncio.Semaphore(settings.workers)
        self._idle: list[Worker] = []

    async def warm_up(self) -> None:
        self._idle += [await self._start() for _ in range(self._settings.workers)]

    async def close(self) -> None:
        while self._idle:
            await self._idle.pop().end()

    async def judge(self, request: Request) -> Outcome | Damaged:
        async with self._slots:
            self._idle = [worker for worker in self._idle if worker.process.returncode is None]
            worker = self._idle.pop() if self._idle else await self._start()
            try:
                return await self._outcome(worker, request)
            finally:
                if worker.is_free and worker.jobs_done < _JOBS_PER_WORKER:
                    self._idle.append(worker)
                else:
                    await worker.end()

    async def _outcome(self, worker: Worker, request: Request) -> Outcome | Damaged:
        conclusion: Conclusion = "failure"
        memory_limit = f"the memory limit of {self._settings.memory_limit_mib} MiB"
        try:
            async with asyncio.timeout(self._settings.time_limit_seconds):
                await worker.send(request)
                while isinstance(reply := await worker.receive(), Begun):
                    conclusion = "neutral" if reply.is_advisory else "failure"
        except TimeoutError:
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

    async def _start(self) -> Worker:
        command = (sys.executable, "-P", "-m", f"{__package__}.worker", self._settings.memory_limit_mib << 20)
        environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
        process = await asyncio.create_subprocess_exec(
            *map(str, command), env=environment, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, limit=_MAX_REPLY_BYTES
        )
        return Worker(process)
