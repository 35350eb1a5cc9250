"""Spreads out the work that nobody is waiting for, so that it stays within GitHub's limits."""

import math
import time
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Literal

from cachetools import TLRUCache

from semver_bot._github.client import Repo
from semver_bot._service.jobs import Answer, Judge, Review, Sweep

Line = Literal["correction", "lively", "dormant"]
"""What a run waits behind: others whose conclusion is wrong, other runs, or other first runs of an old backlog."""

# Shares of an hour's calls, which only new events may spend.
USUAL_RESERVE = 0.2
_RESERVE_BEFORE_CORRECTIONS = 0.01
# GitHub allows 80 new things a minute, and 500 an hour.
_SECONDS_BETWEEN_RUNS: dict[Line, int] = {"correction": 1, "lively": 1, "dormant": 12}
_DORMANT_AFTER = timedelta(days=1)
# Keeps sweeping to under a third of the smallest rate limit, 5,000 calls an hour. Quiet times earn credit.
_REST_SECONDS_PER_CALL = 2.4
_SAVED_UP_SECONDS = 900


class Pacer:
    def __init__(self) -> None:
        self._next_turns: defaultdict[tuple[int, Line], float] = defaultdict(lambda: -math.inf)
        """By installation and line."""
        self._booked: TLRUCache[tuple[int, str], float] = TLRUCache(100_000, lambda _key, turn, _now: turn)
        """By repository and commit, until its turn."""
        self._rests_until: defaultdict[int, float] = defaultdict(lambda: -math.inf)

    def book(self, repo: Repo, sha: str, line: Line) -> float:
        """The seconds until that commit's run may be posted. No line holds up another."""
        now = time.monotonic()
        turn = self._booked[repo.id, sha] = max(now, self._next_turns[repo.installation, line])
        self._next_turns[repo.installation, line] = turn + _SECONDS_BETWEEN_RUNS[line]
        return turn - now

    def is_booked(self, repo: Repo, sha: str) -> bool:
        return (repo.id, sha) in self._booked

    def rest_after_sweep(self, installation: int, began: float, calls: float) -> None:
        rested = max(self._rests_until[installation], began - _SAVED_UP_SECONDS)
        self._rests_until[installation] = rested + calls * _REST_SECONDS_PER_CALL

    def may_sweep(self, installation: int) -> bool:
        return self._rests_until[installation] <= time.monotonic()


def reserve_for_reviewing(job: Review | Sweep) -> float:
    """After a push, a conclusion may be wrong. That does not wait for the next hour, as a backlog does."""
    return _RESERVE_BEFORE_CORRECTIONS if job.push else USUAL_RESERVE


def reserve_for(job: Judge | Answer | Review | Sweep, is_urgent: bool) -> float | None:
    """The share of the quota that the job must leave, if any."""
    if isinstance(job, Review | Sweep):
        return reserve_for_reviewing(job)
    if isinstance(job, Judge) and job.is_correction:
        return _RESERVE_BEFORE_CORRECTIONS
    return None if is_urgent else USUAL_RESERVE


def is_long_ago(timestamp: str) -> bool:
    """`timestamp` is as GitHub writes them, so that they sort as text."""
    return timestamp < f"{datetime.now(UTC) - _DORMANT_AFTER:%Y-%m-%dT%H:%M:%SZ}"
