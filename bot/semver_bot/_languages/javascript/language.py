"""JavaScript's and TypeScript's answers."""

from collections.abc import Iterator
from typing import Any

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript import commands
from semver_bot._languages.javascript.entries import entries_of
from semver_bot._languages.javascript.packages import MANIFESTS, Package, package_at, packages_of
from semver_bot._languages.language import Language, Runtime, line_with
from semver_bot._languages.manifests import dig
from semver_bot._languages.ranges import oldest_admitted

_GLOBALS = """
atob btoa clearInterval clearTimeout decodeURI decodeURIComponent delete encodeURI encodeURIComponent fetch
globalThis import isFinite isNaN parseFloat parseInt queueMicrotask require requestAnimationFrame setImmediate
setInterval setTimeout structuredClone AbortController AbortSignal ArrayBuffer BigInt DataView EventEmitter
EventTarget FormData ReadableStream RegExp TextDecoder TextEncoder TransformStream URLSearchParams WeakMap WeakRef
WeakSet WebSocket WritableStream
"""


def _published_manifest(tree: Tree) -> dict[str, Any]:
    package = package_at(tree, "")
    return package.manifest if package and (package.is_published or not package.is_private) else {}


def _runtime(tree: Tree) -> Runtime | None:
    requirement = dig(_published_manifest(tree), "engines", "node") if "package.json" in tree.files else None
    if not isinstance(requirement, str):
        return None
    return Runtime(
        symbol="engines.node",
        title="Node.js",
        line_length=1,
        requirement=requirement,
        path="package.json",
        line=line_with(tree, "package.json", requirement, "node"),
        oldest=oldest_admitted(requirement),
    )


def _package_names(tree: Tree) -> list[str]:
    package = package_at(tree, "")
    return [package.name] if package and package.name else []


def _declared_versions(tree: Tree) -> Iterator[object]:
    yield dig(_published_manifest(tree), "version")


def _member_folders(tree: Tree) -> list[str]:
    members = (package for package in packages_of(tree) if package.folder and package.is_published)
    return [package.folder for package in members if _offers_something(tree, package)]


def _offers_something(tree: Tree, package: Package) -> bool:
    """A site is often a workspace that nobody thought to mark private."""
    return "bin" in package.manifest or bool(entries_of(tree, package))


JAVASCRIPT = Language(
    surface="typescript",
    endings=(".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".json", ".jsonc", "pnpm-workspace.yaml"),
    manifests=MANIFESTS,
    packaging_files=("package.json", ".npmignore", ".gitignore"),
    runtime=_runtime,
    package_names=_package_names,
    commands=commands.installed,
    may_move_commands=commands.may_have_moved,
    declared_versions=_declared_versions,
    member_folders=_member_folders,
    built_in_names=frozenset(_GLOBALS.split()),
)
