"""The habits that a project may have, each with the evidence that it takes."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from msgspec.structs import replace

from semver_bot._changelog.habits import Section
from semver_bot._history.learning.lessons import Lesson
from semver_bot._history.learning.occasions import Occasion, Trial, separate
from semver_bot._history.learning.study import HABIT, Study, named
from semver_bot._policy.debt import debt_of
from semver_bot._policy.facts import Facts, symbols_of, with_impact
from semver_bot._policy.warning import has_run_its_time
from semver_bot._policy.ways_out import type_of
from semver_bot._policy.weighing import is_undocumented
from semver_bot._text import in_words

Habit = Callable[[Study], Iterator[Lesson]]

_SECTION_OF_RULE: dict[str, Section] = {"changelog-changed": "changed", "changelog-deprecated": "deprecated"}
_SHARE_IN_A_REFERENCE = 0.25
_SHARE_IN_PROSE = 0.5


def annotations_are_not_promised(study: Study) -> Iterator[Lesson]:
    lesson = Lesson("", {"annotations": "notice"})
    yield from _if_it_explains(study, lesson, _took_no_major, "changed type annotations with no major release")


def types_grow(study: Study) -> Iterator[Lesson]:
    """Only the types that gained members are sealed. One that did so once counts where the project often does that."""
    growth: dict[str, list[tuple[Trial, set[str]]]] = defaultdict(list)
    for trial in study.trials:
        if _took_no_major(trial.occasion):
            for finding in {finding for objection in trial.objections for finding in objection.findings}:
                if finding.only_implementers and finding.event == "arrived":
                    growth[type_of(finding)].append((trial, {finding.symbol}))

    def occasions_of(*types: str) -> list[Occasion]:
        growing = separate(case for name in types for case in growth[name])
        return [trial.occasion for trial in study.trials if trial.occasion in growing]

    is_common = len(occasions_of(*growth)) > HABIT
    remaining = growth.keys() & study.public_names
    if types := sorted(name for name in remaining if is_common or len(occasions_of(name)) >= HABIT):
        evidence = f"{named(occasions_of(*types))} grew these with no major release, so callers do not implement them."
        yield Lesson("[[tier]]", {"symbols": types, "sealed": True}, evidence)


def only_the_documented_is_promised(study: Study) -> Iterator[Lesson]:
    blocked = [trial for trial in study.trials if trial.objections and _took_no_major(trial.occasion)]
    if blocked and _docs_draw_the_line(blocked):
        undocumented = separate((trial, _undocumented_breaks(trial)) for trial in blocked)
        if len(undocumented) >= HABIT:
            evidence = f"{named(undocumented)} broke names that the docs leave out, with no major release."
            yield Lesson("", {"public": "documented"}, evidence)


def _docs_draw_the_line(blocked: list[Trial]) -> bool:
    """Thin docs would leave most of the API unguarded. Prose is a reference only if what it names was never broken."""
    newest = blocked[0].objections[0].facts
    if newest.scope.released_docs.has_reference:
        return _documented_share(newest) >= _SHARE_IN_A_REFERENCE
    for objection in (objection for trial in blocked for objection in trial.objections):
        facts = objection.facts
        for finding in with_impact("breaking", objection.findings):
            if not is_undocumented(facts.scope, finding) and not has_run_its_time(facts, finding):
                return False
    return _documented_share(newest) >= _SHARE_IN_PROSE


def _documented_share(facts: Facts) -> float:
    docs = facts.scope.head_docs
    symbols = [each for each in facts.scope.snapshots.symbols("head") if each.sort in ("class", "function")]
    covered = sum(any(docs.cover_symbol(path, each.sort) for path in each.paths) for each in symbols)
    return covered / max(len(symbols), 1)


def _undocumented_breaks(trial: Trial) -> set[str]:
    return {
        finding.symbol
        for objection in trial.objections
        for finding in with_impact("breaking", objection.findings)
        if is_undocumented(objection.facts.scope, finding) and not has_run_its_time(objection.facts, finding)
    }


def minor_releases_take_breaks(study: Study) -> Iterator[Lesson]:
    """Only releases show it: a break that is merely merged may be on its way to a major."""
    releases = (trial for trial in study.trials if trial.occasion.is_release)
    objections = {trial.occasion: found for trial in releases if (found := trial.against("break-needs-next-major"))}
    breaking = list(objections)
    if len({occasion.name for occasion in breaking}) < HABIT:
        return
    orderly = [
        occasion
        for occasion, found in objections.items()
        if any(has_run_its_time(each.facts, finding) for each in found for finding in each.findings)
    ]
    evidence = (
        f"{named(orderly)} removed deprecated names" if len(orderly) >= HABIT else f"{named(breaking)} had breaks"
    )
    yield Lesson("", {"versioning": "deprecate-first"}, f"{evidence} with no new major version.")


def majors_grow_on_the_main_branch(study: Study) -> Iterator[Lesson]:
    """The project has no branch for breaks: it merges them, and then picks the version."""
    if any("next-major-branches" in lesson.keys for lesson in study.lessons):
        return
    ahead_of_a_major = [
        trial
        for trial in study.trials
        if not trial.occasion.is_release
        and trial.occasion.shipped_as == "major"
        and trial.against("break-needs-next-major")
    ]
    if len(ahead_of_a_major) >= HABIT:
        branch = ahead_of_a_major[0].objections[0].facts.pull.target
        evidence = (
            f"{named([trial.occasion for trial in ahead_of_a_major])} brought a major release's breaks to {branch}."
        )
        yield Lesson("", {"next-major-branches": [branch]}, evidence)


def things_go_with_no_warning(study: Study) -> Iterator[Lesson]:
    removals = ((trial, trial.against("removal-needs-deprecation")) for trial in study.trials)
    occasions = separate((trial, [name for each in found for name in each.breach.symbols]) for trial, found in removals)
    if len(occasions) >= HABIT:
        yield Lesson(
            "[deprecation]", {"minor-releases": 0}, f"{named(occasions)} removed names that were not deprecated."
        )


def a_package_keeps_no_changelog(study: Study) -> Iterator[Lesson]:
    """The setting holds for all packages, so it takes a package that was really asked for entries."""
    without_changelog = study.without_changelog
    occasions, packages = [], set()
    for trial in study.trials:
        scopes = [objection.facts.scope for objection in trial.against(*_SECTION_OF_RULE)]
        if without := {scope.package.name for scope in scopes} & without_changelog:
            occasions.append(trial.occasion)
            packages |= without
    if len(occasions) >= HABIT:
        evidence = f"{named(occasions)} changed {in_words(sorted(packages))}, where no changelog is kept."
        yield Lesson("[changelog]", {"enabled": False}, evidence)


def changes_have_headings_of_their_own(study: Study) -> Iterator[Lesson]:
    for rule, section in _SECTION_OF_RULE.items():
        announced: dict[str, list[tuple[Trial, tuple[str, ...]]]] = defaultdict(list)
        for trial in study.trials:
            for objection in trial.against(rule):
                debt = debt_of(objection.facts)
                for title in debt.titles_that_name(objection.findings) if debt else ():
                    announced[title].append((trial, symbols_of(objection.findings)))
        habitual = {title: cases for title, cases in announced.items() if len(separate(cases)) >= HABIT}
        if habitual:
            occasions = separate(case for cases in habitual.values() for case in cases)
            evidence = f"{named(occasions)} announced what was {section} there."
            yield Lesson("[changelog.sections]", {section: sorted(habitual)}, evidence)


def entries_do_not_name_symbols(study: Study) -> Iterator[Lesson]:
    lesson = Lesson("[changelog]", {"name-symbols": False})
    yield from _if_it_explains(study, lesson, lambda _: True, "had entries that do not name all that changed")


def entries_are_written_for_the_release(study: Study) -> Iterator[Lesson]:
    """Forgetting an entry now and then is what the check is for. The habit is that most merges come without one."""
    if any(lesson.keys == {"enabled": False} for lesson in study.lessons):
        return
    if not any(trial.has_entries for trial in study.trials if trial.occasion.is_release):
        return
    merges = [trial for trial in study.trials if not trial.occasion.is_release]
    groups = {
        "changed the API": [trial for trial in merges if trial.changes_the_api],
        "owed one": [trial for trial in merges if trial.owes_entries],
    }
    for what_they_did, group in groups.items():
        without = sum(not trial.has_entries for trial in group)
        if without >= HABIT and without > len(group) / 2:
            evidence = f"Releases have entries, but {without} of {len(group)} merges that {what_they_did} had none."
            yield Lesson("[changelog]", {"due": "release"}, evidence)
            return


def _took_no_major(occasion: Occasion) -> bool:
    return occasion.shipped_as != "major"


def _if_it_explains(
    study: Study, lesson: Lesson, among: Callable[[Occasion], bool], what_they_did: str
) -> Iterator[Lesson]:
    occasions = study.explained_by(lesson, among)
    if len(occasions) >= HABIT:
        yield replace(lesson, evidence=f"{named(occasions)} {what_they_did}.")


HABITS: tuple[Habit, ...] = (
    annotations_are_not_promised,
    types_grow,
    only_the_documented_is_promised,
    minor_releases_take_breaks,
    majors_grow_on_the_main_branch,
    things_go_with_no_warning,
    a_package_keeps_no_changelog,
    changes_have_headings_of_their_own,
    entries_do_not_name_symbols,
    entries_are_written_for_the_release,
)
"""Narrowest first, so that a broad setting is learned only from what the narrow ones leave unexplained."""
