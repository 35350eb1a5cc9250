"""The two functions that programs may import."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from semver_bot._cache import default_cache
from semver_bot._errors import CannotJudge
from semver_bot._findings import worst_first
from semver_bot._git.repository import GitFailed, Repository
from semver_bot._git.tree import Tree
from semver_bot._judge import judge
from semver_bot._model import Diff, PullRequest, Verdict, highest
from semver_bot._policy.file import PolicyFile
from semver_bot._policy.grading import graded
from semver_bot._policy.packages import parts_of
from semver_bot._policy.schema import Policy
from semver_bot._text import decode

PathLike = str | os.PathLike[str]


def check(
    repo: PathLike = ".",
    *,
    base: str | None = None,
    head: str | None = None,
    target: str | None = None,
    source: str | None = None,
    labels: Iterable[str] = (),
    title: str = "",
    body: str = "",
    fork: bool = False,
    policy: PathLike | None = None,
) -> Verdict:
    """Judge `head` (default: the working tree) as a pull request into `base` (default: the default branch).

    `target` and `source` are the names of the two branches, where the refs do not tell them. `policy` is a file to try
    in place of the target's. Raises `CannotJudge`.
    """
    with Repository(Path(repo), default_cache()) as repository:
        base = base or repository.default_branch()
        pull = PullRequest(
            target_commit=repository.commit(base),
            head_commit=repository.commit(head) if head else None,
            target=target or repository.branch_name(base),
            source=repository.branch_name(head or "HEAD") if source is None else source,
            is_fork=fork,
            labels=tuple(labels),
            title=title,
            body=body,
        )
        return judge(repository, pull, _read_policy(Path(policy)) if policy else None)


def diff(old: PathLike, new: PathLike, repo: PathLike = ".") -> Diff:
    """The API changes between two refs of `repo`, folders or wheels. No policy applies. Raises `CannotJudge`."""
    policy, cache = Policy(), default_cache()
    with ExitStack() as stack:
        repository: Repository | GitFailed
        try:
            repository = stack.enter_context(Repository(Path(repo), cache))
        except GitFailed as error:
            repository = error
        base, head = (_tree_named(os.fspath(side), repository) for side in (old, new))
        states = (part.states(policy, cache, base=base, head=head) for part in parts_of(policy, base, head))
        changes = worst_first(graded((change for each in states for change in each.changes("base")), policy))
    return Diff(highest(change.bump for change in changes), changes)


def _tree_named(name: str, repository: Repository | GitFailed) -> Tree:
    """A ref wins over a folder of the same name; `./name` is always the folder."""
    if isinstance(repository, Repository) and (commit := repository.find_commit(name)):
        return repository.tree(commit)
    from semver_bot._git.disk import folder_tree, wheel_tree

    if os.path.exists(name):
        return folder_tree(Path(name)) if os.path.isdir(name) else wheel_tree(Path(name))
    if isinstance(repository, GitFailed) or name.endswith(".whl"):
        cause = f", and {repository}" if isinstance(repository, GitFailed) else ". Check the path."
        raise CannotJudge(f"There is no folder or wheel {name!r}{cause}")
    return repository.tree(repository.commit(name))


def _read_policy(file: Path) -> PolicyFile:
    try:
        return PolicyFile(str(file), decode(file.read_bytes()))
    except OSError as error:
        raise CannotJudge(f"The policy file {file} cannot be read: {error.strerror}.") from None
