"""Changes to the fields and methods of a type."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._languages.go.go_mod import language_version
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject, declared, newly_deprecated, withdrawn
from semver_bot._surfaces.go.comparing.signatures import (
    compare_signatures,
    compare_type_parameters,
    compare_value_types,
)
from semver_bot._surfaces.go.reading.terms import Term, is_exported, spell
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.declarations import declare_member
from semver_bot._surfaces.go.resolving.exposure import Role
from semver_bot._surfaces.go.resolving.members import Member, Members, Unseen, members_of
from semver_bot._surfaces.go.types.identity import Versions
from semver_bot._surfaces.marks import Marks

_LITERALS_NAME_PROMOTED_FIELDS_SINCE = 27
_KEYWORD = lazy_pattern(
    r"case|chan|const|default|func|import|interface|map|package|range|select|struct|switch|type|var"
)


class TypePair(Struct, frozen=True):
    """A type in both versions."""

    versions: Versions
    subject: GoSubject
    old: Term
    new: Term
    marks: Marks
    """Those of the old type and its parents."""
    role: Role = "both"
    behind_pointer: bool = False

    @property
    def before(self) -> Members:
        return members_of(self.versions.old, self.old)

    @property
    def after(self) -> Members:
        return members_of(self.versions.new, self.new)

    @property
    def is_handle(self) -> bool:
        """Whether callers hold it by pointer: it has private state, and methods that all take a pointer."""
        methods = self.versions.old.methods(self.old)
        has_state = any(member.is_field and not member.is_public for member in self.before.by_name.values())
        return has_state and bool(methods) and all(method.declaration.pointer_receiver for method in methods)

    @property
    def variable(self) -> str:
        """What a caller might call a value of it."""
        title = self.subject.title
        name = title.lower() if title.isupper() else title[0].lower() + title[1:]
        return "value" if _KEYWORD.fullmatch(name) or self.subject.usage.startswith(f"{name}.") else name

    def member(self, old: Member | None, new: Member | None) -> GoSubject:
        """A member as a subject. If it changed at its origin, it shares its cause with all who promote it."""
        member = new or old
        assert member is not None
        title, home = self.subject.title, self.subject.path.rpartition(".")[0]
        origin = member.origin if self._changed_at_origin(old, new, member) else self.subject.cause
        return replace(
            self.subject,
            paths=(f"{self.subject.path}.{member.name}",),
            sort="member",
            title=f"{title}.{member.name}",
            usage=f"{self.variable}.{member.name}",
            cause=f"{origin}.{member.name}",
            at=member.at or self.subject.at,
            before=declared(declare_member(old, title, home)) if old else None,
            after=declared(declare_member(new, title, home)) if new else None,
            owner=title,
            distance=2 * len(member.route) + (member.origin != self.subject.path),
        )

    def _changed_at_origin(self, old: Member | None, new: Member | None, member: Member) -> bool:
        if member.at is None:
            return False
        if old and new:
            return old.origin == new.origin
        other = self.versions.old if new else self.versions.new
        return bool(other.lookup(member.origin)) and (
            member.name not in members_of(other, other.named(member.origin)).by_name
        )


def compare_old_members(pair: TypePair) -> Iterator[Difference]:
    before, after = pair.before, pair.after
    lost_fields = {name for name, member in before.by_name.items() if member.is_public} - after.by_name.keys()
    for name, old in before.by_name.items():
        if not old.is_public:
            continue
        new = after.by_name.get(name)
        if new and new.is_public:
            yield from _compare_member(pair, old, new)
        elif new or lost_fields.isdisjoint(old.route):  # Else the embedded field's removal is the one cause.
            yield _lost(pair, old, still_there=new is not None)
    definition = pair.versions.old.underlying(pair.old)
    for unseen in before.unseen_beyond(after):
        if lost_fields.isdisjoint(unseen.route) and unseen.type.key != definition.key:
            yield _lost_unseen(pair, unseen)


def _lost(pair: TypePair, old: Member, still_there: bool) -> Difference:
    subject = pair.member(old, None)
    supplier = next((unseen for unseen in pair.after.unseen.values() if _may_replace(pair, unseen, old)), None)
    if supplier and not still_there:
        subject = replace(subject, after=pair.subject.after)
        return subject.differs(kinds.UNDECIDED, f"is gone, unless `{spell(supplier.type)}` supplies it")
    return withdrawn(subject, still_there, f"_ = {subject.usage}")


def _may_replace(pair: TypePair, unseen: Unseen, lost: Member) -> bool:
    """Whether a type that cannot be read may stand in for a member that is gone."""
    new = pair.versions.new
    if not unseen.may_supply(lost.name):
        return False
    if new.underlying(pair.new).form == "interface":
        return unseen.type.key not in pair.before.unseen
    if lost.is_field:
        # A promoted field cannot take the place of one that literals named.
        return bool(lost.route) or not unseen.route
    # A type that is defined as another gets that one's fields, but not its methods.
    return bool(unseen.route) or not new.is_own(pair.new)


def _lost_unseen(pair: TypePair, lost: Unseen) -> Difference:
    before, after = pair.before, pair.after
    name, parts = spell(lost.type), [lost.type.name]
    if lost.names is None:
        has_gained = any(map(is_exported, after.by_name.keys() - before.by_name.keys()))
        witness = None if has_gained or after.unseen_beyond(before) else "Method"
    else:
        witness = min((member for member in lost.names if not after.may_have(member)), default=None)
    if witness is None:
        return pair.subject.differs(kinds.UNDECIDED, f"no longer takes its members from `{name}`", parts=parts)
    example = (
        f"_ = {pair.variable}.{witness}" if lost.names else f"{pair.variable}.Method() // any that came from {name}"
    )
    return pair.subject.differs(kinds.BASE_REMOVED, f"no longer has the members of `{name}`", example, parts)


def _compare_member(pair: TypePair, old: Member, new: Member) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.member(old, new)
    yield from newly_deprecated(subject, old.marks.within(pair.marks), new.marks)
    if old.is_field != new.is_field:
        predicate = "is now a field, not a method" if new.is_field else "is now a method, not a field"
        example = f"_ = (*{pair.subject.usage}).{old.name}" if new.is_field else f"_ = &{subject.usage}"
        yield subject.differs(kinds.KIND_CHANGED, predicate, example)
    elif old.is_field:
        yield from compare_value_types(versions, subject, old.type, new.type, "both")
        if new.route and not old.route and not subject.hidden and not _literals_reach(versions.new, new):
            example = f"_ = {pair.subject.usage}{{{old.name}: value}}"
            predicate = f"has moved into the embedded `{new.route[-1]}`"
            yield subject.differs(go_kinds.FIELD_PROMOTED, predicate, example, only_implementers=True)
    else:
        yield from compare_type_parameters(versions, subject, old.type_parameters, new.type_parameters, "_ = ")
        role: Role = "parameter" if pair.role == "parameter" else "result"
        yield from compare_signatures(versions, subject, old.type, new.type, role)
        if pair.behind_pointer or (old.route and pair.is_handle) or _embedding_changed(pair, old):
            return
        if new.needs_pointer and not old.needs_pointer:
            example = f"var _ interface{{ {spell(Term('method', old.name, (old.type,)))} }} = {pair.variable}"
            yield subject.differs(go_kinds.RECEIVER_CHANGED, "now needs a pointer receiver", example)
        elif old.needs_pointer and not new.needs_pointer:
            yield subject.differs(kinds.EXTENDED, "no longer needs a pointer receiver")


def _embedding_changed(pair: TypePair, member: Member) -> bool:
    """Whether it comes through a public field that became or stopped being a pointer, which has its own row."""
    fields = ((pair.before.by_name.get(name), pair.after.by_name.get(name)) for name in member.route)
    return any(old and new and old.is_public and old.type.form != new.type.form for old, new in fields)


def _literals_reach(build: Build, field: Member) -> bool:
    return not field.through_pointer and language_version(build.module.tree) >= _LITERALS_NAME_PROMOTED_FIELDS_SINCE


def new_members(pair: TypePair) -> list[Member]:
    known = {name for name, member in pair.before.by_name.items() if member.is_public}
    return [member for name, member in pair.after.by_name.items() if member.is_public and name not in known]
