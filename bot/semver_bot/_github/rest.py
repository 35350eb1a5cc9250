"""One call to the REST API: typed JSON back, or an error that says whether to try again."""

import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator, Mapping
from contextlib import asynccontextmanager
from http import HTTPStatus
from typing import Any, Generic, TypeVar
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

import aiohttp
import msgspec
from cachetools import LRUCache
from gidgethub import sansio
from msgspec import Struct, field
from msgspec.structs import replace
from yarl import URL

from semver_bot._about import VERSION
from semver_bot._github.site import Site
from semver_bot._text import one_line

T = TypeVar("T")

log = logging.getLogger(__name__)

PAGE_SIZE = 100

_API_VERSION = "2022-11-28"
_TIMEOUT = aiohttp.ClientTimeout(total=30)
_MAX_REDIRECTS = 3
_REMEMBERED_BYTES = 32 * 1024 * 1024
_SECONDARY_LIMIT_SECONDS = 60
_TOO_QUICK_SECONDS = 15
_MAX_MESSAGE = 300


class Unavailable(Exception):
    """A passing fault. The same call may well work after `wait` seconds."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


class RateLimited(Unavailable):
    pass


class BadCredentials(Unavailable):
    pass


class Refused(Exception):
    """GitHub said no, and would say so again."""

    def __init__(self, cause: str, status: int) -> None:
        super().__init__(cause)
        self.status = status


class NotPermitted(Refused):
    """The token lacks a permission."""


class Quota(Struct, frozen=True):
    """An installation's primary rate limit, as one answer told it."""

    limit: int
    remaining: int
    resets_at: float
    told_at: float = field(default_factory=time.time)

    @classmethod
    def told_by(cls, headers: Mapping[str, str]) -> "Quota | None":
        told = sansio.RateLimit.from_http(headers)
        return None if told is None else cls(told.limit, told.remaining, told.reset_datetime.timestamp())

    def is_down_to(self, share: float) -> bool:
        return self.remaining <= self.limit * share and time.time() < self.resets_at


class Page(Struct, Generic[T], frozen=True):
    content: T
    next_url: str | None
    etag: str | None
    quota: Quota | None = None
    is_unchanged: bool = False


class Rest:
    """gidgethub's own client would follow any link with the token, and cache whole untyped answers."""

    def __init__(self, session: aiohttp.ClientSession, site: Site) -> None:
        self.site = site
        self._session = session
        self._proxy = _proxy_for(site.api)
        self._pages: LRUCache[str, Page[Any]] = LRUCache(_REMEMBERED_BYTES, _size_of)

    async def call(self, method: str, path: str, shape: type[T], token: str | None, data: object = None) -> Page[T]:
        """`path` is quoted already, and may be a `next_url`. An unchanged answer to a GET costs no quota."""
        url = self.site.api + path if path.startswith("/") else path
        headers = sansio.create_headers(f"semver-bot/{VERSION}", accept="application/vnd.github+json", jwt=token)
        headers["x-github-api-version"] = _API_VERSION
        known = self._pages.get(url) if method == "GET" else None
        if known and known.etag:
            headers["if-none-match"] = known.etag
        response, body = await self._send(method, url, headers, data)
        quota = Quota.told_by(response.headers)
        if known and response.status == HTTPStatus.NOT_MODIFIED:
            return replace(known, quota=quota, is_unchanged=True)
        call = f"{method} {URL(url).path}"
        if response.status >= HTTPStatus.MULTIPLE_CHOICES:
            raise _fault(call, response.status, response.headers, body)
        try:
            content = msgspec.json.decode(body, type=shape)
        except msgspec.DecodeError as error:
            raise Unavailable(f"{call} gave an unexpected answer: {error}") from None
        following = response.links.get("next")
        page = Page(content, str(following["url"]) if following else None, response.headers.get("etag"), quota)
        # An ETag covers only the body, so a full last page would not show that another has come after it.
        may_gain_a_page = isinstance(content, list) and len(content) >= PAGE_SIZE and not following
        if method == "GET" and page.etag and not may_gain_a_page:
            self._pages[url] = page
        return page

    async def _send(
        self, method: str, url: str, headers: Mapping[str, str], data: object
    ) -> tuple[aiohttp.ClientResponse, bytes]:
        """Redirects are followed here, since aiohttp would turn a POST into a GET."""
        for _ in range(_MAX_REDIRECTS):
            if not url.startswith(f"{self.site.api}/"):
                raise Refused(f"GitHub pointed to {URL(url).host}, which is not its API.", HTTPStatus.FORBIDDEN)
            try:
                async with self._session.request(
                    method, URL(url, encoded=True), headers=headers, json=data, allow_redirects=False, proxy=self._proxy
                ) as response:
                    body = await response.read()
            except (aiohttp.ClientError, TimeoutError) as error:
                raise Unavailable(f"GitHub could not be reached: {error or 'no answer in time'}") from None
            if response.status not in (301, 302, 307, 308):
                break
            url = str(response.url.join(URL(response.headers.get("location", ""))))
        return response, body


@asynccontextmanager
async def connected(site: Site) -> AsyncIterator[Rest]:
    async with aiohttp.ClientSession(timeout=_TIMEOUT) as session:
        yield Rest(session, site)


async def all_pages(first: str, get: Callable[[str], Awaitable[Page[T]]]) -> list[T]:
    pages = [await get(first)]
    while url := pages[-1].next_url:
        pages.append(await get(url))
    return [page.content for page in pages]


def well_formed(rows: Iterable[msgspec.Raw], shape: type[T]) -> Iterator[T]:
    """The rows of a listing that have that shape. One odd row must not hide the others."""
    for row in rows:
        try:
            yield msgspec.json.decode(row, type=shape)
        except msgspec.DecodeError as error:
            log.warning("GitHub listed something malformed, which is left out.", extra={"cause": error})


def _proxy_for(url: str) -> str | None:
    """The environment's. aiohttp's `trust_env` would read `.netrc` too, and then refuse to send a token."""
    address, proxies = urlsplit(url), getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    if not proxy or proxy.startswith("socks") or proxy_bypass(address.netloc):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _size_of(page: Page[Any]) -> int:
    return len(msgspec.msgpack.encode(page))


def _fault(call: str, status: int, headers: Mapping[str, str], body: bytes) -> Exception:
    message = one_line(body.decode(errors="replace"))
    cause = f"{call} gave {status}: {message[:_MAX_MESSAGE]}"
    if status in (HTTPStatus.FORBIDDEN, HTTPStatus.TOO_MANY_REQUESTS):
        if (seconds := headers.get("retry-after", "")).isdecimal():
            return RateLimited(cause, int(seconds))
        if (quota := Quota.told_by(headers)) and quota.remaining == 0:
            return RateLimited(cause, max(1, quota.resets_at - time.time()))
        if status == HTTPStatus.TOO_MANY_REQUESTS or "rate limit" in message.lower():
            return RateLimited(cause, _SECONDARY_LIMIT_SECONDS)
        if "not accessible by integration" in message:
            return NotPermitted(cause, status)
    if status == HTTPStatus.UNPROCESSABLE_ENTITY and "submitted too quickly" in message:
        return Unavailable(cause, _TOO_QUICK_SECONDS)
    if status == HTTPStatus.UNAUTHORIZED:
        return BadCredentials(cause)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.REQUEST_TIMEOUT:
        return Unavailable(cause)
    return Refused(cause, status)
