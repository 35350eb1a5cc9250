"""The text of `next-version` and `audit`."""

from collections.abc import Iterator, Sequence

from semver_bot._history.audit import Audited
from semver_bot._history.next_version import NextVersion, Outlook
from semver_bot._report.escaping import printable
from semver_bot._report.terminal import blind_spot_lines, finding_lines, is_colourful
from semver_bot._report.wording import tally
from semver_bot._text import cut, one_line, plural

_COLUMNS = ("release", "made", "needed", "promise", "what changed")
_OUTCOMES = {True: ("kept", "green"), False: ("BROKEN", "bold red"), None: ("unknown", "yellow")}
_NAMED_PER_ROW = 3


def next_version_text(outlook: Outlook) -> str:
    """For one package the first line is the bare version, for scripts."""
    lines: list[str] = []
    for package in outlook.packages:
        version = package.next_version or "The versions are dates, so any later one will do."
        lines.append(version if len(outlook.packages) == 1 else f"{printable(package.path)} {version}")
        lines += [*_reasons(package), ""]
    if outlook.blind_spots:
        lines[-1:] = [*blind_spot_lines(outlook.blind_spots), ""]
    return "\n".join(lines)


def _reasons(package: NextVersion) -> Iterator[str]:
    if package.release is None:
        yield "There is no release yet."
        return
    yield f"A {package.bump} release after {package.release}: {tally(package.changes)}."
    yield from finding_lines([finding for finding in package.changes if finding.bump == package.bump])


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
    culprits = [each for each in row.changes if each.impact == "breaking" or (not row.kept and each.bump == row.needed)]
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
