"""Judges one commit for each pull request that it heads: fetch, judge, apply waivers. Nothing is posted here."""

import hashlib
import logging
from collections.abc import Mapping, Sequence

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from semver_bot._about import VERSION
from semver_bot._git.mirror import FetchFailed, update_mirror
from semver_bot._github.client import Client
from semver_bot._github.shapes import QUEUE_BRANCHES, MergeGroup, Pull, facts_of
from semver_bot._judgement import Judgement
from semver_bot._model import PullRequest, Waiver
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.markers import waivers_in
from semver_bot._service.work.mirrors import Mirror
from semver_bot._service.work.protocol import Damaged, Outcome, Request

log = logging.getLogger(__name__)


class Head(Struct, frozen=True):
    """A commit that needs a check run."""

    sha: str
    pulls: Sequence[Pull]
    group: MergeGroup | None = None

    def basis(self, refs: Mapping[str, str]) -> str:
        """Changes with all that the verdict depends on, waivers aside."""
        tags = sorted(item for item in refs.items() if item[0].startswith("refs/tags/"))
        return digest((VERSION, tags, [facts_of(pull, refs, self.group) for pull in self.pulls]))


class Assessment(Struct, frozen=True):
    outcomes: Mapping[int, Outcome]
    """By pull request."""
    refs: Mapping[str, str] = {}
    """As they were fetched."""
    waivers: Mapping[int, tuple[Waiver, ...]] = {}
    """Of the pull requests that have any."""


def digest(value: object) -> str:
    return hashlib.sha256(msgspec.json.encode(value)).hexdigest()[:20]


async def assess(bot: Bot, client: Client, head: Head) -> Assessment:
    """Raises `FetchFailed`. A damaged mirror is fetched anew, once."""
    async with bot.mirrors.using(client.repo) as mirror:
        is_fresh = not mirror.git.exists()
        result = await _assess_in(mirror, bot, client, head)
        if isinstance(result, Damaged) and not is_fresh:
            log.warning("A mirror is damaged, and is fetched anew.", extra={"cause": result.cause})
            await mirror.discard()
            result = await _assess_in(mirror, bot, client, head)
    if isinstance(result, Damaged):
        raise FetchFailed(result.cause, "mirror")
    return result


async def _assess_in(mirror: Mirror, bot: Bot, client: Client, head: Head) -> Assessment | Damaged:
    branches = {QUEUE_BRANCHES, *(name for pull in head.pulls for name in (pull.target, pull.base.ref))}
    try:
        refs = await client.with_git(head.pulls[0], lambda at: update_mirror(mirror.git, at, branches, [head.sha]))
    except FetchFailed as failure:
        if failure.blame != "mirror":
            raise
        return Damaged(failure.cause)

    async def judge(facts: PullRequest) -> Outcome | Damaged:
        return await bot.pool.judge(Request(str(mirror.git), str(mirror.cache), facts))

    outcomes, waivers = {}, {}
    for pull in head.pulls:
        outcome = await judge(facts := facts_of(pull, refs, head.group))
        # Comments are read only where a waiver could matter, which spares most verdicts a call.
        if _has_breaks(outcome) and (standing := await waivers_of(client, pull.number)):
            outcome, waivers[pull.number] = await judge(replace(facts, waivers=standing)), standing
        if isinstance(outcome, Damaged):
            return outcome
        outcomes[pull.number] = outcome
    return Assessment(outcomes, refs, waivers)


async def waivers_of(client: Client, number: int) -> tuple[Waiver, ...]:
    return waivers_in(await client.comments(number), client.is_own)


def _has_breaks(outcome: Outcome | Damaged) -> bool:
    return isinstance(outcome, Judgement) and any(change.impact == "breaking" for change in outcome.findings)
