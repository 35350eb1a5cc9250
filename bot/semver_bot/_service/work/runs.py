"""A check run as GitHub takes it, and the stamp by which a posted one is recognised."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from msgspec import Struct

from semver_bot._github.payloads import CheckRun
from semver_bot._judgement import Judgement
from semver_bot._model import CONCLUSIONS, Conclusion
from semver_bot._report.annotations import on_findings
from semver_bot._report.escaping import code, prose
from semver_bot._report.markdown import summary
from semver_bot._report.wording import title
from semver_bot._service.digests import digest
from semver_bot._service.work.assessment import Assessment, Head
from semver_bot._service.work.bot import Shown
from semver_bot._service.workers.protocol import NoVerdict, Outcome
from semver_bot._text import cut

_MAX_ANNOTATIONS = 50
_MAX_CAUSE = 2000
_MAX_NAMED = 20
_MAX_LABEL = 60
_FOOTER = "comment `/semver explain` for more"


class Run(Struct, frozen=True):
    conclusion: Conclusion
    output: dict[str, Any]
    basis: str

    @property
    def digest(self) -> str:
        return digest((self.conclusion, self.output))

    @property
    def fields(self) -> dict[str, object]:
        stamp = f"{self.digest}:{self.basis}"
        return {"status": "completed", "conclusion": self.conclusion, "output": self.output, "external_id": stamp}


def shown_by(posted: CheckRun | None) -> Shown | None:
    if posted is None or posted.status != "completed":
        return None
    run_digest, _, basis = (posted.external_id or "").partition(":")
    return Shown(posted.conclusion, run_digest, basis)


def run_for(head: Head, assessment: Assessment) -> Run:
    """A run belongs to a commit, so where pull requests share one, the worst verdict stands."""
    outcomes = assessment.outcomes
    number = max(outcomes, key=lambda each: CONCLUSIONS.index(outcomes[each].conclusion))
    output = _output(outcomes[number])
    output["summary"] = "\n\n".join((*_notes(assessment, number), output["summary"]))
    # The basis does not cover waivers or outages, so a run that rests on one gets none, and every sweep looks at it.
    basis = head.basis(assessment.grounds) if assessment.grounds and not assessment.waivers else ""
    return Run(outcomes[number].conclusion, output, basis)


def _notes(assessment: Assessment, worst: int) -> Iterator[str]:
    if len(assessment.outcomes) > 1:
        sharing = ", ".join(f"#{number}" for number in islice(assessment.outcomes, _MAX_NAMED))
        yield f"{sharing} share this commit. The worst verdict stands: #{worst}'s."
    for change in assessment.relabellings:
        if change.unknown and change.number == worst:
            yield (
                f"⚠️ The label {code(cut(change.unknown, _MAX_LABEL))} does not exist, so it was not added. "
                "`[bump-labels]` names it: create it in this repository, then press **Re-run**."
            )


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
