"""The parameters and results of everything that can be called."""

from collections.abc import Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import (
    UNDEFINED,
    UNSTATED,
    Constant,
    Keyword,
    Parameter,
    Reference,
    Signature,
    Type,
    union,
)
from semver_bot._surfaces.typescript.reading.annotations import type_parameters
from semver_bot._surfaces.typescript.reading.inference import result_of
from semver_bot._surfaces.typescript.reading.jsdoc import first_tag
from semver_bot._surfaces.typescript.reading.jsdoc_types import documented
from semver_bot._surfaces.typescript.reading.reader import Context, Reader


def read_signature(reader: Reader, node: Node) -> Signature:
    parameters = [read_parameter(reader, parameter) for parameter in parameter_nodes(node)]
    if bare := node.child_by_field_name("parameter"):
        is_untyped = not reader.is_typed
        parameters = [Parameter(text_of(bare), UNSTATED, optional=is_untyped, may_be_required=is_untyped)]
    receiver = parameters.pop(0).type if parameters and parameters[0].name == "this" else None
    tags = reader.tags(node)
    if tags:
        parameters = documented(reader, parameters, tags)
    if annotation := node.child_by_field_name("return_type") or node.child_by_field_name("type"):
        result = reader.type(annotation)
    elif tag := first_tag(tags, "returns"):
        result = reader.tagged_type(tag)
    else:
        result = result_of(reader, node)
    return Signature(type_parameters(reader, node), _as_called(parameters), result, receiver)


def _as_called(parameters: list[Parameter]) -> tuple[Parameter, ...]:
    """A default in front of a required parameter can be had only by passing `undefined`."""
    required = [at for at, parameter in enumerate(parameters) if not (parameter.optional or parameter.rest)]
    last_required = max(required, default=0)
    called = []
    for at, parameter in enumerate(parameters):
        if parameter.optional and at < last_required:
            called.append(replace(parameter, optional=False, type=union((parameter.type, UNDEFINED))))
        else:
            called.append(parameter)
    return tuple(called)


def parameter_nodes(function: Node) -> list[Node]:
    return [node for node in children_of(function.child_by_field_name("parameters")) if not node.is_error]


def read_parameter(reader: Reader, node: Node) -> Parameter:
    pattern, annotation, value = (node.child_by_field_name(field) for field in ("pattern", "type", "value"))
    is_rest = pattern is not None and pattern.type == "rest_pattern"
    name = text_of(pattern).lstrip(". ")
    is_optional = node.type == "optional_parameter" or value is not None
    # Plain JavaScript does not say which arguments may be left out.
    is_unsaid = not (reader.is_typed or is_optional or is_rest)
    return Parameter(
        {"{": "options", "[": "items"}.get(name[:1], name),
        reader.type(annotation) if annotation else initial_type(reader, value, Context.LOCAL),
        optional=(is_optional and not is_rest) or is_unsaid,
        rest=is_rest,
        defaults=tuple(_defaults(reader, pattern, value)),
        may_be_required=is_unsaid,
    )


def initial_type(reader: Reader, value: Node | None, context: Context) -> Type:
    """The type of something assignable that has no annotation."""
    type_ = reader.inferred(value, context)
    if not reader.is_typed and Context.LOCAL in context:
        return UNSTATED
    # These widen: to `any`, or from a constant to its primitive type.
    widens = type_ in (UNDEFINED, Keyword("null")) or (isinstance(type_, Reference) and type_.is_value)
    return UNSTATED if widens else type_


def _defaults(reader: Reader, pattern: Node | None, value: Node | None) -> Iterator[tuple[str, Type]]:
    given = [("", value)]
    for entry in children_of(pattern) if pattern and pattern.type == "object_pattern" else ():
        name = entry.child_by_field_name("key") or entry.child_by_field_name("left")
        given.append((text_of(name), (entry.child_by_field_name("value") or entry).child_by_field_name("right")))
    for key, expression in given:
        default = reader.inferred(expression, Context.CONSTANT)
        if isinstance(default, Constant) or (isinstance(default, Reference) and default.is_value):
            yield key, default
