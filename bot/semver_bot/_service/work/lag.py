"""An event can come seconds before GitHub's reads show it. This tells when, so that its job can look again."""

import time

from cachetools import LRUCache, TTLCache
from msgspec import Struct

from semver_bot._git.mirror import FetchFailed, remote_refs
from semver_bot._github.app import App
from semver_bot._github.client import Client, Repo
from semver_bot._github.payloads import Pull
from semver_bot._service.digests import glimpse_of
from semver_bot._service.jobs import Glimpse, Job, Judge, Push

SECONDS_BETWEEN_LOOKS = (3, 7, 15, 30)

# It ends before a job's last look, which therefore always gives a verdict.
_SECONDS_THAT_AN_EVENT_OUTRANKS_READS = sum(SECONDS_BETWEEN_LOOKS) - 1


class NotShownYet(Exception):
    """GitHub's reads do not show what an event told. Either they lag, or it has been undone since."""


class Announcement(Struct, frozen=True):
    glimpse: Glimpse
    came: float


class Lag:
    """What events have told of each pull request, and what its latest verdict was based on."""

    def __init__(self) -> None:
        self._latest: TTLCache[tuple[int, int], Announcement] = TTLCache(10_000, _SECONDS_THAT_AN_EVENT_OUTRANKS_READS)
        self._judged: LRUCache[tuple[int, int], Glimpse] = LRUCache(10_000)

    def note_event(self, job: Job) -> None:
        if not (isinstance(job, Judge) and job.announced and job.number):
            return
        known = self._latest.get((job.repo.id, job.number))
        if known is None or known.glimpse.updated_at <= job.announced.updated_at:
            self._latest[job.repo.id, job.number] = Announcement(job.announced, time.monotonic())

    def note_judged(self, repo: Repo, number: int, pull: Pull | None) -> None:
        self._judged[repo.id, number] = glimpse_of(pull) if pull else Glimpse()

    def is_outdated(self, repo: Repo, pull: Pull) -> bool:
        """Whether an event has told of a later state of the pull request than this one."""
        latest, read = self._latest.get((repo.id, pull.number)), glimpse_of(pull)
        if latest is None or latest.glimpse.digest == read.digest:
            return False
        if latest.glimpse.updated_at == read.updated_at:  # Either may be the later, so the event is believed briefly.
            return time.monotonic() - latest.came < SECONDS_BETWEEN_LOOKS[0]
        return latest.glimpse.updated_at > read.updated_at

    def may_have_read_too_early(self, job: Judge) -> bool:
        """Whether the pull request was judged as it stood before the job's event."""
        if job.announced is None or job.number is None:
            return job.is_about_waivers  # Nothing tells whether a list of comments is up to date.
        judged = self._judged.get((job.repo.id, job.number), Glimpse())
        return judged.digest != job.announced.digest and judged.updated_at <= job.announced.updated_at


async def require_shown(app: App, push: Push) -> None:
    """Raises `NotShownYet` while git shows the branch or the tag as it was before the push."""
    try:
        refs = await Client(app, push.repo).with_git(push.repo.name, remote_refs)
    except FetchFailed:  # The repository may have been renamed since. The review knows what to do about that.
        return
    if refs.get(push.ref) == push.before:
        raise NotShownYet
