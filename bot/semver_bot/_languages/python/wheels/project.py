"""What the readers of all build backends share."""

import posixpath
import re
from collections.abc import Iterable
from typing import Any

from msgspec import Struct

from semver_bot._git.tree import Tree

Placed = dict[str, str]
"""The files that ship: each one's path in the wheel, by its path in the tree."""


class CannotTell(Exception):
    """A file of the build configuration is malformed, or says what ships in a way that only a build could follow."""

    def __init__(self, path: str, cause: str) -> None:
        super().__init__(f"{path} {cause}")
        self.path = path
        self.cause = cause


class Project(Struct, frozen=True):
    tree: Tree
    pyproject: dict[str, Any]
    name: str
    files: frozenset[str]
    """The files that callers import or type-check against."""

    @property
    def import_name(self) -> str:
        return re.sub(r"[-_.]+", "_", self.name)

    def under(self, path: str) -> list[str]:
        """The file itself, or the files in the folder. An empty path is the root."""
        return [each for each in self.files if is_within(each, path)]


def is_within(path: str, folder: str) -> bool:
    return not folder or path == folder or path.startswith(f"{folder}/")


def relative(path: str, folder: str) -> str:
    return path.removeprefix(f"{folder}/") if folder else path


def list_setting(value: object, path: str, key: str) -> list[str]:
    """A setting that must be a list of strings, if it is there."""
    if value is None:
        return []
    if isinstance(value, list | tuple) and all(isinstance(each, str) for each in value):
        return list(value)
    raise CannotTell(path, f"does not give `{key}` as a plain list of strings")


def matching(paths: Iterable[str], globs: Iterable[str], with_contents: bool = True) -> set[str]:
    """The paths that a glob matches, and `with_contents` those in a folder that it matches. `**` spans folders."""
    patterns = [posixpath.normpath(each).lstrip("/") for each in globs]
    if not patterns:
        return set()
    from wcmatch import glob

    if with_contents:
        patterns += [f"{pattern}/**" for pattern in patterns]
    matcher = glob.compile(patterns, flags=glob.GLOBSTAR | glob.DOTGLOB | glob.FORCEUNIX, limit=0)
    return set(matcher.filter(list(paths)))
