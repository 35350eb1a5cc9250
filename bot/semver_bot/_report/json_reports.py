"""The JSON that the commands print. The published schemas are generated from these records."""

from collections.abc import Sequence
from typing import Any, Literal

import msgspec
from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import replace

from semver_bot._history import Audited, NextVersion
from semver_bot._model import BUMPS, Bump, Conclusion, Diff, Impact, Line, Verdict
from semver_bot._report.annotations import full_fix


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
    packages: list[PackageVerdict] | UnsetType = UNSET


class DiffReport(Struct):
    schema: Literal[1]
    bump: Bump
    changes: list[Change]


class PackageVersion(Struct):
    path: str
    release: str | None
    bump: Bump
    next_version: str
    changes: list[Change]


class NextVersionReport(PackageVersion, kw_only=True):
    schema: Literal[1]
    packages: list[PackageVersion] | UnsetType = UNSET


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


def as_json(document: object) -> str:
    return msgspec.json.format(msgspec.json.encode(document)).decode() + "\n"


def verdict_json(verdict: Verdict) -> str:
    def fields(each: Verdict) -> dict[str, Any]:
        violations = [replace(violation, fix=full_fix(violation)) for violation in each.violations]
        return msgspec.structs.asdict(each) | {"violations": violations, "packages": UNSET}

    packages = [{**fields(each), "path": path} for path, each in verdict.packages.items()]
    return _report(CheckReport, fields(verdict) | {"packages": packages or UNSET})


def diff_json(diff: Diff) -> str:
    return _report(DiffReport, msgspec.structs.asdict(diff))


def next_version_json(packages: Sequence[NextVersion]) -> str:
    worst = max(packages, key=lambda package: BUMPS.index(package.bump))
    return _report(NextVersionReport, msgspec.structs.asdict(worst) | {"packages": packages if packages[1:] else UNSET})


def audit_json(rows: Sequence[Audited]) -> str:
    return _report(AuditReport, {"releases": rows})


def _report(shape: type[Struct], fields: dict[str, Any]) -> str:
    """Only what the shape names is printed."""
    given = {name: value for name, value in fields.items() if value is not UNSET}
    return as_json(msgspec.convert({"schema": 1, **given}, shape, from_attributes=True))
