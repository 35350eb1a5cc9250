"""The App as GitHub knows it: its JWT, its installations, their tokens and their rate limits."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from datetime import datetime
from typing import TypeVar
from weakref import WeakValueDictionary

import msgspec
from cachetools import TLRUCache, TTLCache
from gidgethub import apps
from msgspec import Struct

from semver_bot._github.payloads import Installation, Repository
from semver_bot._github.rest import (
    PAGE_SIZE,
    BadCredentials,
    NotPermitted,
    Page,
    Quota,
    RateLimited,
    Refused,
    Rest,
    all_pages,
    well_formed,
)

T = TypeVar("T")

_JWT_LIFE_SECONDS = 540
_JWT_USE_SECONDS = 300
_PROFILE_SECONDS = 3600
# Enough for a long fetch to start with a token that is about to be replaced.
_TOKEN_MARGIN_SECONDS = 300
# It costs no quota, but still counts towards the secondary rate limit.
_COST_OF_AN_UNCHANGED_ANSWER = 0.1
_SECONDS_THAT_A_LOW_QUOTA_IS_BELIEVED = 15


class QuotaKept(RateLimited):
    """GitHub would still answer, but what is left of the quota is kept for more urgent work."""


class Scope(Struct, frozen=True):
    """What a token reaches."""

    installation: int
    repository: int | str | None = None
    """By id, to work in it; by name, only to read its files; or none, only to list them all."""

    @property
    def reach(self) -> dict[str, object]:
        if isinstance(self.repository, int):
            return {"repository_ids": [self.repository]}
        if self.repository:
            return {"repositories": [self.repository], "permissions": {"contents": "read", "metadata": "read"}}
        return {"permissions": {"metadata": "read"}}


class Token(Struct, frozen=True):
    token: str
    expires_at: datetime


class Profile(Struct, frozen=True):
    """The App's registration."""

    slug: str
    permissions: dict[str, str] = {}
    events: tuple[str, ...] = ()


class Repositories(Struct, frozen=True):
    repositories: list[msgspec.Raw]


class App:
    def __init__(
        self, rest: Rest, app_id: int, private_key: str, on_quota: Callable[[int], None] | None = None
    ) -> None:
        self.id = app_id
        self.site = rest.site
        self.spent: defaultdict[int, float] = defaultdict(float)
        """The calls of each installation so far."""
        self._rest = rest
        self._private_key = private_key
        self._on_quota = on_quota
        self._jwts: TTLCache[int, str] = TTLCache(1, _JWT_USE_SECONDS)
        self._profiles: TTLCache[int, Profile] = TTLCache(1, _PROFILE_SECONDS)
        self._tokens: TLRUCache[Scope, Token] = TLRUCache(10_000, _end_of_use, timer=time.time)
        self._minting: WeakValueDictionary[Scope, asyncio.Lock] = WeakValueDictionary()
        self._paused_until: dict[int | None, float] = {}
        self._quotas: dict[int, Quota] = {}

    async def about_itself(self, path: str, shape: type[T]) -> Page[T]:
        """Reads one of the routes that take the App's JWT."""
        async with self._within_limit(None):
            return await self._rest.call("GET", path, shape, self._jwt)

    async def profile(self) -> Profile:
        if (profile := self._profiles.get(self.id)) is None:
            profile = self._profiles[self.id] = (await self.about_itself("/app", Profile)).content
        return profile

    async def login(self) -> str:
        """The name under which the App comments and labels."""
        return f"{(await self.profile()).slug}[bot]"

    async def installations(self) -> list[Installation]:
        pages = await all_pages(
            f"/app/installations?per_page={PAGE_SIZE}", lambda url: self.about_itself(url, list[msgspec.Raw])
        )
        return [installation for page in pages for installation in well_formed(page, Installation)]

    async def repositories(self, installation: int) -> list[Repository]:
        pages = await all_pages(
            f"/installation/repositories?per_page={PAGE_SIZE}",
            lambda url: self.call(Scope(installation), "GET", url, Repositories),
        )
        return [repository for page in pages for repository in well_formed(page.repositories, Repository)]

    async def call(self, scope: Scope, method: str, path: str, shape: type[T], data: object = None) -> Page[T]:
        """Calls with the scope's token. That is replaced if it is revoked, or older than a permission it needs."""
        async with self._within_limit(scope.installation):
            token = await self.token(scope)
            self.spent[scope.installation] += 1
            try:
                page = await self._rest.call(method, path, shape, token, data)
            except (BadCredentials, NotPermitted):
                page = await self._rest.call(method, path, shape, await self.token(scope, refused=token), data)
        if page.is_unchanged:
            self.spent[scope.installation] -= 1 - _COST_OF_AN_UNCHANGED_ANSWER
        if page.quota:
            self._quotas[scope.installation] = page.quota
            if self._on_quota:
                self._on_quota(page.quota.remaining)
        return page

    async def require_spare_quota(self, installation: int, reserve: float) -> None:
        """Raises `QuotaKept` if no more than that share of the hour's calls is left."""
        quota = await self._latest_quota(installation, reserve)
        if quota and quota.is_down_to(reserve):
            wait = min(quota.resets_at - time.time(), _SECONDS_THAT_A_LOW_QUOTA_IS_BELIEVED)
            raise QuotaKept(f"The last {quota.remaining} calls of this hour are kept for new events.", wait)

    async def token(self, scope: Scope, refused: str | None = None) -> str:
        async with self._minting.setdefault(scope, asyncio.Lock()):
            token = self._tokens.get(scope)
            if token is None or token.token == refused:
                path = f"/app/installations/{scope.installation}/access_tokens"
                minted = await self._rest.call("POST", path, Token, self._jwt, scope.reach)
                token = self._tokens[scope] = minted.content
            return token.token

    async def _latest_quota(self, installation: int, reserve: float) -> Quota | None:
        """While work is held back, no answer tells that the quota has come back. To ask costs none of it."""
        quota = self._quotas.get(installation)
        if quota and quota.is_down_to(reserve) and time.time() - quota.told_at > _SECONDS_THAT_A_LOW_QUOTA_IS_BELIEVED:
            with suppress(Refused):
                await self.call(Scope(installation), "GET", "/rate_limit", msgspec.Raw)
        return self._quotas.get(installation)

    @property
    def _jwt(self) -> str:
        if (jwt := self._jwts.get(self.id)) is None:
            jwt = apps.get_jwt(app_id=str(self.id), private_key=self._private_key, expiration=_JWT_LIFE_SECONDS)
            self._jwts[self.id] = jwt
        return jwt

    @asynccontextmanager
    async def _within_limit(self, installation: int | None) -> AsyncIterator[None]:
        """Once GitHub has told an installation to wait, none of its calls goes out until then."""
        if (wait := self._paused_until.get(installation, 0) - time.monotonic()) > 0:
            raise RateLimited("The installation is waiting out a rate limit.", wait)
        try:
            yield
        except RateLimited as limit:
            self._paused_until[installation] = time.monotonic() + limit.wait
            raise


def _end_of_use(_scope: Scope, token: Token, _now: float) -> float:
    return token.expires_at.timestamp() - _TOKEN_MARGIN_SECONDS
