"""The caller's Python files, each parsed when it is first needed, and how they import one another."""

import ast
import posixpath
import re
from collections import defaultdict
from functools import cached_property

from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import parse, searchable
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.python.migrating.scopes import CallerFile, ImportBinding, Scope
from semver_bot._surfaces.python.migrating.walk import read_caller
from semver_bot._surfaces.python.reading.expressions import dotted_name, words_in

_INIT = "__init__.py"


class Project:
    def __init__(self, tree: Tree, earlier: "Project | None" = None) -> None:
        """What an `earlier` pass read of a file is kept, unless the file has changed."""
        self.tree = tree
        self.paths = [path for path in tree.files if path.endswith((".py", ".pyi"))]
        self.faults: dict[str, str] = {}
        self._files: dict[str, CallerFile | None] = {}
        self._words: dict[str, set[bytes]] = {}
        self._definers: dict[str, list[Scope]] = {}
        if earlier:
            changed = tree.changed_from(earlier.tree)
            self._files = {path: file for path, file in earlier._files.items() if file and path not in changed}
            self._words = {path: words for path, words in earlier._words.items() if path not in changed}
        unread = [path for path in self.paths if path not in self._words]
        self._words |= {path: set(words_in(searchable(data))) for path, data in tree.read_many(unread)}

    def file(self, path: str) -> CallerFile | None:
        """None if it cannot be read. `faults` then says why."""
        if path not in self._files:
            self._files[path] = None
            try:
                self._files[path] = read_caller(path, parse(self.tree, path))
            except Unreadable as error:
                self.faults[path] = error.cause
            except RecursionError:
                self.faults[path] = TOO_DEEP
        return self._files[path]

    def mentioning(self, names: set[str] | frozenset[str]) -> list[str]:
        """The files that have one of these words, and those that are too large to tell."""
        words = {name.encode() for name in names}
        return [path for path in self.paths if path not in self._words or not words.isdisjoint(self._words[path])]

    def may_import(self, path: str, names: set[str]) -> list[str]:
        """The other files whose words allow that they take one of these names from this one."""
        module, words = self.module_name(path).rpartition(".")[2].encode(), {name.encode() for name in names}
        package = posixpath.dirname(path) + "/" if path.endswith(_INIT) else None
        return [
            other
            for other, own in self._words.items()
            if (module in own or (package and other.startswith(package)))
            and other != path
            and not words.isdisjoint(own)
        ]

    def is_taken_from(self, path: str, name: str) -> bool:
        """Whether another file imports the name from this one, or may reach it as an attribute."""
        ending = f".{self.module_name(path).rpartition('.')[2]}.{name}"

        def takes_it(file: CallerFile) -> bool:
            imports = (each for each in file.imports if each.alias.name in (name, "*"))
            is_imported = any(self.path_of(self.source_of(each) or "") == path for each in imports)
            return is_imported or any(f".{dotted_name(site.node)}".endswith(ending) for site in file.attributes)

        return any(file is None or takes_it(file) for file in map(self.file, self.may_import(path, {name})))

    def source_of(self, binding: ImportBinding) -> str | None:
        """The caller's own module that a `from` import names, as a path with no ending."""
        statement, importer = binding.statement, binding.block.scope.file.path
        if not isinstance(statement, ast.ImportFrom):
            return None
        if not statement.level:
            return self.imported(importer, statement.module or "")
        relative = (statement.module or "").replace(".", "/")
        return posixpath.normpath(posixpath.join(importer, *[".."] * statement.level, relative))

    def classes_defining(self, method: str) -> list[Scope]:
        if method not in self._definers:
            definition = re.compile(rb"\b(?:def\s+%b\b|%b\s*=)" % (method.encode(), method.encode()))
            paths = (
                path
                for path, data in self.tree.read_many(self.mentioning({method}))
                if definition.search(searchable(data))
            )
            classes = (cls for file in map(self.file, paths) if file for cls in file.classes.values())
            self._definers[method] = [cls for cls in classes if method in cls.bindings]
        return self._definers[method]

    def module_name(self, path: str) -> str:
        """Its dotted name, from the outermost package around it."""
        return _dotted(path.removeprefix(self._root_of(path)).lstrip("/"))

    def imported(self, importer: str, name: str) -> str | None:
        """The caller's own module that an absolute import leads to, as a path with no ending."""
        relative = name.replace(".", "/")
        beside = (posixpath.join(root, relative) for root in (self._root_of(importer), "", "src"))
        if found := next((stem for stem in beside if self.path_of(stem)), None):
            return found
        namesakes = self._stems_by_name.get(name, [])
        return namesakes[0] if len(namesakes) == 1 else None

    def path_of(self, stem: str) -> str | None:
        candidates = (posixpath.normpath(f"{stem}/{_INIT}"), f"{stem}.py")
        return next((path for path in candidates if path in self.tree.files), None)

    @cached_property
    def _stems_by_name(self) -> dict[str, list[str]]:
        """Only for what lies in a package. A loose file is seen from beside it."""
        stems = defaultdict(list)
        for path in self.paths:
            if path.endswith(".py") and self._root_of(path) != posixpath.dirname(path):
                stems[self.module_name(path)].append(path.removesuffix(".py").removesuffix("/__init__"))
        return stems

    def _root_of(self, path: str) -> str:
        folder = posixpath.dirname(path)
        while folder and f"{folder}/{_INIT}" in self.tree.files:
            folder = posixpath.dirname(folder)
        return folder


def _dotted(path: str) -> str:
    return path.rpartition(".")[0].removesuffix("/__init__").replace("/", ".")
