"""Go's built-in functions, the operations that lowering spells as calls, and a little of its standard library."""

from functools import partial

from semver_bot._surfaces.cli.frameworks.go_flag import NANOSECONDS
from semver_bot._surfaces.cli.languages.go.lowering import NUMBER_TYPES
from semver_bot._surfaces.cli.reading import library
from semver_bot._surfaces.cli.reading.statements import as_global
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    External,
    Handler,
    Instance,
    Lazy,
    Value,
    force,
    lazily,
    settled,
)

_UNITS = {"Hour": "h", "Minute": "m", "Second": "s", "Millisecond": "ms", "Microsecond": "us", "Nanosecond": "ns"}
CONSTANTS = {f"time.{name}": NANOSECONDS[unit] for name, unit in _UNITS.items()}


def _struct(call: Call) -> Value:
    made = Class("", [], fields=list(call.keywords), embedded=call.arguments)
    for name, zero in call.keywords.items():
        made.attributes[name] = Lazy(partial(_field_zero, call, zero))
    return made


def _field_zero(call: Call, zero: Value) -> Value:
    """All instances share it, so a collection is as open as a global one."""
    return as_global("", call.invoke(zero))


def _literal(call: Call) -> Value:
    values = Call(call.tracer, call.at, call.arguments[1:], call.keywords)
    if isinstance(made := call.arguments[0], Lazy) and made.is_pending:
        return call.tracer.call(Lazy(lambda: _constructor(force(made)), made.promising), values)
    return call.tracer.call(_constructor(force(made)), values)


def _constructor(type_: Value) -> Value:
    return Builtin(lambda call: call.keywords or call.arguments) if isinstance(type_, Builtin) else type_


def _zero(call: Call) -> Value:
    return lazily(lambda type_: call.invoke(type_) if isinstance(type_, Class | External) else UNKNOWN, *call.arguments)


def _has_type(call: Call) -> Value:
    """Once the command line has been parsed, that is not worth reading another package for."""
    value = settled(call.arguments[0]) if call.tracer.is_idle else call.get(0)
    if isinstance(value, Instance) and isinstance(type_ := call.get(1), Class):
        return value.of is type_
    return UNKNOWN


def _text_function(method: str, call: Call) -> Value:
    return lazily(lambda text=UNKNOWN, *rest: library.text_method(text, method, list(rest)), *call.arguments)


_same = library.of_first(lambda value: value)
BUILTINS: dict[str, Handler] = {
    "<struct>": _struct,
    "<literal>": _literal,
    "<zero>": _zero,
    "<is>": _has_type,
    "len": library.of_first(library.length_of),
    "<entries>": lambda call: library.entries_of(call.get(0)),
    "append": lambda call: library.bounded([*library.items_of(call.get(0) or []), *call.arguments[1:]]),
    **dict.fromkeys(("<conversion>", "string", *NUMBER_TYPES), _same),
}
HANDLERS: dict[str, Handler] = {
    "time.Duration": _same,
    "fmt.Sprintf": lambda call: lazily(
        lambda form=UNKNOWN, *rest: library.interpolated(form, list(rest)), *call.arguments
    ),
    "strings.ToLower": partial(_text_function, "lower"),
    "strings.ReplaceAll": partial(_text_function, "replace"),
    "strings.TrimSpace": partial(_text_function, "strip"),
}
