"""All that the jobs work with. What is remembered here only saves calls, and may be lost at any time."""

from dataclasses import dataclass, field

from cachetools import LRUCache, TTLCache

from semver_bot._github.app import App
from semver_bot._service.work.mirrors import Mirrors
from semver_bot._service.work.pool import Pool
from semver_bot._service.work.throttle import Throttle


@dataclass(frozen=True)
class Bot:
    app: App
    mirrors: Mirrors
    pool: Pool
    throttle: Throttle = field(default_factory=Throttle)
    non_writers: TTLCache[tuple[int, str], bool] = field(default_factory=lambda: TTLCache(10_000, 60))
    """By repository and login."""
    confirmed: LRUCache[int, str] = field(default_factory=lambda: LRUCache(100_000))
    """For a check run, a newer basis than its own on which it was found to be right."""
    sweep_rests_until: dict[int, float] = field(default_factory=dict)
    """By installation."""
