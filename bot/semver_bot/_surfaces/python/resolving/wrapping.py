"""What one of the package's own decorators gives back, as far as its body shows."""

import ast
from enum import Enum, auto

from semver_bot._surfaces.python.reading.expressions import Def, head_of, last_word, source_of, statements_in
from semver_bot._surfaces.python.resolving.bodies import is_assigned, syntax_of, uses_of
from semver_bot._surfaces.python.resolving.targets import Definition


class Wrapping(Enum):
    ITSELF = auto()
    """It returns what it was given."""
    RELAY = auto()
    """It returns a wrapper that hands every argument on, untouched."""
    UNKNOWN = auto()


def wrapping_of(decorated: Definition, decorator: ast.expr) -> Wrapping:
    function = _function_of(decorated, decorator)
    if function is None:
        return Wrapping.UNKNOWN
    original, results = _first_parameter(function), _results(function)
    if not results or is_assigned(function, original):
        return Wrapping.UNKNOWN
    if results == {original}:
        return Wrapping.ITSELF
    wrappers = [_inner_function(function, name) for name in results - {original}]
    return Wrapping.RELAY if all(each and _relays(each, original) for each in wrappers) else Wrapping.UNKNOWN


def may_add_member(cls: Definition, decorator: ast.expr, name: str) -> bool:
    function = _function_of(cls, decorator)
    if function is None or wrapping_of(cls, decorator) is not Wrapping.ITSELF:
        return True
    holders = (holder for _, holder in uses_of(function, _first_parameter(function)))
    return any(
        isinstance(each, ast.Call) or (isinstance(each, ast.Attribute) and each.attr == name) for each in holders
    )


def _function_of(decorated: Definition, decorator: ast.expr) -> Def | None:
    """The function that is given the decorated thing. For `@make(...)`, that is the one which `make` returns."""
    found = decorated.scope.package.resolve(decorated.scope, head_of(decorator))
    function = syntax_of(found) if isinstance(found, Definition) and found.parent is None else None
    if function is None or function.decorator_list:
        return None
    if not isinstance(decorator, ast.Call):
        return function
    results = _results(function)
    return _inner_function(function, results.pop()) if len(results) == 1 else None


def _first_parameter(function: Def) -> str:
    return next((each.arg for each in (*function.args.posonlyargs, *function.args.args)), "")


def _results(function: Def) -> set[str]:
    returns = (each for each in statements_in(function.body) if isinstance(each, ast.Return))
    return {source_of(_unwrapped(each.value)) if each.value else "None" for each in returns}


def _unwrapped(result: ast.expr) -> ast.expr:
    """The `wrapper` of `cast(T, wrapper)`, `wraps(f)(wrapper)` and `update_wrapper(wrapper, f)`."""
    if isinstance(result, ast.Call) and result.args and last_word(result) in ("cast", "wraps", "update_wrapper"):
        return _unwrapped(result.args[-1 if last_word(result) == "cast" else 0])
    return result


def _inner_function(function: Def, name: str) -> Def | None:
    found = [each for each in statements_in(function.body) if isinstance(each, Def) and each.name == name]
    is_plain = len(found) == 1 and all(last_word(each) == "wraps" for each in found[0].decorator_list)
    return found[0] if is_plain and not is_assigned(function, name) else None


def _relays(wrapper: Def, original: str) -> bool:
    taken = wrapper.args
    if not (taken.vararg and taken.kwarg) or taken.kwonlyargs or taken.defaults:
        return False
    named = [each.arg for each in (*taken.posonlyargs, *taken.args)]
    relay = f"{original}({', '.join([*named, f'*{taken.vararg.arg}', f'**{taken.kwarg.arg}'])})"
    calls = {source_of(each) for each in ast.walk(wrapper) if isinstance(each, ast.Call) and head_of(each) == original}
    holders = (holder for each in (taken.vararg, taken.kwarg) for _, holder in uses_of(wrapper, each.arg))
    return calls == {relay} and all(map(_only_looks, holders))


def _only_looks(holder: ast.AST) -> bool:
    """Whether this use of `args` or `kwargs` surely leaves it as it was."""
    match holder:
        case ast.Starred() | ast.keyword(arg=None) | ast.Compare() | ast.If() | ast.Subscript(ctx=ast.Load()):
            return True
        case ast.Attribute(attr="get" | "items" | "keys" | "values") | ast.Call(func=ast.Name(id="len")):
            return True
    return False
