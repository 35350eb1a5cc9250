"""Which of a repository's tags are a package's releases."""

import time
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase

from msgspec import Struct

from semver_bot._git.ancestry import relation, tags_within
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import Identity, identity_of, member_folders
from semver_bot._policy.packages import Package
from semver_bot._policy.schema import Policy
from semver_bot._versions import Release, Spelling, Version, oldest_first, parse_version

SECONDS_A_DAY = 24 * 3600

_RELEASES_THAT_SHOW_A_SCHEME = 8
_FIRST_YEAR_IN_TWO_DIGITS = 15


class Day(Struct, frozen=True):
    """When a verdict is given: today, or the day of a past merge."""

    time: int
    tags: Collection[str]
    """Those that the repository has by then."""


def today(repository: Repository) -> Day:
    return Day(int(time.time()), repository.tags)


class Tip(Struct, frozen=True):
    """The newest commit of the branch that is judged against."""

    commit: str | None
    """None in a repository with no commit yet."""
    tree: Tree


class Releases(Struct, frozen=True):
    """What one package has released, as seen from the tip of one branch."""

    final: Sequence[Release]
    """Oldest first."""
    spelling: Spelling
    identity: Identity
    """What the package says of itself at the tip."""


def releases_of(package: Package, tip: Tip, day: Day, policy: Policy, repository: Repository) -> Releases:
    identity = identity_of(package.within(tip.tree), repository.cache)
    spelling = Spelling(package.tag_prefix, identity.names)
    # `cli/v1.0.0` is the nested package's, even where the root is published as `cli`.
    theirs = tuple(prefix for prefix in package.neighbours.values() if len(prefix) > len(package.tag_prefix))
    tags = [tag for tag in unignored(day.tags, policy) if not tag.startswith(theirs)]
    is_the_whole_repository = not (policy.package or package.folder)
    if is_the_whole_repository and (member := _member_that_took_over(package, tip, tags, spelling, repository)):
        identity, spelling = member, _named_tags_of(member)
    spelled = list(filter(None, map(spelling.release_in, tags)))
    final = oldest_first(
        release
        for release in spelled
        if release.is_final and not _is_retracted(release, identity) and not _only_follows(release, spelled, repository)
    )
    if tip.commit:
        final = _without_strays(final, parse_version(identity.version), tip.commit, repository)
    return Releases(final, spelling, identity)


def unignored(tags: Collection[str], policy: Policy) -> list[str]:
    return [tag for tag in tags if not any(fnmatchcase(tag, glob) for glob in policy.ignore_tags)]


def has_calendar_versions(releases: Sequence[Release], repository: Repository) -> bool:
    """Whether the newest releases start with the year in which they were made, in two digits or in four."""
    newest = releases[-_RELEASES_THAT_SHOW_A_SCHEME:]
    if len(newest) < 2 or newest[-1].version.major < _FIRST_YEAR_IN_TWO_DIGITS:
        return False
    dated = []
    for release in newest:
        year = time.gmtime(repository.tag_dates[release.tag]).tm_year
        # A fix to December's release may come in January.
        if release.version.major in (year, year - 1, year % 100, year % 100 - 1):
            dated.append(release)
    # A project that counts its majors may be at 24 in 2024 by chance, but its releases of other years are not.
    return newest[-1] in dated and len(dated) >= 2 and _keeps_pace(dated, releases)


def _member_that_took_over(
    package: Package, tip: Tip, tags: Sequence[str], spelling: Spelling, repository: Repository
) -> Identity | None:
    """Where a workspace has gone from `v1.2.3` to `name@1.2.3`, the member that has been released most since."""
    own = {tag for tag in tags if spelling.release_in(tag)}
    if len(own) == len(tags):
        return None
    last_own = max((repository.tag_dates[tag] for tag in own), default=0)
    since = [tag for tag in tags if tag not in own and repository.tag_dates[tag] >= last_own]
    if not since:
        return None
    root = package.within(tip.tree)
    members = [identity_of(root.subtree(folder), repository.cache) for folder in member_folders(root)]
    plain_versions = {release.version[:2] for tag in own if (release := spelling.release_in(tag))}

    def releases_since(member: Identity) -> int:
        return sum(1 for tag in since if (release := _named_tags_of(member).release_in(tag)) and release.is_final)

    def keeps_the_plain_tags(member: Identity) -> bool:
        version = parse_version(member.version)
        return version is not None and version[:2] == max(plain_versions, default=None) and not releases_since(member)

    if any(map(keeps_the_plain_tags, members)):
        return None
    return max(filter(releases_since, members), key=releases_since, default=None)


def _named_tags_of(member: Identity) -> Spelling:
    return Spelling(f"{member.names[0]}@" if member.names else "@", member.names)


def _keeps_pace(dated: Sequence[Release], releases: Sequence[Release]) -> bool:
    """Whether the first number moved on with the year, or jumped to it."""
    first = dated[0].version.major
    has_moved_on = dated[-1].version.major > first
    return has_moved_on or first - 1 not in {release.version.major for release in releases}


def _is_retracted(release: Release, identity: Identity) -> bool:
    return any(_is_between(release.version, lowest, highest) for lowest, highest in identity.retracted)


def _is_between(version: Version, lowest: str, highest: str) -> bool:
    low, high = parse_version(lowest), parse_version(highest)
    if low is None or high is None:
        return False
    # A pre-release comes before its release, so retracting up to one leaves the release standing.
    ends_at_a_pre_release = "-" in highest
    return low <= version < high if ends_at_a_pre_release else low <= version <= high


def _only_follows(release: Release, spelled: Sequence[Release], repository: Repository) -> bool:
    """Whether it is a bare `v2` that is moved along behind `v2.0.0`, `v2.1.0` and so on."""
    if len(release.numbers) > 1:
        return False
    longer = {each.tag for each in spelled if len(each.numbers) > 1 and each.numbers[0] == release.numbers[0]}
    return bool(longer) and not longer.isdisjoint(tags_within(repository, repository.tags[release.tag]))


def _without_strays(
    releases: Sequence[Release], declared: Version | None, tip: str, repository: Repository
) -> list[Release]:
    """A stray is far above the rest and outside the branch, or has a history of its own."""

    def stands(release: Release) -> str:
        return relation(repository, repository.tags[release.tag], tip)

    kept: list[Release] = []
    for release in releases:
        majors_below = [version.major for version in (declared, kept[-1].version if kept else None) if version]
        is_far_above = bool(majors_below) and release.version.major > max(majors_below) + 1
        if not is_far_above or stands(release) == "contained":
            kept.append(release)
    # Where no release shares the branch's history, the history was rewritten, and they all count.
    related = (count for count in range(len(kept), 0, -1) if stands(kept[count - 1]) != "unrelated")
    return kept[: next(related, len(kept))] if len(kept) > 1 else kept
