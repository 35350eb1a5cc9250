"""The forms in which a function, method, class or callable object can be called."""

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.python.reading.records import Function, Parameter, Passing, Signature
from semver_bot._surfaces.python.resolving.classes import (
    ancestry,
    body_of,
    find_member,
    is_class,
    is_marker,
    runtime_class,
)
from semver_bot._surfaces.python.resolving.decorators import is_static, unknown_decorators
from semver_bot._surfaces.python.resolving.fields import fields_of, generator_of
from semver_bot._surfaces.python.resolving.package import Definition, External, member_of


class Form(Struct, frozen=True):
    """A signature as a caller sees it, with no `self`."""

    signature: Signature
    home: Definition
    field_homes: dict[str, Definition] = {}

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.signature.parameters

    def home_of(self, parameter: Parameter) -> Definition:
        """Where the parameter's annotation and default were written."""
        return self.field_homes.get(parameter.name, self.home)


def forms_of(definition: Definition, as_method: bool = False) -> list[Form]:
    """Its overloads, or else its one signature. None where it cannot be told how it is called."""
    if is_class(definition):
        return constructor_of(definition)
    if not isinstance(declared := definition.declared, Function):
        cls = definition.scope.package.class_of_instance(definition)
        call = cls and find_member(cls, "__call__")
        return forms_of(call, True) if isinstance(call, Definition) and isinstance(call.declared, Function) else []
    takes_self = (as_method or definition.bound or definition.parent is not None) and not is_static(definition)
    signatures = declared.overloads or (declared.signature,)
    return [
        Form(_as_called(signature, takes_self or definition.name == "__new__", declared), definition)
        for signature in signatures
    ]


def _as_called(signature: Signature, takes_self: bool, function: Function) -> Signature:
    parameters = signature.parameters
    if takes_self and parameters and parameters[0].passing <= Passing.EITHER:
        parameters = parameters[1:]
    # An overload's `= ...` stands for the implementation's default.
    defaults = {parameter.name: parameter.default for parameter in function.signature.parameters}
    filled = (replace(p, default=defaults.get(p.name) or "...") if p.default == "..." else p for p in parameters)
    return replace(signature, parameters=tuple(filled))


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
    metaclass = body_of(cls).keywords.get("metaclass", "ABCMeta")
    return [] if unknown_decorators(cls) or not metaclass.endswith("ABCMeta") else None


def _only_passes_on(forms: list[Form]) -> bool:
    return all(any(parameter.passing is Passing.VAR_KEYWORD for parameter in form.parameters) for form in forms)


def _foreign_constructor(cls: Definition, base: External) -> list[Form]:
    known = runtime_class(base)
    if known and known.__module__ == "builtins" and issubclass(known, BaseException):
        # What such an exception is given is up to the code that raises it, so only the usual message is counted on.
        return [Form(Signature((Parameter("args", Passing.VAR_POSITIONAL, forwarded=True),)), cls)]
    return [Form(Signature(), cls)] if known and known.__module__ == "collections.abc" else []
