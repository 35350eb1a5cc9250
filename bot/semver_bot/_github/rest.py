"""One call to the REST API: typed JSON back, or an error that says whether to try again."""

import time
from collections.abc import Callable, Mapping
from http import HTTPStatus
from typing import Any, Generic, TypeVar

import aiohttp
import msgspec
from cachetools import LRUCache
from gidgethub import sansio
from msgspec import Struct
from msgspec.structs import replace
from yarl import URL

from semver_bot._about import VERSION
from semver_bot._github.site import Site

T = TypeVar("T")

PAGE_SIZE = 100

_API_VERSION = "2022-11-28"
_TIMEOUT = aiohttp.ClientTimeout(total=30)
_MAX_REDIRECTS = 3
_REMEMBERED_BYTES = 32 * 1024 * 1024
_SECONDARY_LIMIT_SECONDS = 60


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


class Page(Struct, Generic[T], frozen=True):
    content: T
    next_url: str | None
    etag: str | None
    is_unchanged: bool = False


class Rest:
    """gidgethub's own client would follow any link with the token, and cache whole untyped answers."""

    def __init__(self, session: aiohttp.ClientSession, site: Site, on_quota: Callable[[int], None]) -> None:
        self.site = site
        self._session = session
        self._on_quota = on_quota
        self._pages: LRUCache[str, Page[Any]] = LRUCache(_REMEMBERED_BYTES, lambda p: len(msgspec.msgpack.encode(p)))

    async def call(self, method: str, path: str, shape: type[T], token: str | None, data: object = None) -> Page[T]:
        """`path` is quoted already, and may be a `next_url`. An unchanged answer to a GET costs no quota."""
        url = self.site.api + path if path.startswith("/") else path
        headers = sansio.create_headers(f"semver-bot/{VERSION}", accept="application/vnd.github+json", jwt=token)
        headers["x-github-api-version"] = _API_VERSION
        if (known := self._pages.get(url) if method == "GET" else None) and known.etag:
            headers["if-none-match"] = known.etag
        response, body = await self._send(method, url, headers, data)
        if (quota := sansio.RateLimit.from_http(response.headers)) is not None:
            self._on_quota(quota.remaining)
        if known and response.status == HTTPStatus.NOT_MODIFIED:
            return replace(known, is_unchanged=True)
        call = f"{method} {URL(url).path}"
        if response.status >= HTTPStatus.MULTIPLE_CHOICES:
            raise _fault(call, response.status, response.headers, body)
        try:
            content = msgspec.json.decode(body, type=shape)
        except msgspec.DecodeError as error:
            raise Unavailable(f"{call} gave an unexpected answer: {error}") from None
        following = response.links.get("next")
        page = Page(content, str(following["url"]) if following else None, response.headers.get("etag"))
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
                    method, URL(url, encoded=True), headers=headers, json=data, allow_redirects=False, timeout=_TIMEOUT
                ) as response:
                    body = await response.read()
            except (aiohttp.ClientError, TimeoutError) as error:
                raise Unavailable(f"GitHub could not be reached: {error or 'no answer in time'}") from None
            if response.status not in (301, 302, 307, 308):
                break
            url = str(response.url.join(URL(response.headers.get("location", ""))))
        return response, body


def _fault(call: str, status: int, headers: Mapping[str, str], body: bytes) -> Exception:
    cause = f"{call} gave {status}: {' '.join(body[:300].decode(errors='replace').split())}"
    if status in (403, 429):
        if (seconds := headers.get("retry-after", "")).isdecimal():
            return RateLimited(cause, int(seconds))
        if (quota := sansio.RateLimit.from_http(headers)) is not None and quota.remaining == 0:
            return RateLimited(cause, max(1, quota.reset_datetime.timestamp() - time.time()))
        if status == 429 or "rate limit" in cause.lower():
            return RateLimited(cause, _SECONDARY_LIMIT_SECONDS)
    if status == 401:
        return BadCredentials(cause)
    return Unavailable(cause) if status >= 500 or status == 408 else Refused(cause, status)
