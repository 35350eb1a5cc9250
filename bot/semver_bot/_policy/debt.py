"""What a pull request has to announce in the changelog, and the entries that it brings for that."""

from collections.abc import Sequence
from functools import cached_property

from msgspec import Struct

from semver_bot._changelog.entries import Entry
from semver_bot._changelog.habits import Section
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._policy.facts import Facts, names
from semver_bot._text import one_line
from semver_bot._versions import Version, is_final, parse_version


class Debt(Struct, frozen=True, dict=True):
    facts: Facts
    findings: Sequence[Finding]
    since: Tree
    """What that tree's changelog already had does not pay it."""

    @cached_property
    def entries(self) -> list[Entry]:
        return self.facts.new_entries if self.since is self.facts.base else self.facts.entries_since(self.since)

    def texts_under(self, section: Section) -> list[str]:
        return [entry.text for entry in self.entries if entry.serves(section)]

    def titles_that_name(self, findings: Sequence[Finding]) -> list[str]:
        """The headings or fragment types of the entries that name any of the findings."""
        if self.facts.changelog.generator:
            return []
        naming = (entry for entry in self.entries if any(names([entry.text], finding) for finding in findings))
        return sorted({one_line(entry.titles[0]) for entry in naming if entry.titles})


def debt_of(facts: Facts) -> Debt | None:
    """None where the pull request owes no entry of any kind."""
    policy = facts.policy.changelog
    if not policy.enabled:
        return None
    if policy.due == "pull-request":
        return Debt(facts, facts.findings, facts.base)
    if makes_a_release(facts):
        return Debt(facts, facts.findings_since_release, facts.scope.tree_at(facts.line.release))
    return None


def makes_a_release(facts: Facts) -> bool:
    """Whether the pull request declares a final version, or opens a version's block, above the release."""
    released = facts.line.version or Version(0)
    declared = facts.newly_declared_version
    if declared and is_final(declared) and (parse_version(declared) or released) > released:
        return True
    if all(facts.head.files.get(file.path) == facts.base.files.get(file.path) for file in facts.changelog.files):
        return False
    opened = facts.changelog.final_versions() - facts.scope.changelog_in(facts.base).final_versions()
    return any(version > released for version in opened)
