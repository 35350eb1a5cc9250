"""Finds the tree that a user names: a ref, a folder or a wheel."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._git.repository import GitFailed, Repository
from semver_bot._git.tree import Tree


@contextmanager
def trees_named(old: str, new: str, repo: Path, cache: Cache) -> Iterator[tuple[Tree, Tree]]:
    """`repo` need be no repository where neither name is a ref."""
    with ExitStack() as stack:
        repository: Repository | GitFailed
        try:
            repository = stack.enter_context(Repository(repo, cache))
        except GitFailed as error:
            repository = error
        yield _tree_named(old, repository), _tree_named(new, repository)


def _tree_named(name: str, repository: Repository | GitFailed) -> Tree:
    """A ref wins over a folder of the same name; `./name` is always the folder."""
    if isinstance(repository, Repository) and (commit := repository.find_commit(name)):
        return repository.tree(commit)
    from semver_bot._git.disk import folder_tree, wheel_tree

    if os.path.exists(name):
        return folder_tree(Path(name)) if os.path.isdir(name) else wheel_tree(Path(name))
    if isinstance(repository, GitFailed):
        raise CannotJudge(f"There is no folder or wheel {name!r}, and {repository}")
    if name.endswith(".whl"):
        raise CannotJudge(f"There is no folder or wheel {name!r}. Check the path.")
    return repository.tree(repository.commit(name))
