"""Scripts that wrap all their code in one function: one that is called at once, or the factory of a UMD header."""

import re

from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of
from semver_bot._surfaces.typescript.reading.properties import arguments_of


def unwrapped(root: Node) -> str | None:
    """The script as plain CommonJS, with each line where it was. None if it has no wrapper."""
    statements = [statement for statement in children_of(root) if not _is_idle(statement)]
    if len(statements) != 1 or statements[0].type != "expression_statement":
        return None
    call = _inner(statements[0])
    wrapper = _function_called_by(call)
    if wrapper is None:
        return None
    arguments = [_inner(argument) for argument in arguments_of(call)]
    for parameter, argument in zip(_parameters_of(wrapper), arguments, strict=False):
        if _is_function(argument):
            return _factory_as_script(text_of(wrapper), parameter, argument)
    if any("exports" in text_of(argument) for argument in arguments):
        return None
    return _in_place(wrapper, _body_of(wrapper)[1:-1])


def _factory_as_script(header: str, name: str, factory: Node) -> str | None:
    """A header either hands `exports` to its factory, or assigns what the factory returns."""
    body, parameters = _body_of(factory), _parameters_of(factory)
    if parameters and re.search(rf"(?<![\w$]){re.escape(name)}\(\s*exports\b", header):
        alias = "" if parameters[0] == "exports" else f"var {parameters[0]} = exports;"
        return _in_place(factory, alias + body[1:-1])
    block = factory.child_by_field_name("body")
    returns = [statement for statement in children_of(block) if statement.type == "return_statement"]
    if block is None or not returns or not re.search(rf"\.exports\s*=\s*{re.escape(name)}\(", header):
        return None
    source, start = block.text or b"", returns[0].start_byte - block.start_byte
    assigned = source[1:start] + b"module.exports = " + source[start + len(b"return") : -1]
    return _in_place(factory, assigned.decode(errors="replace"))


def _is_idle(statement: Node) -> bool:
    is_directive = statement.type == "expression_statement" and statement.children[0].type == "string"
    return is_directive or statement.type in ("empty_statement", "hash_bang_line")


def _inner(node: Node) -> Node:
    """An expression without the parentheses, or the `!`, that only make it one."""
    while node.type in ("expression_statement", "parenthesized_expression", "unary_expression") and children_of(node):
        node = children_of(node)[-1]
    return node


def _function_called_by(call: Node) -> Node | None:
    if call.type != "call_expression":
        return None
    callee = _inner(call.children[0])
    if callee.type == "member_expression" and text_of(callee.children[-1]) == "call" and len(arguments_of(call)) < 2:
        callee = _inner(callee.children[0])
    return callee if _is_function(callee) else None


def _is_function(node: Node) -> bool:
    return node.type in ("function_expression", "arrow_function") and node.children[-1].type == "statement_block"


def _parameters_of(function: Node) -> list[str]:
    return [text_of(parameter) for parameter in children_of(function.child_by_field_name("parameters"))]


def _body_of(function: Node) -> str:
    return text_of(function.children[-1])


def _in_place(function: Node, code: str) -> str:
    return "\n" * (line_of(function.children[-1]) - 1) + code
