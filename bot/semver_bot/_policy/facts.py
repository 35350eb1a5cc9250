"""The facts about one package in one pull request. The costly ones are worked out when a rule first asks."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from msgspec import Struct

from semver_bot._changelog.entries import Entry, gained
from semver_bot._changelog.generated import entry_in_title
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import declared_version
from semver_bot._model import Bump, Impact, PullRequest, Waiver, highest
from semver_bot._policy.lines import ReleaseLine
from semver_bot._policy.schema import Policy
from semver_bot._policy.scope import Scope
from semver_bot._policy.weighing import findings_that_count, waived
from semver_bot._text import folded, has_word
from semver_bot._versions import Version

if TYPE_CHECKING:
    from semver_bot._changelog.changelog import Changelog


class Proposal(Struct, frozen=True, kw_only=True):
    """What the pull request says and does, across all packages."""

    pull: PullRequest
    base_commit: str
    has_breaks: bool
    policy_fault: str | None
    """What is wrong with the policy file as the pull request leaves it."""


class Facts(Struct, frozen=True, kw_only=True, dict=True):
    proposal: Proposal
    scope: Scope
    findings: Sequence[Finding]
    waivers: tuple[Waiver, ...]
    """Those that have had a say in the findings."""
    is_touched: bool
    """The pull request concerns this package, so its labels and text do."""

    @property
    def pull(self) -> PullRequest:
        return self.proposal.pull

    @property
    def policy(self) -> Policy:
        return self.scope.policy

    @property
    def line(self) -> ReleaseLine:
        return self.scope.line

    @property
    def base(self) -> Tree:
        return self.scope.context.base

    @property
    def head(self) -> Tree:
        return self.scope.context.head

    def has_label(self, label: str) -> bool:
        return bool(label) and folded(label) in map(folded, self.pull.labels)

    @cached_property
    def breaks(self) -> list[Finding]:
        return with_impact("breaking", self.findings)

    @cached_property
    def major_breaks(self) -> list[Finding]:
        return [finding for finding in self.breaks if not finding.minor_tier]

    @property
    def declares_break(self) -> bool:
        """Whether it has the label with no break to be seen, which says that behaviour breaks."""
        return self.has_label(self.policy.label) and self.is_touched and not self.proposal.has_breaks

    @cached_property
    def bump(self) -> Bump:
        bumps = [finding.bump for finding in self.findings]
        if self.declares_break:
            bumps.append(self.line.break_bump)
        return highest(bumps)

    @property
    def next_version(self) -> Version | None:
        if self.line.version is None or self.policy.versioning == "calendar":
            return None
        return self.line.version.bumped(self.bump)

    def version_declared_in(self, tree: Tree) -> str | None:
        return declared_version(self.scope.package.within(tree), self.scope.cache)

    @cached_property
    def newly_declared_version(self) -> str | None:
        """The version that the pull request sets, if it sets one."""
        if not self.scope.snapshots.touched:
            return None
        version = self.version_declared_in(self.head)
        return None if version == self.version_declared_in(self.base) else version

    @cached_property
    def findings_since_release(self) -> list[Finding]:
        """What this pull request was let off does not come back here."""
        if self.line.release is None:
            return list(self.findings)
        let_off = {each.fingerprint for each in self.findings if each.impact == "notice" and each.bump == "patch"}
        findings = findings_that_count(self.scope, self.scope.state_at(self.line.release))
        return [each for each in findings if each.bump == "patch" or each.fingerprint not in let_off]

    @cached_property
    def changelog(self) -> "Changelog":
        return self.scope.changelog_in(self.head)

    @cached_property
    def new_entries(self) -> list[Entry]:
        return self.entries_since(self.base)

    def entries_since(self, tree: Tree) -> list[Entry]:
        """What the head has and that tree lacks, in the blocks that are still to be released."""
        entries = self.changelog.new_entries(self.scope.changelog_in(tree))
        if release := self.line.release:
            released = self.scope.changelog_in(self.scope.tree_at(release))
            entries = [entry for entry in entries if not released.has_released(entry.block, release.version)]
        if self.changelog.generator and (in_title := entry_in_title(self.pull.title, self.pull.body)):
            entries.append(in_title)
        return entries

    @cached_property
    def new_migration_notes(self) -> list[str]:
        return self.migration_notes_since(self.base)

    def migration_notes_since(self, tree: Tree) -> list[str]:
        changed = self.scope.matching(self.head.changed_from(tree), self.policy.migration.files)
        return [entry.text for entry in gained(_passages(tree, changed), _passages(self.head, changed))]


def facts_about(
    scopes: Sequence[Scope], pull: PullRequest, base_commit: str, policy_fault: str | None = None
) -> list[Facts]:
    """For each package of one pull request."""
    weighed = [waived(findings_that_count(scope, "base"), pull.waivers) for scope in scopes]
    has_breaks = any(with_impact("breaking", findings) for findings, _ in weighed)
    proposal = Proposal(pull=pull, base_commit=base_commit, has_breaks=has_breaks, policy_fault=policy_fault)
    packages = []
    for scope, (findings, waivers) in zip(scopes, weighed, strict=True):
        has_changed = bool(findings or (scope.package.has_code and scope.snapshots.touched))
        is_touched = has_changed or len(scopes) == 1
        packages.append(
            Facts(proposal=proposal, scope=scope, findings=findings, waivers=waivers, is_touched=is_touched)
        )
    return packages


def _passages(tree: Tree, paths: Iterable[str]) -> Iterator[Entry]:
    """Each paragraph, bullet, heading and table row of those files."""
    for path in paths:
        text = re.sub(r"(?s)<!--.*?-->", "", tree.text(path)) if path in tree.files else ""
        for passage in re.split(r"\n\s*\n|\n\s*(?:[-*+] |(?=[|#]))", f"\n{text}"):
            if passage.strip():
                yield Entry(passage)


def with_impact(impact: Impact, findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.impact == impact]


def names(texts: Iterable[str], finding: Finding) -> bool:
    """Whether one of the texts names the finding's symbol, its class or the parameter that changed."""
    words = finding.words
    return any(has_word(text, word) for text in texts for word in words)


def symbols_of(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(finding.symbol for finding in findings))
