"""Which files Node and the compiler load for a specifier, by each way of asking for it."""

from collections.abc import Collection, Iterator
from typing import Literal

from msgspec import Struct

from semver_bot._languages.javascript.entries import best_match, by_subpath
from semver_bot._languages.javascript.files import is_javascript, is_script, is_typescript, joined
from semver_bot._languages.javascript.values import strings, table
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.packaging.typescript.shipment import Shipment

Way = Literal["import", "require"]
WAYS: tuple[Way, ...] = ("import", "require")

_NODE_CONDITIONS = ("node", "node-addons", "default")
_SCRIPT_ENDING = lazy_pattern(r"\.([cm]?)jsx?$")
_OTHER_LOADABLE_ENDINGS = (".json", ".node", ".css")


class Resolution(Struct, frozen=True):
    """Paths are relative to the package."""

    code: str | None
    declarations: tuple[str, ...]
    """The files in which the compiler looks for the types, in order."""


def resolve(shipment: Shipment, specifier: str, way: Way) -> Resolution:
    exports = shipment.manifest.get("exports")
    if exports is None:
        return _through_main(shipment, way)
    subpaths = by_subpath(exports)
    key, star = best_match("." + specifier.removeprefix(shipment.package.name), subpaths) or ("", "")

    def paths(*conditions: str) -> list[str]:
        targets = _targets(subpaths.get(key), (way, *conditions, *_NODE_CONDITIONS))
        return [joined("", target.replace("*", star)) for target in targets]

    # Node takes the first condition that matches, and the compiler goes on until it finds declarations.
    return Resolution(next(iter(paths()), None), tuple(filter(None, map(declarations_beside, paths("types")))))


def declarations_beside(path: str) -> str | None:
    """`index.d.mts` for `index.mjs`. A TypeScript file declares itself."""
    if is_typescript(path):
        return path
    return _SCRIPT_ENDING.sub(r".d.\1ts", path) if is_javascript(path) else None


def _targets(value: object, conditions: Collection[str]) -> Iterator[str]:
    """What an `exports` value gives under these conditions, in its own order. A `null` ends the search."""
    pending = [value]
    while pending and (current := pending.pop()) is not None:
        if isinstance(current, str):
            yield current
        elif isinstance(current, list):
            pending += (fallback for fallback in reversed(current) if fallback is not None)
        else:
            matching = [inner for name, inner in table(current).items() if name.partition("@")[0] in conditions]
            pending += reversed(matching)


def _through_main(shipment: Shipment, way: Way) -> Resolution:
    """With no `exports`, Node falls back on `index.js`, and a bundler imports `module`."""
    manifest = shipment.manifest
    candidates = [_completed(shipment, main, ".js") for main in strings(manifest.get("main")) if main]
    if any(map(shipment.is_committed, ("index.js", "index.ts"))):
        candidates.append("index.js")
    if way == "import":
        candidates += (_completed(shipment, module, ".js") for module in strings(manifest.get("module")))
    present = [path for path in candidates if shipment.is_committed(path) or shipment.may_be_built(path)]
    code = next(iter(present + candidates), None)
    named = strings([manifest.get("types"), manifest.get("typings")])
    declarations = [_completed(shipment, path, ".d.ts") for path in named if path]
    declarations += filter(None, map(declarations_beside, candidates))
    if shipment.is_committed("index.d.ts"):
        declarations.append("index.d.ts")
    return Resolution(code, tuple(declarations))


def _completed(shipment: Shipment, given: str, ending: str) -> str:
    """Outside `exports`, a path may lack its ending, or name a folder."""
    path = joined("", given)
    if is_script(path) or path.endswith(_OTHER_LOADABLE_ENDINGS):
        return path
    as_file, as_folder = path + ending, joined(path, f"index{ending}")
    is_file = shipment.is_committed(as_file) or shipment.source_of(as_folder) is None or path.endswith("index")
    return as_file if path and is_file and not shipment.is_committed(as_folder) else as_folder
