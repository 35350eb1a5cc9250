"""The library's module with a caller's packages beside its own, so that one resolver serves both."""

import posixpath
from collections import defaultdict
from collections.abc import Collection

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._languages.go.go_mod import module_path
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.package import File, Package
from semver_bot._surfaces.marks import UNMARKED

_FOLDER = "_callers/"
"""Go builds nothing in a folder that starts with an underscore, so these files are never taken for the library's."""


class ModuleWithCallers(Module):
    def __init__(self, library: Module, callers: Tree, cache: Cache, spellings: Collection[str]) -> None:
        """`spellings` are the module's paths in both versions, since a caller may have either."""
        sources = dict(callers.read_many([path for path in callers.files if path.endswith(".go")]))
        super().__init__(
            library.tree.with_files({_FOLDER + path: sources[path] for path in sources}), cache, library.name
        )
        self._spellings = sorted(spellings, key=len, reverse=True)
        self._homes = {path: _import_path_of(callers, posixpath.dirname(path)) for path in sources}
        self._by_home: dict[str, list[str]] = defaultdict(list)
        for path, home in self._homes.items():
            self._by_home[home].append(path)
        self._own: dict[str, Package] = {}

    def spelling_in(self, import_path: str) -> str | None:
        """The module's path that an import starts with, if it leads to one of the module's packages."""
        for spelling in self._spellings:
            if f"{import_path}/".startswith(f"{spelling}/"):
                return spelling if self.name + import_path.removeprefix(spelling) in self.paths else None
        return None

    def canonical(self, import_path: str) -> str:
        spelling = self.spelling_in(import_path)
        return self.name + import_path.removeprefix(spelling) if spelling else super().canonical(import_path)

    def package(self, import_path: str) -> Package:
        library = super().package(import_path)
        paths = self._by_home.get(import_path.removesuffix("_test"), ())
        if library.files or not paths:
            return library
        if import_path not in self._own:
            files = (self._file(path) for path in paths)
            self._own[import_path] = Package([file for file in files if file.package == import_path], UNMARKED)
        return self._own[import_path]

    def caller_file(self, path: str) -> File | None:
        """None for a file of the library itself."""
        file = self._file(path)
        if super().package(self.canonical(file.package)).files:
            return None
        return next(each for each in self.package(file.package).files if each.path == file.path)

    def _file(self, path: str) -> File:
        source = self._read(_FOLDER + path)
        home = self._homes[path] + ("_test" if source.package.endswith("_test") else "")
        return File(_FOLDER + path, home, source, platforms.EVERYWHERE, self._parse)


def _import_path_of(callers: Tree, folder: str) -> str:
    root = folder
    while root and posixpath.join(root, "go.mod") not in callers.files:
        root = posixpath.dirname(root)
    module = module_path(callers, posixpath.join(root, "go.mod")) or "caller.invalid"
    return posixpath.join(module, folder.removeprefix(root).lstrip("/")).rstrip("/")
