"""The list of languages, and the questions that are put to all of them at once."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.go.language import GO
from semver_bot._languages.javascript.language import JAVASCRIPT
from semver_bot._languages.language import Language, Workspace
from semver_bot._languages.python.language import PYTHON
from semver_bot._versions import parse_version

T = TypeVar("T")

LANGUAGES = (PYTHON, GO, JAVASCRIPT)

ENDINGS = tuple(ending for language in LANGUAGES for ending in language.endings)
PACKAGING_FILES = tuple(ending for language in LANGUAGES for ending in language.packaging_files)
MANIFESTS = tuple(manifest for language in LANGUAGES for manifest in language.manifests)


def declared_version(tree: Tree, cache: Cache) -> str | None:
    """The version that the package gives itself, wherever it keeps it."""

    def read() -> str:
        candidates = _answers(lambda language: language.declared_versions(tree))
        return next((each for each in candidates if isinstance(each, str) and parse_version(each)), "")

    return cache.remember(f"declared version {tree.digest}", str, read) or None


def package_names(tree: Tree) -> list[str]:
    return list(_answers(lambda language: language.package_names(tree)))


def retracted_ranges(tree: Tree) -> list[tuple[str, str]]:
    return list(_answers(lambda language: language.retracted(tree)))


def member_folders(tree: Tree) -> list[str]:
    return list(_answers(lambda language: language.member_folders(tree)))


def separate_packages(*trees: Tree) -> list[Workspace]:
    """The packages that any of the trees has below its root, and that their language releases apart."""
    found = {package for tree in trees for language in LANGUAGES for package in language.separate_packages(tree)}
    return sorted(found, key=lambda package: package.folder)


def _answers(question: Callable[[Language], Iterable[T]]) -> Iterable[T]:
    for language in LANGUAGES:
        # If a change broke a manifest, the surface that depends on it says so.
        with suppress(Unreadable):
            yield from question(language)
