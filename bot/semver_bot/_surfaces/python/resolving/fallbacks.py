"""What a function puts in the place of an argument that is None."""

import ast

from semver_bot._surfaces.python.reading.expressions import assignments, dotted_name, source_of
from semver_bot._surfaces.python.reading.records import Variable
from semver_bot._surfaces.python.resolving.bodies import syntax_of
from semver_bot._surfaces.python.resolving.classes import declaration_of
from semver_bot._surfaces.python.resolving.targets import Definition
from semver_bot._surfaces.python.resolving.values import Unread, Value, evaluate


def fallback_for(function: Definition, parameter: str) -> Value | None:
    """None if the body has no such thing."""
    syntax = syntax_of(function)
    for node in ast.walk(syntax) if syntax else ():
        if fallback := _fallback_in(node, parameter):
            return _value_of(function, fallback)
    return None


def _fallback_in(node: ast.AST, parameter: str) -> ast.expr | None:
    if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.Or) and dotted_name(node.values[0]) == parameter:
        return node.values[1]
    if not isinstance(node, ast.If | ast.IfExp) or (is_missing := _tests_for_none(node.test, parameter)) is None:
        return None
    if isinstance(node, ast.IfExp):
        return node.body if is_missing else node.orelse
    when_missing, when_given = (node.body, node.orelse) if is_missing else (node.orelse, node.body)
    stored = {
        source_of(target): target for each in when_given for target, value in assignments(each) if _is(value, parameter)
    }
    for statement in when_missing:
        for target, value in assignments(statement):
            if source_of(target) in (parameter, *stored):
                return value
    # After `if size is not None: self.size = size`, the class's own `size` stands.
    return next((target for target in stored.values() if isinstance(target, ast.Attribute)), None)


def _is(value: ast.expr | None, parameter: str) -> bool:
    return value is not None and dotted_name(value) == parameter


def _tests_for_none(test: ast.expr, parameter: str) -> bool | None:
    """True if the test passes for None, False if it fails for None, and None if it asks something else."""
    text = source_of(test)
    if text in (f"{parameter} is None", f"not {parameter}"):
        return True
    return False if text in (f"{parameter} is not None", parameter) else None


def _value_of(function: Definition, fallback: ast.expr) -> Value:
    owner, _, name = source_of(fallback).partition(".")
    if owner not in ("self", "cls") or function.parent is None:
        return evaluate(function, source_of(fallback))
    match declaration_of(function.parent, name):
        case Definition(declared=Variable(value=str(value), varies=False)) as constant:
            return evaluate(constant, value)
    return Unread(name)
