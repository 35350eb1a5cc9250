"""Types and expressions, from syntax nodes to terms."""

from collections.abc import Iterator, Mapping

from tree_sitter import Node

from semver_bot._limits import MAX_NESTING
from semver_bot._surfaces.go.reading.terms import UNKNOWN, Form, Term, without_pointer
from semver_bot._surfaces.syntax_tree import children_of, text_of

_NAMES = {"identifier", "type_identifier", "true", "false", "nil"}
_BRACKETS = {"parenthesized_type", "parenthesized_expression"}
_CONTAINERS: dict[str, Form] = {
    "pointer_type": "pointer",
    "slice_type": "slice",
    "array_type": "array",
    "map_type": "map",
    "negated_type": "tilde",
    "type_conversion_expression": "call",
}
_LITERALS = {
    "int_literal": "int",
    "float_literal": "float",
    "imaginary_literal": "imaginary",
    "rune_literal": "rune",
    "interpreted_string_literal": "string",
    "raw_string_literal": "string",
}


class TooDeep(Exception):
    """A type or an expression is past the nesting limit."""


class TermReader:
    """Reads the terms of one declaration, whose type parameters it knows by name."""

    def __init__(self, type_parameters: Mapping[str, str] | None = None) -> None:
        self._type_parameters = type_parameters or {}
        self._depth = 0

    def read(self, node: Node | None) -> Term:
        if node is None:
            return UNKNOWN
        kind = node.type
        if kind in _NAMES:
            name = text_of(node)
            position = self._type_parameters.get(name)
            return Term("name", name) if position is None else Term("parameter", position, label=name)
        if kind in _LITERALS:
            return Term("literal", text_of(node), label=_LITERALS[kind])
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise TooDeep
        term = self._type(node) or self._expression(node)
        self._depth -= 1
        return term

    def signature(self, node: Node) -> Term:
        """The type of a function, a method or a function literal."""
        result = node.child_by_field_name("result")
        if result is None or result.type == "parameter_list":
            results = Term("list", parts=self._parameters(result).parts)
        else:
            results = Term("list", parts=(self.read(result),))
        return Term("func", parts=(self._parameters(node.child_by_field_name("parameters")), results))

    def fields(self, node: Node) -> Iterator[Term]:
        """The fields of one line of a struct, or the type parameters that share a constraint."""
        type_ = self._field(node, "type")
        tag = text_of(node.child_by_field_name("tag"))[1:-1]
        if names := names_of(node):
            yield from (Term("field", name, (type_,), tag) for name in names)
        else:
            embedded = Term("pointer", parts=(type_,)) if node.children[0].type == "*" else type_
            yield Term("embedded", without_pointer(type_).name, (embedded,), tag)

    def _field(self, node: Node, name: str) -> Term:
        return self.read(node.child_by_field_name(name))

    def _all(self, nodes: list[Node]) -> tuple[Term, ...]:
        return tuple(map(self.read, nodes))

    def _parameters(self, node: Node | None) -> Term:
        names: list[str] = []
        types: list[Term] = []
        for parameter in children_of(node):
            type_ = self._field(parameter, "type")
            if parameter.type == "variadic_parameter_declaration":
                type_ = Term("variadic", parts=(type_,))
            names += (own_names := names_of(parameter))
            types += [type_] * (len(own_names) or 1)
        return Term("list", parts=tuple(types), label=" ".join(names) if len(names) == len(types) else "")

    def _type(self, node: Node) -> Term | None:
        match node.type:
            case kind if kind in _CONTAINERS:
                return Term(_CONTAINERS[kind], parts=self._all(children_of(node)))
            case kind if kind in _BRACKETS:
                return self.read(children_of(node)[0])
            case "qualified_type":
                return Term("name", ".".join(map(text_of, children_of(node))))
            case "generic_type":
                arguments = children_of(node.child_by_field_name("type_arguments"))
                return self._field(node, "type").with_parts(self._all(arguments))
            case "implicit_length_array_type":
                return Term("array", parts=(UNKNOWN, self._field(node, "element")))
            case "channel_type":
                direction = "".join(child.type for child in node.children if not child.is_named)
                return Term("chan", direction, (self._field(node, "value"),))
            case "function_type":
                return self.signature(node)
            case "struct_type":
                return Term("struct", parts=tuple(field for line in lines_of(node) for field in self.fields(line)))
            case "interface_type":
                return Term("interface", parts=tuple(map(self._element, lines_of(node))))
            case "type_elem" | "type_constraint":
                terms = self._all(children_of(node))
                if len(terms) == 1 and terms[0].form != "tilde":
                    return terms[0]
                return Term("interface", parts=(Term("union", parts=terms),))
        return None

    def _element(self, node: Node) -> Term:
        if node.type == "method_elem":
            return Term("method", text_of(node.child_by_field_name("name")), (self.signature(node),))
        return Term("union", parts=self._all(children_of(node)))

    def _expression(self, node: Node) -> Term:
        match node.type:
            case "iota":
                return Term("iota", "iota")
            case "binary_expression":
                return self._chain(node)
            case "unary_expression":
                operator, operand = text_of(node.child_by_field_name("operator")), self._field(node, "operand")
                return Term("pointer", parts=(operand,)) if operator == "*" else Term("unary", operator, (operand,))
            case "selector_expression":
                operand, field = self._field(node, "operand"), text_of(node.child_by_field_name("field"))
                if operand.form == "name" and not operand.package and not operand.parts:
                    return Term("name", f"{operand.key}.{field}")
                return Term("select", field, (operand,))
            case "call_expression":
                callee = self._field(node, "function")
                if type_arguments := node.child_by_field_name("type_arguments"):
                    callee = _instance(callee, self._all(children_of(type_arguments)))
                arguments = children_of(node.child_by_field_name("arguments"))
                return Term("call", parts=(callee, *self._all(arguments)))
            case "index_expression" | "type_instantiation_expression":
                generic, *type_terms = self._all(children_of(node))
                return _instance(generic, tuple(type_terms))
            case "composite_literal" | "type_assertion_expression":
                return Term("value", parts=(self._field(node, "type"),))
            case "func_literal":
                return Term("value", parts=(self.signature(node),))
        return UNKNOWN

    def _chain(self, node: Node) -> Term:
        """Without recursion, because generated code joins thousands of strings."""
        operations: list[Term] = []
        left: Node | None = node
        while left is not None and left.type == "binary_expression":
            operator = text_of(left.child_by_field_name("operator"))
            operations.append(Term("operation", operator, (self._field(left, "right"),)))
            left = left.child_by_field_name("left")
        return Term("chain", parts=(self.read(left), *reversed(operations)))


def names_of(node: Node) -> list[str]:
    return [text_of(name) for name in node.children_by_field_name("name") if name.is_named]


def lines_of(node: Node) -> list[Node]:
    """The lines of a struct or an interface."""
    return children_of(children_of(node)[0] if node.type == "struct_type" else node)


def _instance(generic: Term, arguments: tuple[Term, ...]) -> Term:
    return generic.with_parts(arguments) if generic.form == "name" else UNKNOWN
