"""The packages of one module, read on demand."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, partial

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._languages.go.go_mod import module_comments, module_path, without_major
from semver_bot._languages.go.sources import packages_in
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.comments import doc_of, marks_in
from semver_bot._surfaces.go.reading.records import Contents, Section, SourceFile
from semver_bot._surfaces.go.resolving.package import File, Package
from semver_bot._surfaces.go.resolving.standard import STUBS, is_standard
from semver_bot._surfaces.marks import UNMARKED

_NEVER_BUILT = lazy_pattern(r"(?:^|/)(?:[._]|(?:vendor|testdata)/)|_test\.go$")
_NOT_PUBLIC = lazy_pattern(r"(?:^|/)(?:internal|examples)(?:/|$)")
_NOT_LIBRARIES = {"main", "documentation"}


class Module:
    """The module at a tree's root. Its packages go by their import paths, with `name` for the module's own path."""

    def __init__(self, tree: Tree, cache: Cache, name: str) -> None:
        self.tree = tree
        self.cache = cache
        self.name = name
        """Without a major version, and empty for the standard library."""
        self.marks = marks_in(doc_of(module_comments(tree)))
        self._declared_path = module_path(tree)
        self._files: dict[str, File | None] = {}
        self._packages: dict[str, Package] = {}
        self._qualifiers: dict[tuple[File, str], str] = {}
        self.nested = tuple(sorted(path.removesuffix("go.mod") for path in tree.files if path.endswith("/go.mod")))

    @cached_property
    def paths(self) -> dict[str, list[str]]:
        """The source files of each folder, by its import path."""
        folders: dict[str, list[str]] = {}
        for path in filter(self.is_source, self.tree.files):
            folders.setdefault(path.rpartition("/")[0], []).append(path)
        return {self._import_path(folder): sorted(paths) for folder, paths in sorted(folders.items())}

    def is_source(self, path: str) -> bool:
        return path.endswith(".go") and not path.startswith(self.nested) and not _NEVER_BUILT.search(path)

    def package_of(self, path: str) -> str:
        return self._import_path(path.rpartition("/")[0])

    def _import_path(self, folder: str) -> str:
        return "/".join(filter(None, (self.name, folder)))

    def is_importable(self, import_path: str) -> bool:
        """Whether callers may import the folder, as far as its name tells."""
        return import_path in self.paths and not _NOT_PUBLIC.search(import_path.removeprefix(self.name))

    def has_library(self) -> bool:
        """Whether callers can import any package. Only files' first lines are read, and mostly just one file's."""
        folders = (paths for import_path, paths in self.paths.items() if self.is_importable(import_path))
        names = (name for paths in folders for path in paths for name in packages_in(self.tree, [path]).values())
        return any(name not in _NOT_LIBRARIES for name in names)

    def is_split_off(self, import_path: str) -> bool:
        """Whether the folder belongs to a nested module."""
        return f"{import_path.removeprefix(self.name).lstrip('/')}/".startswith(self.nested)

    def is_third_party(self, import_path: str) -> bool:
        repository = self.name.removesuffix(f"/{self.tree.root}".rstrip("/"))
        return not is_standard(import_path) and not f"{import_path}/".startswith(f"{repository}/")

    def package(self, import_path: str) -> Package:
        """One of the module's packages, or what is known of a standard one. Any other is empty."""
        if import_path not in self._packages:
            if import_path in self.paths or import_path not in STUBS:
                self._packages[import_path] = Package(self.files(self.paths.get(import_path, ())), self.marks)
            else:
                stub = f"package {import_path.rpartition('/')[2]}\n{STUBS[import_path]}"
                source = self.cache.remember(f"go stub {import_path}", SourceFile, partial(_read_file, stub))
                file = File("", import_path, source, platforms.EVERYWHERE, self._parse)
                self._packages[import_path] = Package([file], UNMARKED)
        return self._packages[import_path]

    def caller(self, path: str) -> File:
        """A file that uses the module. Unless it belongs to the library in its folder, it is a package of its own."""
        source, import_path = self._read(path), self.package_of(path)
        if any(file.source.package == source.package for file in self.package(import_path).files):
            return File(path, import_path, source, platforms.EVERYWHERE, self._parse)
        file = File(path, path, source, platforms.EVERYWHERE, self._parse)
        self._packages[path] = Package([file], UNMARKED)
        return file

    def files(self, paths: Iterable[str]) -> list[File]:
        """Those of the files that are part of a library on some platform."""
        files = []
        for path in paths:
            if path not in self._files:
                self._files[path] = self._library_file(path)
            if file := self._files[path]:
                files.append(file)
        return files

    def _library_file(self, path: str) -> File | None:
        by_name = platforms.of_file_name(path.rpartition("/")[2])
        if not by_name:
            return None
        source = self._read(path)
        built_on = by_name & source.platforms
        if not built_on or source.package in _NOT_LIBRARIES:
            return None
        return File(path, self.package_of(path), source, built_on, self._parse)

    def _read(self, path: str) -> SourceFile:
        return self.cache.remember(f"go {self.tree.files[path]}", SourceFile, lambda: _read_file(self.tree.text(path)))

    def _parse(self, path: str, section: Section) -> Contents:
        def parse() -> Contents:
            from semver_bot._surfaces.go.reading.source_file import read_section  # Loads the parser.

            return read_section(self.tree, path, section)

        return self.cache.remember(f"go section {section.is_first} {section.text}", Contents, parse)

    def canonical(self, import_path: str) -> str:
        """An import path as this class spells it."""
        if not self.name:
            return import_path
        if self._declared_path:
            if f"{import_path}/".startswith(f"{self._declared_path}/"):
                return self.name + import_path.removeprefix(self._declared_path)
            if f"{import_path}/".startswith(f"{self.name}/"):  # Another major version of this module.
                inner = import_path.removeprefix(self.name)
                return f"{self.name}/v1{inner}" if import_path in self.paths else import_path
            return import_path
        # With no go.mod, the module's own imports are told by the last word of its name.
        word = re.escape(self.name.rpartition("/")[2])
        found = None if is_standard(import_path) else re.search(rf"/{word}(?:[./]v\d+)?(/.*)?$", import_path)
        return own if found and (own := self.name + (found[1] or "")) in self.paths else import_path

    def imported_as(self, file: File, qualifier: str) -> str:
        """The import path behind `qualifier.Name`. Where no import fits, a path that is no package's."""
        if (file, qualifier) not in self._qualifiers:
            self._qualifiers[file, qualifier] = next(self._imports_that_fit(file, qualifier), f"{qualifier}.unknown")
        return self._qualifiers[file, qualifier]

    def _imports_that_fit(self, file: File, qualifier: str) -> Iterator[str]:
        """The best fit first. A dependency's package clause cannot be read, so its path has to tell."""
        yield from (self.canonical(path) for name, path in file.source.imports if name == qualifier)
        unnamed = [self.canonical(path) for name, path in file.source.imports if not name]
        yield from (path for path in unnamed if qualifier in {path.rpartition("/")[2], last_word(path)})
        own = (path for path in unnamed if path in self.paths)
        yield from (path for path in own if any(f.source.package == qualifier for f in self.package(path).files))
        foreign = (path for path in unnamed if path not in self.paths and not is_standard(path))
        yield from (path for path in foreign if qualifier.lower() in re.sub(r"[-_.]", "", path.lower()))

    def dot_imports(self, file: File) -> list[str]:
        return [self.canonical(path) for name, path in file.source.imports if name == "."]


def _read_file(source: str) -> SourceFile:
    from semver_bot._surfaces.go.reading.source_file import read_file  # Loads the parser.

    return read_file(source)


def last_word(import_path: str) -> str:
    """The name that a package most likely has."""
    return without_major(import_path).rpartition("/")[2].removeprefix("go-").removesuffix("-go").removesuffix(".go")
