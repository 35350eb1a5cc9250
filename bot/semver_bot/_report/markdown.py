"""Markdown for a check run, a comment or a job summary. It always fits GitHub's limits."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from semver_bot._findings import Finding
from semver_bot._judgement import Breach, Comparison, Judgement, WayOut
from semver_bot._model import BlindSpot, Waiver
from semver_bot._report import wording
from semver_bot._report.escaping import block, code, prose
from semver_bot._text import cut

T = TypeVar("T")

# GitHub allows 65,535, which it documents in characters but enforces in bytes. The rest is for what callers add.
MAX_BYTES = 60_000
_LIST_LENGTHS = (400, 200, 100, 50, 25, 10, 3)
_UNFOLDED = 5
_MAX_LINE = 600


def verdict_page(judgement: Judgement) -> str:
    return f"## {wording.title(judgement)}\n\n{summary(judgement)}\n"


def diff_page(comparison: Comparison) -> str:
    def sections(most: int) -> Iterator[str]:
        yield f"## {wording.diff_title(comparison)}"
        yield from _blind_spot_section(comparison.blind_spots, most)
        yield from finding_sections(comparison.findings, most)

    return fitted(sections) + "\n"


def summary(judgement: Judgement, footer: str = "", max_bytes: int = MAX_BYTES) -> str:
    def sections(most: int) -> Iterator[str]:
        yield from _what_to_do(judgement, most)
        yield from _blind_spot_section(judgement.blind_spots, most)
        yield from map(_waiver, judgement.waivers[:most])
        yield from finding_sections(judgement.findings, most)
        context = map(line, list(wording.standings(judgement))[:most])
        yield f"<sub>{' · '.join(filter(None, (*context, footer)))}</sub>"

    return fitted(sections, max_bytes)


def fitted(sections: Callable[[int], Iterator[str]], max_bytes: int = MAX_BYTES) -> str:
    """The fullest rendering that fits. Lists get shorter, so that no block is ever cut in two."""
    for most in _LIST_LENGTHS:
        text = "\n\n".join(sections(most))
        if len(text.encode()) <= max_bytes:
            return text
    return "\n\n".join(sections(1))


def _what_to_do(judgement: Judgement, most: int) -> Iterator[str]:
    if not judgement.breaches:
        return
    yield "### What to do"
    if ways := wording.ways_to_avoid(judgement):
        yield f"**Avoid the break.** {'<br>'.join(map(prose, ways))}"
        yield "**Or land it:**"
    # One rule with many breaches must not crowd the others out.
    for rule in dict.fromkeys(breach.rule for breach in judgement.breaches):
        breaches = [breach for breach in judgement.breaches if breach.rule == rule]
        yield from listed(breaches, partial(breach_in_full, most=most), most)
    if ways_out := wording.ways_out(judgement):
        yield f"**{wording.OTHER_PROMISE}:**"
        yield from listed(ways_out, partial(_way_out, most=most), most)


def breach_in_full(breach: Breach, most: int) -> str:
    mark = "❌" if breach.blocks else "⚠️"
    text = f"{mark} **{breach.rule}** · {line(breach.message)}<br>{line(breach.fix)}"
    if breach.link:
        text += f" [Add the file, filled in.]({breach.link})"
    return f"{text}\n\n{_paste_block(breach.paste, most)}" if breach.paste else text


def _way_out(way_out: WayOut, most: int) -> str:
    return f"{line(way_out.advice)}\n\n{_paste_block(way_out.toml, most, 'toml')}"


def _paste_block(text: str, most: int, language: str = "") -> str:
    lines, room = text.split("\n"), most + _UNFOLDED
    shown = block("\n".join(cut(each, _MAX_LINE) for each in lines[:room]), language)
    if len(lines) > room:
        shown += f"\n\n{_left_out(len(lines) - room)}"
    return shown if len(lines) <= 3 * _UNFOLDED else _folded(f"{len(lines)} lines", shown)


def _blind_spot_section(blind_spots: Sequence[BlindSpot], most: int) -> Iterator[str]:
    def row(spot: BlindSpot) -> str:
        return f"- **{spot.id}** · {line(spot.message)} {line(spot.fix)}"

    if blind_spots:
        yield f"### {wording.BLIND_SPOTS}"
        yield from listed(blind_spots, row, most, "\n")


def _waiver(waiver: Waiver) -> str:
    return f"{code(waiver.symbol)} was waived by {code(waiver.by)}: {line(waiver.reason)}"


def finding_sections(findings: Sequence[Finding], most: int) -> Iterator[str]:
    for impact, group in wording.by_impact(findings):
        yield f"### {wording.HEADINGS[impact]}"
        if impact == "breaking":
            yield from listed(group, finding_in_full, most)
        else:
            yield from listed(group, _bullet, most, "\n")


def listed(items: Sequence[T], render: Callable[[T], str], most: int, separator: str = "\n\n") -> Iterator[str]:
    shown = [render(item) for item in items[:most]]
    yield separator.join(shown[:_UNFOLDED])
    if rest := shown[_UNFOLDED:]:
        yield _folded(f"{len(rest)} more", separator.join(rest))
    if len(items) > most:
        yield _left_out(len(items) - most)


def finding_in_full(finding: Finding) -> str:
    parts = [_headline(finding)]
    if finding.before != finding.after:
        sides = {"-": finding.before, "+": finding.after}
        parts.append(block("\n".join(f"{sign} {cut(text, _MAX_LINE)}" for sign, text in sides.items() if text), "diff"))
    if finding.example:
        parts.append(f"Stops working: {code(cut(finding.example, _MAX_LINE))}")
    if migration := wording.migration_of(finding):
        parts.append(line(migration))
    return "\n\n".join(parts)


def _bullet(finding: Finding) -> str:
    migration = wording.migration_of(finding)
    return f"- {_headline(finding)}<br>{line(migration)}" if migration else f"- {_headline(finding)}"


def _headline(finding: Finding) -> str:
    symbol, where = code(cut(finding.symbol, _MAX_LINE)), code(cut(f"{finding.path}:{finding.line}", _MAX_LINE))
    return f"**{symbol}**: {line(finding.message)} <sub>{finding.kind} · {where}</sub>"


def line(text: str) -> str:
    return prose(cut(text, _MAX_LINE))


def _folded(label: str, body: str) -> str:
    return f"<details><summary>{label}</summary>\n\n{body}\n\n</details>"


def _left_out(count: int) -> str:
    return f"…and {count} more, which `semver-bot check` lists."
