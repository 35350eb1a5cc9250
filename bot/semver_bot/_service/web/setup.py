"""`/setup`: registers the App by GitHub's manifest flow, for whoever holds the link that the server printed."""

import json
import logging
import re
import secrets
from urllib.parse import quote

from aiohttp import web

from semver_bot._github.rest import Refused, Unavailable
from semver_bot._service.credentials import Credentials, save_credentials
from semver_bot._service.service import Service
from semver_bot._service.web.manifest import is_local, read_manifest
from semver_bot._service.web.pages import page

log = logging.getLogger(__name__)

_ORIGIN = re.compile(r"https?://[\w.:\[\]-]+(/[\w./-]*)?")
_ORGANIZATION = re.compile(r"[\w-]{0,39}", re.ASCII)


class Registration(Credentials, frozen=True):
    html_url: str


class Setup:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._link_token = secrets.token_urlsafe(24)
        self._state = secrets.token_urlsafe(24)

    def invitation(self, address: str) -> str:
        return (
            "\nsemver-bot has no GitHub credentials yet. To register the App, open this link, which works once:\n\n"
            f"    {address}/setup?token={self._link_token}\n\n"
            "If you have an App, set SEMVER_BOT_APP_ID, SEMVER_BOT_PRIVATE_KEY_FILE and SEMVER_BOT_WEBHOOK_SECRET.\n"
        )

    async def start(self, request: web.Request) -> web.Response:
        if refusal := self._refusal(request.query.get("token", ""), self._link_token):
            return refusal
        address = _origin_of(request)
        return self._form({"address": "" if is_local(address) else address, "name": read_manifest()["name"]})

    async def confirm(self, request: web.Request) -> web.Response:
        if refusal := self._refusal(request.query.get("token", ""), self._link_token):
            return refusal
        posted = await request.post()
        form = {name: str(posted.get(name, "")).strip() for name in ("address", "organization", "name")}
        address = form["address"].rstrip("/").removesuffix("/webhook")
        if not _ORIGIN.fullmatch(address):
            return self._form(form, "The public address must look like https://semver.example.com.")
        if not _ORGANIZATION.fullmatch(form["organization"]):
            return self._form(form, "Give the organization's name as it stands in its GitHub address.")
        manifest = read_manifest()
        manifest |= {
            "name": form["name"] or manifest["name"],
            "url": address,
            "hook_attributes": {"url": f"{address}/webhook"},
            "redirect_url": f"{_origin_of(request)}/setup/callback",
        }
        action = f"{self._service.settings.site.new_app_url(form['organization'])}?state={self._state}"
        return page("confirm.html", manifest=manifest, encoded=json.dumps(manifest), action=action, form=form)

    async def finish(self, request: web.Request) -> web.Response:
        if refusal := self._refusal(request.query.get("state", ""), self._state):
            return refusal
        path = f"/app-manifests/{quote(request.query.get('code', ''), safe='')}/conversions"
        try:
            app = (await self._service.rest.call("POST", path, Registration, None)).content
        except (Unavailable, Refused) as fault:
            log.warning("GitHub did not hand over the App's credentials.", extra={"cause": type(fault).__name__})
            advice = "Reload this page. If that does not help, delete the new App on GitHub and open the link again."
            return page("notice.html", 502, heading="GitHub did not hand over the credentials", text=advice)
        credentials = Credentials(app.id, app.pem, app.webhook_secret)
        file = save_credentials(credentials, self._service.settings.data_dir)
        self._service.start_working(credentials)
        log.info("Registered the App.", extra={"app": app.id})
        return page("done.html", install_url=f"{app.html_url}/installations/new", file=file)

    def _form(self, form: dict[str, str], error: str = "") -> web.Response:
        site = self._service.settings.site.url
        return page("start.html", 400 if error else 200, form={"organization": ""} | form, error=error, site=site)

    def _refusal(self, offered: str, expected: str) -> web.Response | None:
        if self._service.credentials:
            return page("notice.html", 403, heading="Already set up", text="This server has its credentials.")
        if not secrets.compare_digest(offered.encode(errors="replace"), expected.encode()):
            advice = "Open the link that the server printed when it last started."
            return page("notice.html", 403, heading="This page needs its link", text=advice)
        return None


def _origin_of(request: web.Request) -> str:
    """As the browser sees it, which is where GitHub has to send it back to."""
    return f"{'https' if request.headers.get('X-Forwarded-Proto') == 'https' else request.scheme}://{request.host}"
