"""The server under a steady stream of pull requests. The stand-in for GitHub shares the machine with it."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

import psutil

from benchmarks.measure import print_row
from tests import mux
from tests.postgres import find_initdb, running_postgres
from tests.standin.bot import Bot
from tests.standin.hub import wait_for
from tests.standin.project import Project
from tests.standin.server import running_github

_REPOSITORIES = 20
_FILES = mux.RELEASED | {f"mux/part_{n}.py": "".join(f"def step_{m}(a): ...\n" for m in range(20)) for n in range(20)}
_RATES = (10, 15, 20, 25, 30, 40)
_SECONDS_A_RATE = 30
_KEEPING_UP_SECONDS = 2


def run(folder: Path) -> None:
    columns = ("acknowledged, p99", "verdict, median", "in the last tenth", "API calls a verdict", "MiB at the end")
    print_row("database", "pull requests", "a second", *columns, is_header=True)
    _trial(folder / "long", "", 2000, 5)
    _at_rising_rates(folder / "sqlite", "")
    if (initdb := find_initdb()) is None:
        print("PostgreSQL is not installed, so its rows are left out.")
        return
    with running_postgres(initdb) as postgres:
        _at_rising_rates(folder / "postgres", postgres.url())


def _at_rising_rates(folder: Path, database: str) -> None:
    _trial(folder / "steady", database, 200, 5)
    for rate in _RATES:
        if _trial(folder / str(rate), database, rate * _SECONDS_A_RATE, rate) > _KEEPING_UP_SECONDS:
            break


def _trial(folder: Path, database: str, count: int, rate: int) -> float:
    """Prints a row, and gives the median time to a verdict towards the end, which shows a growing backlog."""
    with running_github(folder) as hub:
        projects = [Project(hub, _FILES, installation=1 + number % 5) for number in range(_REPOSITORIES)]
        prepared = [_prepare(projects[number % _REPOSITORIES], number) for number in range(count)]
        for project in projects:
            project.pulls.clear()
        with (
            Bot(hub, folder / "bot", database_url=database, sweep_seconds=60) as bot,
            ThreadPoolExecutor(32) as senders,
        ):

            def send(project: Project, pull: dict, event: tuple) -> tuple[float, float]:
                project.pulls.append(pull)
                sent = time.time()
                assert hub.deliver(*event) == 202
                return sent, time.time() - sent

            began, sending = time.time(), []
            for number, each in enumerate(prepared):
                time.sleep(max(0, began + number / rate - time.time()))
                sending.append(senders.submit(send, *each))
            wait_for(lambda: sum(len(project.runs) for project in projects) >= count, seconds=300)
            server = psutil.Process(bot.process.pid)
            memory = sum(each.memory_info().rss for each in (server, *server.children()))
    delays = []
    for number, ((project, pull, _), sent) in enumerate(zip(prepared, sending, strict=True)):
        [posted] = project.runs_of(pull)
        assert posted["conclusion"] == ("failure" if number % 4 == 1 else "success")
        delays.append(posted["time"] - sent.result()[0])
    acknowledged, late = quantiles((each.result()[1] for each in sending), n=100)[-1], median(delays[-count // 10 :])
    figures = (f"{acknowledged * 1000:.0f} ms", f"{median(delays):.2f} s", f"{late:.2f} s")
    calls = f"{len(hub.calls_like('/api/')) / count:.1f}"
    print_row("PostgreSQL" if database else "SQLite", count, rate, *figures, calls, memory >> 20)
    return late


def _prepare(project: Project, number: int) -> tuple[Project, dict, tuple]:
    """In turn: an addition, a break, an addition from a fork, and an allowed break. No two share a file's content."""
    edits = mux.client(f"host, timeout=5, *, option_{number}{'' if number % 2 else '=None'}")
    allowed = {"base": "next", "labels": mux.LABEL} if number % 4 == 3 else {}
    with project.withheld() as events:
        pull = project.open_pull(edits | (mux.ENTRY if allowed else {}), fork=number % 4 == 2, **allowed)
    return project, pull, events[0]
