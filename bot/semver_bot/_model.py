"""The records that flow through the pipeline: symbols, changes, violations and verdicts."""

import hashlib
import json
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
    """Whether a user is told at run time, or it runs no code that could tell them, like a type."""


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
    """The parameters or choices that changed, where the change is not to the whole symbol. :meta private:"""
    owner: str | None = None
    """The last name of the class or command that the symbol belongs to. :meta private:"""
    bump: Bump = "patch"
    """What the change calls for, once a policy has graded it."""
    minor_tier: bool = False
    """A break here takes no label. :meta private:"""

    @property
    def paths(self) -> tuple[str, ...]:
        """:meta private:"""
        return (self.symbol, *self.aliases)

    @property
    def fingerprint(self) -> str:
        """Stays the same while the change does. Waivers on GitHub store it, so its recipe is fixed. :meta private:"""
        recipe = json.dumps([self.symbol, self.kind, self.parts, self.before, self.after])
        return hashlib.sha256(recipe.encode()).hexdigest()[:16]

    @property
    def words(self) -> frozenset[str]:
        """A text names this change if it has any of these. :meta private:"""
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


class Violation(Struct, frozen=True, kw_only=True):
    rule: str = ""
    symbols: tuple[str, ...] = ()
    message: str
    fix: str
    paste: str = ""
    """Lines to paste or run, where the fix has any."""
    blocks: bool = True
    """False where the policy has turned the rule down to a warning."""


class BlindSpot(Struct, frozen=True):
    """Something that was not read, so that a pass says nothing of it. It never blocks."""

    id: str
    message: str
    fix: str


class Waiver(Struct, frozen=True):
    """A maintainer's word that some breaks, as they stood, do not count in one pull request."""

    symbol: str
    by: str
    reason: str
    fingerprints: tuple[str, ...]


class PullRequest(Struct, frozen=True, kw_only=True):
    """The plain facts that a verdict depends on."""

    target: str
    target_commit: str
    head_commit: str | None
    """None for the working tree."""
    base_commit: str | None = None
    """What the head builds on, where that is not the target: the entry before it in a merge queue or a stack."""
    source: str = ""
    is_fork: bool = False
    labels: tuple[str, ...] = ()
    title: str = ""
    body: str = ""
    waivers: tuple[Waiver, ...] = ()


class Verdict(Struct, frozen=True, kw_only=True):
    """In a monorepo, the worst package's, with every package's changes and violations."""

    conclusion: Conclusion
    line: Line
    release: str | None
    bump: Bump
    next_version: str | None
    changes: tuple[Change, ...]
    violations: tuple[Violation, ...]
    waivers: tuple[Waiver, ...] = ()
    """Those that took effect. :meta private:"""
    packages: "dict[str, Verdict]" = {}
    """By path. Empty unless the repository has several."""


class Diff(Struct, frozen=True):
    bump: Bump
    changes: tuple[Change, ...]
