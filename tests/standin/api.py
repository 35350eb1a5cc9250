"""The REST routes that the App uses, with GitHub's validation and limits."""

import re
import secrets
import time
from dataclasses import dataclass

import jwt

from tests.standin.hub import APP_ID, BOT, Hub, app_key, app_pem, next_id, stamp
from tests.standin.project import PERMISSIONS, new_comment

ROUTES = []
REPO = r"/repos/([^/]+/[^/]+)"


class Rejected(Exception):
    def __init__(self, status, headers=None):
        self.status, self.headers = status, headers or {}


@dataclass
class Ask:
    hub: Hub
    path: str
    token: str
    body: dict

    def require_jwt(self):
        try:
            claims = jwt.decode(self.token, app_key().public_key(), ["RS256"], issuer=str(APP_ID))
        except jwt.PyJWTError:
            raise Rejected(401) from None
        require(claims["exp"] <= time.time() + 600, 401)

    def reachable(self):
        require(self.token in self.hub.tokens, 401)
        installation, only = self.hub.tokens[self.token]
        return [
            each for each in self.hub.projects if each.installation == installation and each.id in (only or [each.id])
        ]

    def project(self, name):
        for project in self.reachable():
            if name == project.former_name:
                raise Rejected(301, {"Location": self.path.replace(name, project.name)})
            if name == project.name:
                return project
        raise Rejected(404)


def require(condition, status):
    if not condition:
        raise Rejected(status)


def route(method, pattern):
    return lambda handler: ROUTES.append((method, re.compile(f"/api/v3{pattern}"), handler))


@route("GET", "/app/installations")
def installations(ask):
    ask.require_jwt()
    return [{"id": each} for each in sorted({project.installation for project in ask.hub.projects})]


@route("POST", r"/app/installations/(\d+)/access_tokens")
def access_token(ask, installation):
    ask.require_jwt()
    require(any(project.installation == int(installation) for project in ask.hub.projects), 404)
    ask.hub.issued.append(token := f"ghs_{APP_ID}_{secrets.token_urlsafe(200)}.{secrets.token_urlsafe(180)}")
    ask.hub.tokens[token] = (int(installation), ask.body.get("repository_ids"))
    return {"token": token, "expires_at": stamp(3600)}


@route("POST", r"/app-manifests/(\w+)/conversions")
def conversion(ask, code):
    require(code in ask.hub.manifests, 404)
    return {"id": APP_ID, "pem": app_pem(), "webhook_secret": ask.hub.secret, "html_url": f"{ask.hub.url}/apps/semver"}


@route("GET", "/installation/repositories")
def repositories(ask):
    return {"repositories": [project.shape for project in ask.reachable()]}


@route("GET", f"{REPO}/pulls")
def pulls(ask, name):
    project = ask.project(name)
    return [project.pull_shape(pull) for pull in project.open_pulls]


@route("GET", rf"{REPO}/pulls/(\d+)")
def pull(ask, name, number):
    project = ask.project(name)
    require(int(number) <= len(project.pulls), 404)
    return project.pull_shape(project.pulls[int(number) - 1])


@route("GET", rf"{REPO}/issues/(\d+)/comments")
def comments(ask, name, number):
    return [comment for comment in ask.project(name).comments if comment["on"] == int(number)]


@route("POST", rf"{REPO}/issues/(\d+)/comments")
def add_comment(ask, name, number):
    require(0 < len(ask.body["body"]) <= 65_536, 422)
    ask.project(name).comments.append(comment := new_comment(int(number), BOT, ask.body["body"]))
    return comment


@route("GET", f"{REPO}/collaborators/([^/]+)/permission")
def permission(ask, name, login):
    require(ask.project(name) and login in PERMISSIONS, 404)
    return {"permission": PERMISSIONS[login]}


@route("GET", rf"{REPO}/commits/(\w+)/check-runs")
def runs(ask, name, sha):
    found = [run for run in ask.project(name).runs if run["head_sha"] == sha]
    return {"check_runs": found if "filter=all" in ask.path else found[-1:]}


@route("POST", f"{REPO}/check-runs")
def add_run(ask, name):
    output, notes = ask.body["output"], ask.body["output"].get("annotations", [])
    require(
        ask.body["name"] == "semver" and len(output["title"]) < 255 and len(output["summary"].encode()) <= 65_535, 422
    )
    require(
        len(notes) <= 50 and all(note["path"] and note["message"] and note["start_line"] > 0 for note in notes), 422
    )
    ask.project(name).runs.append(run := {"id": next_id(), "time": time.time(), "started_at": stamp(), **ask.body})
    return run
