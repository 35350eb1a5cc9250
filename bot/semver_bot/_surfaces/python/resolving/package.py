"""The modules of one tree, loaded on demand, and what each name in them stands for."""

import ast
from collections.abc import Iterator
from functools import cached_property

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._surfaces.python.layout import Module, modules_of
from semver_bot._surfaces.python.reading.expressions import dotted_name, parse_expression, string_of
from semver_bot._surfaces.python.reading.modules import read_file
from semver_bot._surfaces.python.reading.records import Class, Declaration, File, Function, Import, Served, Variable
from semver_bot._surfaces.python.resolving.name_lists import all_names, names_in
from semver_bot._surfaces.python.resolving.stdlib import builtin_name, standard_names
from semver_bot._surfaces.python.syntax import parse_with_text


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
        relative = module.lstrip(".")
        if relative == module:
            return module
        levels_up = len(module) - len(relative) - self.package.modules[self.module].is_package
        parts = self.module.split(".")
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
        return isinstance(other, Definition) and self.scope is other.scope and self.qualified == other.qualified

    @property
    def qualified(self) -> str:
        return f"{self.parent.qualified}.{self.name}" if self.parent else self.name

    @property
    def location(self) -> tuple[str, int]:
        line = self.scope.file.lines.get(self.qualified)
        return (self.scope.path, line or 1) if line or not self.parent else self.parent.location


class OwnModule(Struct, frozen=True):
    name: str


class External(Struct, frozen=True):
    """Something whose source is not here: the standard library's, a dependency's, or compiled."""

    name: str


Target = Definition | OwnModule | External

UNKNOWN = External("")
"""What a module may or may not serve: no reading can tell."""


class Package:
    """With `typed`, a name is looked up as a type checker would: in stubs and `if TYPE_CHECKING` first."""

    def __init__(self, tree: Tree, warning_calls: tuple[str, ...], cache: Cache) -> None:
        self.tree = tree
        self.warning_calls = warning_calls
        self._cache = cache
        self._scopes: dict[tuple[str, str], Scope] = {}
        self._resolved: dict[tuple[Scope, str, bool], Target | None] = {}
        self.memo: dict[object, object] = {}

    @cached_property
    def modules(self) -> dict[str, Module]:
        return modules_of(self.tree)

    def is_own(self, dotted: str) -> bool:
        return dotted.partition(".")[0] in self.modules

    def scopes(self, module: str, typed: bool = False) -> Iterator[Scope]:
        files = self.modules[module].files if module in self.modules else []
        for path in reversed(files) if typed else files:
            if (module, path) not in self._scopes:
                self._scopes[module, path] = Scope(self, module, path, self._read(path))
            yield self._scopes[module, path]

    def _read(self, path: str) -> File:
        key = f"python {self.tree.files[path]} {self.warning_calls}"
        return self._cache.remember(key, File, lambda: read_file(*parse_with_text(self.tree, path), self.warning_calls))

    def attribute(self, module: str, name: str, typed: bool = False) -> Target | None:
        """What `from module import name` gives."""
        if module not in self.modules:
            return External(f"{module}.{name}")
        scopes = list(self.scopes(module, typed))
        for scope in scopes:
            if found := self.bound_in(scope, name, typed):
                return found
        if f"{module}.{name}" in self.modules:
            return OwnModule(f"{module}.{name}")
        if not scopes and self.modules[module].compiled:
            return External(f"{module}.{name}")
        return UNKNOWN if any(self._is_open(scope, name, set()) for scope in scopes) else None

    def bound_in(self, scope: Scope, name: str, typed: bool = False) -> Target | None:
        key = (scope, name, typed)
        if key in self._resolved:
            return self._resolved[key]
        self._resolved[key] = None  # What a circular import sees.
        try:
            binding = self.binding(scope, name, typed, set())
            found = self._follow(*binding, name, typed) if binding else self._served_result(scope, name, typed)
        finally:
            del self._resolved[key]
        if found:
            self._resolved[key] = found
        return found

    def binding(self, scope: Scope, name: str, typed: bool, seen: set[Scope]) -> tuple[Scope, Declaration] | None:
        """The statement that binds the name, in this file or one that it star-imports."""
        file = scope.file
        if declared := (typed and file.typing_members.get(name)) or file.members.get(name):
            return scope, declared
        seen.add(scope)
        for star in reversed(file.stars):
            for source in self.scopes(scope.absolute(star), typed):
                if source in seen or not _star_brings(source, name):
                    continue
                if found := self.binding(source, name, typed, seen):
                    return found
                if self.served(source, name):
                    return scope, Import(module=star, name=name)
        return None

    def _is_open(self, scope: Scope, name: str, seen: set[Scope]) -> bool:
        """Whether the file may bind the name in a way that cannot be read."""
        seen.add(scope)
        if scope.file.is_dynamic or any(self._may_serve(scope, served, name) for served in scope.file.served):
            return True
        for module in map(scope.absolute, scope.file.stars):
            sources = list(self.scopes(module))
            if not sources and name in (standard_names(module) or [name]):
                return True
            if any(s not in seen and _star_brings(s, name) and self._is_open(s, name, seen) for s in sources):
                return True
        return False

    def _may_serve(self, scope: Scope, served: Served, name: str) -> bool:
        if served.names is not None:
            names = names_in(scope, served.names)
            return not names.complete and (name in names.mentioned or not names.mentioned or names.grows)
        return not isinstance(self._forwarded_to(scope, served), OwnModule)

    def served(self, scope: Scope, name: str) -> Served | None:
        """The way in which the module's `__getattr__` surely serves the name."""
        for served in scope.file.served:
            if served.names is not None:
                names = names_in(scope, served.names)
                if name in names.listed or (name in names.mentioned and not names.complete):
                    return served
            elif isinstance(module := self._forwarded_to(scope, served), OwnModule) and self.attribute(
                module.name, name
            ):
                return served
        return None

    def _forwarded_to(self, scope: Scope, served: Served) -> Target | None:
        match served.result:
            case Import(module=module, name="*") if scope.absolute(module) in self.modules:
                return OwnModule(scope.absolute(module))
            case Variable(value=str(value)) if value.endswith(".*") and value[:-2] in scope.file.members:
                return self.resolve(scope, value[:-2])
        return None

    def _served_result(self, scope: Scope, name: str, typed: bool) -> Target | None:
        if (served := self.served(scope, name)) is None:
            return None
        if declared := scope.file.typing_members.get(name):
            return self._follow(scope, declared, name, typed)
        if isinstance(module := self._forwarded_to(scope, served), OwnModule):
            return self.attribute(module.name, name, typed)
        if isinstance(served.result, Import) and served.result.name != "*":
            return self._follow(scope, served.result, name, typed)
        entry = names_in(scope, served.names).listed.get(name) if served.names else None
        result = parse_expression(served.result.value or "") if isinstance(served.result, Variable) else None
        for candidate in filter(None, (entry, result)):
            if found := self._named_by(scope, candidate, name, typed):
                return found
        return Definition(scope, name, Variable())

    def _named_by(self, scope: Scope, entry: ast.expr, name: str, typed: bool) -> Target | None:
        """What an entry of a lazy-import table leads to: `Real`, `".module"`, `"module:Real"` or a pair of strings."""
        if dotted := dotted_name(entry):
            return self.resolve(scope, dotted, typed) if dotted.partition(".")[0] in scope.file.members else None
        text = ".".join(filter(None, map(string_of, getattr(entry, "elts", [entry])))).replace(":", ".")
        for path in (scope.absolute(text), f"{scope.module}.{text}") if text else ():
            for module, _, member in ((path, "", name), path.rpartition(".")):
                if module in self.modules and (found := self.attribute(module, member, typed)):
                    return found
        return None

    def _follow(self, scope: Scope, declared: Declaration, name: str, typed: bool) -> Target | None:
        if not isinstance(declared, Import):
            return self.through_alias(Definition(scope, name, declared), typed)
        module = scope.absolute(declared.module)
        if declared.name is None:
            return OwnModule(module) if module in self.modules else External(module)
        found = self.attribute(module, declared.name, typed)
        if found is None and declared.module.strip(".") == "":
            return External(f"{module}.{declared.name}")  # A submodule that only the build makes.
        return External(f"{module}.{declared.name}") if found == UNKNOWN else found

    def through_alias(self, definition: Definition, typed: bool = False) -> Target:
        """For `old = new`, the function, class or module that `new` is. Any other definition is itself."""
        declared = definition.declared
        if not isinstance(declared, Variable) or declared.value is None or declared.varies:
            return definition
        if (dotted := dotted_name(parse_expression(declared.value))) is None:
            return definition
        sibling = definition.parent and member_of(definition.parent, dotted)
        found = sibling or self.resolve(definition.scope, dotted, typed)
        is_code = isinstance(found, Definition) and not isinstance(found.declared, Variable)
        return found if is_code or isinstance(found, OwnModule) else definition

    def resolve(self, scope: Scope, dotted: str, typed: bool = False) -> Target:
        """What a dotted name means in a file."""
        first, *rest = dotted.split(".")
        typed |= scope.is_stub
        found = self.bound_in(scope, first, typed) or self.bound_in(scope, first, True) or External(builtin_name(first))
        for name in rest:
            found = self._inside(found, name, typed) or External(dotted)
        return found

    def _inside(self, owner: Target, name: str, typed: bool) -> Target | None:
        if isinstance(owner, External):
            return External(f"{owner.name}.{name}")
        if isinstance(owner, OwnModule):
            found = self.attribute(owner.name, name, typed)
            return External(f"{owner.name}.{name}") if found in (None, UNKNOWN) else found
        if isinstance(owner.declared, Class):
            return member_of(owner, name)
        method = (cls := self.class_of_instance(owner)) and member_of(cls, name)
        return replace(method, bound=True) if method else None

    def class_of_instance(self, variable: Definition) -> Definition | None:
        """The class, for `name = Class(...)`."""
        value = isinstance(variable.declared, Variable) and parse_expression(variable.declared.value or "")
        if not (isinstance(value, ast.Call) and (callee := dotted_name(value.func))):
            return None
        if callee.partition(".")[0] == variable.name:
            return None
        found = self.resolve(variable.scope, callee)
        return found if isinstance(found, Definition) and isinstance(found.declared, Class) else None


def member_of(cls: Definition, name: str) -> Definition | None:
    """A member that the class itself declares."""
    declared = cls.declared.members.get(name) if isinstance(cls.declared, Class) else None
    if declared is None:
        return None
    return Definition(cls.scope, name, Variable(incidental=True) if isinstance(declared, Import) else declared, cls)


def _star_brings(source: Scope, name: str) -> bool:
    names = all_names(source)
    if names is not None and (names.complete or name in names.listed):
        return name in names.listed
    return not name.startswith("_")
