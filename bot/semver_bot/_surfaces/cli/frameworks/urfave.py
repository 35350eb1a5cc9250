"""urfave/cli, in its three major versions. A program fills in structs, which are read once it runs them."""

from functools import partial

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks.go_flag import typed_default, value_type_of
from semver_bot._surfaces.cli.model import SWITCH, Command, Gap, Parameter, Part
from semver_bot._surfaces.cli.reading.library import items_of
from semver_bot._surfaces.cli.reading.parser import Parser, deprecation_of, doc_of, spellings, text, texts
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Call,
    Declaration,
    External,
    Handler,
    Value,
    force,
    native,
    truth,
)

_BUILT_IN = ("--help", "-h", "help", "h")
_FLAG_TYPE = lazy_pattern(r"urfave\.(\w+)Flag")
_FROM_A_FILE = lazy_pattern(r"github\.com/urfave/cli(?:/v2)?/altsrc\.New\w+Flag")
_LISTS = ("Flags", "Commands", "Subcommands", "Aliases", "MutuallyExclusiveFlags")


class Flag(Declaration):
    def __init__(self, type_name: str, call: Call) -> None:
        self._type_name = type_name
        self._at = call.at
        self._fields = dict(call.keywords)

    def assign(self, name: str, value: Value) -> None:
        self._fields[name] = value

    def other_member(self, name: str) -> Value:
        return self._fields.get(name, UNKNOWN)

    def names(self) -> tuple[str, ...] | None:
        """None where any cannot be read. Version 1 lists the aliases in the name: `"lang, l"`."""
        aliases = texts(self._fields.get("Aliases") or [])
        words = text(self._fields.get("Name")).replace(",", " ").split()
        if not words or aliases is None:
            return None
        if self._type_name == "BoolWithInverse":
            words.append(f"no-{words[0]}")
        return spellings(f"-{word}" if len(word) == 1 else f"--{word}" for word in (*words, *aliases))

    def parameter(self, names: tuple[str, ...], *, handed_down: bool) -> Parameter:
        fields, type_name = self._fields, self._type_name
        parameter = Parameter(
            names=names,
            at=self._at,
            doc=doc_of(fields.get("Usage")),
            deprecation=deprecation_of(fields.get("Deprecated")),
            required=truth(force(fields.get("Required"))),
            type=value_type_of(type_name),
            inherited=handed_down and not truth(force(fields.get("Local"))),
        )
        if type_name in ("Bool", "BoolT", "BoolWithInverse"):
            parameter.count = SWITCH
            parameter.default = typed_default(type_name, force(fields.get("Value", type_name == "BoolT")))
        else:
            parameter.default = typed_default(type_name, force(fields.get("Value")))
        if type_name == "Generic":
            parameter.count = None  # A value of the project's own may be a switch.
        return parameter


class UrfaveCommand(Parser):
    """An `App` or a `Command`. From version 3 on the root is a `Command` too, and flags are handed down."""

    def __init__(self, call: Call, *, is_app: bool) -> None:
        super().__init__(call, built_in=_BUILT_IN)
        self._is_app = is_app
        self._fields = dict(call.keywords)

    def assign(self, name: str, value: Value) -> None:
        self._fields[name] = value

    def other_member(self, name: str) -> Value:
        return self._fields.get(name, [] if name in _LISTS else UNKNOWN)

    def on_run(self, call: Call) -> Value:
        if call.arguments:
            self.note_arguments(force(call.arguments[-1]))
        self.tracer.parse(self, final=True)
        return UNKNOWN

    on_run_context = on_run_and_exit_on_error = on_run

    def result(self) -> Command:
        return self._build(hands_down=not self._is_app, above=())

    def _build(self, *, hands_down: bool, above: tuple["UrfaveCommand", ...]) -> Command:
        self.tracer.step()
        fields = self._fields
        short_name = text(fields.get("ShortName"))
        command = replace(
            self.command,
            names=(text(fields.get("Name")), *filter(None, [short_name]), *(self._aliases() or ())),
            doc=doc_of(fields.get("Usage")),
            deprecation=deprecation_of(fields.get("Deprecated")),
            built_in=(*_BUILT_IN, "--version", "-v") if "Version" in fields else _BUILT_IN,
            options=[],
            commands=[],
            gaps=set(self.command.gaps),
            default_commands=[text(fields["DefaultCommand"])] if "DefaultCommand" in fields else [],
            ignores_arguments=True,
            takes_any_option=truth(force(fields.get("SkipFlagParsing"))) is not False,
        )
        for flag in self._flags():
            if isinstance(flag, Flag) and (names := flag.names()):
                command.options.append(flag.parameter(names, handed_down=hands_down))
            else:
                command.gaps.add(_gap("options", flag))
        for child in self._listed("Commands") + self._listed("Subcommands"):
            if not isinstance(child, UrfaveCommand) or child is self or child in above:
                command.gaps.add(_gap("commands", child))
                continue
            child.parent = self
            command.commands.append(child._build(hands_down=hands_down, above=(*above, self)))
            if child._aliases() is None:
                command.gaps.add(Gap("commands"))
        return command

    def _aliases(self) -> tuple[str, ...] | None:
        return texts(self._fields.get("Aliases") or [])

    def _listed(self, field: str) -> list[Value]:
        return _natives_in(self._fields.get(field))

    def _flags(self) -> list[Value]:
        flags = self._listed("Flags")
        for group in self._listed("MutuallyExclusiveFlags"):
            alternatives = items_of(group.get("Flags", [])) if isinstance(group, dict) else [UNKNOWN]
            for alternative in alternatives:
                flags += _natives_in(alternative)
        return flags


def _natives_in(listed: Value) -> list[Value]:
    return [native(item) for item in items_of(force(listed) or [])]


def _gap(part: Part, unread: Value) -> Gap:
    return Gap(part, unread.name if isinstance(unread, External) else "")


def _as_command(item: Value, call: Call) -> Value:
    """An item of `cli.Commands{...}` may leave its type out, and is then just its fields."""
    return UrfaveCommand(replace(call, arguments=[], keywords=item), is_app=False) if isinstance(item, dict) else item


_HANDLERS: dict[str, Handler] = {
    "urfave.App": partial(UrfaveCommand, is_app=True),
    "urfave.NewApp": partial(UrfaveCommand, is_app=True),
    "urfave.Command": partial(UrfaveCommand, is_app=False),
    "urfave.Commands": lambda call: [_as_command(item, call) for item in call.arguments],
    "urfave.MutuallyExclusiveFlags": lambda call: call.keywords,
}


def handler(name: str) -> Handler | None:
    if name in _HANDLERS:
        return _HANDLERS[name]
    if _FROM_A_FILE.fullmatch(name):
        return lambda call: call.get(0)
    flag_type = _FLAG_TYPE.fullmatch(name)
    return partial(Flag, flag_type[1]) if flag_type else None
