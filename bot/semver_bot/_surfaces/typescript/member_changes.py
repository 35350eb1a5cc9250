"""The changes among the members of one class, interface, enum or object."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds
from semver_bot._surfaces.typescript.examples import Examples, accessed, variable_for
from semver_bot._surfaces.typescript.fitting import Fitter
from semver_bot._surfaces.typescript.kinds import ACCESS_NARROWED, CLASS_MADE_ABSTRACT
from semver_bot._surfaces.typescript.model import (
    CALL,
    INDEXES,
    NEVER,
    NEW,
    UNDEFINED,
    UNKNOWN,
    Constant,
    Function,
    Member,
    Shape,
    Type,
)
from semver_bot._surfaces.typescript.objects import may_have
from semver_bot._surfaces.typescript.operators import read_type
from semver_bot._surfaces.typescript.scopes import Entity
from semver_bot._surfaces.typescript.stance import Stance
from semver_bot._surfaces.typescript.subject import Subject, member_name
from semver_bot._surfaces.typescript.type_changes import Usage, type_changes

_OPENNESS = ("private", "protected", "public")


class MemberChanges:
    def __init__(self, fitter: Fitter, subject: Subject, entity: Entity, old: Shape, new: Shape) -> None:
        self._fitter = fitter
        self._subject = subject
        self._entity = entity
        self._old = old
        self._new = new
        self._stance = Stance(fitter.roles, entity)
        self._examples = Examples(fitter.evaluator)
        self._owner = subject.name if entity.is_value else variable_for(subject.name)

    def of(self, old: Member | None, new: Member | None) -> Iterator[Change]:
        if old is None or not old.is_visible:
            yield from self._arrival(self._subject.member(None, new), new) if new and new.is_visible else ()
            return
        subject = self._subject.member(old, new)
        if new is None:
            yield self._removal(subject, old)
        elif new.marks.internal:
            yield replace(subject, after=None).change(kinds.MADE_INTERNAL, "is now marked internal", self._use(old))
        elif _OPENNESS.index(new.access) < _OPENNESS.index(old.access):
            yield subject.change(ACCESS_NARROWED, f"is now {new.access}", self._use(old))
        elif not self._fitter.sameness.same(old, new):
            if new.marks.deprecated is not None and old.marks.deprecated is None and member_name(new):
                yield subject.change(kinds.DEPRECATED, "is deprecated")
            yield from self._modifier_changes(subject, old, new) or self._type_changes(subject, old, new)

    def _arrival(self, subject: Subject, new: Member) -> Iterator[Change]:
        is_new_here = not may_have(self._old, new.name) or not self._old.bases
        if new.abstract and new.name != NEW:
            yield self._required(subject) if is_new_here else subject.undecided()
            return
        is_needed = not (new.optional or new.name in INDEXES or self._stance.is_provided)
        weight = self._stance.weigh_required() if is_needed else "harmless"
        if weight == "breaks" and is_new_here:
            yield self._required(subject)
        elif not member_name(new):
            yield subject.change(kinds.EXTENDED, "can now be called")
        elif not new.has_private_key:
            yield subject.change(kinds.ADDED, "is new")

    def _removal(self, subject: Subject, old: Member) -> Change:
        is_indexed = old.name not in (CALL, NEW) and INDEXES[0] in self._new.by_name()
        if may_have(self._new, old.name) or old.has_private_key or is_indexed or old.type in (NEVER, UNDEFINED):
            return subject.undecided("is no longer declared, though it may still be there")
        if old.name in (CALL, NEW):
            predicate = f"can no longer be {'called' if old.name == CALL else 'constructed'}"
            return self._subject.change(kinds.KIND_CHANGED, predicate, self._use(old))
        return subject.change(kinds.REMOVED, "was removed", self._use(old))

    def _modifier_changes(self, subject: Subject, old: Member, new: Member) -> list[Change]:
        if new.abstract and not old.abstract:
            if new.name != NEW:
                return [self._required(subject)]
            return [self._subject.change(CLASS_MADE_ABSTRACT, "is now abstract", self._use(old))] * (
                old.access == "public"
            )
        if (
            old.optional
            and not new.optional
            and not self._stance.is_provided
            and self._stance.weigh_required() == "breaks"
        ):
            return [self._required(subject)]
        if new.readonly and not old.readonly and not isinstance(self._fitter.evaluator.resolved(old.type), Function):
            example = f"{accessed(self._owner, old.name)} = {self._examples.value(old.type)};"
            return [subject.change(kinds.MADE_READ_ONLY, "is now read-only", example)]
        if self._entity.first.sort == "enum":
            was, now = (self._fitter.evaluator.resolved(member.type) for member in (old, new))
            if isinstance(was, Constant) and isinstance(now, Constant) and was.text != now.text:
                example = f"{accessed(self._owner, old.name)} === {was.text};"
                return [subject.change(kinds.ENUM_VALUE_CHANGED, f"is now `{now.text}`, not `{was.text}`", example)]
        return []

    def _type_changes(self, subject: Subject, old: Member, new: Member) -> Iterator[Change]:
        if self._entity.first.sort == "enum":
            return
        stance = self._stance
        usage = Usage(
            accessed(self._owner, old.name),
            lambda value: self._supplied(old, value),
            lambda misfit: stance.weigh_read(misfit, old),
            lambda misfit: stance.weigh_written(misfit, old),
            is_constant=old.readonly and stance.is_provided,
        )
        if stance.is_provided and (old.readonly or old.is_method) and not (old.abstract and old.name != NEW):
            usage = replace(usage, weigh_written=None)
        if old.written or new.written:
            usage = replace(usage, weigh_written=None)
            yield from self._setter_changes(subject, old, new)
        # Where it became required to no harm, that is not a change of its type as well.
        was = old.type if old.optional and not new.optional else read_type(old)
        types = (old.type, new.type) if old.optional == new.optional and old.is_method else (was, read_type(new))
        if old.name == NEW and old.static:
            types = (_without_result(old.type), _without_result(new.type))
        yield from type_changes(self._fitter, subject, *types, usage)

    def _setter_changes(self, subject: Subject, old: Member, new: Member) -> Iterator[Change]:
        was, now = old.written or read_type(old), new.written or read_type(new)
        misfit = None if old.readonly else self._fitter.misfit(was, now, provides=False)
        if misfit and misfit.certain:
            example = f"{accessed(self._owner, old.name)} = {self._examples.failing_value(was, misfit, misfit.trail)};"
            yield subject.change(kinds.TYPE_CHANGED, "can no longer be set to all that it could", example)

    def _required(self, subject: Subject) -> Change:
        name = self._subject.name
        if self._entity.first.sort == "class":
            example = f"class Mine extends {name} {{ /* only the members that were abstract */ }}"
        else:
            example = f"const {self._owner}: {name} = {self._examples.value(self._old)};"
        return subject.change(kinds.MEMBER_REQUIRED, "must now be supplied", example)

    def _use(self, member: Member) -> str:
        if member.access == "protected":
            use = "super();" if member.name == NEW else self._examples.use(accessed("this", member.name), member.type)
            return f"class Mine extends {self._subject.name} {{ {'constructor' if member.name == NEW else 'run'}() {{ {use} }} }}"
        return self._examples.use(accessed(self._owner, member.name), member.type)

    def _supplied(self, member: Member, value: str) -> str:
        name = self._subject.name
        if member.abstract:
            return f"class Mine extends {name} {{ {member.name} = {value}; }}"
        if self._stance.is_provided:
            return f"{accessed(self._owner, member.name)} = {value};"
        if member.name != CALL:
            value = self._examples.literal_with(self._old, member.name, value)
        return f"const {self._owner}: {name} = {value};"


def _without_result(constructor: Type) -> Type:
    """What a class constructs is compared as the class's type, and so are its type parameters."""
    if not isinstance(constructor, Function):
        return constructor
    signatures = []
    for signature in constructor.signatures:
        unconstrained = tuple(replace(parameter, default=UNKNOWN) for parameter in signature.type_parameters)
        signatures.append(replace(signature, type_parameters=unconstrained, result=UNKNOWN))
    return Function(tuple(signatures))
