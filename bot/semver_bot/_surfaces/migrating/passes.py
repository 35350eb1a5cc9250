"""Rewrites a caller's files until nothing more changes, since one rewrite may bring the next to light."""

from collections.abc import Collection, Sequence

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._git.tree import Tree
from semver_bot._surfaces.migrating.interface import Hit, Migrator, Review

_MAX_PASSES = 8
_NOT_SAFE = "The file could not be rewritten safely."


class Revision(Struct, frozen=True, kw_only=True):
    """One of the caller's files, before and after."""

    path: str
    hits: Sequence[Hit]
    left: Sequence[Hit]
    """The hits in the file as it is rewritten."""
    rewritten: bytes | None = None
    fault: str | None = None


def revise(migrator: Migrator, callers: Tree, paths: Collection[str]) -> list[Revision]:
    """A file is rewritten only if the result was read again, and had nothing more to rewrite."""
    first = {review.path: review for review in migrator.review(callers, paths)}
    latest = dict(first)
    contents: dict[str, bytes] = {}
    for _ in range(_MAX_PASSES):
        pending = {path: review.rewritten for path, review in latest.items() if review.rewritten is not None}
        if not pending:
            break
        contents |= pending
        latest |= {path: Review(path) for path in pending}
        latest |= {review.path: review for review in migrator.review(callers.with_files(contents), pending)}
    return [_revision(first[path], latest[path], contents.get(path)) for path in sorted(first)]


def _revision(first: Review, last: Review, content: bytes | None) -> Revision:
    if content is not None and last.fault is None and last.rewritten is None:
        return Revision(path=first.path, hits=first.hits, left=last.hits, rewritten=content)
    hits = [replace(hit, is_rewritten=False, obstacle=_NOT_SAFE) if hit.is_rewritten else hit for hit in first.hits]
    return Revision(path=first.path, hits=hits, left=hits, fault=first.fault)
