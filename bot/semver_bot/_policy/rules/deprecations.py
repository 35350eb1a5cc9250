"""Rules for the life of a deprecation: marked, explained, kept out of examples, and given time."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._judgement import Breach, WayOut
from semver_bot._model import Deprecation, lineage
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.facts import Facts, names, symbols_of, with_impact
from semver_bot._policy.messages import removal_version_in
from semver_bot._policy.replacements import is_missing, replacement_in
from semver_bot._policy.rule import rule
from semver_bot._policy.schema import Requirement
from semver_bot._policy.tiers import promise_for
from semver_bot._policy.warning import deprecation_in, shortfall_of
from semver_bot._policy.ways_out import narrower_promise, toml_value
from semver_bot._surfaces.registry import SURFACES
from semver_bot._text import listing
from semver_bot._versions import parse_version

_NUMBER = lazy_pattern(r"(?<![#\d./-])\d+(?:\.\d+)*")
_LACKS: dict[Requirement, str] = {
    "replacement": 'a replacement in its message ("Use X instead.")',
    "removal-version": 'a removal version in its message ("Will be removed in 2.0.")',
    "warning": "a warning at run time",
    "record": "a mention in one of the `deprecation.records` files",
    "migration": "a migration note",
    "changelog-version": "the removal version in its changelog entry",
}
_NO_WARNING_NEEDED = WayOut("If things may go with no warning", "[deprecation]\nminor-releases = 0")


@rule("removal-needs-deprecation")
def removal_needs_deprecation(facts: Facts) -> Iterator[Breach]:
    """Users are warned in a release before something is taken from them.

    Keep it and mark it deprecated. Remove it once that has been released.
    """
    if not facts.policy.deprecation.minor_releases:
        return
    release = facts.line.release
    unwarned = [finding for finding in _owing_notice(facts) if not deprecation_in(facts.scope, release, finding)]
    if symbols := symbols_of(unwarned):
        where = release.tag if release else facts.pull.target
        yield Breach(
            symbols=symbols,
            message=f"`{where}` does not have {listing(symbols)} marked as deprecated, so users have had no warning.",
            fix="Keep the old form and mark it deprecated. It can go once that has been released.",
            way_out=narrower_promise(facts, unwarned) or _NO_WARNING_NEEDED,
        )


@rule("deprecation-too-young")
def deprecation_too_young(facts: Facts) -> Iterator[Breach]:
    """A deprecation lasts for `deprecation.minor-releases` minor releases, for `deprecation.days` days, and until the
    version that it names.

    Wait with the removal.
    """
    if facts.line.release is None:
        return
    for finding in _owing_notice(facts):
        deprecation = deprecation_in(facts.scope, facts.line.release, finding)
        if deprecation and (shortfall := shortfall_of(facts, finding, deprecation)):
            way_out = WayOut("If that is warning enough", f"[deprecation]\n{shortfall.setting}")
            yield Breach(
                symbols=(finding.symbol,),
                message=shortfall.message,
                fix=shortfall.fix,
                way_out=way_out if shortfall.setting else None,
            )


def _owing_notice(facts: Facts) -> list[Finding]:
    """The breaks that must follow a deprecation."""
    policy = facts.policy.deprecation
    if facts.line.before_1_0 and not policy.before_1_0:
        return []
    events = ("left", "changed") if policy.before_changes else ("left",)
    can_be_deprecated = ("source", "policy") if policy.records else ("source",)
    return [
        finding
        for finding in facts.major_breaks
        if finding.event in events and SURFACES[finding.surface].promised_by in can_be_deprecated
    ]


@rule("deprecation-incomplete")
def deprecation_incomplete(facts: Facts) -> Iterator[Breach]:
    """A deprecation has all that `deprecation.require` lists, and a replacement that it names exists.

    Add what the message lists as missing.
    """
    required = facts.policy.deprecation.require
    for finding in with_impact("deprecation", facts.findings):
        symbol = facts.scope.snapshots.find("head", finding.surface, finding.symbol)
        deprecation = (symbol and symbol.deprecation) or Deprecation(finding.message)
        if lacking := [need for need in required if not _has(facts, finding, deprecation, need)]:
            enough = [need for need in required if need not in lacking]
            yield Breach(
                symbols=(finding.symbol,),
                message=f"The deprecation of `{finding.symbol}` is incomplete.",
                fix=f"Give it {', and '.join(_LACKS[need] for need in lacking)}.",
                way_out=WayOut("If a deprecation may do without", f"[deprecation]\nrequire = {toml_value(enough)}"),
            )
        offer = replacement_in(deprecation.message)
        if symbol and offer and is_missing(facts.scope, symbol, offer):
            yield Breach(
                symbols=(finding.symbol,),
                message=f"The deprecation of `{finding.symbol}` points to `{offer.name}`, which does not exist.",
                fix="Add the replacement, or correct its name.",
            )


def _has(facts: Facts, finding: Finding, deprecation: Deprecation, need: Requirement) -> bool:
    removal = removal_version_in(deprecation.message, facts.line.version)
    match need:
        case "replacement":
            return replacement_in(deprecation.message) is not None
        case "removal-version":
            return removal is not None
        case "warning":
            return deprecation.warns
        case "record":
            return names(facts.scope.texts(facts.head, facts.policy.deprecation.records), finding)
        case "migration":
            return names(facts.scope.texts(facts.head, facts.policy.migration.files), finding)
        case "changelog-version":
            announcements = (entry.text for entry in facts.new_entries if entry.serves("deprecated"))
            texts = [text for text in announcements if names([text], finding)]
            if removal is None:
                return any(removal_version_in(text, facts.line.version) for text in texts)
            return any(parse_version(number) == removal for text in texts for number in _NUMBER.findall(text))


class _Used(Struct, frozen=True, order=True):
    surface: str
    symbol: str


class _Example(Struct, frozen=True):
    """One use of a symbol in an example."""

    used: _Used
    path: str
    line: int


@rule("deprecated-use")
def deprecated_use(facts: Facts) -> Iterator[Breach]:
    """Examples are copied, so they must not take up what is on its way out.

    Use the replacement in the example.
    """
    before, after = _examples_in(facts, "base", facts.base), _examples_in(facts, "head", facts.head)
    new = Counter(example.used for example in after) - Counter(example.used for example in before)
    deprecations = {used: mark for used in new if (mark := _deprecation_of(facts, used))}
    last_example_of = {example.used: example for example in after}
    for used, deprecation in sorted(deprecations.items(), key=lambda pair: pair[0]):
        is_inside_another = any(_Used(used.surface, outer) in deprecations for outer in lineage(used.symbol)[1:])
        if is_inside_another or promise_for([used.symbol], facts.policy) == "none":
            continue
        example = last_example_of[used]
        rewrite = _rewrite_of(facts, example)
        yield Breach(
            symbols=(used.symbol,),
            message=f"`{example.path}:{example.line}` now uses `{used.symbol}`, which is deprecated.",
            fix="Write this instead:"
            if rewrite
            else f"Use its replacement in the example. {deprecation.message}".strip(),
            paste=rewrite,
            way_out=WayOut("If examples may show what is deprecated", "[deprecation]\nexamples = []"),
        )


def _rewrite_of(facts: Facts, example: _Example) -> str:
    from semver_bot._policy.examples import rewritten_lines  # Few checks get this far.

    symbol = facts.scope.snapshots.find("head", example.used.surface, example.used.symbol)
    return rewritten_lines(facts.scope, symbol, example.path) if symbol else ""


def _examples_in(facts: Facts, state: str, tree: Tree) -> list[_Example]:
    """The uses in those examples that the pull request touches."""
    scope = facts.scope
    root = f"{scope.package.folder}/".lstrip("/")
    touched = scope.matching((root + path for path in scope.snapshots.touched), facts.policy.deprecation.examples)
    return [
        _Example(_Used(surface, use.symbol), path, use.line)
        for path in touched
        if path in tree.files
        for surface, use in scope.snapshots.uses(state, path.removeprefix(root))
    ]


def _deprecation_of(facts: Facts, used: _Used) -> Deprecation | None:
    symbol = facts.scope.snapshots.find("head", used.surface, used.symbol)
    return symbol.deprecation if symbol else None
