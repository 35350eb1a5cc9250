"""Notes on the lines of a pull request, for a check run, a workflow's log or code scanning."""

from collections.abc import Iterator, Sequence
from typing import Literal

from msgspec import Struct

from semver_bot._model import Change, Verdict, Violation
from semver_bot._report.inert import printable
from semver_bot._report.wording import title

Level = Literal["failure", "warning", "notice"]


class Annotation(Struct, frozen=True):
    level: Level
    title: str
    message: str
    path: str = ""
    line: int = 1


def annotate(changes: Sequence[Change], verdict: Verdict | None = None) -> Iterator[Annotation]:
    """Worst first. Additions get none, unless they violate a rule. With no verdict, every break is a failure."""
    violations = verdict.violations if verdict else ()
    blocks = verdict is None or verdict.conclusion == "failure"
    blamed = {symbol for violation in violations if violation.blocks for symbol in violation.symbols}
    for change in changes:
        is_at_fault = change.symbol in blamed and change.bump != "patch" if verdict else change.impact == "breaking"
        if is_at_fault or change.impact != "addition":
            level: Level = (
                "failure" if is_at_fault and blocks else "warning" if change.impact == "breaking" else "notice"
            )
            example = f"\nStops working: {change.example}" if change.example else ""
            yield Annotation(level, change.kind, printable(change.message + example), change.path, change.line)


def annotate_violations(verdict: Verdict) -> Iterator[Annotation]:
    first_changes = {change.symbol: change for change in reversed(verdict.changes)}
    for violation in verdict.violations:
        level: Level = "failure" if violation.blocks and verdict.conclusion == "failure" else "warning"
        change = next((first_changes[symbol] for symbol in violation.symbols if symbol in first_changes), None)
        message = printable(f"{violation.message}\n{full_fix(violation)}")
        yield Annotation(level, violation.rule, message, *((change.path, change.line) if change else ()))


def full_fix(violation: Violation) -> str:
    return f"{violation.fix}\n\n{violation.paste}".strip()


def workflow_commands(changes: Sequence[Change], verdict: Verdict | None = None) -> str:
    lines = [title(verdict)] if verdict else []
    for note in (*(annotate_violations(verdict) if verdict else ()), *annotate(changes, verdict)):
        place = f"file={_escaped(note.path, ':,')},line={note.line}," if note.path else ""
        command = "error" if note.level == "failure" else note.level
        lines.append(f"::{command} {place}title={note.title}::{_escaped(note.message)}")
    return "".join(f"{line}\n" for line in lines)


def _escaped(text: str, also: str = "") -> str:
    return "".join(
        f"%{ord(character):02X}" if character in f"%\r\n{also}" else character for character in printable(text)
    )
