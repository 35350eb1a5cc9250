"""The process that reads a stranger's code. It does one job, holds no credentials, and may be killed at any time."""

import os
import socket
from collections.abc import Iterator
from pathlib import Path

import msgspec

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._git.repository import GitFailed, Repository
from semver_bot._judge import Policies, judge, only_advises
from semver_bot._service.workers.protocol import Begun, Damaged, Judged, NoVerdict, OutOfMemory, Reply, Request
from semver_bot._service.workers.sandbox import confine


def serve_one(connection: socket.socket, is_confined: bool) -> None:
    """Tells the server its process id, then reads one request and replies to it."""
    with connection, connection.makefile("rb") as lines:
        connection.sendall(b"%d\n" % os.getpid())
        request = msgspec.json.decode(lines.readline(), type=Request)
        if is_confined:
            confine(Path(request.mirror), Path(request.cache))
        for reply in replies_to(request):
            connection.sendall(msgspec.json.encode(reply) + b"\n")


def replies_to(request: Request) -> Iterator[Reply]:
    try:
        with Repository(Path(request.mirror), Cache(Path(request.cache))) as repository:
            yield Begun(only_advises(repository, request.pull, request.owners_policy))
            yield Judged(judge(repository, request.pull, Policies(owners=request.owners_policy)))
    except (GitFailed, OSError) as error:
        yield Damaged(str(error))
    except CannotJudge as error:
        yield NoVerdict(str(error))
    except MemoryError:
        yield OutOfMemory()
    except Exception as error:
        yield NoVerdict(f"semver-bot itself failed, with {error!r}. Please report that.")
