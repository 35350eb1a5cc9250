"""What a name can stand for: a definition, one of the package's modules, or something outside."""

from typing import TYPE_CHECKING

from msgspec import Struct

from semver_bot._surfaces.python.reading.records import Class, File, Function, Import, Variable

if TYPE_CHECKING:
    from semver_bot._surfaces.python.resolving.package import Package


class Scope(Struct, frozen=True, eq=False):
    """One file of a module: its source, or its stub."""

    package: "Package"
    module: str
    path: str
    file: File

    @property
    def is_stub(self) -> bool:
        return self.path.endswith(".pyi")

    def absolute(self, module: str) -> str:
        """The full name of a module as this file imports it."""
        return absolute_module(module, self.module, self.package.modules[self.module].is_package)


def absolute_module(imported: str, importer: str, is_package: bool) -> str:
    relative = imported.lstrip(".")
    if relative == imported:
        return imported
    levels_up = len(imported) - len(relative) - is_package
    parts = importer.split(".")
    return ".".join(filter(None, (*parts[: max(len(parts) - levels_up, 0)], relative)))


class Definition(Struct, frozen=True):
    scope: Scope
    name: str
    declared: Function | Class | Variable
    parent: "Definition | None" = None
    bound: bool = False
    """A method that was taken from an instance."""

    def __hash__(self) -> int:
        return hash((self.scope.path, self.name))

    def __eq__(self, other: object) -> bool:
        # One file may declare a name twice: for type checkers, and for run time.
        return isinstance(other, Definition) and self._key == other._key

    @property
    def _key(self) -> object:
        return self.scope, self.name, self.parent, self.declared

    @property
    def qualified(self) -> str:
        return f"{self.parent.qualified}.{self.name}" if self.parent else self.name

    @property
    def location(self) -> tuple[str, int]:
        if line := self.scope.file.lines.get(self.qualified):
            return self.scope.path, line
        return self.parent.location if self.parent else (self.scope.path, 1)


class OwnModule(Struct, frozen=True):
    name: str


class External(Struct, frozen=True):
    """Something whose source is not here: the standard library's, a dependency's, or compiled."""

    name: str


Target = Definition | OwnModule | External

UNKNOWN = External("")
"""What a module may or may not serve: no reading can tell."""


def member_of(cls: Definition, name: str) -> Definition | None:
    """A member that the class itself declares."""
    declared = cls.declared.members.get(name) if isinstance(cls.declared, Class) else None
    if declared is None:
        return None
    return Definition(cls.scope, name, Variable(incidental=True) if isinstance(declared, Import) else declared, cls)


def is_class(target: object) -> bool:
    return isinstance(target, Definition) and isinstance(target.declared, Class)


def is_variable(target: object) -> bool:
    return isinstance(target, Definition) and isinstance(target.declared, Variable)


def is_withdrawn(target: Target, public_name: str) -> bool:
    """Marked internal. The mark on a private name says nothing of a public name that leads to it."""
    if not (isinstance(target, Definition) and target.declared.marks.internal):
        return False
    return target.name == public_name or not target.name.startswith("_")
