"""The lowest version that the changes since the release allow."""

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding, worst_first
from semver_bot._git.repository import Repository
from semver_bot._languages.registry import declared_version
from semver_bot._model import BlindSpot, Bump, highest
from semver_bot._policy.blind_spots import blind_spots_in
from semver_bot._policy.packages import packages_of
from semver_bot._policy.releases import Tip, today
from semver_bot._policy.schema import Policy
from semver_bot._policy.scope import Context, Scope
from semver_bot._policy.weighing import findings_that_count
from semver_bot._versions import Version, parse_version

_FIRST_VERSION = Version(0, 1)


class NextVersion(Struct, frozen=True, kw_only=True):
    path: str
    release: str | None
    bump: Bump
    next_version: str | None
    """None where the versions are dates."""
    changes: tuple[Finding, ...]


class Outlook(Struct, frozen=True):
    packages: tuple[NextVersion, ...]
    blind_spots: tuple[BlindSpot, ...]


def next_versions(repository: Repository, tip: Tip, branch: str, policy: Policy) -> Outlook:
    context = Context(repository=repository, policy=policy, day=today(repository), base=tip.tree, head=tip.tree)
    scopes = [_since_the_release(context.scope_of(package, tip, branch)) for package in packages_of(policy, tip.tree)]
    return Outlook(tuple(map(_next_version, scopes)), blind_spots_in(context, scopes, quotable=policy))


def _since_the_release(scope: Scope) -> Scope:
    return replace(scope, context=replace(scope.context, base=scope.tree_at(scope.line.release)))


def _next_version(scope: Scope) -> NextVersion:
    release = scope.line.release
    findings = worst_first(findings_that_count(scope, "base"))
    bump = highest(finding.bump for finding in findings)
    if release:
        version = release.version.bumped(bump)
    else:
        declared = declared_version(scope.package.within(scope.context.head), scope.cache)
        version = parse_version(declared) or _FIRST_VERSION
    return NextVersion(
        path=scope.package.name,
        release=release.tag if release else None,
        bump=bump,
        next_version=None if scope.policy.versioning == "calendar" else str(version),
        changes=findings,
    )
