"""The forms in which a function, method, class or callable object can be called."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.records import Function, Parameter, Passing, Signature
from semver_bot._surfaces.python.resolving.classes import ancestry, find_member, is_marker, runtime_class
from semver_bot._surfaces.python.resolving.decorators import class_builders, is_static
from semver_bot._surfaces.python.resolving.fields import fields_of, generator_of
from semver_bot._surfaces.python.resolving.targets import Definition, External, is_class, member_of
from semver_bot._surfaces.python.stdlib import standard_parameters

_ANY_ARGUMENTS = Signature((Parameter("args", Passing.VAR_POSITIONAL),))
_A_MESSAGE = Parameter("message", Passing.POSITIONAL_ONLY)
_BUILT_FROM_A_VALUE = (str, bytes, int, float, list, tuple, set, frozenset, dict)
_ANY_VALUE = Signature((Parameter("args", Passing.VAR_POSITIONAL), Parameter("kwargs", Passing.VAR_KEYWORD)))
_A_VALUE = Parameter("value", Passing.POSITIONAL_ONLY, default="...")
_OLDER_POSITIONAL_ONLY = lazy_pattern(r"__\w*(?<!__)")


class Form(Struct, frozen=True):
    """A signature as a caller sees it, with no `self`."""

    signature: Signature
    home: Definition
    field_homes: dict[str, Definition] = {}

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.signature.parameters

    def taking(self, parameters: Iterable[Parameter]) -> "Form":
        return replace(self, signature=replace(self.signature, parameters=tuple(parameters)))

    def home_of(self, parameter: Parameter) -> Definition:
        """Where the parameter's annotation and default were written."""
        return self.field_homes.get(parameter.name, self.home)


def forms_of(definition: Definition, as_method: bool = False) -> list[Form]:
    """Its overloads, or else its one signature. Empty where it cannot be told how it is called."""
    if is_class(definition):
        return constructor_of(definition)
    if isinstance(function := definition.declared, Function):
        signatures = function.overloads or (function.signature,)
        return [_form_of(definition, function, signature, as_method) for signature in signatures]
    cls = definition.scope.package.class_of_instance(definition)
    call = cls and find_member(cls, "__call__")
    return forms_of(call, True) if isinstance(call, Definition) and isinstance(call.declared, Function) else []


def implementation_behind(overload: Form, as_method: bool) -> Form | None:
    function = overload.home.declared
    if isinstance(function, Function) and function.overloads and not function.is_only_overloads:
        return _form_of(overload.home, function, function.signature, as_method)
    return None


def standard_form(cls: Definition, method: External) -> Form | None:
    """The form of a method that the class takes from the standard library. Its defaults are left unread."""
    owner, _, name = method.name.rpartition(".")
    parameters = standard_parameters(owner, name)
    if parameters is None:
        return None
    signature = Signature(
        tuple(
            Parameter(each.name, Passing(each.kind), default=None if each.default is each.empty else "...")
            for each in parameters
        )
    )
    return Form(signature, Definition(cls.scope, name, Function(signature=signature), cls))


def _form_of(home: Definition, function: Function, signature: Signature, as_method: bool) -> Form:
    is_method = (as_method or home.bound or home.parent is not None) and not is_static(home)
    parameters = list(signature.parameters)
    if (is_method or home.name == "__new__") and parameters and parameters[0].passing <= Passing.EITHER:
        del parameters[0]
    # An overload's `= ...` stands for the implementation's default.
    defaults = {parameter.name: parameter.default for parameter in function.signature.parameters}
    for position, parameter in enumerate(parameters):
        if parameter.default == "...":
            parameters[position] = replace(parameter, default=defaults.get(parameter.name) or "...")
    return Form(replace(signature, parameters=tuple(parameters)), home)


def constructor_of(cls: Definition) -> list[Form]:
    passing_on: list[Form] = []
    for ancestor in ancestry(cls):
        if isinstance(ancestor, External):
            if not is_marker(ancestor):
                return passing_on or _foreign_constructor(cls, ancestor)
        elif (forms := _own_constructor(ancestor)) is not None:
            if not (forms and forms[0].home.name == "__new__" and _only_passes_on(forms)):
                return forms
            passing_on = passing_on or forms
    return passing_on or [Form(Signature(), cls)]


def _own_constructor(cls: Definition) -> list[Form] | None:
    """None if the class leaves it to its bases."""
    written = [forms_of(member) for name in ("__init__", "__new__") if (member := member_of(cls, name))]
    generator = generator_of(cls)
    if generator and generator.options.get("init") != "False" and not (written and generator.flavor != "attrs"):
        fields = fields_of(cls)
        homes = {field.parameter.name: field.home for field in fields}
        return [Form(Signature(tuple(field.parameter for field in fields)), cls, homes)]
    if written:
        return min(written, key=_only_passes_on)
    return [] if class_builders(cls) else None


def _only_passes_on(forms: list[Form]) -> bool:
    return all(any(parameter.passing is Passing.VAR_KEYWORD for parameter in form.parameters) for form in forms)


def _foreign_constructor(cls: Definition, base: External) -> list[Form]:
    known = runtime_class(base)
    if known and known.__module__ == "builtins" and issubclass(known, BaseException):
        return [Form(_ANY_ARGUMENTS, cls)]
    if known in _BUILT_FROM_A_VALUE and base.name.startswith("builtins."):
        return [Form(_ANY_VALUE, cls)]
    return [Form(Signature(), cls)] if known and known.__module__ == "collections.abc" else []


def as_operator(form: Form) -> Form:
    """Python passes an operator's arguments by position, so their names mean nothing."""
    kept = []
    for position, parameter in enumerate(form.parameters, start=1):
        if parameter.passing <= Passing.EITHER:
            name = f"_arg{position}" if parameter.name.startswith("_") else f"arg{position}"
            kept.append(replace(parameter, name=name, passing=Passing.POSITIONAL_ONLY))
        elif parameter.passing is not Passing.VAR_KEYWORD and parameter.default is None:
            kept.append(parameter)
    return form.taking(kept)


def public_part(form: Form) -> Form:
    """The form as an ordinary caller uses it: it never names an underscore parameter, nor passes an optional one."""
    if form.signature is _ANY_ARGUMENTS:
        return form.taking([_A_MESSAGE])  # A plain exception takes anything, but is given a message.
    if form.signature is _ANY_VALUE:
        return form.taking([_A_VALUE])
    kept: list[Parameter] = []
    is_past_private = False
    for parameter in form.parameters:
        is_private, is_positional = parameter.name.startswith("_"), parameter.passing <= Passing.EITHER
        if is_positional and _OLDER_POSITIONAL_ONLY.fullmatch(parameter.name):
            kept = [replace(each, passing=Passing.POSITIONAL_ONLY) for each in (*kept, parameter)]
        elif is_private and parameter.default is not None:
            is_past_private |= is_positional
        elif is_private and is_positional:
            kept.append(replace(parameter, passing=Passing.POSITIONAL_ONLY))
        elif not is_past_private or parameter.passing >= Passing.KEYWORD_ONLY:
            kept.append(parameter)
        elif parameter.passing is Passing.EITHER:
            kept.append(replace(parameter, passing=Passing.KEYWORD_ONLY))
    return form.taking(kept)
