"""Reads a caller's file in one walk."""

import ast
import re
from collections.abc import Sequence

from semver_bot._surfaces.python.migrating.scopes import (
    START,
    Binding,
    Block,
    CallerFile,
    ImportBinding,
    Position,
    Scope,
    Site,
    bindings_at,
    end_of,
    start_of,
)
from semver_bot._surfaces.python.reading.conditions import is_type_checking
from semver_bot._surfaces.python.reading.expressions import Def, last_word, string_of, unpack

_EXITS = (ast.Return, ast.Raise, ast.Continue, ast.Break)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def read_caller(path: str, module: ast.Module) -> CallerFile:
    file = CallerFile(path, module)
    _read_body(module.body, file.top)
    return file


def _read_body(body: Sequence[ast.stmt], block: Block) -> None:
    for statement in body:
        _read_statement(statement, block)
        # What follows an early exit runs only if that was not taken.
        if isinstance(statement, ast.If) and isinstance(statement.body[-1], _EXITS):
            block = block.inner("branch", statement.test)
        elif isinstance(statement, ast.Try) and isinstance((statement.orelse or statement.body)[-1], ast.Return):
            block = block.inner("handler", statement)


def _read_statement(node: ast.stmt, block: Block) -> None:
    match node:
        case ast.Expr():
            block.scope.file.discarded.add(node.value)
            _read_expression(node.value, node, block)
        case ast.Assign() | ast.AnnAssign() | ast.AugAssign():
            _read_assignment(node, block)
        case ast.If():
            _read_expression(node.test, node, block)
            _read_body(node.body, block.inner("typing" if is_type_checking(node.test) else "branch", node.test))
            _read_body(node.orelse, block.inner("branch", node.test))
        case ast.FunctionDef() | ast.AsyncFunctionDef():
            _read_body(node.body, _open_function(node, block))
            _bind(node.name, Binding("function", block, end_of(node), node))
        case ast.ClassDef():
            _read_class(node, block)
        case ast.Import() | ast.ImportFrom():
            for alias in node.names:
                binding = ImportBinding("import", block, end_of(node), alias=alias, statement=node)
                block.scope.file.imports.append(binding)
                _bind(binding.name, binding)
        case ast.Try() | ast.TryStar():
            _read_try(node, block)
        case ast.For() | ast.AsyncFor() | ast.While():
            _read_loop(node, block)
        case ast.With() | ast.AsyncWith():
            _read_with(node, block)
        case ast.Match():
            _read_match(node, block)
        case ast.Global() | ast.Nonlocal():
            block.scope.outer_names.update(node.names)
        case _:
            for child in ast.iter_child_nodes(node):
                _read_expression(child, node, block)


def _read_assignment(node: ast.Assign | ast.AnnAssign | ast.AugAssign, block: Block) -> None:
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    for part in filter(None, (*targets, node.value)):
        _read_expression(part, node, block)
    if isinstance(targets[0], ast.Name) and targets[0].id == "__all__":
        _note_quoted_names(node, block)
    if isinstance(node, ast.AnnAssign):
        _read_annotation(node.annotation, node, block)
        is_bare = last_word(node.annotation) in ("Final", "TypeAlias") and not isinstance(
            node.annotation, ast.Subscript
        )
        if not is_bare:
            _bind_target(node.target, Binding("annotation", block, end_of(node), node.annotation, value=node.value))
            return
    for whole in targets:
        for target, value in unpack(whole, None if isinstance(node, ast.AugAssign) else node.value):
            _bind_target(target, Binding("value" if value else "unknown", block, end_of(node), value))


def _read_class(node: ast.ClassDef, block: Block) -> None:
    for part in (*node.decorator_list, *node.bases, *node.keywords):
        _read_expression(part, node, block)
    scope = block.scope.file.classes[node] = Scope(block.scope.file, node, block)
    _read_body(node.body, Block(scope, block))
    _bind(node.name, Binding("class", block, end_of(node), node))


def _read_try(node: ast.Try | ast.TryStar, block: Block) -> None:
    _read_body(node.body, block.inner("try", node))
    for handler in node.handlers:
        inner = block.inner("handler", node)
        if handler.type:
            _read_expression(handler.type, handler, block)
        if handler.name:
            _bind(handler.name, Binding("annotation", inner, start_of(handler), handler.type))
        _read_body(handler.body, inner)
    _read_body(node.orelse, block.inner("else", node))
    _read_body(node.finalbody, block)


def _read_loop(node: ast.For | ast.AsyncFor | ast.While, block: Block) -> None:
    inner = block.inner("loop", node)
    if isinstance(node, ast.While):
        _read_expression(node.test, node, inner)
    else:
        _read_expression(node.iter, node, block)
        _bind_unknown(node.target, inner, end_of(node.iter))
    _read_body(node.body, inner)
    _read_body(node.orelse, block.inner("body", node))


def _read_with(node: ast.With | ast.AsyncWith, block: Block) -> None:
    for item in node.items:
        _read_expression(item.context_expr, item, block)
        if isinstance(item.optional_vars, ast.Name):
            _bind(item.optional_vars.id, Binding("entered", block, end_of(item.optional_vars), item.context_expr))
        elif item.optional_vars:
            _bind_unknown(item.optional_vars, block, end_of(item.optional_vars))
    may_catch = any(last_word(item.context_expr) in ("suppress", "raises", "assertRaises") for item in node.items)
    _read_body(node.body, block.inner("with", node) if may_catch else block)


def _read_match(node: ast.Match, block: Block) -> None:
    _read_expression(node.subject, node, block)
    for case in node.cases:
        inner = block.inner("branch", node.subject)
        for pattern in ast.walk(case.pattern):
            if name := getattr(pattern, "name", None) or getattr(pattern, "rest", None):
                _bind(name, Binding("unknown", inner, start_of(pattern)))
        for part in filter(None, (case.pattern, case.guard)):
            _read_expression(part, case, inner)
        _read_body(case.body, inner)


def _open_function(node: Def | ast.Lambda, block: Block) -> Block:
    """The block of its body, with its parameters bound."""
    arguments, decorators = node.args, getattr(node, "decorator_list", [])
    for part in filter(None, (*decorators, *arguments.defaults, *arguments.kw_defaults)):
        _read_expression(part, node, block)
    body = Block(Scope(block.scope.file, node, block), block)
    positional, variadic = [*arguments.posonlyargs, *arguments.args], [arguments.vararg, arguments.kwarg]
    marks = set(map(last_word, decorators))
    for parameter in filter(None, (*positional, *arguments.kwonlyargs, *variadic)):
        _read_annotation(parameter.annotation, parameter, block)
        binding = Binding("unknown", body, START)
        if block.scope.is_class and [parameter] == positional[:1] and "staticmethod" not in marks:
            binding = Binding("cls" if "classmethod" in marks else "self", body, START, block.scope.node)
        elif parameter.annotation and parameter not in variadic:
            binding = Binding("annotation", body, START, parameter.annotation)
        _bind(parameter.arg, binding)
    _read_annotation(getattr(node, "returns", None), node, block)
    return body


def _read_annotation(annotation: ast.expr | None, parent: ast.AST, block: Block) -> None:
    if annotation:
        _read_expression(annotation, parent, block)
        _note_quoted_names(annotation, block)


def _note_quoted_names(node: ast.AST, block: Block) -> None:
    for text in filter(None, map(string_of, ast.walk(node))):
        block.scope.file.quoted_names.update(re.findall(r"\w+", text))


def _read_expression(root: ast.AST, holder: ast.AST, outermost: Block) -> None:
    """It keeps a stack of its own, since a long chain of operators is deeper than Python's."""
    file = outermost.scope.file
    pending: list[tuple[ast.AST, ast.AST, Block]] = [(root, holder, outermost)]
    while pending:
        node, parent, block = pending.pop()
        if type(node) is ast.Name:
            if type(node.ctx) is not ast.Store:
                file.names[node.id].append(Site(node, parent, block))
        elif type(node) is ast.Attribute:
            file.attributes.append(Site(node, parent, block))
            pending.append((node.value, node, block))
        elif type(node) is ast.Call:
            pending += [
                (part, node, block) for part in (node.func, *node.args, *(each.value for each in node.keywords))
            ]
        elif type(node) is not ast.Constant:
            pending += [(part, node, inner) for part, inner in _parts_of(node, block)]


def _parts_of(node: ast.AST, block: Block) -> list[tuple[ast.AST, Block]]:
    """The nodes within an expression, each with the block that it runs in."""
    match node:
        case ast.IfExp():
            branch = block.inner("branch", node.test)
            return [(node.test, block), (node.body, branch), (node.orelse, branch)]
        case ast.BoolOp():
            parts: list[tuple[ast.AST, Block]] = []
            for value in node.values:
                parts.append((value, block))
                block = block.inner("branch", value)
            return parts
        case ast.Lambda():
            return [(node.body, _open_function(node, block))]
        case ast.NamedExpr():
            _bind(node.target.id, Binding("value", block, end_of(node), node.value))
        case ast.JoinedStr():
            block = block.inner("f-string", node)
        case _ if isinstance(node, _COMPREHENSIONS):
            inner, first = Block(Scope(block.scope.file, node, block), block), node.generators[0]
            for generator in node.generators:
                _bind_unknown(generator.target, inner, START)
            others = [part for part in ast.iter_child_nodes(node) if part is not first]
            return [(first.iter, block), *((part, inner) for part in (*first.ifs, *others))]
    return [(part, block) for part in ast.iter_child_nodes(node) if part._fields]


def _bind_unknown(whole: ast.expr, block: Block, position: Position) -> None:
    for target, _ in unpack(whole, None):
        _bind_target(target, Binding("unknown", block, position))


def _bind_target(target: ast.expr, binding: Binding) -> None:
    match target:
        case ast.Name(id=name):
            _bind(name, binding)
        case ast.Attribute(value=ast.Name(id=receiver), attr=name):
            for each in bindings_at(receiver, binding.block, binding.position):
                if each.sort in ("self", "cls") and each.node:
                    binding.block.scope.file.classes[each.node].attributes.setdefault(name, []).append(binding)


def _bind(name: str, binding: Binding) -> None:
    scope = binding.block.scope
    scope.file.bound_names.add(name)
    if name in scope.outer_names:
        outer = (block.scope for block in binding.block.chain() if block.scope is not scope)
        scope = next((each for each in outer if name in each.bindings and not each.is_class), scope.file.top.scope)
    scope.bindings.setdefault(name, []).append(binding)
