"""Classes whose constructor is generated from fields: dataclasses, attrs, pydantic, NamedTuple and TypedDict."""

import ast
import re
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    head_of,
    last_word,
    parse_expression,
    source_of,
    string_of,
)
from semver_bot._surfaces.python.reading.records import Class, Function, Parameter, Passing, Variable
from semver_bot._surfaces.python.resolving.classes import (
    ancestry,
    bases_of,
    body_of,
    inherits,
    is_model_base,
    own_ancestry,
    short_name,
)
from semver_bot._surfaces.python.resolving.decorators import decorators_of, original_name
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.targets import Definition, member_of
from semver_bot._text import has_word

Flavor = Literal["dataclass", "attrs", "model", "tuple", "dict"]

_ATTRS_DECORATORS = {"s", "attrs", "attributes", "define", "mutable", "frozen"}
_ATTRS_FIELDS = {"ib", "attrib", "attr", "field"}
_FIELD_CALLS = {"Field", *_ATTRS_FIELDS}
_COMPUTED = "..."


class Generator(Struct, frozen=True):
    flavor: Flavor
    options: dict[str, str] = {}

    def is_on(self, option: str) -> bool:
        return self.options.get(option) == "True"


class Field(Struct, frozen=True):
    parameter: Parameter
    home: Definition


@per_package(None)
def generator_of(cls: Definition) -> Generator | None:
    keywords = body_of(cls).keywords
    for name, node in decorators_of(cls):
        options = {str(keyword.arg): source_of(keyword.value) for keyword in getattr(node, "keywords", ())}
        if name == "dataclass" or name in _ATTRS_DECORATORS:
            return Generator("dataclass" if name == "dataclass" else "attrs", {name: "True"} | options)
    if inherits(cls, "TypedDict"):
        return Generator("dict", keywords)
    if any(short_name(base) in ("NamedTuple", "namedtuple") for base in bases_of(cls)):
        return Generator("tuple", {"frozen": "True"})
    if not any(map(is_model_base, ancestry(cls))):
        return None
    if inherits(cls, "Struct"):
        return Generator("dataclass", keywords)
    configuration = " ".join(text for ancestor in own_ancestry(cls) for text in _model_configuration(ancestor))
    switched_on = re.findall(r"(\w+)['\"]?[=:] ?True", configuration)
    return Generator("model", dict.fromkeys(["kw_only", *switched_on], "True") | keywords)


def _model_configuration(cls: Definition) -> Iterator[str]:
    members = body_of(cls).members
    if isinstance(table := members.get("model_config"), Variable):
        yield table.value or ""
    if isinstance(nested := members.get("Config"), Class):
        yield from (f"{name}={each.value}" for name, each in nested.members.items() if isinstance(each, Variable))


@per_package(False)
def is_only_returned(cls: Definition) -> bool:
    """Whether the functions of its module give the class back, and none takes it."""
    declarations = [declared for _, declared in cls.scope.declarations_with(cls.name)]
    declarations += [member for each in declarations if isinstance(each, Class) for member in each.members.values()]
    signatures = [each.signature for each in declarations if isinstance(each, Function)]
    is_taken = any(has_word(p.annotation or "", cls.name) for signature in signatures for p in signature.parameters)
    return not is_taken and any(has_word(signature.returns or "", cls.name) for signature in signatures)


def is_frozen(cls: Definition) -> bool:
    return any(generator.is_on("frozen") for generator in map(generator_of, own_ancestry(cls)) if generator)


@per_package(())
def fields_of(cls: Definition) -> tuple[Field, ...]:
    """The parameters of the generated constructor, in order."""
    fields: dict[str, Field | None] = {}
    for ancestor in reversed(own_ancestry(cls)):
        if generator := generator_of(ancestor):
            for name, field in _own_fields(ancestor, generator):
                if generator.flavor == "attrs":
                    fields.pop(name, None)
                fields[name] = field
    return tuple(sorted(filter(None, fields.values()), key=lambda field: field.parameter.passing))


def _own_fields(cls: Definition, generator: Generator) -> Iterator[tuple[str, Field | None]]:
    keyword_only = generator.is_on("kw_only") or generator.flavor == "dict"
    members = [member for name in body_of(cls).order if (member := member_of(cls, name))]
    is_classic = any(map(generator.is_on, ("s", "attrs", "attributes"))) and not generator.is_on("auto_attribs")
    decorators = {
        text for each in body_of(cls).members.values() if isinstance(each, Function) for text in each.decorators
    }
    for member in members:
        if not isinstance(declared := member.declared, Variable) or "ClassVar" in (declared.annotation or ""):
            continue
        if (declared.annotation or "").endswith("KW_ONLY"):
            keyword_only = True
            continue
        call = _field_call(member, declared)
        if (call and generator.flavor == "attrs") or (declared.annotation and not is_classic):
            passing = Passing.KEYWORD_ONLY if keyword_only else Passing.EITHER
            parameter = _parameter(
                Parameter(member.name, passing, declared.annotation, declared.value), call, generator
            )
            if parameter and parameter.default is None and f"{member.name}.default" in decorators:
                parameter = replace(parameter, default=_COMPUTED)
            yield member.name, Field(parameter, member) if parameter else None


def _field_call(member: Definition, declared: Variable) -> ast.Call | None:
    """The `field(...)` that is the value, or else a `Field(...)` in the annotation, which then takes the value."""
    value = parse_expression(declared.value or "")
    if isinstance(value, ast.Call) and original_name(member, head_of(value)) in _FIELD_CALLS:
        return value
    for node in ast.walk(parse_expression(declared.annotation or "")):
        if isinstance(node, ast.Call) and last_word(node) == "Field":
            return ast.Call(node.func, [value] if declared.value else node.args, node.keywords)
    return None


def _parameter(plain: Parameter, call: ast.Call | None, generator: Generator) -> Parameter | None:
    if generator.flavor == "dict":
        marks = set(re.findall(r"\b(?:Not)?Required\b", plain.annotation or ""))
        is_optional = "NotRequired" in marks or (generator.options.get("total") == "False" and not marks)
        return replace(plain, default=_COMPUTED if is_optional else None)
    if generator.flavor == "model" and (plain.name.startswith("_") or plain.name == "model_config"):
        return None
    name = plain.name.lstrip("_") if generator.flavor == "attrs" else plain.name
    if call is None:
        is_required = plain.default == "..." and generator.flavor == "model"
        return replace(plain, name=name, default=None if is_required else plain.default)
    options = {keyword.arg: source_of(keyword.value) for keyword in call.keywords}
    if options.get("init") == "False":
        return None
    default = given if (node := argument(call, 0, "default")) and (given := source_of(node)) != "..." else None
    if factory := options.get("default_factory") or options.get("factory"):
        default = f"({factory})()"
    alias = None if generator.is_on("populate_by_name") else string_of(argument(call, None, "alias"))
    passing = {"True": Passing.KEYWORD_ONLY, "False": Passing.EITHER}.get(options.get("kw_only", ""), plain.passing)
    # A converter decides what the constructor takes.
    return Parameter(alias or name, passing, None if "converter" in options else plain.annotation, default)
