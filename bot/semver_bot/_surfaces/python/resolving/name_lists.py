"""Evaluates the expressions that hold lists of names: `__all__`, and the tables of a module's `__getattr__`."""

import ast

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import dotted_name, last_word, parse_expression, string_of
from semver_bot._surfaces.python.reading.records import Variable
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.targets import Definition, Scope

_SAME_NAMES = {"list", "tuple", "set", "frozenset", "sorted", "dict"}


class Names(Struct, frozen=True):
    listed: dict[str, ast.expr | None] = {}
    """The names that are surely there, each with its entry if the list is a table."""
    complete: bool = True
    mentioned: frozenset[str] = frozenset()
    """The strings in the parts that could not be evaluated."""
    grows: bool = False
    """A later statement adds to it."""


def _joined(*parts: Names) -> Names:
    return Names(
        {name: entry for part in parts for name, entry in part.listed.items()},
        all(part.complete for part in parts),
        frozenset(name for part in parts for name in part.mentioned),
        any(part.grows for part in parts),
    )


_UNKNOWN = Names(complete=False)


@per_package(_UNKNOWN)
def all_names(scope: Scope) -> Names | None:
    """None if the file has no `__all__`."""
    parts: list[Names] = []
    for operation, expression in scope.file.all_steps:
        so_far = _joined(*parts) if operation == "-" or "__all__" in expression else Names()
        step = _evaluate(scope, parse_expression(expression), so_far)
        if operation == "-":
            parts = [Names(dict.fromkeys(so_far.listed.keys() - step.listed.keys()), so_far.complete)]
        else:
            parts.append(step)  # Even a second plain assignment, which is nearly always another branch of an `if`.
    return _joined(*parts) if parts else None


@per_package(_UNKNOWN)
def names_in(scope: Scope, expression: str) -> Names:
    return _evaluate(scope, parse_expression(expression), None)


def _evaluate(scope: Scope, node: ast.expr, own_all: Names | None) -> Names:
    match node:
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            plain = Names(dict.fromkeys(filter(None, map(_name_of, items))))
            return _joined(plain, *(_evaluate(scope, item, own_all) for item in items if not _name_of(item)))
        case ast.Dict(keys=keys, values=values) if not any(isinstance(value, ast.List | ast.Set) for value in values):
            pairs = list(zip(keys, values, strict=True))
            plain = Names({name: value for key, value in pairs if (name := string_of(key))})
            computed = (key or value for key, value in pairs if not string_of(key))
            return _joined(plain, *(_evaluate(scope, each, own_all) for each in computed))
        case ast.Starred(value=inner) | ast.Call(func=ast.Attribute(value=inner, attr="keys" | "copy")):
            return _evaluate(scope, inner, own_all)
        case ast.BinOp(left=left, op=ast.Add() | ast.BitOr(), right=right):
            return _joined(_evaluate(scope, left, own_all), _evaluate(scope, right, own_all))
        case ast.Call(args=[inner]) if last_word(node) in _SAME_NAMES:
            return _evaluate(scope, inner, own_all)
        case ast.Call(func=ast.Attribute(value=ast.Constant(value=str(text)), attr="split"), args=[]):
            return Names(dict.fromkeys(text.split()))
        case ast.Name(id="__all__"):
            return own_all or all_names(scope) or _UNKNOWN
        case ast.Attribute(value=owner, attr="__all__"):
            return _all_of(scope, owner)
        case ast.Name() | ast.Attribute() if dotted := dotted_name(node):
            return _variable(scope, dotted)
    return _mentions(scope, node)


def _name_of(item: ast.expr) -> str | None:
    if isinstance(item, ast.Attribute) and item.attr == "__name__":
        return last_word(item.value)
    return string_of(item)


def _all_of(scope: Scope, owner: ast.expr) -> Names:
    if isinstance(owner, ast.Call) and owner.args:
        module = scope.absolute(string_of(owner.args[0]) or "")
    else:
        dotted = dotted_name(owner) or ""
        # Importing from a submodule binds its name in the package too.
        submodule = f"{scope.module}.{dotted}"
        module = submodule if submodule in scope.package.modules else scope.package.resolve(scope, dotted).name
    return next(filter(None, map(all_names, scope.package.scopes(module))), _UNKNOWN)


def _variable(scope: Scope, dotted: str) -> Names:
    found = scope.package.resolve(scope, dotted)
    if not (isinstance(found, Definition) and isinstance(declared := found.declared, Variable) and declared.value):
        return _UNKNOWN
    return _joined(names_in(found.scope, declared.value), Names(complete=not declared.varies, grows=declared.varies))


def _mentions(scope: Scope, node: ast.expr) -> Names:
    strings = set(filter(None, map(string_of, ast.walk(node))))
    for inner in ast.walk(node):
        if isinstance(inner, ast.Name) and isinstance(scope.file.members.get(inner.id), Variable):
            names = _variable(scope, inner.id)
            entries = (part for entry in names.listed.values() if entry for part in ast.walk(entry))
            strings |= {*names.listed, *names.mentioned, *filter(None, map(string_of, entries))}
    return Names(complete=False, mentioned=frozenset(strings))
