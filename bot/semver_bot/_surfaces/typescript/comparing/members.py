"""The changes among the members of one class, interface, enum or object."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_javascript
from semver_bot._surfaces import kinds
from semver_bot._surfaces.subject import Subject
from semver_bot._surfaces.typescript.comparing.examples import Examples, accessed, type_name, variable_for
from semver_bot._surfaces.typescript.comparing.severity import Severity
from semver_bot._surfaces.typescript.comparing.subject import member_subject, undecided
from semver_bot._surfaces.typescript.comparing.types import Usage, type_changes
from semver_bot._surfaces.typescript.kinds import ACCESS_NARROWED, CLASS_MADE_ABSTRACT, TYPE_ARGUMENTS_REJECTED
from semver_bot._surfaces.typescript.model import (
    CALL,
    INDEXES,
    NEVER,
    NEW,
    UNDEFINED,
    VOID,
    Constant,
    Function,
    Member,
    Reference,
    Shape,
    Type,
)
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.types.fitting import Fitter
from semver_bot._surfaces.typescript.types.operators import read_type
from semver_bot._surfaces.typescript.types.unread_bases import may_have

_OPENNESS = ("private", "protected", "public")


class MemberChanges:
    def __init__(self, fitter: Fitter, subject: Subject, entity: Entity, old: Shape, new: Shape) -> None:
        self._fitter = fitter
        self._subject = subject
        self._entity = entity
        self._old = old
        self._new = new
        self._severity = Severity(fitter.variances, entity)
        self._examples = Examples(fitter.evaluator)
        self._type = type_name(subject.usage, entity)
        self._owner = subject.usage if entity.is_value else variable_for(subject.title)

    def of(self, old: Member | None, new: Member | None) -> Iterator[Finding]:
        if old and old.is_visible:
            for change in self._of_released(old, new):
                # Only a subclass can reach a protected member.
                is_for_subclasses = old.access == "protected" and change.impact == "breaking"
                yield replace(change, only_implementers=True) if is_for_subclasses else change
        elif new and new.is_visible:
            yield from self._arrival(member_subject(self._subject, None, new), new)

    def _of_released(self, old: Member, new: Member | None) -> Iterator[Finding]:
        subject = member_subject(self._subject, old, new)
        if new is None:
            yield self._removal(subject, old)
        elif new.marks.internal:
            yield replace(subject, after=None).found(kinds.MADE_INTERNAL, "is now marked internal.", self._use(old))
        elif _OPENNESS.index(new.access) < _OPENNESS.index(old.access):
            yield subject.found(ACCESS_NARROWED, f"is now {new.access}.", self._use(old))
        elif not self._fitter.sameness.same(old, new):
            if new.marks.deprecation is not None and old.marks.deprecation is None and new.label:
                yield subject.found(kinds.DEPRECATED, "is deprecated.")
            yield from self._modifier_changes(subject, old, new) or self._type_changes(subject, old, new)

    def _arrival(self, subject: Subject, new: Member) -> Iterator[Finding]:
        is_new_here = not may_have(self._old, new.name) or not self._old.bases
        if new.abstract and new.name != NEW:
            yield self._required(subject) if is_new_here else undecided(subject)
            return
        is_needed = not (new.optional or new.name in INDEXES)
        weight = self._severity.weigh_required() if is_needed else "harmless"
        if weight == "breaks" and is_new_here:
            yield self._required(subject)
        elif not new.label:
            yield subject.found(kinds.EXTENDED, "can now be called.")
        elif not new.has_private_key:
            yield subject.found(kinds.ADDED, "is new.")

    def _removal(self, subject: Subject, old: Member) -> Finding:
        is_indexed = any(map(old.falls_under, self._new.by_name()))
        # JavaScript has only the underscore to say that a member is not for callers.
        is_own_business = old.has_private_key or (old.name.startswith("_") and is_javascript(old.place.path))
        if may_have(self._new, old.name) or is_own_business or is_indexed or old.type in (NEVER, UNDEFINED):
            return undecided(subject, "is no longer declared, though it may still be there.")
        if old.name in (CALL, NEW):
            predicate = f"can no longer be {'called' if old.name == CALL else 'constructed'}."
            return self._subject.found(kinds.KIND_CHANGED, predicate, self._use(old))
        return subject.found(kinds.REMOVED, "was removed.", self._use(old))

    def _modifier_changes(self, subject: Subject, old: Member, new: Member) -> list[Finding]:
        if new.abstract and not old.abstract and new.name != NEW:
            return [self._required(subject)]
        if new.abstract and not old.abstract and old.access == "public":
            return [self._subject.found(CLASS_MADE_ABSTRACT, "is now abstract.", self._use(old))]
        if old.optional and not new.optional and self._severity.weigh_required() == "breaks":
            return [self._required(subject)]
        is_callable = isinstance(self._fitter.evaluator.resolved(old.type), Function)
        if new.readonly and not old.readonly and not is_callable:
            if self._severity.is_only_received:
                return [*self._type_changes(subject, old, new)] or [undecided(subject, "is now read-only.")]
            example = f"{accessed(self._owner, old.name)} = {self._examples.value(old.type)};"
            return [subject.found(kinds.MADE_READ_ONLY, "is now read-only.", example)]
        if self._entity.first.sort == "enum":
            was, now = (self._fitter.evaluator.resolved(member.type) for member in (old, new))
            if isinstance(was, Constant) and isinstance(now, Constant) and was.text != now.text:
                example = f"{accessed(self._owner, old.name)} === {was.text};"
                return [subject.found(kinds.ENUM_VALUE_CHANGED, f"is now `{now.text}`, not `{was.text}`.", example)]
        return []

    def _type_changes(self, subject: Subject, old: Member, new: Member) -> Iterator[Finding]:
        if self._entity.first.sort == "enum":
            return
        severity, has_setter = self._severity, bool(old.written or new.written)
        is_implemented = old.abstract and old.name != NEW
        is_written = not has_setter and (
            is_implemented or not (severity.is_provided and (old.readonly or old.is_method))
        )
        is_borrowed = isinstance(old.type, Reference) and old.type.is_value
        usage = Usage(
            accessed(self._owner, old.name),
            lambda value: self._supplied(old, value),
            partial(severity.weigh_read, member=old),
            partial(severity.weigh_written, member=old) if is_written else None,
            is_constant=is_borrowed or (old.readonly and severity.is_provided),
            is_written_by_implementers=is_implemented or not severity.is_provided,
        )
        changes = [*type_changes(self._fitter, subject, *_compared_types(old, new), usage)]
        if has_setter and all(change.impact != "breaking" for change in changes):
            changes = [*self._setter_changes(subject, old, new)] or changes
        # A constructor's type parameters are those of its class, and are reported there.
        is_constructor = old.name == NEW and old.static and self._entity.twin is not None
        yield from (change for change in changes if not (is_constructor and change.kind == TYPE_ARGUMENTS_REJECTED.id))

    def _setter_changes(self, subject: Subject, old: Member, new: Member) -> Iterator[Finding]:
        was, now = old.written or read_type(old), new.written or read_type(new)
        misfit = None if old.readonly else self._fitter.misfit(was, now, provides=False)
        if misfit and misfit.certain:
            example = f"{accessed(self._owner, old.name)} = {self._examples.failing_value(was, misfit, misfit.trail)};"
            yield subject.found(kinds.TYPE_CHANGED, "can no longer be set to all that it could.", example)

    def _required(self, subject: Subject) -> Finding:
        if self._entity.first.sort == "class":
            example = f"class Mine extends {self._type} {{ /* only the members that were abstract */ }}"
        else:
            example = f"const {self._owner}: {self._type} = {self._examples.value(self._old)};"
        return subject.found(kinds.MEMBER_REQUIRED, "must now be supplied.", example, only_implementers=True)

    def _use(self, member: Member) -> str:
        if member.access != "protected":
            return self._examples.use(accessed(self._owner, member.name), member.type)
        if member.name == NEW:
            return f"class Mine extends {self._type} {{}}"
        use = self._examples.use(accessed("this", member.name), member.type)
        return f"class Mine extends {self._type} {{ {'static ' * member.static}run() {{ {use} }} }}"

    def _supplied(self, member: Member, value: str) -> str:
        if member.abstract:
            return f"class Mine extends {self._type} {{ {member.name} = {value}; }}"
        if self._severity.is_provided:
            return f"{accessed(self._owner, member.name)} = {value};"
        if member.name != CALL:
            value = self._examples.literal_with(self._old, member.name, value)
        return f"const {self._owner}: {self._type} = {value};"


def _compared_types(old: Member, new: Member) -> tuple[Type, Type]:
    if old.name == NEW and old.static:
        return _without_result(old.type), _without_result(new.type)
    if old.is_method and old.optional == new.optional:
        return old.type, new.type
    # Where it became required to no harm, that is not a change of its type as well.
    return (read_type(old) if new.optional else old.type), read_type(new)


def _without_result(constructor: Type) -> Type:
    """What a class constructs is compared as the class's type."""
    if not isinstance(constructor, Function):
        return constructor
    return Function(tuple(replace(signature, result=VOID) for signature in constructor.signatures))
