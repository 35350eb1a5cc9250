"""What a `tsconfig.json` says about where sources lie."""

import posixpath
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import joined
from semver_bot._languages.javascript.values import strings, table
from semver_bot._languages.manifests import commented_json
from semver_bot._patterns import lazy_pattern

_FOLDER_OPTIONS = ("outDir", "declarationDir", "rootDir", "baseUrl")
_AFTER_THE_FOLDER = lazy_pattern(r"[^/]*(?:\*.*|\.[cm]?[jt]sx?)$")


class TsConfig(Struct, frozen=True):
    """All paths are relative to the tree."""

    outputs: tuple[str, ...]
    roots: tuple[str, ...]
    """The folders that the outputs may mirror, likeliest first."""
    base_url: str | None
    paths: dict[str, list[str]]
    reads_javascript: bool
    """Whether the compiler checks JavaScript files, or makes declarations from them."""
    writes_es_modules: bool


def read_tsconfig(tree: Tree, path: str) -> TsConfig:
    options = _options(tree, path, posixpath.dirname(path), set())
    base = options.get("baseUrl", options.get("pathsFolder", ""))
    paths = options.get("paths", {})
    return TsConfig(
        outputs=tuple(options[key] for key in ("declarationDir", "outDir") if key in options),
        roots=(options["rootDir"],) if "rootDir" in options else tuple(options.get("include", ())),
        base_url=options.get("baseUrl"),
        paths={alias: [joined(base, target) for target in strings(paths[alias])] for alias in paths},
        reads_javascript=bool(options.get("checkJs") or options.get("allowJs")),
        writes_es_modules=str(options.get("module")).lower().startswith(("es", "preserve")),
    )


def _options(tree: Tree, path: str, project: str, seen: set[str]) -> dict[str, Any]:
    """A file's options, over those of the files that it extends. One that is not in the tree adds nothing."""
    seen.add(path)
    folder, config = posixpath.dirname(path), table(commented_json(tree, path))
    options: dict[str, Any] = {}
    for parent in strings(config.get("extends")):
        for candidate in (joined(folder, parent), joined(folder, f"{parent}.json")):
            if candidate in tree.files and candidate not in seen:
                options |= _options(tree, candidate, project, seen)

    def located(option: str) -> str:
        relative = option.removeprefix("${configDir}")
        return joined(folder, option) if relative == option else joined(project, f".{relative}")

    own = table(config.get("compilerOptions"))
    options |= {key: located(own[key]) for key in _FOLDER_OPTIONS if isinstance(own.get(key), str)}
    options |= {key: own[key] for key in ("checkJs", "allowJs", "module") if key in own}
    if "paths" in own:
        options |= {"paths": table(own["paths"]), "pathsFolder": folder}
    if globs := strings(config.get("include")) + strings(config.get("files")):
        options["include"] = [located(_AFTER_THE_FOLDER.sub("", glob)) for glob in globs]
    return options
