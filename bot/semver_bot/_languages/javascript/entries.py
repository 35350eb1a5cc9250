"""The entry points of a package: what a caller may import, and the file that gives its types."""

import re
from collections.abc import Iterator
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.packages import (
    Package,
    is_script,
    is_typescript,
    places_of,
    source_of,
    without_ending,
)
from semver_bot._languages.javascript.tsconfig import joined, strings, table

_MAIN_FIELDS = ("types", "typings", "source", "main", "module")
_CONDITIONS = ("types", "import", "default", "require", "node")
_NEVER_BUILT = re.compile(r"(?:^|/)(?:__\w+__|tests?|node_modules)/|\.(?:test|test-d|spec|bench|stories)\.\w+$")
_ASSET = re.compile(r"\.\w+$")


class Entry(Struct, frozen=True):
    package: Package
    targets: tuple[str, ...]
    """The paths that the manifest gives for it."""
    file: str | None
    """None for a stylesheet or the like, and where no source can be found."""

    @property
    def is_unread(self) -> bool:
        """Whether it is code, and has no source that can be read."""
        return self.file is None and any(is_script(target) or not _ASSET.search(target) for target in self.targets)


def entries_of(tree: Tree, package: Package) -> dict[str, Entry]:
    """By the specifier that imports each. pnpm publishes with the fields of `publishConfig` laid over the others."""
    published = _entries(tree, package, package.manifest | table(package.manifest.get("publishConfig")))
    if any(entry.file for entry in published.values()):
        return published
    return _entries(tree, package, package.manifest) or published


def targets_of(value: object) -> list[str]:
    """The paths under a subpath's conditions, with those likeliest to lead to types in front."""
    if isinstance(value, list):
        return [target for fallback in value for target in targets_of(fallback)]
    conditions = table(value)
    ordered = dict.fromkeys((*(name for name in _CONDITIONS if name in conditions), *conditions))
    return strings(value) + [target for name in ordered for target in targets_of(conditions[name])]


def best_match(name: str, patterns: dict[str, Any]) -> tuple[str, str] | None:
    """The most specific key that matches, and what its `*` stands for."""
    if name in patterns:
        return name, ""
    for key in sorted((key for key in patterns if "*" in key), key=lambda key: (-key.index("*"), -len(key))):
        prefix, _, suffix = key.partition("*")
        if name.startswith(prefix) and name.endswith(suffix) and len(name) >= len(key):
            return key, name[len(prefix) : len(name) - len(suffix)]
    return None


def file_of(tree: Tree, package: Package, targets: list[str]) -> str | None:
    """The first target's source that has types, else the first of any."""
    untyped = None
    for file in filter(None, (source_of(tree, package, target, declarations=True) for target in targets)):
        if is_typescript(file):
            return file
        untyped = untyped or file
    return untyped


def _entries(tree: Tree, package: Package, manifest: dict[str, Any]) -> dict[str, Entry]:
    subpaths = _subpaths(tree, package, manifest)
    entries = {}
    for key, targets in subpaths.items():
        stars = sorted(_stars(tree, package, targets)) if "*" in key else [""]
        for star in stars if targets and key != "./package.json" and not key.endswith("/") else ():
            subpath = key.replace("*", star)
            if best_match(subpath, subpaths) == (key, star):
                given = [target.replace("*", star) for target in targets]
                file = _entry_file(tree, package, subpath, given)
                entries[package.name + subpath[1:]] = Entry(package, tuple(given), file)
    return entries


def _subpaths(tree: Tree, package: Package, manifest: dict[str, Any]) -> dict[str, list[str]]:
    exports = manifest.get("exports")
    mains = [main for field in _MAIN_FIELDS for main in strings(manifest.get(field)) if main]
    if exports is None:
        has_index = joined(package.folder, "index.d.ts") in tree.files
        return {".": [*mains, "index.d.ts"] if has_index else mains}
    by_subpath = exports if any(key.startswith(".") for key in table(exports)) else {".": exports}
    subpaths = {key: targets_of(value) for key, value in by_subpath.items() if key.startswith(".")}
    if subpaths.get("."):
        subpaths["."] += mains
    return subpaths


def _entry_file(tree: Tree, package: Package, subpath: str, targets: list[str]) -> str | None:
    scripts = [target for target in targets if is_script(target) or not _ASSET.search(target)]
    # A bundler may call its output anything, but the source is usually named after the subpath.
    return file_of(tree, package, scripts) or (file_of(tree, package, [joined("src", subpath)]) if scripts else None)


def _stars(tree: Tree, package: Package, targets: list[str]) -> set[str]:
    """What the `*` of a pattern can stand for: by the committed declarations, else the sources, else the scripts."""
    paths = [joined(package.folder, target) for target in targets if target.count("*") == 1]
    # A pattern over the whole package would take in every script of the repository.
    paths = [path for path in paths if path != joined(package.folder, "*") and (is_script(path) or path.endswith("*"))]
    sources = [place for path in paths for place in places_of(package, path) if place.count("*") == 1]
    sources = [place for place in sources if not place.startswith(joined(package.folder, "*"))]
    for patterns, is_wanted in ((paths, is_typescript), (sources, is_typescript), (paths, is_script)):
        for pattern in dict.fromkeys(patterns):
            if stars := {star for file, star in _matching(tree, pattern) if is_wanted(file)}:
                return stars
    return set()


def _matching(tree: Tree, pattern: str) -> Iterator[tuple[str, str]]:
    prefix, _, suffix = without_ending(pattern).partition("*")
    for file in tree.files:
        if file.startswith(prefix) and not _NEVER_BUILT.search(file, len(prefix) - 1):
            stem = without_ending(file).removeprefix(prefix)
            if stem.endswith(suffix) and len(stem) > len(suffix):
                yield file, stem.removesuffix(suffix) + ("" if is_script(pattern) else ".js")
