"""Decides which findings count: against the release, against the docs, and after what maintainers have let pass."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from semver_bot._findings import Finding
from semver_bot._model import Waiver, is_within, lineage
from semver_bot._policy.grading import as_promised, graded, settled
from semver_bot._policy.schema import Accepted
from semver_bot._policy.scope import Scope
from semver_bot._surfaces.registry import SURFACES
from semver_bot._versions import version_at_the_end


def findings_that_count(scope: Scope, since: str) -> list[Finding]:
    """The findings from that state, which is the base or the release, to the head."""
    findings = graded(scope.snapshots.changes(since), scope.policy, scope.line.break_bump)
    if not findings:
        return []
    findings = _against_the_release(scope, findings, since)
    promised_in = scope.state_at(scope.line.release)
    findings = [_unless_accepted(scope, finding) for finding in findings]
    findings = [as_promised(finding, scope.policy, scope.snapshots, promised_in) for finding in findings]
    if scope.policy.public == "documented":
        findings = [_unless_undocumented(scope, finding) for finding in findings]
    return findings


def waived(findings: Sequence[Finding], waivers: Collection[Waiver]) -> tuple[list[Finding], tuple[Waiver, ...]]:
    """The findings once the waivers have had their say, and the waivers that had one."""
    breaks = [finding for finding in findings if finding.impact == "breaking"]
    used = tuple(waiver for waiver in waivers if any(each.is_among(waiver.fingerprints) for each in breaks))
    covered = {fingerprint for waiver in used for fingerprint in waiver.fingerprints}
    return [settled(each, "Waived.") if covered and each.is_among(covered) else each for each in findings], used


def is_undocumented(scope: Scope, finding: Finding) -> bool:
    """A break is held against the release's docs. What is new may be documented by the same pull request."""
    if SURFACES[finding.surface].promised_by != "source" or scope.released_docs.cover(finding):
        return False
    return finding.impact == "breaking" or not scope.head_docs.cover(finding)


def _unless_undocumented(scope: Scope, finding: Finding) -> Finding:
    if finding.bump != "patch" and is_undocumented(scope, finding):
        return settled(finding, "The docs do not name it.")
    return finding


def _unless_accepted(scope: Scope, finding: Finding) -> Finding:
    if finding.impact == "breaking":
        for entry in scope.policy.accepted:
            if _is_current(scope, entry) and any(is_within(path, entry.symbol) for path in finding.paths):
                return settled(finding, f"Accepted: {entry.reason}")
    return finding


def _is_current(scope: Scope, entry: Accepted) -> bool:
    """An entry lapses once a newer release than its own is the baseline."""
    release, named = scope.line.release, version_at_the_end(entry.release)
    return release is None or release.tag == entry.release or (named is not None and release.version <= named)


def _against_the_release(scope: Scope, findings: list[Finding], since: str) -> list[Finding]:
    """What never shipped cannot break anyone, and what has shipped asks for nothing again."""
    release = scope.line.release
    weighty = [finding for finding in findings if finding.bump != "patch"]
    if release is None or not weighty or scope.snapshots.are_equal(since, scope.state_at(release)):
        return findings
    since_release = _SinceRelease(graded(scope.snapshots.changes("release", focus=weighty), scope.policy))

    def weighed(finding: Finding) -> Finding:
        if finding.bump == "patch" or since_release.confirms(finding):
            return finding
        if finding.impact == "breaking":
            return settled(finding, f"That breaks nothing in `{release.tag}`.")
        return settled(finding, f"`{release.tag}` already has that.")

    return list(map(weighed, findings))


class _SinceRelease:
    """The findings since the release, for asking whether one since the base is among them."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._at: dict[str, list[Finding]] = defaultdict(list)
        self._inside: dict[str, list[Finding]] = defaultdict(list)
        for finding in findings:
            if finding.bump == "patch":
                continue
            for path in finding.paths:
                self._at[path].append(finding)
                for outer in lineage(path)[1:]:
                    self._inside[outer].append(finding)

    def confirms(self, finding: Finding) -> bool:
        confirm = self._confirms_break if finding.impact == "breaking" else self._confirms_news
        return any(confirm(finding, path) for path in finding.paths)

    def _confirms_news(self, finding: Finding, path: str) -> bool:
        is_unreleased = any(each.event == "arrived" for outer in lineage(path) for each in self._at[outer])
        return is_unreleased or any(finding.impact in (each.impact, "addition") for each in self._at[path])

    def _confirms_break(self, finding: Finding, path: str) -> bool:
        if any(each.impact == "breaking" and _is_same_break(finding, each) for each in self._at[path]):
            return True
        return finding.event == "left" and any(each.impact == "breaking" for each in self._inside[path])


def _is_same_break(finding: Finding, since_release: Finding) -> bool:
    if finding.event == "left" or not (finding.parts or since_release.parts):
        return True
    return not set(finding.parts).isdisjoint(since_release.parts)
