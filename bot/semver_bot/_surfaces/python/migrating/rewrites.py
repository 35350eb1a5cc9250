"""The template for one call: after a forwarding body, or with its arguments put where they used to go."""

import ast
from collections.abc import Iterable

from semver_bot._surfaces.migrating.interface import NeedsAPerson
from semver_bot._surfaces.python.migrating.calls import (
    Argument,
    Arguments,
    arguments_in,
    arguments_of,
    bind,
    parameter_for,
    positional_of,
)
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.placeholders import (
    CALLEE,
    RECEIVER,
    Imported,
    in_order,
    index_of,
    placeholder,
    substituted,
)
from semver_bot._surfaces.python.migrating.proofs import Forwarding
from semver_bot._surfaces.python.migrating.translation import has_same_default, written_default
from semver_bot._surfaces.python.reading.expressions import dotted_name, parse_expression
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.fallbacks import fallback_for
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.values import Plain

_EFFECTS = (ast.Call, ast.Await, ast.Yield, ast.YieldFrom, ast.NamedExpr)
_BY_NAME = (Passing.EITHER, Passing.KEYWORD_ONLY)


def forwarded(proof: Forwarding, arguments: Arguments, receiver: ast.expr | None) -> ast.expr:
    """The forwarding body, with the call's arguments in place of its parameters."""
    bound = bind(proof.form, arguments)
    if bound is None or arguments.has_more:
        raise NeedsAPerson("Which parameter takes each argument cannot be told here.")
    given = list(zip(bound, arguments.given, strict=True))
    values = {each.name: placeholder(argument.index) for each, argument in given if not each.is_variadic}
    body = _in_the_callers_style(proof, given)

    def value_of(name: ast.Name) -> ast.expr:
        if isinstance(name, Imported) or name.id == RECEIVER or index_of(name.id) is not None:
            return name
        if value := values.get(name.id) or proof.defaults.get(name.id):
            return value
        raise NeedsAPerson(f"The value of `{name.id}` cannot be written out here.")

    template = substituted(_unpacked(body, proof.form, given), value_of)
    originals = {placeholder(each.index).id: each.value for each in arguments.given}
    if receiver and (_has_effects(receiver) or any(name.id == RECEIVER for name in in_order(template))):
        originals = {RECEIVER: receiver, **originals}
    if isinstance(template, ast.Call) and proof.callee and not arguments_in(template).has_more:
        if bind(proof.callee, arguments_in(template)) is None:
            raise NeedsAPerson("Its replacement does not take these arguments.")
        if not _keeps_the_order(template, originals):
            template = _by_name(template, proof.callee, list(originals))
    if sorted(name.id for name in in_order(template) if name.id in originals) != sorted(originals):
        raise NeedsAPerson("The rewrite would evaluate an argument twice, or drop it.")
    if not _keeps_the_order(template, originals):
        raise NeedsAPerson("The rewrite would evaluate the arguments in another order.")
    return template


def _in_the_callers_style(proof: Forwarding, given: list[tuple[Parameter, Argument]]) -> ast.expr:
    """The body, with by name what the caller gave by name, and without a default that the callee has too."""
    call, callee = proof.body, proof.callee
    if not isinstance(call, ast.Call) or callee is None:
        return call
    left_out = {each.name: each for each in proof.form.parameters if all(each is not taker for taker, _ in given)}
    by_name = {taker.name for taker, argument in given if argument.keyword}

    def is_needless(value: ast.expr, theirs: Parameter | None) -> bool:
        mine = left_out.get(dotted_name(value) or "")
        return bool(mine and theirs and has_same_default(proof.form, mine, callee, theirs))

    positional, keywords = list(call.args), list(call.keywords)
    takers = [parameter_for(callee, None, position) for position in range(len(positional))]
    changing = [is_needless(*pair) or dotted_name(pair[0]) in by_name for pair in zip(positional, takers, strict=True)]
    while any(changing[: len(positional)]) and not any(isinstance(each, ast.Starred) for each in positional):
        taker = takers[len(positional) - 1]
        if taker is None or taker.passing is not Passing.EITHER:
            break
        keywords.insert(0, ast.keyword(taker.name, positional.pop()))
    needed = [each for each in keywords if not is_needless(each.value, parameter_for(callee, each.arg, 0))]
    return ast.Call(call.func, positional, needed)


def _unpacked(body: ast.expr, form: Form, given: list[tuple[Parameter, Argument]]) -> ast.expr:
    """The body, with the call's own arguments in place of `*args` and `**kwargs`."""
    if not isinstance(body, ast.Call):
        return body
    extras = {each.name: [one for taker, one in given if taker is each] for each in form.parameters if each.is_variadic}
    positional: list[ast.expr] = []
    for node in body.args:
        rest = extras.get(dotted_name(node.value) or "") if isinstance(node, ast.Starred) else None
        positional += [node] if rest is None else [placeholder(each.index) for each in rest]
    keywords: list[ast.keyword] = []
    for keyword in body.keywords:
        rest = None if keyword.arg else extras.get(dotted_name(keyword.value) or "")
        keywords += [keyword] if rest is None else [ast.keyword(each.keyword, placeholder(each.index)) for each in rest]
    return ast.Call(body.func, positional, keywords)


def _has_effects(node: ast.expr) -> bool:
    return any(isinstance(part, _EFFECTS) for part in ast.walk(node))


def _keeps_the_order(template: ast.expr, originals: dict[str, ast.expr]) -> bool:
    """The order matters once something runs code, which may change what another argument reads."""
    variable = [name for name, value in originals.items() if in_order(value) or _has_effects(value)]
    if not any(map(_has_effects, originals.values())):
        return True
    inner_calls = [part for part in ast.walk(template) if isinstance(part, ast.Call) and part is not template]
    is_in_order = [name.id for name in in_order(template) if name.id in variable] == variable
    return is_in_order and not (inner_calls and len(variable) > 1)


def _by_name(template: ast.Call, callee: Form, order: list[str]) -> ast.Call:
    """Keywords can stand in any order, so they can keep the one that the arguments had."""
    takers = [parameter_for(callee, None, position) for position in range(len(template.args))]
    if not all(taker and taker.passing is Passing.EITHER for taker in takers):
        return template
    named = [ast.keyword(taker.name, value) for taker, value in zip(takers, template.args, strict=True) if taker]

    def first_use(keyword: ast.keyword) -> int:
        return min((order.index(name.id) for name in in_order(keyword.value) if name.id in order), default=len(order))

    return ast.Call(template.func, [], sorted([*named, *template.keywords], key=first_use))


def rearranged(library: Library, old: Form, new: Form, call: ast.Call, skipped: int, pinned: Iterable[str]) -> ast.Call:
    """The call, with each argument going to the parameter of its old name, and the old defaults written out.

    `skipped` counts the arguments in front that no form has: the instance, in `Base.method(self)`.
    """
    arguments = arguments_of(call)
    own = arguments.given[skipped:]
    bound = bind(old, Arguments(own))
    if bound is None or arguments.has_more:
        raise NeedsAPerson("Which parameter takes each argument cannot be told here.")
    result = ast.Call(ast.Name(CALLEE), [], [])
    for parameter, argument in zip(bound, own, strict=True):
        _add(result, old, new, parameter, argument.keyword, placeholder(argument.index))
    for parameter in (each for each in old.parameters if each.name in pinned):
        if (default := old_default(library, old, parameter)) is None:
            raise NeedsAPerson(f"The old default of `{parameter.name}` cannot be written out.")
        _add(result, old, new, parameter, parameter.name, default)
    if bind(new, arguments_in(result)) is None:
        raise NeedsAPerson("")
    result.args[:0] = map(placeholder, range(skipped))
    return result


def _add(call: ast.Call, old: Form, new: Form, parameter: Parameter, keyword: str | None, value: ast.expr) -> None:
    at_hand = None if call.keywords else parameter_for(new, None, len(call.args))
    namesake = next((each for each in new.parameters if each.name == parameter.name), None)
    old_names = {each.name for each in old.parameters}
    # A name that no caller could use may change, and so may one that this call does not use.
    is_respelled = at_hand and not namesake and at_hand.name not in old_names and not keyword
    if parameter.passing is Passing.VAR_KEYWORD or (keyword and namesake and namesake.passing in _BY_NAME):
        call.keywords.append(ast.keyword(keyword, value))
    elif at_hand and (at_hand is namesake or (is_respelled and at_hand.is_variadic == parameter.is_variadic)):
        if is_respelled and len(positional_of(old)) != len(positional_of(new)):
            raise NeedsAPerson("")
        call.args.append(value)
    elif namesake and namesake.passing in _BY_NAME and not parameter.is_variadic:
        call.keywords.append(ast.keyword(namesake.name, value))
    else:
        raise NeedsAPerson("")


def old_default(library: Library, old: Form, parameter: Parameter) -> ast.expr | None:
    """Where the old body put something in the place of None, it is that which callers got."""
    fallback = fallback_for(old.home_of(parameter), parameter.name) if parameter.default == "None" else None
    if fallback is None:
        return written_default(library, old, parameter)
    return parse_expression(repr(fallback.value)) if isinstance(fallback, Plain) else None
