"""SARIF 2.1.0, for code scanning."""

from collections.abc import Sequence
from urllib.parse import quote

from semver_bot._about import VERSION
from semver_bot._model import Change, Verdict
from semver_bot._policy.rules import RULES
from semver_bot._report.annotations import Annotation, annotate, annotate_violations
from semver_bot._report.json_reports import as_json
from semver_bot._report.reference import rule_text
from semver_bot._surfaces.registry import all_kinds

_LEVELS = {"failure": "error", "warning": "warning", "notice": "note"}


def sarif(changes: Sequence[Change], verdict: Verdict | None = None) -> str:
    notes = [*(annotate_violations(verdict) if verdict else ()), *annotate(changes, verdict)]
    reasons = {rule: rule_text(rule)[0] for rule in RULES} | {kind.id: kind.reason for kind in all_kinds().values()}
    rules = [{"id": name, "shortDescription": {"text": reasons[name]}} for name in sorted({n.title for n in notes})]
    tool = {"driver": {"name": "semver-bot", "version": VERSION, "rules": rules}}
    run = {"tool": tool, "results": [_result(note) for note in notes]}
    return as_json({"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]})


def _result(note: Annotation) -> dict[str, object]:
    # Code scanning refuses a result with no location.
    place = {"artifactLocation": {"uri": quote(note.path or ".")}, "region": {"startLine": max(note.line, 1)}}
    return {
        "ruleId": note.title,
        "level": _LEVELS[note.level],
        "message": {"text": note.message},
        "locations": [{"physicalLocation": place}],
    }
