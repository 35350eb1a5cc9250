"""Rules for the life of a deprecation: marked, explained, kept out of examples, and given time."""

import re
from collections import Counter
from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._languages.registry import declared_version
from semver_bot._model import Deprecation, Violation, is_within, lineage
from semver_bot._policy.case import Case, names, symbols_of
from semver_bot._policy.grading import nearest_symbol, promise_for
from semver_bot._policy.messages import removal_version_in
from semver_bot._policy.replacements import is_missing, replacement_in
from semver_bot._policy.rule import rule
from semver_bot._policy.schema import Requirement
from semver_bot._text import has_word, listing, plural
from semver_bot._versions import Release, Version, branch_numbers, parse_version

_NUMBER = re.compile(r"(?<![#\d./-])\d+(?:\.\d+)*")
_LACKS: dict[Requirement, str] = {
    "replacement": 'a replacement in its message ("Use X instead.")',
    "removal-version": 'a removal version in its message ("Will be removed in 2.0.")',
    "warning": "a warning at run time",
    "record": "a mention in one of the `deprecation.records` files",
    "migration": "a migration note",
    "changelog-version": "the removal version in its changelog entry",
}


@rule("removal-needs-deprecation")
def removal_needs_deprecation(case: Case) -> Iterator[Violation]:
    """Users are warned in a release before something is taken from them.

    Keep it and mark it deprecated. Remove it once that has been released.
    """
    owing = _owing_notice(case) if case.policy.deprecation.minor_releases else []
    if symbols := symbols_of(change for change in owing if not _deprecation_in(case, case.standing.release, change)):
        where = f"`{case.standing.release.tag}`" if case.standing.release else f"`{case.pull.target}`"
        yield Violation(
            symbols=symbols,
            message=f"{where} does not have {listing(symbols)} marked as deprecated, so users have had no warning.",
            fix="Keep the old form and mark it deprecated. It can go once that has been released.",
        )


@rule("deprecation-too-young")
def deprecation_too_young(case: Case) -> Iterator[Violation]:
    """A deprecation lasts for `deprecation.minor-releases` minor releases, and until the version that it names.

    Wait with the removal.
    """
    needed = case.policy.deprecation.minor_releases
    newest_of_each_minor = list({each.version[:2]: each for each in case.standing.history}.values())
    for change in _owing_notice(case) if case.standing.release else ():
        if not (deprecation := _deprecation_in(case, case.standing.release, change)):
            continue
        shipped = sum(bool(_deprecation_in(case, each, change)) for each in newest_of_each_minor[::-1][:needed])
        promised = removal_version_in(deprecation.message, case.standing.version, of=change.symbol)
        if shipped < needed:
            message = f"`{change.symbol}` has been deprecated for {plural(shipped, 'minor release')}, not {needed}."
            fix = f"Keep it for {plural(needed - shipped, 'more minor release')}."
            yield Violation(symbols=(change.symbol,), message=message, fix=fix)
        elif promised and promised > (upcoming := _upcoming_version(case)):
            message = f"`{change.symbol}` was promised until {promised}, and the next version is {upcoming}."
            yield Violation(symbols=(change.symbol,), message=message, fix=f"Keep it until {promised}.")


def _owing_notice(case: Case) -> list[Finding]:
    policy = case.policy.deprecation
    if case.standing.before_1_0 and not policy.before_1_0:
        return []
    owing = (
        change for change in case.major_breaks if change.after is None or (policy.before_changes and change.before)
    )
    return [change for change in owing if change.surface != "contract" or policy.records]


def _upcoming_version(case: Case) -> Version:
    declared = parse_version(declared_version(case.part.within(case.head), case.cache))
    return max(filter(None, (case.next_version, declared, Version(*branch_numbers(case.pull.target) or (0,)))))


def _deprecation_in(case: Case, release: Release | None, change: Finding) -> Deprecation | None:
    state, tree = case.state_at(release)
    found = [symbol for path in change.paths if (symbol := case.states.find(state, change.surface, path))]
    found = found or list(filter(None, [nearest_symbol(case.states, state, change)]))
    if marked := next((symbol.deprecation for symbol in found if symbol.deprecation), None):
        return marked
    if change.surface == "contract":
        lines = (line for text in case.texts(tree, case.policy.deprecation.records) for line in text.split("\n"))
        return next((Deprecation(line) for line in lines if names([line], change)), None)
    if found and found[0].signature.startswith(("module", "package")):
        inside = [s for s in case.states.symbols(state) if is_within(s.name, change.symbol) and s.name != change.symbol]
        if inside and all(symbol.deprecation for symbol in inside):
            return inside[0].deprecation
    if found and found[0].markable and not (change.parts and change.after):
        return None
    entries = (entry for entry in case.changelog_in(tree).all_entries() if entry.serves("deprecated"))
    texts = [entry.text for entry in entries if not entry.is_flat or "deprecat" in entry.text.lower()]
    if found and change.parts and change.after:
        # A parameter has no mark of its own, so a warning or a comment about it serves.
        source = case.part.within(tree).text(found[0].path).split("\n")
        texts += (
            line for line in source if "deprecat" in line.lower() and any(has_word(line, p) for p in change.parts)
        )
    return next((Deprecation(text) for text in texts if _is_about(text, change)), None)


def _is_about(text: str, change: Finding) -> bool:
    """By its own name or its class's. `Other.size` and `Pool.other` are not about `Pool.size`."""
    ends = {".".join(path.split(".")[-2:]) for path in change.paths}
    text = re.sub(r"\b[A-Z]\w*\.\w+", lambda member: member[0] if member[0] in ends else "", text)
    return names([text], change)


@rule("deprecation-incomplete")
def deprecation_incomplete(case: Case) -> Iterator[Violation]:
    """A deprecation has all that `deprecation.require` lists, and a replacement that it names exists.

    Add what the message lists as missing.
    """
    for change in case.deprecations:
        symbol = case.states.find("head", change.surface, change.symbol)
        deprecation = (symbol and symbol.deprecation) or Deprecation(change.message)
        lacks = [_LACKS[need] for need in case.policy.deprecation.require if not _has(case, change, deprecation, need)]
        if lacks:
            message = f"The deprecation of `{change.symbol}` is incomplete."
            yield Violation(symbols=(change.symbol,), message=message, fix=f"Give it {', and '.join(lacks)}.")
        offer = replacement_in(deprecation.message)
        if symbol and offer and is_missing(case, symbol, offer):
            message = f"The deprecation of `{change.symbol}` points to `{offer.name}`, which does not exist."
            yield Violation(symbols=(change.symbol,), message=message, fix="Add the replacement, or correct its name.")


def _has(case: Case, change: Finding, deprecation: Deprecation, need: Requirement) -> bool:
    removal = removal_version_in(deprecation.message, case.standing.version)
    match need:
        case "replacement":
            return replacement_in(deprecation.message) is not None
        case "removal-version":
            return removal is not None
        case "warning":
            return deprecation.warns
        case "record":
            return names(case.texts(case.head, case.policy.deprecation.records), change)
        case "migration":
            return names(case.texts(case.head, case.policy.migration.files), change)
        case "changelog-version":
            texts = [
                entry.text for entry in case.new_entries if entry.serves("deprecated") and names([entry.text], change)
            ]
            if removal is None:
                return any(removal_version_in(text, case.standing.version) for text in texts)
            return any(parse_version(each) == removal for text in texts for each in _NUMBER.findall(text))


@rule("deprecated-use")
def deprecated_use(case: Case) -> Iterator[Violation]:
    """Examples are copied, so they must not take up what is on its way out.

    Use the replacement in the example.
    """
    root = case.part.within(case.head).root
    examples = case.matching((root + path for path in case.states.touched), case.policy.deprecation.examples)
    before, after = (
        [
            (surface, use.symbol, f"{path}:{use.line}")
            for path in examples
            if path in tree.files
            for surface, use in case.states.uses(state, path.removeprefix(root))
        ]
        for state, tree in (("base", case.base), ("head", case.head))
    )
    new = Counter(use[:2] for use in after) - Counter(use[:2] for use in before)
    for surface, name in sorted(new):
        symbol = case.states.find("head", surface, name)
        is_outermost = not any(
            (surface, outer) in new and _is_deprecated(case, surface, outer) for outer in lineage(name)[1:]
        )
        if symbol and symbol.deprecation and is_outermost and promise_for([name], case.policy) != "none":
            place = [use[2] for use in after if use[:2] == (surface, name)][-1]
            fix = f"Use its replacement in the example. {symbol.deprecation.message}".strip()
            yield Violation(symbols=(name,), message=f"`{place}` now uses `{name}`, which is deprecated.", fix=fix)


def _is_deprecated(case: Case, surface: str, name: str) -> bool:
    symbol = case.states.find("head", surface, name)
    return bool(symbol and symbol.deprecation)
