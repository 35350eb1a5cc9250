"""Go's answers."""

import posixpath
import re
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.language import Language, Runtime, Workspace, line_with
from semver_bot._languages.ranges import oldest_in

_NOT_IMPORTED = {"vendor", "testdata", "examples", "example", "internal", "node_modules"}


def _runtime(tree: Tree) -> Runtime | None:
    directive = re.search(r"(?m)^\s*go\s+(\d\S*)", tree.text("go.mod")) if "go.mod" in tree.files else None
    if directive is None:
        return None
    version = directive[1]
    line = line_with(tree, "go.mod", version, "go")
    return Runtime(symbol="go", title="Go", requirement=version, path="go.mod", line=line, oldest=oldest_in(version))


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
    separate_packages=_nested_modules,
    built_in_names=frozenset({"append", "clear", "delete", "make"}),
)
