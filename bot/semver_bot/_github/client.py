"""What the App reads and writes in one repository."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import quote

from msgspec import Struct

from semver_bot._git.mirror import FetchFailed, Remote
from semver_bot._github.app import App, Scope, all_pages
from semver_bot._github.rest import PAGE_SIZE, Refused
from semver_bot._github.shapes import CheckRun, Comment, Identified, Pull

T = TypeVar("T")

CHECK_NAME = "semver"


class Repo(Struct, frozen=True):
    installation: int
    id: int
    name: str


class CheckRuns(Struct, frozen=True):
    check_runs: list[CheckRun]


class Access(Struct, frozen=True):
    permission: str


@dataclass(frozen=True)
class Client:
    app: App
    repo: Repo

    async def open_pulls(self) -> list[Pull]:
        """Oldest first, so that a new one leaves the other pages as they were cached."""
        pages = await self._pages(f"/pulls?state=open&sort=created&direction=asc&per_page={PAGE_SIZE}", list[Pull])
        return [pull for page in pages for pull in page]

    async def pull(self, number: int) -> Pull:
        return await self._call("GET", f"/pulls/{number}", Pull)

    async def comments(self, number: int) -> list[Comment]:
        pages = await self._pages(f"/issues/{number}/comments?per_page={PAGE_SIZE}", list[Comment])
        return [comment for page in pages for comment in page]

    def is_own(self, comment: Comment) -> bool:
        """The App's id alone would also be on what a user wrote through it."""
        return comment.performed_via_github_app == Identified(self.app.id) and bool(
            comment.user and comment.user.is_bot
        )

    async def post_comment(self, number: int, body: str) -> None:
        await self._call("POST", f"/issues/{number}/comments", Identified, {"body": body})

    async def can_write(self, login: str) -> bool:
        try:
            access = await self._call("GET", f"/collaborators/{quote(login, safe='')}/permission", Access)
        except Refused as refusal:
            if refusal.status != 404:
                raise
            return False
        return access.permission in ("admin", "write")

    async def newest_run(self, sha: str) -> CheckRun | None:
        return max(await self._runs(sha, "latest"), key=lambda run: run.id, default=None)

    async def had_run(self, sha: str, by: str) -> bool:
        """Whether the commit had a run by that time."""
        return any((run.started_at or "") <= by for run in await self._runs(sha, "all"))

    async def post_run(self, sha: str, run: Mapping[str, object]) -> CheckRun:
        """Always a new run, since an update would keep the old annotations."""
        return await self._call("POST", "/check-runs", CheckRun, {"name": CHECK_NAME, "head_sha": sha, **run})

    async def with_git(self, pull: Pull, transfer: Callable[[Remote], T]) -> T:
        """Runs a git transfer in a thread. Git follows no redirect, so the pull request gives the current name."""
        url, token = self.app.site.clone_url(pull.base.repo.full_name), await self.app.token(self._scope)
        try:
            return await asyncio.to_thread(transfer, Remote(url, token))
        except FetchFailed as failure:
            if failure.blame != "token":
                raise
        return await asyncio.to_thread(transfer, Remote(url, await self.app.token(self._scope, refused=token)))

    @property
    def _scope(self) -> Scope:
        return Scope(self.repo.installation, self.repo.id)

    async def _runs(self, sha: str, which: str) -> list[CheckRun]:
        query = f"check_name={CHECK_NAME}&app_id={self.app.id}&filter={which}&per_page={PAGE_SIZE}"
        return (await self._call("GET", f"/commits/{sha}/check-runs?{query}", CheckRuns)).check_runs

    async def _call(self, method: str, path: str, shape: type[T], data: object = None) -> T:
        return (await self.app.call(self._scope, method, f"/repos/{self.repo.name}{path}", shape, data)).content

    async def _pages(self, path: str, shape: type[T]) -> list[T]:
        return await all_pages(
            f"/repos/{self.repo.name}{path}", lambda url: self.app.call(self._scope, "GET", url, shape)
        )
