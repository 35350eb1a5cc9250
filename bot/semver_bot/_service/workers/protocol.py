"""What the server and a worker say to each other, one line of JSON at a time."""

from msgspec import Struct

from semver_bot._judgement import Judgement
from semver_bot._model import Conclusion, PullRequest
from semver_bot._policy.file import PolicyFile


class Request(Struct, frozen=True):
    mirror: str
    cache: str
    pull: PullRequest
    owners_policy: PolicyFile | None = None


class Begun(Struct, frozen=True, tag=True):
    """Sent ahead of the risky part, so that even a killed worker does not block where the policy only advises."""

    is_advisory: bool


class Judged(Struct, frozen=True, tag=True):
    verdict: Judgement


class NoVerdict(Struct, frozen=True, tag=True):
    cause: str
    conclusion: Conclusion = "failure"


class Damaged(Struct, frozen=True, tag=True):
    """The fault lies with the mirror, not with the pull request."""

    cause: str


class OutOfMemory(Struct, frozen=True, tag=True):
    pass


Reply = Begun | Judged | NoVerdict | Damaged | OutOfMemory
Outcome = Judgement | NoVerdict
