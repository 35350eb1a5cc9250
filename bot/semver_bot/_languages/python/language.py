"""Python's answers."""

import builtins
import sys

from semver_bot._git.tree import Tree
from semver_bot._languages.language import Language
from semver_bot._languages.python import commands
from semver_bot._languages.python.manifests import BUILD_FILES, MANIFESTS, project_name
from semver_bot._languages.python.runtime import runtime_of
from semver_bot._languages.python.version import declared_versions

_WHEEL_FILES = (".dist-info/METADATA", ".dist-info/entry_points.txt")


def _package_names(tree: Tree) -> list[str]:
    name = project_name(tree)
    return [name] if name else []


PYTHON = Language(
    surface="python",
    endings=(".py", ".pyi", ".pyx", ".so", ".pyd", *BUILD_FILES, *_WHEEL_FILES),
    manifests=MANIFESTS,
    packaging_files=(*BUILD_FILES, *_WHEEL_FILES, "py.typed"),
    runtime=runtime_of,
    package_names=_package_names,
    commands=commands.installed,
    may_move_commands=commands.may_have_moved,
    declared_versions=declared_versions,
    built_in_names=frozenset({*dir(builtins), *sys.stdlib_module_names}),
)
