"""Finds the merged commits that brought the changes since a release."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial

from semver_bot._errors import CannotJudge
from semver_bot._findings import Finding
from semver_bot._git.ancestry import Commit, merges_up_to
from semver_bot._policy.facts import Facts

_MAX_FINDINGS = 5
_MAX_MERGES = 4096


def merges_that_brought(facts: Facts, findings: Sequence[Finding]) -> list[Commit]:
    """Oldest first. Each of the first few findings costs one bisection of the target's history."""
    scope, release = facts.scope, facts.line.release
    if release is None:
        return []
    repository = scope.context.repository
    merges = merges_up_to(repository, facts.proposal.base_commit, _MAX_MERGES, after=repository.tags[release.tag])[::-1]

    def has(finding: Finding, commit: Commit) -> bool:
        snapshots = scope.package.snapshots(
            facts.policy, scope.cache, base=scope.tree_at(release), head=repository.tree(commit.id)
        )
        try:
            found = snapshots.changes("base", focus=[finding])
        except CannotJudge:
            return False
        return any((each.symbol, each.kind) == (finding.symbol, finding.kind) for each in found)

    one_for_each_symbol = list({finding.symbol: finding for finding in findings}.values())
    positions = {bisect_left(merges, True, key=partial(has, each)) for each in one_for_each_symbol[:_MAX_FINDINGS]}
    # A finding that no merge has is this pull request's own.
    return [merges[position] for position in sorted(positions) if position < len(merges)]
