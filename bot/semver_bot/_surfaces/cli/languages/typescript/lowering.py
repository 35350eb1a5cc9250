"""JavaScript's and TypeScript's syntax in the form that the tracer walks. Modules are lowered to CommonJS."""

import ast
from collections.abc import Callable

from tree_sitter import Node

from semver_bot._surfaces.cli.languages.typescript.imports import lower_import, require, source_of, specifiers
from semver_bot._surfaces.cli.reading import nodes
from semver_bot._surfaces.cli.reading.nodes import Block, Effect, Let, Put, Routine, call, field, member, name, unknown
from semver_bot._surfaces.cli.reading.objects import CONSTRUCTOR
from semver_bot._surfaces.cli.reading.values import Formal
from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of
from semver_bot._surfaces.typescript.reading.parsing import imported_by

_KEYWORDS = {"true": True, "false": False, "null": None, "undefined": None}
_FUNCTIONS = ("arrow_function", "function_expression", "function_declaration", "method_definition")
_WRAPPERS = (
    "parenthesized_expression",
    "await_expression",
    "as_expression",
    "satisfies_expression",
    "non_null_expression",
)
_EXPORTS = member(name("module"), "exports")


def _expression(node: Node | None) -> ast.expr:
    lower = _EXPRESSIONS.get(node.type) if node else None
    return lower(node) if node and lower else unknown()


def _part(node: Node, role: str) -> ast.expr:
    return _expression(field(node, role))


def _first(node: Node) -> ast.expr:
    return _expression(next(iter(children_of(node)), None))


def _identifier(node: Node) -> ast.expr:
    specifier = imported_by(text_of(node))
    return name(text_of(node)) if specifier is None else require(ast.Constant(specifier), node)


def _text(node: Node) -> ast.expr:
    pieces = (_first(p) if p.type == "template_substitution" else ast.Constant(text_of(p)) for p in node.named_children)
    return ast.JoinedStr(list(pieces))


def _key(node: Node | None) -> ast.expr:
    if node and node.type == "computed_property_name":
        return _first(node)
    return ast.Constant(text_of(node).strip("\"'"))


def _object(node: Node) -> ast.expr:
    table = ast.Dict([], [])
    for item in children_of(node):
        is_spread = item.type == "spread_element"
        table.keys.append(None if is_spread else _key(field(item, "key") or field(item, "name") or item))
        table.values.append(_first(item) if is_spread else _expression(field(item, "value") or item))
    return table


def _call(node: Node) -> ast.expr:
    callee = field(node, "function") or field(node, "constructor")
    listed = field(node, "arguments")
    arguments = [_expression(each) for each in children_of(listed)] if listed and listed.type == "arguments" else []
    if text_of(callee) in ("require", "import") and arguments:
        return require(arguments[0], node)
    target = member(name("<super>"), CONSTRUCTOR) if text_of(callee) == "super" else _expression(callee)
    # In a chain, the line of the method's own name.
    return call(target, arguments, line_of((callee and field(callee, "property")) or node))


def _routine(node: Node, *, is_method: bool = False) -> Routine:
    single = field(node, "parameter")
    parameters = [single] if single else children_of(field(node, "parameters"))
    patterns = [field(parameter, "pattern") or parameter for parameter in parameters]
    formals = [
        Formal(f"<{index}>", "rest" if pattern.type == "rest_pattern" else "single", ast.Constant(None))
        for index, pattern in enumerate(patterns)
    ]

    def body() -> list[ast.stmt]:
        start: list[ast.stmt] = []
        for formal, parameter, pattern in zip(formals, parameters, patterns, strict=True):
            start += _bind(pattern, _or_default(name(formal.name), field(parameter, "value")))
            if any(child.type in ("accessibility_modifier", "readonly") for child in parameter.children):
                start.append(Put(member(name("this"), text_of(pattern)), name(text_of(pattern))))
        block = field(node, "body")
        return start + (
            statements(block) if block and block.type == "statement_block" else [ast.Return(_expression(block))]
        )

    return Routine(_name_of(node), [Formal("this")] * is_method + formals, body, line_of(node))


def _name_of(node: Node) -> str:
    spelled = text_of(field(node, "name"))
    return CONSTRUCTOR if spelled == "constructor" else spelled


def _or_default(value: ast.expr, default: Node | None) -> ast.expr:
    return ast.IfExp(nodes.binary("===", value, ast.Constant(None)), _expression(default), value) if default else value


def _bind(pattern: Node | None, value: ast.expr) -> list[ast.stmt]:
    """Declares the names of a pattern."""
    if pattern is None or pattern.type not in ("object_pattern", "array_pattern"):
        if pattern and pattern.type.endswith("assignment_pattern"):
            return _bind(field(pattern, "left"), _or_default(value, field(pattern, "right")))
        return [Let(name(text_of(pattern).removeprefix("...")), value)]
    whole = name(f"<{pattern.start_byte}>")
    bound: list[ast.stmt] = [Let(whole, value)]
    for index, item in enumerate(children_of(pattern)):
        part: ast.expr
        if item.type == "rest_pattern":
            part = unknown()
        elif pattern.type == "array_pattern":
            part = ast.Subscript(whole, ast.Constant(index), ast.Load())
        else:
            part = member(whole, text_of(field(item, "key") or field(item, "left") or item))
        bound += _bind(field(item, "value") or item, part)
    return bound


def _class(node: Node) -> ast.expr:
    heritage = (
        clause for child in children_of(node) if child.type == "class_heritage" for clause in children_of(child)
    )
    bases = [_first(clause) for clause in heritage if clause.type == "extends_clause"]
    body: list[ast.stmt] = []
    for item in children_of(field(node, "body")):
        target, value = name(_name_of(item)), field(item, "value") or item
        is_static = any(child.type == "static" for child in item.children)
        if value.type in _FUNCTIONS:
            body.append(Let(target, _routine(value, is_method=not is_static)))
        elif value is not item:
            body.append(Let(target, _expression(value)))
    return Effect(ast.ClassDef("<class>", bases, [], body, []), name("<class>"))


def _assignment(node: Node) -> ast.expr:
    target, value = _part(node, "left"), _part(node, "right")
    if operator := text_of(field(node, "operator")).removesuffix("="):
        value = nodes.binary(operator, target, value)
    return Effect(Put(target, value), target)


_EXPRESSIONS: dict[str, Callable[[Node], ast.expr]] = {
    **dict.fromkeys(("identifier", "shorthand_property_identifier", "this"), _identifier),
    **dict.fromkeys(_KEYWORDS, lambda node: ast.Constant(_KEYWORDS[node.type])),
    **dict.fromkeys(_WRAPPERS, _first),
    **dict.fromkeys(_FUNCTIONS, _routine),
    **dict.fromkeys(("string", "template_string"), _text),
    **dict.fromkeys(("call_expression", "new_expression"), _call),
    **dict.fromkeys(("class", "class_declaration", "abstract_class_declaration"), _class),
    **dict.fromkeys(("assignment_expression", "augmented_assignment_expression"), _assignment),
    "super": lambda node: name("<super>"),
    "number": lambda node: nodes.number(text_of(node)),
    "array": lambda node: ast.List([_expression(item) for item in children_of(node)], ast.Load()),
    "object": _object,
    "spread_element": lambda node: ast.Starred(_first(node), ast.Load()),
    "member_expression": lambda node: member(_part(node, "object"), text_of(field(node, "property"))),
    "subscript_expression": lambda node: ast.Subscript(_part(node, "object"), _part(node, "index"), ast.Load()),
    "sequence_expression": lambda node: ast.Subscript(
        ast.Tuple([_expression(item) for item in children_of(node)], ast.Load()), ast.Constant(-1), ast.Load()
    ),
    "ternary_expression": lambda node: ast.IfExp(
        *(_part(node, r) for r in ("condition", "consequence", "alternative"))
    ),
    "unary_expression": lambda node: nodes.unary(text_of(field(node, "operator")), _part(node, "argument")),
    "binary_expression": lambda node: nodes.binary(
        text_of(field(node, "operator")), _part(node, "left"), _part(node, "right")
    ),
    "enum_declaration": lambda node: _object(field(node, "body") or node),
}


def statements(node: Node | None) -> list[ast.stmt]:
    """The statements of a file or block, with imports and functions hoisted."""

    def order(child: Node) -> int:
        declared = field(child, "declaration") or child
        return {"function_declaration": 0, "import_statement": 1}.get(declared.type, 2)

    return [lowered for child in sorted(children_of(node), key=order) for lowered in _statement(child)]


def _statement(node: Node | None) -> list[ast.stmt]:
    lower = _STATEMENTS.get(node.type) if node else None
    return lower(node) if node and lower else []


def _variables(node: Node) -> list[ast.stmt]:
    return [bound for each in children_of(node) for bound in _bind(field(each, "name"), _part(each, "value"))]


def _export(node: Node) -> list[ast.stmt]:
    is_default = any(child.type == "default" for child in node.children)
    if declaration := field(node, "declaration"):
        declared = _statement(declaration)
        names = [each.target.id for each in declared if isinstance(each, Let) and isinstance(each.target, ast.Name)]
        return declared + [Put(member(_EXPORTS, "default" if is_default else each), name(each)) for each in names]
    if is_default:
        return [Put(member(_EXPORTS, "default"), _part(node, "value"))]
    source = field(node, "source")
    module = source_of(node)
    clause = next((child for child in children_of(node) if child.type == "export_clause"), None)
    if clause:
        return [
            Put(member(_EXPORTS, new), member(module, old) if source else name(old)) for old, new in specifiers(clause)
        ]
    if not source:
        return [Put(_EXPORTS, _first(node))]  # `export = value`
    first = children_of(node)[0]
    if first.type == "namespace_export":
        return [Put(member(_EXPORTS, text_of(children_of(first)[0])), module)]
    return [ast.Expr(call(member(name("Object"), "assign"), [_EXPORTS, module]))]


def _expression_statement(node: Node) -> list[ast.stmt]:
    value = _first(node)
    is_import = isinstance(value, ast.Call) and isinstance(value.func, ast.Name) and value.func.id == "<require>"
    return [ast.Expr(call(name("<run>"), [value]) if is_import else value)]


def _for_each(node: Node) -> list[ast.stmt]:
    body: list[ast.stmt] = [Block(_bind(field(node, "left"), name("<item>")) + _statement(field(node, "body")))]
    return [ast.For(name("<item>"), _part(node, "right"), body, [])]


def _loop(node: Node) -> list[ast.stmt]:
    return nodes.loop(_statement(field(node, "initializer")), _statement(field(node, "body")))


def _switch(node: Node) -> list[ast.stmt]:
    """Any case may run, since one may fall through to the next."""
    bodies = (case.children_by_field_name("body") for case in children_of(field(node, "body")))
    return nodes.any_of([(unknown(), [line for each in body for line in _statement(each)]) for body in bodies], [])


_STATEMENTS: dict[str, Callable[[Node], list[ast.stmt]]] = {
    **dict.fromkeys(("lexical_declaration", "variable_declaration"), _variables),
    **dict.fromkeys(
        ("function_declaration", "class_declaration", "abstract_class_declaration", "enum_declaration"),
        lambda node: [Let(name(text_of(field(node, "name"))), _expression(node))],
    ),
    **dict.fromkeys(("for_statement", "while_statement", "do_statement"), _loop),
    "expression_statement": _expression_statement,
    "import_statement": lower_import,
    "export_statement": _export,
    "statement_block": lambda node: [Block(statements(node))],
    "else_clause": statements,
    "if_statement": lambda node: [
        ast.If(_part(node, "condition"), *(_statement(field(node, role)) for role in ("consequence", "alternative")))
    ],
    "for_in_statement": _for_each,
    "switch_statement": _switch,
    "try_statement": lambda node: _statement(field(node, "body")),
    "return_statement": lambda node: [ast.Return(_first(node) if children_of(node) else None)],
    "throw_statement": lambda node: [ast.Raise(None, None)],
    "break_statement": lambda node: [ast.Break()],
    "continue_statement": lambda node: [ast.Continue()],
}
