"""All that the jobs work with. What is remembered here only saves calls, and may be lost at any time."""

from dataclasses import dataclass, field

from cachetools import TTLCache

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
    settled: TTLCache[tuple[int, str], str] = field(default_factory=lambda: TTLCache(100_000, 3600))
    """By repository and commit, the basis on which its run was last right. It expires, since other replicas post."""
    sweep_rests_until: dict[int, float] = field(default_factory=dict)
    """By installation."""
