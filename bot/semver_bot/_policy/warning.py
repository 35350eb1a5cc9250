"""How much warning users had of a break: whether a release had it marked deprecated, and for how long."""

import re
import time

from msgspec import Struct

from semver_bot._findings import Finding, Symbol
from semver_bot._model import Deprecation, is_within
from semver_bot._policy.facts import Facts, names
from semver_bot._policy.grading import nearest_symbol
from semver_bot._policy.messages import removal_version_in
from semver_bot._policy.releases import SECONDS_A_DAY
from semver_bot._policy.scope import Scope
from semver_bot._surfaces.registry import SURFACES
from semver_bot._text import plural
from semver_bot._versions import Release, Version, parse_version

_YEARS_A_CENTURY = 100


class Shortfall(Struct, frozen=True):
    """Why a deprecation has not run its time."""

    message: str
    fix: str
    setting: str = ""
    """The key of `[deprecation]` under which it would have."""


def deprecation_in(scope: Scope, release: Release | None, finding: Finding) -> Deprecation | None:
    """What that release said of the finding's symbol. With no release, what the base says."""
    state = scope.state_at(release)
    symbols = [symbol for path in finding.paths if (symbol := scope.snapshots.find(state, finding.surface, path))]
    if not symbols and (around := nearest_symbol(scope.snapshots, state, finding)):
        symbols = [around]
    for symbol in symbols:
        if (
            mark := symbol.deprecation
            or _of_its_parts(symbol, finding)
            or _of_all_inside(scope, state, symbol, finding)
        ):
            return mark
    if SURFACES[finding.surface].promised_by == "policy":
        return _in_the_records(scope, release, finding)
    is_about_parts = finding.event == "changed" and bool(finding.parts)
    if symbols and symbols[0].markable and not is_about_parts:
        return None
    return _in_the_changelog(scope, release, finding)


def minor_releases_with(scope: Scope, finding: Finding, at_most: int) -> int:
    """How many of the newest X.Y releases had it marked."""
    newest_of_each_minor = {each.version[:2]: each for each in scope.line.history}
    newest_first = list(newest_of_each_minor.values())[::-1]
    return sum(deprecation_in(scope, each, finding) is not None for each in newest_first[:at_most])


def shortfall_of(facts: Facts, finding: Finding, deprecation: Deprecation) -> Shortfall | None:
    """For a deprecation that the release has."""
    needed = facts.policy.deprecation.minor_releases
    if (shipped := minor_releases_with(facts.scope, finding, needed)) < needed:
        return Shortfall(
            f"`{finding.symbol}` has been deprecated for {plural(shipped, 'minor release')}, not {needed}.",
            f"Keep it for {plural(needed - shipped, 'more minor release')}.",
            f"minor-releases = {shipped}",
        )
    needed = facts.policy.deprecation.days
    if needed and (days := _days_deprecated(facts.scope, finding, needed)) < needed:
        return Shortfall(
            f"`{finding.symbol}` has been deprecated for {plural(days, 'day')}, not {needed}.",
            f"Keep it for {plural(needed - days, 'more day')}.",
            f"days = {days}",
        )
    promised = removal_version_in(deprecation.message, facts.line.version, of=finding.symbol)
    if promised and promised > (upcoming := _upcoming_version(facts)):
        message = f"`{finding.symbol}` was promised until {promised}, and the next version is {upcoming}."
        return Shortfall(message, f"Keep it until {promised}.")
    return None


def has_run_its_time(facts: Facts, finding: Finding) -> bool:
    """Whether the finding removes a symbol or a parameter whose deprecation has lasted as long as it must."""
    if not is_removal(facts.scope, finding):
        return False
    deprecation = deprecation_in(facts.scope, facts.line.release, finding)
    if deprecation is None:
        return False
    return facts.line.release is None or shortfall_of(facts, finding, deprecation) is None


def is_removal(scope: Scope, finding: Finding) -> bool:
    if finding.event != "changed" or not finding.parts:
        return finding.event == "left"
    symbol = scope.snapshots.find("head", finding.surface, finding.symbol)
    return symbol is not None and set(finding.parts).isdisjoint(symbol.parts)


def _days_deprecated(scope: Scope, finding: Finding, enough: int) -> int:
    """The age of the first release that had the mark, looking no further back than is needed."""
    days = 0
    for release in reversed(scope.line.history):
        if days >= enough or deprecation_in(scope, release, finding) is None:
            break
        age = scope.context.day.time - scope.context.repository.tag_dates[release.tag]
        days = max(days, age // SECONDS_A_DAY)
    return days


def _upcoming_version(facts: Facts) -> Version:
    """The highest version that anything shows the next release to have."""
    release = facts.line.version or Version(0)
    candidates = [release.bumped(facts.bump), Version(*facts.line.branch_numbers or (0,))]
    if declared := parse_version(facts.version_declared_in(facts.head)):
        candidates.append(declared)
    if facts.policy.versioning == "calendar":
        year = time.gmtime(facts.scope.context.day.time).tm_year
        candidates.append(Version(year if release.major >= _YEARS_A_CENTURY else year % _YEARS_A_CENTURY, 1))
    return max(candidates)


def _of_its_parts(symbol: Symbol, finding: Finding) -> Deprecation | None:
    if finding.event == "changed" and finding.parts and all(part in symbol.deprecated_parts for part in finding.parts):
        return symbol.deprecated_parts[finding.parts[0]]
    return None


def _of_all_inside(scope: Scope, state: str, symbol: Symbol, finding: Finding) -> Deprecation | None:
    """A module is deprecated where everything in it is."""
    if symbol.sort != "module":
        return None
    symbols = scope.snapshots.symbols(state)
    inside = [each for each in symbols if is_within(each.name, finding.symbol) and each.name != finding.symbol]
    return inside[0].deprecation if inside and all(each.deprecation for each in inside) else None


def _in_the_records(scope: Scope, release: Release | None, finding: Finding) -> Deprecation | None:
    records = scope.texts(scope.tree_at(release), scope.policy.deprecation.records)
    lines = (line for text in records for line in text.split("\n"))
    return next((Deprecation(line) for line in lines if names([line], finding)), None)


def _in_the_changelog(scope: Scope, release: Release | None, finding: Finding) -> Deprecation | None:
    """Where a thing has no mark of its own, a released Deprecated entry that names it serves."""
    for entry in scope.changelog_in(scope.tree_at(release)).entries_with(finding.words):
        announces = entry.says_deprecated if entry.is_flat else entry.serves("deprecated")
        if announces and _is_about(entry.text, finding):
            return Deprecation(entry.text)
    return None


def _is_about(text: str, finding: Finding) -> bool:
    """Whether the text names this symbol, or its class. `Other.size` and `Pool.other` do not name `Pool.size`."""
    own = {".".join(path.split(".")[-2:]) for path in finding.paths}
    without_others = re.sub(r"\b[A-Z]\w*\.\w+", lambda member: member[0] if member[0] in own else "", text)
    return names([without_others], finding)
