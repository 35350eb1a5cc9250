"""argparse."""

from msgspec.structs import replace

from semver_bot._surfaces.cli.model import MANY, NO_DEFAULT, SWITCH, Count, Gap, Parameter
from semver_bot._surfaces.cli.reading.library import is_exact, items_of
from semver_bot._surfaces.cli.reading.parser import (
    Parser,
    choices_of,
    default_of,
    deprecation_of,
    doc_of,
    is_own_converter,
    spellings,
    switch_default,
    text,
    texts,
    value_type,
)
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Call,
    Declaration,
    External,
    Handler,
    Value,
    force,
    native,
    settled,
    truth,
)

_COUNTS: dict[Value, Count] = {None: (1, 1), "?": (0, 1), "*": (0, MANY), "+": (1, MANY), "...": (0, MANY)}
_SWITCHES = {"store_true", "store_false", "store_const", "append_const", "count", "help", "version"}
_SWITCH_DEFAULTS = {"store_true": "false", "store_false": "true"}
_CASE_FOLDERS = [External(f"builtins.str.{method}") for method in ("lower", "upper", "casefold")]
_NEGATABLE = External("argparse.BooleanOptionalAction")
CONSTANTS = {"OPTIONAL": "?", "ZERO_OR_MORE": "*", "ONE_OR_MORE": "+", "REMAINDER": "...", "SUPPRESS": "==SUPPRESS=="}


class ArgumentParser(Parser):
    def __init__(self, call: Call, names: tuple[str, ...] = ("",)) -> None:
        super().__init__(call, names)
        self.command.built_in = ("--help", "-h") if call.keyword("add_help", True) else ()
        self.command.abbreviates = call.keyword("allow_abbrev") is not False
        self.command.needs_command = False
        self.command.doc = doc_of(call.keywords.get("help"))
        self.command.deprecation = deprecation_of(force(call.keywords.get("deprecated")))
        self._destinations: list[tuple[str, Parameter]] = []
        self._defaults: dict[str, Value] = {}
        for parent in items_of(call.keywords.get("parents") or []):
            self._inherit(native(parent))

    def _inherit(self, parent: Value) -> None:
        if not isinstance(parent, ArgumentParser):
            self.gap("options", "arguments")
            return
        self.command.options += parent.command.options
        self.command.arguments += parent.command.arguments
        self.command.exclusive += parent.command.exclusive
        self.command.alternatives += parent.command.alternatives
        self.command.gaps |= parent.command.gaps
        self._destinations += parent._destinations

    def on_add_argument(self, call: Call) -> Value:
        names = call.positional() or [call.keyword("dest", UNKNOWN)]
        known = [name for name in names if isinstance(name, str) and name]
        if not known:
            self.gap("options", "arguments")
            return UNKNOWN
        if len(known) < len(names):
            self.gap("options")  # Only an option has several names.
        parameter = _parameter(call, known)
        destination = text(call.keywords.get("dest")) or parameter.name.strip("-<>").replace("-", "_")
        if destination in self._defaults and "default" not in call.keywords:
            parameter.default = self._default_of(parameter, self._defaults[destination])
        self._destinations.append((destination, parameter))
        self.add(parameter)
        return Action(parameter)

    def on_set_defaults(self, call: Call) -> None:
        self._defaults |= call.keywords
        for destination, parameter in self._destinations:
            if destination in call.keywords:
                default = self._default_of(parameter, call.keywords[destination])
                # A parent's parameter is shared with its other children, so this parser takes a copy.
                for listed in (self.command.options, self.command.arguments):
                    listed[:] = [replace(p, default=default) if p.names == parameter.names else p for p in listed]

    def _default_of(self, parameter: Parameter, value: Value) -> str | None:
        return None if self.is_conditional or parameter.count == SWITCH else default_of(value)

    def on_add_argument_group(self, call: Call) -> Value:
        return self

    def on_add_mutually_exclusive_group(self, call: Call) -> Value:
        return ExclusiveGroup(self, required=call.keyword("required") is True)

    def on_add_subparsers(self, call: Call) -> Value:
        self.command.needs_command = truth(call.keyword("required"))
        return Subparsers(self)

    def on_parse_args(self, call: Call) -> Value:
        given = settled(call.arguments[0]) if call.arguments else None
        # A call with a list that is all its own only collects the defaults.
        if isinstance(given, list) and not is_exact(given) and any(isinstance(word, str) for word in given):
            self.note_arguments(given)
        self.tracer.parse(self, final=not is_exact(given))
        return UNKNOWN

    def on_parse_known_args(self, call: Call) -> Value:
        self.command.ignores_arguments = True
        self.tracer.parse(self, final=False)
        return UNKNOWN

    on_parse_intermixed_args = on_parse_args
    on_parse_known_intermixed_args = on_parse_known_args

    def other_member(self, name: str) -> Value:
        # Its private parts are how programs add to it behind its back.
        return self if name in ("_optionals", "_positionals") else Internals(self) if name.startswith("_") else UNKNOWN


class ExclusiveGroup(Declaration):
    def __init__(self, parser: ArgumentParser, *, required: bool) -> None:
        self._parser = parser
        self._names: list[str] = []
        parser.command.exclusive.append(self._names)
        if required:
            parser.command.alternatives.append(self._names)

    def on_add_argument(self, call: Call) -> Value:
        action = self._parser.on_add_argument(call)
        self._names += [action.parameter.name] if isinstance(action, Action) else []
        return action

    def escape(self, source: str) -> None:
        self._parser.escape(source)


class Internals(Declaration):
    def __init__(self, parser: Parser) -> None:
        self._parser = parser

    def called(self, call: Call) -> Value:
        self._parser.escape("")
        return UNKNOWN


class Action(Declaration):
    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter

    def assign(self, name: str, value: Value) -> None:
        if name == "required":
            self.parameter.required = truth(force(value))
        elif name == "choices":
            self.parameter.choices = choices_of(force(value))
        elif name == "default":
            self.parameter.default = default_of(value)


class Subparsers(Declaration):
    def __init__(self, parent: Parser) -> None:
        self._parent = parent

    def on_add_parser(self, call: Call) -> Value:
        aliases = texts(force(call.keywords.get("aliases", [])))
        if aliases is None:
            self._parent.gap("commands")
        child = ArgumentParser(call, (text(call.get(0, "name")), *(aliases or ())))
        self._parent.add_subcommand(child)
        return child

    def assign(self, name: str, value: Value) -> None:
        if name == "required":
            self._parent.command.needs_command = truth(force(value))

    def escape(self, source: str) -> None:
        self._parent.command.gaps.add(Gap("commands", source))


def _parameter(call: Call, names: list[str]) -> Parameter:
    is_option = names[0].startswith(("-", "+"))
    action, nargs = call.keyword("action"), call.keyword("nargs")
    if action == _NEGATABLE:
        names = names + [f"--no-{name[2:]}" for name in names if name.startswith("--")]
    default = call.keyword("default")
    parameter = Parameter(
        names=spellings(names) if is_option else (f"<{names[0]}>",),
        at=call.at,
        doc=doc_of(call.keywords.get("help")),
        deprecation=deprecation_of(force(call.keywords.get("deprecated"))),
        required=truth(call.keyword("required")) if is_option else False,
    )
    if action == _NEGATABLE or nargs == 0 or (isinstance(action, str) and action in _SWITCHES):
        parameter.count = SWITCH
        if action == _NEGATABLE:
            parameter.default = switch_default(default)
        else:  # Under another name, or with a default of its own, the stored value says nothing of the flag's meaning.
            is_plain = isinstance(action, str) and "dest" not in call.keywords and default is None
            parameter.default = _SWITCH_DEFAULTS.get(action) if is_plain else None
        return parameter
    if isinstance(nargs, int):
        parameter.count = (nargs, nargs)
    elif isinstance(nargs, str) or (nargs is None and isinstance(action, str | None)):
        parameter.count = _COUNTS.get(nargs)
    else:
        parameter.count = None  # An action of the project's own may choose its count.
    parameter.choices = choices_of(call.keyword("choices"))
    parameter.default = NO_DEFAULT if default == CONSTANTS["SUPPRESS"] else default_of(default)
    converter = settled(call.keywords.get("type"))
    parameter.has_converter = is_own_converter(converter)
    parameter.ignores_case = converter in _CASE_FOLDERS
    parameter.type = "text" if converter is None and parameter.count and not call.partial else value_type(converter)
    return parameter


HANDLERS: dict[str, Handler] = dict.fromkeys(("argparse.ArgumentParser", "argparse.ArgParser"), ArgumentParser)
