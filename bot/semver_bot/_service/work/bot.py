"""All that the jobs work with. What is in memory here may be lost at any time."""

from dataclasses import dataclass, field

from cachetools import TTLCache

from semver_bot._github.app import App
from semver_bot._github.open_pulls import OpenPulls
from semver_bot._github.owners import OwnersPolicies
from semver_bot._service.storage import Database
from semver_bot._service.work.lag import Lag
from semver_bot._service.work.markers import Markers
from semver_bot._service.work.mirrors import Mirrors
from semver_bot._service.work.pacing import Pacer
from semver_bot._service.work.throttle import Throttle
from semver_bot._service.workers.pool import Pool


@dataclass
class Shown:
    """A commit's newest run."""

    conclusion: str | None
    digest: str
    basis: str
    """The latest on which it was found to be right."""


@dataclass(frozen=True, kw_only=True)
class Bot:
    app: App
    owners: OwnersPolicies
    markers: Markers
    mirrors: Mirrors
    pool: Pool
    database: Database
    lag: Lag
    has_peers: bool
    """Other replicas may post runs too."""
    pulls: OpenPulls = field(default_factory=OpenPulls)
    pacer: Pacer = field(default_factory=Pacer)
    throttle: Throttle = field(default_factory=Throttle)
    non_writers: TTLCache[tuple[int, str], bool] = field(default_factory=lambda: TTLCache(10_000, 60))
    """By repository and login."""
    shown: TTLCache[tuple[int, str], Shown] = field(default_factory=lambda: TTLCache(100_000, 3600))
    """By repository and commit."""
