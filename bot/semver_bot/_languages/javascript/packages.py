"""The packages of a tree: npm's, and those that Deno publishes to JSR."""

import posixpath
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.bundlers import Bundle, bundles_of
from semver_bot._languages.javascript.files import joined
from semver_bot._languages.javascript.tsconfig import TsConfig, read_tsconfig
from semver_bot._languages.javascript.values import table
from semver_bot._languages.javascript.workspaces import DENO_MANIFESTS, is_workspace, workspace_globs
from semver_bot._languages.manifests import commented_json

MANIFESTS = ("package.json", *DENO_MANIFESTS)
ROOT_FILES = (*MANIFESTS, "pnpm-workspace.yaml", "lerna.json")
"""A tree has packages only if one of these lies in its root."""

_REMEMBERED_TREES = 4
_TSCONFIG_FLAVOURS = ("", ".build", ".lib", ".src", ".esm", ".cjs", ".types")
_NOT_FOR_RELEASE = {"benchmarks", "demos", "e2e", "example", "examples", "fixtures", "playground", "test", "tests"}


class Package:
    """A folder with a manifest. What it takes other files to know is read on demand."""

    def __init__(self, tree: Tree, manifest_path: str) -> None:
        self._tree = tree
        self.manifest_path = manifest_path
        self.folder = posixpath.dirname(manifest_path)
        """Empty for the root."""
        self.is_npm = posixpath.basename(manifest_path) == "package.json"
        content = tree.json(manifest_path) if self.is_npm else commented_json(tree, manifest_path)
        self.manifest: dict[str, Any] = table(content)
        name = self.manifest.get("name")
        self.name = name if isinstance(name, str) else ""

    @property
    def is_private(self) -> bool:
        return self.manifest.get("private") in (True, "true")

    @property
    def is_published(self) -> bool:
        """A root may be private only in the repository, as a guard against publishing the sources by mistake."""
        if not self.is_private:
            return bool(self.name) and not self._is_sample
        version = self.manifest.get("version")
        has_version = isinstance(version, str) and not version.startswith("0.0.0")
        is_made_to_ship = "exports" in self.manifest and "files" in self.manifest
        return bool(self.name) and not self.folder and has_version and is_made_to_ship

    @property
    def _is_sample(self) -> bool:
        """An example or a fixture is often a workspace that nobody thought to mark private."""
        folders = self.folder.split("/")[:-1] or [self.folder]
        return not _NOT_FOR_RELEASE.isdisjoint(folders) and "publishConfig" not in self.manifest

    @property
    def published_manifest(self) -> dict[str, Any]:
        """pnpm and Yarn publish with the fields of `publishConfig` laid over the others."""
        return self.manifest | table(self.manifest.get("publishConfig"))

    @cached_property
    def tsconfigs(self) -> list[TsConfig]:
        paths = [joined(self.folder, f"tsconfig{flavour}.json") for flavour in _TSCONFIG_FLAVOURS]
        return [read_tsconfig(self._tree, path) for path in paths if path in self._tree.files]

    @cached_property
    def bundles(self) -> list[Bundle]:
        return bundles_of(self._tree, self.folder, self.manifest)


@lru_cache(_REMEMBERED_TREES)
def packages_of(tree: Tree) -> Sequence[Package]:
    """The root package and its workspaces, private ones included. Several surfaces ask, and share what each reads."""
    folders = {""}
    if globs := workspace_globs(tree):
        manifests = (path for path in tree.files if path.endswith(MANIFESTS) and "node_modules/" not in path)
        folders.update(folder for folder in map(posixpath.dirname, manifests) if is_workspace(folder, globs))
    found = (package_at(tree, folder) for folder in sorted(folders))
    return [package for package in found if package]


def package_at(tree: Tree, folder: str) -> Package | None:
    """A folder with several manifests is one package: the first that is published speaks for it."""
    first = None
    for name in MANIFESTS:
        if (path := joined(folder, name)) in tree.files:
            package = Package(tree, path)
            if package.is_published:
                return package
            first = first or package
    return first
