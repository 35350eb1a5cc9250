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

Get = Callable[[str], Awaitable[Page[msgspec.Raw]]]


class Contents(Struct, frozen=True):
    encoding: str
    content: str


class Reading(Struct, frozen=True):
    policy: PolicyFile | None
    began: float


class OwnersPolicies:
    def __init__(self, app: App) -> None:
        self._app = app
        self._readings: TTLCache[tuple[int, bool], Reading] = TTLCache(10_000, _MEMORY_SECONDS)
        """By installation, and whether for its private repositories."""
        self._is_included: TTLCache[int, bool] = TTLCache(10_000, _MEMORY_SECONDS)
        """By installation, whether it includes the `.github` repository."""

    async def policy_for(self, client: Client, repository: Repository, since: float | None = None) -> PolicyFile | None:
        """The policy as it is now, or as it was read after `since`, by the monotonic clock."""
        key = (client.repo.installation, repository.private)
        reading = self._readings.get(key)
        if reading is None or since is None or reading.began < since:
            reading = self._readings[key] = await self._read(client, repository)
        return reading.policy

    def forget(self, installation: int) -> None:
        self._is_included.pop(installation, None)

    async def _read(self, client: Client, repository: Repository) -> Reading:
        began = time.monotonic()
        # Without a token of its own, the `.github` repository can be read only if it is public.
        scope = await self._own_scope(client.repo.installation, repository) or client.scope
        try:
            policy = await read_policy(repository, lambda path: self._app.call(scope, "GET", path, msgspec.Raw))
        except Refused as refusal:
            raise unreadable(repository, refusal) from None
        return Reading(policy, began)

    async def _own_scope(self, installation: int, repository: Repository) -> Scope | None:
        if (is_included := self._is_included.get(installation)) is None:
            try:
                found = await self._app.about_itself(f"/repos/{_home_of(repository)}/installation", Identified)
                is_included = found.content.id == installation
            except Refused:
                is_included = False
            self._is_included[installation] = is_included
        return Scope(installation, OWNERS_REPOSITORY) if is_included else None


async def read_policy(repository: Repository, get: Get) -> PolicyFile | None:
    """The policy of that repository's owner. None where there is none, or none that the token may see."""
    home, path = _home_of(repository), _path_for(repository)
    try:
        answer = await get(f"/repos/{home}/contents/{POLICY_PATH}")
    except Refused as refusal:
        # The second is the answer to a new token, once the repository has left the installation.
        if refusal.status in (HTTPStatus.NOT_FOUND, HTTPStatus.UNPROCESSABLE_ENTITY):
            return None
        raise
    is_secret = not repository.private and not await _is_public(home, get)
    return PolicyFile(path, _text_of(path, answer.content), is_secret)


def unreadable(repository: Repository, refusal: Refused) -> CannotJudge:
    return CannotJudge(f"{_path_for(repository)} cannot be read: GitHub answers {refusal.status}.")


async def _is_public(name: str, get: Get) -> bool:
    try:
        answer = await get(f"/repos/{name}")
    except Refused:
        return False
    return not msgspec.json.decode(answer.content, type=Repository).private


def _text_of(path: str, answer: msgspec.Raw) -> str:
    try:
        contents = msgspec.json.decode(answer, type=Contents)
    except msgspec.DecodeError:
        raise CannotJudge(f"{path} is not a file.") from None
    if contents.encoding != "base64":
        raise CannotJudge(f"{path} is too large for a policy.")
    return decode(base64.b64decode(contents.content))


def _path_for(repository: Repository) -> str:
    return f"{_home_of(repository)}/{POLICY_PATH}"


def _home_of(repository: Repository) -> str:
    return f"{repository.full_name.partition('/')[0]}/{OWNERS_REPOSITORY}"
