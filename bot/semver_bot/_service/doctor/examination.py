"""Runs every check, and prints a line for each as it ends."""

import asyncio
import os
from collections.abc import AsyncIterator, Awaitable

from semver_bot._errors import CannotStart
from semver_bot._github.app import App
from semver_bot._github.rest import BadCredentials, Refused, Unavailable, connected
from semver_bot._report.escaping import printable
from semver_bot._service.credentials import find_credentials
from semver_bot._service.doctor import github, machine
from semver_bot._service.doctor.diagnosis import Diagnosis, fault, note, ok
from semver_bot._service.logs import without_secrets
from semver_bot._service.settings import Settings, read_settings
from semver_bot._text import one_line

_NEED_CREDENTIALS = ("permissions", "events", "webhook", "deliveries", "fetch")
_NO_CREDENTIALS = (
    "There are none. Run `semver-bot serve` and open the link that it prints, "
    "or set SEMVER_BOT_APP_ID, SEMVER_BOT_PRIVATE_KEY_FILE and SEMVER_BOT_WEBHOOK_SECRET."
)
_REACHING = "Check SEMVER_BOT_GITHUB_URL and the proxy, or try again later."


def doctor() -> int:
    async def report() -> int:
        has_fault = False
        async for diagnosis in _diagnoses():
            text = printable(one_line(without_secrets(diagnosis.text)))
            print(f"{diagnosis.state:6}{diagnosis.part:13}{text}", flush=True)
            has_fault |= diagnosis.state == "FAULT"
        return int(has_fault)

    return asyncio.run(report())


async def _diagnoses() -> AsyncIterator[Diagnosis]:
    try:
        settings = read_settings(os.environ)
    except CannotStart as error:
        yield fault("settings", str(error))
        return
    yield (git := machine.check_git())
    try:
        async for diagnosis in _of_the_app(settings, has_git=git.state == "ok"):
            yield diagnosis
    except CannotStart as error:
        yield fault("credentials", str(error))
        for part in _NEED_CREDENTIALS:
            yield note(part, "Not checked.")
    yield machine.check_database(settings)
    yield machine.check_disk(settings)
    yield await machine.check_sandbox(settings)


async def _of_the_app(settings: Settings, has_git: bool) -> AsyncIterator[Diagnosis]:
    """Raises `CannotStart`, before its first line, where GitHub does not take the credentials."""
    credentials = find_credentials(os.environ, settings.data_dir)
    if credentials is None:
        raise CannotStart(_NO_CREDENTIALS)
    async with connected(settings.site) as rest:
        app = App(rest, credentials.id, credentials.pem)
        try:
            profile = await app.profile()
            installations = [each for each in await app.installations() if not each.suspended_at]
        except (BadCredentials, Refused):
            cure = "Check SEMVER_BOT_APP_ID, the private key and this machine's clock."
            raise CannotStart(f"{settings.site.url} knows no App {app.id} with this key. {cure}") from None
        except Unavailable as error:
            raise CannotStart(f"{str(error).rstrip('.')}. {_REACHING}") from None
        yield ok("credentials", f"{settings.site.url} knows App {app.id} as {profile.slug}.")
        yield github.check_permissions(profile, installations)
        yield github.check_events(profile)
        yield await _answered("webhook", github.check_webhook(app))
        yield await _answered("deliveries", github.check_deliveries(app))
        yield await _answered("fetch", github.check_fetch(app, installations)) if has_git else note("fetch", "No git.")


async def _answered(part: str, check: Awaitable[Diagnosis]) -> Diagnosis:
    try:
        return await check
    except (Unavailable, Refused) as error:
        return fault(part, f"{str(error).rstrip('.')}. {_REACHING}")
