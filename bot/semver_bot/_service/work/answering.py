"""The `Answer` job: one reply to the commands in one comment."""

import asyncio
import re
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from http import HTTPStatus

from semver_bot._findings import Finding
from semver_bot._git.mirror import FetchFailed
from semver_bot._github.client import Client
from semver_bot._github.payloads import Comment, Pull
from semver_bot._github.rest import Refused
from semver_bot._judgement import Judgement
from semver_bot._model import Waiver, is_within
from semver_bot._report.markdown import MAX_BYTES
from semver_bot._service.commands import Command, commands_in
from semver_bot._service.digests import wording_of
from semver_bot._service.jobs import Answer, FollowUp, Judge
from semver_bot._service.work import replies
from semver_bot._service.work.assessment import Head, assess, thread_of
from semver_bot._service.work.bot import Bot
from semver_bot._service.work.lag import NotShownYet
from semver_bot._service.work.markers import is_answered
from semver_bot._service.work.runs import cause_of
from semver_bot._service.workers.protocol import NoVerdict, Outcome
from semver_bot._text import cut

_MAX_REASON = 500
_BYTES_PER_FINGERPRINT = 20


@dataclass
class Conversation:
    """One comment's commands, as they are worked through."""

    client: Client
    job: Answer
    pull: Pull
    comment: Comment
    is_by_writer: bool
    room: int
    """The bytes that each command's answer may take."""
    waivers: list[Waiver] = field(default_factory=list)
    judges_again: bool = False


async def answer(bot: Bot, job: Answer, is_git_down: bool) -> AsyncIterator[FollowUp]:
    client, replies_left = Client(bot.app, job.repo), bot.throttle.room_for(job)
    is_throttled = replies_left <= 0
    is_by_writer = (job.has_waiver or job.has_recheck) and await _can_write(bot, client, job.author, is_throttled)
    if not is_by_writer:
        if is_throttled:
            return
        bot.throttle.admit(job)
    thread = await thread_of(bot, client, job.number)
    comment = next((each for each in thread.comments if each.id == job.comment), None)
    if comment is None:
        raise NotShownYet
    if is_answered(comment, thread):
        if job.has_waiver:  # The first attempt may have died after its reply.
            yield FollowUp(Judge(job.repo, None, job.number))
        return
    commands = await asyncio.to_thread(commands_in, comment.body)
    pull = await client.pull(job.number) if commands else None
    if pull is None:
        return
    talk = Conversation(client, job, pull, comment, is_by_writer, room=MAX_BYTES // len(commands))
    answers = [await _answer_to(each, talk, lambda: _outcome(bot, client, pull, is_git_down)) for each in commands]
    if replies_left == 1 and not is_by_writer:
        answers.append(replies.THROTTLED)
    if talk.judges_again:  # Before the reply, which a locked conversation refuses.
        yield FollowUp(Judge(job.repo, pull.head.sha, job.number))
    await _reply(bot, talk, "\n\n".join(answers))
    if talk.waivers:
        yield FollowUp(Judge(job.repo, pull.head.sha, job.number, is_about_waivers=True))


async def _reply(bot: Bot, talk: Conversation, text: str) -> None:
    """A waiver lives in its reply. Where the App may not comment, the database keeps that in GitHub's place."""
    body = bot.markers.reply_to(talk.comment, text, talk.waivers)
    try:
        await talk.client.post_comment(talk.job.number, body)
    except Refused as refusal:
        if refusal.status != HTTPStatus.FORBIDDEN or not talk.waivers:
            raise
        await asyncio.to_thread(bot.database.keep_unposted_reply, talk.job.repo, talk.job.number, body)


async def _answer_to(command: Command, talk: Conversation, judge: Callable[[], Awaitable[Outcome]]) -> str:
    if command.name not in replies.USAGE:
        return replies.unknown_command(command.name)
    if command.name == "help":
        return replies.HELP
    if not talk.pull.is_open:
        return replies.CLOSED
    if command.name == "recheck":
        is_author = talk.pull.user is not None and talk.pull.user.login == talk.job.author
        talk.judges_again = is_author or talk.is_by_writer or await talk.client.can_write(talk.job.author)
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


async def _outcome(bot: Bot, client: Client, pull: Pull, is_git_down: bool) -> Outcome:
    try:
        return (await assess(bot, client, Head(pull.head.sha, [pull]))).outcomes[pull.number]
    except FetchFailed as failure:
        if not is_git_down:
            raise
        return NoVerdict(str(failure))


async def _why_no_waiver(talk: Conversation) -> str | None:
    written = talk.comment.created_at
    if not talk.is_by_writer:
        return replies.MAY_NOT_WAIVE
    # Writers can edit each other's comments, so an edited one does not show whose word it is.
    if _was_edited(talk.comment, talk.job):
        return replies.EDITED_WAIVER
    # GitHub does not tell when a head was pushed, but a run on it shows that it was there.
    if talk.pull.updated_at > written and not await talk.client.had_run(talk.pull.head.sha, by=written):
        return replies.OVERTAKEN_WAIVER
    return None


def _was_edited(comment: Comment, job: Answer) -> bool:
    if job.wording is None:
        return comment.updated_at != comment.created_at
    return wording_of(comment) != job.wording


def _waive(argument: str, verdict: Judgement, talk: Conversation) -> str:
    breaks = verdict.breaks
    symbol, reason = _symbol_and_reason(argument, breaks)
    if not reason:
        return replies.WAIVER_USAGE
    covered = [change for change in breaks if _covers(symbol, change)]
    if not covered:
        return replies.nothing_to_waive(symbol, breaks)
    if len(covered) * _BYTES_PER_FINGERPRINT > talk.room // 2:
        return replies.TOO_MUCH_TO_WAIVE
    waiver = Waiver(symbol, talk.job.author, cut(reason, _MAX_REASON), tuple(change.fingerprint for change in covered))
    talk.waivers.append(waiver)
    package = next((each for each in verdict.packages.values() if covered[0] in each.findings), verdict)
    return replies.waived(waiver, package.release)


def _symbol_and_reason(argument: str, breaks: Sequence[Finding]) -> tuple[str, str]:
    """A symbol is one word, unless it stands in backticks or is one with spaces that broke, like `tool --flag`."""
    spelled_out = [path for finding in breaks for path in finding.paths if f"{argument} ".startswith(f"{path} ")]
    first_word = re.match(r"`[^`]+`|\S*", argument)
    symbol = max(spelled_out, key=len, default=first_word[0] if first_word else "")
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
