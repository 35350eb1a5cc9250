"""Reads assignments that declare something other than a variable: `Point = namedtuple(...)`, `x = property(...)`."""

import ast
from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    head_of,
    last_word,
    optional_source,
    source_of,
    string_of,
)
from semver_bot._surfaces.python.reading.functions import read_parameters
from semver_bot._surfaces.python.reading.records import Class, Declaration, Function, Signature, Variable

_ENUMS = {"Enum", "IntEnum", "StrEnum", "Flag", "IntFlag"}


def declared_by(value: ast.expr, scope: Mapping[str, Declaration]) -> Class | Function | None:
    if isinstance(value, ast.Lambda):
        return Function(signature=Signature(read_parameters(value.args, [value.body])))
    if not isinstance(value, ast.Call):
        return None
    if (name := last_word(value)) in ("property", "staticmethod", "classmethod"):
        wrapped = argument(value, 0, "fget")
        function = wrapped and (scope.get(head_of(wrapped)) or declared_by(wrapped, scope))
        if not isinstance(function, Function):
            return None
        setter, deleter = (optional_source(argument(value, *place)) for place in ((1, "fset"), (2, "fdel")))
        has_setter, has_deleter = (each not in (None, "None") for each in (setter, deleter))
        return replace(function, decorators=(name,), has_setter=has_setter, has_deleter=has_deleter)
    return class_from_call(value)


def decorated_by_hand(name: str, call: ast.Call, scope: Mapping[str, Declaration]) -> Class | Function | None:
    """For `name = decorator(name)`, for `name = outer(inner(name))`, and for `old = deprecated(...)(new)`."""
    if not call.args:
        return None
    first, *others = call.args
    wrapped: Declaration | None = None
    if isinstance(first, ast.Call):
        wrapped = decorated_by_hand(name, first, scope)
    if wrapped is None and (head_of(first) == name or last_word(call) == "deprecated"):
        wrapped = scope.get(head_of(first))
    if not isinstance(wrapped, Function | Class):
        return None
    decorator = ast.Call(call.func, others, call.keywords) if others or call.keywords else call.func
    return replace(wrapped, decorators=(source_of(decorator), *wrapped.decorators))


def class_from_call(call: ast.Call) -> Class | None:
    name, fields = last_word(call), argument(call, 1, "field_names", "names")
    if fields is None or not isinstance(call.func, ast.Name | ast.Attribute):
        return None
    if name == "NewType":
        return Class(bases=(source_of(fields),))
    if not (pairs := list(_pairs(fields))):
        return None
    members: dict[str, Declaration]
    if name in _ENUMS:
        members = {field: Variable(value=value or "auto()") for field, value in pairs}
    elif name in ("namedtuple", "NamedTuple", "TypedDict"):
        given = argument(call, None, "defaults")
        defaults = [source_of(default) for default in getattr(given, "elts", ())][-len(pairs) :]
        padded = [None] * (len(pairs) - len(defaults)) + defaults
        members = {
            field: Variable(annotation=annotation or "Any", value=default)
            for (field, annotation), default in zip(pairs, padded, strict=True)
        }
    else:
        return None
    keywords = {"total": source_of(total)} if (total := argument(call, None, "total")) else {}
    return Class(bases=(head_of(call),), keywords=keywords, members=members, order=tuple(members))


def _pairs(fields: ast.expr) -> Iterator[tuple[str, str | None]]:
    if (text := string_of(fields)) is not None:
        yield from ((name, None) for name in text.replace(",", " ").split())
    elif isinstance(fields, ast.Dict):
        for key, value in zip(fields.keys, fields.values, strict=True):
            if name := string_of(key):
                yield name, source_of(value)
    for element in getattr(fields, "elts", ()):
        first, *rest = getattr(element, "elts", None) or [element]
        if name := string_of(first):
            yield name, source_of(rest[0]) if rest else None
