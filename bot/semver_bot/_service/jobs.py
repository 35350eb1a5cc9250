"""The jobs. Each only says where to look: all that can change is read from GitHub when it runs.

They are stored, so a later release must still read them: add fields with defaults, and rename nothing.
"""

import time

from msgspec import Struct

from semver_bot._github.client import Repo
from semver_bot._github.payloads import MergeGroup

_PATIENCE_SECONDS = 45


class Glimpse(Struct, frozen=True):
    """A pull request as an event or a read showed it. It is only ever compared, to tell whether reads lag."""

    updated_at: str = ""
    digest: str = ""
    """Empty unless it is open."""


class Push(Struct, frozen=True):
    """A push that may have changed the rules. It too is only compared."""

    repo: Repo
    ref: str
    before: str | None
    """None for a new branch or tag."""


class Judge(Struct, frozen=True, tag="judge"):
    """Bring one commit's check run up to date."""

    repo: Repo
    sha: str | None
    """None where the event names only the pull request."""
    number: int | None = None
    """The pull request that the event was about, whose head may have moved on since."""
    left: str | None = None
    """The head that it had before, which another pull request may still have."""
    group: MergeGroup | None = None
    is_rerun: bool = False
    announced: Glimpse | None = None
    is_about_waivers: bool = False
    stack: int | None = None
    """A stack whose other pull requests may have a new target now. They get no event of their own."""
    labelled_by: str | None = None
    """The bot whose change of a label was the event."""
    is_correction: bool = False
    """A review has found that the run's conclusion is wrong."""


class Answer(Struct, frozen=True, tag="answer"):
    """Reply to the commands in one comment."""

    repo: Repo
    number: int
    comment: int
    author: str
    has_waiver: bool
    has_recheck: bool = False
    wording: str | None = None
    """A digest of the comment as its author wrote it."""


class Review(Struct, frozen=True, tag="review"):
    """Find a repository's check runs that are missing or out of date."""

    repo: Repo
    branch: str | None = None
    """Where only this branch has moved."""
    push: Push | None = None


class Sweep(Struct, frozen=True, tag="sweep"):
    """Review all of an installation's repositories."""

    installation: int
    push: Push | None = None
    """Where the owner's policy may have changed."""


class Forget(Struct, frozen=True, tag="forget"):
    """Delete what is kept of a repository, or of all that an installation had."""

    installation: int
    repository: int | None = None


Job = Judge | Answer | Review | Sweep | Forget


class Ticket(Struct, frozen=True, kw_only=True):
    """A job as the queue keeps it."""

    job: Job
    delivery: str
    received: float
    """When its event came. For a job that was put off on purpose, when it is due."""
    received_by: str
    """The replica whose clock gave that time."""
    is_urgent: bool = True
    """An event asked for it. Any other job, the next sweep would find again."""
    earlier_looks: int = 0
    """How often it has run and found that reads may lag behind its event."""
    git_fails_since: float | None = None

    @property
    def age(self) -> float:
        return time.time() - self.received

    @property
    def is_git_down(self) -> bool:
        """A short outage is waited out in silence. A longer one is shown."""
        return self.git_fails_since is not None and time.time() - self.git_fails_since > _PATIENCE_SECONDS


class FollowUp(Struct, frozen=True):
    """A job that another has found a need for."""

    job: Job
    delay: float = 0


def lane_of(job: Job) -> str:
    """Jobs in one lane run one at a time, on all replicas together.

    So a stale verdict never lands after a fresh one, and a repository can only ever fill a few slots.
    """
    owner = job.installation if isinstance(job, Sweep | Forget) else job.repo.id
    half = int(job.sha or "0", 16) % 2 if isinstance(job, Judge) else 0
    return f"{type(job).__name__}:{owner}:{half}"
