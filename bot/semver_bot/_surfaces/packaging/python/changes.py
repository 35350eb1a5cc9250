"""Compares what two trees would ship."""

from collections.abc import Iterable

from semver_bot._cache import Cache
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree


def findings(old: Tree, new: Tree, cache: Cache) -> Iterable[Finding]:
    return ()
