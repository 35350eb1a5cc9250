"""What the App reads and writes in one repository."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from dataclasses import dataclass
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import quote

import msgspec
from msgspec import Struct

from semver_bot._git.mirror import FetchFailed, Remote
from semver_bot._github.app import App, Scope
from semver_bot._github.payloads import CheckRun, Comment, Identified, Label, Pull
from semver_bot._github.rest import PAGE_SIZE, Refused, all_pages, well_formed

T = TypeVar("T")

CHECK_NAME = "semver"

# A row is about 20 KB, and most looks need only the first few.
_RECENT_PAGE_SIZE = 30


class Repo(Struct, frozen=True):
    installation: int
    id: int
    name: str


class Thread(Struct, frozen=True):
    """A pull request's conversation."""

    comments: Sequence[Comment]
    replies: Sequence[Comment]
    """The App's own among them."""


class CheckRuns(Struct, frozen=True):
    check_runs: list[CheckRun]


class Access(Struct, frozen=True):
    permission: str


@dataclass(frozen=True)
class Client:
    app: App
    repo: Repo

    async def open_pulls(self) -> list[Pull]:
        """Oldest first, so that one opened meanwhile moves no other to a page that was read already."""
        return await self._rows("/pulls?state=open&sort=created&direction=asc", Pull)

    async def recently_updated_pulls(self) -> AsyncIterator[list[Pull]]:
        """Pages of the open and the closed, the latest first."""
        query = f"state=all&sort=updated&direction=desc&per_page={_RECENT_PAGE_SIZE}"
        url: str | None = f"/repos/{self.repo.name}/pulls?{query}"
        while url:
            page = await self.app.call(self.scope, "GET", url, list[msgspec.Raw])
            yield list(well_formed(page.content, Pull))
            url = page.next_url

    async def pull(self, number: int) -> Pull | None:
        return await self._unless_missing("GET", f"/pulls/{number}", Pull)

    async def thread(self, number: int) -> Thread:
        comments = await self._rows(f"/issues/{number}/comments", Comment)
        return Thread(comments, [comment for comment in comments if await self._is_own(comment)])

    async def post_comment(self, number: int, body: str) -> None:
        await self._call("POST", f"/issues/{number}/comments", Identified, {"body": body})

    async def can_write(self, login: str) -> bool:
        access = await self._unless_missing("GET", f"/collaborators/{quote(login, safe='')}/permission", Access)
        return access is not None and access.permission in ("admin", "write")

    async def has_label(self, name: str) -> bool:
        return await self._unless_missing("GET", f"/labels/{quote(name, safe='')}", Label) is not None

    async def add_label(self, number: int, name: str) -> None:
        await self._call("POST", f"/issues/{number}/labels", list[Label], {"labels": [name]})

    async def remove_label(self, number: int, name: str) -> None:
        await self._unless_missing("DELETE", f"/issues/{number}/labels/{quote(name, safe='')}", list[Label])

    async def newest_run(self, sha: str) -> CheckRun | None:
        return max(await self._runs(sha, "latest"), key=lambda run: run.id, default=None)

    async def had_run(self, sha: str, by: str) -> bool:
        """Whether the commit had a run by that time."""
        return any((run.started_at or "") <= by for run in await self._runs(sha, "all"))

    async def post_run(self, sha: str, run: Mapping[str, object]) -> CheckRun:
        """Always a new run, since an update would keep the old annotations."""
        return await self._call("POST", "/check-runs", CheckRun, {"name": CHECK_NAME, "head_sha": sha, **run})

    async def with_git(self, current_name: str, transfer: Callable[[Remote], T]) -> T:
        """Runs a git transfer in a thread. Git follows no redirect, so it needs the repository's current name."""
        url, token = self.app.site.clone_url(current_name), await self.app.token(self.scope)
        try:
            return await asyncio.to_thread(transfer, Remote(url, token))
        except FetchFailed as failure:
            if failure.blame != "token":
                raise
        return await asyncio.to_thread(transfer, Remote(url, await self.app.token(self.scope, refused=token)))

    @property
    def scope(self) -> Scope:
        return Scope(self.repo.installation, self.repo.id)

    async def _is_own(self, comment: Comment) -> bool:
        """The App's id is also on what a user wrote through it, and is sometimes missing from its own comments."""
        if comment.user is None or not comment.user.is_bot:
            return False
        if comment.performed_via_github_app:
            return comment.performed_via_github_app.id == self.app.id
        return comment.user.login == await self.app.login()

    async def _runs(self, sha: str, which: str) -> list[CheckRun]:
        query = f"check_name={CHECK_NAME}&app_id={self.app.id}&filter={which}&per_page={PAGE_SIZE}"
        return (await self._call("GET", f"/commits/{sha}/check-runs?{query}", CheckRuns)).check_runs

    async def _call(self, method: str, path: str, shape: type[T], data: object = None) -> T:
        return (await self.app.call(self.scope, method, f"/repos/{self.repo.name}{path}", shape, data)).content

    async def _unless_missing(self, method: str, path: str, shape: type[T]) -> T | None:
        try:
            return await self._call(method, path, shape)
        except Refused as refusal:
            if refusal.status != HTTPStatus.NOT_FOUND:
                raise
            return None

    async def _rows(self, path: str, shape: type[T]) -> list[T]:
        first = f"/repos/{self.repo.name}{path}{'&' if '?' in path else '?'}per_page={PAGE_SIZE}"
        pages = await all_pages(first, lambda url: self.app.call(self.scope, "GET", url, list[msgspec.Raw]))
        return [row for page in pages for row in well_formed(page, shape)]
