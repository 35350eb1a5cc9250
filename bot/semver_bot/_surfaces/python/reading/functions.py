"""Reads a `def` or a `lambda`."""

import ast
import builtins
import re
from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from semver_bot._languages.python.syntax import TYPE_PARAMETERS
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.expressions import (
    Def,
    argument,
    head_of,
    last_word,
    optional_source,
    source_of,
    statements_in,
)
from semver_bot._surfaces.python.reading.marks import docstring, is_about, read_marks
from semver_bot._surfaces.python.reading.records import Function, Parameter, Passing, Signature, TypeParameter
from semver_bot._surfaces.python.reading.warnings import unconditional_warnings

_FRAMEWORK_HOOK = lazy_pattern(r"(?:\w+\.)?(?:(?:field_|model_|root_)?validator|(?:field|model)_serializer)")


def read_def(node: Def, earlier: Function | None, warning_calls: Collection[str]) -> Function:
    """The function, joined with the `earlier` one of its name if it is that one's setter or next overload."""
    function = _read_function(node, warning_calls)
    decorators = set(map(last_word, node.decorator_list))
    if "setter" in decorators:
        getter = earlier or Function(signature=Signature(), decorators=("property",))  # A base class has it.
        value = function.signature.parameters[1:2]
        return replace(getter, has_setter=True, setter_annotation=value[0].annotation if value else None)
    if earlier and is_accessor(node):
        return replace(earlier, has_deleter=earlier.has_deleter or "deleter" in decorators)
    overloads = earlier.overloads if earlier and earlier.is_only_overloads else ()
    if "overload" not in decorators:
        return replace(function, overloads=overloads)
    # One deprecated overload does not deprecate the function.
    kept = tuple(each for each in function.decorators if not re.search(r"\b(overload|deprecated)\b", each))
    return replace(function, decorators=kept, overloads=(*overloads, function.signature), is_only_overloads=True)


def is_accessor(node: Def) -> bool:
    """Whether it adds to an earlier function of its name, as `@name.setter` does."""
    return any(head_of(decorator).startswith(f"{node.name}.") for decorator in node.decorator_list)


def _read_function(node: Def, warning_calls: Collection[str]) -> Function:
    result, type_parameters = split_type_parameters(node.returns)
    last = node.body[-1]
    returned = last.value if isinstance(last, ast.Return) and result is None else None
    signature = Signature(
        parameters=read_parameters(node.args, node.body),
        returns=optional_source(result),
        is_async=isinstance(node, ast.AsyncFunctionDef),
        is_generator=any(map(_yields, statements_in(node.body))),
        returns_call=isinstance(returned, ast.Call) and not hasattr(builtins, head_of(returned)),
        type_parameters=type_parameters,
    )
    names = [parameter.name for parameter in signature.parameters]
    warnings = unconditional_warnings(node.body, warning_calls)
    return Function(
        marks=read_marks(docstring(node.body), names),
        warnings=tuple(warning for warning in warnings if not is_about(names, warning.message)),
        incidental=any(_FRAMEWORK_HOOK.fullmatch(head_of(decorator)) for decorator in node.decorator_list),
        signature=signature,
        decorators=tuple(map(source_of, node.decorator_list)),
        only_raises=_only_raises(node.body),
    )


def _only_raises(body: list[ast.stmt]) -> bool:
    match body[1:] if docstring(body) else body:
        case [ast.Raise(exc=ast.expr() as error)]:
            return head_of(error) == "NotImplementedError"
    return False


def _yields(statement: ast.AST) -> bool:
    return isinstance(getattr(statement, "value", None), ast.Yield | ast.YieldFrom)


def split_type_parameters(node: ast.expr | None) -> tuple[ast.expr | None, tuple[TypeParameter, ...]]:
    """The annotation, and the type parameters that lowering has wrapped around it."""
    if not (isinstance(node, ast.Call) and head_of(node) == TYPE_PARAMETERS):
        return node, ()
    parameters = []
    for keyword in node.keywords:
        match keyword:
            case ast.keyword(arg=str(name), value=ast.Tuple(elts=[bound, ast.Constant(value=bool(is_optional))])):
                parameters.append(
                    TypeParameter(name, None if source_of(bound) == "None" else source_of(bound), is_optional)
                )
    return argument(node, 0), tuple(parameters)


def read_parameters(arguments: ast.arguments, body: Sequence[ast.AST]) -> tuple[Parameter, ...]:
    nodes = [node for part in body for node in ast.walk(part)] if arguments.vararg or arguments.kwarg else []
    relayed = {name for node in nodes if isinstance(node, ast.Call) for name in _beside_unpacking(node)}

    def plain(node: ast.arg, passing: Passing, default: ast.expr | None) -> Parameter:
        annotation = optional_source(node.annotation)
        return Parameter(node.arg, passing, annotation, optional_source(default), forwarded=node.arg in relayed)

    positional = [*arguments.posonlyargs, *arguments.args]
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    parameters = [
        plain(node, Passing.POSITIONAL_ONLY if position < len(arguments.posonlyargs) else Passing.EITHER, default)
        for position, (node, default) in enumerate(zip(positional, defaults, strict=True))
    ]
    if arguments.vararg:
        parameters.append(_variadic(arguments.vararg, Passing.VAR_POSITIONAL, nodes))
    for node, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True):
        parameters.append(plain(node, Passing.KEYWORD_ONLY, default))
    if arguments.kwarg:
        parameters.append(_variadic(arguments.kwarg, Passing.VAR_KEYWORD, nodes))
    return tuple(parameters)


def _beside_unpacking(call: ast.Call) -> list[str]:
    """The `a` of `f(a, *args)` and of `f(b=a, **kwargs)`."""
    unpacks = any(isinstance(each, ast.Starred) for each in call.args) or any(not each.arg for each in call.keywords)
    values = [*call.args, *(keyword.value for keyword in call.keywords)] if unpacks else []
    return [value.id for value in values if isinstance(value, ast.Name)]


def _variadic(node: ast.arg, passing: Passing, body: list[ast.AST]) -> Parameter:
    def mentions(nodes: Iterable[ast.AST]) -> bool:
        return any(isinstance(each, ast.Name) and each.id == node.arg for each in nodes)

    tests = (part for each in body if isinstance(each, ast.If) for part in ast.walk(each.test))
    return Parameter(
        node.arg,
        passing,
        optional_source(node.annotation),
        forwarded=mentions(_taken_apart(each) for each in body if not isinstance(each, ast.Name)),
        inspected=passing is Passing.VAR_POSITIONAL and mentions(tests),
        ignored=not mentions(body),
    )


def _taken_apart(node: ast.AST) -> ast.AST:
    """The `x` of `*x`, `**x`, `x[0]`, `x.pop` and `x.get`."""
    match node:
        case (
            ast.Starred(value=inner)
            | ast.keyword(arg=None, value=inner)
            | ast.Subscript(value=inner, slice=ast.Constant())
            | ast.Attribute(value=inner, attr="pop" | "get")
        ):
            return inner
    return node
