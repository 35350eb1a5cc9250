"""Which declaration a name in a syntax tree refers to."""

from collections.abc import Iterator
from functools import cache

from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of

FUNCTIONS = {
    *("arrow_function", "function_expression", "function_declaration", "method_definition"),
    *("generator_function", "generator_function_declaration"),
}
CLASSES = {"class", "class_declaration", "abstract_class_declaration"}

_NAMED = {
    *("function_declaration", "generator_function_declaration", "function_signature", "class_declaration"),
    *("abstract_class_declaration", "enum_declaration", "interface_declaration", "type_alias_declaration"),
    "internal_module",
}
_BINDERS = {"identifier", "type_identifier", "shorthand_property_identifier_pattern"}
_HOLDERS = {
    *("lexical_declaration", "variable_declaration", "export_statement", "ambient_declaration", "switch_case"),
    *("switch_default", "formal_parameters", "type_parameters", "object_pattern", "array_pattern", "rest_pattern"),
    *("import_statement", "import_clause", "named_imports", "namespace_import", "import_require_clause"),
}
_FIELD_THAT_BINDS = {
    "variable_declarator": "name",
    "required_parameter": "pattern",
    "optional_parameter": "pattern",
    "type_parameter": "name",
    "pair_pattern": "value",
    "assignment_pattern": "left",
    "object_assignment_pattern": "left",
    **dict.fromkeys(_NAMED, "name"),
}
_BLOCKS = {"program", "statement_block", "switch_body"}


class Scopes:
    """The scopes of one file."""

    def __init__(self) -> None:
        self._names_in = cache(_names_in)

    def binder_of(self, name: Node, text: str | None = None) -> Node | None:
        """The name in the declaration that this one refers to. With `text`, what that would refer to here."""
        wanted, outer = text or text_of(name), name.parent
        while outer:
            if binder := self._names_in(outer).get(wanted):
                return binder
            outer = outer.parent
        return None


def _names_in(scope: Node) -> dict[str, Node]:
    parts: list[Node | None] = []
    if scope.type in _BLOCKS:
        parts += (each for each in scope.named_children if each.type in _HOLDERS or each.type in _NAMED)
    elif scope.type in FUNCTIONS or scope.type in CLASSES or scope.type in _NAMED or scope.type == "catch_clause":
        parts += map(scope.child_by_field_name, ("parameters", "parameter", "type_parameters"))
        parts.append(scope.child_by_field_name("name") if scope.type in ("function_expression", "class") else None)
    elif scope.type == "for_statement":
        parts.append(scope.child_by_field_name("initializer"))
    elif scope.type == "for_in_statement" and scope.child_by_field_name("kind"):
        parts.append(scope.child_by_field_name("left"))
    if scope.type in FUNCTIONS or scope.type == "program":
        parts += _hoisted(scope)
    return {text_of(binder): binder for part in reversed(parts) if part for binder in _binders(part)}


def _hoisted(scope: Node) -> Iterator[Node]:
    """A `var` belongs to its function, however deep in blocks."""
    pending = scope.named_children if b"var" in (scope.text or b"") else []
    while pending:
        node = pending.pop()
        if node.type == "variable_declaration":
            yield node
        elif node.type not in FUNCTIONS:
            pending += node.named_children


def _binders(node: Node) -> Iterator[Node]:
    inner: list[Node | None] = []
    if node.type in _BINDERS:
        yield node
    elif node.type == "import_specifier":
        inner = [node.child_by_field_name("alias") or node.child_by_field_name("name")]
    elif node.type in _FIELD_THAT_BINDS:
        inner = [node.child_by_field_name(_FIELD_THAT_BINDS[node.type])]
    elif node.type == "export_statement":
        inner = [node.child_by_field_name("declaration")]
    elif node.type in _HOLDERS:
        is_a_case = node.type.startswith("switch")
        inner += (each for each in children_of(node) if not (is_a_case and each.type in _BINDERS))
    yield from (binder for each in inner if each for binder in _binders(each))
