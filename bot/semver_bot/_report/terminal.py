"""Plain text, in colour where the terminal takes it."""

import os
import sys
from collections.abc import Iterator, Sequence

from semver_bot._model import Change, Diff, Verdict
from semver_bot._report.inert import printable
from semver_bot._report.wording import HEADINGS, by_impact, diff_title, standings, title, ways_to_avoid
from semver_bot._text import one_line

_BOLD, _DIM, _RED, _GREEN, _YELLOW, _BLUE = "1", "2", "31", "32", "33", "34"
_COLOURS = {
    "failure": _RED, "neutral": _YELLOW, "success": _GREEN,
    "breaking": _RED, "deprecation": _YELLOW, "addition": _GREEN, "notice": _BLUE,
}  # fmt: skip


def is_colourful() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def _styled(text: str, *styles: str) -> str:
    text = one_line(printable(text))
    return f"\x1b[{';'.join(styles)}m{text}\x1b[0m" if styles and is_colourful() else text


def verdict_text(verdict: Verdict) -> str:
    lines = [_styled(title(verdict), _BOLD, _COLOURS[verdict.conclusion])]
    lines += (_styled(standing, _DIM) for standing in standings(verdict))
    return "\n".join((*lines, *change_lines(verdict.changes), *_what_to_do(verdict), ""))


def diff_text(diff: Diff) -> str:
    heading = _styled(diff_title(diff), _BOLD)
    return "\n".join((heading, *change_lines(diff.changes), ""))


def change_lines(changes: Sequence[Change]) -> Iterator[str]:
    for impact, group in by_impact(changes):
        yield f"\n{_styled(HEADINGS[impact], _BOLD, _COLOURS[impact])}"
        for change in group:
            yield f"  {_styled(change.symbol, _BOLD)}  {_styled(f'{change.kind}, {change.path}:{change.line}', _DIM)}"
            if change.kind != "added":
                yield f"    {_styled(change.message)}"
            if impact == "breaking":
                sides = (
                    (("-", change.before, _RED), ("+", change.after, _GREEN)) if change.before != change.after else ()
                )
                yield from (f"    {_styled(f'{sign} {text}', colour)}" for sign, text, colour in sides if text)
                yield f"    {_styled('stops working:', _DIM)} {_styled(change.example or '')}"


def _what_to_do(verdict: Verdict) -> Iterator[str]:
    if ways := ways_to_avoid(verdict):
        yield f"\n{_styled('Avoid the break', _BOLD)}"
        yield from (f"  {_styled(way)}" for way in ways)
    if verdict.violations:
        yield f"\n{_styled('Or land it' if ways else 'What to do', _BOLD)}"
    for violation in verdict.violations:
        label = _styled(violation.rule, _RED) if violation.blocks else _styled(f"{violation.rule} (warning)", _YELLOW)
        yield f"  {label}: {_styled(violation.message)}\n    {_styled(violation.fix)}"
        if violation.paste:
            yield "\n" + "".join(f"      {line}".rstrip() + "\n" for line in printable(violation.paste).split("\n"))
