"""What is kept of one Go file: its declarations as written, without bodies. These records are cached."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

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

    def moved_down(self, lines: int) -> "Declaration":
        notes = tuple(replace(note, line=note.line + lines) for note in self.notes)
        return replace(self, line=self.line + lines, notes=notes)


class Fault(Struct, frozen=True, array_like=True):
    """A declaration that cannot be parsed."""

    line: int
    digest: str


class Contents(Struct, frozen=True, array_like=True):
    """What parsing a section gives. Its lines count from the section's start."""

    declarations: tuple[Declaration, ...]
    faults: tuple[Fault, ...]

    def moved_down(self, lines: int) -> "Contents":
        return Contents(
            declarations=tuple(declaration.moved_down(lines) for declaration in self.declarations),
            faults=tuple(replace(fault, line=fault.line + lines) for fault in self.faults),
        )


class Section(Struct, frozen=True, array_like=True):
    """A run of whole declarations, not yet parsed."""

    text: str
    """With the bodies of its functions emptied."""
    lines_above: int
    names: tuple[str, ...]
    """All that it declares or gives a method to. There may be other words among them."""
    has_aliases: bool
    """False only if it surely declares none. The same holds for `has_interfaces`."""
    has_interfaces: bool
    is_first: bool


class SourceFile(Struct, frozen=True, array_like=True):
    package: str
    line: int
    platforms: int
    """As its build constraint says. Its name may narrow them further."""
    marks: Marks
    imports: tuple[tuple[str, str], ...]
    """Pairs of local name, empty unless one is written, and import path."""
    sections: tuple[Section, ...]
