"""What people do in a repository. Each act changes the stand-in, then sends the webhooks that GitHub would."""

import time
from contextlib import contextmanager
from copy import deepcopy

from tests import mux
from tests.repository import Repo
from tests.standin.hub import APP_ID, BOT, next_id, stamp, wait_for

WRITER, AUTHOR, STRANGER = "writer", "author", "stranger"
PERMISSIONS = {WRITER: "write", AUTHOR: "read", "chores[bot]": "write"}


def user(login):
    return {"login": login, "type": "Bot" if login.endswith("[bot]") else "User"}


def new_comment(number, login, body):
    now = stamp()
    app = {"id": APP_ID} if login == BOT else None
    dates = {"created_at": now, "updated_at": now}
    return {"id": next_id(), "on": number, "user": user(login), "body": body, "performed_via_github_app": app, **dates}


def label_names(pull):
    return [label["name"] for label in pull["labels"]]


class Project:
    """A repository with the App installed, the branches `main` and `next`, and the release v1.4.0."""

    def __init__(self, hub, files=mux.RELEASED, installation=None, name=None, is_private=False, is_installed=True):
        self.hub = hub
        self.id = next_id()
        self.installation = installation or next_id()
        self.name = name or f"acme/mux-{self.id}"
        self.is_private, self.is_installed = is_private, is_installed
        self.labels = set()
        self.former_name = None
        self.pulls, self.comments, self.runs = [], [], []
        self._withheld = None
        self.repo = Repo(hub.folder / str(self.id))
        self.repo.commit(files, tag="v1.4.0")
        self.repo.git("branch", "next")
        self.repo.git("config", "uploadpack.allowAnySHA1InWant", "true")
        hub.projects.append(self)

    @property
    def shape(self):
        facts = {"private": self.is_private, "open_issues_count": len(self.open_pulls)}
        return {"id": self.id, "full_name": self.name, "default_branch": "main", **facts}

    @property
    def open_pulls(self):
        return [pull for pull in self.pulls if pull["state"] == "open"]

    def pull_shape(self, pull):
        return {**pull, "base": {**pull["base"], "repo": self.shape}}

    def send(self, event, **fields):
        payload = {"installation": {"id": self.installation}, "repository": self.shape, **fields}
        if self._withheld is not None:
            self._withheld.append((event, payload))
        else:
            assert self.hub.deliver(event, payload) in (200, 202)

    @contextmanager
    def withheld(self):
        """Act as usual, but collect the webhooks in place of sending them."""
        earlier, self._withheld = self._withheld, []
        yield self._withheld
        self._withheld = earlier

    @contextmanager
    def lagging(self):
        """The webhooks go out, but reads show things as they were until the App has looked once."""
        before = deepcopy((self.pulls, self.comments))
        with self.withheld() as events:
            yield
        after, (self.pulls, self.comments) = (self.pulls, self.comments), before
        since = len(self.hub.calls)
        for event in events:
            self.hub.deliver(*event)
        wait_for(lambda: self.hub.calls_like(f"GET .*{self.name}/", since))
        wait_for(lambda: time.time() - self.hub.calls_like(self.name, since)[-1].time > 1)
        self.pulls, self.comments = after

    def push(self, branch, edits, **fields):
        before, sha = self.repo.git("rev-parse", branch), self._commit(branch, edits)
        self.repo.git("update-ref", f"refs/heads/{branch}", sha)
        self.send("push", ref=f"refs/heads/{branch}", before=before, commits=[{"modified": list(edits)}], **fields)

    def tag(self, name):
        self.repo.git("tag", "--annotate", "--message=Release", name, "main")
        self.send("push", ref=f"refs/tags/{name}", created=True)

    def open_pull(self, edits, base="main", labels=(), source="topic", fork=False, author=AUTHOR, sha=None, **fields):
        home = {"id": next_id(), "full_name": f"{author}/fork"} if fork else {"id": self.id, "full_name": self.name}
        pull = {
            "number": len(self.pulls) + 1,
            "state": "open",
            "title": "Improve connections",
            "body": None,
            "user": user(author),
            "labels": [{"name": name} for name in labels],
            "base": {"ref": base},
            "head": {"ref": source, "sha": sha or self._commit(base, edits), "repo": home},
            **fields,
        }
        self.pulls.append(pull)
        self._changed(pull, "opened")
        return pull

    def amend(self, pull, edits):
        before = pull["head"]["sha"]
        pull["head"] = {**pull["head"], "sha": self._commit(before, edits)}
        self._changed(pull, "synchronize", before=before)

    def label(self, pull, names, by=WRITER):
        pull["labels"] = [{"name": name} for name in names]
        self._changed(pull, "labeled" if names else "unlabeled", sender=user(by))

    def edit(self, pull, **fields):
        pull.update(fields)
        self._changed(pull, "closed" if pull["state"] == "closed" else "stacked" if "stack" in fields else "edited")

    def retarget(self, pull, base):
        changes, pull["base"] = {"base": {"ref": {"from": pull["base"]["ref"]}}}, {"ref": base}
        self._changed(pull, "edited", changes=changes)

    def rerun(self, sha, branch=None):
        self.send(
            "check_run", action="rerequested", check_run={"check_suite": {"head_sha": sha, "head_branch": branch}}
        )

    def enqueue(self, pull, edits):
        target = pull["base"]["ref"]
        tip, sha = self.repo.git("rev-parse", target), self._commit(target, edits | {"queued": str(next_id())})
        group = {"head_sha": sha, "head_ref": f"refs/heads/gh-readonly-queue/{target}/pr-{pull['number']}-{tip}"}
        self.repo.git("update-ref", group["head_ref"], sha)
        self.send("merge_group", action="checks_requested", merge_group={**group, "base_sha": tip})
        return {"head": {"sha": sha, "ref": group["head_ref"].removeprefix("refs/heads/")}}

    def comment(self, pull, login, body):
        self.comments.append(comment := new_comment(pull["number"], login, body))
        self._commented(comment, "created")
        return comment

    def edit_comment(self, comment, body):
        changes = {"body": {"from": comment["body"]}}
        comment.update(body=body, updated_at="2099-01-01T00:00:00Z")
        self._commented(comment, "edited", changes=changes)

    def delete_comment(self, comment):
        self.comments.remove(comment)
        self._commented(comment, "deleted")

    def runs_of(self, pull):
        return [run for run in self.runs if run["head_sha"] == pull["head"]["sha"]]

    def verdict(self, pull, conclusion, saying=""):
        """Waits until that is what the newest run shows, and gives its output."""

        def shown():
            newest = self.runs_of(pull)[-1:]
            return [run for run in newest if run["conclusion"] == conclusion and saying in run["output"]["summary"]]

        return wait_for(shown)[0]["output"]

    def replies(self, pull):
        return [each for each in self.comments if each["on"] == pull["number"] and each["user"]["login"] == BOT]

    def ask(self, pull, login, body):
        """Comments, and gives the reply's text."""
        earlier = len(self.replies(pull))
        self.comment(pull, login, body)
        return wait_for(lambda: self.replies(pull)[earlier:])[0]["body"]

    def _commit(self, parent, edits):
        self.repo.git("checkout", "--force", "--detach", parent)
        return self.repo.commit(edits)

    def _changed(self, pull, action, **fields):
        pull["updated_at"] = stamp()
        self.send("pull_request", action=action, pull_request=self.pull_shape(pull), **fields)

    def _commented(self, comment, action, **fields):
        issue = {"number": comment["on"], "pull_request": {}}
        self.send("issue_comment", action=action, issue=issue, comment=dict(comment), **fields)
