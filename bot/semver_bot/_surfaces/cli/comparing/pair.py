"""Two versions of one command, and how a change to either is worded."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces.cli.model import Command, Item, Parameter
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.subject import Declaration, Subject

_MAX_VALUES_SHOWN = 10


class Pair(Struct, frozen=True):
    old: Command
    new: Command
    parent: "Pair | None" = None
    """None for the shell, whose subcommands are the programs."""

    @property
    def words(self) -> tuple[str, ...]:
        """What a user types to call it."""
        return (*self.parent.words, self.old.name) if self.parent else ()

    @property
    def old_inherited(self) -> list[Parameter]:
        """The options that the commands above handed down to it, nearest first."""
        return _handed_down(self.parent.old) + self.parent.old_inherited if self.parent else []

    @property
    def new_inherited(self) -> list[Parameter]:
        return _handed_down(self.parent.new) + self.parent.new_inherited if self.parent else []

    def change(
        self,
        kind: Kind,
        old: Item | None,
        new: Item | None,
        what: str,
        example: str | None = None,
        parts: Iterable[str] = (),
    ) -> Finding:
        """A change to one of its items. `what` follows the symbol in the message, and `example` follows `words`."""
        items = [item for item in (old, new) if item]
        symbol, *aliases = map(self._line, items[0].names)
        bare_names = (bare for name in items[0].names if len(bare := name.strip("-<>")) > 1)
        subject = Subject(
            surface="cli",
            paths=(symbol,),
            sort=items[0].sort,
            title=symbol,
            at=items[-1].at,
            before=Declaration(str(old)) if old else None,
            after=Declaration(str(new)) if new else None,
            owner=self.words[-1] if self.words[1:] else None,
        )
        line = None if example is None else self._line(example)
        finding = subject.found(kind, f"{what}.", line, dict.fromkeys((*parts, *bare_names)))
        # The main spelling names the symbol, though a short form is shorter.
        return replace(finding, aliases=tuple(aliases))

    def own_change(self, kind: Kind, what: str, example: str | None = None, parts: Iterable[str] = ()) -> Finding:
        """A change to the command itself."""
        assert self.parent is not None
        example = None if example is None else f"{self.old.name} {example}"
        return self.parent.change(kind, self.old, self.new, what, example, parts)

    def _line(self, rest: str) -> str:
        return " ".join((*self.words, rest.strip())).strip()


def _handed_down(command: Command) -> list[Parameter]:
    return [option for option in command.options if option.inherited]


def usage(item: Item) -> str:
    """The item as a user would type it."""
    if not isinstance(item, Parameter):
        return item.name
    fewest = item.count[0] if item.count else 0
    return f"{item.name} {item.choices[0] if item.choices else values(fewest)}".strip()


def values(count: int) -> str:
    return " ".join(["VALUE"] * min(count, _MAX_VALUES_SHOWN))
