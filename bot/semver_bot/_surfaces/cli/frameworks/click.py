"""click."""

from functools import partial

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks.click_parameters import Choice, parameter_of
from semver_bot._surfaces.cli.model import Command, Gap, Parameter
from semver_bot._surfaces.cli.reading.library import entries_of, items_of
from semver_bot._surfaces.cli.reading.parser import Parser, Unseen, deprecation_of, doc_of, text, texts
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    Declaration,
    External,
    Function,
    Handler,
    Value,
    force,
    native,
    truth,
)

_NAME_SUFFIX = lazy_pattern(r"-(?:command|cmd|group|grp)$")
_PRESET_OPTIONS = {"version": "--version", "help": "--help", "confirmation": "--yes", "password": "--password"}


class ClickParameter(Declaration):
    """A `click.Option` or `click.Argument`. None for one whose name cannot be read."""

    def __init__(self, parameter: Parameter | None, *, is_option: bool) -> None:
        self.parameter = parameter
        self.is_option = is_option


class ClickCommand(Parser):
    def __init__(self, call: Call, *, is_group: bool) -> None:
        super().__init__(call, [text(call.get(0, "name"))], help_names(call))
        describe(self.command, call)
        self.is_shared &= is_group
        self.command.needs_command = is_group and _needs_command(call)
        for parameter in items_of(call.keywords.get("params") or []):
            self.declare(parameter)
        commands = call.get(1, "commands") if is_group and not call.partial else None
        for entry in entries_of(commands) if commands else ():
            name, child = entry if isinstance(entry, tuple) else (None, entry)
            self.on_add_command(call.passing(child, name if isinstance(name, str) else None))
        for source in map(native, items_of(call.keywords.get("sources") or [])):
            self.on_add_source(call.passing(source))

    def declare(self, declared: Value) -> None:
        match declared := native(declared):
            case ClickParameter(parameter=Parameter() as parameter):
                self.add(replace(parameter))
            case ClickParameter():
                self.gap("options" if declared.is_option else "arguments")
            case Unseen():
                self.command.gaps |= {Gap("options", declared.source), Gap("arguments", declared.source)}
            case _:
                self.gap("options", "arguments")

    def on_command(self, call: Call) -> Value:
        return _command_decorator(call, is_group=False, parent=self)

    def on_group(self, call: Call) -> Value:
        return _command_decorator(call, is_group=True, parent=self)

    def on_add_command(self, call: Call) -> None:
        child, name = native(call.get(0, "cmd")), call.get(1, "name")
        renamed = isinstance(child, Parser) and name is not None
        self.add_subcommand(child, replace(child.result(), names=(text(name),), possible_names=()) if renamed else None)

    def on_add_source(self, call: Call) -> None:
        if isinstance(source := native(call.get(0)), Parser):
            self.command.commands += source.command.commands
            self.command.gaps |= source.command.gaps
        else:
            self.gap("commands")

    def called(self, call: Call) -> Value:
        self.tracer.parse(self, final=True)
        return UNKNOWN

    on_main = called

    def other_member(self, name: str) -> Value:
        return {"name": self.command.name, "params": Members(self), "commands": Members(self)}.get(name, UNKNOWN)

    def assign(self, name: str, value: Value) -> None:
        if name in ("params", "commands"):
            self.escape("")


class Members(Declaration):
    """A command's `params` or `commands`, for programs that add to them directly."""

    def __init__(self, owner: ClickCommand) -> None:
        self._owner = owner

    def on_append(self, call: Call) -> None:
        self._owner.declare(call.get(0))

    def on_insert(self, call: Call) -> None:
        self._owner.declare(call.get(1))

    def on_extend(self, call: Call) -> None:
        for declared in items_of(call.get(0)):
            self._owner.declare(declared)

    def other_member(self, name: str) -> Value:
        if name in ("update", "setdefault"):
            self.escape("")
        return UNKNOWN

    def assign(self, name: str, value: Value) -> None:
        self.escape("")

    def escape(self, source: str) -> None:
        self._owner.escape(source)


def help_names(call: Call) -> tuple[str, ...]:
    settings = force(call.keywords.get("context_settings"))
    names = texts(settings.get("help_option_names", [])) if isinstance(settings, dict) else None
    return names or ("--help",)


def describe(command: Command, call: Call) -> None:
    """What click and typer both say of a command through its decorator's keywords."""
    command.markable = True
    command.doc = doc_of(call.keywords.get("help")) or command.doc
    command.deprecation = deprecation_of(call.keywords.get("deprecated")) or command.deprecation
    if aliases := texts(force(call.keywords.get("aliases", []))):
        command.names += aliases
    custom = force(call.keywords.get("cls"))
    lineage = custom.lineage() if isinstance(custom, Class) else [custom] if custom else []
    overridden = {name for base in lineage if isinstance(base, Class) for name in base.attributes}
    if {"list_commands", "get_command"} <= overridden or custom is UNKNOWN:
        command.gaps.add(Gap("commands"))
    elif overridden & {"get_command", "resolve_command", "parse_args", "add_command", "command"}:
        command.gaps.add(Gap("commands", "aliases"))
    if overridden & {"get_params", "__init__"}:
        command.gaps.add(Gap("options", f"class {lineage[0].name}"))
    for base in lineage:
        if isinstance(base, External) and not base.name.startswith(("click.", "typer.")):
            command.gaps |= {Gap("commands", base.name), Gap("options", base.name)}


def _needs_command(call: Call) -> bool | None:
    optional = truth(call.keyword("invoke_without_command"))
    return None if optional is None or "cls" in call.keywords else not optional


def _command_decorator(call: Call, *, is_group: bool, parent: Parser | None = None) -> Value:
    if isinstance(call.get(0), Function):  # `@click.command` with no brackets
        return call.invoke(_command_decorator(call.passing(), is_group=is_group, parent=parent), call.get(0))

    def decorate(applied: Call) -> Value:
        function = applied.get(0)
        made = ClickCommand(replace(call, arguments=call.arguments[:1]), is_group=is_group)
        if isinstance(function, Function):
            made.command.doc += function.doc
            for declared in reversed(function.declared):
                made.declare(declared)
            if call.get(0, "name") is None:
                # Since 8.2, click drops such an ending from the function's name.
                full = function.name.lower().replace("_", "-")
                made.command.names = (_NAME_SUFFIX.sub("", full), *made.command.names[1:])
                made.command.possible_names = (full,) if full != made.command.name else ()
        else:
            made.gap("options", "arguments")
        if parent:
            parent.add_subcommand(made)
        return made

    return Builtin(decorate)


def _parameter_decorator(call: Call, *, is_option: bool) -> Value:
    declared = ClickParameter(parameter_of(call, call.positional(), is_option=is_option), is_option=is_option)

    def decorate(applied: Call) -> Value:
        target = applied.get(0)
        if isinstance(command := native(target), ClickCommand):
            command.declare(declared)
        elif isinstance(target, Function):
            applied.tracer.note_progress()
            target.declared.append(declared)
        return target

    return Builtin(decorate)


def _preset_option(preset: str, call: Call) -> Value:
    names = call.arguments[1:] if preset == "version" else call.arguments
    keywords = {"is_flag": preset != "password"}
    return _parameter_decorator(
        Call(call.tracer, call.at, names or [_PRESET_OPTIONS[preset]], keywords), is_option=True
    )


def _parameter_object(call: Call, *, is_option: bool) -> Value:
    declarations = [force(item) for item in items_of(call.get(0, "param_decls"))]
    return ClickParameter(parameter_of(call, declarations, is_option=is_option), is_option=is_option)


def _keep(call: Call) -> Value:
    return call.get(0)


HANDLERS: dict[str, Handler] = {
    "click.command": partial(_command_decorator, is_group=False),
    "click.group": partial(_command_decorator, is_group=True),
    "click.option": partial(_parameter_decorator, is_option=True),
    "click.argument": partial(_parameter_decorator, is_option=False),
    "click.Option": partial(_parameter_object, is_option=True),
    "click.Argument": partial(_parameter_object, is_option=False),
    "click.Choice": Choice,
    "click.IntRange": lambda call: External("click.INT"),
    "click.FloatRange": lambda call: External("click.FLOAT"),
    "click.pass_context": _keep,
    "click.pass_obj": _keep,
    "click.make_pass_decorator": lambda call: Builtin(_keep),
    **{f"click.{preset}_option": partial(_preset_option, preset) for preset in _PRESET_OPTIONS},
    **{f"click.{name}": partial(ClickCommand, is_group=False) for name in ("Command", "RichCommand")},
    **{
        f"click.{name}": partial(ClickCommand, is_group=True)
        for name in ("Group", "RichGroup", "MultiCommand", "CommandCollection")
    },
}
