"""The facts about one package in one pull request. The costly ones are worked out when a rule first asks."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from semver_bot._cache import Cache
from semver_bot._changelog.changelog import Changelog
from semver_bot._changelog.entries import Entry, gained
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._model import Bump, PullRequest, highest
from semver_bot._policy.lines import Standing
from semver_bot._policy.packages import Part
from semver_bot._policy.schema import Policy
from semver_bot._surfaces.snapshots import Snapshots
from semver_bot._text import has_word, matches_path
from semver_bot._versions import Release, Version


@dataclass(frozen=True, kw_only=True)
class Case:
    pull: PullRequest
    policy: Policy
    policy_fault: str | None
    """What is wrong with the policy file as the pull request leaves it."""
    part: Part
    standing: Standing
    states: Snapshots
    changes: Sequence[Finding]
    is_touched: bool
    """The pull request concerns this package, so its labels and text do."""
    has_breaks_elsewhere: bool
    base: Tree
    head: Tree
    """Like `base`, the whole repository."""
    tag_tree: Callable[[str], Tree]
    cache: Cache

    def has_label(self, label: str) -> bool:
        return bool(label) and label.casefold() in (each.casefold() for each in self.pull.labels)

    @cached_property
    def breaks(self) -> list[Finding]:
        return [change for change in self.changes if change.impact == "breaking"]

    @cached_property
    def major_breaks(self) -> list[Finding]:
        return [change for change in self.breaks if not change.minor_tier]

    @property
    def deprecations(self) -> list[Finding]:
        return [change for change in self.changes if change.impact == "deprecation"]

    @property
    def raised_runtimes(self) -> list[Finding]:
        return [change for change in self.changes if change.impact == "notice" and change.bump == "minor"]

    @property
    def declares_break(self) -> bool:
        """The label with no break to be seen says that behaviour breaks."""
        return self.has_label(self.policy.label) and self.is_touched and not (self.breaks or self.has_breaks_elsewhere)

    @cached_property
    def bump(self) -> Bump:
        return highest([change.bump for change in self.changes] + [self.standing.break_bump] * self.declares_break)

    @property
    def next_version(self) -> Version | None:
        return self.standing.version.bumped(self.bump) if self.standing.version else None

    def state_at(self, release: Release | None) -> tuple[str, Tree]:
        """The name under which `states` has a release, and its whole tree. With no release, the base's."""
        if release is None:
            return "base", self.base
        name, tree = "release" if release == self.standing.release else f"tag {release.tag}", self.tag_tree(release.tag)
        self.states.add(name, self.part.within(tree))
        return name, tree

    def changelog_in(self, tree: Tree) -> Changelog:
        """A module that is a package only by Go's conventions shares the root's, unless it has its own."""
        own, root = (
            Changelog(tree, folder, self.policy.changelog.path, self.cache) for folder in (self.part.folder, "")
        )
        return own if self.part.is_listed or own.paths or own.fragments else root

    @cached_property
    def changelog(self) -> Changelog:
        return self.changelog_in(self.head)

    @cached_property
    def new_entries(self) -> list[Entry]:
        return self.changelog.new_entries(self.changelog_in(self.base), self.standing.version)

    def matching(self, paths: Iterable[str], globs: Collection[str]) -> list[str]:
        """A glob may start at the repository's root or at the package's, in any letter case."""
        prefix, lowered = f"{self.part.folder}/".lower(), [glob.lower() for glob in globs]
        return sorted(
            p for p in paths if any(matches_path(v, lowered) for v in {p.lower(), p.lower().removeprefix(prefix)})
        )

    def texts(self, tree: Tree, globs: Collection[str]) -> list[str]:
        return [tree.text(path) for path in self.matching(tree.files, globs)]

    @cached_property
    def new_migration_notes(self) -> list[str]:
        changed = self.matching(self.head.changed_from(self.base), self.policy.migration.files)
        before, after = (_passages(tree, changed) for tree in (self.base, self.head))
        return [entry.text for entry in gained(before, after)]


def _passages(tree: Tree, paths: Iterable[str]) -> Iterator[Entry]:
    for text in (re.sub(r"(?s)<!--.*?-->", "", tree.text(path)) for path in paths if path in tree.files):
        yield from (
            Entry(passage) for passage in re.split(r"\n\s*\n|\n\s*(?:[-*+] |(?=[|#]))", f"\n{text}") if passage.strip()
        )


def names(texts: Iterable[str], change: Finding) -> bool:
    words = change.words
    return any(has_word(text, word) for text in texts for word in words)


def symbols_of(changes: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(change.symbol for change in changes))
