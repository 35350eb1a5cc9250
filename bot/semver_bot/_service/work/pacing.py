"""Spreads out the work that nobody is waiting for, so that it stays within GitHub's limits."""

import math
import time
from collections import defaultdict
from datetime import UTC, datetime, timedelta

from cachetools import TLRUCache

from semver_bot._github.client import Repo

# GitHub allows 80 new things a minute, and 500 an hour.
_SECONDS_BETWEEN_RUNS = 1
_SECONDS_BETWEEN_DORMANT_RUNS = 12
_DORMANT_AFTER = timedelta(days=1)
# Keeps sweeping to under a third of the smallest rate limit, 5,000 calls an hour. Quiet times earn credit.
_REST_SECONDS_PER_CALL = 2.4
_SAVED_UP_SECONDS = 900


class Pacer:
    def __init__(self) -> None:
        self._next_turns: defaultdict[tuple[int, bool], float] = defaultdict(lambda: -math.inf)
        """By installation, and whether for dormant pull requests."""
        self._booked: TLRUCache[tuple[int, str], float] = TLRUCache(100_000, lambda _key, turn, _now: turn)
        """By repository and commit, until its turn."""
        self._rests_until: defaultdict[int, float] = defaultdict(lambda: -math.inf)

    def book(self, repo: Repo, sha: str, *, is_dormant: bool) -> float:
        """The seconds until that commit's run may be posted. An old backlog has its own line, and holds up nothing."""
        now, line = time.monotonic(), (repo.installation, is_dormant)
        turn = self._booked[repo.id, sha] = max(now, self._next_turns[line])
        self._next_turns[line] = turn + (_SECONDS_BETWEEN_DORMANT_RUNS if is_dormant else _SECONDS_BETWEEN_RUNS)
        return turn - now

    def is_booked(self, repo: Repo, sha: str) -> bool:
        return (repo.id, sha) in self._booked

    def rest_after_sweep(self, installation: int, began: float, calls: float) -> None:
        rested = max(self._rests_until[installation], began - _SAVED_UP_SECONDS)
        self._rests_until[installation] = rested + calls * _REST_SECONDS_PER_CALL

    def may_sweep(self, installation: int) -> bool:
        return self._rests_until[installation] <= time.monotonic()


def is_long_ago(timestamp: str) -> bool:
    """`timestamp` is as GitHub writes them, so that they sort as text."""
    return timestamp < f"{datetime.now(UTC) - _DORMANT_AFTER:%Y-%m-%dT%H:%M:%SZ}"
