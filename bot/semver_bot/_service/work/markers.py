"""The hidden first line of the App's replies. It is why a command is answered once, and where waivers live.

Replies stay on GitHub, so a later release must still read this format.
"""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence

import msgspec
from msgspec import Struct

from semver_bot._github.shapes import Comment
from semver_bot._model import Waiver

MARKER_START = "<!-- semver-bot "

_MARKER = re.compile(rf"{MARKER_START}(\{{.*\}}) -->")
_COULD_END_OR_MENTION = re.compile(rb"[<>@-]")


class Marker(Struct, frozen=True, omit_defaults=True):
    answers: int
    """The id of the comment with the command."""
    seal: str
    """Of that comment as it then stood."""
    waivers: tuple[Waiver, ...] = ()


def marker_for(comment: Comment, waivers: Sequence[Waiver]) -> str:
    data = msgspec.json.encode(Marker(comment.id, _seal(comment), tuple(waivers)))
    escaped = _COULD_END_OR_MENTION.sub(lambda match: rb"\u%04x" % ord(match[0]), data)
    return f"{MARKER_START}{escaped.decode()} -->"


def is_answered(comment: Comment, thread: Sequence[Comment], is_own: Callable[[Comment], bool]) -> bool:
    return any(marker.answers == comment.id for _, marker in _markers(thread, is_own))


def waivers_in(thread: Sequence[Comment], is_own: Callable[[Comment], bool]) -> tuple[Waiver, ...]:
    """Those whose command still stands as it was. Writers can edit the App's reply too, which voids it."""
    standing = {(comment.id, _seal(comment)) for comment in thread}
    intact = (marker for reply, marker in _markers(thread, is_own) if reply.updated_at == reply.created_at)
    return tuple(waiver for marker in intact if (marker.answers, marker.seal) in standing for waiver in marker.waivers)


def _markers(thread: Sequence[Comment], is_own: Callable[[Comment], bool]) -> Iterator[tuple[Comment, Marker]]:
    for comment in filter(is_own, thread):
        if match := _MARKER.match(comment.body):
            try:
                yield comment, msgspec.json.decode(match[1], type=Marker)
            except msgspec.DecodeError:
                continue


def _seal(comment: Comment) -> str:
    return hashlib.sha256(f"{comment.updated_at} {comment.body}".encode()).hexdigest()[:16]
