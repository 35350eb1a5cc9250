"""The CPU time and peak memory of a command, children included."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

BIN = Path(sys.executable).parent

# A child starts with its parent's peak memory on record, so a small process stands between.
_LAUNCHER = """\
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print("\\n", usage.ru_utime + usage.ru_stime, usage.ru_maxrss, os.waitstatus_to_exitcode(status), end="")
"""


class Cost(NamedTuple):
    seconds: float
    mib: float
    status: int
    output: str


def cost_of(command: Sequence[str], folder: Path, cache: Path | None = None, runs: int = 5) -> Cost:
    """The median run. With no `cache`, each starts with an empty one."""

    def once() -> Cost:
        with tempfile.TemporaryDirectory() as empty:
            printed = subprocess.run(
                [sys.executable, "-S", "-c", _LAUNCHER, BIN / command[0], *command[1:]],
                cwd=folder,
                env=os.environ | {"SEMVER_BOT_CACHE_DIR": str(cache or empty)},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            ).stdout
        output, _, figures = printed.rpartition("\n")
        seconds, peak, status = figures.split()
        return Cost(float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10), int(status), output)

    return statistics.median_low(once() for _ in range(runs))


def check_cost(folder: Path, cache: Path | None = None, runs: int = 5) -> Cost:
    cost = cost_of(["semver-bot", "check", "--base", "main", "--head", "HEAD"], folder, cache, runs)
    assert cost.status in (0, 1), cost.output
    return cost


def print_row(*cells: object, is_header: bool = False) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    if is_header:
        print_row(*["---"] * len(cells))
