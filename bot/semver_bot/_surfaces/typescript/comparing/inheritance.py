"""The changes in an object type as a whole: its bases, and which of its members are its own to report."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds
from semver_bot._surfaces.subject import Subject
from semver_bot._surfaces.typescript.comparing.examples import variable_for
from semver_bot._surfaces.typescript.comparing.members import MemberChanges
from semver_bot._surfaces.typescript.comparing.subject import undecided
from semver_bot._surfaces.typescript.model import NEW, Reference, Shape
from semver_bot._surfaces.typescript.rendering import rendered
from semver_bot._surfaces.typescript.resolving.references import entity_of, outside_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.types.fitting import Fitter
from semver_bot._surfaces.typescript.types.objects import is_standard


class ObjectChanges:
    def __init__(
        self, fitter: Fitter, subject: Subject, old: Entity, new: Entity, was: Reference, now: Reference
    ) -> None:
        self._fitter = fitter
        self._subject = subject
        self._old = old
        self._new = new
        self._old_bases, self._new_bases = (fitter.evaluator.ancestors(type_) for type_ in (was, now))
        self._before, self._after = (self._shape(type_) for type_ in (was, now))

    def all(self) -> Iterator[Finding]:
        before, after = self._before.by_name(), self._after.by_name()
        explained: set[str] = set()
        for base in self._old_bases:
            kept = next((other for other in self._new_bases if self._fitter.sameness.same(base, other)), None)
            if kept and self._fitter.sameness.name_one_declaration(base, kept):
                explained |= self._only_inherited(base, kept)
            elif not kept and (change := self._lost_base(base)):
                explained |= self._shape(base).by_name().keys() - after.keys()
                if not self._old.is_value:
                    yield change
        members = MemberChanges(self._fitter, self._subject, self._old, self._before, self._after)
        for name in dict.fromkeys((*before, *after)):
            if name not in explained:
                yield from members.of(before.get(name), after.get(name))
        unread = (Shape((), shape.bases) for shape in (self._before, self._after))
        if self._old.first.sort in ("interface", "type") and not self._fitter.sameness.same(*unread):
            yield undecided(self._subject, "is built on other types, which cannot be read.")

    def _only_inherited(self, base: Reference, kept: Reference) -> set[str]:
        """What both sides have straight from a public base is reported on that base."""
        sides = [
            (own.by_name(), self._shape(parent).by_name())
            for own, parent in ((self._before, base), (self._after, kept))
        ]
        names = {name for _, inherited in sides for name in inherited}
        # A constructor is rewritten for each class, so it cannot be told by comparing.
        is_alike = self._old.first.modifier == self._new.first.modifier
        constructor = {NEW} if is_alike and all(map(_inherits_constructor, (self._old, self._new))) else set()
        return constructor | {name for name in names if all(own.get(name) == theirs.get(name) for own, theirs in sides)}

    def _lost_base(self, base: Reference) -> Finding | None:
        """A class must keep the bases that callers can name, since they test for them with `instanceof`."""
        if not self._old.first.sort == self._new.first.sort == "class":
            return None
        if parent := entity_of(base):
            successors = self._fitter.sameness.successors(parent) if parent.first.sort == "class" else []
            if not successors or any(entity_of(other) in successors for other in self._new_bases):
                return None
        elif outside_of(base) in map(outside_of, self._new_bases) or not all(
            self._fitter.misfit(other, base, provides=True) for other in self._after.bases
        ):
            return None
        name = rendered(replace(base, arguments=(), is_value=False))
        if not all(map(is_standard, self._after.bases)):
            return undecided(self._subject, f"no longer extends `{name}` itself, though its new base may.")
        example = f"const base: {name} = {variable_for(self._subject.title)}; base instanceof {name};"
        return self._subject.found(kinds.BASE_REMOVED, f"no longer extends `{name}`.", example)

    def _shape(self, type_: Reference) -> Shape:
        return self._fitter.evaluator.shape(type_) or Shape(())


def _inherits_constructor(entity: Entity) -> bool:
    body = entity.first.type
    return entity.is_value and entity.first.sort == "class" and isinstance(body, Shape) and NEW not in body.by_name()
