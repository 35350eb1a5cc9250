"""One package, on one line, between two states of its repository.

Most pull requests call for neither the changelog nor the docs, so their readers are imported on demand.
"""

from collections.abc import Collection, Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.ancestry import tags_within
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._globs import matches_path
from semver_bot._policy.lines import ReleaseLine, line_of
from semver_bot._policy.packages import Package
from semver_bot._policy.releases import Day, Tip, releases_of
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.snapshots import Snapshots
from semver_bot._versions import Release

if TYPE_CHECKING:
    from semver_bot._changelog.changelog import Changelog
    from semver_bot._policy.docs import Docs


class Context(Struct, frozen=True, kw_only=True):
    """What all the packages of a repository share. The trees are the whole repository's."""

    repository: Repository
    policy: Policy
    day: Day
    base: Tree
    head: Tree

    def scope_of(self, package: Package, tip: Tip, target: str, source: str = "") -> "Scope":
        """The package, on the line of the branch `target`."""
        releases = releases_of(package, tip, self.day, self.policy, self.repository)

        def contained() -> set[str]:
            return tags_within(self.repository, tip.commit) if tip.commit else set()

        return Scope(self, package, line_of(target, source, releases, self.policy, contained))


class Scope(Struct, frozen=True, dict=True):
    context: Context
    package: Package
    line: ReleaseLine

    @property
    def policy(self) -> Policy:
        return self.context.policy

    @property
    def cache(self) -> Cache:
        return self.context.repository.cache

    @cached_property
    def snapshots(self) -> Snapshots:
        """It has the `base` and the `head`. `state_at` adds releases."""
        release = partial(self.tree_at, self.line.release) if self.line.release else None
        base, head = self.context.base, self.context.head
        return self.package.snapshots(self.policy, self.cache, base=base, head=head, release=release)

    def tree_at(self, release: Release | None) -> Tree:
        """The whole repository at that release. With no release, at the base."""
        return self.context.repository.tag_tree(release.tag) if release else self.context.base

    def state_at(self, release: Release | None) -> str:
        """The name under which `snapshots` has that release. With no release, the base."""
        if release is None:
            return "base"
        name = "release" if release == self.line.release else f"tag {release.tag}"
        self.snapshots.add(name, self.package.within(self.tree_at(release)))
        return name

    def changelog_in(self, tree: Tree) -> "Changelog":
        if tree not in self._changelogs:
            self._changelogs[tree] = self._find_changelog(tree)
        return self._changelogs[tree]

    @cached_property
    def _changelogs(self) -> dict[Tree, "Changelog"]:
        return {}

    def _find_changelog(self, tree: Tree) -> "Changelog":
        """A nested Go module uses the root's changelog unless it has one."""
        from semver_bot._changelog.changelog import Changelog

        habits = self.policy.changelog.habits
        own = Changelog(tree, self.package.folder, habits, self.cache)
        if self.package.is_listed or own.files or own.fragments:
            return own
        return Changelog(tree, "", habits, self.cache)

    @cached_property
    def released_docs(self) -> "Docs":
        return self._docs_in(self.tree_at(self.line.release))

    @cached_property
    def head_docs(self) -> "Docs":
        return self._docs_in(self.context.head)

    def _docs_in(self, tree: Tree) -> "Docs":
        from semver_bot._policy.docs import Docs

        return Docs(tree, self.package.folder, self.cache)

    def matching(self, paths: Iterable[str], globs: Collection[str]) -> list[str]:
        """A glob may start at the repository's root or at the package's, in any letter case."""
        folder, lowered = f"{self.package.folder}/".lower(), [glob.lower() for glob in globs]

        def matches(path: str) -> bool:
            return matches_path(path, lowered) or matches_path(path.removeprefix(folder), lowered)

        return sorted(path for path in paths if matches(path.lower()))

    def texts(self, tree: Tree, globs: Collection[str]) -> list[str]:
        return [tree.text(path) for path in self.matching(tree.files, globs)]
