"""Compares what two trees would ship. A public module that leaves the wheel is the `python` surface's to report."""

from collections.abc import Iterator

from semver_bot._cache import Cache
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._surfaces.packaging.python.files import compare_files
from semver_bot._surfaces.packaging.python.metadata import compare_entry_points, compare_extras


def findings(old: Tree, new: Tree, cache: Cache) -> Iterator[Finding]:
    yield from compare_files(old, new)
    yield from compare_extras(old, new)
    yield from compare_entry_points(old, new)
