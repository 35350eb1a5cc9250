"""Markdown for a check run, a comment or a job summary. It always fits GitHub's limits."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from semver_bot._model import Change, Diff, Verdict, Violation
from semver_bot._report.inert import block, code, prose
from semver_bot._report.wording import HEADINGS, by_impact, cut, diff_title, standings, title, ways_to_avoid

T = TypeVar("T")

# GitHub allows 65,535, which it documents in characters but enforces in bytes. The rest is for what callers add.
MAX_BYTES = 60_000
_UNFOLDED = 5
_MAX_LINE = 600


def verdict_page(verdict: Verdict) -> str:
    return f"## {title(verdict)}\n\n{summary(verdict)}\n"


def diff_page(diff: Diff) -> str:
    heading = f"## {diff_title(diff)}"
    return fitted(lambda most: "\n\n".join((heading, *change_sections(diff.changes, most)))) + "\n"


def summary(verdict: Verdict, footer: str = "", max_bytes: int = MAX_BYTES) -> str:
    def render(most: int) -> str:
        waivers = (f"{code(w.symbol)} was waived by {code(w.by)}: {_line(w.reason)}" for w in verdict.waivers[:most])
        context = " · ".join(map(_line, list(standings(verdict))[:most]))
        sections = (*_what_to_do(verdict, most), *waivers, *change_sections(verdict.changes, most))
        return "\n\n".join((*sections, f"<sub>{' · '.join(filter(None, (context, footer)))}</sub>"))

    return fitted(render, max_bytes)


def fitted(render: Callable[[int], str], max_bytes: int = MAX_BYTES) -> str:
    """The fullest rendering that fits. Lists get shorter, so that no block is ever cut in two."""
    for most in (400, 200, 100, 50, 25, 10, 3):
        if len((text := render(most)).encode()) <= max_bytes:
            return text
    return render(1)


def _what_to_do(verdict: Verdict, most: int) -> Iterator[str]:
    if not verdict.violations:
        return
    yield "### What to do"
    if ways := ways_to_avoid(verdict):
        yield f"**Avoid the break.** {'<br>'.join(map(prose, ways))}"
        yield "**Or land it:**"
    # One rule with many violations must not crowd the others out.
    for rule in dict.fromkeys(violation.rule for violation in verdict.violations):
        yield from listed(
            [each for each in verdict.violations if each.rule == rule], lambda v: violation_in_full(v, most), most
        )


def violation_in_full(violation: Violation, most: int) -> str:
    mark = "❌" if violation.blocks else "⚠️"
    text = f"{mark} **{violation.rule}** · {_line(violation.message)}<br>{_line(violation.fix)}"
    return f"{text}\n\n{_paste_block(violation.paste, most)}" if violation.paste else text


def _paste_block(text: str, most: int) -> str:
    lines, room = text.split("\n"), most + _UNFOLDED
    shown = block("\n".join(cut(line, _MAX_LINE) for line in lines[:room]))
    shown += f"\n\n{_left_out(len(lines) - room)}" if len(lines) > room else ""
    return shown if len(lines) <= 3 * _UNFOLDED else _folded(f"{len(lines)} lines", shown)


def change_sections(changes: Sequence[Change], most: int) -> Iterator[str]:
    for impact, group in by_impact(changes):
        yield f"### {HEADINGS[impact]}"
        yield from listed(group, change_in_full, most) if impact == "breaking" else listed(group, _row, most, "\n")


def listed(items: Sequence[T], render: Callable[[T], str], most: int, separator: str = "\n\n") -> Iterator[str]:
    shown = [render(item) for item in items[:most]]
    yield separator.join(shown[:_UNFOLDED])
    if rest := shown[_UNFOLDED:]:
        yield _folded(f"{len(rest)} more", separator.join(rest))
    if len(items) > most:
        yield _left_out(len(items) - most)


def change_in_full(change: Change) -> str:
    lines = [f"{sign} {cut(text, _MAX_LINE)}" for sign, text in (("-", change.before), ("+", change.after)) if text]
    parts = [f"{_row(change)[2:]}", block("\n".join(lines), "diff") if change.before != change.after else ""]
    return "\n\n".join(
        filter(None, (*parts, change.example and f"Stops working: {code(cut(change.example, _MAX_LINE))}"))
    )


def _row(change: Change) -> str:
    where = code(cut(f"{change.path}:{change.line}", _MAX_LINE))
    return f"- **{code(cut(change.symbol, _MAX_LINE))}**: {_line(change.message)} <sub>{change.kind} · {where}</sub>"


def _line(text: str) -> str:
    return prose(cut(text, _MAX_LINE))


def _folded(label: str, body: str) -> str:
    return f"<details><summary>{label}</summary>\n\n{body}\n\n</details>"


def _left_out(count: int) -> str:
    return f"…and {count} more, which `semver-bot check` lists."
