"""Classes, with the members that JavaScript gives them outside their bodies or through `this`."""

from collections.abc import Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import (
    CALL,
    NEW,
    THIS,
    UNSTATED,
    Declaration,
    Function,
    Member,
    Reference,
    Shape,
    Type,
)
from semver_bot._surfaces.typescript.reading.annotations import reference
from semver_bot._surfaces.typescript.reading.inference import FUNCTIONS
from semver_bot._surfaces.typescript.reading.jsdoc import first_tag
from semver_bot._surfaces.typescript.reading.jsdoc_types import declared_type
from semver_bot._surfaces.typescript.reading.properties import (
    FUNCTION_NODES,
    Property,
    arguments_of,
    assignment_to,
    callee_of,
    final_value,
    occurrences,
    properties_of,
    properties_set_on,
    runs_on_load,
)
from semver_bot._surfaces.typescript.reading.reader import Reader


def read_class(reader: Reader, node: Node) -> Shape:
    body = node.child_by_field_name("body")
    shape = reader.shape(body)
    shape = replace(shape, bases=(*_bases(reader, node), *shape.bases))
    if reader.is_typed:
        return shape
    for member in children_of(body):
        is_static = any(child.type == "static" for child in member.children) or member.type == "class_static_block"
        shape = _with_properties(reader, shape, list(_set_through_this(member)), static=is_static)
    is_decorated = any(child.type == "decorator" for child in node.children)
    return _opened(shape) if is_decorated or b"new Proxy(this" in (node.text or b"") else shape


def with_prototype(reader: Reader, name: str, declaration: Declaration, node: Node, root: Node) -> Declaration:
    """A class or a function with what its file puts on its prototype. That makes a function a class.

    So does a capital letter, where the function sets properties of `this`.
    """
    prototypes = _prototypes(name, root)
    properties = [each for prototype in prototypes for each in _set_on_prototype(prototype)]
    bases = list(_inherited(reader, name, prototypes, root))
    may_construct = isinstance(declaration.type, Function) and name[0].isupper() and node.type != "arrow_function"
    is_constructor = may_construct and any(_set_through_this(node))
    if not (properties or bases or is_constructor):
        return declaration
    if isinstance(declaration.type, Function):
        declaration = _as_class(name, declaration, declaration.type, node)
        properties += _set_through_this(node)
    if not isinstance(declaration.type, Shape):
        return declaration
    shape = replace(declaration.type, bases=(*bases, *declaration.type.bases))
    methods = [each.value for each in properties if each.value]
    properties += [each for method in methods for each in _set_through_this(method)]
    return replace(declaration, type=_with_properties(reader, shape, properties, static=False))


def _bases(reader: Reader, node: Node) -> list[Type]:
    tag = first_tag(reader.tags(node), "extends")
    if tag and isinstance(documented := reader.tagged_type(tag), Reference):
        return [replace(documented, is_value=True)]
    bases = []
    for heritage in (child for child in node.children if child.type == "class_heritage"):
        for clause in (child for child in heritage.children if child.type == "extends_clause"):
            base, arguments = clause.child_by_field_name("value"), clause.child_by_field_name("type_arguments")
            bases.append(reference(reader, base, arguments, is_value=True))
    return bases


def _as_class(name: str, declaration: Declaration, function: Function, node: Node) -> Declaration:
    constructor = Function(tuple(replace(signature, result=THIS) for signature in function.signatures))
    members = [Member(NEW, constructor, static=True, is_method=True, place=declaration.place)]
    # Such a constructor may also be called without `new`.
    if not name[0].isupper() or b"this instanceof" in (node.text or b"") or b"new.target" in (node.text or b""):
        members.append(Member(CALL, function, static=True, is_method=True, place=declaration.place))
    return replace(declaration, sort="class", type=Shape(tuple(members)))


def _set_through_this(method: Node) -> Iterator[Property]:
    for this in occurrences("this", method):
        properties = [each for each in properties_set_on(this) if _is_offered(each, this)]
        if properties and (method.type == "class_static_block" or _function_around(this) in (method, None)):
            yield from properties


def _is_offered(assigned: Property, this: Node) -> bool:
    """A name that starts with `_` is the class's own business, and passing `this` on is taken to add nothing."""
    if assigned.name is not None:
        return not assigned.name.startswith(("_", "#"))
    return assigned.value is not None or this.parent is None or this.parent.type != "arguments"


def _function_around(node: Node) -> Node | None:
    """The function that says what `this` is. None in the initialiser of a field."""
    outer = node.parent
    while outer is not None and outer.type != "class_body":
        if outer.type in FUNCTION_NODES and outer.type != "arrow_function":
            return outer
        outer = outer.parent
    return None


def _prototypes(name: str, root: Node) -> list[Node]:
    """Each mention of `name.prototype`, or of a variable that is set to it, that runs as the file loads."""
    found = []
    for word in occurrences("prototype", root):
        prototype = word.parent
        if prototype is not None and text_of(prototype) == f"{name}.prototype" and runs_on_load(prototype):
            found.append(prototype)
            holder = assignment_to(prototype) or prototype
            if holder.parent is not None and holder.parent.type == "variable_declarator":
                alias = text_of(holder.parent.child_by_field_name("name"))
                found += filter(runs_on_load, occurrences(alias, root))
    return found


def _set_on_prototype(prototype: Node) -> Iterator[Property]:
    assignment = assignment_to(prototype)
    value = final_value(assignment)
    if value is None:
        yield from properties_set_on(prototype)
    elif callee_of(value) != "Object.create" and value.type != "new_expression":
        yield from properties_of(value)


def _inherited(reader: Reader, name: str, prototypes: list[Node], root: Node) -> Iterator[Type]:
    """The bases in `inherits(A, B)`, `Object.setPrototypeOf(A.prototype, B.prototype)` and `A.prototype = ...`."""
    calls = [word.parent for word in occurrences("inherits", root) if word.parent]
    calls += [word.parent for word in occurrences("setPrototypeOf", root) if word.parent]
    for mention in calls:
        call = mention.parent if mention.type == "member_expression" and mention.parent else mention
        arguments = arguments_of(call)
        if len(arguments) == 2 and text_of(arguments[0]) in (name, f"{name}.prototype"):
            yield _class_named(reader, arguments[1])
    for value in filter(None, (final_value(assignment_to(prototype)) for prototype in prototypes)):
        if value.type == "new_expression":
            yield _class_named(reader, value.child_by_field_name("constructor"))
        elif callee_of(value) == "Object.create" and arguments_of(value) and text_of(arguments_of(value)[0]) != "null":
            yield _class_named(reader, arguments_of(value)[0])


def _class_named(reader: Reader, node: Node | None) -> Type:
    if node is not None and text_of(node).endswith(".prototype"):
        node = node.child_by_field_name("object")
    return reference(reader, node, is_value=True)


def _with_properties(reader: Reader, shape: Shape, properties: list[Property], *, static: bool) -> Shape:
    """What the shape declares already stays as it is."""
    members = {(member.name, member.static): member for member in shape.members}
    for each in properties:
        if each.name is None:
            shape = _opened(shape)
        elif each.name != "constructor" and (each.name, static) not in members:
            members[each.name, static] = replace(_member(reader, each.name, each), static=static)
    return replace(shape, members=tuple(members.values()), bases=tuple(dict.fromkeys(shape.bases)))


def _member(reader: Reader, name: str, assigned: Property) -> Member:
    member = Member(name, UNSTATED, marks=reader.marks(assigned.node), place=reader.place(assigned.node))
    value = final_value(assigned.value)
    if declared := declared_type(reader, assigned.node):
        return replace(member, type=declared)
    if value is not None and value.type in (*FUNCTIONS, "method_definition"):
        return replace(member, type=Function((reader.signature(value),)), is_method=True)
    return member


def _opened(shape: Shape) -> Shape:
    """The shape with any number of members that cannot be read."""
    return shape if UNSTATED in shape.bases else replace(shape, bases=(*shape.bases, UNSTATED))
