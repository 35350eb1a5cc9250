"""Differences as they are found, for one path on some platforms, and how they merge into one change for each cause."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import platforms
from semver_bot._surfaces.go.records import Marks
from semver_bot._surfaces.kind import Kind

SURFACE = "go"

_MAX_DECLARATION = 240


class Subject(Struct, frozen=True, kw_only=True):
    """One symbol under one path, in both versions."""

    path: str
    title: str
    """Its name in a message: `Mux.Walk`."""
    usage: str
    """How a caller refers to it: `lib.Dial`, `mux.Walk`."""
    cause: str
    """Equal for the paths that lead to one declaration."""
    at: tuple[str, int]
    before: str | None
    after: str | None
    owner: str | None = None
    distance: int = 0
    """How far this path is from the declaration. The nearest gives the message."""
    hidden: bool = False
    """Whether callers cannot write this path. It then names the change only if no other does."""

    def found(self, kind: Kind, predicate: str, example: str | None = None, parts: Iterable[str] = ()) -> "Difference":
        return Difference(self, kind, predicate, example, tuple(parts))


class Difference(Struct, frozen=True):
    subject: Subject
    kind: Kind
    predicate: str
    """The rest of a sentence that starts with the subject's title."""
    example: str | None
    parts: tuple[str, ...]


def withdrawn(subject: Subject, still_there: bool, example: str) -> Difference:
    if still_there:
        return subject.found(kinds.MADE_INTERNAL, "is now marked internal", example)
    return subject.found(kinds.REMOVED, "is removed", example)


def newly_deprecated(subject: Subject, before: Marks, after: Marks) -> Iterator[Difference]:
    """`before` includes the parents' marks and `after` does not, so that one new mark is one finding."""
    if before.deprecation is None and after.deprecation is not None:
        yield subject.found(kinds.DEPRECATED, "is deprecated")


def merge(findings: Iterable[tuple[Difference, int]]) -> Iterator[Finding]:
    """From findings, each with the platforms that it holds on."""
    causes: dict[tuple[str, str, tuple[str, ...]], list[tuple[Difference, int]]] = {}
    for finding, where in findings:
        causes.setdefault((finding.subject.cause, finding.kind.id, finding.parts), []).append((finding, where))
    for group in causes.values():
        shown = [each for each in group if not each[0].subject.hidden] or group
        finding, _ = min(shown, key=_rank)
        subject = finding.subject
        everywhere = reduce(or_, (where for _, where in shown))
        limit = "" if everywhere == platforms.EVERYWHERE else f" (on {platforms.describe(everywhere)})"
        yield finding.kind.change(
            SURFACE,
            (each.subject.path for each, _ in shown),
            f"`{subject.title}` {finding.predicate}{limit}.",
            at=subject.at,
            before=subject.before and _shortened(subject.before),
            after=subject.after and _shortened(subject.after),
            example=finding.example,
            parts=finding.parts,
            owner=subject.owner,
        )


def _rank(found: tuple[Difference, int]) -> tuple[int, int, str, int, str]:
    finding, where = found
    subject = finding.subject
    return subject.distance, len(subject.path), subject.path, where & -where, f"{finding.predicate}{subject.after}"


def _shortened(declaration: str) -> str:
    return declaration if len(declaration) <= _MAX_DECLARATION else declaration[: _MAX_DECLARATION - 3] + "..."
