"""Reads a `def` or a `lambda`."""

import ast
import builtins
from collections.abc import Collection, Iterator

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    assignments,
    head_of,
    last_word,
    optional_source,
    source_of,
    statements_in,
    string_of,
    unpack,
)
from semver_bot._surfaces.python.reading.marks import docstring, read_marks, unconditional_warnings
from semver_bot._surfaces.python.reading.records import Function, Parameter, Passing, Signature, Variable

Def = ast.FunctionDef | ast.AsyncFunctionDef

TYPE_PARAMETERS = "__type_params__"
"""The call that stands for `[T: int]` in lowered source."""
ANY_NAME = "*"


def read_function(node: Def, warning_calls: Collection[str]) -> Function:
    result, type_parameters = split_type_parameters(node.returns)
    is_async = isinstance(node, ast.AsyncFunctionDef)
    last = node.body[-1]
    returned = last.value if isinstance(last, ast.Return) and result is None else None
    signature = Signature(
        read_parameters(node.args, node),
        optional_source(result),
        is_async,
        is_async and any(isinstance(inner, ast.Yield) for inner in ast.walk(node)),
        isinstance(returned, ast.Call) and not hasattr(builtins, head_of(returned)),
        type_parameters,
    )
    names = [parameter.name for parameter in signature.parameters]
    return Function(
        marks=read_marks(docstring(node.body), unconditional_warnings(node.body, warning_calls), names),
        signature=signature,
        decorators=tuple(map(source_of, node.decorator_list)),
    )


def split_type_parameters(node: ast.expr | None) -> tuple[ast.expr | None, tuple[tuple[str, str | None], ...]]:
    if not (isinstance(node, ast.Call) and head_of(node) == TYPE_PARAMETERS):
        return node, ()
    bounds = ((str(keyword.arg), source_of(keyword.value)) for keyword in node.keywords)
    return argument(node, 0), tuple((name, None if bound == "..." else bound) for name, bound in bounds)


def read_parameters(arguments: ast.arguments, function: ast.AST) -> tuple[Parameter, ...]:
    def plain(node: ast.arg, passing: Passing, default: ast.expr | None) -> Parameter:
        return Parameter(node.arg, passing, optional_source(node.annotation), optional_source(default))

    positional = [*arguments.posonlyargs, *arguments.args]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    parameters = [
        plain(node, Passing.POSITIONAL_ONLY if position < len(arguments.posonlyargs) else Passing.EITHER, default)
        for position, (node, default) in enumerate(zip(positional, defaults, strict=True))
    ]
    if arguments.vararg:
        parameters.append(_variadic(arguments.vararg, Passing.VAR_POSITIONAL, function))
    for node, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        parameters.append(plain(node, Passing.KEYWORD_ONLY, default))
    if arguments.kwarg:
        parameters.append(_variadic(arguments.kwarg, Passing.VAR_KEYWORD, function))
    return tuple(parameters)


def _variadic(node: ast.arg, passing: Passing, function: ast.AST) -> Parameter:
    forwarded = inspected = False
    for inner in ast.walk(function):
        match inner:
            case (
                ast.Starred(value=ast.Name(id=name))
                | ast.keyword(arg=None, value=ast.Name(id=name))
                | ast.Subscript(value=ast.Name(id=name), slice=ast.Constant())
                | ast.Attribute(value=ast.Name(id=name), attr="pop" | "get")
            ) if name == node.arg:
                forwarded = True
            case ast.If(test=test) if passing is Passing.VAR_POSITIONAL:
                inspected |= any(isinstance(part, ast.Name) and part.id == node.arg for part in ast.walk(test))
    return Parameter(node.arg, passing, optional_source(node.annotation), None, forwarded, inspected)


def instance_attributes(method: Def) -> Iterator[tuple[str, Variable, ast.stmt]]:
    """What a method sets on its instance. `ANY_NAME` stands for names that are computed."""
    parameters = [*method.args.posonlyargs, *method.args.args]
    if not parameters or any(last_word(decorator) == "staticmethod" for decorator in method.decorator_list):
        return
    instance = parameters[0].arg
    for statement in statements_in(method.body):
        if not isinstance(statement, ast.stmt):
            continue
        annotation = source_of(statement.annotation) if isinstance(statement, ast.AnnAssign) else None
        for target in _targets(statement):
            is_own = isinstance(target, ast.Attribute) and isinstance(target.value, ast.Name)
            # `__new__` builds its instance in a local variable.
            if is_own and (head_of(target).startswith(f"{instance}.") or method.name == "__new__"):
                yield last_word(target), Variable(annotation=annotation, on_instance=True), statement
        if name := _set_by_name(statement, instance):
            yield name, Variable(on_instance=True), statement


def _targets(statement: ast.stmt) -> list[ast.expr]:
    if isinstance(statement, ast.With):
        return [
            target for item in statement.items if item.optional_vars for target, _ in unpack(item.optional_vars, None)
        ]
    return [target for target, _ in assignments(statement)]


def _set_by_name(statement: ast.stmt, instance: str) -> str | None:
    match statement:
        case ast.Expr(value=ast.Call(args=[ast.Name(id=owner), name, _]) as call) if owner == instance:
            return (string_of(name) or ANY_NAME) if "setattr" in last_word(call) else None
        case ast.Expr(value=ast.Call() as call) if head_of(call) == f"{instance}.__dict__.update":
            return ANY_NAME
        case ast.Assign(targets=[ast.Subscript(slice=name) as target]) if head_of(target) == f"{instance}.__dict__":
            return string_of(name) or ANY_NAME
    return None
