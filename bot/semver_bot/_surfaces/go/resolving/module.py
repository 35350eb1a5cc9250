"""The packages of one module, read on demand."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._findings import Sort
from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._languages.go.go_mod import module_comments, module_path, without_major
from semver_bot._languages.go.sources import packages_in
from semver_bot._surfaces.go.reading.comments import doc_of, marks_in
from semver_bot._surfaces.go.reading.records import Declaration, Keyword, SourceFile
from semver_bot._surfaces.go.reading.terms import is_exported, without_pointer
from semver_bot._surfaces.go.resolving.standard import STUBS, is_standard
from semver_bot._surfaces.marks import UNMARKED, Marks

_NEVER_BUILT = re.compile(r"(?:^|/)(?:[._]|(?:vendor|testdata)/)|_test\.go$")
_NOT_PUBLIC = re.compile(r"(?:^|/)(?:internal|examples)(?:/|$)")
_NOT_LIBRARIES = {"main", "documentation"}
_SORTS: dict[Keyword, Sort] = {
    "func": "function",
    "method": "member",
    "type": "class",
    "alias": "class",
    "const": "value",
    "var": "value",
}


class File(Struct, frozen=True, eq=False):
    path: str
    package: str
    """The import path of its package."""
    source: SourceFile
    platforms: int

    @property
    def is_stub(self) -> bool:
        return not self.path

    @property
    def is_inhabited(self) -> bool:
        """Whether it is more than a doc comment."""
        return bool(self.source.declarations or self.source.imports)


class Site(Struct, frozen=True, eq=False, gc=False):
    """A declaration, and the file that gives its names their meaning."""

    file: File
    declaration: Declaration

    @property
    def key(self) -> str:
        return f"{self.file.package}.{self.declaration.subject}"

    @property
    def at(self) -> tuple[str, int]:
        return self.file.path, self.declaration.line

    @property
    def sort(self) -> Sort:
        return _SORTS[self.declaration.sort]


class Package:
    """The files of one folder, for all platforms at once: a name may have a declaration for each."""

    def __init__(self, files: list[File], inherited: Marks) -> None:
        self.files = files
        self.platforms = platforms.union(file.platforms for file in files)
        self.inhabited = platforms.union(file.platforms for file in files if file.is_inhabited)
        """The platforms on which it is more than a doc comment."""
        self.own_marks = reduce(Marks.within, (file.source.marks for file in files), UNMARKED)
        self.marks = self.own_marks.within(inherited)
        self.sites = [Site(file, declaration) for file in files for declaration in file.source.declarations]
        self.names: dict[str, list[Site]] = {}
        self.methods: dict[str, list[Site]] = {}
        """By the name of the receiver's type."""
        for site in self.sites:
            if not site.declaration.receiver:
                self.names.setdefault(site.declaration.name, []).append(site)
        for site in self.sites:
            if site.declaration.receiver:
                self.methods.setdefault(self.defined_name(site.declaration.receiver), []).append(site)

    @cached_property
    def exported(self) -> list[str]:
        return sorted(filter(is_exported, self.names))

    @cached_property
    def types(self) -> set[str]:
        return {site.declaration.name for site in self.sites if site.declaration.sort in {"type", "alias"}}

    @property
    def interfaces(self) -> set[str]:
        types = (site.declaration for site in self.sites if site.declaration.sort == "type")
        return {each.name for each in types if each.type and each.type.form == "interface"}

    @cached_property
    def front(self) -> File:
        """The file that speaks for the package."""
        return max(self.files, key=lambda file: (file.source.marks != UNMARKED, file.platforms.bit_count()))

    @property
    def name(self) -> str:
        return self.front.source.package

    @property
    def at(self) -> tuple[str, int]:
        return self.front.path, self.front.source.line

    def defined_name(self, name: str) -> str:
        """A method may be declared on an alias of its type."""
        for site in self.names.get(name, ()):
            if site.declaration.sort == "alias" and site.declaration.type:
                return without_pointer(site.declaration.type).key
        return name


class Module:
    """The module at a tree's root. Its packages go by their import paths, with `name` for the module's own path."""

    def __init__(self, tree: Tree, cache: Cache, name: str) -> None:
        self.tree = tree
        self.cache = cache
        self.name = name
        """Without a major version, and empty for the standard library."""
        self.marks = marks_in(doc_of(module_comments(tree)))
        self._declared_path = module_path(tree)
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
                stub = Tree.of({"stub.go": f"package {import_path.rpartition('/')[2]}\n{STUBS[import_path]}".encode()})
                file = File("", import_path, self.read("stub.go", stub), platforms.EVERYWHERE)
                self._packages[import_path] = Package([file], UNMARKED)
        return self._packages[import_path]

    def caller(self, path: str) -> File:
        """A file that uses the module. Unless it belongs to the library in its folder, it is a package of its own."""
        source, import_path = self.read(path), self.package_of(path)
        if any(file.source.package == source.package for file in self.package(import_path).files):
            return File(path, import_path, source, platforms.EVERYWHERE)
        file = File(path, path, source, platforms.EVERYWHERE)
        self._packages[path] = Package([file], UNMARKED)
        return file

    def files(self, paths: Iterable[str]) -> list[File]:
        """Those of the files that are part of a library on some platform."""
        files = []
        for path in paths:
            if built := platforms.of_file_name(path.rpartition("/")[2]):
                source = self.read(path)
                if built & source.platforms and source.package not in _NOT_LIBRARIES:
                    files.append(File(path, self.package_of(path), source, built & source.platforms))
        return files

    def read(self, path: str, tree: Tree | None = None) -> SourceFile:
        holder = tree or self.tree

        def parse() -> SourceFile:
            from semver_bot._surfaces.go.reading.source_file import read_file  # Loads the parser.

            return read_file(holder, path)

        return self.cache.remember(f"go {holder.files[path]}", SourceFile, parse)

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


def last_word(import_path: str) -> str:
    """The name that a package most likely has."""
    return without_major(import_path).rpartition("/")[2].removeprefix("go-").removesuffix("-go").removesuffix(".go")
