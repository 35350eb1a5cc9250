"""The one way in which every surface reports a difference: name the subject, then say what was found in it."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Event, Finding, Sort
from semver_bot._model import shortest_first
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.kinds import UNDECIDED


class Declaration(Struct, frozen=True):
    """A symbol as its source declares it, on one line."""

    whole: str
    abridged: str | None = None
    """What people are shown, where the whole is too long. Stored waivers depend on how each surface abridges."""

    @property
    def shown(self) -> str:
        return self.whole if self.abridged is None else self.abridged


class Subject(Struct, frozen=True, kw_only=True):
    """One symbol that is being compared. A surface may extend it with what its own comparisons share."""

    surface: str
    paths: tuple[str, ...]
    """Every public path that leads to it."""
    sort: Sort
    title: str
    """Its name in a message: `Pool.get`."""
    usage: str = ""
    """How a caller refers to it: `pool.get`."""
    at: tuple[str, int] = ("", 1)
    """The file and line: the new ones, except for a removal."""
    before: Declaration | None = None
    after: Declaration | None = None
    owner: str | None = None
    """The last name of the class or command that it belongs to."""

    @property
    def event(self) -> Event:
        if self.before is None:
            return "arrived"
        return "left" if self.after is None else "changed"

    def found(
        self,
        kind: Kind,
        predicate: str,
        example: str | None = None,
        parts: Iterable[str] = (),
        *,
        only_implementers: bool = False,
        only_annotations: bool = False,
    ) -> Finding:
        """`predicate` completes the sentence that starts with the title, and has its own full stop."""
        symbol, *aliases = shortest_first(self.paths)
        return Finding(
            surface=self.surface,
            symbol=symbol,
            aliases=tuple(aliases),
            sort=self.sort,
            kind=kind.id,
            event=self.event,
            impact=kind.impact,
            bump=kind.bump,
            path=self.at[0],
            line=self.at[1],
            message=f"`{self.title}` {predicate}",
            before=self.before.shown if self.before else None,
            after=self.after.shown if self.after else None,
            whole=(self.before.whole if self.before else None, self.after.whole if self.after else None),
            example=example,
            parts=tuple(parts),
            owner=self.owner,
            only_implementers=only_implementers,
            only_annotations=only_annotations,
        )

    def stated(self, kind: Kind, message: str, example: str | None = None, parts: Iterable[str] = ()) -> Finding:
        """Like `found`, for a message that does not start with the title."""
        return replace(self.found(kind, "", example, parts), message=message)


def unproved(finding: Finding, because: str) -> Finding:
    """Turns a break into a notice, since something that cannot be read may prevent it."""
    if finding.impact != "breaking":
        return finding
    message = f"{finding.message} {because}"
    return replace(finding, kind=UNDECIDED.id, impact=UNDECIDED.impact, message=message, example=None)
