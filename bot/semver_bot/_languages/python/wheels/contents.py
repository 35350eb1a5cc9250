"""Asks the project's build backend's reader what ships."""

from collections.abc import Callable

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import project_name, wheel_file
from semver_bot._languages.python.wheels import flit, hatch, poetry, setuptools
from semver_bot._languages.python.wheels.project import CannotTell, Placed, Project

_ENDINGS = (".py", ".pyi", "/py.typed")
_BACKENDS: dict[str, Callable[[Project], Placed]] = {
    "setuptools": setuptools.placed,
    "hatchling": hatch.placed,
    "poetry": poetry.placed,
    "flit_core": flit.placed,
}


def wheel_contents(tree: Tree) -> Placed | None:
    """The sources, stubs and `py.typed` markers that ship. None where that is not known."""
    try:
        return _contents(tree)
    except CannotTell:
        return None


def obstacle_in(tree: Tree) -> CannotTell | None:
    """What keeps the configuration of a known backend from being read."""
    try:
        _contents(tree)
    except CannotTell as obstacle:
        return obstacle
    return None


def _contents(tree: Tree) -> Placed | None:
    files = frozenset(path for path in tree.files if path.endswith(_ENDINGS))
    if wheel_file(tree, "WHEEL"):
        return {path: path for path in files}
    pyproject = tree.toml("pyproject.toml")
    backend = dig(pyproject, "build-system", "build-backend")
    if backend is None and ("project" in pyproject or "setup.py" in tree.files):
        backend = "setuptools"
    reader = _BACKENDS.get(str(backend).partition(".")[0])
    return reader(Project(tree, pyproject, project_name(tree) or "", files)) if reader else None
