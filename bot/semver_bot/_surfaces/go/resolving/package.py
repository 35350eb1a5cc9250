"""The files of one package and their declarations. A section of a file is parsed when a question first concerns it."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce

from msgspec import Struct

from semver_bot._findings import Sort
from semver_bot._languages.go import platforms
from semver_bot._surfaces.go.reading.outline import words_in
from semver_bot._surfaces.go.reading.records import Contents, Declaration, Keyword, Section, SourceFile
from semver_bot._surfaces.go.reading.terms import Term, is_exported, without_pointer
from semver_bot._surfaces.marks import UNMARKED, Marks

_SORTS: dict[Keyword, Sort] = {
    "func": "function",
    "method": "member",
    "type": "class",
    "alias": "class",
    "const": "value",
    "var": "value",
}


class File:
    def __init__(
        self, path: str, package: str, source: SourceFile, built_on: int, parse: Callable[[str, Section], Contents]
    ) -> None:
        self.path = path
        self.package = package
        """The import path of its package."""
        self.source = source
        self.platforms = built_on
        self.parse = parse
        self.excerpts = [Excerpt(self, section) for section in source.sections]

    @property
    def is_stub(self) -> bool:
        return not self.path

    @property
    def is_inhabited(self) -> bool:
        """Whether it is more than a doc comment."""
        return bool(self.source.imports) or any(excerpt.sites for excerpt in self.excerpts)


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


class Excerpt:
    """A section, in its place in a file."""

    def __init__(self, file: File, section: Section) -> None:
        self.file = file
        self.section = section

    @cached_property
    def contents(self) -> Contents:
        return self.file.parse(self.file.path, self.section).moved_down(self.section.lines_above)

    @cached_property
    def sites(self) -> list[Site]:
        return [Site(self.file, declaration) for declaration in self.contents.declarations]

    @cached_property
    def by_subject(self) -> dict[str, list[Site]]:
        sites: dict[str, list[Site]] = {}
        for site in self.sites:
            sites.setdefault(site.declaration.subject, []).append(site)
        return sites


class Package:
    """The files of one folder, for all platforms at once: a name may have a declaration for each."""

    def __init__(self, files: list[File], inherited: Marks) -> None:
        self.files = files
        self.excerpts = [excerpt for file in files for excerpt in file.excerpts]
        self.platforms = platforms.union(file.platforms for file in files)
        self.own_marks = reduce(Marks.within, (file.source.marks for file in files), UNMARKED)
        self.marks = self.own_marks.within(inherited)
        self._declarations: dict[str, list[Site]] = {}

    def declarations_of(self, name: str) -> list[Site]:
        if name not in self._declarations:
            self._declarations[name] = [site for site in self._about(name) if not site.declaration.receiver]
        return self._declarations[name]

    def methods_of(self, type_name: str) -> list[Site]:
        """A method may be declared on an alias of its type."""
        receivers = [type_name, *self._aliases_by_target.get(type_name, ())]
        sites = [site for receiver in receivers for site in self._about(receiver) if site.declaration.receiver]
        return sorted(sites, key=lambda site: site.at)

    def has_type(self, name: str) -> bool:
        return any(site.declaration.sort in {"type", "alias"} for site in self.declarations_of(name))

    def defined_name(self, name: str) -> str:
        """The name of the type that an alias stands for. Any other name stands for itself."""
        for site in self.declarations_of(name):
            if site.declaration.sort == "alias" and site.declaration.type:
                return without_pointer(site.declaration.type).key
        return name

    def mentioning(self, word: str) -> list[Excerpt]:
        return self._by_word.get(word, [])

    @cached_property
    def names(self) -> set[str]:
        """Asking for all of them parses the whole package."""
        return {site.declaration.name for site in _sites(self.excerpts) if not site.declaration.receiver}

    @cached_property
    def exported(self) -> list[str]:
        return sorted(filter(is_exported, self.names))

    @cached_property
    def aliases(self) -> list[Site]:
        sites = _sites(excerpt for excerpt in self.excerpts if excerpt.section.has_aliases)
        return [site for site in sites if site.declaration.sort == "alias"]

    @cached_property
    def interfaces(self) -> set[str]:
        return {name for name, _ in self._interface_types()}

    @cached_property
    def sealable_interfaces(self) -> set[str]:
        """Those that have an unexported method, or embed something that may have one."""
        return {name for name, type_ in self._interface_types() if not all(map(_is_exported_method, type_.parts))}

    def _interface_types(self) -> Iterator[tuple[str, Term]]:
        for site in _sites(excerpt for excerpt in self.excerpts if excerpt.section.has_interfaces):
            declaration = site.declaration
            if declaration.sort == "type" and declaration.type and declaration.type.form == "interface":
                yield declaration.name, declaration.type

    def inhabited_among(self, asked: int) -> int:
        """Those of the platforms on which it is more than a doc comment. No file for another platform is parsed."""
        files = (file for file in self.files if file.platforms & asked)
        return asked & platforms.union(file.platforms for file in files if file.is_inhabited)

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

    def _about(self, name: str) -> list[Site]:
        """What declares the name, or a method on it."""
        return [site for excerpt in self._by_name.get(name, ()) for site in excerpt.by_subject.get(name, ())]

    @cached_property
    def _by_name(self) -> dict[str, list[Excerpt]]:
        return _index(self.excerpts, lambda section: section.names)

    @cached_property
    def _by_word(self) -> dict[str, list[Excerpt]]:
        return _index(self.excerpts, lambda section: words_in(section.text))

    @cached_property
    def _aliases_by_target(self) -> dict[str, set[str]]:
        aliases: dict[str, set[str]] = {}
        for name in (site.declaration.name for site in self.aliases):
            if (target := self.defined_name(name)) != name:
                aliases.setdefault(target, set()).add(name)
        return aliases


def _is_exported_method(element: Term) -> bool:
    return element.form == "method" and is_exported(element.key)


def _sites(excerpts: Iterable[Excerpt]) -> list[Site]:
    return [site for excerpt in excerpts for site in excerpt.sites]


def _index(excerpts: list[Excerpt], words_of: Callable[[Section], Iterable[str]]) -> dict[str, list[Excerpt]]:
    index: dict[str, list[Excerpt]] = {}
    for excerpt in excerpts:
        for word in words_of(excerpt.section):
            index.setdefault(word, []).append(excerpt)
    return index
