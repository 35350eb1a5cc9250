"""The releases and merges that a policy is tried on. The project let each of them through."""

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial

from msgspec import Struct

from semver_bot._errors import CannotJudge
from semver_bot._findings import Finding
from semver_bot._git.repository import Repository
from semver_bot._history.backtest import Merge
from semver_bot._history.steps import Step, scope_of_step
from semver_bot._judge import Policies, prepare
from semver_bot._judgement import Breach
from semver_bot._model import Bump, PullRequest
from semver_bot._policy.facts import Facts, facts_about
from semver_bot._policy.file import PolicyFile
from semver_bot._policy.releases import SECONDS_A_DAY
from semver_bot._policy.rules import breaches_in

_FEATURE_RELEASES = 20
_PATCH_RELEASES = 10
_RECENT_SECONDS = 6 * 365 * SECONDS_A_DAY


class Occasion(Struct, frozen=True, kw_only=True):
    name: str
    """A release's tag, which packages may share, or the start of a merge's id."""
    is_release: bool
    shipped_as: Bump | None
    """The size of the release that it was or went into. None for a merge that is still to be released."""
    facts_under: Callable[[PolicyFile], Sequence[Facts]]


class Objection(Struct, frozen=True):
    """What a policy holds against an occasion."""

    facts: Facts
    breach: Breach

    @property
    def findings(self) -> list[Finding]:
        return [each for each in self.facts.findings if each.symbol in self.breach.symbols and each.bump != "patch"]


class Trial(Struct, frozen=True, kw_only=True):
    """One occasion under one policy."""

    occasion: Occasion
    objections: Sequence[Objection]
    changes_the_api: bool
    owes_entries: bool
    """It does more than add to the API."""
    has_entries: bool

    def against(self, *rules: str) -> list[Objection]:
        return [objection for objection in self.objections if objection.breach.rule in rules]

    @property
    def charges(self) -> set[tuple[str, str]]:
        """Each rule with each symbol that it names."""
        breaches = (objection.breach for objection in self.objections)
        return {(breach.rule, symbol) for breach in breaches for symbol in breach.symbols or ("",)}


def recent_steps(repository: Repository, steps: Sequence[Step]) -> list[Step]:
    """Newest first. Feature releases say the most, so a run of patch releases must not crowd them out."""

    def date_of(step: Step) -> int:
        return repository.tag_dates[step.later.tag]

    newest_first = sorted(steps, key=date_of)[::-1]
    recent = [step for step in newest_first if date_of(newest_first[0]) - date_of(step) < _RECENT_SECONDS]
    features = [step for step in recent if step.made != "patch"][:_FEATURE_RELEASES]
    patches = [step for step in recent if step.made == "patch"][:_PATCH_RELEASES]
    return [step for step in recent if step in features or step in patches]


def release_occasion(repository: Repository, step: Step) -> Occasion:
    facts_under = partial(_release_as_a_pull_request, repository, step)
    return Occasion(name=step.later.tag, is_release=True, shipped_as=step.made, facts_under=facts_under)


def _release_as_a_pull_request(repository: Repository, step: Step, policy: PolicyFile) -> Sequence[Facts]:
    scope = scope_of_step(repository, step, policy.parse(), "next-major" if step.made == "major" else "minor")
    earlier, later = repository.tags[step.earlier.tag], repository.tags[step.later.tag]
    return facts_about([scope], PullRequest(target=step.later.tag, target_commit=earlier, head_commit=later), earlier)


def merge_occasion(repository: Repository, merge: Merge, steps: Sequence[Step]) -> Occasion:
    def facts_under(policy: PolicyFile) -> Sequence[Facts]:
        return prepare(repository, merge.pull, Policies(trial=policy), merge.day).packages

    tags = set(merge.day.tags)
    following = [step for step in steps if step.earlier.tag in tags and step.later.tag not in tags]
    shipped_as = following[-1].made if following else None
    return Occasion(name=merge.commit.id[:7], is_release=False, shipped_as=shipped_as, facts_under=facts_under)


def tried(occasions: Iterable[Occasion], policy: PolicyFile) -> Iterator[Trial]:
    """One that cannot be judged is evidence of nothing."""
    for occasion in occasions:
        try:
            yield _trial(occasion, occasion.facts_under(policy))
        except CannotJudge:
            continue


def _trial(occasion: Occasion, packages: Sequence[Facts]) -> Trial:
    changed = [facts for facts in packages if facts.bump != "patch"]
    findings = (finding for facts in changed for finding in facts.findings)
    objections = (Objection(facts, breach) for facts in packages for breach in breaches_in(facts) if breach.blocks)
    return Trial(
        occasion=occasion,
        # History keeps no labels, so a missing one is no objection.
        objections=[objection for objection in objections if objection.breach.rule != "break-needs-label"],
        changes_the_api=bool(changed),
        owes_entries=any(each.bump != "patch" and each.impact != "addition" for each in findings),
        has_entries=any(facts.new_entries for facts in changed),
    )


def within(seconds: float, occasions: Iterable[Occasion]) -> Iterator[Occasion]:
    """The occasions, for as long as whoever takes them has spent less than that."""
    deadline = time.monotonic() + seconds
    for occasion in occasions:
        if time.monotonic() > deadline:
            return
        yield occasion


def separate(cases: Iterable[tuple[Trial, Collection[str]]]) -> list[Occasion]:
    """The occasions that each add a symbol. A merge and the release that shipped it are one event, not two."""
    seen: set[str] = set()
    occasions = []
    for trial, symbols in cases:
        if not seen.issuperset(symbols):
            occasions.append(trial.occasion)
        seen.update(symbols)
    return occasions
