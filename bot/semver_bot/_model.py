"""The records that flow through the pipeline: symbols, changes, violations and verdicts."""

import re
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

Impact = Literal["breaking", "deprecation", "addition", "notice"]
Bump = Literal["patch", "minor", "major"]
Line = Literal["patch", "minor", "next-major"]
Conclusion = Literal["success", "neutral", "failure"]

IMPACTS: tuple[Impact, ...] = ("breaking", "deprecation", "addition", "notice")
BUMPS: tuple[Bump, ...] = ("patch", "minor", "major")

_SEPARATORS = "./ :"


class Deprecation(Struct, frozen=True):
    message: str
    warns: bool = False
    """Whether a user is told at run time."""


class Symbol(Struct, frozen=True, kw_only=True):
    """One public thing in one tree. Its marks include those of its parents."""

    surface: str
    name: str
    signature: str
    path: str
    line: int
    aliases: tuple[str, ...] = ()
    deprecation: Deprecation | None = None
    markable: bool = True
    """False where the language has no way to mark it deprecated, so that a changelog entry has to."""
    experimental: bool = False
    foreign_types: tuple[str, ...] = ()
    """The third-party types in its signature, each led by its package: `httpx.Response`."""


class Change(Struct, frozen=True, kw_only=True):
    """One difference in a public API. `before` is None only for an arrival, and `after` only for a removal."""

    surface: str
    symbol: str
    aliases: tuple[str, ...] = ()
    kind: str
    impact: Impact
    path: str
    line: int
    message: str
    before: str | None
    after: str | None
    example: str | None = None
    """A caller's line that worked and now does not."""
    parts: tuple[str, ...] = ()
    """The parameters or choices that changed, where the change is not to the whole symbol."""
    owner: str | None = None
    """The last name of the class or command that the symbol belongs to."""
    bump: Bump = "patch"
    """What the change calls for, once a policy has graded it."""
    minor_tier: bool = False

    @property
    def paths(self) -> tuple[str, ...]:
        return (self.symbol, *self.aliases)

    @property
    def words(self) -> frozenset[str]:
        """A text names this change if it has any of these."""
        return frozenset(filter(None, (*map(last_name, self.paths), self.owner, *self.parts)))


def is_within(name: str, parent: str) -> bool:
    """Whether `name` is the symbol `parent` or lies inside it."""
    return name.startswith(parent) and name[len(parent) : len(parent) + 1] in _SEPARATORS


def lineage(name: str) -> list[str]:
    """The symbol and all that it lies within, innermost first."""
    return [name, *(name[:end] for end in range(len(name) - 1, 0, -1) if name[end] in _SEPARATORS)]


def last_name(symbol: str) -> str:
    return re.split(f"[{_SEPARATORS}]", symbol.rstrip(_SEPARATORS))[-1]


def shortest_first(paths: Iterable[str]) -> list[str]:
    """A symbol's public paths, with the one that stands for it in front."""
    return sorted(set(paths), key=lambda path: (len(lineage(path)), len(path), path))


def highest(bumps: Iterable[Bump]) -> Bump:
    return max(bumps, key=BUMPS.index, default="patch")
