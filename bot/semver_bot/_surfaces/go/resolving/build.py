"""A module as the compiler would see it on one platform: what its names stand for."""

from collections.abc import Callable, Hashable
from itertools import islice
from typing import TypeVar

from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.go.reading.terms import ANY, UNKNOWN, Term, is_exported, substitute, walk
from semver_bot._surfaces.go.resolving.constants import evaluate
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.module import Module, last_word
from semver_bot._surfaces.go.resolving.package import File, Package, Site

T = TypeVar("T")

_BASIC = (
    "bool string error comparable int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64 uintptr "
    "float32 float64 complex64 complex128"
)
_UNIVERSE = {name: Term("basic", name) for name in _BASIC.split()} | {
    "any": ANY,
    "byte": Term("basic", "uint8", label="byte"),
    "rune": Term("basic", "int32", label="rune"),
}
_RETURNS_STRING = Term("func", parts=(Term("list"), Term("list", parts=(_UNIVERSE["string"],))))
_ERROR = Term("interface", parts=(Term("method", "Error", (_RETURNS_STRING,)),))
# Aliases that each use the one before twice would otherwise grow without bound.
_MAX_ALIAS_TERMS = 20_000


class Build:
    """Every answer holds for the cursor's platform. `rival` is the version that this one is compared with."""

    def __init__(self, module: Module, cursor: Cursor, rival: Module | None = None) -> None:
        self.module = module
        self.cursor = cursor
        self._rival = rival
        self._packages: dict[str, Package] = {}

    def remember(self, question: Hashable, answer: Callable[[], T], in_a_cycle: T) -> T:
        return self.cursor.remember((self, question), answer, in_a_cycle)

    def package(self, import_path: str) -> Package:
        """A declaration that cannot be parsed is left out if the rival has it word for word, and else is an error."""
        if import_path not in self._packages:
            package = self.module.package(import_path)
            if self._rival:
                self._refuse_new_faults(package, self._rival.package(import_path))
            self._packages[import_path] = package
        return self._packages[import_path]

    def _refuse_new_faults(self, package: Package, rival: Package) -> None:
        shared_texts = {excerpt.section.text for excerpt in rival.excerpts}
        edited = [excerpt for excerpt in package.excerpts if excerpt.section.text not in shared_texts]
        faulty = [excerpt for excerpt in edited if excerpt.contents.faults]
        if not faulty:
            return
        shared_faults = {fault.digest for excerpt in rival.excerpts for fault in excerpt.contents.faults}
        for excerpt in faulty:
            for fault in excerpt.contents.faults:
                if fault.digest not in shared_faults:
                    cause = f"there is a syntax error near line {fault.line}"
                    raise self.module.tree.unreadable(excerpt.file.path, cause)

    def public_package(self, import_path: str) -> Package | None:
        """The package, if callers may import it."""
        if not self.module.is_importable(import_path):
            return None
        package = self.package(import_path)
        return package if package.files and not package.marks.internal else None

    def lookup(self, key: str) -> Site | None:
        """The declaration of `import/path.Name`."""
        import_path, _, name = key.rpartition(".")
        sites = self.package(import_path).declarations_of(name)
        return next((site for site in sites if self.cursor.is_among(site.file.platforms)), None)

    def methods(self, type_: Term) -> list[Site]:
        sites = self.package(type_.package).methods_of(type_.name)
        return [site for site in sites if self.cursor.is_among(site.file.platforms)]

    def is_own(self, type_: Term) -> bool:
        return type_.form == "named" and type_.package in self.module.paths

    def public(self, key: str) -> Site | None:
        """The declaration of `import/path.Name`, if callers may write that name."""
        import_path, _, name = key.rpartition(".")
        if is_exported(name) and self.module.is_importable(import_path) and (site := self.lookup(key)):
            return None if site.declaration.marks.internal or self.package(import_path).marks.internal else site
        return None

    def is_hidden(self, type_: Term) -> bool:
        """Whether this is a type of the module whose name callers may not write."""
        return self.is_own(type_) and not self.public(type_.key)

    def key_of(self, name: Term, file: File) -> str:
        """The `import/path.Name` that a name in the file stands for, or the bare name of a predeclared one."""
        if name.package:
            is_selector = self.lookup(f"{file.package}.{name.package}") is not None
            return "" if is_selector else f"{self.module.imported_as(file, name.package)}.{name.name}"
        if self.lookup(local := f"{file.package}.{name.key}"):
            return local
        if not is_exported(name.key):
            return name.key
        keys = [f"{import_path}.{name.key}" for import_path in self.module.dot_imports(file)]
        return next(filter(self.lookup, keys), keys[0] if keys else local)

    def resolve(self, term: Term, file: File) -> Term:
        """A type as written in the file, with its names resolved and its aliases replaced."""
        if term.form == "array":
            length = evaluate(self, term.parts[0], file)
            return term.with_parts((length.as_length(), self.resolve(term.inner, file)))
        parts = tuple([self.resolve(part, file) for part in term.parts])
        if term.form != "name":
            return term.with_parts(parts) if parts else term
        key = self.key_of(term, file)
        if "." not in key:
            return _UNIVERSE.get(key) or (self.named(f"{file.package}.{key}", parts) if key else UNKNOWN)
        return self.named(key, parts)

    def named(self, key: str, arguments: tuple[Term, ...] = ()) -> Term:
        """The type that `import/path.Name` stands for."""
        site = self.lookup(key)
        if site is None or site.declaration.sort != "alias":
            qualifier = site.file.source.package if site else last_word(key.rpartition(".")[0])
            return Term("named", key, arguments, qualifier)
        target = substitute(self.written_type(site), arguments)
        if next(islice(walk(target), _MAX_ALIAS_TERMS, None), None):
            raise self.module.tree.unreadable(site.file.path, TOO_DEEP)
        return target

    def written_type(self, site: Site) -> Term:
        """The type that stands in a declaration."""
        return self.remember(site, lambda: self.resolve(site.declaration.type or UNKNOWN, site.file), UNKNOWN)

    def type_parameters(self, site: Site) -> tuple[Term, ...]:
        return tuple(self.resolve(parameter, site.file) for parameter in site.declaration.type_parameters)

    def definition(self, type_: Term) -> tuple[Term, Site | None]:
        """The underlying type, and where it is written. It is a named type only if that is out of sight."""
        seen: set[str] = set()
        written = None
        while type_.form == "named" and type_.key not in seen and (site := self.lookup(type_.key)):
            seen.add(type_.key)
            type_, written = substitute(self.written_type(site), type_.parts), site
        return (_ERROR, None) if (type_.form, type_.key) == ("basic", "error") else (type_, written)

    def underlying(self, type_: Term) -> Term:
        return self.definition(type_)[0]
