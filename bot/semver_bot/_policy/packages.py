"""The packages of a repository: the parts that are released on their own."""

import posixpath
from collections.abc import Collection, Sequence

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import separate_packages
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.registry import SURFACES
from semver_bot._surfaces.snapshots import Snapshots


class Part(Struct, frozen=True):
    folder: str = ""
    tag_prefix: str = ""
    others: Sequence[str] = ()
    """The folders of the repository's other packages."""
    surfaces: Collection[str] = tuple(SURFACES)
    is_listed: bool = True
    """False for a nested Go module that the policy does not name."""

    @property
    def name(self) -> str:
        return self.folder or "."

    def within(self, repository: Tree) -> Tree:
        return repository.subtree(self.folder, self.others)

    def states(self, policy: Policy, cache: Cache, **repositories: Tree) -> Snapshots:
        trees = {state: self.within(tree) for state, tree in repositories.items()}
        return Snapshots(trees, policy.settings, cache, self.surfaces)


def parts_of(policy: Policy, *trees: Tree) -> list[Part]:
    """Those that the policy lists; or else the root, and each nested Go module with the tags that Go gives it."""
    prefixes = {posixpath.normpath(f"/{each.path}").strip("/"): each.tag_prefix for each in policy.package}
    prefixes = prefixes or {"": ""}
    listed = set(prefixes)
    for package in separate_packages(*trees) if "" in prefixes else ():
        prefixes.setdefault(package.folder, package.tag_prefix)
    parts = [Part(folder, prefix, tuple(prefixes), is_listed=folder in listed) for folder, prefix in prefixes.items()]
    # Contract files outside every package are still promised.
    if policy.contract and "" not in prefixes:
        parts.append(Part(others=tuple(prefixes), surfaces=("contract",)))
    return parts
