"""The sentences that every format shares."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from semver_bot._findings import Finding
from semver_bot._judgement import Comparison, Judgement, WayOut
from semver_bot._model import IMPACTS, BlindSpot, Impact
from semver_bot._policy.file import POLICY_PATH
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import cut, in_words, plural

HEADINGS: dict[Impact, str] = {
    "breaking": "Breaking",
    "deprecation": "Deprecated",
    "addition": "Added",
    "notice": "Worth a look",
}
BLIND_SPOTS = "Not checked"
OTHER_PROMISE = "Or, if the project promises something else"

_NOUNS: dict[Impact, str] = {
    "breaking": "breaking change",
    "deprecation": "deprecation",
    "addition": "addition",
    "notice": "notice",
}
_MAX_WAYS_TO_AVOID = 3
_MAX_MESSAGE = 300


def tally(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.impact for finding in findings)
    return ", ".join(plural(counts[impact], _NOUNS[impact]) for impact in IMPACTS if counts[impact]) or "no API change"


def diff_title(comparison: Comparison) -> str:
    changes = tally(comparison.findings) if comparison.findings else "No API change"
    return f"{changes}: a {comparison.bump} release{_unseen(comparison.blind_spots)}"


def title(judgement: Judgement) -> str:
    return _outcome(judgement) + _unseen(judgement.blind_spots)


def _outcome(judgement: Judgement) -> str:
    if judgement.blocking:
        lead = "Blocked" if judgement.conclusion == "failure" else "Would be blocked"
        breaks = f"{tally(judgement.breaks)}, " if judgement.breaks else ""
        return f"{lead}: {breaks}{plural(len(judgement.blocking), 'thing')} to fix"
    warnings = f", {plural(len(judgement.breaches), 'warning')}" if judgement.breaches else ""
    return f"Passes as a {judgement.bump} change: {tally(judgement.findings)}{warnings}"


def _unseen(blind_spots: Sequence[BlindSpot]) -> str:
    ids = ", ".join(dict.fromkeys(spot.id for spot in blind_spots))
    return f"; {plural(len(blind_spots), 'blind spot')} ({ids})" if blind_spots else ""


def standings(judgement: Judgement) -> Iterator[str]:
    """What each package that the pull request concerns was judged against, and by which policy."""
    concerned = {path: each for path, each in judgement.packages.items() if each.findings or each.breaches}
    if concerned:
        yield from (f"`{path}`: {_standing(each)}" for path, each in concerned.items())
    else:
        yield _standing(judgement)
    if judgement.policy_files not in ((), (POLICY_PATH,)):
        yield f"judged by {in_words([f'`{path}`' for path in judgement.policy_files])}"


def _standing(judgement: Judgement) -> str:
    if judgement.release is None:
        return f"{judgement.line} line, no release yet"
    upcoming = f", next version {judgement.next_version}" if judgement.next_version else ""
    return f"{judgement.line} line, release `{judgement.release}`{upcoming}"


def ways_to_avoid(judgement: Judgement) -> list[str]:
    """How to do without the breaks, where they are what blocks the pull request."""
    blamed = {symbol for breach in judgement.blocking for symbol in breach.symbols}
    by_kind: dict[str, list[Finding]] = defaultdict(list)
    for finding in judgement.breaks:
        if finding.symbol in blamed:
            by_kind[finding.kind].append(finding)
    ways = []
    for first, *others in sorted(by_kind.values(), key=len, reverse=True)[:_MAX_WAYS_TO_AVOID]:
        more = f" ({len(others)} more like it.)" if others else ""
        ways.append(f"{cut(first.message, _MAX_MESSAGE)}{more} {all_kinds()[first.kind].avoid}")
    return ways


def ways_out(judgement: Judgement) -> list[WayOut]:
    """Each once, though it may answer several breaches."""
    return list(dict.fromkeys(breach.way_out for breach in judgement.blocking if breach.way_out))


def migration_of(finding: Finding) -> str:
    """Whether its callers can be carried over by `migrate`, and if not, what would make it so."""
    if finding.remedy and finding.remedy.is_automatic:
        return f"`semver-bot migrate` rewrites callers automatically. {finding.remedy.advice}"
    if finding.remedy and finding.remedy.lacking:
        return f"Callers have to migrate by hand. To make it automatic: {finding.remedy.lacking}"
    return ""


def by_impact(findings: Sequence[Finding]) -> Iterator[tuple[Impact, list[Finding]]]:
    for impact in IMPACTS:
        if group := [finding for finding in findings if finding.impact == impact]:
            yield impact, group
