"""Go's `flag`, and `pflag`, which extends it."""

import re
from functools import partial

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.model import NO_DEFAULT, SWITCH, Command, Gap, Parameter, ValueType, named
from semver_bot._surfaces.cli.reading.parser import Parser, combined, default_of, deprecation_of, doc_of, text
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    External,
    Handler,
    Native,
    Value,
    force,
    native,
)

NANOSECONDS = {"h": 3600 * 10**9, "m": 60 * 10**9, "s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}

_DECLARING = lazy_pattern(
    r"(?P<type>(?:Bool|String|Count|Duration|Text|Time|(?:Int|Uint|Float)\d*|IP(?:Mask|Net)?|Bytes(?:Hex|Base64))"
    r"(?:Slice|Array|ToString|ToInt(?:64)?)?)?(?P<how>Var|Func)?(?P<short>PF?)?"
)
_TYPES: dict[str, ValueType] = {
    "String": "text",
    "Int": "integer",
    "Uint": "integer",
    "Float": "number",
    "Duration": "duration",
}


class FlagSet(Parser):
    def __init__(self, call: Call, *, posix: bool, owner: Parser | None = None, inherited: bool = False) -> None:
        """With an `owner`, its flags are that command's."""
        super().__init__(call, (text(call.get(0)).split() or [""])[-1:], ("--help", "-help", "-h"))
        self.command.ignores_arguments = True
        if owner:
            self.command, self.parent = owner.command, owner
        self.reads_all = False
        """Whether it parses the command line from its first word."""
        self.chosen_by = call.tracer.cases
        """The words of each `case` under which it was made."""
        self._posix = posix
        self._inherited = inherited

    def other_member(self, name: str) -> Value:
        form = _DECLARING.fullmatch(name)
        return Builtin(partial(self._declare, form)) if form and (form["type"] or form["how"]) else UNKNOWN

    def _declare(self, form: re.Match[str], call: Call) -> Value:
        type_name = form["type"] or ""
        values = iter(call.arguments[form["how"] == "Var" :])
        name = force(next(values, UNKNOWN))
        short = force(next(values, UNKNOWN)) if form["short"] else ""
        if not isinstance(name, str) or not isinstance(short, str):
            self.gap("options")
        if not isinstance(name, str):
            return UNKNOWN
        short = text(short) if self._posix else name
        names = (f"--{name}", f"-{short}") if short else (f"--{name}",)
        flag = Parameter(
            names=names,
            at=call.at,
            markable=self._posix,
            inherited=self._inherited,
            type=value_type_of(type_name),
        )
        if type_name and type_name != "Count" and form["how"] != "Func":
            flag.default = typed_default(type_name, force(next(values, UNKNOWN)))
        else:
            flag.default = NO_DEFAULT if type_name else None
        if type_name in ("Bool", "Count"):
            flag.count = SWITCH
        elif not type_name and form["how"] == "Var":
            flag.count = None  # A value of the project's own may be a switch.
        flag.doc = doc_of(next(values, ""))
        self.add(flag)
        return Flag(flag) if form["short"] == "PF" else UNKNOWN

    def flag(self, name: Value) -> Parameter | None:
        return named(self.command.options, [f"--{text(name)}"])

    def on_lookup(self, call: Call) -> Value:
        return Flag(flag) if (flag := self.flag(call.get(0))) else UNKNOWN

    def on_mark_deprecated(self, call: Call) -> Value:
        if flag := self.flag(call.get(0)):
            flag.deprecation = deprecation_of(call.get(1))
        return UNKNOWN

    def require(self, name: Value) -> Value:
        if flag := self.flag(name):
            flag.required = None if self.is_conditional else True
        return UNKNOWN

    def on_add_flag_set(self, call: Call) -> None:
        if not isinstance(other := native(call.get(0)), FlagSet):
            self.gap("options")
            return
        other.parent = other.parent or self
        self.command.gaps |= other.command.gaps
        for flag in list(other.command.options):
            if not named(self.command.options, [flag.name]):
                # pflag knows Go's flags by two dashes, or by one where the name is a single letter.
                names = flag.names if other._posix or len(flag.name) == len("--x") else flag.names[:1]
                self.add(replace(flag, names=names, inherited=self._inherited))

    on_add_go_flag_set = on_add_flag_set

    def on_add_flag(self, call: Call) -> None:
        if isinstance(flag := call.get(0), Flag):
            self.add(replace(flag.parameter, inherited=self._inherited))
        else:
            self.gap("options")

    on_add_go_flag = on_add_flag

    def on_set_normalize_func(self, call: Call) -> None:
        """Such a function may map an old name to a new one."""
        self.gap("options")

    def on_visit_all(self, call: Call) -> None:
        call.invoke(call.get(0), UNKNOWN)

    def on_parse(self, call: Call) -> Value:
        self.reads_all |= not call.arguments or call.get(0) == External("os.Args", (1,))
        self.tracer.parse(self, final=False)
        return UNKNOWN

    def as_subcommand(self, program: str) -> Command | None:
        """A set that does not parse from the first word goes by its own name, or else by the words that choose it."""
        path = self.chosen_by if self.command.name in ("", program) else (self.command.names,)
        if self.reads_all or not path:
            return None
        command = replace(self.command, names=path[-1])
        for names in reversed(path[:-1]):
            command = replace(self.command, names=names, options=[], gaps=set(), commands=[command])
        return command

    def escape(self, source: str) -> None:
        self.escaped = True
        self.command.gaps.add(Gap("options", source))


class Flag(Native):
    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter

    def assign(self, name: str, value: Value) -> None:
        if name == "NoOptDefVal" and self.parameter.count != SWITCH:
            self.parameter.count = (0, 1)
        elif name == "Deprecated":
            self.parameter.deprecation = deprecation_of(value)


def value_type_of(type_name: str) -> ValueType | None:
    """From the word in a function's or type's name, such as `Int64`."""
    return _TYPES.get(type_name.rstrip("0123456789"))


def typed_default(type_name: str, value: Value) -> str | None:
    if type_name == "Duration" and isinstance(value, int):
        return next(f"{value // size}{unit}" for unit, size in NANOSECONDS.items() if value % size == 0)
    return NO_DEFAULT if value == "" else default_of(value)  # Go's way of stating none.


def program_of(sets: list[FlagSet], name: str) -> Command:
    """A program that has only sets of flags."""
    top = combined([each for each in sets if not each.as_subcommand(name)])
    return with_subcommands(top or replace(sets[0].command, options=[], gaps=set()), sets, name)


def with_subcommands(program: Command, sets: list[FlagSet], name: str) -> Command:
    subcommands = filter(None, (each.as_subcommand(name) for each in sets))
    return replace(program, commands=[*program.commands, *subcommands])


HANDLERS: dict[str, Handler] = {
    f"{package}.{maker}": partial(FlagSet, posix=package == "pflag")
    for package in ("flag", "pflag")
    for maker in ("NewFlagSet", "FlagSet")
}
