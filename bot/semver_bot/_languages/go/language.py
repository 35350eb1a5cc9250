"""Go's answers."""

import posixpath
import re
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.go import commands
from semver_bot._languages.go.go_mod import directives, module_path, without_major
from semver_bot._languages.language import Language, PathMajor, Runtime, Workspace
from semver_bot._languages.ranges import oldest_in

_NOT_IMPORTED = {"vendor", "testdata", "examples", "example", "internal", "node_modules"}


def _runtime(tree: Tree) -> Runtime | None:
    for directive in directives(tree, "go"):
        version = directive.words[0]
        return Runtime(
            symbol="go", title="Go", requirement=version, path="go.mod", line=directive.line, oldest=oldest_in(version)
        )
    return None


def _retracted(tree: Tree) -> Iterator[tuple[str, str]]:
    for directive in directives(tree, "retract"):
        match directive.words:
            case (version,):
                yield version, version
            case ("[", lowest, ",", highest, "]"):
                yield lowest, highest


def _path_major(tree: Tree) -> PathMajor | None:
    path = module_path(tree)
    if path is None or path == "std":
        return None
    # gopkg.in spells every major, 0 and 1 included. Elsewhere those two share the bare path.
    is_gopkg = path.startswith("gopkg.in/")
    suffix = re.search(r"\.v(\d{1,9})(?:-unstable)?$" if is_gopkg else r"/v(\d{1,9})$", path)
    stem = path[: suffix.start()] if suffix else path

    def spelled_for(major: int) -> str:
        if is_gopkg:
            return f"{stem}.v{major}"
        return f"{stem}/v{major}" if major > 1 else stem

    return PathMajor(
        path, majors=(int(suffix[1]),) if suffix else (0, 1), declared_in="go.mod", spelled_for=spelled_for
    )


def _package_names(tree: Tree) -> list[str]:
    path = module_path(tree)
    return [posixpath.basename(without_major(path))] if path else []


def _nested_modules(tree: Tree) -> Iterator[Workspace]:
    """The modules that others can import. Go tags each with its folder, less any major version's."""
    for folder in (posixpath.dirname(path) for path in tree.files if path.endswith("/go.mod")):
        if not any(part in _NOT_IMPORTED or part.startswith((".", "_")) for part in folder.split("/")):
            yield Workspace(folder, tag_prefix=re.sub(r"(^|/)v\d+/$", r"\1", f"{folder}/"))


GO = Language(
    surface="go",
    endings=(".go", "go.mod"),
    manifests=("go.mod",),
    packaging_files=("go.mod",),
    runtime=_runtime,
    package_names=_package_names,
    commands=commands.installed,
    may_move_commands=commands.may_have_moved,
    retracted=_retracted,
    path_major=_path_major,
    separate_packages=_nested_modules,
    built_in_names=frozenset({"append", "clear", "delete", "make"}),
)
