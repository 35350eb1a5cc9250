"""The process that workers are forked from, so that each job has a fresh one at little cost.

The server hands it one connection for each job. It never reads from one, so no worker inherits another's data.
"""

import gc
import os
import resource
import signal
import socket
import sys
from contextlib import suppress
from typing import NoReturn

from semver_bot._service.workers.warming import warm_up
from semver_bot._service.workers.worker import serve_one


def main(memory_limit_bytes: int, is_confined: bool) -> None:
    # A signal to the whole process group is the server's to act on. And with SIGCHLD ignored, the kernel reaps.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGCHLD):
        signal.signal(number, signal.SIG_IGN)
    warm_up()
    gc.freeze()  # Or a worker's collector would touch, and so copy, every page that it shares.
    gc.set_threshold(100_000, 5, 5)
    server = socket.socket(fileno=sys.stdin.fileno())
    while descriptors := socket.recv_fds(server, 1, 1)[1]:
        with socket.socket(fileno=descriptors[0]) as connection:
            if os.fork() == 0:
                _become_a_worker(connection, memory_limit_bytes, is_confined)


def _become_a_worker(connection: socket.socket, memory_limit_bytes: int, is_confined: bool) -> NoReturn:
    try:
        os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())  # Or it could take other jobs' connections.
        os.set_inheritable(connection.fileno(), False)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.nice(5)  # Acknowledging webhooks comes first.
        with suppress(ValueError):  # macOS has no such limit.
            resource.setrlimit(resource.RLIMIT_AS, (memory_limit_bytes, memory_limit_bytes))
        serve_one(connection, is_confined)
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), is_confined=sys.argv[2] == "confined")
