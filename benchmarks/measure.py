"""The CPU time and peak memory of a command, children included."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

BIN = Path(sys.executable).parent
CHECK = ("semver-bot", "check", "--base", "main", "--head", "HEAD")

# A child starts with its parent's peak memory on record, so a small process stands between.
_LAUNCHER = """\
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print("\\n", usage.ru_utime + usage.ru_stime, usage.ru_maxrss, os.waitstatus_to_exitcode(status), end="")
"""


class Job(NamedTuple):
    command: Sequence[str]
    """The program is one of this environment's, or an absolute path."""
    cache: Path | None = None
    """With none, each run starts with an empty one."""


class Cost(NamedTuple):
    seconds: float
    clock_seconds: float
    mib: float
    status: int
    output: str


def side_by_side(jobs: Sequence[Job], folder: Path, runs: int = 5) -> list[Cost]:
    """Each job's median run. They take turns, so that a busy spell of the machine slows them all alike."""
    rounds = [[_run(job, folder) for job in jobs] for _ in range(runs)]
    return [statistics.median_low(costs) for costs in zip(*rounds, strict=True)]


def _run(job: Job, folder: Path) -> Cost:
    program, *arguments = job.command
    with tempfile.TemporaryDirectory() as empty:
        began = time.monotonic()
        printed = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, BIN / program, *arguments],
            cwd=folder,
            env=os.environ | {"SEMVER_BOT_CACHE_DIR": str(job.cache or empty)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ).stdout
        clock_seconds = time.monotonic() - began
    output, _, figures = printed.rpartition("\n")
    seconds, peak, status = figures.split()
    mib = int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(float(seconds), clock_seconds, mib, int(status), output)


def cost_of(command: Sequence[str], folder: Path, cache: Path | None = None, runs: int = 5) -> Cost:
    [cost] = side_by_side([Job(command, cache)], folder, runs)
    return cost


def check_cost(folder: Path, cache: Path | None = None, runs: int = 5) -> Cost:
    cost = cost_of(CHECK, folder, cache, runs)
    assert cost.status in (0, 1), cost.output
    return cost


def print_row(*cells: object, is_header: bool = False) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    if is_header:
        print_row(*["---"] * len(cells))
