"""The text of `next-version` and `audit`."""

from collections.abc import Iterator, Sequence

from semver_bot._history import Audited, NextVersion
from semver_bot._report.inert import printable
from semver_bot._report.terminal import change_lines, is_colourful
from semver_bot._report.wording import cut, tally
from semver_bot._text import one_line, plural

_COLUMNS = ("release", "made", "needed", "promise", "what changed")
_OUTCOMES = {True: ("kept", "green"), False: ("BROKEN", "bold red"), None: ("unknown", "yellow")}
_NAMED_PER_ROW = 3


def next_version_text(packages: Sequence[NextVersion]) -> str:
    """For one package the first line is the bare version, for scripts."""
    lines: list[str] = []
    for each in packages:
        lines.append(each.next_version if len(packages) == 1 else f"{printable(each.path)} {each.next_version}")
        lines.append(
            f"A {each.bump} release after {each.release}: {tally(each.changes)}."
            if each.release
            else "There is no release yet."
        )
        lines += [*change_lines([change for change in each.changes if change.bump == each.bump]), ""]
    return "\n".join(lines)


def print_audit(rows: Sequence[Audited]) -> None:
    texts = [(row.release, row.made, row.needed or "?", _OUTCOMES[row.kept][0], _what_changed(row)) for row in rows]
    cells = [tuple(one_line(printable(text)) for text in row) for row in texts]
    if is_colourful():
        _print_in_colour(cells, [_OUTCOMES[row.kept][1] for row in rows])
    else:
        widths = [max(map(len, column)) for column in zip(_COLUMNS, *cells, strict=True)]
        print(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in (_COLUMNS, *cells)), sep="\n")
    print("", *_conclusion(rows), sep="\n")


def _print_in_colour(cells: Sequence[Sequence[str]], colours: Sequence[str]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(
        *(Column(name, no_wrap=name != _COLUMNS[-1]) for name in _COLUMNS), box=box.SIMPLE_HEAD, pad_edge=False
    )
    for row, colour in zip(cells, colours, strict=True):
        table.add_row(*map(Text, row, ("bold", "", "", colour, "dim" if colour == "green" else "")))
    Console().print(table)


def _what_changed(row: Audited) -> str:
    if row.error:
        return row.error
    culprits = [c for c in row.changes if c.impact == "breaking" or (not row.kept and c.bump == row.needed)]
    symbols = list(dict.fromkeys(cut(change.symbol, 60) for change in culprits))
    named = ", ".join(symbols[:_NAMED_PER_ROW]) + (", …" if len(symbols) > _NAMED_PER_ROW else "")
    counted = tally(culprits or [change for change in row.changes if change.bump != "patch"])
    return f"{counted}: {named}" if named else counted


def _conclusion(rows: Sequence[Audited]) -> Iterator[str]:
    broken = [row for row in rows if row.kept is False]
    yield f"{sum(row.kept is True for row in rows)} of {plural(len(rows), 'release')} kept the promise."
    if broken:
        breaking = sum(any(change.impact == "breaking" for change in row.changes) for row in broken)
        yield f"{breaking} broke callers, and {len(broken) - breaking} only had more than fixes in a patch release."
        yield f"For the details of one: semver-bot diff {broken[-1].previous} {broken[-1].release}"
