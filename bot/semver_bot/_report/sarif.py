"""SARIF 2.1.0, for code scanning."""

from urllib.parse import quote

from semver_bot._about import VERSION
from semver_bot._judgement import Comparison, Judgement
from semver_bot._report.annotations import Annotation, all_annotations
from semver_bot._report.json_reports import as_json
from semver_bot._report.reference import reason_for

_LEVELS = {"failure": "error", "warning": "warning", "notice": "note"}


def sarif(result: Judgement | Comparison) -> str:
    notes = list(all_annotations(result))
    ids = sorted({note.title for note in notes})
    rules = [{"id": each, "shortDescription": {"text": reason_for(each)}} for each in ids]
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
