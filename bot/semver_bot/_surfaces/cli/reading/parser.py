"""What all frameworks' parsers share: a command under construction, and how traced values are written into it."""

import json
from collections.abc import Iterable

from msgspec.structs import replace

from semver_bot._model import Deprecation
from semver_bot._surfaces.cli.model import NO_DEFAULT, PARTS, Command, Gap, Parameter, Part, ValueType
from semver_bot._surfaces.cli.reading.library import items_of, plain
from semver_bot._surfaces.cli.reading.values import (
    SCALARS,
    UNKNOWN,
    Call,
    Declaration,
    External,
    Function,
    Instance,
    Lazy,
    Method,
    OneOf,
    Value,
    force,
    settled,
    truth,
)

_MAX_COMMANDS = 20_000
_VALUE_TYPES: dict[str, ValueType] = {"str": "text", "string": "text", "int": "integer", "float": "number"}


class Unseen(Declaration):
    """Stands for whatever a decorator that cannot be read may have declared."""

    def __init__(self, source: str) -> None:
        self.source = source


class Parser(Declaration):
    def __init__(self, call: Call, names: Iterable[str] = ("",), built_in: tuple[str, ...] = ("--help", "-h")) -> None:
        self.command = Command(names=tuple(names), at=call.at, built_in=built_in)
        self.tracer = call.tracer
        self.parent: Parser | None = None
        self.is_shared = call.tracer.frame.function is None
        """Whether code that was never handed it may add to it, as it may to a global."""
        self.escaped = False
        self._doubt = call.tracer.doubt
        call.tracer.parsers.append(self)
        call.tracer.note_progress()

    @property
    def is_conditional(self) -> bool:
        """Whether a run that made this parser may yet skip the current statement."""
        return self.tracer.doubt > self._doubt

    def result(self) -> Command:
        return self.command

    def escape(self, source: str) -> None:
        self.escaped = True
        self.command.gaps |= {Gap(part, source) for part in PARTS}

    def gap(self, *parts: Part) -> None:
        self.tracer.note_progress()
        self.command.gaps |= set(map(Gap, parts))

    def add(self, parameter: Parameter) -> None:
        self.tracer.note_progress()
        if not parameter.is_option:
            # The other branch may declare its own in the same place.
            if self.is_conditional:
                parameter.count = None
            self.command.arguments.append(parameter)
        else:
            if self.is_conditional and parameter.required:
                parameter.required = None
            self.command.options.append(parameter)

    def add_subcommand(self, child: Value, command: Command | None = None) -> None:
        """`command` stands in for the child's own, where it is added under another name."""
        self.tracer.note_progress()
        if isinstance(child, Parser):
            child.parent = self
            self.command.commands.append(command or child.command)
        else:
            self.command.gaps.add(Gap("commands", child.name if isinstance(child, External) else ""))

    def run_by_default(self, child: Value) -> None:
        """A subcommand runs when none is named, so its options and arguments may be given here."""
        self.command.gaps.add(Gap("arguments", "a default command"))
        if isinstance(child, Parser):
            self.command.default_commands.append(child.command.name)
        else:
            self.command.gaps.add(Gap("options", "a default command"))

    def note_arguments(self, arguments: Value) -> None:
        """Takes note of the list to parse. One that the program made may name a subcommand that the user did not."""
        is_untouched = isinstance(arguments, External) and arguments.name == self.tracer.language.argument_list
        self.tracer.rewrites_arguments |= arguments is not None and not is_untouched


def combined(parsers: list[Parser]) -> Command | None:
    """One command for a program that tries several parsers, such as one for `--config` and one for the rest."""
    if not parsers:
        return None
    commands = [parser.result() for parser in parsers]
    return commands[0] if len(commands) == 1 else _union(commands)


def _union(commands: list[Command]) -> Command:
    positional = [command.arguments for command in commands if command.arguments]
    options = [option for command in commands for option in command.options]
    return replace(
        commands[-1],
        options=[replace(option, required=None) if option.required else option for option in options],
        arguments=positional[-1] if positional else [],
        commands=[inner for command in commands for inner in command.commands],
        gaps={gap for command in commands for gap in command.gaps} | ({Gap("arguments")} if positional[1:] else set()),
        exclusive=[group for command in commands for group in command.exclusive],
        alternatives=[],
        needs_command=None,
    )


def finished(root: Command, name: str) -> Command:
    """A proper tree under the program's name: no cycles, no nameless commands and no name twice."""
    room = _MAX_COMMANDS

    def finish(command: Command, above: tuple[int, ...]) -> Command:
        nonlocal room
        by_name: dict[str, list[Command]] = {}
        gaps = set(command.gaps)
        for inner in command.commands:
            if len(inner.name.split()) == 1 and id(inner.commands) not in above and room > 0:
                room -= 1
                by_name.setdefault(inner.name, []).append(inner)
            else:
                gaps.add(Gap("commands"))
        merged = (same[0] if len(same) == 1 else _union(same) for same in by_name.values())
        commands = [
            finish(replace(inner, built_in=inner.built_in + command.built_in), (*above, id(inner.commands)))
            for inner in merged
        ]
        return replace(command, options=_distinct(command.options), commands=commands, gaps=gaps)

    return replace(finish(root, (id(root.commands),)), names=(name,), possible_names=())


def _distinct(options: list[Parameter]) -> list[Parameter]:
    """Where branches declare an option differently, what they disagree on is unknown."""
    found: dict[str, Parameter] = {}
    for option in options:
        first = found.setdefault(option.name, option)
        if first is not option:
            facts = ("count", "required", "choices", "default", "type")
            disputed = {fact: None for fact in facts if getattr(first, fact) != getattr(option, fact)}
            found[option.name] = replace(first, names=tuple(dict.fromkeys(first.names + option.names)), **disputed)
    return list(found.values())


def spellings(names: Iterable[str]) -> tuple[str, ...]:
    """An option's names, with the long ones in front."""
    return tuple(sorted(dict.fromkeys(names), key=lambda name: not name.startswith("--")))


def text(value: Value) -> str:
    return value if isinstance(value := plain(value), str) else ""


def doc_of(value: Value) -> str:
    """Help text is only searched for marks, so it is not worth reading another file for."""
    return value if isinstance(value := settled(value), str) else ""


def texts(value: Value) -> tuple[str, ...] | None:
    """The items of a collection as a user would type them, if all are known."""
    items = [plain(item) for item in items_of(value)]
    return tuple(dict.fromkeys(map(str, items))) if all(isinstance(item, SCALARS) for item in items) else None


def choices_of(value: Value) -> tuple[str, ...] | None:
    return () if value is None else texts(value) or None


def default_of(value: Value, depth: int = 0) -> str | None:
    """As a user would type it, so that `80` and `"80"` are the same."""
    value = plain(value)
    if value is None:
        return NO_DEFAULT
    if isinstance(value, list | tuple) and not depth:
        items = [default_of(item, depth + 1) for item in value]
        return None if None in items else ",".join(filter(None, items))
    if isinstance(value, str):
        return value if value.isprintable() and value.strip() else json.dumps(value)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return json.dumps(value) if isinstance(value, int | float) else None


def switch_default(value: Value) -> str | None:
    holds = truth(force(value))
    return None if holds is None else json.dumps(holds)


def value_type(value: Value) -> ValueType | None:
    """Of a Python converter, such as `int` or `click.INT`."""
    return _VALUE_TYPES.get(value.name.rpartition(".")[2].lower()) if isinstance(value, External) else None


def is_own_converter(value: Value) -> bool:
    return value is UNKNOWN or isinstance(value, Lazy | Function | Method | Instance | OneOf)


def deprecation_of(mark: Value) -> Deprecation | None:
    """From a framework's mark, which is true or a message. One that cannot be worked out is taken for a message."""
    return None if truth(force(mark)) is False else Deprecation(text(mark), warns=True)
