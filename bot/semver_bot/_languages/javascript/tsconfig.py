"""What a `tsconfig.json` says about where sources lie."""

import posixpath
import re
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import commented_json

_FOLDER_OPTIONS = ("outDir", "declarationDir", "rootDir", "baseUrl")


class TsConfig(Struct, frozen=True):
    """All paths are relative to the tree."""

    outputs: tuple[str, ...]
    roots: tuple[str, ...]
    """The folders that the outputs may mirror, likeliest first."""
    base_url: str | None
    paths: dict[str, list[str]]


def read_tsconfig(tree: Tree, path: str) -> TsConfig:
    options = _options(tree, path, posixpath.dirname(path), set())
    base = options.get("baseUrl", options.get("pathsFolder", ""))
    return TsConfig(
        outputs=tuple(options[key] for key in ("declarationDir", "outDir") if key in options),
        roots=(options["rootDir"],) if "rootDir" in options else tuple(options.get("include", ())),
        base_url=options.get("baseUrl"),
        paths={alias: [joined(base, to) for to in strings(targets)] for alias, targets in options["paths"].items()},
    )


def joined(folder: str, path: str) -> str:
    """A normalised path, which is empty for the root."""
    return "" if (whole := posixpath.normpath(posixpath.join(folder, path))) == "." else whole


def strings(value: object) -> list[str]:
    """The strings in a JSON value that should be a string or a list of them."""
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, str)]


def table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _options(tree: Tree, path: str, project: str, seen: set[str]) -> dict[str, Any]:
    """The options with those of the files that it extends. One that is not in the tree adds nothing."""
    seen.add(path)
    folder, config = posixpath.dirname(path), table(commented_json(tree, path))
    options: dict[str, Any] = {}
    for parent in strings(config.get("extends")):
        for candidate in (joined(folder, parent), joined(folder, f"{parent}.json")):
            if candidate in tree.files and candidate not in seen:
                options |= {
                    key: value for key, value in _options(tree, candidate, project, seen).items() if value != {}
                }

    def located(option: str) -> str:
        relative = option.removeprefix("${configDir}")
        return joined(folder, option) if relative == option else joined(project, f".{relative}")

    own = table(config.get("compilerOptions"))
    options |= {key: located(own[key]) for key in _FOLDER_OPTIONS if isinstance(own.get(key), str)}
    if "paths" in own:
        options |= {"paths": table(own["paths"]), "pathsFolder": folder}
    if globs := strings(config.get("include")) + strings(config.get("files")):
        options["include"] = [located(re.sub(r"[^/]*(?:\*.*|\.[cm]?[jt]sx?)$", "", glob)) for glob in globs]
    return {"paths": {}} | options
