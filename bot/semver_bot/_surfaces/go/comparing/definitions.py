"""Changes to what a type is made of."""

from collections.abc import Iterator

from semver_bot._surfaces import kinds
from semver_bot._surfaces.go import kinds as go_kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject
from semver_bot._surfaces.go.comparing.interfaces import compare_interfaces, lost_implementations
from semver_bot._surfaces.go.comparing.members import TypePair, compare_old_members, new_members
from semver_bot._surfaces.go.comparing.signatures import type_changed
from semver_bot._surfaces.go.reading.terms import Term, is_exported, spell
from semver_bot._surfaces.go.resolving.members import is_comparable
from semver_bot._surfaces.go.resolving.standard import standard_type

# Each holds every value of those before it, on any platform.
_WIDENINGS = (
    ("int8", "int16", "int32", "int", "int64"),
    ("uint8", "uint16", "uint32", "uint", "uint64"),
    ("float32", "float64"),
    ("complex64", "complex128"),
)


def compare_types(pair: TypePair) -> Iterator[Difference]:
    old, new = pair.versions.old.underlying(pair.old), pair.versions.new.underlying(pair.new)
    is_token = pair.subject.hidden and pair.versions.is_token(pair.old)
    if is_token and pair.role == "parameter":
        if old.form == new.form == "interface":
            yield from lost_implementations(pair, set())
        return
    known_by_members = is_token or (pair.subject.hidden and pair.role == "result" and old.form == "interface")
    if old.form == new.form == "interface":
        yield from compare_interfaces(pair)
    else:
        if old.form == new.form == "struct":
            yield from _compare_comparability(pair)
        elif not known_by_members:
            findings = list(_compare_underlying(pair, old, new))
            yield from findings
            if any(finding.kind is kinds.KIND_CHANGED for finding in findings):
                return
        if pair.role == "parameter":
            return
        yield from _additions(pair, old, new)
    # An interface that callers only implement may ask for less.
    yield from (found for found in compare_old_members(pair) if found.subject.after or pair.role != "parameter")


def _compare_underlying(pair: TypePair, old: Term, new: Term) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.subject
    same = versions.same(old, new, pair.role)
    if same:
        return
    spelled = new.form if new.form in {"struct", "interface"} else spell(new, versions.import_path)
    was, now = _form_of(old), _form_of(new)
    may_be_alike = "named" in {old.form, new.form} and (was is None or now is None or was == now)
    if same is None or may_be_alike or versions.is_sealed_function(old):
        yield subject.differs(kinds.UNDECIDED, f"is now defined as `{spelled}`")
    elif any(was in sizes and now in sizes[sizes.index(was) :] for sizes in _WIDENINGS):
        yield subject.differs(kinds.UNDECIDED, f"is widened from `{was}` to `{now}`")
    elif old.form == new.key == "chan" and versions.same(old.inner, new.inner, pair.role):
        yield subject.differs(kinds.EXTENDED, "now both sends and receives")
    elif {was, now} & {"struct", "interface"}:
        yield subject.differs(kinds.KIND_CHANGED, f"is now defined as `{spelled}`", _use_as(old, subject))
    else:
        yield type_changed(versions, subject, old, new, _use_as(old, subject))


def _form_of(underlying: Term) -> str | None:
    """`struct`, `slice` and so on, or the name of a predeclared type. None for a dependency's type."""
    if underlying.form == "named":
        known = standard_type(underlying.key)
        return known.form if known else None
    return underlying.key if underlying.form == "basic" else underlying.form


def _use_as(underlying: Term, subject: GoSubject) -> str:
    """A line that compiles only while the type has that underlying type."""
    usage = subject.usage
    if subject.hidden:
        return f"_ = ({spell(underlying)})(value) // any value of type {usage}"
    if underlying.form == "struct":
        return f"_ = {usage}{{}}"
    if underlying.form == "interface":
        return f"var _ {usage} = myImplementation{{}}"
    return f"_ = (*{usage})(new({spell(underlying)}))"


def _compare_comparability(pair: TypePair) -> Iterator[Difference]:
    versions, subject = pair.versions, pair.subject
    if pair.behind_pointer or is_comparable(versions.new, pair.new) is not False:
        return
    was_comparable = is_comparable(versions.old, pair.old)
    if was_comparable and not pair.is_handle:
        example = f"_ = {pair.variable} == other" if subject.hidden else f"var _ map[{subject.usage}]bool"
        yield subject.differs(go_kinds.COMPARABILITY_LOST, "can no longer be compared with `==`", example)
    elif was_comparable is not False:
        yield subject.differs(kinds.UNDECIDED, "can no longer be compared with `==`, which callers may never have done")


def _field_names(underlying: Term) -> list[str]:
    return [field.key for field in underlying.parts] if underlying.form == "struct" else []


def _additions(pair: TypePair, old: Term, new: Term) -> Iterator[Difference]:
    old_fields, new_fields = _field_names(old), _field_names(new)
    unkeyed = None
    if old_fields and all(map(is_exported, old_fields)) and not pair.subject.hidden:
        unkeyed = f"_ = {pair.subject.usage}{{{', '.join(name.lower() for name in old_fields)}}}"
    grown = [name for name in new_fields if name not in old_fields]
    added = new_members(pair)
    for member in added:
        if unkeyed and member.name in grown:
            yield pair.member(None, member).differs(
                go_kinds.UNKEYED_FIELD_ADDED, "is new", unkeyed, only_implementers=True
            )
        else:
            yield pair.member(None, member).differs(kinds.ADDED, "is new")
    if not unkeyed or not set(old_fields) <= set(new_fields):
        return
    if grown and not any(member.name in grown for member in added):
        predicate = "has a new field, so its literals must name their fields"
        yield pair.subject.differs(go_kinds.UNKEYED_FIELD_ADDED, predicate, unkeyed, only_implementers=True)
    elif not grown and old_fields != new_fields:
        yield pair.subject.differs(
            kinds.UNDECIDED, "has its fields in another order, which matters to unkeyed literals"
        )
