"""Gives each finding its impact and bump, from the policy and from what the symbol was released with."""

from collections.abc import Iterable

from msgspec.structs import replace

from semver_bot._findings import Finding, Symbol
from semver_bot._model import Bump, lineage
from semver_bot._policy.schema import Policy
from semver_bot._policy.tiers import is_sealed_by, promise_of
from semver_bot._surfaces.snapshots import Snapshots


def graded(findings: Iterable[Finding], policy: Policy, break_bump: Bump = "major") -> list[Finding]:
    """The findings that are public under the policy, with its impacts and their bumps."""
    kept = []
    for finding in findings:
        promise = promise_of(finding, policy)
        if promise == "none":
            continue
        impact = policy.impact.get(finding.kind, finding.impact)
        finding = replace(finding, impact=impact, minor_tier=promise == "minor")
        if impact == "breaking":
            example = finding.example or finding.before or finding.after
            finding = replace(finding, example=example, bump="minor" if finding.minor_tier else break_bump)
        elif impact != "notice":
            finding = replace(finding, bump="minor")
        kept.append(finding)
    return kept


def as_promised(finding: Finding, policy: Policy, snapshots: Snapshots, state: str) -> Finding:
    """A break, less what the policy or the symbol's marks in that state never promised."""
    if finding.impact != "breaking":
        return finding
    if finding.only_annotations and policy.annotations == "notice" and finding.kind not in policy.impact:
        return settled(finding, "Only a type checker can see that.")
    symbol = nearest_symbol(snapshots, state, finding)
    if finding.only_implementers and (is_sealed_by(policy, finding) or (symbol and symbol.sealed)):
        return replace(settled(finding, "The type is sealed, so it may grow."), impact="addition", bump="minor")
    if symbol and symbol.experimental:
        return replace(finding, bump="minor", minor_tier=True)
    return finding


def nearest_symbol(snapshots: Snapshots, state: str, finding: Finding) -> Symbol | None:
    """The changed symbol in that state, or the one around it where it was not there."""
    found = (snapshots.find(state, finding.surface, name) for name in lineage(finding.symbol)[:2])
    return next(filter(None, found), None)


def settled(finding: Finding, because: str) -> Finding:
    """The finding as a notice that asks for nothing."""
    return replace(finding, impact="notice", bump="patch", message=f"{finding.message} {because}", example=None)
