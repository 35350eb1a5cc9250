"""The names that a set of changed files can bear on, so that no others need comparing."""

import re
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property

from msgspec.structs import replace

from semver_bot._surfaces.go.module import File, Module, Site
from semver_bot._surfaces.go.records import Declaration
from semver_bot._surfaces.go.terms import Term, is_exported, walk, without_pointer
from semver_bot._text import decode

Names = dict[str, set[str]]
"""Package-level names by import path. A package with no names stands for itself."""

_FIRST_DECLARATION = re.compile(r"^(?:func|type|const|var)\b", re.MULTILINE)
_QUOTED = re.compile(r"""["`]([\w./~+-]+)["`]""")
_INDIRECT = {"pointer", "slice", "map", "chan", "func"}


def edited_names(old: Module, new: Module, paths: Iterable[str]) -> Names:
    """The names whose declarations differ in these files."""
    folders: dict[str, list[str]] = {}
    for path in sorted(paths):
        folders.setdefault(new.package_of(path), []).append(path)
    edited: Names = {}
    for import_path, changed in folders.items():
        before, after = (m.files(p for p in changed if p in m.tree.files and m.is_source(p)) for m in (old, new))
        differences = _fingerprints(old, before) ^ _fingerprints(new, after)
        if differences:
            edited[import_path] = {name for name, _ in differences if name}
        if _headers(before) != _headers(after) and _is_withdrawn(before) != _is_withdrawn(after):
            edited[import_path] = {*old.package(import_path).names, *new.package(import_path).names}
    return edited


def _headers(files: list[File]) -> set[Hashable]:
    return {(f.source.package, f.platforms, f.source.marks, f.source.faults, bool(f.source.imports)) for f in files}


def _is_withdrawn(files: list[File]) -> bool:
    return any(file.source.marks.internal for file in files)


def _fingerprints(module: Module, files: list[File]) -> set[tuple[str, Hashable]]:
    """Each declaration without its position, and with what its names mean in its file."""
    prints: set[tuple[str, Hashable]] = {("", header) for header in _headers(files)}
    for file in files:
        for declared in file.source.declarations:
            unplaced = replace(declared, line=0, notes=tuple(replace(note, line=0) for note in declared.notes))
            meanings = frozenset(_keys(module, file, walk(*declared.terms)))
            prints.add((declared.subject, (unplaced, meanings, file.platforms)))
    return prints


def _keys(module: Module, file: File, terms: Iterable[Term]) -> Iterator[str]:
    """All that the names among the terms may stand for, on any platform."""
    for term in terms:
        if term.form == "name" and term.package:
            yield f"{module.imported_as(file, term.package)}.{term.name}"
        elif term.form == "name":
            yield from (f"{package}.{term.key}" for package in (file.package, *module.dot_imports(file)))


def _held(declaration: Declaration) -> Iterator[Term]:
    """The terms that it depends on for more than their identity: embedded, held by value, or a constraint."""
    if declaration.sort in {"const", "var"}:
        yield from walk(*declaration.terms)
    yield from walk(*declaration.type_parameters)
    pending = [declaration.type] if declaration.type and declaration.sort in {"type", "alias"} else []
    while pending:
        yield (term := pending.pop())
        if term.form == "embedded" or (term is declaration.type and term.form == "pointer"):
            pending.append(without_pointer(term.inner))
        elif term.form not in _INDIRECT:
            pending += term.parts


class _Spread:
    """Follows references backwards in the new version. A declaration that differs in the old one is a seed anyway."""

    def __init__(self, old: Module, new: Module) -> None:
        self._old = old
        self._new = new
        self._users: dict[str, list[tuple[Site, bool]]] = {}
        """By key, each with whether it holds the key."""
        self._indexed: set[str] = set()
        self._texts: dict[str, str] = {}

    def closure(self, seeds: Names) -> Names:
        reached = {f"{import_path}.{name}" for import_path, names in seeds.items() for name in names}
        pending = list(reached)
        while pending:
            found = set(self._dependents(pending.pop())) - reached
            reached |= found
            pending += found
        names: Names = {import_path: set() for import_path in seeds}
        for key in reached:
            import_path, _, name = key.rpartition(".")
            names.setdefault(import_path, set()).add(name)
        return names

    def _dependents(self, key: str) -> Iterator[str]:
        import_path, _, name = key.rpartition(".")
        package = self._new.package(import_path)
        self._index(package.files)
        if is_exported(name) and name in self._old.package(import_path).names:
            self._index(self._new.files(self._files_that_may_use(import_path, name)))
        only_holders = self._keeps_its_identity(import_path, name)
        yield from (site.key for site, holds in self._users.get(key, ()) if holds or not only_holders)
        if any(site.declaration.sort in {"type", "alias"} for site in package.names.get(name, ())):
            yield f"{import_path}.{package.defined_name(name)}"
            # Which types implement a sealed interface is part of its comparison.
            yield from (site.key for site, _ in self._users.get(f"{import_path} seals", ()))

    def _keeps_its_identity(self, import_path: str, name: str) -> bool:
        """Whether it is a public defined type on both sides, so that a mere mention of it cannot change."""
        if not (is_exported(name) and self._new.is_importable(import_path)):
            return False
        packages = [module.package(import_path) for module in (self._old, self._new)]
        sites = [package.names.get(name, []) for package in packages]
        return (
            all(s.declaration.sort == "type" and not s.declaration.marks.internal for each in sites for s in each)
            and not any(package.marks.internal for package in packages)
            and {site.file.platforms for site in sites[0]} == {site.file.platforms for site in sites[1]}
        )

    def _index(self, files: Iterable[File]) -> None:
        for file in files:
            if file.path in self._indexed:
                continue
            self._indexed.add(file.path)
            for declaration in file.source.declarations:
                site, held = Site(file, declaration), set(_keys(self._new, file, _held(declaration)))
                mentioned = set(_keys(self._new, file, walk(*declaration.terms)))
                if _declares_a_seal(declaration):
                    mentioned.add(f"{file.package} seals")
                for key in mentioned:
                    self._users.setdefault(key, []).append((site, key in held))

    def _files_that_may_use(self, import_path: str, name: str) -> list[str]:
        importers = [path for path in self._importers.get(import_path, ()) if path not in self._indexed]
        unread = [path for path in importers if path not in self._texts]
        self._texts.update((path, _outside_bodies(decode(data))) for path, data in self._new.tree.read_many(unread))
        word = re.compile(rf"{re.escape(name)}\b")
        return [path for path in importers if word.search(self._texts.get(path, ""))]

    @cached_property
    def _importers(self) -> dict[str, list[str]]:
        """The files that may import each package, found without parsing."""
        module = self._new
        by_spelling: dict[str, list[str]] = {}
        paths = [path for paths in module.paths.values() for path in paths]
        for path, data in module.tree.read_many(paths):
            text = decode(data)
            end = _FIRST_DECLARATION.search(text, max(text.rfind("\nimport"), 0))
            for spelling in set(_QUOTED.findall(text, 0, end.start() if end else len(text))):
                by_spelling.setdefault(spelling, []).append(path)
        importers: dict[str, list[str]] = {}
        for spelling, users in by_spelling.items():
            importers.setdefault(module.canonical(spelling), []).extend(users)
        return importers


_BODY = re.compile(r"^(func .*\) [^{\n]*|func .*\) )\{\n(?:\t.*\n|\n)*+\}", re.MULTILINE)


def _outside_bodies(text: str) -> str:
    """The text without the bodies of functions, where they are laid out as gofmt does."""
    return _BODY.sub(r"\1", text)


def _declares_a_seal(declaration: Declaration) -> bool:
    written = declaration.type
    return bool(written and any(part.form == "method" and not is_exported(part.key) for part in written.parts))


def spread(old: Module, new: Module, seeds: Names) -> Names:
    """The seeds, and every name whose comparison can depend on one."""
    return _Spread(old, new).closure(seeds)
