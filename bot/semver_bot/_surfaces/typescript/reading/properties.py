"""The properties that JavaScript gives an object after making it: by assignment, or through `Object`'s functions."""

import re
from collections.abc import Iterator

from msgspec import Struct
from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.reading.literals import name_of_key, string_of

FUNCTION_NODES = (
    "arrow_function",
    "function_declaration",
    "function_expression",
    "generator_function",
    "generator_function_declaration",
    "method_definition",
)
_WORDS = ("identifier", "property_identifier", "this")
_DEFINES_ONE = lazy_pattern(r"(?i)_*def\w*|\w*[gs]etter")
_COPIES = lazy_pattern(r"_*(?:assign|extends?|mixin|merge)")
_ADDS_NOTHING = lazy_pattern(
    r"(?:Object|Reflect|JSON|console)\.\w+|.*\.(?:apply|bind|call|emit|push|add|set|get|has)|(?:.*\.)?_*inherits\w*"
)


class Property(Struct, frozen=True):
    name: str | None
    """None for any number of properties whose names only running the code would show."""
    value: Node | None
    """With no name, it is the object whose properties are copied, if that is what happens."""
    node: Node
    """The statement or the entry that sets it, in front of which its comment stands."""


def occurrences(word: str, scope: Node) -> Iterator[Node]:
    """Where a word stands as a name within a node. Searching the text first is far quicker than a walk."""
    for match in re.finditer(re.escape(word.encode()), scope.text or b""):
        start = scope.start_byte + match.start()
        node = scope.descendant_for_byte_range(start, start + len(match[0]))
        if node is not None and node.type in _WORDS and node.text == match[0]:
            yield node


def runs_on_load(node: Node) -> bool:
    """Whether code runs as its file is loaded: any function around it is a loop's body, or is called at once."""
    outer = node.parent
    while outer is not None:
        is_deferred = outer.type in FUNCTION_NODES and not (_list_looped_by(outer) or _is_called_at_once(outer))
        if is_deferred or outer.type == "class_body":
            return False
        outer = outer.parent
    return True


def assignment_to(target: Node) -> Node | None:
    parent = target.parent
    is_assigned = parent is not None and parent.type == "assignment_expression" and parent.children[0] == target
    return parent if is_assigned else None


def final_value(value: Node | None) -> Node | None:
    """What `a = b = value` assigns, or what `Object.freeze(value)` gives."""
    while value is not None:
        if value.type == "assignment_expression":
            value = value.child_by_field_name("right")
        elif callee_of(value) in ("Object.freeze", "Object.seal") and len(arguments_of(value)) == 1:
            value = arguments_of(value)[0]
        else:
            break
    return value


def statement_of(node: Node) -> Node:
    while node.parent is not None and not node.type.endswith(("_statement", "_declaration")):
        node = node.parent
    return node


def callee_of(call: Node) -> str:
    return text_of(call.child_by_field_name("function")) if call.type == "call_expression" else ""


def arguments_of(call: Node) -> list[Node]:
    return children_of(call.child_by_field_name("arguments"))


def properties_set_on(target: Node) -> Iterator[Property]:
    """What the code around one mention of an object adds to it."""
    parent = target.parent
    if parent is None:
        return
    if parent.type == "arguments" and parent.parent and parent.parent.type == "call_expression":
        yield from _set_by_call(parent.parent, target)
    elif parent.child_by_field_name("object") == target and (assignment := assignment_to(parent)):
        value, statement = assignment.child_by_field_name("right"), statement_of(assignment)
        if key := parent.child_by_field_name("index"):
            yield from _keyed(key, value, statement)
        else:
            yield Property(text_of(parent.child_by_field_name("property")), value, statement)


def properties_of(value: Node) -> Iterator[Property]:
    """The properties that copying an object gives."""
    if value.type != "object":
        yield Property(None, value, statement_of(value))
        return
    for entry in children_of(value):
        key = entry.child_by_field_name("key") or entry.child_by_field_name("name") or entry
        if entry.type == "spread_element":
            yield from properties_of(children_of(entry)[0])
        elif key.type == "computed_property_name" and "Symbol" not in text_of(key):
            yield from _keyed(children_of(key)[0], entry.child_by_field_name("value"), entry)
        elif any(child.type in ("get", "set") for child in entry.children):
            yield Property(name_of_key(key), _returned_by(entry), entry)
        else:
            yield Property(name_of_key(key), entry.child_by_field_name("value") or entry, entry)


def _set_by_call(call: Node, target: Node) -> Iterator[Property]:
    callee, statement = callee_of(call), statement_of(call)
    first, *others = arguments_of(call)
    function = callee.rpartition(".")[2]
    if first != target:
        if text_of(target).endswith("exports") and not _ADDS_NOTHING.fullmatch(callee):
            yield Property(None, first if function == "__exportStar" else None, statement)
    elif _COPIES.fullmatch(function):
        for source in others:
            yield from properties_of(source)
    elif function == "defineProperties" and others:
        for described in properties_of(others[0]):
            yield Property(described.name, _described_value(described.value), described.node)
    elif _DEFINES_ONE.fullmatch(function) and others:
        yield from _keyed(others[0], _described_value(others[-1]), statement)
    elif not _ADDS_NOTHING.fullmatch(callee):
        yield Property(None, None, statement)


def _described_value(descriptor: Node | None) -> Node | None:
    """The value in a property descriptor, or what its getter does no more than return."""
    for entry in children_of(descriptor) if descriptor and descriptor.type == "object" else ():
        key = text_of(entry.child_by_field_name("key") or entry.child_by_field_name("name"))
        if key == "value":
            return entry.child_by_field_name("value")
        if key == "get":
            return _returned_by(entry.child_by_field_name("value") or entry)
    return None


def _returned_by(getter: Node) -> Node | None:
    body = getter.child_by_field_name("body")
    if body is None or body.type != "statement_block":
        return body
    statements = children_of(body)
    is_plain = len(statements) == 1 and statements[0].type == "return_statement"
    return next(iter(children_of(statements[0])), None) if is_plain else None


def _keyed(key: Node, value: Node | None, statement: Node) -> Iterator[Property]:
    """The properties under a computed key: a string, or the variable of a loop over strings."""
    if key.type == "string":
        yield Property(string_of(key), value, statement)
    elif _is_symbol(key):
        yield Property(f"[{text_of(key)}]", value, statement)
    elif (names := _strings_in(_list_that_gives(key))) is not None:
        yield from (Property(name, None, statement) for name in names)
    else:
        yield Property(None, None, statement)


def _is_symbol(key: Node) -> bool:
    value = (_only_value_of(key) if key.type == "identifier" else None) or key
    return text_of(value).startswith(("Symbol.", "Symbol(")) or text_of(value).endswith("inspect.custom")


def _list_that_gives(variable: Node) -> Node | None:
    """What the loop runs over that has this name as its variable."""
    outer = variable.parent
    while outer is not None:
        if outer.type == "for_in_statement" and text_of(outer.child_by_field_name("left")) == text_of(variable):
            return outer.child_by_field_name("right")
        if outer.type in FUNCTION_NODES:
            listed = children_of(outer.child_by_field_name("parameters"))
            first = listed[0] if listed else outer.child_by_field_name("parameter")
            return _list_looped_by(outer) if text_of(first) == text_of(variable) else None
        outer = outer.parent
    return None


def _list_looped_by(function: Node) -> Node | None:
    call = function.parent.parent if function.parent and function.parent.type == "arguments" else None
    callee = call.child_by_field_name("function") if call else None
    if callee is None or text_of(callee.child_by_field_name("property")) not in ("forEach", "map"):
        return None
    return callee.child_by_field_name("object")


def _is_called_at_once(function: Node) -> bool:
    while function.parent is not None and function.parent.type == "parenthesized_expression":
        function = function.parent
    return function.parent is not None and function.parent.child_by_field_name("function") == function


def _strings_in(expression: Node | None) -> list[str] | None:
    """The strings of an array literal, perhaps filtered, or of a variable that is set to one and never added to."""
    if expression is not None and expression.type == "identifier":
        expression = _only_value_of(expression)
    while expression is not None and callee_of(expression).endswith(".filter"):
        expression = expression.children[0].child_by_field_name("object")
    if expression is None or expression.type != "array":
        return None
    elements = children_of(expression)
    return [string_of(each) for each in elements] if all(each.type == "string" for each in elements) else None


def _only_value_of(variable: Node) -> Node | None:
    root = variable
    while root.parent is not None:
        root = root.parent
    values = []
    for mention in occurrences(text_of(variable), root):
        parent = mention.parent or mention
        if assignment_to(mention) or text_of(parent).endswith((".push", ".unshift")):
            return None
        if parent.type == "variable_declarator" and parent.child_by_field_name("name") == mention:
            values.append(parent.child_by_field_name("value"))
    return values[0] if len(values) == 1 else None
