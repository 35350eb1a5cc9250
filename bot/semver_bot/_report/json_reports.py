"""The JSON that the commands print. The published schemas are generated from these records."""

from collections.abc import Sequence
from typing import Any, Literal

import msgspec
from msgspec import UNSET, Struct, UnsetType

from semver_bot._history.audit import Audited
from semver_bot._history.backtest import Replayed, blind_spots_today, by_cause
from semver_bot._history.next_version import Outlook
from semver_bot._judgement import Breach, Comparison, Judgement
from semver_bot._model import BUMPS, Bump, Conclusion, Impact, Line


class Change(Struct):
    surface: str
    symbol: str
    aliases: list[str]
    kind: str
    impact: Impact
    path: str
    line: int
    message: str
    before: str | None
    after: str | None
    example: str | None


class Violation(Struct):
    rule: str
    symbols: list[str]
    message: str
    fix: str
    blocks: bool


class BlindSpot(Struct):
    id: str
    message: str
    fix: str


class PackageVerdict(Struct):
    conclusion: Conclusion
    line: Line
    release: str | None
    bump: Bump
    next_version: str | None
    changes: list[Change]
    violations: list[Violation]
    path: str | UnsetType = UNSET


class CheckReport(PackageVerdict, kw_only=True):
    schema: Literal[1]
    blind_spots: list[BlindSpot]
    packages: list[PackageVerdict] | UnsetType = UNSET


class DiffReport(Struct):
    schema: Literal[1]
    bump: Bump
    changes: list[Change]
    blind_spots: list[BlindSpot]


class PackageVersion(Struct):
    path: str
    release: str | None
    bump: Bump
    next_version: str
    changes: list[Change]


class NextVersionReport(PackageVersion, kw_only=True):
    schema: Literal[1]
    blind_spots: list[BlindSpot]
    packages: list[PackageVersion] | UnsetType = UNSET


class CalendarPackageVersion(Struct):
    path: str
    release: str | None
    bump: Bump
    next_version: None
    changes: list[Change]


class CalendarVersionReport(CalendarPackageVersion, kw_only=True):
    """What `next-version` prints where the versions are dates."""

    schema: Literal[1]
    blind_spots: list[BlindSpot]
    packages: list[CalendarPackageVersion] | UnsetType = UNSET


class Release(Struct):
    path: str
    release: str
    previous: str
    made: Bump
    needed: Bump | None
    kept: bool | None
    error: str | None
    changes: list[Change]


class AuditReport(Struct):
    schema: Literal[1]
    releases: list[Release]


class Merge(Struct):
    commit: str
    title: str
    conclusion: Conclusion | None
    """Null where it could not be judged."""
    error: str | None
    release: str | None
    violations: list[Violation]


class Cause(Struct):
    rule: str
    commits: list[str]


class BacktestReport(Struct):
    schema: Literal[1]
    replayed: int
    blocked: int
    needed_label: int
    """Those, beside the blocked, that the label alone would have let through."""
    causes: list[Cause]
    commits: list[Merge]
    blind_spots: list[BlindSpot]


def as_json(document: object) -> str:
    return msgspec.json.format(msgspec.json.encode(document)).decode() + "\n"


def verdict_json(judgement: Judgement) -> str:
    packages = [_verdict_fields(each) | {"path": path} for path, each in judgement.packages.items()]
    fields = _verdict_fields(judgement)
    return _report(CheckReport, **fields, blind_spots=judgement.blind_spots, packages=packages or UNSET)


def _verdict_fields(judgement: Judgement) -> dict[str, Any]:
    return {
        "conclusion": judgement.conclusion,
        "line": judgement.line,
        "release": judgement.release,
        "bump": judgement.bump,
        "next_version": judgement.next_version,
        "changes": judgement.findings,
        "violations": list(map(_violation, judgement.breaches)),
    }


def _violation(breach: Breach) -> Violation:
    return Violation(breach.rule, list(breach.symbols), breach.message, breach.whole_fix, breach.blocks)


def diff_json(comparison: Comparison) -> str:
    return _report(DiffReport, bump=comparison.bump, changes=comparison.findings, blind_spots=comparison.blind_spots)


def next_version_json(outlook: Outlook) -> str:
    worst = max(outlook.packages, key=lambda package: BUMPS.index(package.bump))
    return _report(
        NextVersionReport if worst.next_version else CalendarVersionReport,
        **msgspec.structs.asdict(worst),
        blind_spots=outlook.blind_spots,
        packages=outlook.packages if len(outlook.packages) > 1 else UNSET,
    )


def audit_json(rows: Sequence[Audited]) -> str:
    return _report(AuditReport, releases=rows)


def backtest_json(rows: Sequence[Replayed]) -> str:
    return _report(
        BacktestReport,
        replayed=len(rows),
        blocked=sum(row.is_blocked for row in rows),
        needed_label=sum(row.needs_only_the_label for row in rows),
        causes=[Cause(rule, [row.merge.commit.id for row in group]) for rule, group in by_cause(rows).items()],
        commits=list(map(_merge, rows)),
        blind_spots=blind_spots_today(rows),
    )


def _merge(row: Replayed) -> Merge:
    commit, title = row.merge.commit.id, row.merge.title
    if row.judgement is None:
        return Merge(commit, title, conclusion=None, error=row.error, release=None, violations=[])
    violations = list(map(_violation, row.judgement.breaches))
    return Merge(commit, title, row.judgement.conclusion, None, row.judgement.release, violations)


def _report(shape: type[Struct], **fields: object) -> str:
    """Only what the shape names is printed."""
    given = {name: value for name, value in fields.items() if value is not UNSET}
    return as_json(msgspec.convert({"schema": 1, **given}, shape, from_attributes=True))
