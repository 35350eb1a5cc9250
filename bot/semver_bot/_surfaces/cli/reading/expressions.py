"""The values of expressions."""

import ast
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from semver_bot._surfaces.cli.reading import nodes
from semver_bot._surfaces.cli.reading.library import bounded, items_of, joined, key_of
from semver_bot._surfaces.cli.reading.objects import function_of, member_of
from semver_bot._surfaces.cli.reading.operators import arithmetic, comparison, item_at, sliced, subscripted
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Call,
    External,
    Function,
    Lazy,
    Scope,
    Value,
    force,
    lazily,
    settled,
    truth,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.tracer import Tracer


def evaluate(tracer: "Tracer", node: ast.expr, scope: Scope) -> Value:
    tracer.step()
    handler = _HANDLERS.get(type(node))
    return handler(tracer, node, scope) if handler else UNKNOWN


def _name(tracer: "Tracer", node: ast.Name, scope: Scope) -> Value:
    for each in scope.chain():
        if each.binds(node.id):
            return settled(each.names[node.id])
    if (builtin := tracer.language.builtin(node.id)) is not UNKNOWN:
        return builtin
    modules = [module for each in scope.chain() for module in each.fallbacks]
    found = (force(member_of(tracer, module, node.id)) for module in modules)
    return Lazy(lambda: next((value for value in found if value is not UNKNOWN), UNKNOWN)) if modules else UNKNOWN


def _sequence(tracer: "Tracer", elements: list[ast.expr], scope: Scope) -> list[Value]:
    values: list[Value] = []
    for element in elements:
        if isinstance(element, ast.Starred):
            values += items_of(evaluate(tracer, element.value, scope))
        else:
            values.append(evaluate(tracer, element, scope))
    return values if bounded(values) is values else [UNKNOWN]


def _dict(tracer: "Tracer", node: ast.Dict, scope: Scope) -> Value:
    table: dict[Value, Value] = {}
    for key, item in zip(node.keys, node.values, strict=True):
        value = evaluate(tracer, item, scope)
        if key:
            table[key_of(evaluate(tracer, key, scope))] = value
        else:
            table |= spread if isinstance(spread := force(value), dict) else {UNKNOWN: UNKNOWN}
    return table


def _call(tracer: "Tracer", node: ast.Call, scope: Scope) -> Value:
    if isinstance(node.func, ast.Name) and node.func.id == "super":
        return evaluate(tracer, nodes.name("<super>"), scope)
    callee = evaluate(tracer, node.func, scope)
    method = node.func.attr if isinstance(node.func, ast.Attribute) else ""
    if tracer.language.verbs.fullmatch(method):
        callee = force(callee)
    call = Call(tracer, (scope.path, node.lineno), _sequence(tracer, node.args, scope))
    call.partial = any(isinstance(arg, ast.Starred) for arg in node.args) and call.arguments[-1:] == [UNKNOWN]
    for keyword in node.keywords:
        value = evaluate(tracer, keyword.value, scope)
        if keyword.arg:
            call.keywords[keyword.arg] = value
        else:
            table = spread if isinstance(spread := force(value), dict) else {UNKNOWN: UNKNOWN}
            call.keywords |= {key: item for key, item in table.items() if isinstance(key, str)}
            call.partial |= UNKNOWN in table
    return tracer.call(callee, call)


def _unary(tracer: "Tracer", node: ast.UnaryOp, scope: Scope) -> Value:
    operand = evaluate(tracer, node.operand, scope)
    if isinstance(node.op, ast.Not):
        return UNKNOWN if (holds := truth(operand)) is None else not holds
    return lazily(partial(arithmetic, ast.Sub(), 0), operand) if isinstance(node.op, ast.USub) else UNKNOWN


def _connective(tracer: "Tracer", node: ast.BoolOp, scope: Scope) -> Value:
    decisive = isinstance(node.op, ast.Or)

    def from_operand(index: int) -> Value:
        value = evaluate(tracer, node.values[index], scope)
        if index + 1 == len(node.values) or (holds := truth(value)) is decisive:
            return value
        rest = partial(from_operand, index + 1)
        return tracer.branch([lambda: value, rest]) if holds is None else rest()

    return from_operand(0)


def _compare(tracer: "Tracer", node: ast.Compare, scope: Scope) -> Value:
    left, right = (settled(evaluate(tracer, side, scope)) for side in (node.left, node.comparators[0]))
    return UNKNOWN if node.ops[1:] else comparison(node.ops[0], left, right)


def _conditional(tracer: "Tracer", node: ast.IfExp, scope: Scope) -> Value:
    holds = truth(evaluate(tracer, node.test, scope))
    arms = [partial(evaluate, tracer, arm, scope) for arm in (node.body, node.orelse)]
    return tracer.branch(arms) if holds is None else arms[not holds]()


def _subscript(tracer: "Tracer", node: ast.Subscript, scope: Scope) -> Value:
    owner = evaluate(tracer, node.value, scope)
    if isinstance(node.slice, ast.Slice):
        ends = (node.slice.lower, node.slice.upper, node.slice.step)
        return lazily(sliced, owner, *(evaluate(tracer, end, scope) if end else None for end in ends))
    index = evaluate(tracer, node.slice, scope)
    if isinstance(owner := settled(owner), External | Lazy):
        # The arguments of a generic type are left unread.
        return lazily(lambda known: subscripted(known, index), owner)
    return lazily(item_at, owner, index)


def iterate(tracer: "Tracer", node: ast.expr, scope: Scope) -> list[Value]:
    """What a loop meets. Once the command line has been parsed, that is not worth reading another file for."""
    items = settled(evaluate(tracer, node, scope))
    return [UNKNOWN] if isinstance(items, Lazy) and tracer.is_idle and not items.promising() else items_of(items)


def _comprehension(tracer: "Tracer", node: ast.ListComp | ast.DictComp, outer: Scope) -> Value:
    scope = outer.inner()

    def rounds(generators: list[ast.comprehension]) -> Iterator[bool]:
        """Binds the names for each round, and says whether it surely takes place."""
        if not generators:
            yield True
            return
        for item in iterate(tracer, generators[0].iter, scope):
            tracer.assign(generators[0].target, item, scope)
            tests = {truth(force(evaluate(tracer, test, scope))) for test in generators[0].ifs}
            if False not in tests:
                yield from (sure and None not in tests for sure in rounds(generators[1:]))

    values: list[Value] = []
    for sure in rounds(node.generators):
        elements = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        values += [_sequence(tracer, elements, scope)] + [[UNKNOWN, UNKNOWN]] * (not sure)
    if isinstance(node, ast.DictComp):
        return {key_of(pair[0]): pair[-1] for pair in values}
    return [value[0] for value in values]


def _formatted(tracer: "Tracer", node: ast.FormattedValue, scope: Scope) -> Value:
    return evaluate(tracer, node.value, scope) if node.conversion == -1 and not node.format_spec else UNKNOWN


def _named(tracer: "Tracer", node: ast.NamedExpr, scope: Scope) -> Value:
    tracer.assign(node.target, value := evaluate(tracer, node.value, scope), scope)
    return value


def _effect(tracer: "Tracer", node: nodes.Effect, scope: Scope) -> Value:
    tracer.execute([node.statement], scope)
    return evaluate(tracer, node.value, scope)


def _routine(tracer: "Tracer", node: nodes.Routine, scope: Scope) -> Value:
    return Function(node.name, node.formals, node.body, scope, (scope.path, node.lineno), source=node.source)


def _yield(tracer: "Tracer", node: ast.Yield | ast.YieldFrom, scope: Scope) -> Value:
    value = evaluate(tracer, node.value, scope) if node.value else None
    tracer.frame.yielded += items_of(value) if isinstance(node, ast.YieldFrom) else [value]
    return UNKNOWN


_HANDLERS: dict[type, Callable[["Tracer", Any, Scope], Value]] = {
    ast.Constant: lambda tracer, node, scope: bounded(node.value),
    ast.Name: _name,
    ast.Attribute: lambda tracer, node, scope: member_of(tracer, evaluate(tracer, node.value, scope), node.attr),
    ast.Call: _call,
    ast.List: lambda tracer, node, scope: _sequence(tracer, node.elts, scope),
    ast.Set: lambda tracer, node, scope: _sequence(tracer, node.elts, scope),
    ast.Tuple: lambda tracer, node, scope: tuple(_sequence(tracer, node.elts, scope)),
    ast.Dict: _dict,
    ast.JoinedStr: lambda tracer, node, scope: lazily(
        lambda *all_: joined(all_), *_sequence(tracer, node.values, scope)
    ),
    ast.FormattedValue: _formatted,
    ast.BinOp: lambda tracer, node, scope: lazily(
        partial(arithmetic, node.op), evaluate(tracer, node.left, scope), evaluate(tracer, node.right, scope)
    ),
    ast.UnaryOp: _unary,
    ast.BoolOp: _connective,
    ast.Compare: _compare,
    ast.IfExp: _conditional,
    ast.Subscript: _subscript,
    ast.NamedExpr: _named,
    ast.Await: lambda tracer, node, scope: evaluate(tracer, node.value, scope),
    ast.Lambda: lambda tracer, node, scope: function_of(node, scope),
    nodes.Routine: _routine,
    nodes.Effect: _effect,
    **dict.fromkeys((ast.Yield, ast.YieldFrom), _yield),
    **dict.fromkeys((ast.ListComp, ast.SetComp, ast.GeneratorExp, ast.DictComp), _comprehension),
}
