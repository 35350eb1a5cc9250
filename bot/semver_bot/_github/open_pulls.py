"""The open pull requests of each repository, kept up to date for one call however many there are.

A run belongs to a commit, and GitHub's own look-up by commit misses pull requests from forks. So all must be known.
"""

import math
import time
from collections.abc import Callable, Mapping

from cachetools import LRUCache
from msgspec import Struct
from msgspec.structs import replace

from semver_bot._github.client import Client
from semver_bot._github.payloads import Pull
from semver_bot._github.rest import PAGE_SIZE

_MOST_REMEMBERED = 100_000


class Listing(Struct, frozen=True):
    pulls: Mapping[int, Pull]
    just_read: Mapping[int, Pull]
    """Those that are not from memory, closed ones included."""
    complete_to: str
    """The latest `updated_at` that it has seen."""
    listed_at: float
    """When all were last read."""


class OpenPulls:
    def __init__(self) -> None:
        self._listings: LRUCache[int, Listing] = LRUCache(_MOST_REMEMBERED, lambda listing: len(listing.pulls) + 1)

    async def all(self, client: Client, max_age_seconds: float = math.inf) -> list[Pull]:
        """Oldest first. A few changes leave `updated_at` alone, such as deleting a label; those show by that age."""
        listing = await self._updated(client, max_age_seconds)
        return [listing.pulls[number] for number in sorted(listing.pulls)]

    async def as_they_are_now(self, client: Client, is_wanted: Callable[[Pull], bool], also: int | None) -> list[Pull]:
        """The wanted ones, and the one with that number if it is open. None of them is from memory."""
        listing = await self._updated(client, math.inf)
        numbers = {number for number, pull in listing.pulls.items() if is_wanted(pull)}
        if also is not None:  # A listing can miss one that GitHub showed late.
            numbers.add(also)
        pulls = [
            listing.just_read[number] if number in listing.just_read else await self._read_one(client, number)
            for number in sorted(numbers)
        ]
        return [pull for pull in pulls if pull and pull.is_open]

    async def _read_one(self, client: Client, number: int) -> Pull | None:
        pull = await client.pull(number)
        if pull and (listing := self._listings.get(client.repo.id)):
            self._listings[client.repo.id] = replace(listing, pulls=_open_among({**listing.pulls, number: pull}))
        return pull

    async def _updated(self, client: Client, max_age_seconds: float) -> Listing:
        known = self._listings.get(client.repo.id)
        if known is None or len(known.pulls) < PAGE_SIZE or time.monotonic() - known.listed_at > max_age_seconds:
            listing = await _whole_listing(client)
        else:
            listing = await _caught_up(known, client)
        # An overlapping read may replace a newer listing. That is harmless, since each knows how far it reaches.
        self._listings[client.repo.id] = listing
        return listing


async def _whole_listing(client: Client) -> Listing:
    pulls = {pull.number: pull for pull in await client.open_pulls()}
    complete_to = max((pull.updated_at for pull in pulls.values()), default="")
    return Listing(pulls, pulls, complete_to, time.monotonic())


async def _caught_up(known: Listing, client: Client) -> Listing:
    recent: dict[int, Pull] = {}
    async for page in client.recently_updated_pulls():
        recent |= {pull.number: pull for pull in page}
        if not page or page[-1].updated_at <= known.complete_to:
            break
    complete_to = max([known.complete_to, *(pull.updated_at for pull in recent.values())])
    return Listing(_open_among({**known.pulls, **recent}), recent, complete_to, known.listed_at)


def _open_among(pulls: Mapping[int, Pull]) -> dict[int, Pull]:
    return {number: pull for number, pull in pulls.items() if pull.is_open}
