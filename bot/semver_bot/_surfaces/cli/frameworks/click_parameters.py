"""Options and arguments as click declares them. typer takes the same keywords."""

import re

from semver_bot._surfaces.cli.model import MANY, SWITCH, Count, Parameter, ValueType
from semver_bot._surfaces.cli.reading.library import items_of
from semver_bot._surfaces.cli.reading.parser import (
    choices_of,
    default_of,
    deprecation_of,
    doc_of,
    is_own_converter,
    spellings,
    switch_default,
    value_type,
)
from semver_bot._surfaces.cli.reading.values import (
    Call,
    Class,
    Declaration,
    Value,
    native,
    truth,
)

_INFERRED_TYPES: dict[type, ValueType] = {int: "integer", float: "number", str: "text", type(None): "text"}


class Choice(Declaration):
    def __init__(self, call: Call) -> None:
        listed = call.get(0, "choices")
        if isinstance(listed, Class) and listed.is_enum:
            listed = [member.attributes["name"] for member in items_of(listed)]
        self.choices = choices_of(listed)
        self.ignores_case = call.get(1, "case_sensitive", True) is not True


def parameter_of(call: Call, declarations: list[Value], *, is_option: bool) -> Parameter | None:
    """From the names and keywords that `Option` and `Argument` take. None if a name cannot be read."""
    if not declarations or not all(isinstance(declaration, str) for declaration in declarations):
        return None
    names = [name.strip() for declaration in declarations for name in re.split("[/;]", declaration)]
    flags = spellings(name for name in names if name.startswith(("-", "+")))
    if is_option and not flags:
        return None
    default = call.keyword("default")
    parameter = Parameter(
        names=flags if is_option else (f"<{names[0].lower()}>",),
        at=call.at,
        doc=doc_of(call.keywords.get("help")),
        deprecation=deprecation_of(call.keywords.get("deprecated")),
        markable=True,
    )
    required = truth(call.keyword("required", not is_option and default is None))
    if is_option:
        # A prompt or a default supplies what the command line leaves out.
        parameter.required = required and default is None and not call.keyword("prompt")
    is_pair = len(names) > len(declarations)
    if is_pair or (is_option and (call.keyword("is_flag", "flag_value" in call.keywords) or call.keyword("count"))):
        parameter.count = SWITCH if is_pair or not call.partial or "is_flag" in call.keywords else None
        # Under another name, or with a value of its own, what is stored says nothing of the flag's meaning.
        stored_as = {name.replace("_", "-") for name in names if name.isidentifier()}
        is_plain = stored_as <= {parameter.name.lstrip("-")} and "flag_value" not in call.keywords
        parameter.default = switch_default(default) if is_pair or is_plain else None
        return parameter
    converter = native(call.keyword("type"))
    parameter.count = _count(call, converter, "flag_value" not in call.keywords if is_option else required)
    parameter.default = default_of(default)
    if isinstance(converter, Choice):
        parameter.choices, parameter.ignores_case = converter.choices, converter.ignores_case
    parameter.has_converter = is_own_converter(converter) or "callback" in call.keywords
    parameter.type = _INFERRED_TYPES.get(type(default)) if converter is None else value_type(converter)
    return parameter


def _count(call: Call, converter: Value, needs_values: bool | None) -> Count | None:
    nargs = len(converter) if isinstance(converter, tuple) else call.keyword("nargs", 1)
    if not isinstance(nargs, int) or needs_values is None or "cls" in call.keywords:
        return None
    return (int(bool(call.keyword("required"))), MANY) if nargs < 0 else (nargs if needs_values else 0, nargs)
