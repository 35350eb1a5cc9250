"""The contract between surfaces and the policy. The policy knows a fact only because a field here says so."""

import hashlib
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from semver_bot._model import IMPACTS, Bump, Deprecation, Impact, last_name

Sort = Literal["module", "class", "function", "value", "member", "command", "option", "entry", "requirement"]
"""What a symbol is. `module` is also a Go package or an npm entry point, `class` is any named type, `member` is what
lies in a class, and `option` is also a command's positional argument."""

Event = Literal["arrived", "left", "changed"]


class Symbol(Struct, frozen=True, kw_only=True):
    """One public thing in one tree. Its marks include those of its parents."""

    surface: str
    name: str
    sort: Sort = "value"
    signature: str
    """For people and for baseline files. No rule reads it."""
    path: str
    line: int
    aliases: tuple[str, ...] = ()
    deprecation: Deprecation | None = None
    deprecated_parts: dict[str, Deprecation] = {}
    """The parameters or choices that are deprecated on their own, by name."""
    parts: tuple[str, ...] = ()
    """The names of its parameters or choices."""
    markable: bool = True
    """False where the language has no way to mark it deprecated, so that a changelog entry has to."""
    experimental: bool = False
    sealed: bool = False
    """Its comment tells callers not to implement it, or that it may grow."""
    foreign_types: tuple[str, ...] = ()
    """The third-party types in its signature, each led by its package: `httpx.Response`."""

    @property
    def paths(self) -> tuple[str, ...]:
        return (self.name, *self.aliases)


class Remedy(Struct, frozen=True, kw_only=True):
    """How callers get past a break or a deprecation."""

    is_automatic: bool = False
    """The library's own code proves a rewrite."""
    replacement: str | None = None
    advice: str = ""
    """For callers: what their code becomes, or what they have to do."""
    lacking: str = ""
    """For maintainers: what would make it automatic."""


class Finding(Struct, frozen=True, kw_only=True):
    """One difference in a public API, with all that the policy needs to know of it. Users see it as a `Change`."""

    surface: str
    symbol: str
    aliases: tuple[str, ...] = ()
    sort: Sort
    kind: str
    event: Event
    impact: Impact
    bump: Bump
    path: str
    line: int
    message: str
    before: str | None
    after: str | None
    """With `before`, the declaration as people see it, perhaps abridged. No rule reads either."""
    whole: tuple[str | None, str | None]
    """The same two with nothing left out."""
    example: str | None = None
    parts: tuple[str, ...] = ()
    """The parameters or choices that changed, where the change is not to the whole symbol."""
    owner: str | None = None
    """The last name of the class or command that the symbol belongs to. For a requirement, what is required."""
    only_implementers: bool = False
    """Only those who implement, subclass or build the type are hurt, so a sealed type may change in this way."""
    only_annotations: bool = False
    """Only an optional type checker can see it: the caller's program runs as before."""
    minor_tier: bool = False
    """The policy has found that a break here takes no label."""
    remedy: Remedy | None = None
    """Worked out only for a report that shows it."""

    @property
    def paths(self) -> tuple[str, ...]:
        return (self.symbol, *self.aliases)

    @property
    def words(self) -> frozenset[str]:
        """A text names this finding if it has any of these."""
        return frozenset(filter(None, (*map(last_name, self.paths), self.owner, *self.parts)))

    @property
    def fingerprint(self) -> str:
        """Stays the same while the change does. Waivers on GitHub store it, so its recipe is fixed."""
        return self._digest(*self.whole)

    def is_among(self, fingerprints: Iterable[str]) -> bool:
        """Whether a waiver names this finding. Older waivers hold the digest of the abridged declarations."""
        return not {self.fingerprint, self._digest(self.before, self.after)}.isdisjoint(fingerprints)

    def _digest(self, before: str | None, after: str | None) -> str:
        import json  # Few runs need a fingerprint.

        recipe = json.dumps([self.symbol, self.kind, self.parts, before, after])
        return hashlib.sha256(recipe.encode()).hexdigest()[:16]


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    def rank(finding: Finding) -> tuple[object, ...]:
        return IMPACTS.index(finding.impact), finding.symbol, finding.kind, finding.parts, finding.message

    return tuple(sorted(findings, key=rank))
