"""The built-in functions and methods with which programs compute names, choices and defaults."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.reading.values import (
    MAX_LENGTH,
    SCALARS,
    UNKNOWN,
    Builtin,
    Call,
    Class,
    Handler,
    Instance,
    Value,
    declarations_in,
    force,
    lazily,
    one_of,
)

_TEXT_METHODS = {
    *("lower", "upper", "title", "capitalize", "strip", "lstrip", "rstrip", "removeprefix", "removesuffix"),
    *("split", "rsplit", "partition", "rpartition", "startswith", "endswith", "replace"),
}
_SYNONYMS = {
    "toLowerCase": "lower",
    "toUpperCase": "upper",
    "trim": "strip",
    "replaceAll": "replace",
    "push": "append",
    "add": "append",
    "forEach": "map",
}
_PLACEHOLDER = lazy_pattern(r"%[sdv]|%.")
_FIELD = lazy_pattern(r"\{([^{}]*)\}")


def bounded(value: Value) -> Value:
    too_long = isinstance(value, str | list | tuple | dict) and len(value) > MAX_LENGTH
    return UNKNOWN if too_long or (isinstance(value, int) and value.bit_length() > 128) else value


def items_of(value: Value) -> list[Value]:
    """What a loop over the value meets. One `UNKNOWN` stands for any number."""
    value = force(value)
    if isinstance(value, Class) and value.is_enum:
        return [item for item in value.attributes.values() if isinstance(item, Instance)]
    return list(value) if isinstance(value, list | tuple | dict) else [UNKNOWN]


def any_entry(table: list[Value] | tuple[Value, ...] | dict[Value, Value]) -> Value:
    """The entry at a key that only a run could tell. Whichever it is, a parser among them may now be added to."""
    for declaration in declarations_in(table):
        declaration.escape("")
    return one_of(table.values() if isinstance(table, dict) else table)


def plain(value: Value) -> Value:
    """The value of an enum's member, and anything else as it is."""
    value = force(value)
    return force(value.attributes.get("value", UNKNOWN)) if isinstance(value, Instance) and value.of.is_enum else value


def key_of(value: Value) -> Value:
    value = force(value)
    return value if isinstance(value, (*SCALARS, Instance, Class)) else UNKNOWN


def joined(pieces: Iterable[Value], separator: str = "") -> Value:
    known = [plain(piece) for piece in pieces]
    if not all(isinstance(piece, SCALARS) for piece in known):
        return UNKNOWN
    texts = list(map(str, known))
    return separator.join(texts) if sum(len(text) + len(separator) for text in texts) <= MAX_LENGTH else UNKNOWN


def interpolated(template: Value, values: list[Value]) -> Value:
    """`%s` and its like."""
    if not isinstance(template, str):
        return UNKNOWN
    marks = _PLACEHOLDER.findall(template)
    if len(marks) != len(values) or not set(marks) <= {"%s", "%d", "%v"}:
        return UNKNOWN
    return joined(piece for pair in zip(_PLACEHOLDER.split(template), [*values, ""], strict=True) for piece in pair)


def text_method(text: Value, name: str, arguments: list[Value]) -> Value:
    if isinstance(text, str) and all(isinstance(argument, str | int) for argument in arguments):
        with suppress(TypeError, ValueError, OverflowError):
            return bounded(getattr(text, name)(*arguments)) if len(text) < 1000 else UNKNOWN
    return UNKNOWN


def method_of(owner: Value, spelled: str) -> Value:
    name = _SYNONYMS.get(spelled, spelled)
    if isinstance(owner, str):
        return _text_member(owner, name)
    if isinstance(owner, dict):
        return _dict_member(owner, name)
    return _list_member(owner, name) if isinstance(owner, list | tuple) else UNKNOWN


def _text_member(text: str, name: str) -> Value:
    def formatted(call: Call) -> Value:
        pieces: list[Value] = _FIELD.split(text)
        for index, field in enumerate(pieces[1::2]):
            position = int(field) if field.isdecimal() and len(field) < 3 else None if field else index
            pieces[2 * index + 1] = call.get(position, field, UNKNOWN)
        return joined(pieces)

    def join(items: Value) -> Value:
        return lazily(lambda *pieces: joined(pieces, text), *items_of(items))

    if name in _TEXT_METHODS:
        return Builtin(lambda call: lazily(lambda *known: text_method(text, name, list(known)), *call.arguments))
    return {"format": Builtin(formatted), "join": Builtin(of_first(join))}.get(name, UNKNOWN)


def _list_member(items: list[Value] | tuple[Value, ...], name: str) -> Value:
    def grow(more: list[Value]) -> None:
        if isinstance(items, list):
            items.extend(more if len(items) + len(more) <= MAX_LENGTH else [UNKNOWN])

    def shrink(call: Call) -> Value:
        if isinstance(items, list):
            items.append(UNKNOWN)  # What may have gone still counts, but the list is no longer exact.
        return UNKNOWN

    handlers: dict[str, Handler] = {
        "append": lambda call: grow(call.arguments),
        "unshift": lambda call: grow(call.arguments),
        "insert": lambda call: grow(call.arguments[1:]),
        "extend": lambda call: grow(items_of(call.get(0))),
        "update": lambda call: grow(items_of(call.get(0))),
        "concat": lambda call: bounded([*items, *(item for more in call.arguments for item in items_of(more))]),
        "map": lambda call: [call.invoke(call.get(0), item) for item in list(items)],
        "find": lambda call: any_entry(items),
        "filter": lambda call: [*items, UNKNOWN],
        "join": lambda call: (
            joined(items, separator) if isinstance(separator := call.get(0, "", ","), str) else UNKNOWN
        ),
        "copy": lambda call: list(items),
        "sort": lambda call: items,
    } | dict.fromkeys(("pop", "remove", "discard", "shift", "splice", "clear"), shrink)
    return Builtin(handlers[name]) if name in handlers else UNKNOWN


def _dict_member(table: dict[Value, Value], name: str) -> Value:
    def get(call: Call) -> Value:
        key = key_of(call.get(0))
        if key is UNKNOWN:
            return any_entry(table)
        return table.get(key, UNKNOWN if UNKNOWN in table else call.get(1))

    def pop(call: Call) -> Value:
        value = get(call)
        if (key := key_of(call.get(0))) is not UNKNOWN:
            table.pop(key, None)
        return value

    handlers: dict[str, Handler] = {
        "items": lambda call: entries_of(table),
        "keys": lambda call: list(table),
        "values": lambda call: list(table.values()),
        "copy": lambda call: dict(table),
        "get": get,
        "pop": pop,
        "setdefault": lambda call: table.setdefault(key_of(call.get(0)), call.get(1)),
        "update": lambda call: table.update(new_dict(call)),
    }
    return Builtin(handlers[name]) if name in handlers else UNKNOWN


def entries_of(value: Value) -> list[Value]:
    """Each key or index, with its value."""
    value = force(value)
    pairs = value.items() if isinstance(value, dict) else enumerate(items_of(value))
    return [
        UNKNOWN if key is UNKNOWN or (item is UNKNOWN and isinstance(key, int)) else (key, item) for key, item in pairs
    ]


def length_of(value: Value) -> Value:
    return len(value) if is_exact(value) else UNKNOWN


def is_exact(value: Value) -> bool:
    """Whether it is a text, or a collection that can hold no more than is known."""
    return isinstance(value, str) or (isinstance(value, list | tuple | dict) and UNKNOWN not in value)


def new_dict(call: Call) -> dict[Value, Value]:
    source = call.get(0, default={})
    table = dict(source) if isinstance(source, dict) else {UNKNOWN: UNKNOWN}
    return table | call.keywords | ({UNKNOWN: UNKNOWN} if call.partial else {})


def of_first(compute: Callable[[Value], Value], default: Value = UNKNOWN) -> Handler:
    """A function of its first argument alone, which is not worked out before its result is needed."""
    return lambda call: lazily(compute, call.arguments[0] if call.arguments else default)
