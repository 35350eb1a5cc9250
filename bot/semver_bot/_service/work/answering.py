"""The `Answer` job: one reply to the commands in one comment."""

import asyncio
import re
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from dataclasses import dataclass, field

from semver_bot._findings import Finding
from semver_bot._git.mirror import FetchFailed
from semver_bot._github.client import Client
from semver_bot._github.shapes import Comment, Pull
from semver_bot._judgement import Judgement
from semver_bot._model import Waiver, is_within
from semver_bot._report.markdown import MAX_BYTES
from semver_bot._service.commands import Command, commands_in
from semver_bot._service.jobs import Answer, Job, Judge
from semver_bot._service.work import replies
from semver_bot._service.work.assessment import Head, assess
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.markers import is_answered, marker_for
from semver_bot._service.work.protocol import NoVerdict, Outcome
from semver_bot._service.work.runs import cause_of
from semver_bot._text import cut

_MAX_REASON = 500
_BYTES_PER_FINGERPRINT = 20


@dataclass
class Conversation:
    """One comment's commands, as they are worked through."""

    client: Client
    pull: Pull
    comment: Comment
    author: str
    may_waive: bool
    room: int
    """The bytes that each command's answer may take."""
    waivers: list[Waiver] = field(default_factory=list)
    judges_again: bool = False


async def answer(bot: Bot, job: Answer, is_overdue: bool) -> AsyncIterator[Job]:
    client, replies_left = Client(bot.app, job.repo), bot.throttle.room_for(job)
    may_waive = job.has_waiver and await _can_write(bot, client, job.author, is_throttled=replies_left <= 0)
    if not may_waive:
        if replies_left <= 0:
            return
        bot.throttle.admit(job)
    thread = await client.comments(job.number)
    comment = next((each for each in thread if each.id == job.comment), None)
    if comment is None or not (commands := await asyncio.to_thread(commands_in, comment.body)):
        return
    if is_answered(comment, thread, client.is_own):
        if job.has_waiver:
            yield Judge(job.repo, None, job.number)  # The first attempt may have died between its reply and this.
        return
    pull = await client.pull(job.number)
    talk = Conversation(client, pull, comment, job.author, may_waive, MAX_BYTES // len(commands))
    answers = [await _answer_to(command, talk, lambda: _outcome(bot, client, pull, is_overdue)) for command in commands]
    footer = [replies.THROTTLED] if replies_left == 1 and not may_waive else []
    await client.post_comment(job.number, "\n\n".join((marker_for(comment, talk.waivers), *answers, *footer)))
    if talk.waivers or talk.judges_again:
        yield Judge(job.repo, talk.pull.head.sha, job.number)


async def _answer_to(command: Command, talk: Conversation, judge: Callable[[], Awaitable[Outcome]]) -> str:
    if command.name not in replies.USAGE:
        return replies.unknown_command(command.name)
    if command.name == "help":
        return replies.HELP
    if talk.pull.state != "open":
        return replies.CLOSED
    if command.name == "recheck":
        is_author = talk.pull.user is not None and talk.pull.user.login == talk.author
        talk.judges_again = is_author or await talk.client.can_write(talk.author)
        return replies.RECHECKING if talk.judges_again else replies.MAY_NOT_RECHECK
    if command.name == "waive" and (refusal := await _why_no_waiver(talk)):
        return refusal
    if isinstance(outcome := await judge(), NoVerdict):
        return f"## Cannot judge\n\n{cause_of(outcome)}"
    if command.name == "waive":
        return _waive(command.argument, outcome, talk)
    if command.name == "changelog":
        return replies.missing_entries(outcome, talk.room)
    if symbol := command.argument.strip("`"):
        return replies.symbol_explanation(outcome, symbol, talk.room)
    return replies.explanation(outcome, talk.room)


async def _outcome(bot: Bot, client: Client, pull: Pull, is_overdue: bool) -> Outcome:
    try:
        return (await assess(bot, client, Head(pull.head.sha, [pull]))).outcomes[pull.number]
    except FetchFailed as failure:
        if not is_overdue:
            raise
        return NoVerdict(str(failure))


async def _why_no_waiver(talk: Conversation) -> str | None:
    written = talk.comment.created_at
    if not talk.may_waive:
        return replies.MAY_NOT_WAIVE
    # Writers can edit each other's comments, so an edited one does not show whose word it is.
    if talk.comment.updated_at != written:
        return replies.EDITED_WAIVER
    # GitHub does not tell when a head was pushed, but a run on it shows that it was there.
    if talk.pull.updated_at > written and not await talk.client.had_run(talk.pull.head.sha, by=written):
        return replies.OVERTAKEN_WAIVER
    return None


def _waive(argument: str, verdict: Judgement, talk: Conversation) -> str:
    breaks = [change for change in verdict.findings if change.impact == "breaking"]
    symbol, reason = _symbol_and_reason(argument, breaks)
    if not reason:
        return replies.WAIVER_USAGE
    covered = [change for change in breaks if _covers(symbol, change)]
    if not covered:
        return replies.nothing_to_waive(symbol, breaks)
    if len(covered) * _BYTES_PER_FINGERPRINT > talk.room // 2:
        return replies.TOO_MUCH_TO_WAIVE
    waiver = Waiver(symbol, talk.author, cut(reason, _MAX_REASON), tuple(change.fingerprint for change in covered))
    talk.waivers.append(waiver)
    package = next((each for each in verdict.packages.values() if covered[0] in each.findings), verdict)
    return replies.waived(waiver, package.release)


def _symbol_and_reason(argument: str, breaks: Sequence[Finding]) -> tuple[str, str]:
    """A symbol is one word, unless it stands in backticks or is one with spaces that broke, like `tool --flag`."""
    broken = sorted((path for c in breaks for path in c.paths if f"{argument} ".startswith(f"{path} ")), key=len)
    word = re.match(r"`[^`]+`|\S*", argument)
    symbol = broken[-1] if broken else word[0] if word else ""
    return symbol.strip("`:,"), argument[len(symbol) :].lstrip(":, \t")


def _covers(symbol: str, change: Finding) -> bool:
    """A class stands for its members, but a package not for all that is in it."""
    is_owner = change.owner is not None and symbol.endswith(change.owner)
    return any(path == symbol or (is_owner and is_within(path, symbol)) for path in change.paths)


async def _can_write(bot: Bot, client: Client, login: str, is_throttled: bool) -> bool:
    """Under the throttle, a recent no is not asked about again, so that a stranger's waivers cost no calls either."""
    if is_throttled and (client.repo.id, login) in bot.non_writers:
        return False
    if not (can_write := await client.can_write(login)):
        bot.non_writers[client.repo.id, login] = True
    return can_write
