"""The hidden first line of the App's replies. It is why a command is answered once, and where waivers live.

Replies stay on GitHub, so a later release must still read this format.

A comment's `updated_at` also moves when it is hidden, or for no reason. So an edit is told by the text: a marker
holds a seal of the command, and a signature over itself and the reply, which any writer can edit.
"""

import hashlib
import hmac
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from semver_bot._github.client import Thread
from semver_bot._github.payloads import Comment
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
    signature: str = ""
    signed_with: str = ""
    """Tells one webhook secret from another."""


class Reply(Struct, frozen=True):
    comment: Comment
    marker: Marker
    text: str
    """What follows the marker."""


@dataclass(frozen=True)
class Markers:
    secret: str = field(repr=False)

    def reply_to(self, command: Comment, text: str, waivers: Sequence[Waiver]) -> str:
        marker = Marker(command.id, _seal(command), tuple(waivers))
        if waivers:
            marker = replace(marker, signature=self._signature(marker, text), signed_with=self._name_of_secret)
        escaped = _COULD_END_OR_MENTION.sub(lambda match: rb"\u%04x" % ord(match[0]), msgspec.json.encode(marker))
        return f"{MARKER_START}{escaped.decode()} -->\n\n{text}"

    def waivers_in(self, thread: Thread) -> tuple[Waiver, ...]:
        """Those whose command and reply both stand as they were written."""
        seals = {comment.id: _seal(comment) for comment in thread.comments}
        return tuple(
            waiver
            for reply in _replies(thread)
            if seals.get(reply.marker.answers) == reply.marker.seal and self._is_intact(reply)
            for waiver in reply.marker.waivers
        )

    def _is_intact(self, reply: Reply) -> bool:
        """A reply that is unsigned, or was signed with an earlier secret, holds for as long as it is untouched."""
        if hmac.compare_digest(self._signature(reply.marker, reply.text).encode(), reply.marker.signature.encode()):
            return True
        is_untouched = reply.comment.updated_at == reply.comment.created_at
        return is_untouched and reply.marker.signed_with != self._name_of_secret

    @property
    def _name_of_secret(self) -> str:
        return self._signed(b"")[:8]

    def _signature(self, marker: Marker, text: str) -> str:
        waivers = [(each.symbol, each.by, each.reason, each.fingerprints) for each in marker.waivers]
        return self._signed(msgspec.json.encode((marker.answers, marker.seal, waivers, text.split())))

    def _signed(self, message: bytes) -> str:
        # A key of its own, so that no signature here can pass for a webhook's.
        key = hmac.digest(self.secret.encode(), b"semver-bot marker", "sha256")
        return hmac.new(key, message, "sha256").hexdigest()[:32]


def is_answered(comment: Comment, thread: Thread) -> bool:
    return any(reply.marker.answers == comment.id for reply in _replies(thread))


def _replies(thread: Thread) -> Iterator[Reply]:
    for comment in thread.replies:
        if match := _MARKER.match(comment.body):
            try:
                marker = msgspec.json.decode(match[1], type=Marker)
            except msgspec.DecodeError:
                continue
            yield Reply(comment, marker, comment.body[match.end() :])


def _seal(comment: Comment) -> str:
    return hashlib.sha256(f"{comment.created_at} {comment.body}".encode()).hexdigest()[:16]
