"""The client on its own, for what would take a whole server long to show."""

import asyncio
import time

import pytest

from semver_bot._github import app as app_module
from semver_bot._github.app import App, QuotaKept
from semver_bot._github.rest import Unavailable, connected
from semver_bot._github.site import Site
from tests.standin.hub import APP_ID, app_pem
from tests.standin.project import Project


@pytest.fixture
def with_app(hub, monkeypatch):
    """Runs a coroutine function, which is given the App."""
    monkeypatch.setenv("no_proxy", "*")

    async def run(use):
        async with connected(Site(hub.url)) as rest:
            return await use(App(rest, APP_ID, app_pem()))

    return lambda use: asyncio.run(run(use))


def test_a_call_that_is_refused_as_too_quick_is_a_passing_fault(hub, with_app):
    hub.fail("/app", status=422, message='{"errors": [{"message": "was submitted too quickly"}]}')
    with pytest.raises(Unavailable) as raised:
        with_app(App.profile)
    assert raised.value.wait == 15


def test_a_quota_that_comes_back_before_its_hour_is_noticed(hub, with_app, monkeypatch):
    installation = Project(hub).installation
    hub.quota = {"Limit": 5000, "Remaining": 100, "Reset": int(time.time()) + 3600}

    async def use(app):
        await app.repositories(installation)
        hub.quota["Remaining"] = 4900
        with pytest.raises(QuotaKept):
            await app.require_spare_quota(installation, 0.2)
        monkeypatch.setattr(app_module, "_SECONDS_THAT_A_LOW_QUOTA_IS_BELIEVED", 0)
        await app.require_spare_quota(installation, 0.2)

    with_app(use)
    assert len(hub.calls_like("/rate_limit")) == 1


def test_one_malformed_repository_hides_no_other(hub, with_app):
    sound = Project(hub)
    Project(hub, installation=sound.installation, name="no slash")
    assert [each.id for each in with_app(lambda app: app.repositories(sound.installation))] == [sound.id]
