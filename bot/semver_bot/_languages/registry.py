"""The list of languages, and the questions that are put to all of them at once."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.go.language import GO
from semver_bot._languages.javascript.language import JAVASCRIPT
from semver_bot._languages.language import Language, PathMajor, Workspace
from semver_bot._languages.python.language import PYTHON
from semver_bot._versions import parse_version

T = TypeVar("T")

LANGUAGES = (PYTHON, GO, JAVASCRIPT)

ENDINGS = tuple(ending for language in LANGUAGES for ending in language.endings)
PACKAGING_FILES = tuple(ending for language in LANGUAGES for ending in language.packaging_files)
MANIFESTS = tuple(manifest for language in LANGUAGES for manifest in language.manifests)


class Identity(Struct, frozen=True):
    """What a package says of itself."""

    names: tuple[str, ...] = ()
    version: str | None = None
    retracted: tuple[tuple[str, str], ...] = ()
    path_major: int = 0
    """The lowest major version that its import path admits."""


def identity_of(tree: Tree, cache: Cache) -> Identity:
    def read() -> Identity:
        versions = _answers(lambda language: language.declared_versions(tree))
        import_path = path_major(tree)
        return Identity(
            names=tuple(package_names(tree)),
            version=next((each for each in versions if isinstance(each, str) and parse_version(each)), None),
            retracted=tuple(_answers(lambda language: language.retracted(tree))),
            path_major=min(import_path.majors) if import_path else 0,
        )

    return cache.remember(f"identity {tree.digest}", Identity, read)


def declared_version(tree: Tree, cache: Cache) -> str | None:
    """The version that the package gives itself, wherever it keeps it."""
    return identity_of(tree, cache).version


def package_names(tree: Tree) -> list[str]:
    return list(_answers(lambda language: language.package_names(tree)))


def path_major(tree: Tree) -> PathMajor | None:
    return next(filter(None, _answers(lambda language: [language.path_major(tree)])), None)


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
