"""Questions about releases: what the next version must be, and whether past ones kept the promise."""

from collections.abc import Iterator
from itertools import pairwise

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._errors import CannotJudge
from semver_bot._findings import worst_first
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import declared_version
from semver_bot._model import BUMPS, Bump, Change, highest
from semver_bot._policy.grading import changes_that_count
from semver_bot._policy.lines import Standing, standing_of
from semver_bot._policy.packages import Part, parts_of
from semver_bot._policy.schema import Policy
from semver_bot._versions import Release, Version, parse_version, releases_among

_FIRST_VERSION = Version(0, 1)


class NextVersion(Struct, frozen=True):
    path: str
    release: str | None
    bump: Bump
    next_version: str
    changes: tuple[Change, ...]


class Step(Struct, frozen=True):
    """From one release to the next."""

    part: Part
    earlier: Release
    later: Release


class Audited(Struct, frozen=True, kw_only=True):
    path: str
    release: str
    previous: str
    made: Bump
    needed: Bump | None = None
    """None if the two could not be compared."""
    changes: tuple[Change, ...] = ()
    error: str | None = None

    @property
    def kept(self) -> bool | None:
        return BUMPS.index(self.made) >= BUMPS.index(self.needed) if self.needed else None


def next_versions(repository: Repository, head: Tree, branch: str, policy: Policy) -> Iterator[NextVersion]:
    cache = repository.cache
    for part in parts_of(policy, head):
        declared = parse_version(declared_version(part.within(head), cache))
        standing = standing_of(branch, "", releases_among(repository.tags, part.tag_prefix), declared, policy)
        if standing.release is None:
            yield NextVersion(part.name, None, "patch", str(declared or _FIRST_VERSION), ())
            continue
        changes = _since(repository.tag_tree(standing.release.tag), head, part, standing, policy, cache)
        bump = highest(change.bump for change in changes)
        yield NextVersion(part.name, standing.release.tag, bump, str(standing.release.version.bumped(bump)), changes)


def release_steps(repository: Repository, head: Tree, policy: Policy) -> list[Step]:
    histories = ((part, releases_among(repository.tags, part.tag_prefix)) for part in parts_of(policy, head))
    if steps := [Step(part, *pair) for part, releases in histories for pair in pairwise(releases)]:
        return steps
    raise CannotJudge(
        "There are fewer than two release tags such as v1.2.3. For other tags, set a package's `tag-prefix`."
    )


def audit(repository: Repository, step: Step, policy: Policy) -> Audited:
    earlier, later = step.earlier, step.later
    row = Audited(
        path=step.part.name, release=later.tag, previous=earlier.tag, made=later.version.bump_since(earlier.version)
    )
    try:
        old, new = repository.tag_tree(earlier.tag), repository.tag_tree(later.tag)
        # A Go module that was nested at the time was no part of this package.
        part = next((each for each in parts_of(policy, old, new) if each.folder == step.part.folder), step.part)
        standing = Standing("minor", [earlier], before_1_0=earlier.version.major == 0)
        changes = _since(old, new, part, standing, policy, repository.cache)
    except CannotJudge as error:
        return replace(row, error=str(error).partition(". Mend")[0])
    return replace(row, needed=highest(change.bump for change in changes), changes=changes)


def _since(
    release: Tree, head: Tree, part: Part, standing: Standing, policy: Policy, cache: Cache
) -> tuple[Change, ...]:
    states = part.states(policy, cache, base=release, release=release, head=head)
    return worst_first(changes_that_count(states, "release", policy, standing))
