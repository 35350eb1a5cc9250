"""The one setting that would fit a block, for a project whose promise is not the one that the policy states."""

from collections.abc import Iterable, Sequence

from semver_bot._findings import Finding
from semver_bot._judgement import WayOut
from semver_bot._model import last_name, lineage
from semver_bot._policy.facts import Facts, symbols_of
from semver_bot._policy.releases import has_calendar_versions
from semver_bot._policy.warning import has_run_its_time
from semver_bot._policy.weighing import is_undocumented
from semver_bot._text import listing

_MAX_ACCEPTED = 3


def toml_value(value: object) -> str:
    """JSON's strings, numbers, booleans and lists are TOML's too."""
    import json

    return json.dumps(value, ensure_ascii=False)


def narrower_promise(facts: Facts, breaks: Sequence[Finding]) -> WayOut | None:
    """A promise that projects make, under which none of these is a break."""
    if not breaks or any(finding.impact != "breaking" for finding in breaks):
        return None
    if all(finding.only_implementers for finding in breaks):
        types = sorted(set(map(type_of, breaks)))
        return WayOut(f"If callers do not implement {listing(map(last_name, types))}", sealed_tier(types))
    if all(finding.only_annotations for finding in breaks) and facts.policy.annotations != "notice":
        return WayOut("If type annotations are no part of the promise", 'annotations = "notice"')
    if all(is_undocumented(facts.scope, finding) for finding in breaks) and facts.scope.released_docs.has_reference:
        return WayOut("If only what the docs name is promised", 'public = "documented"')
    return None


def other_versioning(facts: Facts, breaks: Sequence[Finding]) -> WayOut | None:
    if facts.policy.versioning != "semver" or facts.line.name == "patch":
        return None
    if has_calendar_versions(facts.line.history, facts.scope.context.repository):
        return WayOut("If the version numbers are dates", 'versioning = "calendar"')
    if breaks and all(has_run_its_time(facts, finding) for finding in breaks):
        return WayOut("If what was deprecated may go in a minor release", 'versioning = "deprecate-first"')
    return None


def acceptance(facts: Facts, breaks: Sequence[Finding]) -> WayOut | None:
    symbols = symbols_of(breaks)
    if facts.line.version is None or not 0 < len(symbols) <= _MAX_ACCEPTED:
        return None
    entries = (
        f'[[accepted]]\nsymbol = {toml_value(symbol)}\nrelease = "{facts.line.version}"\nreason = "Why no one is hurt."'
        for symbol in symbols
    )
    return WayOut("If no caller can have relied on it", "\n\n".join(entries))


def type_of(finding: Finding) -> str:
    """The type whose implementers the finding hurts."""
    outer = lineage(finding.symbol)
    return outer[1] if finding.sort == "member" and outer[1:] else finding.symbol


def sealed_tier(types: Iterable[str]) -> str:
    return f"[[tier]]\nsymbols = {toml_value(list(types))}\nsealed = true"
