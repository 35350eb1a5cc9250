"""Reads what a function does to a module when it is called, and applies that to one call."""

import ast
import copy
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator

from msgspec.structs import replace

from semver_bot._surfaces.python.reading.expressions import (
    Def,
    assignments,
    blocks_of,
    dotted_name,
    head_of,
    parse_expression,
    source_of,
    statements_in,
    string_of,
)
from semver_bot._surfaces.python.reading.getattr_hooks import read_getattr
from semver_bot._surfaces.python.reading.records import NO_EFFECTS, UNREAD, Effects, Function, Passing, Served
from semver_bot._surfaces.python.reading.stores import (
    Loops,
    Store,
    is_own_module,
    loop_of,
    stored_by_assignment,
    stored_by_call,
    within,
)

_FROM_THE_ARGUMENTS = "__arguments__"
"""In a function's ways, a local variable. It is taken to hold what the call's arguments do."""


def effects_of(function: Def, warning_calls: Collection[str]) -> Effects | None:
    statements = list(statements_in(function.body))
    parameters = [node.arg for node in ast.walk(function.args) if isinstance(node, ast.arg)]
    variables = {
        target.id: value
        for statement in statements
        for target, value in assignments(statement)
        if isinstance(target, ast.Name) and target.id not in parameters
    }
    inner_functions = {each.name: each for each in statements if isinstance(each, Def)}

    def without_locals(ways: Iterable[Served]) -> tuple[Served, ...]:
        return _rewritten(ways, lambda name: ast.Name(_FROM_THE_ARGUMENTS) if name in variables else None)

    def hook_ways(name: str) -> tuple[Served, ...]:
        hook = inner_functions.get(name)
        return without_locals(read_getattr(hook, warning_calls)) if hook else (Served(None),)

    ways: dict[str, tuple[Served, ...]] = defaultdict(tuple)
    adds_to_all = False
    for store in _stores_in(function.body, ()):
        into = variables.get(head_of(store.into)) if isinstance(store.into, ast.Name) else None
        adds_to_all |= _is_all(into or store.into)
        if replaced := _module_replaced_by(store, parameters):
            ways[replaced] += (Served(_FROM_THE_ARGUMENTS),)
        if (receiver := _receiver(into or store.into, parameters)) is None:
            continue
        match store.names:
            case ast.Dict(keys=[ast.Constant(value="__getattr__")], values=[hook]):
                ways[receiver] += hook_ways(head_of(hook))
            case ast.List(elts=[ast.Constant(value="__getattr__")]):
                ways[receiver] += (Served(None),)
            case ast.Dict(keys=[ast.Constant()]) | ast.List(elts=[ast.Constant()]) if receiver:
                pass  # Most functions do this to an argument, and few arguments are modules.
            case _:
                ways[receiver] += without_locals([store.way])
    binds = tuple(name for each in statements if isinstance(each, ast.Global) for name in each.names)
    effects = Effects(
        binds=binds,
        adds_to_all=adds_to_all or "__all__" in binds or any(map(_has_all_as_a_key, variables.values())),
        at_home=ways.pop("", ()),
        through=dict(ways),
        hook=hook_ways("__getattr__") if "__getattr__" in inner_functions else (),
    )
    return None if effects == NO_EFFECTS else effects


def _is_all(node: ast.expr) -> bool:
    """Whether the expression is some module's `__all__`: as a name, as an attribute, or looked up by that string."""
    match node:
        case ast.Name(id="__all__") | ast.Attribute(attr="__all__") | ast.Subscript(slice=ast.Constant("__all__")):
            return True
        case ast.Call(args=arguments):
            return "__all__" in map(string_of, arguments)
    return False


def _has_all_as_a_key(value: ast.expr | None) -> bool:
    """Whether the expression is the namespace for a new module."""
    return isinstance(value, ast.Dict) and "__all__" in map(string_of, filter(None, value.keys))


def _stores_in(body: Iterable[ast.AST], loops: Loops) -> Iterator[Store]:
    for statement in body:
        if isinstance(statement, ast.Assign):
            for target, value in assignments(statement):
                if store := stored_by_assignment(target, value, loops):
                    yield store
        elif isinstance(statement, ast.Expr):
            if isinstance(statement.value, ast.Call) and (store := stored_by_call(statement.value, loops)):
                yield store
        else:
            inner_loops = [*loops, loop_of(statement)] if isinstance(statement, ast.For) else loops
            for block in blocks_of(statement):
                yield from _stores_in(block, inner_loops)


def _module_replaced_by(store: Store, parameters: Collection[str]) -> str | None:
    """The parameter in `sys.modules[parameter] = stand_in`."""
    match store.names:
        case ast.Dict(keys=[ast.Name(id=name)]) | ast.List(elts=[ast.Name(id=name)]) if name in parameters:
            return name if dotted_name(store.into) == "sys.modules" else None
    return None


def _receiver(into: ast.expr, parameters: Collection[str]) -> str | None:
    """The parameter through which a function reaches what it stores into. Empty for the function's own module."""
    match into:
        case ast.Name(id=name):
            return name if name in parameters else None
        case ast.Attribute(value=module, attr="__dict__") | ast.Call(func=ast.Name(id="vars"), args=[module]):
            return _receiver(module, parameters)
        case ast.Subscript(slice=ast.Name(id=name)) if name in parameters and head_of(into).endswith("modules"):
            return name
    is_home = head_of(into).endswith(("globals", "modules", "import_module")) and is_own_module(source_of(into))
    return "" if is_home else None


def arguments_by_parameter(function: Function, call: ast.Call) -> dict[str, ast.expr]:
    """What each parameter gets in this call. One that cannot be told is left out."""
    parameters = function.signature.parameters
    is_unpacked = any(isinstance(each, ast.Starred) for each in call.args) or not all(k.arg for k in call.keywords)
    if is_unpacked:
        return {}
    given = {each.name: parse_expression(each.default) for each in parameters if each.default}
    positional = [each.name for each in parameters if each.passing <= Passing.EITHER]
    given.update(zip(positional, call.args, strict=False))
    given.update((str(keyword.arg), keyword.value) for keyword in call.keywords)
    return given


def applied(
    ways: Iterable[Served], function: Function, call: ast.Call, loops: Loops = (), is_at_home: bool = True
) -> tuple[Served, ...]:
    """A function's ways, in the terms of the file that calls it. Away from home, its own globals cannot be read."""
    given = arguments_by_parameter(function, call)
    parameters = {each.name for each in function.signature.parameters}

    def meaning(name: str) -> ast.expr | None:
        if name in given:
            return given[name]
        if name in parameters or name == _FROM_THE_ARGUMENTS:
            return ast.Call(ast.Name(_FROM_THE_ARGUMENTS), call.args, call.keywords)
        return None if is_at_home else parse_expression(UNREAD)

    return tuple(
        replace(
            way,
            names=way.names and source_of(within(loops, parse_expression(way.names))),
            result=way.result if is_at_home else None,
        )
        for way in _rewritten(ways, meaning)
    )


def _rewritten(ways: Iterable[Served], meaning: Callable[[str], ast.expr | None]) -> tuple[Served, ...]:
    def rewrite(text: str) -> str:
        expression = copy.deepcopy(parse_expression(text))
        clauses = (node for node in ast.walk(expression) if isinstance(node, ast.comprehension))
        loop_variables = {
            head_of(node) for each in clauses for node in ast.walk(each.target) if isinstance(node, ast.Name)
        }
        return source_of(_Substitution(meaning, {"dict", *loop_variables}).visit(expression))

    return tuple(replace(way, names=way.names and rewrite(way.names)) for way in ways)


class _Substitution(ast.NodeTransformer):
    def __init__(self, meaning: Callable[[str], ast.expr | None], kept: Collection[str]) -> None:
        self._meaning = meaning
        self._kept = kept

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return node if node.id in self._kept else self._meaning(node.id) or node
