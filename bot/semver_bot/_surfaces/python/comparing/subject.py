"""The symbol that is being compared, and the changes that are found in it."""

import re
from collections.abc import Iterable
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import shortest_first
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.kinds import UNDECIDED
from semver_bot._surfaces.python.display import variable_for
from semver_bot._surfaces.python.resolving.annotations import type_parameters_around
from semver_bot._surfaces.python.resolving.package import Package
from semver_bot._surfaces.python.resolving.targets import Definition


class Subject(Struct, frozen=True, kw_only=True):
    package: Package
    """The new one."""
    paths: tuple[str, ...]
    """Shortest first."""
    name: str
    """As messages spell it: `connect`, `Pool.get`."""
    use: str
    """As a caller spells it: `lib.connect`, `pool.get`."""
    owner: str | None = None
    at: tuple[str, int] = ("", 1)
    before: str | None = None
    after: str | None = None
    implemented_as: Literal["abstract", "protocol"] | None = None
    """For a method that callers write, as well as call."""
    shifted: frozenset[str] | None = None
    """The only words whose meaning may differ between the two trees. None: any word's may."""

    def reads_alike(self, old: Definition, new: Definition, *texts: str | None) -> bool:
        """Whether source text that both definitions have surely means the same, so that no name needs looking up."""
        return (
            self.shifted is not None
            and (old.scope.path, old.qualified) == (new.scope.path, new.qualified)
            and not (type_parameters_around(old) or type_parameters_around(new))
            and all(self.shifted.isdisjoint(re.findall(r"\w+", text or "")) for text in texts)
        )

    def change(self, kind: Kind, message: str, example: str | None = None, parts: Iterable[str] = ()) -> Finding:
        return kind.change(
            "python",
            self.paths,
            f"`{self.name}` {message}",
            at=self.at,
            before=self.before,
            after=self.after,
            example=example,
            parts=parts,
            owner=self.owner,
        )

    def member(self, name: str, on_class: bool = False) -> "Subject":
        cls = self.name.rpartition(".")[2]
        return Subject(
            package=self.package,
            paths=tuple(f"{path}.{name}" for path in self.paths),
            name=f"{self.name}.{name}",
            use=f"{self.paths[0] if on_class else variable_for(cls)}.{name}",
            owner=cls,
            shifted=self.shifted,
        )


def top_level(package: Package, paths: Iterable[str]) -> Subject:
    ordered = tuple(shortest_first(paths))
    return Subject(package=package, paths=ordered, name=ordered[0].rpartition(".")[2], use=ordered[0])


def unproved(change: Finding, because: str) -> Finding:
    """A break that something unreadable may prevent."""
    if change.impact != "breaking":
        return change
    return replace(
        change, kind=UNDECIDED.id, impact=UNDECIDED.impact, message=f"{change.message} {because}", example=None
    )
