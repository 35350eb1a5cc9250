"""What every surface offers. Rules see only this, and never ask which language they are judging."""

from collections.abc import Collection, Iterable
from typing import Annotated, Literal, Protocol, Self

from msgspec import Meta, Struct

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._model import BlindSpot


class Contract(Struct, frozen=True, forbid_unknown_fields=True):
    """Files whose entries are part of the public API."""

    path: Annotated[str, Meta(description="A glob of files whose entries are part of the public API.")]
    format: Annotated[Literal["lines", "keys", "json-schema"], Meta(description="What an entry is.")] = "lines"
    role: Annotated[Literal["input", "output"], Meta(description="Whether users write or read the JSON.")] = "input"


class Settings(Struct, frozen=True):
    """What a policy tells the surfaces."""

    warning_calls: tuple[str, ...] = ()
    contracts: tuple[Contract, ...] = ()
    exhaustive: bool = False
    """Compare everything, not only what the changed files can affect. The result must be the same."""


class Use(Struct, frozen=True):
    symbol: str
    line: int


class Coverage(Struct, frozen=True):
    """How much of a tree a surface can see."""

    has_api: bool
    """It found something public: a module, a package, an entry point, a command or a contract file."""
    blind_spots: tuple[BlindSpot, ...] = ()


class Api(Protocol):
    """One surface of one tree, read on demand. Paths are relative to the tree.

    Any method may raise `tree.unreadable(...)` for a file that it needs. The caller decides whether that stops the
    verdict, or tries again with another copy of the file, or with none.
    """

    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None: ...

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        """One change for each cause. Given a `focus`, changes that concern none of those symbols may be left out."""

    def symbols(self) -> Iterable[Symbol]:
        """Every public symbol, members included, once each."""

    def find(self, name: str) -> Symbol | None:
        """The public symbol with this path or alias. Its `aliases` need not be filled in."""

    def coverage(self, touched: Collection[str]) -> Coverage:
        """What it sees and what it cannot, given the files that the pull request touches.

        Every check asks this, whatever changed, so it must cost far less than reading the package.
        """

    def uses(self, path: str) -> Iterable[Use]:
        """Where a caller's file in this tree refers to this API. Nothing for a file of another language."""
