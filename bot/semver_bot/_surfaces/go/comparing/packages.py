"""Two versions of a module, package by package and name by name."""

from collections.abc import Collection, Iterable, Iterator
from functools import partial

from msgspec.structs import replace

from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.definitions import compare_types
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject, declared, newly_deprecated, withdrawn
from semver_bot._surfaces.go.comparing.members import TypePair
from semver_bot._surfaces.go.comparing.signatures import compare_type_parameters, type_changed
from semver_bot._surfaces.go.comparing.values import compare_constants, compare_functions, compare_variables
from semver_bot._surfaces.go.reading.terms import is_exported, spell
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.declarations import declare, instantiated
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.package import Package, Site
from semver_bot._surfaces.go.types.identity import Pair, Versions

_Outcome = tuple[Iterable[Difference], Iterable[Pair]]

_NOTHING: _Outcome = (), ()
_NOUNS = {"func": "function", "type": "type", "alias": "type", "const": "constant", "var": "variable"}
_USES = {"function": "_ = {}", "type": "var _ {}", "constant": "const _ = {}", "variable": "_ = &{}"}


class Comparison:
    def __init__(self, old: Module, new: Module) -> None:
        self._cursor = Cursor()
        self._old = Build(old, self._cursor, rival=new)
        self._new = Build(new, self._cursor, rival=old)

    def of_module(self) -> Iterator[Difference]:
        old, new = self._old.module, self._new.module
        before, after = module_path(old.tree), module_path(new.tree)
        if not before or not after:
            return
        subject = GoSubject(
            paths=(old.name or before,),
            sort="module",
            title=before,
            cause="go.mod",
            at=("go.mod", 1),
            before=declared(f"module {before}"),
            after=declared(f"module {after}"),
        )
        yield from newly_deprecated(subject, old.marks, new.marks)
        if without_major(before) != without_major(after) and (importable := next(self._importable(), None)):
            yield subject.differs(go_kinds.PACKAGE_RENAMED, f"is now `{after}`", f'import "{importable}"')

    def _importable(self) -> Iterator[str]:
        return (path for path in self._old.module.paths if self._old.public_package(path))

    def of_package(self, import_path: str, names: Collection[str] | None) -> Iterator[Difference]:
        """The package as a whole, and those of its names; with None, all."""
        new, old = self._new.public_package(import_path), self._old.public_package(import_path)
        yield from self._of_header(import_path, old, new)
        if old and new:
            for name in sorted(filter(is_exported, old.names | new.names if names is None else names)):
                compare = partial(self._of_name, import_path, name)
                for differences, where in self._cursor.each(compare, old.platforms & new.platforms):
                    yield from (difference.on(where) for difference in differences)

    def _of_header(self, import_path: str, old: Package | None, new: Package | None) -> Iterator[Difference]:
        if not (package := new or old):
            return
        subject = GoSubject(
            paths=(import_path,),
            sort="module",
            title=import_path,
            cause=import_path,
            at=package.at,
            before=declared(f"package {old.name}") if old else None,
            after=declared(f"package {new.name}") if new else None,
        )
        before, after = old.platforms if old else 0, new.platforms if new else 0
        left, entered = before & ~after, after & ~before
        if old and left and self._new.module.is_split_off(import_path):
            moved = replace(subject, after=subject.before)
            yield moved.differs(kinds.UNDECIDED, "now belongs to a module of its own")
        elif old and (lost := old.inhabited_among(left)):
            marked = self._new.module.package(import_path).marks.internal
            yield withdrawn(replace(subject, at=old.at, after=None), marked, f'import "{import_path}"').on(lost)
        if new and (gained := new.inhabited_among(entered)) and new.exported:
            yield replace(subject, before=None).differs(kinds.ADDED, "is new").on(gained)
        if old and new:
            yield from newly_deprecated(subject, old.marks, new.own_marks)
            if old.name != new.name and old.exported:
                predicate = f"is now named `{new.name}`"
                example = f'import "{import_path}" // and then {old.name}.{old.exported[0]}'
                yield subject.differs(go_kinds.PACKAGE_RENAMED, predicate, example, [old.name, new.name])

    def _of_name(self, import_path: str, name: str) -> list[Difference]:
        """The changes to a package-level name, and to the hidden types that it leads to."""
        versions = Versions(self._old, self._new, import_path)
        findings = list(_compare_name(versions, f"{import_path}.{name}"))
        pending, seen = versions.pairs, set()
        while pending:
            if (pair := pending.pop()) not in seen:
                seen.add(pair)
                compare = partial(self._of_hidden, import_path, pair)
                more_findings, more_pairs = self._cursor.remember((import_path, pair), compare, _NOTHING)
                findings += more_findings
                pending += more_pairs
        return findings

    def _of_hidden(self, import_path: str, pair: Pair) -> _Outcome:
        versions = Versions(self._old, self._new, import_path)
        old = self._old.lookup(pair.old.key)
        if old is None:
            return _NOTHING
        new = self._new.lookup(pair.new.key) if self._new.is_own(pair.new) else None
        subject = replace(_subject(versions, old, new), hidden=True)
        if new is None:
            subject = replace(subject, after=declared(spell(pair.new)))
        marks = old.declaration.marks.within(self._old.package(pair.old.package).marks)
        if marks.internal:
            return _NOTHING
        types = TypePair(versions, subject, pair.old, pair.new, marks, pair.role, pair.behind_pointer)
        return list(compare_types(types)), versions.pairs


def _subject(versions: Versions, old: Site | None, new: Site | None) -> GoSubject:
    [(build, site), *_] = [(build, site) for build, site in ((versions.old, old), (versions.new, new)) if site]
    name = site.declaration.name
    is_alias = site.declaration.sort == "alias" and build.is_own(target := build.named(site.key)) and not target.parts
    return GoSubject(
        paths=(site.key,),
        sort=site.sort,
        title=name,
        usage=f"{site.file.source.package}.{name}",
        cause=target.key if is_alias else site.key,
        at=(new or site).at,
        before=declared(declare(versions.old, old)) if old else None,
        after=declared(declare(versions.new, new)) if new else None,
        distance=int(is_alias),
    )


def _compare_name(versions: Versions, key: str) -> Iterator[Difference]:
    old, new = versions.old.public(key), versions.new.public(key)
    if not old and not new:
        return
    subject = _subject(versions, old, new)
    if not old:
        yield subject.differs(kinds.ADDED, "is new")
        return
    was = _NOUNS[old.declaration.sort]
    use = _USES[was].format(instantiated(subject.usage, old.declaration.type_parameters))
    if not new:
        yield withdrawn(subject, versions.new.lookup(key) is not None, use)
        return
    marks = old.declaration.marks.within(versions.old.package(versions.import_path).marks)
    yield from newly_deprecated(subject, marks, new.declaration.marks)
    match was, _NOUNS[new.declaration.sort]:
        case "function", "function" | "variable":
            yield from compare_functions(versions, subject, old, new)
        case "variable", "variable":
            yield from compare_variables(versions, subject, old, new)
        case "constant", "constant":
            yield from compare_constants(versions, subject, old, new)
        case "type", "type":
            types = TypePair(versions, subject, versions.old.named(key), versions.new.named(key), marks)
            yield from _compare_type_names(types, old, new)
        case _, now:
            yield subject.differs(kinds.KIND_CHANGED, f"is now a {now}, not a {was}", use)


def _compare_type_names(pair: TypePair, old: Site, new: Site) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.subject
    before, after = versions.old.type_parameters(old), versions.new.type_parameters(new)
    yield from compare_type_parameters(versions, subject, before, after, "var _ ")
    if len(before) != len(after):
        return
    subject = replace(subject, usage=instantiated(subject.usage, before))
    if old.declaration.sort == "alias":
        subject_alone = replace(subject, cause=subject.path)
        same = versions.same(pair.old, pair.new, "both")
        if same is None:
            yield subject_alone.differs(kinds.UNDECIDED, "stands for a type that may or may not be the old one")
        elif not same:
            example = f"var _ *{spell(pair.old)} = new({subject.usage})"
            if new.declaration.sort == "alias":
                yield type_changed(versions, subject_alone, pair.old, pair.new, example)
            else:
                predicate = f"is now a type of its own, not an alias of `{spell(pair.old, versions.import_path)}`"
                yield subject_alone.differs(kinds.TYPE_CHANGED, predicate, example)
        if not same or not versions.old.is_own(pair.old):
            return
    yield from compare_types(replace(pair, subject=subject))
