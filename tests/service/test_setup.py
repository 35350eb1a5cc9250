import html
import json
import re
import shutil
import stat
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import mux
from tests.standin.bot import Bot
from tests.standin.hub import http, wait_for
from tests.standin.project import Project

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def new_bot(hub, tmp_path):
    with Bot(hub, tmp_path / "bot", app_id="", private_key="", webhook_secret="") as bot:
        bot.link = wait_for(lambda: re.search(r"http\S+/setup\S+", bot.output))[0]
        yield bot


def post(url, **form):
    return http(url, urlencode(form).encode())


def test_only_the_link_sets_up_and_only_once(hub, new_bot):
    assert "Not set up yet" in new_bot.get("/")[1]
    assert hub.deliver("ping", {}) == 503
    refused = [new_bot.get(path)[0] for path in ("/setup", "/setup?token=%C3%A9", "/setup/callback?code=x&state=y")]
    assert [*refused, post(f"{new_bot.url}/setup")[0]] == [403] * 4
    assert http(new_bot.link)[0] == 200
    assert post(new_bot.link, address="javascript:x")[0] == 400
    assert post(new_bot.link, address="https://bot.example", organization="a/b")[0] == 400

    page = post(new_bot.link, address="https://bot.example/", name='"><script>')[1]
    assert "<script>" not in page
    action, manifest = map(html.unescape, re.search(r'(?s)action="(.*?)".*?value="(.*?)"', page).groups())
    assert json.loads(manifest)["hook_attributes"] == {"url": "https://bot.example/webhook"}
    assert new_bot.get(f"/setup/callback?code=unknown&{action.partition('?')[2]}")[0] == 502
    assert "The App is registered" in post(action, manifest=manifest)[1]

    assert http(new_bot.link)[0] == 403
    assert stat.S_IMODE((new_bot.data_dir / "credentials.json").stat().st_mode) == 0o600
    project = Project(hub)
    project.verdict(project.open_pull(mux.ADDITION), "success")
    new_bot.stop()
    new_bot.start()
    assert "/setup" not in new_bot.output
    assert hub.deliver("ping", {}) == 200


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium is installed, so the set-up pages were not tried in a browser")
def test_an_organization_registers_the_app_in_a_browser(hub, new_bot, tmp_path):
    """It leaves a screenshot of each page in its temporary folder."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE, chromium_sandbox=False)
        page = browser.new_page(viewport={"width": 900, "height": 760})
        page.goto(new_bot.link)
        page.get_by_label("Public address").fill("https://semver.example.com")
        page.get_by_label("Organization").fill("acme")
        for number, button in enumerate(("Continue", "Register on GitHub")):
            page.screenshot(path=tmp_path / f"{number}.png")
            page.get_by_role("button", name=button).click()
        install = page.get_by_role("link", name="Install on GitHub")
        expect(install).to_have_attribute("href", f"{hub.url}/apps/semver/installations/new")
        page.screenshot(path=tmp_path / "2.png")
        page.goto(new_bot.url)
        expect(page.get_by_text("Ready for pull requests")).to_be_visible()
        page.screenshot(path=tmp_path / "3.png")
    assert hub.calls_like("POST /organizations/acme/settings/apps/new")
    [manifest] = hub.manifests.values()
    assert manifest["default_permissions"]["contents"] == "read"
