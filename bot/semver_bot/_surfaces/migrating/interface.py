"""What a language offers to `migrate`."""

from collections.abc import Callable, Collection, Iterable, Sequence
from importlib import import_module
from typing import Protocol

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import LANGUAGES
from semver_bot._surfaces.interface import Settings

GUARDED = "This use is guarded."
MAY_MATTER = "Whether that matters here cannot be told."
UNKNOWN_RECEIVER = "The class of this value is not known."


class Upgrade(Struct, frozen=True, kw_only=True):
    """Two versions of one package, and how they differ."""

    old: Tree
    new: Tree
    findings: Sequence[Finding]
    settings: Settings
    cache: Cache
    has_callers_within: bool = False
    """The callers lie in the library's own tree, as its examples do, so they may import it by a relative path."""

    def findings_by_path(self, surface: str) -> dict[str, list[Finding]]:
        """Those that may hit a caller, under each of their symbols' paths."""
        by_path: dict[str, list[Finding]] = {}
        for finding in self.findings:
            for path in finding.paths if finding.surface == surface and finding.impact != "addition" else ():
                by_path.setdefault(path, []).append(finding)
        return by_path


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


def stopped_by_the_library(path: str, error: Unreadable) -> Review:
    """For a caller's file that is itself readable."""
    return Review(path, fault=f"it uses the library, whose {error.fault}")


def attempted(hit: Hit, rewrite: Callable[[], None]) -> Hit:
    """The hit, after an attempt to rewrite its line."""
    try:
        rewrite()
    except NeedsAPerson as obstacle:
        return replace(hit, obstacle=str(obstacle))
    return replace(hit, is_rewritten=True)


def without_repeats(hits: Iterable[Hit]) -> list[Hit]:
    """One for each finding on a line, rewritten only if all were. What only may matter is told once in a file."""
    kept: dict[object, Hit] = {}
    for hit in sorted(hits, key=lambda hit: (hit.line, hit.is_rewritten)):
        is_vague = hit.finding.impact == "notice" or hit.doubt == MAY_MATTER
        if not (is_vague and hit.doubt == GUARDED):
            kept.setdefault(hit.finding.symbol if is_vague else (hit.finding, hit.doubt, hit.line), hit)
    return list(kept.values())


class NeedsAPerson(Exception):
    """A line cannot be rewritten. The message is a sentence that says why, or empty where the guide does."""


class Migrator(Protocol):
    """It reads the library and the caller, and runs neither."""

    def __init__(self, upgrade: Upgrade) -> None: ...

    def further_steps(self) -> Iterable[Finding]:
        """What callers have to do, though it is no change to the API."""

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
