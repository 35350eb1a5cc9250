"""Two trees in, their API changes out. No rule is asked, so none is loaded."""

from semver_bot._cache import Cache
from semver_bot._findings import Finding, worst_first
from semver_bot._git.tree import Tree
from semver_bot._judgement import Comparison
from semver_bot._model import highest
from semver_bot._policy.coverage import blind_spots_in_the_api
from semver_bot._policy.grading import as_promised, graded
from semver_bot._policy.packages import packages_of
from semver_bot._policy.schema import Policy


def compare(old: Tree, new: Tree, cache: Cache) -> Comparison:
    """The changes between two trees, with no policy and no release."""
    defaults = Policy()
    findings: list[Finding] = []
    coverages = []
    for package in packages_of(defaults, old, new):
        snapshots = package.snapshots(defaults, cache, base=old, head=new)
        findings += (
            as_promised(finding, defaults, snapshots, "base") if finding.only_implementers else finding
            for finding in graded(snapshots.changes("base"), defaults)
        )
        coverages.append((package, snapshots.coverage()))
    blind_spots = tuple(dict.fromkeys(blind_spots_in_the_api(coverages)))
    return Comparison(highest(finding.bump for finding in findings), worst_first(findings), blind_spots)
