"""The names that a set of changed files can bear on, so that no others need comparing."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Literal

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.outline import code_of
from semver_bot._surfaces.go.reading.records import Declaration
from semver_bot._surfaces.go.reading.terms import Term, is_exported, walk, walk_visible, without_pointer
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.importers import Importers
from semver_bot._surfaces.go.resolving.members import is_comparable
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.package import Excerpt, File

Names = dict[str, set[str]]
"""Package-level names by import path. A package with no names stands for itself."""

Need = Literal["identity", "members", "comparability", "implementers"]
"""What a declaration needs of a name. A sealed interface needs the implementers in its package."""

_QUALIFIER = lazy_pattern(r"\b(\w++)[\s)]*+\.(?!\.)")
_INDIRECT = {"pointer", "slice", "map", "chan", "func", "interface"}


def edited_names(old: Module, new: Module) -> Names:
    """The names whose declarations differ."""
    folders: dict[str, list[str]] = {}
    for path in sorted(_changed_paths(old, new)):
        folders.setdefault(new.package_of(path), []).append(path)
    edited: Names = {}
    for import_path, changed in folders.items():
        # The new version is read first, so that it is the one to be named if neither can be read.
        after, before = _files_among(new, changed), _files_among(old, changed)
        if _marks_all_names(before) != _marks_all_names(after):
            edited[import_path] = {*old.package(import_path).names, *new.package(import_path).names}
            continue
        untouched = _untouched(old, before, new, after)
        if differences := _fingerprints(old, before, untouched) ^ _fingerprints(new, after, untouched):
            edited[import_path] = {name for name, _ in differences if name}
    return edited


def spread(old: Module, new: Module, seeds: Names) -> Names:
    """The seeds, and every name of the new version whose comparison can depend on one."""
    references = _References(old, new)
    reached = {f"{import_path}.{name}" for import_path, names in seeds.items() for name in names}
    pending = list(reached)
    while pending:
        found = set(references.dependents(pending.pop())) - reached
        reached |= found
        pending += found
    names: Names = {import_path: set() for import_path in seeds}
    for key in reached:
        import_path, _, name = key.rpartition(".")
        names.setdefault(import_path, set()).add(name)
    for import_path, each in names.items():
        if any(new.package(import_path).has_type(name) for name in each):
            each |= new.package(import_path).sealable_interfaces  # A type may have fallen out of one.
    return names


def _changed_paths(old: Module, new: Module) -> set[str]:
    """A file also changes when a nested module takes it, or gives it back."""
    changed = new.tree.changed_from(old.tree)
    if moved_folders := tuple(set(old.nested) ^ set(new.nested)):
        changed |= {path for path in new.tree.files if path.startswith(moved_folders)}
    return changed


def _files_among(module: Module, paths: list[str]) -> list[File]:
    return module.files(path for path in paths if path in module.tree.files and module.is_source(path))


def _marks_all_names(files: list[File]) -> bool:
    return any(file.source.marks.internal for file in files)


def _untouched(old: Module, before: list[File], new: Module, after: list[File]) -> set[Excerpt]:
    """The excerpts of either version that the other has word for word, and with the same meaning."""
    untouched: set[Excerpt] = set()
    by_path = {file.path: file for file in before}
    for file in after:
        former = by_path.get(file.path)
        if former is None or former.platforms != file.platforms or old.dot_imports(former) != new.dot_imports(file):
            continue
        by_text = {excerpt.section.text: excerpt for excerpt in former.excerpts}
        for excerpt in file.excerpts:
            if twin := by_text.get(excerpt.section.text):
                qualifiers = _qualifiers(excerpt) if former.source.imports != file.source.imports else ()
                if all(old.imported_as(former, word) == new.imported_as(file, word) for word in qualifiers):
                    untouched |= {excerpt, twin}
    return untouched


def _qualifiers(excerpt: Excerpt) -> set[str]:
    return set(_QUALIFIER.findall(code_of(excerpt.section.text)))


def _fingerprints(module: Module, files: list[File], untouched: set[Excerpt]) -> set[tuple[str, Hashable]]:
    """Each file's header, and each declaration without its position but with what its names mean in its file."""
    prints: set[tuple[str, Hashable]] = set()
    for file in files:
        prints.add(("", (file.source.package, file.platforms, file.source.marks, file.is_inhabited)))
        for contents in (excerpt.contents for excerpt in file.excerpts if excerpt not in untouched):
            prints.update(("", fault) for fault in contents.faults)
            for declared in contents.declarations:
                unplaced = replace(declared, line=0, notes=tuple(replace(note, line=0) for note in declared.notes))
                meanings = tuple(_keys(module, file, walk(*declared.terms)))
                prints.add((declared.subject, (unplaced, meanings, file.platforms)))
    return prints


def _keys(module: Module, file: File, terms: Iterable[Term]) -> Iterator[str]:
    """All that the names among the terms may stand for, on any platform."""
    for term in terms:
        if term.form == "name" and term.package:
            yield f"{module.imported_as(file, term.package)}.{term.name}"
        elif term.form == "name":
            yield from (f"{package}.{term.key}" for package in (file.package, *module.dot_imports(file)))


class _References:
    """Who refers to whom in the new version. A declaration that differs in the old one is a seed anyway."""

    def __init__(self, old: Module, new: Module) -> None:
        self._old = old
        self._new = new
        self._importers = Importers(new)
        self._users: dict[tuple[str, Need], list[str]] = {}
        self._indexed: set[Excerpt] = set()
        self._cursor = Cursor()
        self._builds = Build(old, self._cursor), Build(new, self._cursor)

    def dependents(self, key: str) -> Iterator[str]:
        import_path, _, name = key.rpartition(".")
        package = self._new.package(import_path)
        self._index(package.mentioning(name))
        is_same_type = self._keeps_its_identity(import_path, name)
        if is_exported(name) and self._old.package(import_path).declarations_of(name):
            if is_same_type and self._keeps_its_comparability(key):
                paths = self._importers.that_may_borrow_from(import_path, name)
            else:
                paths = self._importers.that_mention(import_path, name)
            excerpts = (excerpt for file in self._new.files(paths) for excerpt in file.excerpts)
            self._index(excerpt for excerpt in excerpts if name in excerpt.section.text)
        yield from self._users.get((key, "members"), ())
        if not is_same_type:
            yield from self._users.get((key, "identity"), ())
        if (key, "comparability") in self._users and not self._keeps_its_comparability(key):
            yield from self._users[key, "comparability"]
        versions = (self._old.package(import_path), package)
        if any(each.has_type(name) for each in versions):
            self._index(package.mentioning("interface"))
            yield from (f"{import_path}.{each.defined_name(name)}" for each in versions)
            yield from self._users.pop((import_path, "implementers"), ())  # Once is enough.

    def _keeps_its_identity(self, import_path: str, name: str) -> bool:
        """Whether it is a public defined type on both sides, so that a mere mention of it cannot change."""
        if not (is_exported(name) and self._new.is_importable(import_path)):
            return False
        packages = [module.package(import_path) for module in (self._old, self._new)]
        sites = [package.declarations_of(name) for package in packages]
        return (
            all(s.declaration.sort == "type" and not s.declaration.marks.internal for each in sites for s in each)
            and not any(package.marks.internal for package in packages)
            and {site.file.platforms for site in sites[0]} == {site.file.platforms for site in sites[1]}
        )

    def _keeps_its_comparability(self, key: str) -> bool:
        def is_kept() -> bool:
            is_generic = any((site := build.lookup(key)) and site.declaration.type_parameters for build in self._builds)
            return not is_generic and len({is_comparable(build, build.named(key)) for build in self._builds}) == 1

        return all(kept for kept, _ in self._cursor.each(is_kept))

    def _index(self, excerpts: Iterable[Excerpt]) -> None:
        for excerpt in excerpts:
            if excerpt not in self._indexed:
                self._indexed.add(excerpt)
                for site in excerpt.sites:
                    for needed in self._needs(site.file, site.declaration):
                        self._users.setdefault(needed, []).append(site.key)

    def _needs(self, file: File, declaration: Declaration) -> set[tuple[str, Need]]:
        if declaration.receiver and not is_exported(declaration.name):
            return set()
        visible = list(walk_visible(*declaration.terms))
        terms: dict[Need, Iterable[Term]] = {
            "identity": visible,
            "members": _lenders(declaration, visible),
            "comparability": _held_by_value(declaration),
        }
        needs = {(key, need) for need, each in terms.items() for key in _keys(self._new, file, each)}
        elements = declaration.type.parts if declaration.type else ()
        if any(part.form == "method" and not is_exported(part.key) for part in elements):
            needs.add((file.package, "implementers"))
        return needs


def _lenders(declaration: Declaration, visible: list[Term]) -> Iterator[Term]:
    """The terms that it takes members or a meaning from."""
    if declaration.sort in {"const", "var"}:
        yield from visible
    elif declaration.sort in {"type", "alias"} and declaration.type:
        yield without_pointer(declaration.type)
    yield from walk(*declaration.type_parameters)
    yield from (without_pointer(part) for term in visible if term.form in {"embedded", "union"} for part in term.parts)


def _held_by_value(declaration: Declaration) -> Iterator[Term]:
    pending = [declaration.type] if declaration.type and declaration.sort in {"type", "alias"} else []
    while pending:
        yield (term := pending.pop())
        pending += () if term.form in _INDIRECT else term.parts
