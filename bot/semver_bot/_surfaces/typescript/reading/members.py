"""The members of classes, interfaces, object types and enums."""

from collections.abc import Iterator
from typing import cast

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import (
    CALL,
    INDEXES,
    NEW,
    THIS,
    UNDEFINED,
    UNSTATED,
    Access,
    Function,
    Member,
    Reference,
    Shape,
    Signature,
    Type,
    union,
)
from semver_bot._surfaces.typescript.reading.jsdoc_types import declared_type
from semver_bot._surfaces.typescript.reading.literals import Value, name_of_key, spelled, value_of
from semver_bot._surfaces.typescript.reading.overloads import Overload, overloaded, read_overload
from semver_bot._surfaces.typescript.reading.reader import Context, Reader
from semver_bot._surfaces.typescript.reading.signatures import initial_type, parameter_nodes, read_parameter

_UNNAMED = {"call_signature": CALL, "construct_signature": NEW}
_METHODS = ("method_signature", "abstract_method_signature", "method_definition", *_UNNAMED)
_PROPERTIES = ("property_signature", "public_field_definition")


def read_shape(reader: Reader, body: Node | None) -> Shape:
    groups: dict[tuple[str, bool], list[tuple[Member, Node]]] = {}
    bases: list[Type] = []
    for node in children_of(body):
        key = node.child_by_field_name("index_type")
        if key and f"[{text_of(key)}]" not in INDEXES:
            bases.append(Reference(("Record",), (reader.type(key), reader.type(node.child_by_field_name("type")))))
            continue
        for member in _members(reader, node):
            groups.setdefault((member.name, member.static), []).append((member, node))
    # A syntax error may hide some members.
    is_partial = any(node.is_error for node in children_of(body))
    return Shape(tuple(map(_merged, groups.values())), (*bases, UNSTATED) if is_partial else tuple(bases))


def read_enum(reader: Reader, enum: str, body: Node | None) -> Shape:
    members = []
    known: dict[str, Value] = {}
    following: Value | None = 0
    for node in children_of(body):
        name, initialiser = name_of_key(node.child_by_field_name("name") or node), node.child_by_field_name("value")
        value = value_of(initialiser, known) if initialiser else following
        following = value + 1 if isinstance(value, (int, float)) else None
        if value is not None:
            known[name] = known[f"{enum}.{name}"] = value
        type_ = reader.inferred(initialiser, Context.CONSTANT) if value is None else spelled(value, enum)
        members.append(Member(name, type_, readonly=True, marks=reader.marks(node), place=reader.place(node)))
    return Shape(tuple(members))


def _members(reader: Reader, node: Node) -> Iterator[Member]:
    if node.type == "index_signature":
        name = f"[{text_of(node.child_by_field_name('index_type'))}]"
        type_ = reader.type(node.child_by_field_name("type"))
        yield _member(reader, node, name, type_)
    elif node.type in _METHODS or node.type in _PROPERTIES:
        name = _UNNAMED.get(node.type) or name_of_key(node.child_by_field_name("name"))
        is_constructor = name == "constructor" and node.parent is not None and node.parent.type == "class_body"
        member = _member(reader, node, NEW if is_constructor else name, UNSTATED)
        if member.access == "private" and not is_constructor:
            yield member
        elif node.type in _PROPERTIES:
            yield replace(member, type=_property_type(reader, node, member))
        elif is_constructor:
            form = read_overload(reader, node, member.marks)
            signatures = tuple(replace(signature, result=THIS) for signature in form.signatures)
            yield replace(member, type=Function(signatures), static=True, is_method=True, marks=form.marks)
            yield from _parameter_properties(reader, node)
        else:
            form = read_overload(reader, node, member.marks)
            yield _method(replace(member, marks=form.marks), form.signatures, {child.type for child in node.children})


def _member(reader: Reader, node: Node, name: str, type_: Type) -> Member:
    words = {child.type: child for child in node.children}
    access = "private" if "private_property_identifier" in words else text_of(words.get("accessibility_modifier"))
    tags = {tag.kind for tag in reader.tags(node)}
    if "protected" in tags and not access:
        access = "protected"
    return Member(
        name,
        type_,
        optional="?" in words,
        readonly="readonly" in words or "readonly" in tags,
        static="static" in words,
        abstract="abstract" in words,
        access=cast(Access, access or "public"),
        marks=reader.marks(node),
        place=reader.place(node),
    )


def _property_type(reader: Reader, node: Node, member: Member) -> Type:
    if annotation := node.child_by_field_name("type"):
        return reader.type(annotation)
    if documented := declared_type(reader, node):
        return documented
    value = node.child_by_field_name("value")
    return reader.inferred(value, Context.CONSTANT) if member.readonly else initial_type(reader, value, Context.MUTABLE)


def _method(member: Member, signatures: tuple[Signature, ...], words: set[str]) -> Member:
    signature = signatures[0]
    if "get" in words:
        return replace(member, type=signature.result, readonly=True)
    if "set" in words:
        taken = signature.parameters[0].type if signature.parameters else UNSTATED
        return replace(member, type=taken, written=taken)
    return replace(member, type=Function(signatures), is_method=True)


def _parameter_properties(reader: Reader, constructor: Node) -> Iterator[Member]:
    for node in parameter_nodes(constructor):
        if any(child.type in ("accessibility_modifier", "readonly", "override_modifier") for child in node.children):
            parameter = read_parameter(reader, node)
            member = _member(reader, node, parameter.name, parameter.type)
            yield replace(member, type=union((member.type, UNDEFINED))) if member.optional else member


def _merged(group: list[tuple[Member, Node]]) -> Member:
    """One member from its overloads, or from its getter and setter."""
    first = group[0][0]
    if first.is_method:
        forms = [
            Overload(member.type.signatures, member.marks, has_body=node.type == "method_definition")
            for member, node in group
            if isinstance(member.type, Function)
        ]
        function, marks = overloaded(forms)
        return replace(first, type=function, marks=marks)
    getter = next((member for member, _ in group if member.written is None), first)
    setter = next((member for member, _ in group if member.written is not None), None)
    if setter is None or setter is getter or not setter.is_visible:
        return getter
    return replace(getter, readonly=False, written=setter.written)
