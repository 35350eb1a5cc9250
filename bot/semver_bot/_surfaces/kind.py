"""A kind of change: its id, default impact, reason and example, in one place."""

from collections.abc import Iterable

from msgspec import Struct

from semver_bot._model import Change, Impact, shortest_first


class Kind(Struct, frozen=True):
    id: str
    impact: Impact
    reason: str
    before: str
    """With `after`, the smallest source that shows this kind. A test holds the pair to that."""
    after: str
    avoid: str = "Keep the old form working beside the new one."
    """How to get what the author wanted with no break."""

    def change(
        self,
        surface: str,
        paths: Iterable[str],
        message: str,
        *,
        at: tuple[str, int],
        before: str | None,
        after: str | None,
        example: str | None = None,
        parts: Iterable[str] = (),
        owner: str | None = None,
    ) -> Change:
        """A change to the symbol with these public paths, `at` a file and line: the new ones, except for a removal."""
        symbol, *aliases = shortest_first(paths)
        return Change(
            surface=surface,
            symbol=symbol,
            aliases=tuple(aliases),
            kind=self.id,
            impact=self.impact,
            path=at[0],
            line=at[1],
            message=message,
            before=before,
            after=after,
            example=example,
            parts=tuple(parts),
            owner=owner,
        )
