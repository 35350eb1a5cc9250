"""The values of expressions."""

import ast
import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from semver_bot._surfaces.cli.reading import nodes
from semver_bot._surfaces.cli.reading.library import bounded, interpolated, is_exact, items_of, joined, key_of
from semver_bot._surfaces.cli.reading.objects import function_of, member_of
from semver_bot._surfaces.cli.reading.values import (
    SCALARS,
    UNKNOWN,
    Builtin,
    Call,
    External,
    Function,
    Lazy,
    Method,
    Scope,
    Value,
    declarations_in,
    force,
    lazily,
    settled,
    truth,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.tracer import Tracer

_ARITHMETIC: dict[type, Callable[[Any, Any], Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: lambda left, right: left << right if right < 100 else UNKNOWN,
    ast.Pow: lambda left, right: left**right if abs(right) < 100 else UNKNOWN,
}


def evaluate(tracer: "Tracer", node: ast.expr, scope: Scope) -> Value:
    tracer.step()
    handler = _HANDLERS.get(type(node))
    return handler(tracer, node, scope) if handler else UNKNOWN


def _name(tracer: "Tracer", node: ast.Name, scope: Scope) -> Value:
    for each in scope.chain():
        if node.id in each.names:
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


def arithmetic(op: ast.operator, left: Value, right: Value) -> Value:
    if isinstance(op, ast.Mod):
        return interpolated(left, list(right) if isinstance(right, tuple) else [right])
    if isinstance(op, ast.BitOr) and isinstance(left, dict):
        return left | (right if isinstance(right, dict) else {UNKNOWN: UNKNOWN})
    if isinstance(op, ast.Add | ast.BitOr) and any(isinstance(side, list | tuple) for side in (left, right)):
        return bounded(items_of(left) + items_of(right))
    if isinstance(op, ast.BitOr):
        return External("typing.Union", (left, right))
    if isinstance(op, ast.Add) and isinstance(left, str):
        return joined([left, right])
    if isinstance(left, int | float) and isinstance(right, int | float) and type(op) in _ARITHMETIC:
        with suppress(ArithmeticError, TypeError, ValueError):
            return bounded(_ARITHMETIC[type(op)](left, right))
    return UNKNOWN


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
    op, holds = node.ops[0], None
    if isinstance(left, External) and left.name == "sys.version_info" and isinstance(op, ast.Lt | ast.Gt | ast.GtE):
        return not isinstance(op, ast.Lt)  # The newest Python, so that the answer does not depend on the host.
    if isinstance(op, ast.In | ast.NotIn) and isinstance(right, list | tuple | dict):
        answers = {_equal(left, item) for item in right}
        holds = True if True in answers else None if None in answers else False
    elif isinstance(op, ast.Eq | ast.NotEq | ast.Is | ast.IsNot):
        holds = _equal(left, right)
    elif isinstance(op, ast.Lt | ast.Gt) and isinstance(left, int) and isinstance(right, int):
        holds = left < right if isinstance(op, ast.Lt) else left > right
    if holds is None or node.ops[1:]:
        return UNKNOWN
    return holds != isinstance(op, ast.NotIn | ast.NotEq | ast.IsNot)


def _equal(left: Value, right: Value) -> bool | None:
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return left == right
    return False if (left is None or right is None) and None not in (truth(left), truth(right)) else None


def _conditional(tracer: "Tracer", node: ast.IfExp, scope: Scope) -> Value:
    holds = truth(evaluate(tracer, node.test, scope))
    arms = [partial(evaluate, tracer, arm, scope) for arm in (node.body, node.orelse)]
    return tracer.branch(arms) if holds is None else arms[not holds]()


def _subscript(tracer: "Tracer", node: ast.Subscript, scope: Scope) -> Value:
    owner = evaluate(tracer, node.value, scope)
    if isinstance(node.slice, ast.Slice):
        ends = (node.slice.lower, node.slice.upper, node.slice.step)
        return lazily(_sliced, owner, *(evaluate(tracer, end, scope) if end else None for end in ends))
    index = evaluate(tracer, node.slice, scope)
    if isinstance(owner := settled(owner), External | Lazy):
        # The arguments of a generic type are left unread.
        return lazily(lambda known: _subscripted(known, index), owner)
    return lazily(item_at, owner, index)


def _subscripted(owner: Value, index: Value) -> Value:
    if isinstance(owner, External):
        return External(owner.name, index if isinstance(index, tuple) else (index,))
    return item_at(owner, force(index))


def _sliced(owner: Value, *ends: Value) -> Value:
    if isinstance(owner, External):
        return External(owner.name, (*owner.subscript, ends[0]))
    are_known = ends[2] != 0 and all(isinstance(end, int | None) for end in ends)
    return owner[slice(*ends)] if are_known and is_exact(owner) and not isinstance(owner, dict) else UNKNOWN


def item_at(owner: Value, index: Value) -> Value:
    if isinstance(owner, dict):
        if key_of(index) is UNKNOWN:
            # Whichever entry it is, a parser among them may now be added to.
            for declaration in declarations_in(owner):
                declaration.escape("")
            return _any_of([entry for entry in owner.values() if isinstance(entry, Function | Method)])
        return owner.get(index, UNKNOWN)
    if isinstance(owner, str | list | tuple) and isinstance(index, int) and -len(owner) <= index < len(owner):
        return owner[index]
    return UNKNOWN


def _any_of(functions: list[Value]) -> Value:
    """One of a table of functions, such as the subcommands that a program dispatches to."""

    def call_each(call: Call) -> Value:
        return call.tracer.branch([*(partial(call.tracer.call, each, call) for each in functions), lambda: UNKNOWN])

    return Builtin(call_each) if functions else UNKNOWN


def _comprehension(tracer: "Tracer", node: ast.ListComp | ast.DictComp, outer: Scope) -> Value:
    scope = outer.inner()

    def rounds(generators: list[ast.comprehension]) -> Iterator[bool]:
        """Binds the names for each round, and says whether it surely takes place."""
        if not generators:
            yield True
            return
        for item in items_of(evaluate(tracer, generators[0].iter, scope)):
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
