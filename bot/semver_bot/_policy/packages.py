"""The packages of a repository: the parts that are released on their own."""

import posixpath
from collections.abc import Callable, Collection, Sequence

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import separate_packages
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.registry import SURFACES
from semver_bot._surfaces.snapshots import Snapshots


class Package(Struct, frozen=True):
    folder: str = ""
    tag_prefix: str = ""
    neighbours: dict[str, str] = {}
    """The tag prefixes of the repository's other packages, by their folders."""
    surfaces: Collection[str] = tuple(SURFACES)
    is_listed: bool = True
    """False for a nested Go module that the policy does not name."""
    has_code: bool = True
    """False for the rest of a monorepo, which holds only contract files."""

    @property
    def name(self) -> str:
        return self.folder or "."

    def within(self, repository: Tree) -> Tree:
        return repository.subtree(self.folder, self.neighbours)

    def snapshots(
        self, policy: Policy, cache: Cache, *, base: Tree, head: Tree, release: Callable[[], Tree] | None = None
    ) -> Snapshots:
        """The trees are the whole repository's."""
        trees = {"base": self.within(base), "head": self.within(head)}
        own_release = (lambda: self.within(release())) if release else None
        return Snapshots(trees, policy.settings, cache, self.surfaces, own_release)


def packages_of(policy: Policy, *trees: Tree) -> Sequence[Package]:
    """Those that the policy lists; or else the root, and each nested Go module with the tags that Go gives it."""
    listed = {folder_of(each.path): each.tag_prefix for each in policy.package} or {"": ""}
    prefixes = dict(listed)
    if "" in listed:
        for nested in separate_packages(*trees):
            prefixes.setdefault(nested.folder, nested.tag_prefix)
    packages = []
    for folder, prefix in prefixes.items():
        neighbours = {other: theirs for other, theirs in prefixes.items() if other != folder}
        packages.append(Package(folder, prefix, neighbours, is_listed=folder in listed))
    # Contract files outside every package are still promised.
    if policy.contract and "" not in listed:
        from_policy = tuple(name for name, surface in SURFACES.items() if surface.promised_by == "policy")
        packages.append(Package(neighbours=prefixes, surfaces=from_policy, has_code=False))
    return packages


def folder_of(path: str) -> str:
    """A policy's path, as a tree spells it: empty for the root."""
    return posixpath.normpath(f"/{path}").strip("/")
