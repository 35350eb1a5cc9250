"""The REST routes that the App uses, with GitHub's validation and limits."""

import base64
import re
import secrets
import time
from dataclasses import dataclass

import jwt

from tests.standin.hub import APP_ID, BOT, Hub, app_key, app_pem, next_id, stamp
from tests.standin.project import PERMISSIONS, label_names, new_comment

ROUTES = []
REPO = r"/repos/([^/]+/[^/]+)"


class Rejected(Exception):
    def __init__(self, status, headers=None, message="No"):
        self.status, self.headers, self.message = status, headers or {}, message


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

    def require_permission(self, name, *levels):
        if self.hub.permissions_of.get(self.token, self.hub.granted).get(name) not in levels:
            raise Rejected(403, message="Resource not accessible by integration")

    def readable(self, name):
        """Any token reads a public repository."""
        public = (each for each in self.hub.projects if each.name == name and not each.is_private)
        return next(public, None) or self.project(name)

    def reachable(self):
        require(self.token in self.hub.tokens, 401)
        installation, only = self.hub.tokens[self.token]
        installed = (each for each in self.hub.projects if each.installation == installation and each.is_installed)
        return [each for each in installed if only is None or each.id in only]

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
    numbers = sorted({project.installation for project in ask.hub.projects if project.is_installed})
    return [{"id": each, "account": {"login": "acme"}, "permissions": ask.hub.granted} for each in numbers]


@route("GET", f"{REPO}/installation")
def installation_of(ask, name):
    ask.require_jwt()
    found = [project for project in ask.hub.projects if project.name == name and project.is_installed]
    require(found, 404)
    return {"id": found[0].installation}


@route("GET", "/app")
def registration(ask):
    ask.require_jwt()
    return {"slug": BOT.removesuffix("[bot]"), "permissions": ask.hub.permissions, "events": ask.hub.events}


@route("GET", "/app/hook/config")
def hook(ask):
    ask.require_jwt()
    return ask.hub.hook


@route("GET", "/app/hook/deliveries")
def deliveries(ask):
    ask.require_jwt()
    return ask.hub.deliveries


@route("POST", r"/app/installations/(\d+)/access_tokens")
def access_token(ask, installation):
    ask.require_jwt()
    installed = [each for each in ask.hub.projects if each.installation == int(installation) and each.is_installed]
    require(installed, 404)
    only = ask.body.get("repository_ids")
    if names := ask.body.get("repositories"):
        only = [each.id for each in installed if each.name.partition("/")[2] in names]
        require(only, 422)
    ask.hub.issued.append(token := f"ghs_{APP_ID}_{secrets.token_urlsafe(200)}.{secrets.token_urlsafe(180)}")
    ask.hub.tokens[token] = (int(installation), only)
    ask.hub.permissions_of[token] = dict(ask.hub.granted)
    return {"token": token, "expires_at": stamp(3600)}


@route("POST", r"/app-manifests/(\w+)/conversions")
def conversion(ask, code):
    require(code in ask.hub.manifests, 404)
    return {"id": APP_ID, "pem": app_pem(), "webhook_secret": ask.hub.secret, "html_url": f"{ask.hub.url}/apps/semver"}


@route("GET", "/installation/repositories")
def repositories(ask):
    return {"repositories": [project.shape for project in ask.reachable()]}


@route("GET", "/rate_limit")
def rate_limit(ask):
    return {"rate": {name.lower(): value for name, value in ask.hub.quota.items()}}


@route("GET", f"{REPO}/pulls")
def pulls(ask, name):
    project = ask.project(name)
    listed = project.pulls if "state=all" in ask.path else project.open_pulls
    if "sort=updated&direction=desc" in ask.path:
        listed = sorted(listed, key=lambda pull: pull["updated_at"])[::-1]
    shape = project.shape
    return [{**pull, "base": {**pull["base"], "repo": shape}} for pull in listed]


@route("GET", REPO)
def repository(ask, name):
    return ask.readable(name).shape


@route("GET", f"{REPO}/contents/(.+)")
def contents(ask, name, path):
    repo = ask.readable(name).repo
    require(repo.git("ls-tree", "main", path), 404)
    return {"encoding": "base64", "content": base64.encodebytes(repo.git("show", f"main:{path}").encode()).decode()}


@route("GET", f"{REPO}/labels/(.+)")
def label(ask, name, label_name):
    require(label_name in ask.project(name).labels, 404)
    return {"name": label_name}


@route("POST", rf"{REPO}/issues/(\d+)/labels")
def add_labels(ask, name, number):
    project = ask.project(name)
    require(set(ask.body["labels"]) <= project.labels, 403)
    pull = project.pulls[int(number) - 1]
    project.label(pull, [*label_names(pull), *ask.body["labels"]], by=BOT)
    return pull["labels"]


@route("DELETE", rf"{REPO}/issues/(\d+)/labels/(.+)")
def remove_label(ask, name, number, label_name):
    project = ask.project(name)
    pull = project.pulls[int(number) - 1]
    require(label_name in label_names(pull), 404)
    project.label(pull, [each for each in label_names(pull) if each != label_name], by=BOT)
    return pull["labels"]


@route("GET", rf"{REPO}/pulls/(\d+)")
def pull(ask, name, number):
    project = ask.project(name)
    ask.require_permission("pull_requests", "read", "write")
    require(int(number) <= len(project.pulls), 404)
    return project.pull_shape(project.pulls[int(number) - 1])


@route("GET", rf"{REPO}/issues/(\d+)/comments")
def comments(ask, name, number):
    return [comment for comment in ask.project(name).comments if comment["on"] == int(number)]


@route("POST", rf"{REPO}/issues/(\d+)/comments")
def add_comment(ask, name, number):
    require(0 < len(ask.body["body"]) <= 65_536, 422)
    require(not ask.project(name).pulls[int(number) - 1].get("locked"), 403)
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
    ask.require_permission("checks", "write")
    output, notes = ask.body["output"], ask.body["output"].get("annotations", [])
    require(
        ask.body["name"] == "semver" and len(output["title"]) < 255 and len(output["summary"].encode()) <= 65_535, 422
    )
    require(
        len(notes) <= 50 and all(note["path"] and note["message"] and note["start_line"] > 0 for note in notes), 422
    )
    ask.project(name).runs.append(run := {"id": next_id(), "time": time.time(), "started_at": stamp(), **ask.body})
    return run
