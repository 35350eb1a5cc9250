"""The Go surface of one tree: the module at its root."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.registry import MANIFESTS
from semver_bot._model import lineage
from semver_bot._surfaces.go.affected.names import Names, edited_names, spread
from semver_bot._surfaces.go.comparing.differences import merge
from semver_bot._surfaces.go.comparing.packages import Comparison
from semver_bot._surfaces.go.reading.terms import is_exported
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.symbols import Catalogue
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use


class GoApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree
        self._settings = settings
        self._cache = cache
        self._modules: dict[str, Module] = {}

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        name = self._declared_name if old._declared_name is None else old._declared_name
        if name is None and (name := old._guessed_name or self._guessed_name) is None:
            return []
        before, after = old._module(name), self._module(name)
        comparison = Comparison(before, after)
        wanted = self._worth_comparing(before, after, focus)
        packages = (comparison.of_package(import_path, names) for import_path, names in sorted(wanted.items()))
        changes = merge(chain(comparison.of_module(), *packages))
        return [change for change in changes if focus is None or not set(change.paths).isdisjoint(focus)]

    def _worth_comparing(self, old: Module, new: Module, focus: Collection[str] | None) -> Names | dict[str, None]:
        is_all_affected = module_path(old.tree) != module_path(new.tree) or old.marks.internal != new.marks.internal
        if self._settings.exhaustive or (focus is None and is_all_affected):
            return dict.fromkeys([*old.paths, *new.paths])
        if focus is None:
            return spread(old, new, edited_names(old, new))
        names = _names_in(focus, {*old.paths, *new.paths})
        for path, each in names.items():
            each |= old.package(path).interfaces  # A type's fall out of a sealed one is found from there.
        hidden = {
            path: {name for name in each if not (is_exported(name) and old.is_importable(path))}
            for path, each in names.items()
        }
        # A hidden type is compared by way of the public names that led to it.
        leading = spread(new, old, hidden)
        return {path: names.get(path, set()) | each for path, each in leading.items()}

    def symbols(self) -> Iterable[Symbol]:
        return self._catalogue.symbols() if self._catalogue else []

    def find(self, name: str) -> Symbol | None:
        if self._declared_name is not None:
            return self._catalogue.find(name) if self._catalogue else None
        # The name may come from a later version that has a go.mod, so any start of it may be the module's path.
        catalogues = (self._catalogue_of(start) for start in reversed(lineage(name)[1:] or [name]))
        return next(filter(None, (catalogue.find(name) for catalogue in catalogues)), None)

    def coverage(self, touched: Collection[str]) -> Coverage:
        if self._declared_name is None and self._has_other_manifest:
            return Coverage(has_api=False)
        return Coverage(has_api=self._module(self._declared_name or "").has_library())

    def uses(self, path: str) -> Iterable[Use]:
        if not path.endswith(".go") or self._name is None:
            return []
        from semver_bot._surfaces.go.resolving.uses import uses_in  # Loads the parser.

        return uses_in(self._module(self._name), path)

    def _module(self, name: str) -> Module:
        if name not in self._modules:
            self._modules[name] = Module(self._tree, self._cache, name)
        return self._modules[name]

    def _catalogue_of(self, name: str) -> Catalogue:
        return Catalogue(self._module(name), self._settings.warning_calls)

    @cached_property
    def _catalogue(self) -> Catalogue | None:
        return None if self._name is None else self._catalogue_of(self._name)

    @property
    def _name(self) -> str | None:
        return self._guessed_name if self._declared_name is None else self._declared_name

    @cached_property
    def _declared_name(self) -> str | None:
        path = module_path(self._tree)
        if path is None and "go.mod" in self._tree.files:
            raise self._tree.unreadable("go.mod", "it has no module directive")
        return "" if path == "std" else path and without_major(path)

    @property
    def _has_other_manifest(self) -> bool:
        return any(manifest in self._tree.files for manifest in MANIFESTS if manifest != "go.mod")

    @cached_property
    def _guessed_name(self) -> str | None:
        """With no go.mod: the folder's name, or the root package's. None where Go files are incidental."""
        if self._has_other_manifest:
            return None
        if self._tree.root:
            return self._tree.root.rstrip("/").rpartition("/")[2]
        root = self._module("").package("")
        return root.name if root.files else ""


def _names_in(symbols: Collection[str], packages: Collection[str]) -> Names:
    names: Names = {}
    for symbol in symbols:
        for import_path, rest in _splits(symbol):
            if import_path in packages:
                names.setdefault(import_path, set()).update(rest[:1])
    return names


def _splits(symbol: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to read a symbol as a package, then perhaps a name and a member. An import path may have dots too."""
    for count in range(3):
        import_path, *rest = symbol.rsplit(".", count)
        yield import_path, rest


API: type[Api] = GoApi
