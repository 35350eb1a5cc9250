"""Differences as they are found, for one path on some platforms, and how they merge into one finding for each cause."""

from collections.abc import Iterable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.go import platforms
from semver_bot._surfaces import kinds
from semver_bot._surfaces.kind import Kind
from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.subject import Declaration, Subject

_MAX_DECLARATION = 240


class GoSubject(Subject, frozen=True, kw_only=True):
    """One symbol under just one of its paths. `merge` gathers the others."""

    surface: str = "go"
    cause: str
    """Equal for the paths that lead to one declaration."""
    distance: int = 0
    """How far this path is from the declaration. The nearest gives the message."""
    hidden: bool = False
    """Whether callers cannot write this path. It then names the change only if no other does."""

    @property
    def path(self) -> str:
        return self.paths[0]

    def differs(
        self,
        kind: Kind,
        predicate: str,
        example: str | None = None,
        parts: Iterable[str] = (),
        *,
        only_implementers: bool = False,
    ) -> "Difference":
        return Difference(self, kind, predicate, example, tuple(parts), only_implementers)


class Difference(Struct, frozen=True):
    subject: GoSubject
    kind: Kind
    predicate: str
    """The rest of a sentence that starts with the subject's title, less the platforms and the full stop."""
    example: str | None
    parts: tuple[str, ...]
    only_implementers: bool
    platforms: int = platforms.EVERYWHERE

    def on(self, where: int) -> "Difference":
        """The same difference, known to hold on these platforms."""
        return replace(self, platforms=where)


def declared(text: str) -> Declaration:
    if len(text) <= _MAX_DECLARATION:
        return Declaration(text)
    return Declaration(text, abridged=text[: _MAX_DECLARATION - 3] + "...")


def withdrawn(subject: GoSubject, still_there: bool, example: str) -> Difference:
    if still_there:
        return subject.differs(kinds.MADE_INTERNAL, "is now marked internal", example)
    return subject.differs(kinds.REMOVED, "is removed", example)


def newly_deprecated(subject: GoSubject, before: Marks, after: Marks) -> Iterator[Difference]:
    """`before` includes the parents' marks and `after` does not, so that one new mark is one finding."""
    if before.deprecation is None and after.deprecation is not None:
        yield subject.differs(kinds.DEPRECATED, "is deprecated")


def merge(differences: Iterable[Difference]) -> list[Finding]:
    by_cause: dict[tuple[str, str, tuple[str, ...]], list[Difference]] = {}
    for difference in differences:
        cause = difference.subject.cause, difference.kind.id, difference.parts
        by_cause.setdefault(cause, []).append(difference)
    return [_finding(group) for group in by_cause.values()]


def _finding(group: list[Difference]) -> Finding:
    shown = [difference for difference in group if not difference.subject.hidden] or group
    where = platforms.union(difference.platforms for difference in shown)
    limit = "" if where == platforms.EVERYWHERE else f" (on {platforms.describe(where)})"
    nearest = min(shown, key=_rank)
    subject = replace(nearest.subject, paths=tuple(difference.subject.path for difference in shown))
    return subject.found(
        nearest.kind,
        f"{nearest.predicate}{limit}.",
        nearest.example,
        nearest.parts,
        only_implementers=nearest.only_implementers,
    )


def _rank(difference: Difference) -> tuple[int, int, str, int, str]:
    subject = difference.subject
    wording = difference.predicate + (subject.after.whole if subject.after else "")
    return subject.distance, len(subject.path), subject.path, platforms.first(difference.platforms), wording
