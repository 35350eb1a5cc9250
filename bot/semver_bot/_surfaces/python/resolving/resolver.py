"""The modules of one tree, loaded on demand, and what each name in them stands for."""

import ast
from collections.abc import Iterator, Mapping
from functools import cached_property

from msgspec.structs import replace

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.python.layout import Module, modules_of
from semver_bot._surfaces.python.reading.expressions import dotted_name, parse_expression
from semver_bot._surfaces.python.reading.import_scan import ImportScan
from semver_bot._surfaces.python.reading.records import Class, Declaration, Deferred, Import, Variable
from semver_bot._surfaces.python.reading.top_level import Section
from semver_bot._surfaces.python.resolving.files import Files
from semver_bot._surfaces.python.resolving.name_lists import all_names
from semver_bot._surfaces.python.resolving.served import may_serve, served_target, way_of_serving, ways_of
from semver_bot._surfaces.python.resolving.targets import (
    UNKNOWN,
    Definition,
    External,
    OwnModule,
    Scope,
    Target,
    member_of,
)
from semver_bot._surfaces.python.stdlib import builtin_name, standard_names


class Resolver:
    """The `Package` of a tree. It parses a file when a name in it is first asked for."""

    def __init__(self, tree: Tree, warning_calls: tuple[str, ...], cache: Cache, defers: bool) -> None:
        self.tree = tree
        self.warning_calls = warning_calls
        self._defers = defers
        self._files = Files(tree, warning_calls, cache, defers)
        self._scopes: dict[tuple[str, str], Scope] = {}
        self._resolved: dict[tuple[Scope, str, bool], Target | None] = {}
        self.memo: dict[object, object] = {}

    @cached_property
    def modules(self) -> Mapping[str, Module]:
        return modules_of(self.tree)

    def is_own(self, dotted: str) -> bool:
        return dotted.partition(".")[0] in self.modules

    def scopes(self, module: str, typed: bool = False) -> Iterator[Scope]:
        files = self.modules[module].files if module in self.modules else []
        for path in reversed(files) if typed else files:
            if (module, path) not in self._scopes:
                self._scopes[module, path] = Scope(self, module, path, self._files.record(path))
            yield self._scopes[module, path]

    def section(self, scope: Scope, name: str, deferred: Deferred) -> Section:
        return self._files.section(scope.path, name, deferred)

    def may_bind(self, module: str, name: str) -> bool:
        paths = self.modules[module].files if module in self.modules else []
        if not self._defers or any((module, path) in self._scopes for path in paths):
            return bool(paths)
        return any(path not in self.scans or self.scans[path].may_bind(name) for path in paths)

    @cached_property
    def scans(self) -> Mapping[str, ImportScan]:
        return self._files.scans([path for module in self.modules.values() for path in module.files])

    def attribute(self, module: str, name: str, typed: bool = False) -> Target | None:
        if module not in self.modules:
            return External(f"{module}.{name}")
        scopes = list(self.scopes(module, typed))
        for scope in scopes:
            if found := self._bound_in(scope, name, typed):
                return found
        if f"{module}.{name}" in self.modules:
            return OwnModule(f"{module}.{name}")
        if not scopes and self.modules[module].compiled:
            return External(f"{module}.{name}")
        return UNKNOWN if any(self._is_open(scope, name, set()) for scope in scopes) else None

    def _bound_in(self, scope: Scope, name: str, typed: bool = False) -> Target | None:
        key = (scope, name, typed)
        if key in self._resolved:
            return self._resolved[key]
        self._resolved[key] = None  # What a circular import sees.
        try:
            binding = self._binding(scope, name, typed, set())
            found = self.follow(*binding, name, typed) if binding else served_target(scope, name, typed)
        finally:
            del self._resolved[key]
        if found:
            self._resolved[key] = found
        return found

    def _binding(self, scope: Scope, name: str, typed: bool, seen: set[Scope]) -> tuple[Scope, Declaration] | None:
        """The statement that binds the name, in this file or one that it star-imports."""
        file = scope.file
        if declared := (typed and file.typing_members.get(name)) or scope.declared(name):
            return scope, declared
        seen.add(scope)
        for star in reversed(file.stars):
            module = scope.absolute(star)
            for source in self.scopes(module, typed) if self.may_bind(module, name) else ():
                if source in seen or not _star_brings(source, name):
                    continue
                if found := self._binding(source, name, typed, seen):
                    return found
                if way_of_serving(source, name):
                    return scope, Import(module=star, name=name)
        return None

    def _is_open(self, scope: Scope, name: str, seen: set[Scope]) -> bool:
        """Whether the file may bind the name in a way that cannot be read."""
        seen.add(scope)
        if may_serve(scope, ways_of(scope), name):
            return True
        for module in map(scope.absolute, scope.file.stars):
            has_source = module in self.modules and self.modules[module].files
            if not has_source and name in (standard_names(module) or [name]):
                return True
            sources = self.scopes(module) if self.may_bind(module, name) else ()
            if any(s not in seen and _star_brings(s, name) and self._is_open(s, name, seen) for s in sources):
                return True
        return False

    def follow(self, scope: Scope, declared: Declaration, name: str, typed: bool) -> Target | None:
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
        declared = definition.declared
        if not isinstance(declared, Variable) or declared.value is None or declared.varies or declared.marks.internal:
            return definition
        if (dotted := dotted_name(parse_expression(declared.value))) is None:
            return definition
        sibling = definition.parent and member_of(definition.parent, dotted)
        found = sibling or self.resolve(definition.scope, dotted, typed)
        is_code = isinstance(found, Definition) and not isinstance(found.declared, Variable)
        return found if is_code or isinstance(found, OwnModule) else definition

    def resolve(self, scope: Scope, dotted: str, typed: bool = False) -> Target:
        first, *rest = dotted.split(".")
        typed |= scope.is_stub
        found = (
            self._bound_in(scope, first, typed) or self._bound_in(scope, first, True) or External(builtin_name(first))
        )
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
        value = isinstance(variable.declared, Variable) and parse_expression(variable.declared.value or "")
        if not (isinstance(value, ast.Call) and (callee := dotted_name(value.func))):
            return None
        if callee.partition(".")[0] == variable.name:
            return None
        found = self.resolve(variable.scope, callee)
        return found if isinstance(found, Definition) and isinstance(found.declared, Class) else None


def _star_brings(source: Scope, name: str) -> bool:
    names = all_names(source)
    if names is not None and (names.complete or name in names.listed):
        return name in names.listed
    return not name.startswith("_")
