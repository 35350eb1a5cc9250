"""One of a Go module's packages, as a trace sees it. A declaration is parsed only when its name is needed."""

import ast
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import without_major
from semver_bot._languages.go.sources import packages_in
from semver_bot._surfaces.cli.languages.go.index import Entry, Header, contents_of, framework_of, headers_of
from semver_bot._surfaces.cli.languages.go.lowering import bindings, routine
from semver_bot._surfaces.cli.reading.language import Language
from semver_bot._surfaces.cli.reading.statements import as_global
from semver_bot._surfaces.cli.reading.values import UNKNOWN, Call, Class, Lazy, Native, Scope, Value, force
from semver_bot._surfaces.go.reading.parsing import parse
from semver_bot._surfaces.syntax_tree import children_of


class Used(Struct, frozen=True):
    headers: list[Header]
    declarations: list[str] = []
    is_faulty: bool = False


class _PackageScope(Scope):
    def __init__(self, bind: Callable[[str], None]) -> None:
        super().__init__("")
        self._bind = bind

    def binds(self, name: str) -> bool:
        if name not in self.names:
            self._bind(name)
        return name in self.names


class Package(Native):
    def __init__(self, reader: Language, paths: list[str], imported: Callable[[str], "Package | None"]) -> None:
        """`imported` gives the module's package for an import path."""
        self.paths = paths
        self._reader = reader
        self._imported = imported
        self._scope = _PackageScope(self._bind)
        self._is_loaded = False
        self._file_scopes: dict[str, Scope] = {}
        self._by_name: dict[str, list[Entry]] = defaultdict(list)
        self._asked: set[str] = set()
        self._values: dict[Entry, list[tuple[str, Value]]] = {}

    @cached_property
    def headers(self) -> dict[str, Header]:
        """For each file that is built."""
        self._reader.consulted.update(self.paths)
        return {header.path: header for header in headers_of(self._reader.tree, self.paths, self._reader.cache)}

    @cached_property
    def name(self) -> str:
        for path in self.paths:
            self._reader.consulted.add(path)
            if name := packages_in(self._reader.tree, [path]).get(path):
                return name
        return ""

    @property
    def import_paths(self) -> list[str]:
        return list(dict.fromkeys(imported.path for header in self.headers.values() for imported in header.imports))

    def uses_framework(self) -> bool:
        return any(header.uses_framework for header in self.headers.values())

    def member(self, name: str) -> Value:
        return Lazy(partial(self.value_of, name), promising=lambda: self._is_loaded or self.uses_framework())

    def value_of(self, name: str) -> Value:
        self.load()
        return self._scope.names[name] if self._scope.binds(name) else UNKNOWN

    def load(self) -> None:
        """Traces what importing the package runs, as far as it may declare something."""
        if self._is_loaded:
            return
        self._is_loaded = True
        entries = self._index()
        tracer = self._reader.tracer
        with tracer.loading(files=len(self.headers)):
            self._load_blank_imports()
            for entry in entries:
                if self._may_declare_flags(entry):
                    for _, variable in self._values_of(entry):
                        force(variable)
            for entry in filter(_is_initializer, entries):
                for _, function in self._values_of(entry):
                    tracer.call(function, Call(tracer, function.at))

    def what_was_used(self, tree: Tree, path: str) -> Used:
        """All of one version of a file that the trace so far could have depended on."""
        headers = headers_of(tree, [path], self._reader.cache)
        if not self._is_loaded or path not in self.headers:
            return Used(headers)
        contents = contents_of(tree, [path], self._reader.cache)
        source = tree.text(path)
        declarations = [source[entry.start : entry.end] for entry in contents.entries if self._was_wanted(entry)]
        return Used(headers, declarations, is_faulty=bool(contents.faulty_files))

    def _was_wanted(self, entry: Entry) -> bool:
        return _is_initializer(entry) or self._may_declare_flags(entry) or not self._asked.isdisjoint(entry.names)

    def _may_declare_flags(self, entry: Entry) -> bool:
        return entry.keyword == "var" and self.headers[entry.path].uses_framework

    def _index(self) -> list[Entry]:
        contents = contents_of(self._reader.tree, list(self.headers), self._reader.cache)
        self._reader.has_fault |= any(self.headers[path].uses_framework for path in contents.faulty_files)
        for entry in contents.entries:
            if not _is_initializer(entry):
                for name in entry.names:
                    self._by_name[name].append(entry)
        return contents.entries

    def _load_blank_imports(self) -> None:
        for header in self.headers.values():
            for alias, path in header.imports:
                if alias == "_" and (package := self._imported(path)):
                    package.load()

    def _bind(self, name: str) -> None:
        """Where platforms differ on a name, the last file's declaration stands."""
        self._asked.add(name)
        for entry in self._by_name.pop(name, ()):
            for declared, value in self._values_of(entry):
                if declared == name:
                    self._scope.names[name] = value

    def _method(self, type_name: str, name: str) -> Value | None:
        key = f"{type_name}.{name}"
        return self._scope.names[key] if self._scope.binds(key) else None

    def _values_of(self, entry: Entry) -> list[tuple[str, Value]]:
        """What the declaration binds to each of its names."""
        if entry not in self._values:
            self._values[entry] = self._read(entry)
        return self._values[entry]

    def _read(self, entry: Entry) -> list[tuple[str, Value]]:
        source = self._reader.text(entry.path)
        lines_above = "\n" * source.count("\n", 0, entry.start)
        root = parse(lines_above + source[entry.start : entry.end])
        self._reader.has_fault |= root.has_error and self.headers[entry.path].uses_framework
        scope = self._file_scope(entry.path)
        values: list[tuple[str, Value]] = []
        for node in children_of(root):
            if node.type in ("function_declaration", "method_declaration"):
                function = self._reader.tracer.evaluate(routine(node), scope)
                values.append((entry.names[0], function))
            elif node.type in ("var_declaration", "const_declaration", "type_declaration"):
                for name, expression in bindings(node):
                    evaluate = self._type if entry.keyword == "type" else self._initial
                    values.append((name, Lazy(partial(evaluate, name, expression, scope), self.uses_framework)))
        return values

    def _initial(self, name: str, expression: ast.expr, scope: Scope) -> Value:
        with self._reader.tracer.loading():
            return as_global(name, self._reader.tracer.evaluate(expression, scope))

    def _type(self, name: str, expression: ast.expr, scope: Scope) -> Value:
        made = force(self._initial(name, expression, scope))
        if isinstance(made, Class):
            made.method_finders.insert(0, partial(self._method, name))
        return made

    def _file_scope(self, path: str) -> Scope:
        if path not in self._file_scopes:
            scope = self._file_scopes[path] = Scope(path, self._scope)
            for alias, target in self.headers[path].imports:
                own = self._imported(target)
                package = own or self._reader.external(framework_of(target) or target)
                if alias == ".":
                    scope.fallbacks.append(package)
                elif alias != "_":
                    scope.names[alias or (own.name if own else _likely_name(target))] = package
        return self._file_scopes[path]


def _is_initializer(entry: Entry) -> bool:
    return entry.keyword == "func" and entry.names == ("init",)


def _likely_name(import_path: str) -> str:
    return without_major(import_path).rpartition("/")[2].removeprefix("go-")
