"""The `packaging` surface. Each language has a folder here, whose `changes` module compares two trees."""

from collections.abc import Callable, Collection, Iterable, Iterator
from importlib import import_module
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.language import Language
from semver_bot._languages.registry import LANGUAGES
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use

Comparison = Callable[[Tree, Tree, Cache], Iterable[Finding]]


class PackagingApi:
    """It has changes but no symbols: a baseline file lists the API, not the way in which it is shipped."""

    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree
        self._cache = cache
        self._is_exhaustive = settings.exhaustive

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterator[Finding]:
        for language in LANGUAGES:
            if _is_packaged(language, old._tree) and (
                self._is_exhaustive or _may_differ(language, old._tree, self._tree)
            ):
                compare: Comparison = import_module(f"{__package__}.{language.surface}.changes").findings
                yield from compare(old._tree, self._tree, self._cache)

    def symbols(self) -> Iterable[Symbol]:
        return ()

    def find(self, name: str) -> Symbol | None:
        return None

    def coverage(self, touched: Collection[str]) -> Coverage:
        return Coverage(has_api=False)

    def uses(self, path: str) -> Iterable[Use]:
        return ()


def _is_packaged(language: Language, tree: Tree) -> bool:
    return any(path.endswith(language.packaging_files) for path in tree.files)


def _may_differ(language: Language, old: Tree, new: Tree) -> bool:
    """Whether the configuration changed, or one of the language's files came or went."""
    for path in new.changed_from(old):
        came_or_went = path not in old.files or path not in new.files
        if path.endswith(language.packaging_files) or (came_or_went and path.endswith(language.endings)):
            return True
    return False


API: type[Api] = PackagingApi
