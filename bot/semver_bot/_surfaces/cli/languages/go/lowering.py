"""Go's syntax in the form that the tracer walks. Pointers and types are dropped wherever they do not make a value."""

import ast
from collections.abc import Callable, Iterator

from tree_sitter import Node

from semver_bot._surfaces.cli.reading import nodes
from semver_bot._surfaces.cli.reading.nodes import Block, Let, Put, Routine, call, field, member, name, unknown
from semver_bot._surfaces.cli.reading.values import Formal
from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of

NUMBER_TYPES = ("int", "int32", "int64", "uint", "uint32", "uint64", "float64")

_ZEROS: dict[str, str | int] = {"string": "", "bool": False, **dict.fromkeys(NUMBER_TYPES, 0)}
_KEYWORDS = {"true": True, "false": False, "nil": None}
_ESCAPES = {"\\t": "\t", "\\n": "\n", '\\"': '"', "\\\\": "\\"}
_LISTS = ("slice_type", "array_type", "implicit_length_array_type")


def expression(node: Node | None) -> ast.expr:
    lower = _EXPRESSIONS.get(node.type) if node else None
    return lower(node) if node and lower else unknown()


def _first(node: Node) -> ast.expr:
    return expression(next(iter(children_of(node)), None))


def _several(node: Node) -> ast.expr:
    values = [expression(child) for child in children_of(node)]
    return values[0] if len(values) == 1 else ast.Tuple(values, ast.Load())


def _string(node: Node) -> ast.expr:
    return ast.Constant("".join(_ESCAPES.get(text_of(piece), text_of(piece)) for piece in node.named_children))


def _call(node: Node) -> ast.expr:
    callee, arguments = field(node, "function"), children_of(field(node, "arguments"))
    if text_of(callee) in ("new", "make") and arguments:
        return zero(arguments[0])
    # In a chain, the line of the method's own name.
    line = line_of((callee and field(callee, "field")) or node)
    return call(expression(callee), [expression(argument) for argument in arguments], line)


def _composite(type_node: Node | None, body: Node) -> ast.expr:
    while type_node and type_node.type in ("pointer_type", "generic_type"):
        type_node = children_of(type_node)[0]
    inner_type = type_node and (field(type_node, "element") or field(type_node, "value"))

    def element(node: Node) -> ast.expr:
        value = children_of(node)[0] if node.type == "literal_element" else node
        return _composite(inner_type, value) if value.type == "literal_value" else expression(value)

    pairs = [children_of(item) for item in children_of(body) if item.type == "keyed_element"]
    values = [element(item) for item in children_of(body) if item.type != "keyed_element"]
    if type_node and type_node.type in _LISTS:
        return ast.List(values + [element(pair[-1]) for pair in pairs], ast.Load())
    if type_node and type_node.type == "map_type":
        return ast.Dict([element(pair[0]) for pair in pairs], [element(pair[-1]) for pair in pairs])
    # In a list or map of a named type, an item's own type is not known here, so it stands as its fields.
    constructor = expression(type_node) if type_node else name("<conversion>")
    made = call(name("<literal>"), [constructor, *values], line_of(body))
    made.keywords = [ast.keyword(text_of(pair[0]), element(pair[-1])) for pair in pairs]
    return made


def zero(type_node: Node | None) -> ast.expr:
    if type_node is None or type_node.type == "pointer_type":
        return unknown()
    if type_node.type in _LISTS:
        return ast.List([], ast.Load())
    if type_node.type == "map_type":
        return ast.Dict([], [])
    if text_of(type_node) in _ZEROS:
        return ast.Constant(_ZEROS[text_of(type_node)])
    return call(name("<zero>"), [expression(type_node)], line_of(type_node))


def _struct(node: Node) -> ast.expr:
    """Each field's zero value is a function, so that a struct may hold another that is declared later."""
    embedded: list[ast.expr] = []
    zeros: dict[str, Node | None] = {}
    for declaration in children_of(children_of(node)[0]):
        type_node = field(declaration, "type")
        names = [text_of(each) for each in declaration.children_by_field_name("name")]
        if not names:
            names = [text_of(type_node).partition("[")[0].rpartition(".")[2]]
            embedded.append(ast.Constant(names[0]))
        zeros |= dict.fromkeys(names, None if text_of(declaration).startswith("*") else type_node)
    made = call(name("<struct>"), embedded)
    made.keywords = [
        ast.keyword(key, Routine("", [], _returning(zero(type_node)), 1)) for key, type_node in zeros.items()
    ]
    return made


def _returning(value: ast.expr) -> Callable[[], list[ast.stmt]]:
    return lambda: [ast.Return(value)]


def routine(node: Node) -> Routine:
    """A function, a function literal, or a method, whose receiver is its first parameter."""
    formals = [formal for role in ("receiver", "parameters") for formal in _formals(field(node, role))]

    def body() -> list[ast.stmt]:
        result = field(node, "result")
        results = [formal.name for formal in _formals(result)] if result and result.type == "parameter_list" else []
        declared: list[ast.stmt] = [Let(name(each), unknown()) for each in results]
        named: list[ast.expr] = [name(each) for each in results]
        # A bare `return` calls this for the named results.
        values = _returning(named[0] if len(named) == 1 else ast.Tuple(named, ast.Load()))
        return [*declared, Let(name("<results>"), Routine("", [], values, 1)), *_block(field(node, "body"))]

    return Routine(text_of(field(node, "name")), formals, body, line_of(node), text_of(node))


def _formals(parameters: Node | None) -> Iterator[Formal]:
    for declaration in children_of(parameters):
        for each in [text_of(each) for each in declaration.children_by_field_name("name")] or ["_"]:
            yield Formal(each, "rest" if declaration.type == "variadic_parameter_declaration" else "single")


def _slice(node: Node) -> ast.expr:
    start, end = (field(node, role) for role in ("start", "end"))
    ends = ast.Slice(expression(start) if start else None, expression(end) if end else None, None)
    return ast.Subscript(expression(field(node, "operand")), ends, ast.Load())


_EXPRESSIONS: dict[str, Callable[[Node], ast.expr]] = {
    **dict.fromkeys(("identifier", "type_identifier", "iota"), lambda node: name(text_of(node))),
    **dict.fromkeys(_KEYWORDS, lambda node: ast.Constant(_KEYWORDS[node.type])),
    **dict.fromkeys(("int_literal", "float_literal"), lambda node: nodes.number(text_of(node))),
    **dict.fromkeys(("interpreted_string_literal", "raw_string_literal"), _string),
    **dict.fromkeys(("parenthesized_expression", "type_assertion_expression", "generic_type", "pointer_type"), _first),
    "expression_list": _several,
    "selector_expression": lambda node: member(expression(field(node, "operand")), text_of(field(node, "field"))),
    "qualified_type": lambda node: member(name(text_of(field(node, "package"))), text_of(field(node, "name"))),
    "call_expression": _call,
    "variadic_argument": lambda node: ast.Starred(_first(node), ast.Load()),
    "composite_literal": lambda node: _composite(field(node, "type"), children_of(node)[-1]),
    "struct_type": _struct,
    "func_literal": routine,
    "type_conversion_expression": lambda node: expression(field(node, "operand")),
    "unary_expression": lambda node: nodes.unary(text_of(field(node, "operator")), expression(field(node, "operand"))),
    "binary_expression": lambda node: nodes.binary(
        text_of(field(node, "operator")), expression(field(node, "left")), expression(field(node, "right"))
    ),
    "index_expression": lambda node: ast.Subscript(
        expression(field(node, "operand")), expression(field(node, "index")), ast.Load()
    ),
    "slice_expression": _slice,
}


def bindings(declaration: Node) -> Iterator[tuple[str, ast.expr]]:
    """The names of a `var`, `const` or `type` declaration, each with its value."""
    specs = [
        spec for child in children_of(declaration) for spec in (children_of(child) if "list" in child.type else [child])
    ]
    for spec in specs:
        names = [text_of(each) for each in spec.children_by_field_name("name") if each.is_named]
        values, type_node = children_of(field(spec, "value")), field(spec, "type")
        for index, each in enumerate(names):
            if declaration.type == "type_declaration":
                is_kept = spec.type == "type_alias" or (type_node and type_node.type == "struct_type")
                yield each, expression(type_node) if is_kept else name("<conversion>")
            elif not values:
                yield each, zero(type_node)
            elif len(values) == len(names):
                yield each, expression(values[index])
            else:
                yield each, ast.Subscript(expression(values[0]), ast.Constant(index), ast.Load())


def _block(node: Node | None) -> list[ast.stmt]:
    return [lowered for child in children_of(node) for lowered in _statement(child)]


def _statement(node: Node | None) -> list[ast.stmt]:
    lower = _STATEMENTS.get(node.type) if node else None
    return lower(node) if node and lower else []


def _assignment(node: Node) -> list[ast.stmt]:
    target, value = expression(field(node, "left")), expression(field(node, "right"))
    if node.type == "short_var_declaration":
        looks_up = isinstance(target, ast.Tuple) and children_of(field(node, "right"))[0].type != "call_expression"
        is_pair = looks_up and not isinstance(value, ast.Tuple)  # `value, ok := table[key]`
        return [Let(target, ast.Tuple([value, unknown()], ast.Load()) if is_pair else value)]
    operator = text_of(field(node, "operator")).removesuffix("=")
    return [Put(target, nodes.binary(operator, target, value) if operator else value)]


def _if(node: Node) -> list[ast.stmt]:
    arms = (_statement(field(node, role)) for role in ("consequence", "alternative"))
    start, choice = _statement(field(node, "initializer")), ast.If(expression(field(node, "condition")), *arms)
    return [Block([*start, choice]) if start else choice]


def _for(node: Node) -> list[ast.stmt]:
    clause, body = children_of(node)[0], _statement(field(node, "body"))
    if clause.type == "range_clause":
        target = ast.Tuple([expression(each) for each in children_of(field(clause, "left"))], ast.Load())
        return [Block([ast.For(target, call(name("<entries>"), [expression(field(clause, "right"))]), body, [])])]
    return nodes.loop(_statement(field(clause, "initializer")), body)


def _type_test(type_node: Node) -> ast.expr:
    """Values do not keep their type arguments."""
    return unknown() if "[" in text_of(type_node) else call(name("<is>"), [name("<subject>"), expression(type_node)])


def _switch(node: Node) -> list[ast.stmt]:
    subject = field(node, "value")
    arms, otherwise = [], []
    for case in (child for child in children_of(node) if child.type.endswith("_case")):
        body = [lowered for child in children_of(case) if child.type == "statement_list" for lowered in _block(child)]
        tests = [expression(test) for test in children_of(field(case, "value"))]
        tests = [nodes.binary("==", name("<subject>"), test) if subject else test for test in tests]
        tests += [_type_test(each) for each in case.children_by_field_name("type") if each.is_named]
        if case.type == "default_case":
            otherwise = body
        else:
            arms.append((ast.BoolOp(ast.Or(), tests or [unknown()]), body))
    start = [*_statement(field(node, "initializer")), Let(name("<subject>"), expression(subject))]
    start += (Let(expression(alias), name("<subject>")) for alias in children_of(field(node, "alias")))
    return [Block(start + nodes.any_of(list(arms), otherwise))]


_STATEMENTS: dict[str, Callable[[Node], list[ast.stmt]]] = {
    **dict.fromkeys(("expression_statement", "go_statement"), lambda node: [ast.Expr(_first(node))]),
    **dict.fromkeys(("short_var_declaration", "assignment_statement"), _assignment),
    **dict.fromkeys(
        ("var_declaration", "const_declaration", "type_declaration"),
        lambda node: [Let(name(each), value) for each, value in bindings(node)],
    ),
    **dict.fromkeys(("expression_switch_statement", "type_switch_statement", "select_statement"), _switch),
    **dict.fromkeys(("statement_list", "labeled_statement"), _block),
    **dict.fromkeys(("inc_statement", "dec_statement"), lambda node: [Put(_first(node), unknown())]),
    "block": lambda node: [Block(_block(node))],
    "if_statement": _if,
    "for_statement": _for,
    "return_statement": lambda node: [ast.Return(_first(node) if children_of(node) else call(name("<results>"), []))],
    "break_statement": lambda node: [ast.Break()],
    "continue_statement": lambda node: [ast.Continue()],
}
