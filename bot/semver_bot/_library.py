"""The two functions that programs may import. Every command imports this module too, so each loads its own part."""

import os
from collections.abc import Iterable
from pathlib import Path

from msgspec.structs import replace

from semver_bot._cache import default_cache
from semver_bot._git.naming import trees_named
from semver_bot._git.repository import Repository
from semver_bot._results import Diff, Verdict, diff_of, verdict_of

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
    owner_policy: PathLike | None = None,
) -> Verdict:
    """Judge `head` (default: the working tree) as a pull request into `base` (default: the default branch).

    `target` and `source` are the names of the two branches, where the refs do not tell them. `policy` is a file to try
    in place of the target's, and `owner_policy` one that gives its defaults. Raises `CannotJudge`.
    """
    from semver_bot._judge import Policies, judge, pull_request_between

    policies = Policies.read(owner_policy, policy)
    with Repository(Path(repo), default_cache()) as repository:
        pull = pull_request_between(repository, base, head, target=target, source=source)
        pull = replace(pull, is_fork=fork, labels=tuple(labels), title=title, body=body)
        return verdict_of(judge(repository, pull, policies, with_remedies=False))


def diff(old: PathLike, new: PathLike, repo: PathLike = ".") -> Diff:
    """The API changes between two refs of `repo`, folders or wheels. No policy applies. Raises `CannotJudge`."""
    from semver_bot._compare import compare

    cache = default_cache()
    with trees_named(os.fspath(old), os.fspath(new), Path(repo), cache) as (old_tree, new_tree):
        return diff_of(compare(old_tree, new_tree, cache))
