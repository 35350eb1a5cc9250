"""The text of `backtest`."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence

from semver_bot._history.backtest import Replayed, blind_spots_today, by_cause
from semver_bot._report.terminal import BOLD, DIM, RED, YELLOW, blind_spot_lines, styled, way_out_text
from semver_bot._text import cut, plural

_MAX_TITLE = 72
_MAX_WAYS_OUT = 3


def backtest_text(rows: Sequence[Replayed]) -> str:
    if not rows:
        return "There is no merge to replay yet.\n"
    lines = [styled(f"Of the last {plural(len(rows), 'merge')}, {outcome(rows)}.", BOLD)]
    for rule, group in by_cause(rows).items():
        lines.append(f"\n{styled(rule, BOLD, RED)}: {plural(len(group), 'merge')}")
        lines += (_with_its_reason(row, rule) for row in group)
    if labelled := [row for row in rows if row.needs_only_the_label]:
        lines.append(f"\n{styled('In order once it has the label', BOLD, YELLOW)}: {plural(len(labelled), 'merge')}")
        lines += (_with_its_reason(row, row.blocking[0].rule) for row in labelled)
    if unjudged := [row for row in rows if row.error]:
        lines.append(f"\n{styled('Cannot judge', BOLD, YELLOW)}: {plural(len(unjudged), 'merge')}")
        lines += (f"{_heading(row)}\n    {styled(row.error or '')}" for row in unjudged)
    return "\n".join((*lines, *_ways_out(rows), *blind_spot_lines(blind_spots_today(rows)), ""))


def outcome(rows: Sequence[Replayed]) -> str:
    """3 would have been blocked, and 1 more needed only the label."""
    text = f"{sum(row.is_blocked for row in rows) or 'none'} would have been blocked"
    if labelled := sum(row.needs_only_the_label for row in rows):
        text += f"; {labelled} needed only the label"
    if unjudged := sum(row.judgement is None for row in rows):
        text += f"; {unjudged} could not be judged"
    return text


def _heading(row: Replayed) -> str:
    commit = row.merge.commit
    date = time.strftime("%Y-%m-%d", time.gmtime(commit.time))
    return f"  {styled(f'{commit.id[:7]} {date}', DIM)} {styled(cut(row.merge.title, _MAX_TITLE))}"


def _with_its_reason(row: Replayed, rule: str) -> str:
    reason = next(breach.message for breach in row.blocking if breach.rule == rule)
    return f"{_heading(row)}\n    {styled(reason)}"


def _ways_out(rows: Sequence[Replayed]) -> Iterator[str]:
    """The settings that would each have fitted more than one block."""
    offers = (dict.fromkeys(breach.way_out for breach in row.blocking if breach.way_out) for row in rows)
    counts = Counter(way_out for offer in offers for way_out in offer)
    if common := [way_out for way_out, count in counts.most_common(_MAX_WAYS_OUT) if count > 1]:
        yield f"\n{styled('If the project promises something else', BOLD)}"
        yield from map(way_out_text, common)
