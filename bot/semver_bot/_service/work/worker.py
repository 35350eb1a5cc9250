"""The process that reads a stranger's code. It holds no credentials, and the server may kill it at any time."""

import gc
import os
import resource
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgspec

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._git.repository import GitFailed, Repository
from semver_bot._judge import judge, only_advises
from semver_bot._service.work.protocol import Begun, Damaged, Judged, NoVerdict, OutOfMemory, Reply, Request


def replies_to(request: Request) -> Iterator[Reply]:
    try:
        with Repository(Path(request.mirror), Cache(Path(request.cache))) as repository:
            yield Begun(only_advises(repository, request.pull))
            yield Judged(judge(repository, request.pull))
    except (GitFailed, OSError) as error:
        yield Damaged(str(error))
    except CannotJudge as error:
        yield NoVerdict(str(error))
    except MemoryError:
        yield OutOfMemory()
    except Exception as error:
        yield NoVerdict(f"semver-bot itself failed, with {error!r}. Please report that.")


def main(memory_limit_bytes: int) -> None:
    # A signal to the whole process group is the server's to act on. It ends its workers once they are done.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    with suppress(ValueError):  # macOS has no such limit.
        resource.setrlimit(resource.RLIMIT_AS, (memory_limit_bytes, memory_limit_bytes))
    os.nice(5)  # Acknowledging webhooks comes first.
    gc.set_threshold(100_000, 5, 5)
    for line in sys.stdin.buffer:
        for reply in replies_to(msgspec.json.decode(line, type=Request)):
            sys.stdout.buffer.write(msgspec.json.encode(reply) + b"\n")
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    main(int(sys.argv[1]))
