"""The Python surface."""

from collections.abc import Collection, Iterable
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.python.syntax import parse
from semver_bot._model import lineage
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.python.comparing.affected import Affected
from semver_bot._surfaces.python.comparing.names import compare_packages
from semver_bot._surfaces.python.coverage import coverage_of
from semver_bot._surfaces.python.resolving.exports import exports_of, has_public_name
from semver_bot._surfaces.python.resolving.package import Package
from semver_bot._surfaces.python.symbols import all_symbols, find_symbol
from semver_bot._surfaces.python.uses import references


class PythonApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._package = Package(tree, settings.warning_calls, cache)
        self._exhaustive = settings.exhaustive

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        sides = (old._package, self._package)
        if focus is None and not self._exhaustive:
            affected = Affected(*sides)
            return compare_packages(*sides, affected.modules, affected.names, frozenset(affected.shifted))
        modules = {module for side in sides for module in side.modules}
        if focus is None:
            public = list(filter(has_public_name, modules))
            names = {(module, name) for side in sides for module in public for name in exports_of(side, module).names}
            return compare_packages(*sides, modules, names)
        paths = {path for symbol in focus for path in lineage(symbol)}
        names = {(module, name) for module, _, name in (path.rpartition(".") for path in paths) if module in modules}
        return compare_packages(*sides, modules & paths, names)

    def symbols(self) -> Iterable[Symbol]:
        return all_symbols(self._package)

    def find(self, name: str) -> Symbol | None:
        return find_symbol(self._package, name)

    def coverage(self, touched: Collection[str]) -> Coverage:
        return coverage_of(self._package, touched)

    def uses(self, path: str) -> Iterable[Use]:
        found = references(parse(self._package.tree, path)) if path.endswith(".py") else ()
        return [Use(symbol, line) for symbol, line in dict.fromkeys(found) if self._package.is_own(symbol)]


API: type[Api] = PythonApi
