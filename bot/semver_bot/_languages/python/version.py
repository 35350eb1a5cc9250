"""The version that a project gives itself, wherever it keeps it."""

import posixpath
import re
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg, setup_value

_ASSIGNMENT = (
    r"""^(?:\w+ *= *)*{}(?: *:[^=\n]+)? *= *(?:\w+ *= *)*(?:["']([^"'\n]+)["']|\((\d+), *(\d+)(?:, *(\d+))?)"""
)
_VERSION_MODULES = ("", "._version", ".version", ".__about__", ".__version__")


def declared_versions(tree: Tree) -> Iterator[object]:
    pyproject = tree.toml("pyproject.toml")
    tool = dig(pyproject, "tool")
    yield dig(pyproject, "project", "version")
    yield dig(tool, "poetry", "version")
    yield from _in_file(tree, dig(tool, "hatch", "version", "path") or dig(tool, "pdm", "version", "path"))
    yield from _in_file(tree, dig(tool, "setuptools", "dynamic", "version", "file"))
    yield from _in_module(tree, dig(tool, "setuptools", "dynamic", "version", "attr"))
    setting = dig(setup_cfg(tree), "metadata", "version") or ""
    yield setting
    yield from _in_file(tree, setting.partition("file:")[2].strip())
    yield from _in_module(tree, setting.partition("attr:")[2].strip())
    yield setup_value(tree, "version")
    if any(path.endswith(".py") for path in tree.files):
        yield from _in_module(tree, "__version__")


def _in_file(tree: Tree, path: object, names: tuple[str, ...] = ("__version__", "VERSION")) -> Iterator[str]:
    path = path[0] if isinstance(path, list) and path else path
    if isinstance(path, str) and (path := posixpath.normpath(path)) in tree.files:
        text = tree.text(path)
        for name in names:
            if match := re.search(_ASSIGNMENT.format(re.escape(name)), text, re.MULTILINE):
                yield ".".join(filter(None, match.groups()))
        if not path.endswith(".py"):
            yield text.strip()


def _in_module(tree: Tree, attribute: object) -> Iterator[str]:
    """For `package.name`, in that package or where it would import the name from. For a bare name, in any package."""
    if not (isinstance(attribute, str) and attribute):
        return
    from semver_bot._languages.python.layout import modules_of

    modules = modules_of(tree)
    owner, _, name = attribute.rpartition(".")
    for package in [owner] if owner else sorted(module for module in modules if "." not in module):
        for ending in _VERSION_MODULES:
            if module := modules.get(package + ending):
                yield from _in_file(tree, module.source, (name, "VERSION"))
