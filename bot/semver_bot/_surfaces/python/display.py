"""Declarations and callers' lines, as one line of text each."""

import keyword
import re
from collections.abc import Callable, Collection, Mapping

from semver_bot._findings import Sort
from semver_bot._surfaces.python.reading.records import Class, Function, Parameter, Passing, Variable
from semver_bot._surfaces.python.resolving.classes import is_enum
from semver_bot._surfaces.python.resolving.decorators import is_property
from semver_bot._surfaces.python.resolving.forms import Form, forms_of
from semver_bot._surfaces.python.resolving.targets import Definition, OwnModule, Target, is_class
from semver_bot._surfaces.subject import Declaration

ShowValue = Callable[[str], str]

_MAX_VALUE_CHARACTERS = 80
_STARS = {Passing.VAR_POSITIONAL: "*", Passing.VAR_KEYWORD: "**"}


def sort_of(target: Target | None) -> Sort:
    """The sort of a name at the top of a module."""
    if isinstance(target, OwnModule):
        return "module"
    if is_class(target):
        return "class"
    return "function" if isinstance(target, Definition) and isinstance(target.declared, Function) else "value"


def declare(name: str, target: Target) -> Declaration:
    return Declaration(describe(name, target, _in_full), describe(name, target))


def declare_forms(name: str, forms: Collection[Form]) -> Declaration:
    return Declaration(describe_forms(name, forms, _in_full), describe_forms(name, forms))


def shorten(text: str) -> str:
    return text if len(text) <= _MAX_VALUE_CHARACTERS else f"{text[:_MAX_VALUE_CHARACTERS]}…"


def _in_full(text: str) -> str:
    return text


def describe(name: str, target: Target, show: ShowValue = shorten, with_value: bool = True) -> str:
    if not isinstance(target, Definition):
        return name
    declared = target.declared
    if isinstance(declared, Class):
        return f"class {name}({', '.join(declared.bases)})" if declared.bases else f"class {name}"
    if isinstance(declared, Variable):
        text = _annotated(name, declared.annotation)
        is_enum_member = target.parent is not None and is_enum(target.parent)
        return f"{text} = {show(declared.value)}" if declared.value and (with_value or is_enum_member) else text
    if is_property(target):
        return f"{_annotated(name, declared.signature.returns)} (property)"
    return describe_forms(name, forms_of(target), show)


def _annotated(name: str, annotation: str | None) -> str:
    return f"{name}: {annotation}" if annotation else name


def describe_forms(name: str, forms: Collection[Form], show: ShowValue = shorten) -> str:
    return "; ".join(_describe_form(name, form, show) for form in forms)


def describe_method(name: str, form: Form) -> str:
    """As its `def` line has it, less the colon."""
    is_restricted = any(parameter.passing is Passing.POSITIONAL_ONLY for parameter in form.parameters)
    receiver = Parameter("self", Passing.POSITIONAL_ONLY if is_restricted else Passing.EITHER)
    return _describe_form(f"def {name}", form.taking((receiver, *form.parameters)), shorten)


def _describe_form(name: str, form: Form, show: ShowValue) -> str:
    parts: list[str] = []
    previous = Passing.EITHER
    for parameter in form.parameters:
        if previous is Passing.POSITIONAL_ONLY and parameter.passing is not previous:
            parts.append("/")
        if parameter.passing is Passing.KEYWORD_ONLY and previous < Passing.VAR_POSITIONAL:
            parts.append("*")
        parts.append(_describe_parameter(parameter, show))
        previous = parameter.passing
    if previous is Passing.POSITIONAL_ONLY:
        parts.append("/")
    prefix = "async " if form.signature.is_async else ""
    result = f" -> {form.signature.returns}" if form.signature.returns else ""
    return f"{prefix}{name}({', '.join(parts)}){result}"


def _describe_parameter(parameter: Parameter, show: ShowValue) -> str:
    text = _annotated(starred(parameter), parameter.annotation)
    equals = " = " if parameter.annotation else "="
    return text if parameter.default is None else text + equals + show(parameter.default)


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
