"""The JSON that `migrate` prints. Its published schema is generated from these records."""

from typing import Literal

from msgspec import Struct

from semver_bot._findings import Finding, Remedy
from semver_bot._migrate.migration import HitLine, Migration, Skipped
from semver_bot._model import BlindSpot, Impact
from semver_bot._report.json_reports import as_json
from semver_bot._report.migration import patch_of


class Step(Struct, kw_only=True):
    surface: str
    symbol: str
    kind: str
    impact: Impact
    message: str
    replacement: str | None
    automatic: bool
    advice: str


class MigrateReport(Struct, kw_only=True):
    schema: Literal[1]
    steps: list[Step]
    hits: list[HitLine]
    patch: str
    """The rewrites, as a unified diff."""
    written: list[str]
    skipped: list[Skipped]
    blind_spots: list[BlindSpot]


def migration_json(migration: Migration) -> str:
    report = MigrateReport(
        schema=1,
        steps=list(map(_step, migration.steps)),
        hits=list(migration.hits or ()),
        patch=patch_of(migration.rewrites),
        written=[rewrite.path for rewrite in migration.rewrites if migration.is_written],
        skipped=list(migration.skipped),
        blind_spots=list(migration.blind_spots),
    )
    return as_json(report)


def _step(finding: Finding) -> Step:
    remedy = finding.remedy or Remedy()
    return Step(
        surface=finding.surface,
        symbol=finding.symbol,
        kind=finding.kind,
        impact=finding.impact,
        message=finding.message,
        replacement=remedy.replacement,
        automatic=remedy.is_automatic,
        advice=remedy.advice,
    )
