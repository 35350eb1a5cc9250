"""The Go surface of one tree: the module at its root.

Every verdict asks for its coverage, and the rest is imported on demand.
"""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.registry import MANIFESTS
from semver_bot._model import lineage
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use

if TYPE_CHECKING:
    from semver_bot._surfaces.go.resolving.symbols import Catalogue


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
        from semver_bot._surfaces.go.comparing.changes import changes_between

        return changes_between(old._module(name), self._module(name), focus, exhaustive=self._settings.exhaustive)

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
        from semver_bot._surfaces.go.resolving.uses import uses_in

        return uses_in(self._module(self._name), path)

    def _module(self, name: str) -> Module:
        if name not in self._modules:
            self._modules[name] = Module(self._tree, self._cache, name)
        return self._modules[name]

    def _catalogue_of(self, name: str) -> "Catalogue":
        from semver_bot._surfaces.go.resolving.symbols import Catalogue

        return Catalogue(self._module(name), self._settings.warning_calls)

    @cached_property
    def _catalogue(self) -> "Catalogue | None":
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


API: type[Api] = GoApi
