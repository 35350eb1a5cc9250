"""commander."""

from collections.abc import Callable

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.model import MANY, PARTS, SWITCH, Count, Parameter, Part
from semver_bot._surfaces.cli.reading.parser import Parser, choices_of, default_of, doc_of, spellings, text, texts
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Declaration,
    External,
    Function,
    Handler,
    Method,
    Value,
    native,
    truth,
)

_PLACEHOLDER = lazy_pattern(r"<[^<>]*>|\[[^\[\]]*\]")
_FLAG = lazy_pattern(r"(?<![\w-])--?[^\s,|<\[]+")
_CLASSES = ("Command", "Option", "Argument")
_GETTERS = {"opts", "optsWithGlobals", "args", "commands", "options", "parent", "getOptionValue", "helpInformation"}


class Input(Declaration):
    """An `Option` or an `Argument`. Its parameter is None if its name cannot be read."""

    def __init__(self, call: Call, read: Callable[[str, Call], Parameter | None]) -> None:
        self.parameter = read(text(call.get(0)), call)

    def _with(self, **facts: Value) -> Value:
        for fact, value in facts.items() if self.parameter else ():
            setattr(self.parameter, fact, value)
        return self

    def on_default(self, call: Call) -> Value:
        if self.parameter and self.parameter.count == SWITCH:
            return self
        return self._with(default=default_of(call.get(0)))

    def on_choices(self, call: Call) -> Value:
        return self._with(choices=choices_of(call.get(0)))

    def on_arg_parser(self, call: Call) -> Value:
        return self._with(has_converter=True)

    def on_make_option_mandatory(self, call: Call) -> Value:
        return self._with(required=truth(call.get(0, default=True)))

    def on_arg_required(self, call: Call) -> Value:
        return self._with(count=self.parameter and self.parameter.count and (1, self.parameter.count[1]))

    def on_arg_optional(self, call: Call) -> Value:
        return self._with(count=self.parameter and self.parameter.count and (0, self.parameter.count[1]))

    def other_member(self, name: str) -> Value:
        return Builtin(lambda call: self)


class CommanderCommand(Parser):
    def __init__(self, call: Call) -> None:
        super().__init__(call, [text(call.get(0))], ("--help", "-h", "help"))
        self._hands_down_options = True

    def _declare(self, part: Part, declared: Value) -> Value:
        if not isinstance(declared, Input) or (parameter := declared.parameter) is None:
            self.gap(part)
            return self
        if parameter.name.startswith("-"):
            parameter.inherited = self._hands_down_options
            parameter.required = parameter.required and not (parameter.default and parameter.count != SWITCH)
        self.add(parameter)
        return self

    def on_option(self, call: Call) -> Value:
        return self._declare("options", _with_default(Input(call, _option), call))

    def on_required_option(self, call: Call) -> Value:
        return self._declare(
            "options", _with_default(Input(call, _option), call).on_make_option_mandatory(call.passing())
        )

    def on_argument(self, call: Call) -> Value:
        return self._declare("arguments", _with_default(Input(call, _argument), call))

    def on_arguments(self, call: Call) -> Value:
        usage = call.get(0)
        for word in usage.split() if isinstance(usage, str) else [UNKNOWN]:
            self.on_argument(call.passing(word))
        return self

    def on_add_option(self, call: Call) -> Value:
        return self._declare("options", native(call.get(0)))

    def on_add_argument(self, call: Call) -> Value:
        return self._declare("arguments", native(call.get(0)))

    def on_version(self, call: Call) -> Value:
        return self.on_option(call.passing(call.get(1) or "-V, --version")) if call.arguments else UNKNOWN

    def on_command(self, call: Call) -> Value:
        name, _, usage = text(call.get(0)).strip().partition(" ")
        child = CommanderCommand(call.passing(name))
        child.on_arguments(call.passing(usage))
        is_executable = isinstance(call.get(1), str)  # With a description, it is a program of its own.
        if is_executable:
            child.gap(*PARTS)
        self.on_add_command(call.passing(child, call.get(2 if is_executable else 1)))
        return self if is_executable else child

    def on_add_command(self, call: Call) -> Value:
        child, settings = native(call.get(0)), call.get(1)
        self.add_subcommand(child)
        if isinstance(settings, dict) and settings.get("isDefault"):
            self.run_by_default(child)
        return self

    def on_name(self, call: Call) -> Value:
        if not call.arguments:
            return self.command.name or UNKNOWN
        self.command.names = (text(call.get(0)), *self.command.names[1:])
        return self

    def on_alias(self, call: Call) -> Value:
        return self.on_aliases(call.passing([call.get(0)]))

    def on_aliases(self, call: Call) -> Value:
        aliases = texts(call.get(0))
        if aliases is None and self.parent:
            self.parent.gap("commands")
        self.command.names += aliases or ()
        return self

    def on_description(self, call: Call) -> Value:
        self.command.doc = doc_of(next(iter(call.arguments), ""))
        return self

    def on_enable_positional_options(self, call: Call) -> Value:
        self._hands_down_options = False
        for option in self.command.options:
            option.inherited = False
        return self

    def on_parse(self, call: Call) -> Value:
        self.note_arguments(call.get(0))
        self.tracer.parse(self, final=True)
        return self

    on_parse_async = on_parse

    def member(self, name: str) -> Value:
        made = name.removeprefix("create")
        return External(f"commander.{made}") if made in _CLASSES else super().member(name)

    def other_member(self, name: str) -> Value:
        if name in ("program", "default"):  # The module itself is the program, as it was before version 5.
            return self
        return UNKNOWN if name in _GETTERS else Builtin(lambda call: self)


def _with_default(declared: Input, call: Call) -> Input:
    """The third argument is the default, unless it is a function that converts the value."""
    third = call.get(2)
    if len(call.arguments) > 3 or isinstance(third, Function | Method | External):
        declared.on_arg_parser(call)
        third = call.get(3)
    declared.on_default(call.passing(third))
    return declared


def _count(placeholder: str) -> Count:
    return int(not placeholder.startswith("[")), MANY if "..." in placeholder else 1


def _option(flags: str, call: Call) -> Parameter | None:
    placeholder = _PLACEHOLDER.search(flags)
    names = _FLAG.findall(flags[: placeholder.start()] if placeholder else flags)
    if not names:
        return None
    option = Parameter(names=spellings(names), at=call.at, doc=doc_of(call.arguments[1:] and call.arguments[1]))
    option.count, option.default = (_count(placeholder[0]), option.default) if placeholder else (SWITCH, "false")
    return option


def _argument(usage: str, call: Call) -> Parameter | None:
    name = "-".join(usage.strip("<>[]. ").split())
    return Parameter(names=(f"<{name}>",), at=call.at, count=_count(usage)) if name else None


HANDLERS: dict[str, Handler] = {
    "commander.Command": CommanderCommand,
    "commander.Option": lambda call: Input(call, _option),
    "commander.Argument": lambda call: Input(call, _argument),
}
