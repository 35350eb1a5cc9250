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
    """Those that every use sets off."""
    incidental: bool = False
    """The name resolves, but is nothing to rely on: a loop variable, a logger, a validator, an outdated fallback."""


class Function(Declared, frozen=True, kw_only=True):
    signature: Signature
    overloads: tuple[Signature, ...] = ()
    decorators: tuple[str, ...] = ()
    has_setter: bool = False
    setter_annotation: str | None = None
    has_deleter: bool = False


class Variable(Declared, frozen=True):
    annotation: str | None = None
    value: str | None = None
    on_instance: bool = False
    varies: bool = False
    """Its value depends on a branch or a later statement."""


class Import(Declared, frozen=True, kw_only=True):
    module: str
    """As written, with its leading dots."""
    name: str | None = None
    explicit: bool = False
    """`import x as x`."""
    unused: bool = False
    """The file makes no use of it, so it is there for others."""


class Class(Declared, frozen=True):
    bases: tuple[str, ...] = ()
    keywords: dict[str, str] = {}
    decorators: tuple[str, ...] = ()
    members: dict[str, "Declaration"] = {}
    order: tuple[str, ...] = ()
    """The variables of the class body. Their order matters to fields and enums, and a dict compares without it."""
    type_parameters: tuple[TypeParameter, ...] = ()
    is_dynamic: bool = False
    """It sets attributes whose names cannot be read."""


Declaration = Function | Variable | Import | Class

ASKED_NAME = "__asked__"
"""In the result of a module's `__getattr__`, the name that it was asked for."""


class Served(Record, frozen=True):
    """One way out of a module's `__getattr__`."""

    names: str | None
    """An expression that holds the names that leave this way. None: any name may."""
    result: Import | Variable | None = None
    warnings: tuple[Warn, ...] = ()


class File(Record, frozen=True):
    members: dict[str, Declaration] = {}
    typing_members: dict[str, Declaration] = {}
    """What only type checkers see."""
    stars: tuple[str, ...] = ()
    all_steps: tuple[tuple[str, str], ...] = ()
    """How `__all__` is built: each step is `=`, `+` or `-`, and an expression."""
    served: tuple[Served, ...] = ()
    marks: Marks = UNMARKED
    warnings: tuple[Warn, ...] = ()
    """Those that importing it sets off."""
    is_dynamic: bool = False
    """It defines names or modules in a way that cannot be read."""
    lines: dict[str, int] = {}


def expressions_in(declared: Declaration) -> Iterator[str | None]:
    """All the source text that gives a declaration its meaning."""
    yield from (text for warning in declared.warnings for text in (warning.category, warning.message))
    if isinstance(declared, Variable):
        yield from (declared.annotation, declared.value)
    elif isinstance(declared, Function):
        yield from (*declared.decorators, declared.setter_annotation)
        for signature in (declared.signature, *declared.overloads):
            yield from (signature.returns, *(each.bound for each in signature.type_parameters))
            yield from (text for each in signature.parameters for text in (each.annotation, each.default))
    elif isinstance(declared, Class):
        yield from (*declared.decorators, *declared.bases, *declared.keywords.values())
        yield from (each.bound for each in declared.type_parameters)
        yield from (text for member in declared.members.values() for text in expressions_in(member))
