"""What is kept of one Go file: its declarations as written, without bodies. These records are cached."""

from typing import Literal

from msgspec import Struct

from semver_bot._surfaces.go.reading.terms import Term
from semver_bot._surfaces.marks import UNMARKED, Marks

Keyword = Literal["func", "method", "type", "alias", "const", "var"]


class Note(Struct, frozen=True, array_like=True, gc=False):
    """Where a field or an interface's method is written, and what its comment says."""

    name: str
    line: int
    marks: Marks


class Declaration(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    sort: Keyword
    name: str
    line: int
    type: Term | None = None
    value: Term | None = None
    position: int = 0
    """A constant's `iota`; which result of its initializer a variable takes."""
    marks: Marks = UNMARKED
    type_parameters: tuple[Term, ...] = ()
    """Fields whose types are the constraints."""
    receiver: str = ""
    pointer_receiver: bool = False
    notes: tuple[Note, ...] = ()

    @property
    def subject(self) -> str:
        """The package-level name that this declares, or adds a method to."""
        return self.receiver or self.name

    @property
    def terms(self) -> list[Term]:
        constraints = (parameter.inner for parameter in self.type_parameters)
        return [term for term in (self.type, self.value, *constraints) if term]


class Fault(Struct, frozen=True, array_like=True):
    """A declaration that cannot be parsed."""

    line: int
    digest: str


class SourceFile(Struct, frozen=True, array_like=True):
    package: str
    line: int
    platforms: int
    """As its build constraint says. Its name may narrow them further."""
    marks: Marks
    imports: tuple[tuple[str, str], ...]
    """Pairs of local name, empty unless one is written, and import path."""
    declarations: tuple[Declaration, ...]
    faults: tuple[Fault, ...]
