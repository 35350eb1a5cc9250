"""The entry points of a package: what a caller may import, and the file that gives its types."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import (
    file_at,
    is_declaration_file,
    is_script,
    is_typescript,
    joined,
    without_ending,
)
from semver_bot._languages.javascript.packages import Package
from semver_bot._languages.javascript.sources import SOURCE_FOLDERS, places_of, source_of
from semver_bot._languages.javascript.values import strings, table
from semver_bot._patterns import lazy_pattern

_REMEMBERED_PACKAGES = 16
_MAIN_FIELDS = ("types", "typings", "source", "main", "module")
_CONDITIONS = ("types", "import", "default", "require", "node")
_TESTS = lazy_pattern(r"(?:^|/)(?:__\w+__|tests?|node_modules)/|\.(?:test|test-d|spec|bench|stories)\.\w+$")
_TOOLING = lazy_pattern(
    r"\.|(?:scripts?|tools|examples?|docs?|website|bench|benchmarks?|e2e|spec|fixtures|coverage)/"
    r"|(?:[^/]*\.(?:config|conf|setup|workspace)\b[^/]*|(?:gulp|[Gg]runt|danger)file\.\w+|tests?\.\w+)$"
)
_ASSET = lazy_pattern(r"\.\w+$")


class Entry(Struct, frozen=True):
    package: Package
    targets: tuple[str, ...]
    """The paths that the manifest gives for it."""
    file: str | None
    """None for a stylesheet or the like, and where no source can be found."""

    @property
    def is_unread(self) -> bool:
        """Whether it is code, and has no source that can be read."""
        return self.file is None and any(map(_is_code, self.targets))


@lru_cache(_REMEMBERED_PACKAGES)
def entries_of(tree: Tree, package: Package) -> Mapping[str, Entry]:
    """A package's entry points, by the specifier that imports each. Several surfaces ask."""
    published = _entries(tree, package, package.published_manifest)
    if any(entry.file for entry in published.values()):
        return published
    return _entries(tree, package, package.manifest) or published


def empty_patterns(tree: Tree, package: Package) -> list[str]:
    """The specifiers with a `*` that stand for built code, and for which no file at all can be found."""
    subpaths = _subpaths(tree, package, package.published_manifest)
    patterns = {key: targets for key, targets in subpaths.items() if "*" in key and any(map(is_script, targets))}
    return [package.name + key[1:] for key, targets in patterns.items() if not _stars(tree, package, targets)]


def by_subpath(exports: object) -> dict[str, Any]:
    """An `exports` field in its long form, with a key for each subpath."""
    subpaths = {key: value for key, value in table(exports).items() if key.startswith(".")}
    return subpaths or {".": exports}


def targets_of(value: object) -> list[str]:
    """The paths under a subpath's conditions, with those likeliest to lead to types in front."""
    if isinstance(value, list):
        return [target for fallback in value for target in targets_of(fallback)]
    conditions = table(value)
    ordered = [name for name in _CONDITIONS if name in conditions]
    ordered += [name for name in conditions if name not in _CONDITIONS]
    return strings(value) + [target for name in ordered for target in targets_of(conditions[name])]


def best_match(name: str, patterns: dict[str, Any]) -> tuple[str, str] | None:
    """The most specific key that matches, and what its `*` stands for."""
    if name in patterns:
        return name, ""
    starred = [key for key in patterns if "*" in key]
    for key in sorted(starred, key=lambda key: (-key.index("*"), -len(key))):
        prefix, _, suffix = key.partition("*")
        if name.startswith(prefix) and name.endswith(suffix) and len(name) >= len(key):
            return key, name[len(prefix) : len(name) - len(suffix)]
    return None


def file_of(tree: Tree, package: Package, targets: list[str]) -> str | None:
    """The first target's source that has types, else the first of any."""
    untyped = None
    for target in targets:
        file = source_of(tree, package, target, declarations=True)
        if file and is_typescript(file):
            return file
        untyped = untyped or file
    return untyped


def _entries(tree: Tree, package: Package, manifest: dict[str, Any]) -> dict[str, Entry]:
    subpaths = _subpaths(tree, package, manifest)
    entries = {}
    for key, targets in subpaths.items():
        if not targets or key == "./package.json" or key.endswith("/"):
            continue
        for star in sorted(_stars(tree, package, targets)) if "*" in key else [""]:
            subpath = key.replace("*", star)
            if best_match(subpath, subpaths) == (key, star):
                given = [target.replace("*", star) for target in targets]
                file = _entry_file(tree, package, subpath, given)
                entries[package.name + subpath[1:]] = Entry(package, tuple(given), file)
    return entries


def _subpaths(tree: Tree, package: Package, manifest: dict[str, Any]) -> dict[str, list[str]]:
    mains = [main for field in _MAIN_FIELDS for main in strings(manifest.get(field)) if main]
    if manifest.get("exports") is None:
        return {".": mains + _implied_mains(tree, package, has_main=bool(mains))}
    subpaths = {key: targets_of(value) for key, value in by_subpath(manifest["exports"]).items()}
    if subpaths.get("."):
        subpaths["."] += mains
    return subpaths


def _implied_mains(tree: Tree, package: Package, *, has_main: bool) -> list[str]:
    """The files that the compiler and Node look for where the manifest names none. A command is not a library."""
    declared = package.manifest.get("bin")
    commands = {joined("", path) for path in strings(declared) + strings(list(table(declared).values()))}
    implied = ["index.d.ts"] if has_main or "index.js" in commands else ["index.d.ts", "index.js"]
    return [name for name in implied if package.is_npm and joined(package.folder, name) in tree.files]


def _is_code(target: str) -> bool:
    return is_script(target) or not _ASSET.search(target)


def _entry_file(tree: Tree, package: Package, subpath: str, targets: list[str]) -> str | None:
    code = [target for target in targets if _is_code(target)]
    if not code:
        return None
    # A bundler may call its output anything, but the source is usually named after the subpath.
    file = file_of(tree, package, code) or file_of(tree, package, [joined("src", subpath)])
    if file is None and subpath == ".":
        sources = {bundle.source for bundle in package.bundles}
        is_anywhere = all(bundle.output is None for bundle in package.bundles)
        return sources.pop() if len(sources) == 1 and is_anywhere else None
    return file


def _stars(tree: Tree, package: Package, targets: list[str]) -> set[str]:
    """What the `*` of a pattern can stand for: by the committed declarations, else the sources, else the scripts."""
    anything = joined(package.folder, "*")
    paths = [joined(package.folder, target) for target in targets if target.count("*") == 1]
    # A bare `./*` would take in every script of the repository.
    paths = [path for path in paths if path != anything and (is_script(path) or path.endswith("*"))]
    places = [place for path in paths for place in places_of(package, path)]
    places = [place for place in places if place.count("*") == 1 and not place.startswith(anything)]
    rounds = [(paths, is_typescript), (places, is_typescript), (paths, is_script), (places, is_script)]
    if any(path.startswith(anything) for path in paths):
        if _is_published_from_a_build_folder(tree, package):
            rounds = [(places, is_typescript), (places, is_script)]
        else:
            rounds.insert(0, (paths, is_declaration_file))
    for patterns, is_wanted in rounds:
        for pattern in dict.fromkeys(patterns):
            if stars := {star for file, star in _matching(tree, package, pattern) if is_wanted(file)}:
                return stars
    return set()


def _is_published_from_a_build_folder(tree: Tree, package: Package) -> bool:
    """Whether the paths in the manifest start from what the source folder is built into."""
    has_index = file_at(tree, joined(package.folder, "index"), declarations=True) is not None
    source_folders = tuple(joined(package.folder, name) + "/" for name in SOURCE_FOLDERS)
    return not has_index and any(file.startswith(source_folders) for file in tree.files)


def _matching(tree: Tree, package: Package, pattern: str) -> Iterator[tuple[str, str]]:
    """The files that a pattern matches, each with what the `*` stands for. Tests and tooling are never built."""
    prefix, _, suffix = without_ending(pattern).partition("*")
    is_over_the_package = prefix.rstrip("/") == package.folder
    for file in tree.files:
        if not file.startswith(prefix) or _TESTS.search(file, len(prefix) - 1):
            continue
        if is_over_the_package and _TOOLING.match(file, len(prefix)):
            continue
        stem = without_ending(file).removeprefix(prefix)
        if stem.endswith(suffix) and len(stem) > len(suffix):
            yield file, stem.removesuffix(suffix) + ("" if is_script(pattern) else ".js")
