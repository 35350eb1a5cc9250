"""Trees from inline sources, and comparisons that check what must hold for every surface."""

from textwrap import dedent

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.registry import SURFACES
from semver_bot._surfaces.snapshots import Snapshots


def tree_of(files):
    return Tree.of({path: text if isinstance(text, bytes) else dedent(text).encode() for path, text in files.items()})


def snapshots_of(surface, old, new, **settings):
    return Snapshots({"base": tree_of(old), "head": tree_of(new)}, Settings(**settings), Cache(), [surface])


def compare(surface, old, new, **settings):
    """The changes between two maps of path to source."""
    changes = snapshots_of(surface, old, new, **settings).changes("base")
    assert changes == snapshots_of(surface, old, new, exhaustive=True, **settings).changes("base")
    assert set(changes) <= set(snapshots_of(surface, old, new, **settings).changes("base", focus=changes))
    assert all(change.example for change in changes if change.impact == "breaking")
    for files in (old, new):
        one, same = (api_of(surface, files, exhaustive=True, **settings) for _ in range(2))
        assert not list(one.changes_since(same))
    return changes


def api_of(surface, files, **settings):
    return SURFACES[surface].open(tree_of(files), Settings(**settings), Cache())


def breaks(changes):
    return [(change.symbol, change.kind) for change in changes if change.impact == "breaking"]
