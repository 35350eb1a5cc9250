"""What a function's `**options` really take, where its body hands them on to code of the same package."""

import ast

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import Def, dotted_name
from semver_bot._surfaces.python.reading.records import Passing
from semver_bot._surfaces.python.resolving.bodies import is_assigned, syntax_of, uses_of
from semver_bot._surfaces.python.resolving.classes import ancestry, find_member, is_marker
from semver_bot._surfaces.python.resolving.decorators import may_be_replaced
from semver_bot._surfaces.python.resolving.forms import Form, forms_of
from semver_bot._surfaces.python.resolving.targets import Definition, Target, is_class, member_of

_MAX_CALLS_FOLLOWED = 4


class Options(Struct, frozen=True):
    required: frozenset[str] = frozenset()
    accepted: frozenset[str] = frozenset()
    """The keywords that are known to have a meaning. There may be more."""


def options_of(form: Form, budget: int = _MAX_CALLS_FOLLOWED) -> Options | None:
    """None where they go to something that cannot be read."""
    function = syntax_of(form.home)
    if function is None or function.args.kwarg is None or not budget:
        return None
    variable = function.args.kwarg.arg
    calls = [node for node in ast.walk(function) if isinstance(node, ast.Call) and _unpacks(node, variable)]
    if len(calls) != 1 or len(list(uses_of(function, variable))) != 1:
        return None
    callee = _callee(form.home, function, calls[0].func)
    if not isinstance(callee, Definition):
        return None
    forms = forms_of(callee)
    if len(forms) != 1 or (not is_class(forms[0].home) and may_be_replaced(forms[0].home)):
        return None
    return _left_open(forms[0], calls[0], budget)


def _unpacks(call: ast.Call, variable: str) -> bool:
    return any(keyword.arg is None and dotted_name(keyword.value) == variable for keyword in call.keywords)


def _callee(home: Definition, function: Def, node: ast.expr) -> Target | None:
    match node:
        case ast.Attribute(value=ast.Call(func=ast.Name(id="super")), attr=name) if home.parent:
            return _inherited(home.parent, name)
        case ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name) if home.parent:
            return find_member(home.parent, name)
    dotted = dotted_name(node) or ""
    first = dotted.partition(".")[0]
    is_parameter = any(isinstance(each, ast.arg) and each.arg == first for each in ast.walk(function.args))
    if not dotted or is_parameter or is_assigned(function, first):
        return None
    found = home.scope.package.resolve(home.scope, dotted)
    # In `Base.method(self, ...)` the first argument is the instance, which a form leaves out.
    return None if isinstance(found, Definition) and found.parent and not found.bound else found


def _inherited(cls: Definition, name: str) -> Target | None:
    for ancestor in ancestry(cls)[1:]:
        if not isinstance(ancestor, Definition):
            if not is_marker(ancestor):
                return None
        elif member := member_of(ancestor, name):
            return member
    return None


def _left_open(callee: Form, call: ast.Call, budget: int) -> Options | None:
    """The callee's parameters that the call itself does not fill."""
    positional = [each.name for each in callee.parameters if each.passing <= Passing.EITHER]
    given_by_position = sum(not isinstance(each, ast.Starred) for each in call.args)
    filled = {*positional[:given_by_position], *(keyword.arg for keyword in call.keywords)}
    required: set[str] = set()
    accepted: set[str] = set()
    for parameter in callee.parameters:
        if parameter.passing is Passing.VAR_KEYWORD and parameter.forwarded:
            if (further := options_of(callee, budget - 1)) is None:
                return None
            required |= further.required
            accepted |= further.accepted
        elif parameter.passing in (Passing.EITHER, Passing.KEYWORD_ONLY):
            accepted.add(parameter.name)
        if parameter.default is None and not parameter.is_variadic:
            required.add(parameter.name)
    return Options(frozenset(required - filled), frozenset(accepted - filled))
