"""The Python surface of one tree. Every verdict asks for its coverage, and the rest is imported on demand."""

from collections.abc import Collection, Iterable
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import parse
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.python.coverage import coverage_of
from semver_bot._surfaces.python.resolving.resolver import Resolver


class PythonApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._package = Resolver(tree, settings.warning_calls, cache, defers=not settings.exhaustive)
        self._whole_package = Resolver(tree, settings.warning_calls, cache, defers=False)
        self._exhaustive = settings.exhaustive

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        from semver_bot._surfaces.python.comparing.changes import changes_between

        return changes_between(old._package, self._package, focus, exhaustive=self._exhaustive)

    def symbols(self) -> Iterable[Symbol]:
        from semver_bot._surfaces.python.symbols import all_symbols

        return all_symbols(self._whole_package)

    def find(self, name: str) -> Symbol | None:
        from semver_bot._surfaces.python.symbols import find_symbol

        return find_symbol(self._package, name)

    def coverage(self, touched: Collection[str]) -> Coverage:
        return coverage_of(self._package, touched)

    def uses(self, path: str) -> Iterable[Use]:
        from semver_bot._surfaces.python.uses import references

        found = references(parse(self._package.tree, path)) if path.endswith(".py") else ()
        return [Use(symbol, line) for symbol, line in dict.fromkeys(found) if self._package.is_own(symbol)]


API: type[Api] = PythonApi
