"""Whether a past release kept the promise."""

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._errors import CannotJudge, Unreadable
from semver_bot._findings import Finding, worst_first
from semver_bot._git.repository import Repository
from semver_bot._history.steps import Step, scope_of_step
from semver_bot._model import BUMPS, Bump, highest
from semver_bot._policy.schema import Policy
from semver_bot._policy.weighing import findings_that_count


class Audited(Struct, frozen=True, kw_only=True):
    path: str
    release: str
    previous: str
    made: Bump
    needed: Bump | None = None
    """None, like `kept`, if the two could not be compared."""
    kept: bool | None = None
    changes: tuple[Finding, ...] = ()
    error: str | None = None


def audit(repository: Repository, step: Step, policy: Policy) -> Audited:
    row = Audited(path=step.package.name, release=step.later.tag, previous=step.earlier.tag, made=step.made)
    try:
        findings = worst_first(findings_that_count(scope_of_step(repository, step, policy), "base"))
    except Unreadable as error:
        return replace(row, error=error.fault)
    except CannotJudge as error:
        return replace(row, error=str(error))
    needed = highest(finding.bump for finding in findings)
    is_kept = policy.versioning == "calendar" or BUMPS.index(step.made) >= BUMPS.index(needed)
    return replace(row, needed=needed, kept=is_kept, changes=findings)
