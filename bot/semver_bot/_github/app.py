"""The App as GitHub knows it: its JWT, its installations, their tokens and their rate limits."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from datetime import datetime
from typing import TypeVar
from weakref import WeakValueDictionary

from cachetools import TLRUCache, TTLCache
from gidgethub import apps
from msgspec import Struct

from semver_bot._github.rest import PAGE_SIZE, BadCredentials, Page, RateLimited, Rest
from semver_bot._github.shapes import Installation, Repository

T = TypeVar("T")

_JWT_LIFE_SECONDS = 540
_JWT_USE_SECONDS = 300
# Enough for a long fetch to start with a token that is about to be replaced.
_TOKEN_MARGIN_SECONDS = 300
# It costs no quota, but still counts towards the secondary rate limit.
_COST_OF_AN_UNCHANGED_ANSWER = 0.1


class Scope(Struct, frozen=True):
    """What a token reaches: one repository, or with none only the list of them."""

    installation: int
    repository: int | None = None


class Token(Struct, frozen=True):
    token: str
    expires_at: datetime


class Repositories(Struct, frozen=True):
    repositories: list[Repository]


class App:
    def __init__(self, rest: Rest, app_id: int, private_key: str) -> None:
        self.id = app_id
        self.site = rest.site
        self.spent: defaultdict[int, float] = defaultdict(float)
        """The calls of each installation so far."""
        self._rest = rest
        self._private_key = private_key
        self._jwts: TTLCache[int, str] = TTLCache(1, _JWT_USE_SECONDS)
        self._tokens: TLRUCache[Scope, Token] = TLRUCache(
            10_000, lambda _, token, __: token.expires_at.timestamp() - _TOKEN_MARGIN_SECONDS, timer=time.time
        )
        self._minting: WeakValueDictionary[Scope, asyncio.Lock] = WeakValueDictionary()
        self._paused_until: dict[int | None, float] = {}

    async def installations(self) -> list[Installation]:
        async with self._within_limit(None):
            pages = await all_pages(
                f"/app/installations?per_page={PAGE_SIZE}",
                lambda url: self._rest.call("GET", url, list[Installation], self._jwt),
            )
        return [installation for page in pages for installation in page]

    async def repositories(self, installation: int) -> list[Repository]:
        pages = await all_pages(
            f"/installation/repositories?per_page={PAGE_SIZE}",
            lambda url: self.call(Scope(installation), "GET", url, Repositories),
        )
        return [repository for page in pages for repository in page.repositories]

    async def call(self, scope: Scope, method: str, path: str, shape: type[T], data: object = None) -> Page[T]:
        """With the scope's token, which is replaced if it has been revoked."""
        async with self._within_limit(scope.installation):
            token = await self.token(scope)
            try:
                page = await self._rest.call(method, path, shape, token, data)
            except BadCredentials:
                page = await self._rest.call(method, path, shape, await self.token(scope, refused=token), data)
        self.spent[scope.installation] += _COST_OF_AN_UNCHANGED_ANSWER if page.is_unchanged else 1
        return page

    async def token(self, scope: Scope, refused: str | None = None) -> str:
        async with self._minting.setdefault(scope, asyncio.Lock()):
            token = self._tokens.get(scope)
            if token is None or token.token == refused:
                token = self._tokens[scope] = await self._mint(scope)
            return token.token

    async def _mint(self, scope: Scope) -> Token:
        reach = {"repository_ids": [scope.repository]} if scope.repository else {"permissions": {"metadata": "read"}}
        path = f"/app/installations/{scope.installation}/access_tokens"
        return (await self._rest.call("POST", path, Token, self._jwt, reach)).content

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


async def all_pages(first: str, get: Callable[[str], Awaitable[Page[T]]]) -> list[T]:
    pages = [await get(first)]
    while url := pages[-1].next_url:
        pages.append(await get(url))
    return [page.content for page in pages]
