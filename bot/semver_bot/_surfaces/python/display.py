"""Declarations and callers' lines, as one line of text each."""

import keyword
import re
from collections.abc import Collection, Mapping

from semver_bot._surfaces.python.reading.records import Class, Parameter, Passing, Variable
from semver_bot._surfaces.python.resolving.classes import is_enum
from semver_bot._surfaces.python.resolving.decorators import is_property
from semver_bot._surfaces.python.resolving.forms import Form, forms_of
from semver_bot._surfaces.python.resolving.targets import Definition, Target

_MAX_VALUE_CHARACTERS = 80
_STARS = {Passing.VAR_POSITIONAL: "*", Passing.VAR_KEYWORD: "**"}


def describe(name: str, target: Target, with_value: bool = True) -> str:
    if not isinstance(target, Definition):
        return name
    declared = target.declared
    if isinstance(declared, Class):
        return f"class {name}({', '.join(declared.bases)})" if declared.bases else f"class {name}"
    if isinstance(declared, Variable):
        shows_value = declared.value and (with_value or (target.parent and is_enum(target.parent)))
        value = f" = {shorten(declared.value or '')}" if shows_value else ""
        return f"{name}{f': {declared.annotation}' if declared.annotation else ''}{value}"
    if is_property(target):
        return f"{name}{f': {declared.signature.returns}' if declared.signature.returns else ''} (property)"
    return describe_forms(name, forms_of(target))


def shorten(text: str) -> str:
    return text if len(text) <= _MAX_VALUE_CHARACTERS else f"{text[:_MAX_VALUE_CHARACTERS]}…"


def describe_forms(name: str, forms: Collection[Form]) -> str:
    return "; ".join(_describe_form(name, form) for form in forms)


def describe_method(name: str, form: Form) -> str:
    """As its `def` line has it, less the colon."""
    is_restricted = any(parameter.passing is Passing.POSITIONAL_ONLY for parameter in form.parameters)
    receiver = Parameter("self", Passing.POSITIONAL_ONLY if is_restricted else Passing.EITHER)
    return _describe_form(f"def {name}", form.taking((receiver, *form.parameters)))


def _describe_form(name: str, form: Form) -> str:
    parts: list[str] = []
    previous = Passing.EITHER
    for parameter in form.parameters:
        if previous is Passing.POSITIONAL_ONLY and parameter.passing is not previous:
            parts.append("/")
        if parameter.passing is Passing.KEYWORD_ONLY and previous < Passing.VAR_POSITIONAL:
            parts.append("*")
        parts.append(_describe_parameter(parameter))
        previous = parameter.passing
    parts += ["/"] * (previous is Passing.POSITIONAL_ONLY)
    result = f" -> {form.signature.returns}" if form.signature.returns else ""
    return f"{'async ' * form.signature.is_async}{name}({', '.join(parts)}){result}"


def _describe_parameter(parameter: Parameter) -> str:
    text = starred(parameter) + (f": {parameter.annotation}" if parameter.annotation else "")
    equals = " = " if parameter.annotation else "="
    return text if parameter.default is None else text + equals + shorten(parameter.default)


def starred(parameter: Parameter) -> str:
    return _STARS.get(parameter.passing, "") + parameter.name


def variable_for(class_name: str) -> str:
    """What a caller would name an instance: `http_client` for `HTTPClient`."""
    name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", "_", class_name).lower()
    return f"{name}_" if keyword.iskeyword(name) or name == class_name else name


def arguments_for(form: Form, through: int = -1, by_name: Collection[str] = (), values: Mapping[str, str] = {}) -> str:
    """The least that a call needs, with positional arguments up to `through`, and these ones given by name.

    An argument is a variable named after its parameter, unless `values` has something else for it.
    """
    arguments: list[str] = []
    is_positional = True
    for position, parameter in enumerate(form.parameters):
        name, value = parameter.name, values.get(parameter.name, parameter.name)
        is_needed = parameter.default is None and parameter.passing not in _STARS
        if name in by_name and parameter.passing is Passing.VAR_KEYWORD:
            arguments.append(f"other={values.get(name, 'other')}")
        elif name in by_name or (is_needed and (parameter.passing is Passing.KEYWORD_ONLY or not is_positional)):
            arguments.append(f"{name}={value}")
            is_positional = False
        elif is_needed or position <= through:
            arguments.append(value)
    return ", ".join(arguments)
