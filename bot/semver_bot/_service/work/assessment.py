"""Judges one commit for each pull request that it heads: fetch, judge, apply waivers. Nothing is posted here."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._about import VERSION
from semver_bot._errors import CannotJudge
from semver_bot._git.mirror import FetchFailed, Refs, refs_if_current, update_mirror
from semver_bot._github.client import Client, Thread
from semver_bot._github.links import with_links
from semver_bot._github.payloads import QUEUE_BRANCHES, Comment, MergeGroup, Pull, Repository, facts_of
from semver_bot._judgement import Judgement
from semver_bot._model import Waiver
from semver_bot._policy.file import PolicyFile
from semver_bot._service.digests import digest
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.labels import Relabelling, relabelling_for
from semver_bot._service.work.mirrors import Mirror
from semver_bot._service.workers.protocol import Damaged, NoVerdict, Outcome, Request

log = logging.getLogger(__name__)


class Grounds(Struct, frozen=True):
    """What all of a repository's verdicts rest on."""

    refs: Refs
    owners_policy: PolicyFile | None


class Head(Struct, frozen=True):
    """A commit that needs a check run."""

    sha: str
    pulls: Sequence[Pull]
    group: MergeGroup | None = None

    @property
    def repository(self) -> Repository:
        return self.pulls[0].base.repo

    @property
    def branches(self) -> set[str]:
        return {name for pull in self.pulls for name in pull.branches}

    def basis(self, grounds: Grounds) -> str:
        """A digest that changes with all that the verdict depends on, waivers aside."""
        tags = sorted((ref, commit) for ref, commit in grounds.refs.items() if ref.startswith("refs/tags/"))
        facts = [facts_of(pull, grounds.refs, self.group) for pull in self.pulls]
        return digest((VERSION, tags, grounds.owners_policy, facts))


class Assessment(Struct, frozen=True):
    outcomes: Mapping[int, Outcome]
    """By pull request."""
    grounds: Grounds | None = None
    """None where they could not be read."""
    waivers: Mapping[int, tuple[Waiver, ...]] = {}
    """Of the pull requests that have any."""
    relabellings: Sequence[Relabelling] = ()


def without_verdict(head: Head, cause: str) -> Assessment:
    numbers = [pull.number for pull in head.pulls] or [0]
    return Assessment(dict.fromkeys(numbers, NoVerdict(cause)))


async def assess(bot: Bot, client: Client, head: Head, known: Grounds | None = None) -> Assessment:
    """Raises `FetchFailed`. Given grounds that were read a moment ago, it fetches only if the mirror lacks them."""
    try:
        owners = known.owners_policy if known else await bot.owners.policy_for(client, head.repository)
    except CannotJudge as error:
        return without_verdict(head, str(error))

    async def attempt(mirror: Mirror) -> Assessment:
        refs = await _refs_in(mirror, client, head, known)
        return await _assess_in(mirror, bot, client, head, Grounds(refs, owners))

    async with bot.mirrors.using(client.repo) as mirror:
        is_fresh = not mirror.git.exists()
        try:
            return await attempt(mirror)
        except FetchFailed as failure:
            if is_fresh or failure.blame != "mirror":
                raise
            log.warning("A mirror is damaged, and is fetched anew.", extra={"cause": failure.cause})
        await mirror.discard()
        return await attempt(mirror)


async def fetch_together(bot: Bot, client: Client, heads: Sequence[Head], grounds: Grounds) -> None:
    """One fetch in place of one for each head. Whatever it misses, each head then fetches for itself."""
    branches = {name for head in heads for name in head.branches if f"refs/heads/{name}" in grounds.refs}
    async with bot.mirrors.using(client.repo) as mirror:
        try:
            await _fetch(mirror, client, heads[0].repository, branches, [head.sha for head in heads])
        except FetchFailed:  # One lost commit fails it all, and the mirror is likely to have the others already.
            with suppress(FetchFailed):
                await _fetch(mirror, client, heads[0].repository, branches, [])


async def thread_of(bot: Bot, client: Client, number: int) -> Thread:
    """The conversation, with the replies that GitHub would not take."""
    thread = await client.thread(number)
    bodies = await asyncio.to_thread(bot.database.unposted_replies, client.repo, number)
    unposted = [Comment(id=0, created_at="", updated_at="", body=body) for body in bodies]
    return replace(thread, replies=[*thread.replies, *unposted])


async def waivers_of(bot: Bot, client: Client, number: int) -> tuple[Waiver, ...]:
    return bot.markers.waivers_in(await thread_of(bot, client, number))


async def _refs_in(mirror: Mirror, client: Client, head: Head, known: Grounds | None) -> Refs:
    if known and (refs := await asyncio.to_thread(refs_if_current, mirror.git, known.refs, head.branches, head.sha)):
        return refs
    return await _fetch(mirror, client, head.repository, head.branches, [head.sha])


async def _fetch(
    mirror: Mirror, client: Client, repository: Repository, branches: set[str], commits: list[str]
) -> Refs:
    update = partial(update_mirror, mirror.git, branches={QUEUE_BRANCHES, *branches}, commits=commits)
    return await client.with_git(repository.full_name, update)


async def _assess_in(mirror: Mirror, bot: Bot, client: Client, head: Head, grounds: Grounds) -> Assessment:
    async def judge(pull: Pull, waivers: tuple[Waiver, ...] = ()) -> Outcome:
        facts = replace(facts_of(pull, grounds.refs, head.group), waivers=waivers)
        result = await bot.pool.judge(Request(str(mirror.git), str(mirror.cache), facts, grounds.owners_policy))
        if isinstance(result, Damaged):
            raise FetchFailed(result.cause, "mirror")
        return result

    mirror.cache.mkdir(exist_ok=True)  # A worker may write inside it, but cannot make it.
    outcomes, waivers, relabellings = {}, {}, []
    for pull in head.pulls:
        outcome = await judge(pull)
        # Comments are read only where a waiver could matter, which spares most verdicts a call.
        has_breaks = isinstance(outcome, Judgement) and outcome.breaks
        if has_breaks and (standing := await waivers_of(bot, client, pull.number)):
            waivers[pull.number] = standing
            outcome = await judge(pull, standing)
        if isinstance(outcome, Judgement) and head.group is None:
            relabellings.append(await relabelling_for(client, pull, outcome))
            outcome = with_links(outcome, bot.app.site, pull)
        outcomes[pull.number] = outcome
    return Assessment(outcomes, grounds, waivers, relabellings)
