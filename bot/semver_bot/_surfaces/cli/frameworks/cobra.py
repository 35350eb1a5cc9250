"""cobra."""

import re

from semver_bot._surfaces.cli.frameworks.go_flag import FlagSet
from semver_bot._surfaces.cli.model import MANY, Count, Parameter
from semver_bot._surfaces.cli.reading.parser import Parser, choices_of, deprecation_of, doc_of, text, texts
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Call,
    Function,
    Handler,
    Native,
    Value,
    force,
    native,
    settled,
)


class Validator(Native):
    """A value for a command's `Args`."""

    def __init__(self, fewest: Value = 0, most: Value = MANY, *, only_valid: bool = False) -> None:
        self.count: Count | None = (fewest, most) if isinstance(fewest, int) and isinstance(most, int) else None
        self.only_valid = only_valid


class CobraCommand(Parser):
    def __init__(self, call: Call) -> None:
        super().__init__(call, built_in=("--help", "-h", "help", "completion"))
        self.command.markable = True
        self._fields = dict(call.keywords)
        self._children: list[Value] = []
        self._local = FlagSet(call.passing(), posix=True, owner=self)
        self._persistent = FlagSet(call.passing(), posix=True, owner=self, inherited=True)
        self._describe()

    def _describe(self) -> None:
        command, fields = self.command, self._fields
        name = text(fields.get("Use")).split()[:1] or [""]
        aliases = texts(fields.get("Aliases") or [])
        command.names = (*name, *(aliases or ()))
        command.doc = doc_of(fields.get("Short")) + " " + doc_of(fields.get("Long"))
        command.deprecation = deprecation_of(fields.get("Deprecated"))
        command.built_in += ("--version", "-v") if "Version" in fields and "--version" not in command.built_in else ()
        validator = force(fields.get("Args"))
        command.ignores_arguments = validator is None
        if validator is None:
            count = None if self._reads_arguments() else (0, 0)
        else:
            count = validator.count if isinstance(validator, Validator) else None
        arguments = Parameter(names=("<args>",), at=command.at, count=count)
        if isinstance(validator, Validator) and validator.only_valid:
            listed = choices_of(force(fields.get("ValidArgs")))
            arguments.choices = listed and tuple(choice.partition("\t")[0] for choice in listed)
        command.arguments[:] = [] if count == (0, 0) else [arguments]

    def _reads_arguments(self) -> bool:
        """Whether its own code may check the arguments, where no `Args` does."""
        for run in (settled(self._fields.get(field)) for field in ("Run", "RunE", "PreRun", "PreRunE")):
            if isinstance(run, Function) and len(run.formals) == 2:
                name = run.formals[1].name
                if name != "_" and len(re.findall(rf"\b{re.escape(name)}\b", run.source)) > 1:
                    return True
            elif run is not None:
                return True
        return False

    def assign(self, name: str, value: Value) -> None:
        self._fields[name] = value
        self._describe()

    def other_member(self, name: str) -> Value:
        return self._fields.get(name, [] if name == "Aliases" else UNKNOWN)

    def on_flags(self, call: Call) -> Value:
        return self._local

    on_local_flags = on_flags

    def on_persistent_flags(self, call: Call) -> Value:
        return self._persistent

    def on_flag(self, call: Call) -> Value:
        return self._local.on_lookup(call)

    def on_mark_flag_required(self, call: Call) -> Value:
        return self._local.require(call.get(0))

    on_mark_persistent_flag_required = on_mark_flag_required

    def on_mark_flags_mutually_exclusive(self, call: Call) -> None:
        self._group(call, self.command.exclusive)

    def on_mark_flags_one_required(self, call: Call) -> None:
        self._group(call, self.command.alternatives)

    def _group(self, call: Call, groups: list[list[str]]) -> None:
        if (names := texts(call.arguments)) is None:
            self.gap("options")
        elif not self.is_conditional:
            groups.append([f"--{name}" for name in names])

    def on_set_global_normalization_func(self, call: Call) -> None:
        self._local.on_set_normalize_func(call)

    def on_add_command(self, call: Call) -> None:
        for child in map(native, call.arguments):
            self._children.append(child)
            self.add_subcommand(child)
            if isinstance(child, CobraCommand) and texts(child._fields.get("Aliases") or []) is None:
                self.gap("commands")

    def on_commands(self, call: Call) -> Value:
        return list(self._children)

    def on_name(self, call: Call) -> Value:
        return self.command.name or UNKNOWN

    def on_root(self, call: Call) -> "CobraCommand":
        return self.parent.on_root(call) if isinstance(self.parent, CobraCommand) else self

    def on_set_args(self, call: Call) -> None:
        self.note_arguments(call.get(0))

    def on_execute(self, call: Call) -> Value:
        self.tracer.parse(self.on_root(call), final=True)
        return UNKNOWN

    on_execute_c = on_execute_context = on_execute_context_c = on_execute

    def adopt(self, flags: FlagSet, call: Call) -> None:
        """cobra gives the root all of pflag's global flags."""
        self._persistent.on_add_flag_set(call.passing(flags))


def _match_all(call: Call) -> Value:
    validators = call.positional()
    counts = [each.count for each in validators if isinstance(each, Validator) and each.count]
    if not counts or len(counts) < len(validators):
        return UNKNOWN
    only_valid = any(each.only_valid for each in validators)
    return Validator(max(fewest for fewest, _ in counts), min(most for _, most in counts), only_valid=only_valid)


def _require(call: Call) -> Value:
    return flags.require(call.get(1)) if isinstance(flags := call.get(0), FlagSet) else UNKNOWN


CONSTANTS = {
    "cobra.NoArgs": Validator(0, 0),
    "cobra.ArbitraryArgs": Validator(),
    "cobra.OnlyValidArgs": Validator(only_valid=True),
}
HANDLERS: dict[str, Handler] = {
    "cobra.Command": CobraCommand,
    "cobra.ExactArgs": lambda call: Validator(call.get(0), call.get(0)),
    "cobra.ExactValidArgs": lambda call: Validator(call.get(0), call.get(0), only_valid=True),
    "cobra.MinimumNArgs": lambda call: Validator(call.get(0)),
    "cobra.MaximumNArgs": lambda call: Validator(0, call.get(0)),
    "cobra.RangeArgs": lambda call: Validator(call.get(0), call.get(1)),
    "cobra.MatchAll": _match_all,
    "cobra.MarkFlagRequired": _require,
}
