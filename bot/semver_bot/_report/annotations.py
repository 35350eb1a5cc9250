"""Notes on the lines of a pull request, for a check run, a workflow's log or code scanning."""

from collections.abc import Collection, Iterator
from typing import Literal

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._judgement import Comparison, Judgement
from semver_bot._report.escaping import printable
from semver_bot._report.wording import title

Level = Literal["failure", "warning", "notice"]


class Annotation(Struct, frozen=True):
    level: Level
    title: str
    message: str
    path: str = ""
    line: int = 1


def all_annotations(result: Judgement | Comparison) -> Iterator[Annotation]:
    if isinstance(result, Judgement):
        yield from _on_breaches(result)
    yield from on_findings(result)
    for spot in result.blind_spots:
        yield Annotation("warning", spot.id, printable(f"{spot.message}\n{spot.fix}"))


def on_findings(result: Judgement | Comparison) -> Iterator[Annotation]:
    """Worst first. Additions get none, unless they violate a rule. With no policy, every break is a failure."""
    at_fault = _at_fault(result)
    blocks = isinstance(result, Comparison) or result.conclusion == "failure"
    for finding in result.findings:
        if finding.impact == "addition" and finding not in at_fault:
            continue
        level: Level = "warning" if finding.impact == "breaking" else "notice"
        if blocks and finding in at_fault:
            level = "failure"
        example = f"\nStops working: {finding.example}" if finding.example else ""
        yield Annotation(level, finding.kind, printable(finding.message + example), finding.path, finding.line)


def _at_fault(result: Judgement | Comparison) -> Collection[Finding]:
    if isinstance(result, Comparison):
        return {finding for finding in result.findings if finding.impact == "breaking"}
    blamed = {symbol for breach in result.blocking for symbol in breach.symbols}
    return {finding for finding in result.findings if finding.symbol in blamed and finding.bump != "patch"}


def _on_breaches(judgement: Judgement) -> Iterator[Annotation]:
    """Each stands at the first finding that it names."""
    first_findings = {finding.symbol: finding for finding in reversed(judgement.findings)}
    for breach in judgement.breaches:
        level: Level = "failure" if breach.blocks and judgement.conclusion == "failure" else "warning"
        message = printable(f"{breach.message}\n{breach.whole_fix}")
        if finding := next(filter(None, map(first_findings.get, breach.symbols)), None):
            yield Annotation(level, breach.rule, message, finding.path, finding.line)
        else:
            yield Annotation(level, breach.rule, message)


def workflow_commands(result: Judgement | Comparison) -> str:
    lines = [title(result)] if isinstance(result, Judgement) else []
    lines += map(workflow_command, all_annotations(result))
    return "".join(f"{line}\n" for line in lines)


def workflow_command(note: Annotation) -> str:
    place = f"file={_escaped(note.path, also=':,')},line={note.line}," if note.path else ""
    command = "error" if note.level == "failure" else note.level
    return f"::{command} {place}title={note.title}::{_escaped(note.message)}"


def _escaped(text: str, also: str = "") -> str:
    special = f"%\r\n{also}"
    return "".join(f"%{ord(character):02X}" if character in special else character for character in printable(text))
