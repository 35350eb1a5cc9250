"""The npm packages of a tree, and the files that their paths and relative imports stand for."""

import posixpath
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.tsconfig import joined, read_tsconfig, strings, table

_ENDING = re.compile(r"(?:\.d)?\.([cm]?)[jt]sx?$")
_SOURCE_FOLDERS = ("src", "source", "lib", "")
_FLAVOUR = (
    r"(?:dist|distribution|lib|build|out|src|types?|typings|dts|declarations|es|esm|es\d+|esm\d+|esnext|mjs|cjs"
    r"|commonjs|umd|module|modern|legacy|node|browser|development|production|dev|prod|min)"
)
_BUILD_FOLDER = re.compile(rf"[._]?{_FLAVOUR}(?:[-_.]{_FLAVOUR})*")
_BUNDLE_SUFFIX = re.compile(rf"(?:\.{_FLAVOUR})+$")


class Package(Struct, frozen=True):
    name: str
    """Empty if the manifest has none."""
    folder: str
    """Empty for the root."""
    manifest: dict[str, Any]
    mirrors: tuple[tuple[str, str], ...]
    """Each folder of build output, with a folder of sources that it may mirror."""

    @property
    def manifest_path(self) -> str:
        return joined(self.folder, "package.json")

    @property
    def is_published(self) -> bool:
        return bool(self.name) and self.manifest.get("private") not in (True, "true")


def packages_of(tree: Tree) -> list[Package]:
    """The root package and its workspaces, private ones included."""
    root = [_package(tree, "")] if "package.json" in tree.files else []
    globs = _workspace_globs(tree, root[0].manifest if root else {})
    manifests = (path for path in tree.files if path.endswith("/package.json")) if globs else ()
    folders = sorted(posixpath.dirname(path) for path in manifests if "node_modules/" not in path)
    return root + [_package(tree, folder) for folder in folders if _is_workspace(folder, globs)]


def source_of(tree: Tree, package: Package, built: str, *, declarations: bool = False) -> str | None:
    """The file to read for a path in the manifest, such as `./dist/cli.js`.

    With `declarations` it is the file that gives the types, so a committed `.d.ts` comes first. Without, it is the one
    that gives the code.
    """
    path = joined(package.folder, built)
    committed = file_at(tree, path, declarations=declarations)
    if committed and is_typescript(committed):
        return committed
    sources = (file_at(tree, source, declarations=declarations) for source in places_of(package, path))
    return next((source for source in sources if source not in (None, committed)), committed)


def resolve_import(tree: Tree, importer: str, specifier: str, *, declarations: bool = False) -> str | None:
    """The file that a relative import leads to. None for any other import, and for a file that is not there."""
    if not is_relative(specifier):
        return None
    return file_at(tree, joined(posixpath.dirname(importer), specifier), declarations=declarations)


def places_of(package: Package, path: str) -> Iterator[str]:
    """Where the source of a built file may lie, likeliest first."""
    for output, root in package.mirrors:
        if path.startswith(f"{output}/"):
            yield joined(root, path.removeprefix(f"{output}/"))
    parts = posixpath.relpath(path or ".", package.folder or ".").split("/")
    flavours = next((depth for depth, part in enumerate(parts) if not _BUILD_FOLDER.fullmatch(part)), len(parts))
    for depth in range(flavours + 1):
        rest = "/".join(parts[depth:])
        for name in dict.fromkeys((rest, _BUNDLE_SUFFIX.sub("", without_ending(rest)))):
            yield from (joined(package.folder, posixpath.join(folder, name)) for folder in _SOURCE_FOLDERS)


def is_relative(specifier: str) -> bool:
    return specifier in (".", "..") or specifier.startswith(("./", "../"))


def is_typescript(path: str) -> bool:
    return path.endswith((".ts", ".tsx", ".mts", ".cts"))


def is_script(path: str) -> bool:
    return _ENDING.search(path) is not None


def without_ending(path: str) -> str:
    return _ENDING.sub("", path)


def file_at(tree: Tree, path: str, *, declarations: bool) -> str | None:
    """The script that a path stands for, whatever ending it is given."""
    ending = _ENDING.search(path)
    if declarations and ending and ending[0].startswith(".d.") and path in tree.files:
        return path
    stems = [path[: ending.start()]] if ending else [path, f"{path}/index" if path else "index"]
    for endings in _endings(ending[1] if ending else "", declarations):
        for stem in stems:
            for each in endings:
                if stem + each in tree.files:
                    return stem + each
    return None


@cache
def _endings(flavour: str, declarations: bool) -> tuple[list[str], list[str]]:
    """Those of TypeScript, then those of JavaScript. `flavour` is the `m` or `c` to try first."""
    flavours = dict.fromkeys((flavour, "", "m", "c"))
    typed = (".{}ts", ".{}tsx", ".d.{}ts") if declarations else (".{}ts", ".{}tsx")
    return (
        [form.format(one) for one in flavours for form in typed],
        [f".{one}{form}" for one in flavours for form in ("js", "jsx")],
    )


def _package(tree: Tree, folder: str) -> Package:
    manifest = table(tree.json(joined(folder, "package.json")))
    flavours = ("", ".build", ".lib", ".src", ".esm", ".cjs", ".types")
    paths = (joined(folder, f"tsconfig{flavour}.json") for flavour in flavours)
    configs = [read_tsconfig(tree, path) for path in paths if path in tree.files]
    usual = tuple(joined(folder, name) for name in _SOURCE_FOLDERS)
    mirrors = ((output, root) for config in configs for output in config.outputs for root in config.roots + usual)
    name = manifest.get("name")
    return Package(name if isinstance(name, str) else "", folder, manifest, tuple(dict.fromkeys(mirrors)))


def _workspace_globs(tree: Tree, manifest: dict[str, Any]) -> list[str]:
    declared = manifest.get("workspaces")
    globs = strings(declared) + strings(table(declared).get("packages"))
    if "lerna.json" in tree.files:
        globs += strings(table(tree.json("lerna.json")).get("packages", [] if globs else "packages/*"))
    if "pnpm-workspace.yaml" in tree.files:
        import yaml

        try:
            globs += strings(table(yaml.safe_load(tree.text("pnpm-workspace.yaml"))).get("packages"))
        except (yaml.YAMLError, ValueError) as error:
            raise tree.unreadable("pnpm-workspace.yaml", str(error).partition("\n")[0]) from None
    return globs


def _is_workspace(folder: str, globs: list[str]) -> bool:
    matching = [glob for glob in globs if _matches(folder.split("/"), joined("", glob.removeprefix("!")).split("/"))]
    return bool(matching) and not any(glob.startswith("!") for glob in matching)


def _fits(name: str, piece: str) -> bool:
    before, _, rest = piece.partition("{")
    choices, _, after = rest.partition("}")
    return any(fnmatchcase(name, before + choice + after) for choice in choices.split(","))


def _matches(parts: list[str], glob: list[str]) -> bool:
    reached = {0}
    for piece in glob:
        if piece == "**":
            reached = set(range(min(reached, default=len(parts) + 1), len(parts) + 1))
        else:
            reached = {depth + 1 for depth in reached if depth < len(parts) and _fits(parts[depth], piece)}
    return len(parts) in reached
