"""A command line, whichever framework declared it. None stands for what could not be read."""

from collections.abc import Iterable, Iterator
from typing import Literal, Protocol, TypeVar

from msgspec import Struct

from semver_bot._findings import Sort
from semver_bot._git.tree import Tree
from semver_bot._model import Deprecation

Position = tuple[str, int]
Count = tuple[int, int]
"""The fewest values and the most."""
Part = Literal["options", "arguments", "commands"]
ValueType = Literal["text", "number", "integer", "duration"]

SHELL: Position = ("", 1)
"""Where the entry point is called from."""
PARTS: tuple[Part, ...] = ("options", "arguments", "commands")
MANY = 1_000_000
SWITCH: Count = (0, 0)
NO_DEFAULT = ""


class Item(Struct, kw_only=True):
    names: tuple[str, ...]
    """Every spelling, the main one first. An argument has one: `<target>`."""
    at: Position
    doc: str = ""
    deprecation: Deprecation | None = None
    markable: bool = False

    @property
    def name(self) -> str:
        return self.names[0]

    @property
    def sort(self) -> Sort:
        return "command" if isinstance(self, Command) else "option"


class Parameter(Item, kw_only=True):
    """An option, or a positional argument."""

    count: Count | None = (1, 1)
    required: bool | None = False
    """For options only: an argument's count says it."""
    choices: tuple[str, ...] | None = ()
    """Empty where any value will do."""
    ignores_case: bool = False
    has_converter: bool = False
    """Whether the project's own code sees the value first, and so may accept or refuse any."""
    default: str | None = NO_DEFAULT
    type: ValueType | None = None
    inherited: bool = False
    """Whether subcommands accept it too."""

    @property
    def is_option(self) -> bool:
        return not self.name.startswith("<")

    def accepts(self, choice: str) -> bool:
        fold = str.casefold if self.ignores_case else str
        return not self.choices or fold(choice) in map(fold, self.choices)

    def __str__(self) -> str:
        words = [", ".join(self.names)] if self.is_option else []
        if self.count and self.count[1]:
            fewest, most = self.count
            value = f"{{{','.join(sorted(self.choices))}}}" if self.choices else f"<{self.type or 'value'}>"
            value += "..." if most == MANY else f" x{most}" if most > 1 else ""
            words.append(value if fewest else f"[{value}]")
        notes = []
        if self.required:
            notes.append("required")
        if self.inherited:
            notes.append("inherited")
        if self.default and self.default != "false":
            notes.append(f"default {self.default}")
        return " ".join(words or ["<value>"]) + (f" ({', '.join(notes)})" if notes else "")


class Gap(Struct, frozen=True):
    """A part of a command that may hold more than was read."""

    part: Part
    source: str = ""
    """The third-party code that may add to it. Empty where the project's own code is too dynamic."""


class Command(Item, kw_only=True):
    options: list[Parameter] = []
    arguments: list[Parameter] = []
    commands: "list[Command]" = []
    exclusive: list[list[str]] = []
    """Groups of options, of which at most one may be given."""
    alternatives: list[list[str]] = []
    """Groups of options, of which at least one must be given."""
    gaps: set[Gap] = set()
    built_in: tuple[str, ...] = ()
    """The options and commands that the framework supplies, such as `--help`."""
    possible_names: tuple[str, ...] = ()
    """What some versions of the framework call it."""
    default_commands: list[str] = []
    """The subcommands that may run although the command line does not name them."""
    needs_command: bool | None = None
    abbreviates: bool = False
    """Whether the start of a long option will do for it."""
    ignores_arguments: bool = False
    """Whether it lets through arguments that it does not declare."""
    takes_any_option: bool = False
    """Whether options that it does not declare reach the program all the same."""

    def hides(self, part: Part, other: "Command") -> bool:
        """Whether something that `other` has, and this seems to lack, may lie in a gap.

        Third-party code that both versions call alike cannot have taken over what the project declared.
        """
        return any(gap.part == part and not (gap.source and gap in other.gaps) for gap in self.gaps)

    def may_have_option(self, names: Iterable[str]) -> bool:
        return named(self.options, names) is not None or any(gap.part == "options" for gap in self.gaps)

    def walk(self) -> Iterator["Command"]:
        """The command, and all those below it."""
        yield self
        for command in self.commands:
            yield from command.walk()

    def __str__(self) -> str:
        words = [" | ".join(self.names), *map(str, self.arguments)]
        if self.needs_command:
            words.append("<command>")
        return " ".join(words)


ItemT = TypeVar("ItemT", bound=Item)


def named(items: Iterable[ItemT], names: Iterable[str]) -> ItemT | None:
    """The item with the first of these spellings that any has."""
    candidates = list(items)
    return next((item for name in names for item in candidates if name in item.names), None)


def unreadable(name: str, at: Position) -> Command:
    return Command(names=(name,), at=at, gaps={Gap(part) for part in PARTS})


class Reading(Struct, frozen=True):
    command: Command
    paths: frozenset[str]
    """The files that it was read from."""


class Sources(Protocol):
    """The source code of one program."""

    def entry_files(self) -> list[str]:
        """The files that it starts in. There are none where its entry point leads to no source."""

    def speaks_of_framework(self, path: str) -> bool:
        """Whether a file has the words with which a command line is declared."""

    def may_read_otherwise(self, other: Tree, path: str) -> bool:
        """Whether the other tree's version of a file differs in anything that `read` has used."""

    def read(self, name: str, at: Position) -> Reading:
        """Traces the program, which is installed under that name and at that place."""
