"""A kind of change: its id, default impact, reason and example, in one place."""

from msgspec import Struct

from semver_bot._model import Bump, Impact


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
