"""The text of `init`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from semver_bot._history.backtest import Replayed
from semver_bot._history.learning.learn import Learned
from semver_bot._history.learning.lessons import Lesson
from semver_bot._policy.blind_spots import blind_spots_in
from semver_bot._policy.file import POLICY_PATH
from semver_bot._policy.scope import Scope
from semver_bot._report.backtest import outcome
from semver_bot._report.terminal import BOLD, DIM, YELLOW, blind_spot_lines, styled
from semver_bot._surfaces.registry import SURFACES
from semver_bot._text import plural


def what_was_found(scopes: Sequence[Scope]) -> Iterator[str]:
    for scope in scopes:
        yield styled(f"{scope.package.name}:" if len(scopes) > 1 or scope.package.folder else "Found", BOLD)
        release = scope.line.release.tag if scope.line.release else ""
        yield f"  public API  {_api(scope) or 'none found; an application or a private package has none'}"
        yield f"  release     {styled(release) or 'no tag such as v1.2.3 yet, so the base alone decides'}"
        yield f"  changelog   {styled(_changelog(scope)) or 'none found'}"
    context = scopes[0].context
    yield from blind_spot_lines(blind_spots_in(context, scopes, quotable=context.policy))


def _api(scope: Scope) -> str:
    counts = Counter(symbol.surface for symbol in scope.snapshots.symbols("head"))
    promised = {name: count for name, count in counts.items() if SURFACES[name].promised_by != "manifest"}
    return ", ".join(plural(count, f"{surface} symbol") for surface, count in promised.items())


def _changelog(scope: Scope) -> str:
    changelog = scope.changelog_in(scope.context.head)
    places = [file.path for file in changelog.files[:1]]
    places += (f"{each.tool.name} fragments in {each.path}/" for each in changelog.fragments)
    if changelog.generator:
        places.append(f"written by {changelog.generator}")
    return ", ".join(places)


def what_was_learned(learned: Learned) -> Iterator[str]:
    sources = f"{plural(learned.releases, 'release')} and {plural(len(learned.merges), 'merge')}"
    yield f"\n{styled(f'Learned from {sources}', BOLD)}"
    for lesson in learned.lessons:
        yield f"  {styled(_setting(lesson))}\n      {styled(lesson.evidence, DIM)}"
    if not learned.lessons:
        yield "  Nothing in them calls for less than the defaults."
    yield from (f"  {styled(gap, YELLOW)}" for gap in learned.gaps)


def _setting(lesson: Lesson) -> str:
    return f"{lesson.table} {', '.join(lesson.lines)}"


def what_comes_next(branch: str) -> Iterator[str]:
    yield styled(f"Wrote {POLICY_PATH}. It counts once it is on {branch}.", BOLD)
    yield styled(f'If {branch} is on its way to the next major version, set next-major-branches = ["{branch}"].')


def the_backtest(learned: Sequence[Replayed], defaults: Sequence[Replayed]) -> Iterator[str]:
    if learned:
        heading = f"Backtest of the last {plural(len(learned), 'merge')}"
        yield f"\n{styled(heading, BOLD)} {styled('(`semver-bot backtest` lists them)', DIM)}"
        yield f"  with the defaults  {outcome(defaults)}"
        yield f"  with this policy   {outcome(learned)}"
