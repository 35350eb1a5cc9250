"""What has been learned so far, and what it leaves unexplained."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from semver_bot._history.learning.lessons import Lesson, policy_of
from semver_bot._history.learning.occasions import Occasion, Trial, separate, tried
from semver_bot._policy.scope import Scope
from semver_bot._text import in_words

HABIT = 2
"""One accident is not a habit."""

_NAMED_OCCASIONS = 3


@dataclass(frozen=True)
class Study:
    lessons: Sequence[Lesson]
    trials: Sequence[Trial]
    """Under those lessons: the releases and then the merges, each newest first."""
    today: Sequence[Scope]
    """The packages as they stand now."""

    @property
    def public_names(self) -> set[str]:
        return {path for scope in self.today for symbol in scope.snapshots.symbols("head") for path in symbol.paths}

    @property
    def without_changelog(self) -> set[str]:
        return {scope.package.name for scope in self.today if not scope.changelog_in(scope.context.head).exists}

    def having_learned(self, lesson: Lesson) -> "Study":
        """A lesson only ever loosens, so what was in order is not tried again."""
        lessons = [*self.lessons, lesson]
        blocked = (trial.occasion for trial in self.trials if trial.objections)
        again = {trial.occasion: trial for trial in tried(blocked, policy_of(lessons))}
        return replace(self, lessons=lessons, trials=[again.get(each.occasion, each) for each in self.trials])

    def explained_by(self, lesson: Lesson, among: Callable[[Occasion], bool]) -> list[Occasion]:
        """The separate occasions against which the lesson would leave less to hold."""
        relevant = replace(self, trials=[trial for trial in self.trials if trial.objections and among(trial.occasion)])
        pairs = zip(relevant.trials, relevant.having_learned(lesson).trials, strict=True)
        return separate((before, {symbol for _, symbol in before.charges - after.charges}) for before, after in pairs)


def named(occasions: Sequence[Occasion]) -> str:
    """3.0.0 and 3.1.0, oldest first."""
    names = list(dict.fromkeys(each.name if each.is_release else f"commit {each.name}" for each in occasions))
    shown = names[:_NAMED_OCCASIONS][::-1]
    others = len(names) - len(shown)
    return in_words([*shown, f"{others} more"] if others else shown)
