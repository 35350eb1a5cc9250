"""A kind of change: its id, default impact, reason and example, in one place."""

from collections.abc import Iterable

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._model import Bump, Impact, shortest_first


class Kind(Struct, frozen=True):
    id: str
    impact: Impact
    reason: str
    before: str
    """With `after`, the smallest source that shows this kind. A test holds the pair to that."""
    after: str
    avoid: str = "Keep the old form working beside the new one."
    """How to get what the author wanted with no break."""
    bump: Bump = "patch"
    """The least that it calls for, whatever its impact."""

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
    ) -> Finding:
        """A change to the symbol with these public paths, `at` a file and line: the new ones, except for a removal."""
        symbol, *aliases = shortest_first(paths)
        return Finding(
            surface=surface,
            symbol=symbol,
            aliases=tuple(aliases),
            kind=self.id,
            sort="module" if (before or after or "").split(" ")[0] in ("module", "package") else "value",
            event="arrived" if before is None else "left" if after is None else "changed",
            impact=self.impact,
            bump=self.bump,
            whole=(before, after),
            path=at[0],
            line=at[1],
            message=message,
            before=before,
            after=after,
            example=example,
            parts=tuple(parts),
            owner=owner,
        )
