"""The types of expressions, as far as their own text shows them. The rest is unstated."""

from collections.abc import Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import (
    BOOLEAN,
    NUMBER,
    STRING,
    SYMBOL,
    THIS,
    UNSTATED,
    VOID,
    Array,
    Constant,
    Function,
    Keyword,
    Member,
    Operation,
    Parameter,
    Reference,
    Shape,
    Signature,
    Tuple,
    Type,
    union,
)
from semver_bot._surfaces.typescript.reading.annotations import dotted_name, reference
from semver_bot._surfaces.typescript.reading.jsdoc_types import declared_type
from semver_bot._surfaces.typescript.reading.literals import constant_of, name_of_key
from semver_bot._surfaces.typescript.reading.reader import Context, Reader

FUNCTIONS = ("arrow_function", "function_expression", "generator_function")
_COMPARISONS = ("==", "===", "!=", "!==", "<", "<=", ">", ">=", "in", "instanceof", "!")
_FIXED_TYPES: dict[str, Type] = {
    "template_string": STRING,
    "number": NUMBER,
    "regex": Reference(("RegExp",)),
    "this": THIS,
}
# A literal with more is generated data, whose entries no caller names one by one.
_MAX_ENTRIES = 10_000
_HOLDS_STATEMENTS = ("_statement", "_block", "_clause", "switch_body", "switch_case", "switch_default")


def infer(reader: Reader, node: Node, context: Context) -> Type:
    if constant := constant_of(node):
        return constant if context & (Context.CONSTANT | Context.FROZEN) else constant.primitive
    if node.type in FUNCTIONS:
        return Function((reader.signature(node),))
    if node.named_child_count > _MAX_ENTRIES:
        return UNSTATED
    parts = children_of(node)
    match node.type:
        case "parenthesized_expression" if parts:
            return _cast(reader, node, parts[0], context)
        case "satisfies_expression":
            type_ = infer(reader, parts[0], context)
            # What it satisfies may keep the literals within from widening.
            return type_ if _is_frozen(parts[0]) else _loosened(type_)
        case "as_expression":
            return infer(reader, parts[0], context | Context.FROZEN) if _is_frozen(node) else reader.type(parts[-1])
        case "object":
            return _object(reader, parts, context & ~Context.CONSTANT)
        case "array":
            return _array(reader, parts, context & ~Context.CONSTANT)
        case "new_expression":
            return _instance(reader, node)
        case "call_expression":
            return _call(reader, node, context)
        case "identifier" | "member_expression" | "shorthand_property_identifier" if Context.LOCAL not in context:
            return UNSTATED if dotted_name(node)[:1] == ["this"] else reference(reader, node, is_value=True)
    return _primitive(node)


def result_of(reader: Reader, function: Node) -> Type:
    """What a function with no annotation returns."""
    body, words = function.child_by_field_name("body"), {child.type for child in function.children}
    if body is None or "*" in words:
        return UNSTATED
    result = _returned(reader, body)
    if "async" not in words:
        return result
    # Only a primitive or an object literal is sure not to be a promise itself.
    return Reference(("Promise",), (result if isinstance(result, (Keyword, Shape)) else UNSTATED,))


def _returned(reader: Reader, body: Node) -> Type:
    returned = [*_return_values(body)] if body.type == "statement_block" else [body]
    if not any(returned):
        throws = any(statement.type == "throw_statement" for statement in children_of(body))
        return UNSTATED if throws or body.has_error else VOID
    context = Context.LOCAL | (Context.CONSTANT if len(returned) > 1 else Context.MUTABLE)
    types = {reader.inferred(value, context) if value else Keyword("undefined"): None for value in returned}
    if len(types) == 1 and isinstance(only := next(iter(types)), Constant):
        return only.primitive
    if len(types) > 1 and any(isinstance(type_, (Shape, Array, Function)) for type_ in types):
        return UNSTATED
    return union(types)


def _return_values(body: Node) -> Iterator[Node | None]:
    pending = [body]
    while pending:
        node = pending.pop()
        if node.type == "return_statement":
            yield next(iter(children_of(node)), None)
        elif node.type.endswith(_HOLDS_STATEMENTS) and node.type != "expression_statement":
            pending += reversed(node.named_children)


def _cast(reader: Reader, parentheses: Node, inner: Node, context: Context) -> Type:
    """In JavaScript, `/** @type {T} */ (value)` is `value as T`."""
    declared = declared_type(reader, parentheses)
    if declared == Reference(("const",)):
        return infer(reader, inner, context | Context.FROZEN)
    return declared or infer(reader, inner, context)


def _is_frozen(node: Node) -> bool:
    return node.type == "as_expression" and node.children[-1].type == "const"


def _loosened(type_: Type) -> Type:
    match type_:
        case Shape(members):
            return replace(type_, members=tuple(replace(member, type=_loosened(member.type)) for member in members))
        case Keyword() | Array():
            return UNSTATED
    return type_


def _primitive(node: Node) -> Type:
    if node.type in ("null", "undefined"):
        return Keyword(node.type)
    if node.type in ("unary_expression", "binary_expression"):
        # A comparison that a function returns may be inferred as a type guard, which is a boolean too.
        return BOOLEAN if text_of(node.child_by_field_name("operator")) in _COMPARISONS else UNSTATED
    return _FIXED_TYPES.get(node.type, UNSTATED)


def _object(reader: Reader, entries: list[Node], context: Context) -> Type:
    members: dict[str, Member] = {}
    spreads: list[Type] = []
    for entry in entries:
        key = entry.child_by_field_name("key") or entry.child_by_field_name("name") or entry
        if entry.type == "spread_element":
            spread = reader.inferred(children_of(entry)[0], context)
            spreads.append(spread if isinstance(spread, Reference) and spread.is_value else UNSTATED)
            continue
        if key.type == "computed_property_name" and entry.type == "pair":
            spreads.append(UNSTATED)
            continue
        words = {child.type for child in entry.children}
        if entry.type != "method_definition":
            type_ = declared_type(reader, entry) or reader.inferred(
                entry.child_by_field_name("value") or entry, context
            )
        elif words.isdisjoint(("get", "set")):
            type_ = Function((reader.signature(entry),))
        else:
            type_ = reader.type(entry.child_by_field_name("return_type"))
        name, readonly = name_of_key(key), Context.FROZEN in context
        members[name] = Member(name, type_, readonly=readonly, marks=reader.marks(entry), place=reader.place(entry))
    return Shape(tuple(members.values()), tuple(dict.fromkeys(spreads)))


def _array(reader: Reader, elements: list[Node], context: Context) -> Type:
    types = [infer(reader, element, context) for element in elements]
    if Context.FROZEN in context:
        has_spread = any(element.type == "spread_element" for element in elements)
        return Array(UNSTATED, True) if has_spread else Tuple(tuple(Parameter("", type_) for type_ in types), True)
    return Array(union(types) if types and all(isinstance(type_, Keyword) for type_ in types) else UNSTATED)


def _instance(reader: Reader, node: Node) -> Type:
    made = reference(reader, node.child_by_field_name("constructor"), node.child_by_field_name("type_arguments"))
    if isinstance(made, Reference) and made.names[:1] in (("this",), ("Proxy",)):
        return UNSTATED
    # One unstated argument stands for all that the compiler would infer.
    return replace(made, arguments=(UNSTATED,)) if isinstance(made, Reference) and not made.arguments else made


def _call(reader: Reader, node: Node, context: Context) -> Type:
    callee = dotted_name(node.child_by_field_name("function"))
    arguments = children_of(node.child_by_field_name("arguments"))
    if callee in (["Symbol"], ["Symbol", "for"]):
        return SYMBOL
    if callee == ["Object", "freeze"] and len(arguments) == 1 and arguments[0].type == "object":
        return infer(reader, arguments[0], context | Context.FROZEN)
    if Context.LOCAL in context or callee[:1] in ([], ["this"]):
        return UNSTATED
    given = [reader.type(argument) for argument in children_of(node.child_by_field_name("type_arguments"))]
    if callee[-1] == "forwardRef" and given[1:]:
        return Function((Signature((), (Parameter("props", given[1]),), UNSTATED),))
    return Operation("call", (reference(reader, node.child_by_field_name("function"), is_value=True), *given))
