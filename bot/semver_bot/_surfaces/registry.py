"""The list of surfaces. A surface's code, and its parser, load only when a file calls for them."""

from collections.abc import Collection
from functools import cache
from importlib import import_module
from typing import Literal

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import ENDINGS, LANGUAGES, MANIFESTS, PACKAGING_FILES
from semver_bot._surfaces.interface import Api, Settings
from semver_bot._surfaces.kind import Kind


class Surface(Struct, frozen=True):
    """The package `_surfaces/<name>`. Its `api` module names a class `API`, and its `kinds` module has its kinds."""

    name: str
    endings: tuple[str, ...] | None
    """Of the files that can bear on it. None where the policy names the files."""
    promised_by: Literal["source", "manifest", "policy"] = "source"
    """Only what is in the source can be marked deprecated, or left out of the docs."""
    parts: tuple[str, ...] = ()
    """Its folders, where each has a `kinds` module of its own."""

    def concerns(self, paths: Collection[str], settings: Settings) -> bool:
        if self.endings is None:
            return bool(paths and settings.contracts)
        return any(path.endswith(self.endings) for path in paths)

    def open(self, tree: Tree, settings: Settings, cache: Cache) -> Api:
        api: type[Api] = import_module(f"{__package__}.{self.name}.api").API
        return api(tree, settings, cache)


SURFACES = {
    surface.name: surface
    for surface in (
        *(Surface(language.surface, language.endings) for language in LANGUAGES),
        Surface("cli", ENDINGS),
        Surface("contract", None, "policy"),
        Surface(
            "packaging",
            (*ENDINGS, *PACKAGING_FILES),
            "manifest",
            parts=tuple(language.surface for language in LANGUAGES),
        ),
        Surface("runtime", (*MANIFESTS, ".dist-info/METADATA"), "manifest"),
    )
}


def kinds_of(surface: str | None) -> list[Kind]:
    """The kinds that one surface defines for itself, or with None those that are shared."""
    if surface is None:
        return _kinds_in(f"{__package__}.kinds")
    folders = [f"{surface}.{part}" for part in SURFACES[surface].parts] or [surface]
    return [kind for folder in folders for kind in _kinds_in(f"{__package__}.{folder}.kinds")]


def _kinds_in(module: str) -> list[Kind]:
    return [value for value in vars(import_module(module)).values() if isinstance(value, Kind)]


@cache
def all_kinds() -> dict[str, Kind]:
    return {kind.id: kind for surface in (None, *SURFACES) for kind in kinds_of(surface)}
