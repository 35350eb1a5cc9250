"""The sentences that every format shares."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from semver_bot._model import IMPACTS, Change, Diff, Impact, Verdict
from semver_bot._surfaces.registry import all_kinds
from semver_bot._text import plural

HEADINGS: dict[Impact, str] = {
    "breaking": "Breaking",
    "deprecation": "Deprecated",
    "addition": "Added",
    "notice": "Worth a look",
}
_NOUNS: dict[Impact, str] = {
    "breaking": "breaking change",
    "deprecation": "deprecation",
    "addition": "addition",
    "notice": "notice",
}
_MAX_WAYS_TO_AVOID = 3


def tally(changes: Sequence[Change]) -> str:
    counts = Counter(change.impact for change in changes)
    return ", ".join(plural(counts[impact], _NOUNS[impact]) for impact in IMPACTS if counts[impact]) or "no API change"


def diff_title(diff: Diff) -> str:
    return f"{tally(diff.changes) if diff.changes else 'No API change'}: a {diff.bump} release"


def title(verdict: Verdict) -> str:
    blocking = sum(violation.blocks for violation in verdict.violations)
    if blocking:
        lead = "Blocked" if verdict.conclusion == "failure" else "Would be blocked"
        breaks = [change for change in verdict.changes if change.impact == "breaking"]
        return f"{lead}: {f'{tally(breaks)}, ' if breaks else ''}{plural(blocking, 'thing')} to fix"
    warnings = f", {plural(len(verdict.violations), 'warning')}" if verdict.violations else ""
    return f"Passes as a {verdict.bump} change: {tally(verdict.changes)}{warnings}"


def standings(verdict: Verdict) -> Iterator[str]:
    """What each package that the pull request concerns was judged against."""
    concerned = {f"`{path}`: ": each for path, each in verdict.packages.items() if each.changes or each.violations}
    for label, each in (concerned or {"": verdict}).items():
        release = f"release `{each.release}`, next version {each.next_version}" if each.release else "no release yet"
        yield f"{label}{each.line} line, {release}"


def ways_to_avoid(verdict: Verdict) -> list[str]:
    """How to do without the breaks, where they are what blocks the pull request."""
    blamed = {symbol for violation in verdict.violations if violation.blocks for symbol in violation.symbols}
    by_kind: dict[str, list[Change]] = defaultdict(list)
    for change in verdict.changes:
        if change.impact == "breaking" and change.symbol in blamed:
            by_kind[change.kind].append(change)
    commonest = sorted(by_kind.values(), key=len, reverse=True)[:_MAX_WAYS_TO_AVOID]
    return [
        f"{cut(first.message, 300)}{f' ({len(others)} more like it.)' * bool(others)} {all_kinds()[first.kind].avoid}"
        for first, *others in commonest
    ]


def by_impact(changes: Sequence[Change]) -> Iterator[tuple[Impact, list[Change]]]:
    for impact in IMPACTS:
        if group := [change for change in changes if change.impact == impact]:
            yield impact, group


def cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
