"""typer, which reads options and arguments from a function's signature."""

import ast
from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from semver_bot._surfaces.cli.frameworks.click import ClickCommand, describe, help_names
from semver_bot._surfaces.cli.frameworks.click_parameters import parameter_of
from semver_bot._surfaces.cli.model import Command, Gap, Parameter
from semver_bot._surfaces.cli.reading.parser import Parser, Unseen, choices_of, text
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    Declaration,
    External,
    Formal,
    Function,
    Handler,
    Method,
    Value,
    force,
    native,
    truth,
)

_COMPLETION = ("--install-completion", "--show-completion")
_SEQUENCES = {"list", "List", "Sequence"}


class Info(Declaration):
    """A `typer.Option(...)` or `typer.Argument(...)`."""

    def __init__(self, call: Call, *, is_option: bool) -> None:
        self.call = call
        self.is_option = is_option


class Typer(Parser):
    def __init__(self, call: Call) -> None:
        super().__init__(call, [text(call.keywords.get("name"))], help_names(call) + _COMPLETION)
        describe(self.command, call)
        self._callback: Command | None = None
        self._runs_alone = call.keyword("invoke_without_command")
        self._groups: list[tuple[Typer, Call]] = []
        if callback := call.keywords.get("callback"):
            self._callback = _command_of(force(callback), call)

    def on_command(self, call: Call) -> Value:
        def register(applied: Call) -> Value:
            command = _command_of(applied.get(0), call)
            if (name := call.get(0, "name")) is not None:
                command.names = (text(name), *command.names[1:])
            self.command.commands.append(command)
            return applied.get(0)

        return Builtin(register)

    def on_callback(self, call: Call) -> Value:
        def register(applied: Call) -> Value:
            self._callback = _command_of(applied.get(0), call)
            self._runs_alone = call.keyword("invoke_without_command", self._runs_alone)
            return applied.get(0)

        return Builtin(register)

    def on_add_typer(self, call: Call) -> None:
        if isinstance(child := native(call.get(0, "typer_instance")), Typer):
            child.parent = self
            self._groups.append((child, call))
        else:
            self.add_subcommand(child if isinstance(child, External) else UNKNOWN)

    def called(self, call: Call) -> Value:
        self.tracer.parse(self, final=True)
        return UNKNOWN

    def other_member(self, name: str) -> Value:
        if name.startswith("registered_"):
            self.gap("commands")
        return UNKNOWN

    def result(self) -> Command:
        group = self._as_group()
        if len(group.commands) == 1 and not (self._callback or self._groups or group.gaps):
            return replace(group.commands[0], built_in=group.built_in)
        return group

    def _as_group(self) -> Command:
        group = replace(self.command, commands=list(self.command.commands), gaps=set(self.command.gaps))
        runs_alone = truth(self._runs_alone)
        group.needs_command = None if runs_alone is None else not runs_alone
        if callback := self._callback:
            group.options, group.arguments, group.doc = callback.options, callback.arguments, group.doc + callback.doc
            group.deprecation = group.deprecation or callback.deprecation
            group.gaps |= callback.gaps
        for child, call in self._groups:
            self.tracer.step()
            inner = child._as_group()
            if (name := call.keyword("name")) is not None:
                inner.names = (text(name),)
            describe(inner, call)
            if inner.name or name is not None:
                group.commands.append(inner)
            else:  # A nameless one lends its commands to its parent.
                group.commands += inner.commands
                group.gaps |= inner.gaps
        return group


def _command_of(callback: Value, call: Call) -> Command:
    call.tracer.note_progress()
    command = Command(names=("",), at=call.at, built_in=("--help",), needs_command=False)
    function, skipped = (callback.function, 1) if isinstance(callback, Method) else (callback, 0)
    if not isinstance(function, Function) or "__signature__" in function.attributes:
        command.gaps |= {Gap("options"), Gap("arguments")}
    if isinstance(function, Function):
        command.names, command.doc = (function.name.lower().replace("_", "-"),), function.doc
        for unseen in (declared for declared in function.declared if isinstance(declared, Unseen)):
            command.gaps |= {Gap("options", unseen.source), Gap("arguments", unseen.source)}
        function = function.wrapped or function
        for formal in function.formals[skipped:]:
            _declare(command, function, formal, call)
    describe(command, call)
    return command


def _declare(command: Command, function: Function, formal: Formal, call: Call) -> None:
    def evaluated(node: ast.expr | None, missing: Value) -> Value:
        return force(call.tracer.evaluate(node, function.scope)) if node else missing

    annotation = formal.annotation
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        with suppress(SyntaxError, ValueError, MemoryError):
            annotation = ast.parse(annotation.value, mode="eval").body
    declared, *extras = _unwrapped(evaluated(annotation, None))
    if _type_name(declared) == "Context" or formal.sort in ("rest", "keywords"):
        return
    default = evaluated(formal.default, ...)
    info = next((extra for extra in (*extras, default) if isinstance(extra, Info)), None)
    is_foreign = isinstance(declared, External) and not (
        declared.name.startswith(("typer.", "click.")) or call.tracer.language.is_standard(declared.name)
    )
    if info is None and (
        is_foreign or UNKNOWN in (declared, *extras)
    ):  # An alias that cannot be read may hold any name.
        command.gaps |= {Gap("options"), Gap("arguments")}
        return
    given = info.call if info else Call(call.tracer, (function.at[0], getattr(annotation, "lineno", function.at[1])))
    names = given.positional()
    if info and default is info:
        default, names = given.get(0, "default", ...), names[1:]
    is_option = info.is_option if info else default is not ...
    parameter = _parameter(formal.name, names, declared, default, given, is_option)
    if parameter is None:
        command.gaps.add(Gap("options"))
    else:
        (command.options if is_option else command.arguments).append(parameter)


def _parameter(
    name: str, names: list[Value], declared: Value, default: Value, given: Call, is_option: bool
) -> Parameter | None:
    is_switch = is_option and (_type_name(declared) == "bool" or (declared is None and isinstance(default, bool)))
    flag = name.lower().replace("_", "-")
    if not is_option:
        names = [name]
    elif all(isinstance(each, str) and each.isidentifier() for each in names):
        names = [f"--{flag}/--no-{flag}" if is_switch else f"--{flag}"]
    else:
        names = [*names, name.lower()]
    has_factory = "default_factory" in given.keywords
    keywords = {
        **given.keywords,
        "required": default is ... and not has_factory,
        "default": UNKNOWN if has_factory else None if default is ... else default,
        "is_flag": is_switch,
    }
    keywords.pop("flag_value", None)
    if _type_name(declared) in _SEQUENCES:
        declared = _unwrapped(declared.subscript[0])[0] if declared.subscript else None
        keywords["nargs"] = 1 if is_option else -1
    elif _type_name(declared) in ("tuple", "Tuple"):
        keywords["nargs"] = len(declared.subscript)
    keywords["type"] = given.keyword("click_type", UNKNOWN if "parser" in given.keywords else declared)
    parameter = parameter_of(replace(given, keywords=keywords), names, is_option=is_option)
    if parameter:
        parameter.markable, parameter.ignores_case = False, given.keyword("case_sensitive", True) is not True
        if _type_name(declared) == "Literal":
            parameter.choices = choices_of(declared.subscript)
        elif isinstance(declared, Class) and declared.is_enum:
            parameter.choices = choices_of(declared)
    return parameter


def _unwrapped(annotation: Value) -> list[Value]:
    """The type inside `Optional` and `Annotated`, followed by the annotations on it."""
    annotation = force(annotation)
    if _type_name(annotation) not in ("Annotated", "Optional", "Union") or not annotation.subscript:
        return [annotation]
    members = [member for member in map(force, annotation.subscript) if member is not None] or [None]
    return _unwrapped(members[0]) + (members[1:] if _type_name(annotation) == "Annotated" else [])


def _type_name(value: Value) -> str:
    return value.name.rpartition(".")[2] if isinstance(value, External) else ""


def _run(call: Call) -> Value:
    app = Typer(call.passing())
    app.command.commands.append(_command_of(call.get(0, "function"), call.passing()))
    return app.called(call)


def _as_click(call: Call) -> Value:
    if not isinstance(app := native(call.get(0)), Typer):
        return UNKNOWN
    converted = ClickCommand(call.passing(), is_group=True)
    converted.command = app.result()
    return converted


HANDLERS: dict[str, Handler] = {
    "typer.Typer": Typer,
    "typer.Option": partial(Info, is_option=True),
    "typer.Argument": partial(Info, is_option=False),
    "typer.run": _run,
    "typer.get_command": _as_click,
    "typer.get_group": _as_click,
}
