"""Types as they are written."""

from collections.abc import Callable, Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.model import (
    ANY,
    NEW,
    SYMBOL,
    THIS,
    UNKNOWN,
    UNSTATED,
    Array,
    Function,
    Intersection,
    Keyword,
    Mapped,
    Member,
    Operation,
    Parameter,
    Predicate,
    Reference,
    Shape,
    Tuple,
    Type,
    TypeParameter,
    Union,
    union,
)
from semver_bot._surfaces.typescript.reading.jsdoc_types import templates
from semver_bot._surfaces.typescript.reading.literals import constant_of, spelled, string_of
from semver_bot._surfaces.typescript.reading.parsing import imported_by
from semver_bot._surfaces.typescript.reading.reader import Reader

_WRAPPERS = {
    "type_annotation",
    "opting_type_annotation",
    "omitting_type_annotation",
    "adding_type_annotation",
    "type_predicate_annotation",
    "asserts_annotation",
    "parenthesized_type",
    "template_type",
    "constraint",
    "default_type",
}
_NAMES = ("identifier", "type_identifier", "nested_identifier", "nested_type_identifier", "member_expression")
_MAPPED_OPTIONALITY = {
    "opting_type_annotation": True,
    "adding_type_annotation": True,
    "omitting_type_annotation": False,
}


def read_type(reader: Reader, node: Node) -> Type:
    kind = node.type
    if kind in _WRAPPERS:
        return reader.type(_first(node))
    if kind in _NAMES:
        return Keyword(name) if (name := text_of(node)) in ("bigint", "undefined") else reference(reader, node)
    if kind == "predefined_type":
        return SYMBOL if (name := text_of(node)).startswith("unique") else Keyword(name)
    read = _FORMS.get(kind)
    return read(reader, node) if read else UNSTATED


def reference(reader: Reader, node: Node | None, arguments: Node | None = None, *, is_value: bool = False) -> Type:
    """A dotted name with its type arguments. Anything that is not a dotted name is unstated."""
    names = dotted_name(node)
    if not names:
        return UNSTATED
    given = tuple(reader.type(argument) for argument in children_of(arguments))
    if names in (["Array"], ["ReadonlyArray"]) and len(given) == 1 and not is_value:
        return Array(given[0], readonly=names != ["Array"])
    reader.mentioned.update(names)
    module = imported_by(names[0])
    return Reference(tuple(names if module is None else names[1:]), given, is_value, module)


def dotted_name(node: Node | None) -> list[str]:
    names: list[str] = []
    while node is not None and node.type in _NAMES[2:]:
        parts = children_of(node)
        names.append(text_of(parts[-1]))
        node = parts[0] if len(parts) > 1 else None
    if node is None or node.type not in (*_NAMES, "this", "shorthand_property_identifier"):
        return []
    return [text_of(node), *reversed(names)]


def type_parameters(reader: Reader, owner: Node) -> tuple[TypeParameter, ...]:
    if tags := reader.tags(owner):
        return templates(reader, tags)
    return tuple(
        TypeParameter(
            text_of(node.child_by_field_name("name")),
            reader.optional_type(node.child_by_field_name("constraint")),
            reader.optional_type(node.child_by_field_name("value")),
        )
        for node in children_of(owner.child_by_field_name("type_parameters"))
    )


def _first(node: Node) -> Node | None:
    return next(iter(children_of(node)), None)


def _literal(_: Reader, node: Node) -> Type:
    if (text := text_of(node)) in ("null", "undefined"):
        return Keyword(text)
    return constant_of(node.children[0]) or UNSTATED


def _generic(reader: Reader, node: Node) -> Type:
    return reference(reader, node.child_by_field_name("name"), node.child_by_field_name("type_arguments"))


def _operands(reader: Reader, node: Node) -> Iterator[Type]:
    """A long union leans to the left, as deep as it is long, so it is flattened without recursion."""
    pending = [node]
    while pending:
        if (current := pending.pop()).type == node.type:
            pending += reversed(children_of(current))
        else:
            yield reader.type(current)


def _intersection(reader: Reader, node: Node) -> Type:
    *parts, last = [*_operands(reader, node)] or [UNSTATED]
    if parts and isinstance(last, Union) and children_of(node)[-1].type == "readonly_type":
        return union((Intersection((*parts, last.options[0])), *last.options[1:]))
    return Intersection((*parts, last)) if parts else last


def _made_readonly(type_: Type) -> Type:
    """The grammar lets `readonly` reach to the end of the type, where it should bind to the first operand."""
    match type_:
        case Array() | Tuple():
            return replace(type_, readonly=True)
        case Union((first, *others)):
            return Union((_made_readonly(first), *others))
        case Intersection((first, *others)):
            return Intersection((_made_readonly(first), *others))
        case Operation("conditional", (first, *others)):
            return replace(type_, operands=(_made_readonly(first), *others))
    return type_


def _readonly(reader: Reader, node: Node) -> Type:
    operand = _first(node)
    if operand is None or operand.type != "union_type":
        return _made_readonly(reader.type(operand))
    first, *others = _operands(reader, operand)
    return union((_made_readonly(first), *others))


def _element(reader: Reader, node: Node) -> Parameter:
    if node.type in ("optional_type", "rest_type"):
        return Parameter("", reader.type(_first(node)), node.type == "optional_type", node.type == "rest_type")
    if node.type not in ("required_parameter", "optional_parameter"):
        return Parameter("", reader.type(node))
    name, type_ = text_of(node.child_by_field_name("name")), reader.type(node.child_by_field_name("type"))
    return Parameter(name.lstrip(". "), type_, node.type == "optional_parameter", name.startswith("..."))


def _object(reader: Reader, node: Node) -> Type:
    only = _first(node)
    clause = _first(only) if only and only.type == "index_signature" else None
    if only is None or clause is None or clause.type != "mapped_type_clause":
        return reader.shape(node)
    value = only.child_by_field_name("type")
    words = {child.type for child in only.children}
    return Mapped(
        (TypeParameter(text_of(clause.child_by_field_name("name")), reader.type(clause.child_by_field_name("type"))),),
        reader.type(value) if value else ANY,
        reader.optional_type(clause.child_by_field_name("alias")),
        optional=_MAPPED_OPTIONALITY.get(value.type) if value else None,
        readonly="-" not in words if "readonly" in words else None,
    )


def _query(reader: Reader, node: Node) -> Type:
    value = _first(node)
    parts = children_of(value)
    match value and value.type:
        case "instantiation_expression":
            return reference(reader, parts[0], parts[-1], is_value=True)
        case "call_expression":
            return Reference((), is_value=True, module=string_of(_first(parts[-1])))
    return reference(reader, value, is_value=True)


def _conditional(reader: Reader, node: Node) -> Type:
    parts = children_of(node)
    inferred = (
        text_of(_first(inner)) for part in parts[1:2] for inner in descendants(part) if inner.type == "infer_type"
    )
    return Operation("conditional", tuple(map(reader.type, parts)), tuple(map(TypeParameter, dict.fromkeys(inferred))))


def _template(reader: Reader, node: Node) -> Type:
    parts = (
        reader.type(part) if part.type == "template_type" else spelled(text_of(part)) for part in children_of(node)
    )
    return Operation("template", tuple(parts))


def _predicate(reader: Reader, node: Node) -> Type:
    subject = _first(node) if node.type == "asserts" else node
    if subject is None or subject.type != "type_predicate":
        return Predicate(text_of(subject), UNKNOWN, asserts=True)
    name, type_ = text_of(subject.child_by_field_name("name")), reader.type(subject.child_by_field_name("type"))
    return Predicate(name, type_, asserts=node.type == "asserts")


def _constructor(reader: Reader, node: Node) -> Type:
    is_abstract = node.children[0].type == "abstract"
    return Shape((Member(NEW, Function((reader.signature(node),)), abstract=is_abstract, is_method=True),))


_FORMS: dict[str, Callable[[Reader, Node], Type]] = {
    "literal_type": _literal,
    "generic_type": _generic,
    "union_type": lambda reader, node: union(_operands(reader, node)),
    "intersection_type": _intersection,
    "array_type": lambda reader, node: Array(reader.type(_first(node))),
    "readonly_type": _readonly,
    "tuple_type": lambda reader, node: Tuple(tuple(_element(reader, element) for element in children_of(node))),
    "function_type": lambda reader, node: Function((reader.signature(node),)),
    "constructor_type": _constructor,
    "object_type": _object,
    "type_query": _query,
    "index_type_query": lambda reader, node: Operation("keyof", (reader.type(_first(node)),)),
    "lookup_type": lambda reader, node: Operation("index", tuple(map(reader.type, children_of(node)))),
    "infer_type": lambda reader, node: Operation("infer", tuple(map(reader.type, children_of(node)))),
    "conditional_type": _conditional,
    "template_literal_type": _template,
    "type_predicate": _predicate,
    "asserts": _predicate,
    "this_type": lambda _reader, _node: THIS,
}
