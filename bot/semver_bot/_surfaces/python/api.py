"""The Python surface."""

from collections.abc import Collection, Iterable
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.python.layout import has_public_name
from semver_bot._languages.python.syntax import parse
from semver_bot._model import lineage
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.python.affected.names import Affected
from semver_bot._surfaces.python.comparing.names import compare_packages
from semver_bot._surfaces.python.comparing.shipping import modules_left_out
from semver_bot._surfaces.python.coverage import coverage_of
from semver_bot._surfaces.python.resolving.exports import offered_names
from semver_bot._surfaces.python.resolving.resolver import Resolver
from semver_bot._surfaces.python.resolving.targets import Name, Package
from semver_bot._surfaces.python.symbols import all_symbols, find_symbol
from semver_bot._surfaces.python.uses import references


class PythonApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._package = Resolver(tree, settings.warning_calls, cache, defers=not settings.exhaustive)
        self._whole_package = Resolver(tree, settings.warning_calls, cache, defers=False)
        self._exhaustive = settings.exhaustive

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        before, after = old._package, self._package
        if focus is not None:
            found = _compare_focus(before, after, focus)
        elif self._exhaustive:
            found = _compare_everything(before, after)
        else:
            affected = Affected(before, after)
            found = compare_packages(before, after, affected.modules, affected.names, frozenset(affected.shifted))
        return [*found, *modules_left_out(before, after)]

    def symbols(self) -> Iterable[Symbol]:
        return all_symbols(self._whole_package)

    def find(self, name: str) -> Symbol | None:
        return find_symbol(self._package, name)

    def coverage(self, touched: Collection[str]) -> Coverage:
        return coverage_of(self._package, touched)

    def uses(self, path: str) -> Iterable[Use]:
        found = references(parse(self._package.tree, path)) if path.endswith(".py") else ()
        return [Use(symbol, line) for symbol, line in dict.fromkeys(found) if self._package.is_own(symbol)]


def _compare_everything(old: Package, new: Package) -> list[Finding]:
    modules = {*old.modules, *new.modules}
    names: set[Name] = set()
    for module in filter(has_public_name, modules):
        names.update((module, name) for side in (old, new) for name in offered_names(side, module))
    return compare_packages(old, new, modules, names)


def _compare_focus(old: Package, new: Package, focus: Collection[str]) -> list[Finding]:
    modules = {*old.modules, *new.modules}
    paths = {path for symbol in focus for path in lineage(symbol)}
    names: set[Name] = set()
    for path in paths:
        module, _, name = path.rpartition(".")
        if module in modules:
            names.add((module, name))
    return compare_packages(old, new, modules & paths, names)


API: type[Api] = PythonApi
