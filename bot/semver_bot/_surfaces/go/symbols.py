"""The public symbols of one version."""

from collections.abc import Iterable, Iterator
from functools import partial

from msgspec.structs import replace

from semver_bot._findings import Symbol
from semver_bot._model import Deprecation, last_name
from semver_bot._surfaces.go.build import Build
from semver_bot._surfaces.go.compare import public_package
from semver_bot._surfaces.go.compare_values import is_enum_member
from semver_bot._surfaces.go.constants import operand_of
from semver_bot._surfaces.go.declarations import declare, declare_member
from semver_bot._surfaces.go.exposure import exposed_types
from semver_bot._surfaces.go.findings import SURFACE
from semver_bot._surfaces.go.members import members_of
from semver_bot._surfaces.go.module import Module, Site
from semver_bot._surfaces.go.platforms import Cursor
from semver_bot._surfaces.go.records import Marks
from semver_bot._surfaces.go.terms import Term, walk_visible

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
            if declared in self._module.package(import_path).names and import_path in self._module.paths:
                symbols = self._named(key, through_aliases=True) or (
                    self._named(key, hidden=True) if self._is_obtainable(key) else []
                )
                return next((symbol for symbol in symbols if symbol.name == name), None)
        return self._module_itself() if name == self._module.name else None

    def _module_itself(self) -> Symbol | None:
        """A module with no package at its root is a symbol only in that it can be deprecated."""
        marks = self._module.marks
        name = self._module.name
        return None if marks.deprecation is None else self._symbol(name, f"module {name}", ("go.mod", 1), marks)

    def _package(self, import_path: str) -> Symbol | None:
        package = public_package(self._build, import_path)
        return self._symbol(import_path, f"package {package.name}", package.at, package.marks) if package else None

    def _obtainable(self, import_path: str) -> set[str]:
        answers = self._build.cursor.each(partial(exposed_types, self._build, import_path))
        return {key for exposed, _ in answers for key, obtainable in exposed.items() if obtainable}

    def _aliased(self, import_path: str) -> set[str]:
        """The types whose members are listed under a public alias."""
        package = self._module.package(import_path)
        aliases = (s for name in package.exported for s in package.names[name] if s.declaration.sort == "alias")
        answers = (self._build.cursor.each(partial(self._build.named, alias.key)) for alias in aliases)
        return {target.key for answer in answers for target, _ in answer}

    def _is_obtainable(self, key: str) -> bool:
        import_path, _, name = key.rpartition(".")
        if all(site.declaration.sort != "type" for site in self._module.package(import_path).names[name]):
            return False
        packages = [import_path] if self._module.is_importable(import_path) else self._module.paths
        return any(key in self._obtainable(path) for path in packages if public_package(self._build, path))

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
            yield self._symbol(site.key, signature, site.at, marks, (operand_of(build, site).type, *constraints))
            return
        type_, written = build.named(site.key), build.written_type(site)
        members = members_of(build, type_)
        shown = [each for each, _ in members.unseen.values()] if written.form in {"struct", "interface"} else [written]
        if written.form == "interface":
            shown += (part for part in written.parts if part.form == "union")
        yield self._symbol(site.key, signature, site.at, marks, (*shown, *constraints))
        if declaration.sort == "type" or through_aliases or build.is_hidden(type_):
            for member in members.by_name.values():
                if member.is_public:
                    yield self._symbol(
                        f"{site.key}.{member.name}",
                        declare_member(member, declaration.name, home),
                        member.at or site.at,
                        member.marks.within(marks),
                        (member.type, *(parameter.inner for parameter in member.type_parameters)),
                    )

    def _symbol(
        self, name: str, signature: str, at: tuple[str, int], marks: Marks, types: Iterable[Term] = ()
    ) -> Symbol:
        named = (term for term in walk_visible(*types) if term.form == "named")
        warns = marks.calls is None or any(f".{call}".endswith(self._warning_endings) for call in marks.calls)
        return Symbol(
            surface=SURFACE,
            name=name,
            signature=signature,
            path=at[0],
            line=at[1],
            deprecation=None if marks.deprecation is None else Deprecation(marks.deprecation, warns),
            experimental=marks.experimental,
            foreign_types=tuple(term.key for term in named if self._module.is_third_party(term.package)),
        )
