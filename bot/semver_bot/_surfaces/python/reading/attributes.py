"""Reads the attributes that a class gives its instances."""

import ast
from collections.abc import Iterator

from semver_bot._surfaces.python.reading.expressions import (
    Def,
    assignments,
    head_of,
    last_word,
    source_of,
    statements_in,
    string_of,
    unpack,
)
from semver_bot._surfaces.python.reading.records import Variable

ANY_NAME = "*"
"""Stands for attributes whose names are computed."""

# These copy or store what an instance or its caller already has, and so give it nothing of their own.
_PASS_ATTRIBUTES_ON = ("__setstate__", "__setattr__", "__setitem__", "__copy__", "__deepcopy__")


def instance_attributes(cls: ast.ClassDef) -> Iterator[tuple[str, Variable, ast.stmt]]:
    """Each with the statement that sets it."""
    for statement in statements_in(cls.body):
        if isinstance(statement, Def):
            yield from _set_in(statement)
    for statement in cls.body:
        for target, slots in assignments(statement):
            if slots and head_of(target) == "__slots__":
                names = map(string_of, slots.keys if isinstance(slots, ast.Dict) else ast.walk(slots))
                yield from ((name, Variable(on_instance=True), statement) for name in names if name)


def _set_in(method: Def) -> Iterator[tuple[str, Variable, ast.stmt]]:
    parameters = [*method.args.posonlyargs, *method.args.args]
    if not parameters or any(last_word(decorator) == "staticmethod" for decorator in method.decorator_list):
        return
    instance = parameters[0].arg
    for statement in statements_in(method.body):
        if not isinstance(statement, ast.Assign | ast.AnnAssign | ast.With | ast.Expr):
            continue
        annotation = source_of(statement.annotation) if isinstance(statement, ast.AnnAssign) else None
        for target in _targets(statement):
            is_own = isinstance(target, ast.Attribute) and isinstance(target.value, ast.Name)
            # `__new__` builds its instance in a local variable.
            if is_own and (head_of(target).startswith(f"{instance}.") or method.name == "__new__"):
                yield last_word(target), Variable(annotation=annotation, on_instance=True), statement
        name = _set_by_name(statement, instance)
        if name and not (name == ANY_NAME and method.name in _PASS_ATTRIBUTES_ON):
            yield name, Variable(on_instance=True), statement


def _targets(statement: ast.stmt) -> list[ast.expr]:
    if isinstance(statement, ast.With):
        bound = filter(None, (item.optional_vars for item in statement.items))
        return [target for each in bound for target, _ in unpack(each, None)]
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
