"""Plain text, in colour where the terminal takes it."""

import os
import sys
from collections.abc import Iterator, Sequence

from semver_bot._findings import Finding
from semver_bot._judgement import Breach, Comparison, Judgement, WayOut
from semver_bot._model import BlindSpot
from semver_bot._report import wording
from semver_bot._report.escaping import printable
from semver_bot._text import one_line

BOLD, DIM, RED, GREEN, YELLOW, BLUE = "1", "2", "31", "32", "33", "34"
COLOURS = {
    "failure": RED, "neutral": YELLOW, "success": GREEN,
    "breaking": RED, "deprecation": YELLOW, "addition": GREEN, "notice": BLUE,
}  # fmt: skip


def is_colourful() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def styled(text: str, *styles: str) -> str:
    """The text on one line, with nothing in it that a terminal would obey."""
    text = one_line(printable(text))
    return f"\x1b[{';'.join(styles)}m{text}\x1b[0m" if styles and is_colourful() else text


def verdict_text(judgement: Judgement) -> str:
    lines = (
        styled(wording.title(judgement), BOLD, COLOURS[judgement.conclusion]),
        *(styled(standing, DIM) for standing in wording.standings(judgement)),
        *finding_lines(judgement.findings),
        *_what_to_do(judgement),
        *blind_spot_lines(judgement.blind_spots),
    )
    return "\n".join((*lines, ""))


def diff_text(comparison: Comparison) -> str:
    heading = styled(wording.diff_title(comparison), BOLD)
    return "\n".join((heading, *finding_lines(comparison.findings), *blind_spot_lines(comparison.blind_spots), ""))


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    for impact, group in wording.by_impact(findings):
        yield f"\n{styled(wording.HEADINGS[impact], BOLD, COLOURS[impact])}"
        for finding in group:
            place = f"{finding.kind}, {finding.path}:{finding.line}"
            yield f"  {styled(finding.symbol, BOLD)}  {styled(place, DIM)}"
            if finding.kind != "added":
                yield f"    {styled(finding.message)}"
            if impact == "breaking":
                yield from _evidence(finding)


def _evidence(finding: Finding) -> Iterator[str]:
    if finding.before != finding.after:
        if finding.before:
            yield f"    {styled(f'- {finding.before}', RED)}"
        if finding.after:
            yield f"    {styled(f'+ {finding.after}', GREEN)}"
    yield f"    {styled('stops working:', DIM)} {styled(finding.example or '')}"


def blind_spot_lines(blind_spots: Sequence[BlindSpot]) -> Iterator[str]:
    if blind_spots:
        yield f"\n{styled(wording.BLIND_SPOTS, BOLD, YELLOW)}"
    for spot in blind_spots:
        yield f"  {styled(spot.id, YELLOW)}: {styled(spot.message)}\n    {styled(spot.fix)}"


def _what_to_do(judgement: Judgement) -> Iterator[str]:
    if ways := wording.ways_to_avoid(judgement):
        yield f"\n{styled('Avoid the break', BOLD)}"
        yield from (f"  {styled(way)}" for way in ways)
    if judgement.breaches:
        yield f"\n{styled('Or land it' if ways else 'What to do', BOLD)}"
    for breach in judgement.breaches:
        yield from _breach_lines(breach)
    if ways_out := wording.ways_out(judgement):
        yield f"\n{styled(wording.OTHER_PROMISE, BOLD)}"
        yield from map(way_out_text, ways_out)


def _breach_lines(breach: Breach) -> Iterator[str]:
    label = styled(breach.rule, RED) if breach.blocks else styled(f"{breach.rule} (warning)", YELLOW)
    yield f"  {label}: {styled(breach.message)}\n    {styled(breach.fix)}"
    if breach.paste:
        yield f"\n{indented(breach.paste)}\n"


def way_out_text(way_out: WayOut) -> str:
    return f"  {styled(way_out.advice)}\n{indented(way_out.toml)}"


def indented(text: str, blanks: int = 6) -> str:
    return "\n".join(f"{' ' * blanks}{line}".rstrip() for line in printable(text).split("\n"))
