"""Python's answers."""

import builtins
import re
import sys
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.language import Language, Runtime, line_with
from semver_bot._languages.manifests import dig
from semver_bot._languages.python import commands
from semver_bot._languages.python.manifests import setup_arguments, setup_cfg, wheel_file
from semver_bot._languages.python.version import declared_versions
from semver_bot._languages.ranges import oldest_in

_MANIFESTS = ("pyproject.toml", "setup.py", "setup.cfg")
_WHEEL_FILES = (".dist-info/METADATA", ".dist-info/entry_points.txt")


def _runtime(tree: Tree) -> Runtime | None:
    for path, requirement in _requirements(tree):
        if isinstance(requirement, str):
            return Runtime(
                symbol="requires-python",
                title="Python",
                requirement=requirement,
                path=path,
                line=line_with(tree, path, requirement, "python"),
                oldest=oldest_in(requirement),
            )
    return None


def _requirements(tree: Tree) -> Iterator[tuple[str, object]]:
    pyproject = tree.toml("pyproject.toml")
    yield "pyproject.toml", dig(pyproject, "project", "requires-python")
    yield "pyproject.toml", dig(pyproject, "tool", "poetry", "dependencies", "python")
    yield "setup.cfg", dig(setup_cfg(tree), "options", "python_requires")
    yield "setup.py", getattr(setup_arguments(tree).get("python_requires"), "value", None)
    if (path := wheel_file(tree, "METADATA")) and (field := re.search(r"(?m)^Requires-Python: *(.+)", tree.text(path))):
        yield path, field[1]


def _package_names(tree: Tree) -> list[str]:
    pyproject = tree.toml("pyproject.toml")
    name = (
        dig(pyproject, "project", "name")
        or dig(pyproject, "tool", "poetry", "name")
        or dig(setup_cfg(tree), "metadata", "name")
        or getattr(setup_arguments(tree).get("name"), "value", None)
    )
    return [name] if isinstance(name, str) else []


PYTHON = Language(
    surface="python",
    endings=(".py", ".pyi", *_MANIFESTS, *_WHEEL_FILES),
    manifests=_MANIFESTS,
    packaging_files=(*_MANIFESTS, *_WHEEL_FILES, "MANIFEST.in", "hatch.toml", ".gitignore", "py.typed"),
    runtime=_runtime,
    package_names=_package_names,
    commands=commands.installed,
    may_move_commands=commands.may_have_moved,
    declared_versions=declared_versions,
    built_in_names=frozenset({*dir(builtins), *sys.stdlib_module_names}),
)
