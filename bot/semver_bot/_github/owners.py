"""An owner's policy: the policy file on the default branch of their `.github` repository."""

import base64
import time
from collections.abc import Awaitable, Callable
from http import HTTPStatus

import msgspec
from cachetools import TTLCache
from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._github.app import App, Scope
from semver_bot._github.client import Client
from semver_bot._github.payloads import Identified, Repository
from semver_bot._github.rest import Page, Refused
from semver_bot._policy.file import POLICY_PATH, PolicyFile
from semver_bot._text import decode

OWNERS_REPOSITORY = ".github"

_MEMORY_SECONDS = 60


class Contents(Struct, frozen=True):
    encoding: str
    content: str


class Reading(Struct, frozen=True):
    text: str | None
    is_private: bool
    began: float


class OwnersPolicies:
    def __init__(self, app: App) -> None:
        self._app = app
        self._readings: TTLCache[int, Reading] = TTLCache(10_000, _MEMORY_SECONDS)
        self._is_included: TTLCache[int, bool] = TTLCache(10_000, _MEMORY_SECONDS)
        """By installation, whether it includes the `.github` repository."""

    async def policy_for(self, client: Client, repository: Repository, since: float | None = None) -> PolicyFile | None:
        """As it is now, or as it was read after `since`, by the monotonic clock."""
        installation = client.repo.installation
        reading = self._readings.get(installation)
        if reading is None or since is None or reading.began < since:
            reading = self._readings[installation] = await self._read(client, repository)
        if reading.text is None:
            return None
        return PolicyFile(path_for(repository), reading.text, is_secret=reading.is_private and not repository.private)

    def forget(self, installation: int) -> None:
        self._is_included.pop(installation, None)

    async def _read(self, client: Client, repository: Repository) -> Reading:
        began, own_scope = time.monotonic(), await self._own_scope(client.repo.installation, repository)
        # Without a token of its own, the `.github` repository can be read only if it is public.
        scope = own_scope or client.scope
        text = await read_text(repository, lambda path: self._app.call(scope, "GET", path, msgspec.Raw))
        if text is None or own_scope is None:
            return Reading(text, False, began)
        home = await self._app.call(own_scope, "GET", f"/repos/{_home_of(repository)}", Repository)
        return Reading(text, home.content.private, began)

    async def _own_scope(self, installation: int, repository: Repository) -> Scope | None:
        if (is_included := self._is_included.get(installation)) is None:
            try:
                found = await self._app.about_itself(f"/repos/{_home_of(repository)}/installation", Identified)
                is_included = found.content.id == installation
            except Refused:
                is_included = False
            self._is_included[installation] = is_included
        return Scope(installation, OWNERS_REPOSITORY) if is_included else None


def path_for(repository: Repository) -> str:
    return f"{_home_of(repository)}/{POLICY_PATH}"


async def read_text(repository: Repository, get: Callable[[str], Awaitable[Page[msgspec.Raw]]]) -> str | None:
    """The policy of that repository's owner. None where there is none, or none that the token may see."""
    try:
        answer = await get(f"/repos/{_home_of(repository)}/contents/{POLICY_PATH}")
        contents = msgspec.json.decode(answer.content, type=Contents)
    except Refused as refusal:
        # The second is the answer to a new token, once the repository has left the installation.
        if refusal.status in (HTTPStatus.NOT_FOUND, HTTPStatus.UNPROCESSABLE_ENTITY):
            return None
        raise CannotJudge(f"{path_for(repository)} cannot be read: GitHub answers {refusal.status}.") from None
    except msgspec.DecodeError:
        raise CannotJudge(f"{path_for(repository)} is not a file.") from None
    if contents.encoding != "base64":
        raise CannotJudge(f"{path_for(repository)} is too large for a policy.")
    return decode(base64.b64decode(contents.content))


def _home_of(repository: Repository) -> str:
    return f"{repository.full_name.partition('/')[0]}/{OWNERS_REPOSITORY}"
