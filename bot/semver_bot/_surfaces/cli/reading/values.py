"""What an expression may stand for while a program is traced.

Text, numbers, None, tuples, lists and dicts stand for themselves. A list with `UNKNOWN` in it may hold more.
"""

import ast
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from msgspec import Struct

from semver_bot._surfaces.cli.model import Position

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.tracer import Tracer

Value = Any

MAX_LENGTH = 20_000
"""Of any text or collection. A longer one is unknown, so that doubling it in a loop costs nothing."""


class Unknown:
    """Whatever only a run could tell."""


UNKNOWN = Unknown()
SCALARS = (str, int, float, type(None))


class External(Struct, frozen=True):
    """A name from outside the project, such as `click.option`, with any subscript."""

    name: str
    subscript: tuple[Value, ...] = ()


class Lazy:
    """Worked out only once a parser needs it. That keeps the trace out of the rest of the program."""

    def __init__(self, compute: Callable[[], Value], promising: Callable[[], bool] = lambda: False) -> None:
        self._compute: Callable[[], Value] | None = compute
        self._value: Value = UNKNOWN
        self.promising = promising
        """Whether it comes from a file that speaks of a framework."""

    @property
    def is_pending(self) -> bool:
        return self._compute is not None

    def force(self) -> Value:
        if compute := self._compute:
            self._compute = None  # A value that needs itself stays unknown.
            self._value = force(compute())
        return self._value


def force(value: Value) -> Value:
    return value.force() if isinstance(value, Lazy) else value


def settled(value: Value) -> Value:
    """The value, if no work is needed to know it."""
    return value.force() if isinstance(value, Lazy) and not value.is_pending else value


def lazily(compute: Callable[..., Value], *operands: Value) -> Value:
    """`compute` of the operands: now if they are at hand, and otherwise when it is needed."""
    if pending := [operand for operand in operands if isinstance(operand, Lazy) and operand.is_pending]:
        return Lazy(lambda: compute(*map(force, operands)), pending[0].promising)
    return compute(*map(force, operands))


class Scope:
    def __init__(self, path: str, parent: "Scope | None" = None, *, is_local: bool = False) -> None:
        self.is_local = is_local
        self.path = path
        self.parent = parent
        self.names: dict[str, Value] = {}
        self.fallbacks: list[Value] = []
        """The modules whose names it has all imported."""

    def binds(self, name: str) -> bool:
        """Whether `names` has it. A subclass may read its declaration only now."""
        return name in self.names

    def chain(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def inner(self) -> "Scope":
        return Scope(self.path, self, is_local=True)


class Formal(Struct, frozen=True):
    """One parameter of a function."""

    name: str
    sort: Literal["single", "keyword", "rest", "keywords"] = "single"
    default: ast.expr | None = None
    annotation: ast.expr | None = None


class Function(Struct, eq=False):
    name: str
    formals: list[Formal]
    body: Callable[[], list[ast.stmt]]
    scope: Scope
    at: Position
    doc: str = ""
    source: str = ""
    binding: str = "method"
    """Or `staticmethod`, `classmethod` or `property`."""
    owner: "Class | None" = None
    wrapped: "Function | None" = None
    declared: list[Value] = []
    """What a framework's decorators have attached to it."""
    attributes: dict[str, Value] = {}
    idle_calls: int = 0
    results: dict[tuple[int, ...], Value] | None = None
    """By the identities of the arguments, if it is cached."""


class Class(Struct, eq=False):
    name: str
    bases: list[Value]
    attributes: dict[str, Value] = {}
    fields: list[str] = []
    """What its constructor takes, if it has none of its own."""
    embedded: list[str] = []
    """The fields whose members count as its own."""
    method_finders: list[Callable[[str], Value | None]] = []
    """Each gives a method that is declared apart from the class, by its name."""

    def method_apart(self, name: str) -> Value | None:
        return next(filter(None, (find(name) for find in self.method_finders)), None)

    def lineage(self) -> list["Class | External"]:
        found: list[Class | External] = []
        pending: list[Value] = [self]
        while pending:
            base = force(pending.pop(0))
            if isinstance(base, Class | External) and not any(base is seen for seen in found):
                found.append(base)
                pending[:0] = base.bases if isinstance(base, Class) else ()
        return found

    @property
    def is_enum(self) -> bool:
        return any(isinstance(base, External) and base.name.startswith("enum.") for base in self.lineage())


class Instance(Struct, eq=False):
    of: Class
    attributes: dict[str, Value] = {}
    base: Value = None
    """What the constructor of a framework's class made, where it extends one."""


class Method(Struct, eq=False):
    function: Function
    receiver: Value


class OneOf(Struct, eq=False):
    """One of several functions or objects, such as the entry of a table that the first argument picks."""

    candidates: list[Value]


def one_of(values: Iterable[Value]) -> Value:
    """What stands for any of these. Only what can be called, or may hold something that can, is worth keeping."""
    candidates: dict[int, Value] = {}
    for value in map(settled, values):
        for each in value.candidates if isinstance(value, OneOf) else [value]:
            if isinstance(each, Function | Method | Instance | Lazy) or _is_record(each):
                candidates[id(each)] = each
    return OneOf(list(candidates.values())) if candidates else UNKNOWN


def _is_record(value: Value) -> bool:
    """Whether it is an object literal with a function in it."""
    return isinstance(value, dict) and any(isinstance(item, Function) for item in value.values())


class Call(Struct):
    tracer: "Tracer"
    at: Position
    arguments: list[Value] = []
    keywords: dict[str, Value] = {}
    partial: bool = False
    """Whether an unknown `*` or `**` may pass more."""

    @property
    def everything_passed(self) -> list[Value]:
        return [*self.arguments, *self.keywords.values()]

    def get(self, position: int | None, keyword: str = "", default: Value = None) -> Value:
        if keyword in self.keywords:
            return force(self.keywords[keyword])
        if position is not None and position < len(self.arguments):
            return force(self.arguments[position])
        return UNKNOWN if self.partial else default

    def keyword(self, keyword: str, default: Value = None) -> Value:
        return self.get(None, keyword, default)

    def positional(self) -> list[Value]:
        return [force(argument) for argument in self.arguments]

    def passing(self, *arguments: Value) -> "Call":
        return Call(self.tracer, self.at, list(arguments))

    def invoke(self, callee: Value, *arguments: Value) -> Value:
        return self.tracer.call(force(callee), self.passing(*arguments))


Handler = Callable[[Call], Value]


class Builtin(Struct, frozen=True):
    """A function whose effect is modelled here."""

    handler: Handler


class Native:
    """An object whose behaviour is modelled here. Its method `addOption` or `add_option` is `on_add_option`."""

    def member(self, name: str) -> Value:
        handler = getattr(self, "on_" + re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower(), None)
        return Builtin(handler) if handler else self.other_member(name)

    def other_member(self, name: str) -> Value:
        return UNKNOWN

    def assign(self, name: str, value: Value) -> None:
        """Most attributes say nothing about the command line."""

    def called(self, call: Call) -> Value:
        return UNKNOWN


class Declaration(Native):
    """A parser, or a piece of one. The trace follows these wherever they are passed."""

    def escape(self, source: str) -> None:
        """It was handed to code that cannot be read, and that may add to it."""


_OBJECTS = (Function, Method, Class, Instance, Native)


def declarations_in(value: Value, depth: int = 2) -> Iterator[Declaration]:
    value = settled(value)
    if isinstance(value, Declaration):
        yield value
    elif depth:
        for inner in islice(_contents(value), 100):
            yield from declarations_in(inner, depth - 1)


def _contents(value: Value) -> Iterator[Value]:
    match value:
        case Instance():
            yield from (value.base, *value.attributes.values())
        case Function():
            yield from value.declared
        case dict():
            yield from value.values()
        case list() | tuple():
            yield from value


def native(value: Value) -> Value:
    """The framework's object inside one of the project's own, or else the value itself."""
    value = force(value)
    if not isinstance(value, Instance):
        return value
    inner = (value.base, *(force(value.attributes.get(name)) for name in value.of.embedded))
    return next((each for each in inner if isinstance(each, Declaration)), value)


def truth(value: Value) -> bool | None:
    value = settled(value)
    if isinstance(value, list | tuple | dict):
        return None if value and all(item is UNKNOWN for item in value) else bool(value)
    if isinstance(value, SCALARS):
        return bool(value)
    return True if isinstance(value, _OBJECTS) else None


def either(one: Value, other: Value) -> Value:
    """What stands for two values, of which only a run could say which it is."""
    if one is other:
        return one
    if any(isinstance(value, Lazy) for value in (one, other)):
        return lazily(either, one, other)
    if isinstance(one, (*SCALARS, External)) and type(one) is type(other) and one == other:
        return one
    if isinstance(one, tuple) and isinstance(other, tuple) and len(one) == len(other):
        return tuple(map(either, one, other))
    if isinstance(one, list) and isinstance(other, list):
        known = set(map(id, one))
        return one + [item for item in other if id(item) not in known]
    objects = [value for value in (one, other) if isinstance(value, (*_OBJECTS, OneOf))]
    if len(objects) == 1:
        return objects[0]  # The other is a failure, or a stand-in for tests.
    declarations = list(declarations_in(objects))
    for declaration in declarations:
        declaration.escape("")
    return UNKNOWN if declarations else one_of(objects)
