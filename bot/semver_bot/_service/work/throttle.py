"""Keeps one conversation from spending the App's rate limit."""

import time

from cachetools import TTLCache

BURST = 10
WINDOW_MINUTES = 10


class Throttle:
    def __init__(self) -> None:
        self._admitted: TTLCache[tuple[int, int], dict[int, float]] = TTLCache(100_000, 60 * WINDOW_MINUTES)

    def replies_left_after(self, repository: int, number: int, comment: int) -> int | None:
        """None if this comment gets no reply. Asking again about the same one, as a retry does, costs nothing."""
        now, earlier = time.monotonic(), self._admitted.get((repository, number), {})
        recent = {each: when for each, when in earlier.items() if now - when < 60 * WINDOW_MINUTES}
        if comment not in recent and len(recent) >= BURST:
            return None
        recent.setdefault(comment, now)
        self._admitted[repository, number] = recent
        return BURST - len(recent)
