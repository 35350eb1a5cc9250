"""Keeps one conversation from spending the App's rate limit."""

import time

from cachetools import TTLCache

from semver_bot._service.jobs import Answer

BURST = 10
WINDOW_MINUTES = 10


class Throttle:
    def __init__(self) -> None:
        self._admitted: TTLCache[tuple[int, int], dict[int, float]] = TTLCache(100_000, 60 * WINDOW_MINUTES)

    def room_for(self, job: Answer) -> int:
        """The replies that its pull request has left. An earlier attempt at the same job does not count."""
        return BURST - len(self._recent(job).keys() - {job.comment})

    def admit(self, job: Answer) -> None:
        self._admitted[job.repo.id, job.number] = self._recent(job) | {job.comment: time.monotonic()}

    def _recent(self, job: Answer) -> dict[int, float]:
        since, admitted = time.monotonic() - 60 * WINDOW_MINUTES, self._admitted.get((job.repo.id, job.number), {})
        return {comment: when for comment, when in admitted.items() if when > since}
