"""Scripts and their paths: which endings a file may have, and which file a path stands for."""

import posixpath
from functools import cache, lru_cache

from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern

_REMEMBERED_PATHS = 8192
_ENDING = lazy_pattern(r"(?:\.d)?\.([cm]?)[jt]sx?$")


@lru_cache(_REMEMBERED_PATHS)
def joined(folder: str, path: str) -> str:
    """A normalised path, which is empty for the root."""
    whole = posixpath.normpath(posixpath.join(folder, path))
    return "" if whole == "." else whole


def is_relative(specifier: str) -> bool:
    return specifier in (".", "..") or specifier.startswith(("./", "../"))


def is_script(path: str) -> bool:
    return is_typescript(path) or is_javascript(path)


def is_typescript(path: str) -> bool:
    return path.endswith((".ts", ".tsx", ".mts", ".cts"))


def is_javascript(path: str) -> bool:
    return path.endswith((".js", ".jsx", ".mjs", ".cjs"))


def is_declaration_file(path: str) -> bool:
    return path.endswith((".d.ts", ".d.mts", ".d.cts"))


def without_ending(path: str) -> str:
    return _ENDING.sub("", path)


def resolve_import(tree: Tree, importer: str, specifier: str, *, declarations: bool = False) -> str | None:
    """The file that a relative import leads to. None for any other import, and for a file that is not there."""
    if not is_relative(specifier):
        return None
    return file_at(tree, joined(posixpath.dirname(importer), specifier), declarations=declarations)


def file_at(tree: Tree, path: str, *, declarations: bool) -> str | None:
    """The script that a path stands for, whatever ending it is given."""
    if declarations and is_declaration_file(path) and path in tree.files:
        return path
    if ending := _ENDING.search(path):
        stems, flavour = [path[: ending.start()]], ending[1]
    else:
        stems, flavour = [path, f"{path}/index" if path else "index"], ""
    for endings in _endings(flavour, declarations):
        for stem in stems:
            for each in endings:
                if stem + each in tree.files:
                    return stem + each
    return None


@cache
def _endings(flavour: str, declarations: bool) -> tuple[list[str], list[str]]:
    """TypeScript's endings, then JavaScript's. `flavour` is the `m` or `c` to try first."""
    typescript: list[str] = []
    javascript: list[str] = []
    for letter in dict.fromkeys((flavour, "", "m", "c")):
        typescript += (f".{letter}ts", f".{letter}tsx")
        if declarations:
            typescript.append(f".d.{letter}ts")
        javascript += (f".{letter}js", f".{letter}jsx")
    return typescript, javascript
