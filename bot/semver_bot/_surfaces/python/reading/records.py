"""What one Python file declares, small enough to cache. Expressions are kept as source text.

Lines are kept apart from the declarations, so that a declaration that only moved compares equal.
"""

from collections.abc import Iterator
from enum import IntEnum

from msgspec import Struct

from semver_bot._surfaces.marks import UNMARKED, Marks


class Record(Struct, frozen=True, omit_defaults=True):
    pass


class Warn(Record, frozen=True):
    """A call that may be a warning. Only the rest of the package can tell whether it is a deprecation."""

    function: str
    message: str
    category: str | None = None


class Passing(IntEnum):
    POSITIONAL_ONLY = 0
    EITHER = 1
    VAR_POSITIONAL = 2
    KEYWORD_ONLY = 3
    VAR_KEYWORD = 4


class Parameter(Record, frozen=True):
    name: str
    passing: Passing = Passing.EITHER
    annotation: str | None = None
    default: str | None = None
    forwarded: bool = False
    """A variadic that is handed on or picked apart, so that it takes less than the signature says. Or a named parameter
    that is handed on together with one."""
    inspected: bool = False
    """A variadic that an `if` looks at, as shims for an older signature do."""
    ignored: bool = False
    """A variadic that the body never mentions."""

    @property
    def is_variadic(self) -> bool:
        return self.passing in (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD)


class TypeParameter(Record, frozen=True):
    """One of `[T: int, U = str]`."""

    name: str
    bound: str | None = None
    is_optional: bool = False
    """It has a default, or stands for any number of types."""


class Signature(Record, frozen=True):
    parameters: tuple[Parameter, ...] = ()
    returns: str | None = None
    is_async: bool = False
    is_generator: bool = False
    returns_call: bool = False
    """It has no return annotation, and ends by returning another function's result."""
    type_parameters: tuple[TypeParameter, ...] = ()


class Declared(Record, frozen=True, tag=True):
    marks: Marks = UNMARKED
    warnings: tuple[Warn, ...] = ()
    """The warnings that every use sets off."""
    incidental: bool = False
    """The name resolves, but is nothing to rely on: a loop variable, a logger, a validator, an outdated fallback."""


class Variable(Declared, frozen=True):
    annotation: str | None = None
    value: str | None = None
    on_instance: bool = False
    varies: bool = False
    """Its value depends on a branch or a later statement."""
    additions: tuple[str, ...] = ()
    """Where it varies, expressions for the keys or items that it may have beside those of `value`."""


class Import(Declared, frozen=True, kw_only=True):
    module: str
    """As written, with its leading dots."""
    name: str | None = None
    explicit: bool = False
    """It has the form `import x as x`."""
    unused: bool = False
    """The file makes no use of it, so it is there for others."""


ASKED_NAME = "__asked__"
"""In the result of a `__getattr__`, the name that it was asked for."""

UNREAD = "..."
"""The expression for names that cannot be read, and so may be any."""


class Served(Record, frozen=True):
    """One way in which a module or a class has names that no statement of it declares.

    It is a way out of a `__getattr__`, or a store such as `globals()[name] = value`.
    """

    names: str | None
    """An expression that holds those names. None: a `__getattr__` goes this way whatever it is asked for."""
    result: Import | Variable | None = None
    warnings: tuple[Warn, ...] = ()
    is_stored: bool = False


class Effects(Record, frozen=True):
    """What a call of a function does to a module. The ways are written in terms of the function's parameters."""

    binds: tuple[str, ...] = ()
    """The names that it declares `global`."""
    adds_to_all: bool = False
    at_home: tuple[Served, ...] = ()
    """The ways that it gives to its own module."""
    through: dict[str, tuple[Served, ...]] = {}
    """The ways that it gives to another module, by the parameter that takes that module, its name or its globals."""
    hook: tuple[Served, ...] = ()
    """The ways of the `__getattr__` that it makes."""


NO_EFFECTS = Effects()


class Function(Declared, frozen=True, kw_only=True):
    signature: Signature
    overloads: tuple[Signature, ...] = ()
    is_only_overloads: bool = False
    """No implementation follows its overloads, so `signature` is the last of those."""
    decorators: tuple[str, ...] = ()
    has_setter: bool = False
    setter_annotation: str | None = None
    has_deleter: bool = False
    only_raises: bool = False
    """Its whole body raises `NotImplementedError`."""
    effects: Effects | None = None


class Class(Declared, frozen=True):
    bases: tuple[str, ...] = ()
    keywords: dict[str, str] = {}
    decorators: tuple[str, ...] = ()
    members: dict[str, "Declaration"] = {}
    order: tuple[str, ...] = ()
    """The variables of the class body. Their order matters to fields and enums, and a dict compares without it."""
    type_parameters: tuple[TypeParameter, ...] = ()
    served: tuple[Served, ...] = ()
    sets_unread_attributes: bool = False
    """Its methods give instances attributes whose names cannot be read."""


Declaration = Function | Variable | Import | Class


class Deferred(Declared, frozen=True, kw_only=True, gc=False):
    """A function or class at the top of a module, which is left unparsed until it is asked for."""

    text: str
    line: int
    """That of its `def` or `class`, in the file."""


class Handover(Record, frozen=True):
    """A call that is given the module, and so may give it names. Only the function that it calls can tell."""

    call: str
    makes_hook: bool = False
    """Its result becomes the module's `__getattr__`."""


class File(Record, frozen=True, kw_only=True):
    members: dict[str, Declaration | Deferred] = {}
    typing_members: dict[str, Declaration] = {}
    """The names that only type checkers see."""
    stars: tuple[str, ...] = ()
    all_steps: tuple[tuple[str, str], ...] = ()
    """How `__all__` is built: each step is `=`, `+` or `-`, and an expression."""
    served: tuple[Served, ...] = ()
    handovers: tuple[Handover, ...] = ()
    marks: Marks = UNMARKED
    warnings: tuple[Warn, ...] = ()
    """The warnings that importing it sets off."""
    registers_modules: bool = False
    """It writes to `sys.modules`."""
    lines: dict[str, int] = {}


def expressions_in(declared: Declaration) -> Iterator[str | None]:
    """All the source text that gives a declaration its meaning."""
    for warning in declared.warnings:
        yield from (warning.category, warning.message)
    if isinstance(declared, Variable):
        yield from (declared.annotation, declared.value, *declared.additions)
    elif isinstance(declared, Function):
        yield from (*declared.decorators, declared.setter_annotation)
        for signature in (declared.signature, *declared.overloads):
            yield from (signature.returns, *(each.bound for each in signature.type_parameters))
            for parameter in signature.parameters:
                yield from (parameter.annotation, parameter.default)
    elif isinstance(declared, Class):
        yield from (*declared.decorators, *declared.bases, *declared.keywords.values())
        yield from (each.bound for each in declared.type_parameters)
        yield from (way.names for way in declared.served)
        for member in declared.members.values():
            yield from expressions_in(member)
