"""The list of surfaces. A surface's code, and its parser, load only when a file calls for them."""

from collections.abc import Collection
from importlib import import_module

from msgspec import Struct

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._surfaces.interface import Api, Settings
from semver_bot._surfaces.kind import Kind

_PYTHON = (".py", ".pyi", "pyproject.toml", "setup.cfg")
_GO = (".go", "go.mod")
_TYPESCRIPT = (".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json", "pnpm-workspace.yaml")
_WHEEL = (".dist-info/METADATA", ".dist-info/entry_points.txt")


class Surface(Struct, frozen=True):
    """The package `_surfaces/<name>`, with an `Api` class in its `api` module and its own kinds in `kinds`."""

    name: str
    api_class: str
    endings: tuple[str, ...] | None
    """Of the files that can bear on it. None where the policy names the files."""

    def concerns(self, paths: Collection[str], settings: Settings) -> bool:
        if self.endings is None:
            return bool(paths and settings.contracts)
        return any(path.endswith(self.endings) for path in paths)

    def open(self, tree: Tree, settings: Settings, cache: Cache) -> Api:
        api: type[Api] = getattr(import_module(f"{__package__}.{self.name}.api"), self.api_class)
        return api(tree, settings, cache)


SURFACES = {
    surface.name: surface
    for surface in (
        Surface("python", "PythonApi", _PYTHON),
        Surface("go", "GoApi", _GO),
        Surface("typescript", "TypeScriptApi", _TYPESCRIPT),
        Surface("cli", "CliApi", _PYTHON + _GO + _TYPESCRIPT + _WHEEL),
        Surface("contract", "ContractApi", None),
        Surface(
            "runtime", "RuntimeApi", ("pyproject.toml", "setup.cfg", "setup.py", "go.mod", "package.json", *_WHEEL)
        ),
    )
}


def kinds_of(surface: str | None) -> list[Kind]:
    """The kinds that one surface defines for itself, or with None those that are shared."""
    module = import_module(".".join(filter(None, (__package__, surface, "kinds"))))
    return [value for value in vars(module).values() if isinstance(value, Kind)]


def all_kinds() -> dict[str, Kind]:
    return {kind.id: kind for surface in (None, *SURFACES) for kind in kinds_of(surface)}
