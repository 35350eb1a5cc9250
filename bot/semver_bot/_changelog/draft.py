"""An entry that is missing, before it has a place or a style."""

import re

from msgspec import Struct

from semver_bot._changelog.habits import Section
from semver_bot._model import Bump
from semver_bot._versions import Version


class Draft(Struct, frozen=True, kw_only=True):
    section: Section
    sentences: tuple[str, ...]
    """With code between backticks."""
    topic: str = ""
    """The last name of the first symbol that it is about."""
    bump: Bump = "patch"
    is_compatible: bool = True
    release: Version | None = None
    package: str = ""
    """The name under which the package is published."""
    pull_number: int | None = None
    time: int = 0
    """When it is drafted, in seconds since 1970."""

    @property
    def slug(self) -> str:
        """A name for a file that holds it."""
        return "-".join([*re.findall("[a-z0-9]+", self.topic.lower())[:6], self.section])
