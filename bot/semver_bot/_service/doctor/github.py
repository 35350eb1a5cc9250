"""The checks of the App on GitHub: its registration, its webhook and its installations."""

import asyncio
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

from msgspec import Struct

from semver_bot._git.mirror import FetchFailed, Remote, create_mirror, fetch, remote_refs
from semver_bot._github.app import App, Profile, Scope
from semver_bot._github.payloads import Installation, Repository
from semver_bot._github.rest import Refused
from semver_bot._service.doctor.diagnosis import Diagnosis, fault, note, ok
from semver_bot._service.web.manifest import is_local, read_manifest
from semver_bot._text import in_words, plural

_LEVELS = ("read", "write", "admin")
# `checks: write` brings these by itself, and GitHub does not always list them.
_AUTOMATIC_EVENTS = {"check_run", "check_suite"}
_DELIVERIES = 30
_REPOSITORIES_TRIED = 5
_SETTINGS = "on the App's settings page"


class Hook(Struct, frozen=True):
    url: str = ""
    content_type: str = "json"


class Delivery(Struct, frozen=True):
    status: str
    status_code: int
    delivered_at: str

    @property
    def has_arrived(self) -> bool:
        return HTTPStatus.OK <= self.status_code < HTTPStatus.MULTIPLE_CHOICES


def check_permissions(profile: Profile, installations: Sequence[Installation]) -> Diagnosis:
    if missing := _lacking(profile.permissions):
        return fault("permissions", f"The App lacks {missing}. Add that {_SETTINGS}, under Permissions & events.")
    for installation in installations:
        if missing := _lacking(installation.permissions):
            cure = "An owner there must accept the App's request for new permissions."
            return fault("permissions", f"The installation on {_name_of(installation)} lacks {missing}. {cure}")
    return ok("permissions", "All that app.yml asks for.")


def check_events(profile: Profile) -> Diagnosis:
    if missing := sorted(set(read_manifest()["default_events"]) - set(profile.events) - _AUTOMATIC_EVENTS):
        cure = f"Subscribe {_SETTINGS}, under Permissions & events."
        return fault("events", f"The App does not get {in_words(missing)}. {cure}")
    return ok("events", "All that app.yml asks for.")


async def check_webhook(app: App) -> Diagnosis:
    try:
        hook = (await app.about_itself("/app/hook/config", Hook)).content
    except Refused:
        return note("webhook", f"GitHub does not tell its address. See that it is active {_SETTINGS}.")
    parts = urlsplit(hook.url)
    address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"  # Its other parts may be secrets.
    cure = f"Set it to this server's public address, ending in /webhook, {_SETTINGS}."
    if not hook.url:
        return fault("webhook", f"It has no address. {cure}")
    if is_local(hook.url) and not is_local(app.site.url):
        return fault("webhook", f"GitHub cannot reach {address}. {cure}")
    if hook.content_type != "json":
        return fault("webhook", "It sends forms. Set its `content_type` to json, with PATCH /app/hook/config.")
    if not parts.path.endswith("/webhook"):
        return fault("webhook", f"{address} is not the webhook's route. {cure}")
    return ok("webhook", address)


async def check_deliveries(app: App) -> Diagnosis:
    deliveries = (await app.about_itself(f"/app/hook/deliveries?per_page={_DELIVERIES}", list[Delivery])).content
    if not deliveries:
        return note("deliveries", "None yet. Install the App or open a pull request, then run this again.")
    latest, failed = deliveries[0], sum(not delivery.has_arrived for delivery in deliveries)
    if not latest.has_arrived:
        return fault("deliveries", f"The latest, at {latest.delivered_at}, failed: {latest.status}. {_cure(latest)}")
    if failed:
        return note("deliveries", f"The latest arrived, but {failed} of the last {len(deliveries)} failed.")
    return ok("deliveries", f"The last {len(deliveries)} arrived, the latest at {latest.delivered_at}.")


async def check_fetch(app: App, installations: Sequence[Installation]) -> Diagnosis:
    for installation in installations:
        for repository in (await app.repositories(installation.id))[:_REPOSITORIES_TRIED]:
            token = await app.token(Scope(installation.id, repository.id))
            if diagnosis := await asyncio.to_thread(_try_to_fetch, repository, app, token):
                return diagnosis
    if installations:
        return note("fetch", "No installed repository has a commit yet. Add one that has, then run this again.")
    return fault("fetch", f"The App is installed nowhere. Install it {_SETTINGS}, under Install App.")


def _try_to_fetch(repository: Repository, app: App, token: str) -> Diagnosis | None:
    """None for an empty repository."""
    remote = Remote(app.site.clone_url(repository.full_name), token)
    try:
        if not (refs := remote_refs(remote)):
            return None
        with TemporaryDirectory() as folder:
            create_mirror(mirror := Path(folder, "git"))
            fetch(mirror, remote, [min(refs)], "--depth=1")
    except FetchFailed as failure:
        cure = "Check `contents: read`, and that git can reach GitHub: the proxy, the certificates, the allowed IPs."
        return fault("fetch", f"{repository.full_name} cannot be fetched: {failure.cause.rstrip('.')}. {cure}")
    return ok("fetch", f"Fetched a commit of {repository.full_name}, which has {plural(len(refs), 'ref')}.")


def _lacking(granted: Mapping[str, str]) -> str:
    needed: dict[str, str] = read_manifest()["default_permissions"]
    lacking = [name for name, level in needed.items() if granted.get(name) not in _LEVELS[_LEVELS.index(level) :]]
    return in_words([f"`{name}: {needed[name]}`" for name in lacking]) if lacking else ""


def _cure(delivery: Delivery) -> str:
    if delivery.status_code == HTTPStatus.UNAUTHORIZED:
        return f"The webhook secret {_SETTINGS} must be this server's."
    if delivery.status_code == HTTPStatus.SERVICE_UNAVAILABLE:
        return "The server is not ready. Its /readyz and its log say why."
    return "See that the server runs, and that the webhook's address leads to it."


def _name_of(installation: Installation) -> str:
    return (installation.account and installation.account.login) or f"number {installation.id}"
