"""The parts of GitHub's JSON that we read. None of them holds a URL, so no payload can send a token anywhere."""

import re
from collections.abc import Mapping
from typing import Annotated

from msgspec import Meta, Struct

from semver_bot._model import PullRequest

Sha = Annotated[str, Meta(pattern=r"\A[0-9a-f]{40,64}\Z")]
FullName = Annotated[str, Meta(pattern=r"\A\w[\w.-]*/(?!\.\.?\Z)[\w.-]+\Z")]

QUEUE_BRANCHES = "gh-readonly-queue/*"
NAMELESS_GROUP = "The merge group's branch names no pull request."

_QUEUE_BRANCH = re.compile(
    r"(?:refs/heads/)?gh-readonly-queue/(?P<target>.+)/pr-(?P<number>\d+)-(?P<base>[0-9a-f]{40})"
)


class Identified(Struct, frozen=True):
    id: int


class User(Struct, frozen=True):
    login: str = ""
    """An enterprise account has none."""
    type: str = "User"

    @property
    def is_bot(self) -> bool:
        return self.type == "Bot"


class Repository(Struct, frozen=True):
    id: int
    full_name: FullName
    archived: bool = False
    private: bool = False
    default_branch: str | None = None
    open_issues_count: int | None = None
    """Pull requests count as issues."""


class Installation(Struct, frozen=True):
    id: int
    suspended_at: str | None = None
    account: User | None = None
    permissions: dict[str, str] = {}


class Label(Struct, frozen=True):
    name: str


class Branch(Struct, frozen=True):
    ref: str


class Base(Branch, frozen=True):
    """Its `sha` is left out, since that does not follow the branch."""

    repo: Repository


class HeadRepository(Struct, frozen=True):
    id: int
    full_name: FullName | None = None


class Head(Branch, frozen=True):
    sha: Sha
    repo: HeadRepository | None = None
    """None once a fork is deleted."""


class Stack(Struct, frozen=True):
    base: Branch
    id: int | None = None


class Pull(Struct, frozen=True):
    number: int
    state: str
    base: Base
    head: Head
    title: str
    updated_at: str = ""
    body: str | None = None
    user: User | None = None
    labels: tuple[Label, ...] = ()
    stack: Stack | None = None

    @property
    def target(self) -> str:
        """Where it ends up. In a stack, `base` is only the pull request beneath it."""
        return (self.stack or self).base.ref

    @property
    def branches(self) -> set[str]:
        """Those whose commits its verdict depends on."""
        return {self.target, self.base.ref}

    @property
    def is_open(self) -> bool:
        return self.state == "open"


class MergeGroup(Struct, frozen=True):
    head_sha: Sha
    head_ref: str
    base_sha: Sha

    @classmethod
    def on_branch(cls, ref: str, head_sha: str) -> "MergeGroup | None":
        """A merge queue names its branches after all that an event would tell."""
        match = _QUEUE_BRANCH.fullmatch(ref)
        return cls(head_sha, ref, match["base"]) if match else None

    @property
    def pull_number(self) -> int | None:
        match = _QUEUE_BRANCH.fullmatch(self.head_ref)
        return int(match["number"]) if match else None

    @property
    def target(self) -> str | None:
        match = _QUEUE_BRANCH.fullmatch(self.head_ref)
        return match["target"] if match else None


class Comment(Struct, frozen=True):
    id: int
    created_at: str
    updated_at: str
    body: str = ""
    user: User | None = None
    performed_via_github_app: Identified | None = None


class CheckRun(Struct, frozen=True):
    id: int
    status: str
    conclusion: str | None = None
    external_id: str | None = None
    started_at: str | None = None


def merge_groups_in(refs: Mapping[str, str]) -> list[MergeGroup]:
    groups = (MergeGroup.on_branch(ref, commit) for ref, commit in refs.items())
    return [group for group in groups if group]


def facts_of(pull: Pull, refs: Mapping[str, str], group: MergeGroup | None = None) -> PullRequest:
    """`refs` has the commits of the branches, by their full names. A `group` is judged in the pull request's place."""
    # A bot's text quotes other projects' advisories.
    title, body = ("", "") if pull.user and pull.user.is_bot else (pull.title, pull.body or "")
    return PullRequest(
        target=pull.target,
        target_commit=refs.get(f"refs/heads/{pull.target}", ""),
        head_commit=group.head_sha if group else pull.head.sha,
        base_commit=group.base_sha if group else refs.get(f"refs/heads/{pull.base.ref}"),
        number=pull.number,
        source=pull.head.ref,
        is_fork=pull.head.repo is None or pull.head.repo.id != pull.base.repo.id,
        labels=tuple(sorted(label.name for label in pull.labels)),
        title=title,
        body=body,
    )
