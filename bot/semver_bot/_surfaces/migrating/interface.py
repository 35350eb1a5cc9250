"""What a language offers to `migrate`."""

from collections.abc import Collection, Iterable, Sequence
from importlib import import_module
from typing import Protocol

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import LANGUAGES
from semver_bot._surfaces.interface import Settings

GUARDED = "This use is guarded."
UNKNOWN_RECEIVER = "The class of this value is not known."


class Upgrade(Struct, frozen=True, kw_only=True):
    """Two versions of one package, and how they differ."""

    old: Tree
    new: Tree
    findings: Sequence[Finding]
    settings: Settings
    cache: Cache


class Hit(Struct, frozen=True, kw_only=True):
    """A caller's line that a change bears on."""

    line: int
    finding: Finding
    doubt: str = ""
    """Why the line may go on working. With a doubt, it is only a notice."""
    is_rewritten: bool = False
    obstacle: str = ""
    """Why this line is left to a person, though others can be rewritten."""


class Review(Struct, frozen=True):
    """What an upgrade does to one of the caller's files."""

    path: str
    hits: Sequence[Hit] = ()
    rewritten: bytes | None = None
    fault: str | None = None
    """Why the file cannot be read."""


class Migrator(Protocol):
    """It reads the library and the caller, and runs neither."""

    def __init__(self, upgrade: Upgrade) -> None: ...

    def remedy(self, finding: Finding) -> Remedy | None:
        """The rewrite that the library's code proves, or what stands in its way. None if there is nothing to say."""

    def review(self, callers: Tree, paths: Collection[str]) -> Iterable[Review]:
        """Those of the files that use the library. The tree's other files may be read to follow their imports."""


def migrator_for(surface: str, upgrade: Upgrade) -> Migrator | None:
    """None for a surface that is no language, so that no source code uses it."""
    if all(language.surface != surface for language in LANGUAGES):
        return None
    migrator: type[Migrator] = import_module(f"semver_bot._surfaces.{surface}.migrating.migrator").MIGRATOR
    return migrator(upgrade)
