"""Options and positional arguments, from all that a yargs program has said about their keys."""

import re

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.cli.model import MANY, SWITCH, Count, Parameter, Position, ValueType
from semver_bot._surfaces.cli.reading.parser import (
    choices_of,
    default_of,
    deprecation_of,
    doc_of,
    spellings,
    switch_default,
    texts,
)
from semver_bot._surfaces.cli.reading.values import UNKNOWN, Value, force, truth

_TYPES: dict[str, ValueType] = {"string": "text", "number": "number"}


class Key(Struct):
    """All that was said of one name, in the words of the table that `option` takes."""

    at: Position
    facts: dict[Value, Value] = {}
    aliases: list[str] = []


def words_of(value: Value) -> tuple[str, ...] | None:
    """One text, or a list of them. None where any cannot be read."""
    value = force(value)
    if value is None:
        return ()
    return (value,) if isinstance(value, str) else texts(value)


def merged(keys: dict[str, Key]) -> list[tuple[list[str], Key]]:
    """Each option's names, with all that was said under any of them."""
    options: list[tuple[list[str], Key]] = []
    for name, key in keys.items():
        names = [name, *key.aliases]
        for earlier in [option for option in options if not set(option[0]).isdisjoint(names)]:
            options.remove(earlier)
            earlier_names, earlier_key = earlier
            names = earlier_names + names
            key = Key(earlier_key.at, earlier_key.facts | key.facts)
        options.append((names, key))
    return options


def kebab(name: str) -> str:
    """yargs takes `--dry-run` and `--dryRun` for one another."""
    return re.sub(r"(?<=[a-z0-9])[A-Z]", lambda capital: f"-{capital[0].lower()}", name)


def flag_of(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{kebab(name)}"


def argument_of(name: str, count: Count, key: Key) -> Parameter:
    return replace(option_of([name], key), names=(f"<{name}>",), count=count, required=False, inherited=False)


def option_of(names: list[str], key: Key) -> Parameter:
    def fact(name: str, absent: Value = None) -> Value:
        return force(key.facts.get(name, UNKNOWN if UNKNOWN in key.facts else absent))

    def is_of_type(type_name: str) -> bool:
        return fact("type") == type_name or truth(fact(type_name)) is True

    option = Parameter(
        names=spellings(map(flag_of, names)),
        at=key.at,
        doc=" ".join(doc_of(key.facts.get(word)) for word in ("describe", "description", "desc")),
        deprecation=deprecation_of(key.facts.get("deprecated")),
        markable=True,
        required=truth(fact("demandOption")) if fact("default") is None else False,
        choices=choices_of(fact("choices")),
        has_converter=fact("coerce") is not None,
        default=default_of(fact("default")),
        type=next((value_type for word, value_type in _TYPES.items() if is_of_type(word)), None),
        inherited=truth(fact("global", True)) is not False,
    )
    if is_of_type("boolean") or is_of_type("count"):
        option.count, option.default = SWITCH, switch_default(fact("default"))
    elif isinstance(nargs := fact("nargs"), int):
        option.count = (nargs, nargs)
    elif is_of_type("array"):
        option.count = (1, MANY)
    elif not (option.type or option.choices or truth(fact("requiresArg"))):
        option.count = None  # With no type, it is a switch or takes a value as the command line has it.
    return option
