"""The entries that a package gives its bundler: tsup, tsdown, Rollup, Rolldown, unbuild or Vite."""

import posixpath
import re
from collections.abc import Iterator
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import file_at, is_declaration_file, is_script, joined, without_ending
from semver_bot._languages.javascript.values import UNKNOWN_KEYS, strings, table
from semver_bot._languages.javascript.workspaces import matches_whole
from semver_bot._languages.manifests import commented_json
from semver_bot._limits import TOO_DEEP
from semver_bot._patterns import lazy_pattern

_TOOLS_BY_FILE = {
    "tsup": "tsup",
    "tsdown": "tsup",
    "rollup": "rollup",
    "rolldown": "rollup",
    "build": "unbuild",
    "vite": "vite",
}
"""By the first word of a configuration's name. A tool that is configured as another is goes by the other's name."""
_TOOLS_BY_FIELD = {"tsup": "tsup", "tsdown": "tsup", "unbuild": "unbuild"}
_CONFIG_ENDINGS = ("ts", "mts", "cts", "js", "mjs", "cjs", "json")
_ENTRY_KEYS = {
    "tsup": ("entry", "entryPoints"),
    "rollup": ("input",),
    "unbuild": ("entries",),
    "vite": ("entry", "input"),
}
_COMMAND = lazy_pattern(r"\b(?:tsup|tsup-node|tsdown)((?: +[^-\s&|;][^\s&|;]*)+)")
_DEFAULT_FOLDER = "dist"


class Bundle(Struct, frozen=True):
    source: str
    name: str
    """Its path within the output folder, with no ending."""
    output: str | None
    """Its path in the tree, with no ending. None where the configuration does not show it."""


def configs_in(tree: Tree, folder: str) -> dict[str, str]:
    """The bundlers' configuration files in a folder, each with its tool."""
    found = {}
    for word, tool in _TOOLS_BY_FILE.items():
        for ending in _CONFIG_ENDINGS:
            if (path := posixpath.join(folder, f"{word}.config.{ending}")) in tree.files:
                found[path] = tool
    return found


def is_bundler_config(path: str) -> bool:
    word, _, ending = posixpath.basename(path).partition(".config.")
    return word in _TOOLS_BY_FILE and ending in _CONFIG_ENDINGS


def bundles_of(tree: Tree, folder: str, manifest: dict[str, Any]) -> list[Bundle]:
    bundles = []
    for tool, build in _builds(tree, folder, manifest):
        for name, source in _named_sources(tree, folder, tool, build):
            outputs = [joined(folder, output) for output in _outputs(tool, build, name)]
            bundles += [Bundle(source, name, output) for output in outputs] or [Bundle(source, name, None)]
    return bundles


def _builds(tree: Tree, folder: str, manifest: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each table of options that names entries, with the tool that reads it."""
    for path, tool in configs_in(tree, folder).items():
        if path.endswith(".json"):
            yield tool, table(commented_json(tree, path))
            continue
        from semver_bot._languages.javascript.config_script import tables_with

        try:
            yield from ((tool, build) for build in tables_with(tree.text(path), _ENTRY_KEYS[tool], manifest))
        except RecursionError:
            raise tree.unreadable(path, TOO_DEEP) from None
    for field, tool in _TOOLS_BY_FIELD.items():
        yield tool, table(manifest.get(field))
    for script in strings(list(table(manifest.get("scripts")).values())):
        for arguments in _COMMAND.findall(script):
            # Its flags, or a configuration file, may name any folder.
            yield "tsup", {"entry": [argument.strip("'\"") for argument in arguments.split()], "outDir": None}


def _named_sources(tree: Tree, folder: str, tool: str, build: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The sources of a build, each after the name that its bundle gets."""
    entries = next((build[key] for key in _ENTRY_KEYS[tool] if key in build), None)
    named = dict(table(entries))
    unnamed = strings(entries)
    for entry in map(table, entries if isinstance(entries, list) else ()):
        if isinstance(entry.get("name"), str):
            named[entry["name"]] = entry.get("input")
        else:
            unnamed += strings(entry.get("input"))
    for name, given in named.items():
        for source in _sources_matching(tree, folder, strings(given))[:1]:
            yield name, source
    sources = _sources_matching(tree, folder, unnamed)
    for source in sources:
        yield without_ending(posixpath.relpath(f"/{source}", f"/{_base(tool, folder, source, sources)}")), source


def _base(tool: str, folder: str, source: str, sources: list[str]) -> str:
    """The folder that a tool leaves out of the name of an entry that has none of its own."""
    if tool == "tsup":
        return posixpath.commonpath([posixpath.dirname(each) for each in sources])
    if tool == "unbuild":
        return joined(folder, "src") if source.startswith(joined(folder, "src") + "/") else folder
    return posixpath.dirname(source)


def _sources_matching(tree: Tree, folder: str, given: list[str]) -> list[str]:
    excluded = [joined(folder, glob[1:]) for glob in given if glob.startswith("!")]
    sources: list[str] = []
    for path in (joined(folder, each) for each in given if not each.startswith("!")):
        if "*" in path or "{" in path:
            start = re.split(r"[*{]", path)[0]
            sources += (file for file in tree.files if file.startswith(start) and matches_whole(file, path))
        elif source := file_at(tree, path, declarations=False):
            sources.append(source)
    scripts = (source for source in sources if is_script(source) and not is_declaration_file(source))
    return [source for source in scripts if not any(matches_whole(source, glob) for glob in excluded)]


def _outputs(tool: str, build: dict[str, Any], name: str) -> list[str]:
    """Where a build writes the bundle with this name, without the ending. Nothing where that cannot be told."""
    if tool == "rollup":
        outputs = build.get("output")
        tables = [table(output) for output in outputs] if isinstance(outputs, list) else [table(outputs)]
        files = [without_ending(file) for output in tables for file in strings(output.get("file"))]
        return files + [f"{folder}/{name}" for output in tables for folder in strings(output.get("dir"))]
    if tool == "vite":
        return [f"{_DEFAULT_FOLDER}/{file}" for file in strings(build.get("fileName"))]
    has_unread_options = UNKNOWN_KEYS in build
    folder = build.get("outDir", None if has_unread_options else _DEFAULT_FOLDER)
    return [f"{folder}/{name}"] if isinstance(folder, str) else []
