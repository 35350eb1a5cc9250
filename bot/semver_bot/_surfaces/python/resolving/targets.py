"""What a name can stand for: a definition, one of the package's modules, or something outside."""

from collections.abc import Iterator, Mapping
from typing import Protocol

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.python.imports import absolute_module
from semver_bot._languages.python.layout import Module
from semver_bot._surfaces.python.reading.import_scan import ImportScan
from semver_bot._surfaces.python.reading.records import Class, Declaration, Deferred, File, Function, Import, Variable
from semver_bot._surfaces.python.reading.top_level import Section

Name = tuple[str, str]
"""A module, and a name in it."""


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

    def declared(self, name: str) -> Declaration | None:
        """The file's own declaration of the name, which is parsed now if it was deferred."""
        member = self.file.members.get(name)
        return self.package.section(self, name, member).declared if isinstance(member, Deferred) else member

    def declarations_with(self, word: str) -> Iterator[tuple[str, Declaration]]:
        """The file's declarations by name, less the deferred ones whose text lacks the word."""
        for name, member in self.file.members.items():
            if not isinstance(member, Deferred):
                yield name, member
            elif word in member.text:
                yield name, self.package.section(self, name, member).declared

    def line_of(self, qualified: str) -> int | None:
        name = qualified.partition(".")[0]
        member = self.file.members.get(name)
        if qualified in self.file.lines or not isinstance(member, Deferred):
            return self.file.lines.get(qualified)
        offset = self.package.section(self, name, member).offsets.get(qualified)
        return None if offset is None else member.line + offset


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
        if line := self.scope.line_of(self.qualified):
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


class Package(Protocol):
    """The modules of one tree, and what each name in them stands for.

    With `typed`, a name is looked up as a type checker would: in stubs and under `if TYPE_CHECKING` first.
    """

    tree: Tree
    warning_calls: tuple[str, ...]
    memo: dict[object, object]

    @property
    def modules(self) -> Mapping[str, Module]:
        """Every module by its dotted name, private ones included."""

    @property
    def scans(self) -> Mapping[str, ImportScan]:
        """Every source and stub by its path, less those past the size limit. Asking fetches them all."""

    def is_own(self, dotted: str) -> bool:
        """Whether the dotted name starts with one of the project's top-level modules."""

    def scopes(self, module: str, typed: bool = False) -> Iterator[Scope]:
        """The module's source and its stub, in the order in which they are asked."""

    def section(self, scope: Scope, name: str, deferred: Deferred) -> Section:
        """What one of the file's deferred definitions is."""

    def may_bind(self, module: str, name: str) -> bool:
        """False where it can be seen, with no parsing, that no source of the module has the name."""

    def attribute(self, module: str, name: str, typed: bool = False) -> Target | None:
        """What `from module import name` gives."""

    def resolve(self, scope: Scope, dotted: str, typed: bool = False) -> Target:
        """What a dotted name means in a file."""

    def follow(self, scope: Scope, declared: Declaration, name: str, typed: bool) -> Target | None:
        """What a declaration stands for, through imports and aliases."""

    def through_alias(self, definition: Definition, typed: bool = False) -> Target:
        """For `old = new`, the function, class or module that `new` is. Any other definition is itself."""

    def class_of_instance(self, variable: Definition) -> Definition | None:
        """The class, for `name = Class(...)`."""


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


def declaration_in(package: Package, name: Name) -> Declaration | None:
    """The statement of the module's own source that binds the name."""
    module, member = name
    source = next(package.scopes(module), None)
    return source.declared(member) if source else None
