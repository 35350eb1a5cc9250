"""The symbol that is being compared, and the changes that are found in it."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._model import Change, shortest_first
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.kinds import UNDECIDED
from semver_bot._surfaces.python.display import variable_for
from semver_bot._surfaces.python.resolving.package import Package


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

    def change(self, kind: Kind, message: str, example: str | None = None, parts: Iterable[str] = ()) -> Change:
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
        )


def top_level(package: Package, paths: Iterable[str]) -> Subject:
    ordered = tuple(shortest_first(paths))
    return Subject(package=package, paths=ordered, name=ordered[0].rpartition(".")[2], use=ordered[0])


def unproved(change: Change, because: str) -> Change:
    """A break that something unreadable may prevent."""
    if change.impact != "breaking":
        return change
    return replace(
        change, kind=UNDECIDED.id, impact=UNDECIDED.impact, message=f"{change.message} {because}", example=None
    )
