"""The steps from each release of a package to its next."""

from collections.abc import Sequence

from msgspec import Struct

from semver_bot._git.repository import Repository
from semver_bot._model import Bump, Line
from semver_bot._policy.lines import ReleaseLine
from semver_bot._policy.packages import Package, packages_of
from semver_bot._policy.releases import Day, Tip, releases_of, today
from semver_bot._policy.schema import Policy
from semver_bot._policy.scope import Context, Scope
from semver_bot._versions import Release


class Step(Struct, frozen=True):
    package: Package
    history: Sequence[Release]
    """All that came before, oldest first."""
    later: Release

    @property
    def earlier(self) -> Release:
        return self.history[-1]

    @property
    def made(self) -> Bump:
        return self.later.version.bump_since(self.earlier.version)


def release_steps(repository: Repository, tip: Tip, policy: Policy) -> list[Step]:
    """Package by package, oldest first."""
    steps = []
    for package in packages_of(policy, tip.tree):
        final = releases_of(package, tip, today(repository), policy, repository).final
        steps += [Step(package, final[:count], final[count]) for count in range(1, len(final))]
    return steps


def scope_of_step(repository: Repository, step: Step, policy: Policy, line_name: Line = "minor") -> Scope:
    """The later release, as one change to the earlier."""
    old, new = repository.tag_tree(step.earlier.tag), repository.tag_tree(step.later.tag)
    # A Go module that was nested at the time was no part of this package.
    of_the_time = (each for each in packages_of(policy, old, new) if each.folder == step.package.folder)
    day = Day(repository.tag_dates[step.later.tag], [release.tag for release in step.history])
    line = ReleaseLine(
        name=line_name,
        history=step.history,
        before_1_0=step.earlier.version.major == 0,
        minors_take_breaks=policy.versioning != "semver",
        upcoming_major=step.later.version.major,
    )
    context = Context(repository=repository, policy=policy, day=day, base=old, head=new)
    return Scope(context, next(of_the_time, step.package), line)
