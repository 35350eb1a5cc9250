"""Go programs: from a `main` package, through the packages of its module."""

import ast
import posixpath
import re
from functools import cached_property, partial

from tree_sitter import Node

from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.go.sources import package_name
from semver_bot._languages.language import InstalledCommand
from semver_bot._surfaces.cli.frameworks import cobra, go_flag
from semver_bot._surfaces.cli.frameworks.go_flag import FlagSet, program_of
from semver_bot._surfaces.cli.languages.go import library
from semver_bot._surfaces.cli.languages.go.lowering import bindings, routine
from semver_bot._surfaces.cli.model import SHELL, Command
from semver_bot._surfaces.cli.reading.language import Language
from semver_bot._surfaces.cli.reading.nodes import field
from semver_bot._surfaces.cli.reading.statements import as_global
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    External,
    Handler,
    Lazy,
    Native,
    Scope,
    Value,
    force,
)
from semver_bot._surfaces.go.reading.parsing import parse
from semver_bot._surfaces.syntax_tree import children_of, text_of

_FRAMEWORKS = {"flag": "flag", "github.com/spf13/pflag": "pflag", "github.com/spf13/cobra": "cobra"}
_IMPORT_BLOCK = re.compile(r"^import\s*(?:\([^)]*\)|.*)", re.MULTILINE)
_IMPORT = re.compile(r'^\s*(?:import\b)?[\s(]*([\w.]+)?\s*["`]([^"`\n]+)["`]', re.MULTILINE)
_RUNS_ON_IMPORT = re.compile(r"^func init\(|\bp?flag\.[A-Z]", re.MULTILINE)
_CONSTANTS = library.CONSTANTS | cobra.CONSTANTS
_HANDLERS = library.HANDLERS | go_flag.HANDLERS | cobra.HANDLERS


class Package(Native):
    """One of the module's packages. Its text is searched freely, but it is parsed only when a name is needed."""

    def __init__(self, reader: "Reader", paths: list[str]) -> None:
        self._reader = reader
        self.paths = paths
        self._scope: Scope | None = None

    @cached_property
    def imports(self) -> dict[str, list[tuple[str, str]]]:
        """For each file that is built, each import's alias, if it has one, and its path."""
        sources = {path: self._reader.text(path) for path in self.paths}
        return {
            path: [
                found for block in _IMPORT_BLOCK.findall(source) for found in _IMPORT.findall(block.replace(";", "\n"))
            ]
            for path, source in sources.items()
            if package_name(path, source)
        }

    @cached_property
    def framework_files(self) -> list[str]:
        return [path for path in self.imports if self._reader.speaks_of_framework(path)]

    @property
    def name(self) -> str:
        return next((package_name(path, self._reader.text(path)) or "" for path in self.imports), "")

    def registers(self) -> bool:
        """Whether importing it may declare something."""
        return any(_RUNS_ON_IMPORT.search(self._reader.text(path)) for path in self.framework_files)

    def member(self, name: str) -> Value:
        return Lazy(lambda: self.load().names.get(name, UNKNOWN), lambda: bool(self._scope) or self._is_promising())

    def _is_promising(self) -> bool:
        return bool(self.framework_files)

    def load(self) -> Scope:
        if self._scope is None:
            self._scope = Scope("")
            tracer = self._reader.tracer
            with tracer.loading(files=len(self.imports)):
                files = [(self._file_scope(path), self._parse(path)) for path in self.imports]
                variables = [value for scope, root in files for value in self._declare(scope, root)]
                initializers = [function for scope, root in files for function in self._define(scope, root)]
                for variable in variables:
                    variable.force()
                for function in initializers:
                    tracer.call(function, Call(tracer, function.at))
        return self._scope

    def _parse(self, path: str) -> Node:
        root = parse(self._reader.text(path))
        self._reader.has_fault |= root.has_error and path in self.framework_files
        return root

    def _file_scope(self, path: str) -> Scope:
        scope = Scope(path, self._scope)
        for alias, target in self.imports[path]:
            own = self._reader.package(target)
            imported = own or self._reader.external(_FRAMEWORKS.get(target, target))
            if alias == ".":
                scope.fallbacks.append(imported)
            elif own and alias == "_":
                own.load()
            else:
                guess = without_major(target).rpartition("/")[2].removeprefix("go-")
                scope.names[alias or (own.name if own else guess)] = imported
        return scope

    def _declare(self, scope: Scope, root: Node) -> list[Lazy]:
        """Binds the file's variables, constants and types. Gives the variables that may declare a flag."""
        assert scope.parent is not None
        eager = []
        for node in children_of(root):
            if node.type in ("var_declaration", "const_declaration", "type_declaration"):
                for name, value in bindings(node):
                    scope.parent.names[name] = lazy = Lazy(
                        partial(self._initial, name, value, scope), self._is_promising
                    )
                    eager += [lazy] if node.type == "var_declaration" and scope.path in self.framework_files else []
        return eager

    def _initial(self, name: str, value: ast.expr, scope: Scope) -> Value:
        with self._reader.tracer.loading():
            return as_global(name, self._reader.tracer.evaluate(value, scope))

    def _define(self, scope: Scope, root: Node) -> list[Value]:
        """Binds the file's functions and methods. Gives its `init` functions."""
        assert scope.parent is not None
        initializers = []
        for node in children_of(root):
            if node.type not in ("function_declaration", "method_declaration"):
                continue
            function = self._reader.tracer.evaluate(routine(node), scope)
            if receiver := re.search(r"(\w+)(?:\[.*\])?\s*,?\s*\)", text_of(field(node, "receiver"))):
                if isinstance(owner := force(scope.parent.names.get(receiver[1])), Class):
                    owner.attributes[function.name] = function
            elif function.name == "init":
                initializers.append(function)
            else:
                scope.parent.names[function.name] = function
        return initializers


class Reader(Language):
    verbs = re.compile(r"(?:Persistent)?Flags|AddCommand|Execute(?:Context)?C?|Mark\w*FlagRequired")

    def __init__(self, tree: Tree, installed: InstalledCommand) -> None:
        super().__init__(tree)
        folder = installed.entry
        self._folders: dict[str, list[str]] = {}
        for path in tree.files:
            if path.endswith(".go") and not path.endswith("_test.go"):
                self._folders.setdefault(posixpath.dirname(path), []).append(path)
        manifests = (path for path in tree.files if posixpath.basename(path) == "go.mod")
        self._modules = {module_path(tree, path): posixpath.dirname(path) for path in manifests}
        self._packages = {folder: Package(self, sorted(self._folders[folder]))}
        self._main = self._packages[folder]
        self._global_sets: dict[str, FlagSet] = {}

    def package(self, import_path: str) -> Package | None:
        for module, root in self._modules.items():
            if module and f"{import_path}/".startswith(f"{module}/"):
                folder = (root + import_path.removeprefix(module)).strip("/")
                if folder in self._folders:
                    return self._packages.setdefault(folder, Package(self, sorted(self._folders[folder])))
        return None

    def entry_files(self) -> list[str]:
        return self._main.paths

    def has_framework_words(self, source: str) -> bool:
        return any(f'"{framework}"' in source for framework in _FRAMEWORKS)

    def start(self) -> None:
        main = self._main.load().names.get("main", UNKNOWN)
        self._load_registrations(through_all=False)
        self.tracer.call(main, Call(self.tracer, SHELL))

    def _load_registrations(self, *, through_all: bool) -> None:
        """Merely importing a package may add to a global command or set of flags."""
        pending, seen = [self._main], {self._main}
        while pending:
            package = pending.pop()
            if package.registers():
                package.load()
            if through_all or package is self._main or package.framework_files:
                targets = dict.fromkeys(target for imports in package.imports.values() for _, target in imports)
                inner = [own for own in map(self.package, targets) if own and own not in seen]
                seen.update(inner)
                pending += inner

    def conclude(self, name: str) -> Command | None:
        parsed = self.tracer.parsed
        if any(parser.is_shared for parser in parsed):
            self.tracer.until_parsed(partial(self._load_registrations, through_all=True))
        if roots := [parser for parser in parsed if isinstance(parser, cobra.CobraCommand)]:
            roots[0].adopt(self._global_set("pflag"), Call(self.tracer, SHELL))
            parsed[:] = roots
        elif parsed:
            return program_of([parser for parser in parsed if isinstance(parser, FlagSet)], name)
        elif not self._may_read_arguments():
            return Command(names=(name,), at=(next(iter(self._main.imports)), 1), ignores_arguments=True)
        return super().conclude(name)

    def _may_read_arguments(self) -> bool:
        return any(
            "os.Args" in self.text(path)
            or any(target == "flag" or "." in target or self.package(target) for _, target in imports)
            for path, imports in self._main.imports.items()
        )

    def _global_set(self, framework: str) -> FlagSet:
        if framework not in self._global_sets:
            at = (next(iter(self._main.imports)), 1)
            with self.tracer.loading():
                self._global_sets[framework] = FlagSet(Call(self.tracer, at), posix=framework == "pflag")
        return self._global_sets[framework]

    def external(self, name: str) -> Value:
        package, _, member = name.partition(".")
        if package in ("flag", "pflag") and member and name not in _HANDLERS:
            flags = self._global_set(package)
            return flags if member == "CommandLine" else flags.member(member)
        return _CONSTANTS.get(name) or External(name)

    def builtin(self, name: str) -> Value:
        return Builtin(library.BUILTINS[name]) if name in library.BUILTINS else UNKNOWN

    def handler(self, name: str) -> Handler | None:
        return _HANDLERS.get(name)

    def is_standard(self, name: str) -> bool:
        """The frameworks count too: what is not modelled of them declares nothing."""
        return "/" not in name or "." not in name.partition("/")[0]
