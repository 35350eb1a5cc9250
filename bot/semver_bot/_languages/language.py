"""The questions that every language answers about a project."""

from collections.abc import Callable, Collection, Iterable

from msgspec import Struct

from semver_bot._git.tree import Tree


class Runtime(Struct, frozen=True, kw_only=True):
    """The range of interpreters or compilers that a project says it runs on."""

    symbol: str
    """The manifest's own word for it: `requires-python`."""
    title: str
    """The runtime's name in a message: `Python`."""
    requirement: str
    path: str
    line: int
    oldest: tuple[int, ...] | None
    """The lowest version that the range admits. None where the range cannot be read."""
    line_length: int = 2
    """How many of a version's numbers name its release line: two in Python 3.11, and one in Node.js 20."""


class Workspace(Struct, frozen=True):
    """A package in a folder below the root."""

    folder: str
    tag_prefix: str


class PathMajor(Struct, frozen=True):
    """An import path, and the major versions that may be released under it."""

    path: str
    majors: tuple[int, ...]
    declared_in: str
    spelled_for: Callable[[int], str]
    """The path as it would have to be for another major."""


class InstalledCommand(Struct, frozen=True):
    """A command that installing the package puts on the path."""

    name: str
    declared_in: str
    """The file that installs it."""
    entry: str
    """Where it starts, in the language's own terms."""
    is_committed: bool = False
    """Whether the entry plainly names a source file of the tree. If not, only its language's reader can tell."""


def _none(_: Tree) -> None:
    return None


def _nothing(_: Tree) -> tuple[()]:
    return ()


class Language(Struct, frozen=True, kw_only=True):
    """Each function reads the package at the tree's root, and may raise `Unreadable` for a manifest."""

    surface: str
    """The name of the package in `_surfaces` that reads its source."""
    endings: tuple[str, ...]
    """The endings of every file that can bear on its API: sources and configuration alike."""
    manifests: tuple[str, ...]
    """The files that make a folder a package."""
    packaging_files: tuple[str, ...]
    """The endings of the files that decide what is shipped, and how it is found once installed."""
    runtime: Callable[[Tree], Runtime | None]
    package_names: Callable[[Tree], Iterable[str]]
    """The names under which the package is published, which its tags may start with."""
    commands: Callable[[Tree], Iterable[InstalledCommand]]
    may_move_commands: Callable[[Tree, Tree, Collection[str]], bool]
    """Given two trees and the files that differ, whether a command may have gone, or may start elsewhere."""
    declared_versions: Callable[[Tree], Iterable[object]] = _nothing
    """What stands in each place where a version may be kept, likeliest first."""
    retracted: Callable[[Tree], Iterable[tuple[str, str]]] = _nothing
    """The ranges of published versions that were withdrawn, each as its lowest and highest."""
    path_major: Callable[[Tree], PathMajor | None] = _none
    """The major version that the package's import path carries, where the language puts one there."""
    separate_packages: Callable[[Tree], Iterable[Workspace]] = _nothing
    """The packages below the root that the language itself releases apart, with no policy to say so."""
    member_folders: Callable[[Tree], Iterable[str]] = _nothing
    """The folders of the published packages that the root's manifest gathers as workspaces."""
    built_in_names: frozenset[str] = frozenset()
    """What any program may use without a dependency, so that advice to use it names nothing of the project's."""


def line_with(tree: Tree, path: str, value: str, word: str) -> int:
    """The number of the first line that has both the value and the word, or else 1."""
    lines = enumerate(tree.text(path).lower().split("\n"), start=1)
    return next((number for number, text in lines if value in text and word in text), 1)
