"""Reports for programs: our own JSON, and SARIF."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

import msgspec

from semver_bot import __version__
from semver_bot._model import Change, Diff, Verdict
from semver_bot._policy.rules import RULES
from semver_bot._report.annotations import annotate, annotate_violations, full_fix
from semver_bot._report.reference import rule_text
from semver_bot._surfaces.registry import all_kinds

SCHEMA = 1

_CHANGE_FIELDS = (
    "surface",
    "symbol",
    "aliases",
    "kind",
    "impact",
    "path",
    "line",
    "message",
    "before",
    "after",
    "example",
)
_SARIF_LEVELS = {"failure": "error", "warning": "warning", "notice": "note"}


def as_json(document: dict[str, Any]) -> str:
    return msgspec.json.format(msgspec.json.encode(document)).decode() + "\n"


def change_fields(changes: Sequence[Change]) -> list[dict[str, Any]]:
    return [{name: getattr(change, name) for name in _CHANGE_FIELDS} for change in changes]


def diff_json(diff: Diff) -> str:
    return as_json({"schema": SCHEMA, "bump": diff.bump, "changes": change_fields(diff.changes)})


def verdict_json(verdict: Verdict) -> str:
    packages = [{"path": path, **_verdict_fields(each)} for path, each in verdict.packages.items()]
    return as_json({"schema": SCHEMA, **_verdict_fields(verdict), **({"packages": packages} if packages else {})})


def _verdict_fields(verdict: Verdict) -> dict[str, Any]:
    return {
        **{name: getattr(verdict, name) for name in ("conclusion", "line", "release", "bump", "next_version")},
        "changes": change_fields(verdict.changes),
        "violations": [
            {
                "rule": each.rule,
                "symbols": each.symbols,
                "message": each.message,
                "fix": full_fix(each),
                "blocks": each.blocks,
            }
            for each in verdict.violations
        ],
    }


def sarif(changes: Sequence[Change], verdict: Verdict | None = None) -> str:
    notes = [*(annotate_violations(verdict) if verdict else ()), *annotate(changes, verdict)]
    reasons = {rule: rule_text(rule)[0] for rule in RULES} | {kind.id: kind.reason for kind in all_kinds().values()}
    rules = [
        {"id": name, "shortDescription": {"text": reasons[name]}} for name in sorted({note.title for note in notes})
    ]
    results = [
        {
            "ruleId": note.title,
            "level": _SARIF_LEVELS[note.level],
            "message": {"text": note.message},
            # Code scanning refuses a result with no location.
            "locations": [
                {
                    "physicalLocation": {
                        "artifactLocation": {"uri": quote(note.path or ".")},
                        "region": {"startLine": note.line},
                    }
                }
            ],
        }
        for note in notes
    ]
    run = {"tool": {"driver": {"name": "semver-bot", "version": __version__, "rules": rules}}, "results": results}
    return as_json({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})
