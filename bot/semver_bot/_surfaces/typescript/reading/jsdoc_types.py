"""The signatures and types that JSDoc tags describe."""

from collections.abc import Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.typescript.model import (
    ANY,
    UNSTATED,
    Array,
    Declaration,
    Function,
    Member,
    Parameter,
    Place,
    Shape,
    Signature,
    Type,
    TypeParameter,
)
from semver_bot._surfaces.typescript.reading.jsdoc import TYPE_DEFINITIONS, Tag, first_tag, tags_in
from semver_bot._surfaces.typescript.reading.reader import Reader

_FURTHER_NAMES = lazy_pattern(r"\s*[\w$]+((?:\s*,\s*[\w$]+)+)")
_PATTERN_NAMES = ("options", "items")


def declared_type(reader: Reader, node: Node) -> Type | None:
    """What `@type` says of a declaration or a value."""
    tag = first_tag(reader.tags(node), "type")
    return reader.tagged_type(tag) if tag else None


def templates(reader: Reader, tags: list[Tag]) -> tuple[TypeParameter, ...]:
    """The type parameters in `@template {Constraint} [T=Default]` and `@template K, V`."""
    parameters = []
    for tag in tags:
        if tag.kind == "template" and tag.name:
            constraint = reader.tagged_type(tag) if tag.type else None
            default = reader.tagged_type(replace(tag, type=tag.default)) if tag.default else None
            parameters.append(TypeParameter(tag.name, constraint, default))
            if further := _FURTHER_NAMES.match(tag.rest_of_text):
                parameters += (TypeParameter(name.strip()) for name in further[1].split(",")[1:])
    return tuple(parameters)


def documented(reader: Reader, parameters: list[Parameter], tags: list[Tag]) -> list[Parameter]:
    """A function's parameters with what its tags say of them. A destructured one goes by its position."""
    described = _parameters(reader, tags)
    by_name = {parameter.name: parameter for parameter in described}
    merged = []
    for position, parameter in enumerate(parameters):
        description = by_name.get(parameter.name)
        if description is None and parameter.name in _PATTERN_NAMES and position < len(described):
            description = described[position]
        if description is None or description.type == UNSTATED or description.rest > parameter.rest:
            merged.append(parameter)
            continue
        has_default = parameter.optional and not parameter.may_be_required
        optional = has_default or (description.optional and not parameter.rest)
        merged.append(replace(parameter, type=description.type, optional=optional, may_be_required=False))
    return merged


def documented_overloads(reader: Reader, function: Node) -> tuple[Signature, ...]:
    """The signatures in the `@overload` comments in front of a function."""
    statement = function.parent if function.parent and function.parent.type == "export_statement" else function
    signatures: list[Signature] = []
    comment = statement.prev_sibling if reader.reads_jsdoc else None
    while comment is not None and comment.type == "comment":
        if b"@overload" in (comment.text or b""):
            shared, *overloads = _split(tags_in(comment), ("overload",))
            signatures[:0] = (_signature(reader, shared + tags) for tags in overloads)
        comment = comment.prev_sibling
    return tuple(signatures)


def type_definitions(reader: Reader, comment: Node) -> Iterator[tuple[str, Declaration]]:
    """The types that a comment's `@typedef` and `@callback` tags declare, each after its name."""
    tags = tags_in(comment)
    for definition, *details in _split(tags, TYPE_DEFINITIONS)[1:]:
        if definition.kind == "callback":
            type_: Type = Function((replace(_signature(reader, details), type_parameters=()),))
        else:
            type_ = _with_properties(reader, definition, [tag for tag in details if tag.kind == "property"], "")
        if definition.name and "." not in definition.name:
            place = Place(reader.path, definition.line)
            yield definition.name, Declaration("type", templates(reader, tags), type_, place=place)


def _split(tags: list[Tag], kinds: tuple[str, ...]) -> list[list[Tag]]:
    """The tags before the first of these kinds, then a group for each of them with the tags that follow it."""
    groups: list[list[Tag]] = [[]]
    for tag in tags:
        if tag.kind in kinds:
            groups.append([])
        groups[-1].append(tag)
    return groups


def _signature(reader: Reader, tags: list[Tag]) -> Signature:
    result = first_tag(tags, "returns")
    return Signature(
        templates(reader, tags), tuple(_parameters(reader, tags)), reader.tagged_type(result) if result else ANY
    )


def _parameters(reader: Reader, tags: list[Tag]) -> list[Parameter]:
    described = [tag for tag in tags if tag.kind == "param" and tag.name]
    parameters = []
    for tag in described:
        if "." not in tag.name:
            type_ = _with_properties(reader, tag, described, f"{tag.name}.")
            parameters.append(Parameter(tag.name, Array(type_) if tag.is_rest else type_, tag.is_optional, tag.is_rest))
    return parameters


def _with_properties(reader: Reader, owner: Tag, tags: list[Tag], prefix: str) -> Type:
    """A tag's type. That of a plain object has a property for each of the tags whose name is the prefix and a word."""
    members = []
    for tag in tags if owner.type in ("", "object", "Object") else ():
        name = tag.name.removeprefix(prefix)
        if name and tag.name.startswith(prefix) and "." not in name:
            type_ = _with_properties(reader, tag, tags, f"{tag.name}.")
            members.append(Member(name, type_, optional=tag.is_optional, place=Place(reader.path, tag.line)))
    return Shape(tuple(members)) if members else reader.tagged_type(owner)
