"""The public symbols of one version."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from msgspec.structs import replace

from semver_bot._findings import Sort, Symbol
from semver_bot._model import Deprecation, last_name
from semver_bot._surfaces.go.reading.terms import Term, is_exported, parameter_names, walk_visible
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.constants import is_enum_member, operand_of
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.declarations import declare, declare_member
from semver_bot._surfaces.go.resolving.exposure import exposed_types
from semver_bot._surfaces.go.resolving.members import members_of
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.marks import Marks

_WARNING_ENDINGS = (".log.Print", ".log.Printf", ".log.Println", ".Warn", ".Warnf")


class Catalogue:
    def __init__(self, module: Module, warning_calls: Iterable[str]) -> None:
        self._warning_endings = (*_WARNING_ENDINGS, *(f".{last_name(call)}" for call in warning_calls))
        self._module = module
        self._build = Build(module, Cursor())

    def symbols(self) -> Iterator[Symbol]:
        hidden: set[str] = set()
        for import_path in self._module.paths:
            if symbol := self._package(import_path):
                yield symbol
                for name in self._module.package(import_path).exported:
                    yield from self._named(f"{import_path}.{name}")
                hidden |= self._obtainable(import_path) - self._aliased(import_path)
        for key in sorted(hidden):
            yield from self._named(key, hidden=True)

    def find(self, name: str) -> Symbol | None:
        if symbol := self._package(name):
            return symbol
        for key in (name, name.rpartition(".")[0]):
            import_path, _, declared = key.rpartition(".")
            if import_path in self._module.paths and self._module.package(import_path).declarations_of(declared):
                symbols = self._named(key, through_aliases=True) or (
                    self._named(key, hidden=True) if self._is_obtainable(key) else []
                )
                return next((symbol for symbol in symbols if symbol.name == name), None)
        return self._module_itself() if name == self._module.name else None

    def _module_itself(self) -> Symbol | None:
        """A module with no package at its root is a symbol only in that it can be deprecated."""
        marks = self._module.marks
        name = self._module.name
        return (
            None if marks.deprecation is None else self._symbol(name, "module", f"module {name}", ("go.mod", 1), marks)
        )

    def _package(self, import_path: str) -> Symbol | None:
        package = self._build.public_package(import_path)
        return (
            self._symbol(import_path, "module", f"package {package.name}", package.at, package.marks)
            if package
            else None
        )

    def _obtainable(self, import_path: str) -> set[str]:
        answers = self._build.cursor.each(partial(exposed_types, self._build, import_path))
        return {key for exposed, _ in answers for key, obtainable in exposed.items() if obtainable}

    def _aliased(self, import_path: str) -> set[str]:
        """The types whose members are listed under a public alias."""
        aliases = (site for site in self._module.package(import_path).aliases if is_exported(site.declaration.name))
        answers = (self._build.cursor.each(partial(self._build.named, alias.key)) for alias in aliases)
        return {target.key for answer in answers for target, _ in answer}

    def _is_obtainable(self, key: str) -> bool:
        import_path, _, name = key.rpartition(".")
        if all(site.declaration.sort != "type" for site in self._module.package(import_path).declarations_of(name)):
            return False
        packages = [import_path] if self._module.is_importable(import_path) else self._module.paths
        return any(key in self._obtainable(path) for path in packages if self._build.public_package(path))

    def _named(self, key: str, hidden: bool = False, through_aliases: bool = False) -> list[Symbol]:
        """A package-level name and its members. Where platforms differ, a signature lists every form."""

        def collect() -> list[Symbol]:
            site = self._build.lookup(key) if hidden else self._build.public(key)
            return list(self._with_members(site, through_aliases)) if site else []

        forms: dict[str, list[Symbol]] = {}
        for symbols, _ in self._build.cursor.each(collect):
            for symbol in symbols:
                forms.setdefault(symbol.name, []).append(symbol)
        return [
            replace(
                next((symbol for symbol in symbols if symbol.deprecation), symbols[0]),
                signature="; ".join(sorted({symbol.signature for symbol in symbols})),
                foreign_types=tuple(sorted({name for symbol in symbols for name in symbol.foreign_types})),
            )
            for symbols in forms.values()
        ]

    def _with_members(self, site: Site, through_aliases: bool) -> Iterator[Symbol]:
        build, declaration, home = self._build, site.declaration, site.file.package
        marks = declaration.marks.within(build.package(home).marks)
        if marks.internal:
            return
        signature = declare(build, site, with_value=declaration.sort == "const" and is_enum_member(build, site))
        constraints = [parameter.inner for parameter in build.type_parameters(site)]
        if declaration.sort not in {"type", "alias"}:
            type_ = operand_of(build, site).type
            yield self._symbol(site.key, site.sort, signature, site.at, marks, (type_, *constraints))
            return
        type_, written = build.named(site.key), build.written_type(site)
        members = members_of(build, type_)
        shown = (
            [unseen.type for unseen in members.unseen.values()]
            if written.form in {"struct", "interface"}
            else [written]
        )
        if written.form == "interface":
            shown += (part for part in written.parts if part.form == "union")
        yield self._symbol(site.key, site.sort, signature, site.at, marks, (*shown, *constraints))
        if declaration.sort == "type" or through_aliases or build.is_hidden(type_):
            for member in members.by_name.values():
                if member.is_public:
                    yield self._symbol(
                        f"{site.key}.{member.name}",
                        "member",
                        declare_member(member, declaration.name, home),
                        member.at or site.at,
                        member.marks.within(marks),
                        (member.type, *(parameter.inner for parameter in member.type_parameters)),
                    )

    def _symbol(
        self, name: str, sort: Sort, signature: str, at: tuple[str, int], marks: Marks, types: Sequence[Term] = ()
    ) -> Symbol:
        """`types` are those that its signature shows, led by its own."""
        named = (term for term in walk_visible(*types) if term.form == "named")
        warns = marks.calls is None or any(f".{call}".endswith(self._warning_endings) for call in marks.calls)
        return Symbol(
            surface="go",
            name=name,
            sort=sort,
            signature=signature,
            path=at[0],
            line=at[1],
            deprecation=None if marks.deprecation is None else Deprecation(marks.deprecation, warns),
            deprecated_parts={part: Deprecation(message) for part, message in marks.deprecated_parts},
            parts=parameter_names(types[0]) if types else (),
            experimental=marks.experimental,
            sealed=marks.sealed,
            foreign_types=tuple(term.key for term in named if self._module.is_third_party(term.package)),
        )
