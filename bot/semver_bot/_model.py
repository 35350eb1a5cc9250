"""The words and the small records that every layer shares."""

import re
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

Impact = Literal["breaking", "deprecation", "addition", "notice"]
Bump = Literal["patch", "minor", "major"]
Line = Literal["patch", "minor", "next-major"]
Conclusion = Literal["success", "neutral", "failure"]

IMPACTS: tuple[Impact, ...] = ("breaking", "deprecation", "addition", "notice")
CONCLUSIONS: tuple[Conclusion, ...] = ("success", "neutral", "failure")
BUMPS: tuple[Bump, ...] = ("patch", "minor", "major")

_SEPARATORS = "./ :"


class Deprecation(Struct, frozen=True):
    message: str
    warns: bool = False
    """Whether a user is told at run time, or it runs no code that could tell them, like a type."""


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
    number: int | None = None
    source: str = ""
    is_fork: bool = False
    labels: tuple[str, ...] = ()
    title: str = ""
    body: str = ""
    waivers: tuple[Waiver, ...] = ()
