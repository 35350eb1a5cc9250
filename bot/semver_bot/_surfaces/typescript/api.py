"""The TypeScript surface of one tree. What is costly to import waits until it is needed."""

from collections.abc import Collection, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.bundlers import is_bundler_config
from semver_bot._languages.javascript.files import is_script
from semver_bot._languages.javascript.packages import ROOT_FILES
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use

if TYPE_CHECKING:
    from semver_bot._surfaces.typescript.resolving.exports import Exports
    from semver_bot._surfaces.typescript.resolving.project import Project
    from semver_bot._surfaces.typescript.symbols import Symbols


class TypeScriptApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree
        self._settings = settings
        self._cache = cache
        self._has_manifest = any(name in tree.files for name in ROOT_FILES)

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        if not (self._has_manifest or old._has_manifest):
            return []
        if not (self._project.entries or old._project.entries):
            return []
        changed = self._tree.changed_from(old._tree)
        if not self._settings.exhaustive and all(self._declares_the_same(old, path) for path in sorted(changed)):
            return []
        from semver_bot._surfaces.typescript.comparing.changes import changes_between

        return changes_between(old._exports, self._exports, changed, focus)

    def symbols(self) -> Iterable[Symbol]:
        return self._symbols.all() if self._has_manifest else []

    def find(self, name: str) -> Symbol | None:
        return self._symbols.find(name) if self._has_manifest else None

    def coverage(self, touched: Collection[str]) -> Coverage:
        if not self._has_manifest:
            return Coverage(has_api=False)
        from semver_bot._surfaces.typescript.coverage import coverage_of

        return coverage_of(self._project)

    def uses(self, path: str) -> Iterable[Use]:
        if not (self._has_manifest and is_script(path) and self._project.entries):
            return []
        from semver_bot._surfaces.typescript.uses import uses_in

        return uses_in(self._exports, path)

    def _declares_the_same(self, old: Self, path: str) -> bool:
        if is_bundler_config(path):
            return False
        is_edited = path in self._tree.files and path in old._tree.files
        if is_script(path) and is_edited:
            return self._project.module(path) == old._project.module(path)
        return not (is_script(path) or path.endswith((".json", ".jsonc", *ROOT_FILES)))

    @cached_property
    def _project(self) -> "Project":
        from semver_bot._surfaces.typescript.resolving.project import Project

        return Project(self._tree, self._cache)

    @cached_property
    def _exports(self) -> "Exports":
        from semver_bot._surfaces.typescript.resolving.exports import Exports

        return Exports(self._project, exhaustive=self._settings.exhaustive)

    @cached_property
    def _symbols(self) -> "Symbols":
        from semver_bot._surfaces.typescript.symbols import Symbols

        return Symbols(self._exports, self._settings.warning_calls)


API: type[Api] = TypeScriptApi
