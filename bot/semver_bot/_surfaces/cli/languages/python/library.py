"""The parts of Python's standard library with which programs put parsers together."""

from functools import reduce

from msgspec.structs import replace

from semver_bot._surfaces.cli.reading.library import bounded, items_of, joined, length_of, new_dict, of_first
from semver_bot._surfaces.cli.reading.objects import member_of
from semver_bot._surfaces.cli.reading.values import (
    MAX_LENGTH,
    UNKNOWN,
    Builtin,
    Call,
    Declaration,
    External,
    Function,
    Handler,
    Value,
    lazily,
)


def _getattr(call: Call) -> Value:
    owner, name = call.arguments[0] if call.arguments else UNKNOWN, call.get(1)
    if isinstance(name, str):
        return member_of(call.tracer, owner, name)
    if isinstance(owner, Declaration):
        owner.escape("")
    return UNKNOWN


def _zip(call: Call) -> Value:
    columns = [items_of(argument) for argument in call.arguments]
    return [*zip(*columns, strict=False), *[UNKNOWN] * any(UNKNOWN in column for column in columns)]


def _enumerate(call: Call) -> Value:
    items, start = items_of(call.get(0)), call.get(1, "start", 0)
    is_known = isinstance(start, int) and UNKNOWN not in items
    return list(enumerate(items, start)) if is_known else [(UNKNOWN, item) for item in items]


def _range(*ends: Value) -> Value:
    if not 0 < len(ends) <= 3 or not all(isinstance(end, int) for end in ends) or ends[2:] == (0,):
        return UNKNOWN
    return bounded(list(range(*ends)[: MAX_LENGTH + 1]))


def _partial(outer: Call) -> Value:
    def apply(call: Call) -> Value:
        merged = replace(call, arguments=outer.arguments[1:] + call.arguments, keywords=outer.keywords | call.keywords)
        return call.tracer.call(outer.get(0), replace(merged, partial=call.partial or outer.partial))

    return Builtin(apply)


def _update_wrapper(wrapper: Value, wrapped: Value) -> Value:
    if isinstance(wrapper, Function) and isinstance(wrapped, Function):
        wrapper.name, wrapper.doc, wrapper.wrapped = wrapped.name, wrapped.doc, wrapped.wrapped or wrapped
        wrapper.declared = list(wrapped.declared or wrapper.declared)
        return wrapper
    return UNKNOWN


def _reduce(call: Call) -> Value:
    items = call.arguments[2:] + items_of(call.get(1))
    return reduce(lambda left, right: call.invoke(call.get(0), left, right), items) if items else UNKNOWN


_COLLECTIONS = ("list", "tuple", "set", "frozenset", "sorted", "iter")

HANDLERS: dict[str, Handler] = {
    **{f"builtins.{name}": of_first(items_of, []) for name in _COLLECTIONS},
    **dict.fromkeys(("builtins.dict", "collections.OrderedDict", "types.MappingProxyType"), new_dict),
    "builtins.reversed": of_first(lambda items: items_of(items)[::-1]),
    "builtins.str": of_first(lambda value: joined([value])),
    "builtins.len": of_first(length_of),
    "builtins.getattr": _getattr,
    "builtins.zip": _zip,
    "builtins.enumerate": _enumerate,
    "builtins.range": lambda call: lazily(_range, *call.arguments),
    "builtins.map": lambda call: [call.invoke(call.get(0), item) for item in items_of(call.get(1))],
    "itertools.chain": lambda call: bounded([item for items in call.arguments for item in items_of(items)]),
    "functools.partial": _partial,
    "functools.reduce": _reduce,
    "functools.update_wrapper": lambda call: _update_wrapper(call.get(0, "wrapper"), call.get(1, "wrapped")),
    "functools.wraps": lambda outer: Builtin(lambda call: _update_wrapper(call.get(0), outer.get(0))),
    "pathlib.Path": lambda call: lazily(lambda *parts: joined(parts, "/") or ".", *call.arguments),
    "typing.cast": lambda call: call.arguments[1] if call.arguments[1:] else UNKNOWN,
    "typing.get_args": of_first(lambda hint: hint.subscript if isinstance(hint, External) else UNKNOWN),
}
