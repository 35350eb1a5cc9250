"""The strictest policy that a repository's history keeps. The defaults are where it starts."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol, TypeVar

from msgspec import Struct

from semver_bot._git.repository import Repository
from semver_bot._history.backtest import Merge, last_merges
from semver_bot._history.learning import layout, own_words
from semver_bot._history.learning.habits import HABITS
from semver_bot._history.learning.lessons import Lesson, policy_of
from semver_bot._history.learning.occasions import merge_occasion, recent_steps, release_occasion, tried, within
from semver_bot._history.learning.study import HABIT, Study
from semver_bot._history.steps import release_steps
from semver_bot._policy.packages import packages_of
from semver_bot._policy.releases import Tip, today
from semver_bot._policy.scope import Context, Scope
from semver_bot._text import plural

T = TypeVar("T")

_MERGES = 100
_FEW_MERGES = 10
# On a very large repository the newest part of the history has to do.
_SECONDS_FOR_RELEASES = _SECONDS_FOR_MERGES = 60


class Progress(Protocol):
    def __call__(self, steps: Sequence[T], description: str) -> Iterable[T]: ...


class Learned(Struct, frozen=True, kw_only=True):
    lessons: Sequence[Lesson]
    releases: int
    """How many were compared."""
    merges: Sequence[Merge]
    """Those that were replayed, newest first."""
    gaps: Sequence[str]
    """What could not be learned, and why."""


def learn(repository: Repository, tip: Tip, branch: str, progress: Progress) -> Learned:
    packages = layout.packages_in(repository, tip.tree)
    scopes = scopes_at(repository, tip, branch, packages)
    lessons = [*_at_a_glance(repository, scopes), *packages]
    policy = policy_of(lessons)
    steps = release_steps(repository, tip, policy.parse())
    merges = last_merges(repository, branch, _MERGES) if tip.commit else []

    releases = [release_occasion(repository, step) for step in recent_steps(repository, steps)]
    release_trials = list(tried(within(_SECONDS_FOR_RELEASES, progress(releases, "Comparing releases")), policy))
    merged = [merge_occasion(repository, merge, steps) for merge in merges]
    merge_trials = list(tried(within(_SECONDS_FOR_MERGES, progress(merged, "Replaying merges")), policy))

    study = Study(lessons, [*release_trials, *merge_trials], scopes)
    for habit in progress(HABITS, "Looking for habits"):
        for lesson in list(habit(study)):
            study = study.having_learned(lesson)
    replayed = merged.index(merge_trials[-1].occasion) + 1 if merge_trials else 0
    return Learned(
        lessons=study.lessons,
        releases=len(release_trials),
        merges=merges[:replayed],
        gaps=list(_gaps(repository, len(release_trials), replayed)),
    )


def scopes_at(repository: Repository, tip: Tip, branch: str, lessons: Sequence[Lesson]) -> list[Scope]:
    """The packages as they stand today."""
    policy = policy_of(lessons).parse()
    context = Context(repository=repository, policy=policy, day=today(repository), base=tip.tree, head=tip.tree)
    target = repository.branch_name(branch)
    return [context.scope_of(package, tip, target) for package in packages_of(policy, tip.tree)]


def _at_a_glance(repository: Repository, scopes: Sequence[Scope]) -> Iterator[Lesson]:
    yield from layout.calendar_versions(scopes)
    yield from layout.branches_for_breaks(repository)
    yield from layout.missing_changelog(scopes)
    yield from own_words.modules_that_promise_less(scopes)


def _gaps(repository: Repository, releases: int, merges: int) -> Iterator[str]:
    if repository.is_shallow:
        yield "This clone is shallow, so older habits are unknown. Run `git fetch --unshallow --tags`, and start again."
    if releases < HABIT:
        yield (
            f"With {plural(releases, 'pair')} of releases to compare, it could not learn what a release may break. "
            "Strict SemVer is assumed."
        )
    if merges < _FEW_MERGES:
        yield f"With {plural(merges, 'merge')} to replay, it could not learn how the changelog is kept."
