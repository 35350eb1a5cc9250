"""A check run as GitHub takes it, and the stamp by which a posted one is recognised."""

from itertools import islice
from typing import Any, get_args

from msgspec import Struct

from semver_bot._github.shapes import CheckRun
from semver_bot._judgement import Judgement
from semver_bot._model import Conclusion
from semver_bot._report.annotations import on_findings
from semver_bot._report.escaping import prose
from semver_bot._report.markdown import summary
from semver_bot._report.wording import title
from semver_bot._service.work.assessment import Assessment, Head, digest
from semver_bot._service.work.protocol import NoVerdict, Outcome
from semver_bot._text import cut

_MAX_ANNOTATIONS = 50
_MAX_CAUSE = 2000
_FOOTER = "comment `/semver explain` for more"


class Run(Struct, frozen=True):
    conclusion: Conclusion
    output: dict[str, Any]
    basis: str

    @property
    def fields(self) -> dict[str, object]:
        stamp = f"{self._digest}:{self.basis}"
        return {"status": "completed", "conclusion": self.conclusion, "output": self.output, "external_id": stamp}

    def is_shown_by(self, posted: CheckRun) -> bool:
        return posted.status == "completed" and (posted.external_id or "").startswith(f"{self._digest}:")

    @property
    def _digest(self) -> str:
        return digest((self.conclusion, self.output))


def basis_of(posted: CheckRun) -> str:
    return (posted.external_id or "").partition(":")[2] if posted.status == "completed" else ""


def run_for(head: Head, assessment: Assessment) -> Run:
    """A run belongs to a commit, so where pull requests share one, the worst verdict stands."""
    outcomes = assessment.outcomes
    number = max(outcomes, key=lambda each: get_args(Conclusion).index(outcomes[each].conclusion))
    worst = outcomes[number]
    output = _output(worst)
    if len(outcomes) > 1:
        sharing = ", ".join(f"#{each}" for each in islice(outcomes, 20))
        note = f"{sharing} share this commit. The worst verdict stands: #{number}'s."
        output["summary"] = f"{note}\n\n{output['summary']}"
    # The basis does not cover waivers or outages, so a run that rests on one gets none, and every sweep looks at it.
    is_covered = assessment.refs and not assessment.waivers
    return Run(worst.conclusion, output, head.basis(assessment.refs) if is_covered else "")


def _output(outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, NoVerdict):
        return {"title": "Cannot judge", "summary": cause_of(outcome)}
    return {"title": title(outcome), "summary": summary(outcome, _FOOTER), "annotations": _annotations(outcome)}


def cause_of(outcome: NoVerdict) -> str:
    return f"{prose(cut(outcome.cause, _MAX_CAUSE))}\n\nTo judge again, press **Re-run** or comment `/semver recheck`."


def _annotations(verdict: Judgement) -> list[dict[str, object]]:
    notes = on_findings(verdict)
    return [
        {
            "path": note.path,
            "start_line": max(note.line, 1),
            "end_line": max(note.line, 1),
            "annotation_level": note.level,
            "title": note.title,
            "message": cut(note.message, _MAX_CAUSE),
        }
        for note in islice((note for note in notes if note.path), _MAX_ANNOTATIONS)
    ]
