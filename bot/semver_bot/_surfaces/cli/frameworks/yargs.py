"""yargs. Any of its methods may say something about any key, so the facts are gathered first and read at the end."""

from functools import partial

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks.yargs_options import (
    Key,
    argument_of,
    flag_of,
    kebab,
    merged,
    option_of,
    words_of,
)
from semver_bot._surfaces.cli.model import MANY, Command, Count
from semver_bot._surfaces.cli.reading.library import items_of
from semver_bot._surfaces.cli.reading.objects import member_of
from semver_bot._surfaces.cli.reading.parser import (
    Parser,
    deprecation_of,
    doc_of,
)
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Function,
    Instance,
    Method,
    Value,
    force,
    truth,
)

_DEFAULT_NAMES = ("$0", "*")
_COMMAND_FIELDS = ("command", "aliases", "describe", "builder", "deprecated")
_PLACEHOLDER = lazy_pattern(r"<[^<>]*>|\[[^\[\]]*\]")
# Methods that take keys and mark them, and those that give one key, or each key of a table, a value.
_MARKS = {"array", "boolean", "count", "number", "string", "requiresArg", "demandOption", "demand", "required"}
_SETTERS = {"alias", "choices", "coerce", "default", "describe", "nargs", "conflicts"}


class Yargs(Parser):
    def __init__(self, call: Call) -> None:
        super().__init__(call, built_in=("--help", "--version"))
        self.command.needs_command = False
        self._keys: dict[str, Key] = {}
        self._positionals: dict[str, Count] = {}
        self._children: list[Yargs] = []
        self._default: Yargs | None = None
        self._is_strict: bool | None = None
        """None where it is as strict as its parent."""

    def called(self, call: Call) -> Value:
        """The module is both a parser, as it was before version 18, and the function that makes one."""
        return Yargs(call)

    def other_member(self, name: str) -> Value:
        if name == "argv":
            self.tracer.parse(self, final=True)
            return UNKNOWN
        if name in _MARKS:
            return Builtin(partial(self._mark, name))
        return Builtin(partial(self._set, name) if name in _SETTERS else lambda call: self)

    def on_parse(self, call: Call) -> Value:
        self.tracer.parse(self, final=True)
        return UNKNOWN

    on_parse_sync = on_parse_async = on_parse

    def on_option(self, call: Call) -> Value:
        for key, facts in _pairs(call):
            self._learn(key, {} if facts is None else force(facts), call)
        return self

    on_options = on_positional = on_option

    def on_deprecate_option(self, call: Call) -> Value:
        self._learn(call.get(0), {"deprecated": call.get(1) or True}, call)
        return self

    def on_help(self, call: Call) -> Value:
        if isinstance(name := call.get(0), str):
            self.command.built_in += (flag_of(name),)
        return self

    def on_strict(self, call: Call) -> Value:
        self._is_strict = truth(call.get(0, default=True)) is True
        return self

    on_strict_options = on_strict

    def on_demand_command(self, call: Call) -> Value:
        self.command.needs_command = None if self.is_conditional else truth(call.get(0, default=1))
        return self

    def on_command_dir(self, call: Call) -> Value:
        self.gap("commands")
        return self

    def on_usage(self, call: Call) -> Value:
        """With a description, the usage declares the default command."""
        return self.on_command(call) if len(call.arguments) > 1 else self

    def on_command(self, call: Call) -> Value:
        first = call.get(0)
        if isinstance(first, list) and not isinstance(force(first[0] if first else None), str):
            for module in first:
                self.on_command(call.passing(module))
        elif isinstance(first, dict | Instance):
            self._add_command(call, {name: self._field(first, name) for name in _COMMAND_FIELDS})
        elif isinstance(module := call.get(2), dict) and isinstance(module.get("handler"), Function | Method):
            self._add_command(call, module | {"command": first, "describe": call.get(1)})
        else:
            self._add_command(
                call, {"command": first, "describe": call.get(1), "builder": call.get(2), "deprecated": call.get(5)}
            )
        return self

    on_commands = on_command

    def _field(self, module: Value, name: str) -> Value:
        """A class that declares a command need not have every field."""
        value = force(member_of(self.tracer, module, name))
        is_absent = isinstance(module, Instance) and value is UNKNOWN and name not in module.attributes
        return None if is_absent else value

    def _add_command(self, call: Call, fields: dict[Value, Value]) -> None:
        usages, aliases = words_of(fields.get("command")), words_of(fields.get("aliases"))
        if not usages or aliases is None:
            self.gap("commands")
        if not usages:
            return
        names = [_PLACEHOLDER.sub("", usage).strip() for usage in (*usages, *(aliases or ()))]
        child = Yargs(call)
        child.parent = self
        child.command.names = tuple(name for name in names if name not in _DEFAULT_NAMES)
        child.command.doc = doc_of(fields.get("describe"))
        child.command.deprecation = deprecation_of(fields.get("deprecated"))
        child.command.markable = True
        for placeholder in _PLACEHOLDER.findall(usages[0]):
            count = int(placeholder.startswith("<")), MANY if ".." in placeholder else 1
            child._positionals[kebab(placeholder.strip("<>[]. ").partition("|")[0])] = count
        if child.command.names:
            self._children.append(child)
        if len(child.command.names) < len(names):
            self._default = child
        if isinstance(builder := force(fields.get("builder")), dict):
            child.on_option(call.passing(builder))
        elif builder is not None:
            call.invoke(builder, child)

    def _mark(self, mark: str, call: Call) -> Value:
        keys = call.get(0)
        if not isinstance(keys, int):  # `demand(1)` counts arguments.
            for key in [keys] if isinstance(keys, str) else items_of(keys):
                self._learn(force(key), {mark: True}, call)
        return self

    def _set(self, fact: str, call: Call) -> Value:
        for key, value in _pairs(call):
            self._learn(key, {fact: value}, call)
        return self

    def _learn(self, name: Value, facts: Value, call: Call) -> None:
        self.tracer.note_progress()
        if not isinstance(name, str) or not name:
            self.gap("options")
            return
        facts = dict(facts) if isinstance(facts, dict) else {UNKNOWN: UNKNOWN}
        aliases = words_of(facts.pop("alias", None))
        if aliases is None or UNKNOWN in facts:
            self.gap("options")
        for synonym in ("demandOption", "demand", "required", "require"):
            if synonym in facts:
                demand = facts.pop(synonym)
                facts["demandOption"] = UNKNOWN if self.is_conditional else demand
        key = self._keys.setdefault(kebab(name), Key(call.at))
        key.facts |= facts
        key.aliases += map(kebab, aliases or ())

    def result(self) -> Command:
        return self._build(is_strict=False)

    def _build(self, *, is_strict: bool) -> Command:
        """`is_strict` is what it inherits."""
        is_strict = is_strict if self._is_strict is None else self._is_strict
        command = replace(self.command, options=[], exclusive=[], gaps=set(self.command.gaps), ignores_arguments=True)
        command.takes_any_option = not is_strict
        command.commands = [child._build(is_strict=is_strict) for child in self._children]
        arguments = {name: argument_of(name, count, Key(command.at)) for name, count in self._positionals.items()}
        for names, key in merged(self._keys):
            if positional := next((name for name in names if name in arguments), None):
                arguments[positional] = argument_of(positional, self._positionals[positional], key)
            elif set(map(flag_of, names)).isdisjoint(command.built_in):
                command.options.append(option_of(names, key))
                rivals = words_of(key.facts.get("conflicts")) or ()
                command.exclusive += ([flag_of(names[0]), flag_of(rival)] for rival in rivals)
            else:
                command.built_in += tuple(map(flag_of, names))
        command.arguments = list(arguments.values())
        if self._default:
            _absorb(command, self._default._build(is_strict=is_strict))
        return command


def _absorb(command: Command, default: Command) -> None:
    """What the default command takes is given to its parent."""
    command.options += (replace(option, inherited=False) for option in default.options)
    command.arguments += default.arguments
    command.commands += default.commands
    command.exclusive += default.exclusive
    command.gaps |= default.gaps
    command.takes_any_option = default.takes_any_option
    command.needs_command = False


def _pairs(call: Call) -> list[tuple[Value, Value]]:
    """The keys that a call speaks of, each with its value: `(key, value)`, `([keys], value)` or `({key: value})`."""
    keys = call.get(0)
    if isinstance(keys, dict):
        return list(keys.items())
    value = call.arguments[1] if call.arguments[1:] else None
    return [(force(key), value) for key in (keys if isinstance(keys, list) else [keys])]
