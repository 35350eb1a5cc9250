"""Compares two classes: bases, constructor and members.

A class answers for its own members and for those of its private ancestors. What it inherits from a public class is
reported on that class.
"""

from collections.abc import Hashable, Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.callables import compare_callables, widen_to_implementers
from semver_bot._surfaces.python.comparing.definitions import compare_marks, compare_values, with_both
from semver_bot._surfaces.python.comparing.subject import Subject, unproved
from semver_bot._surfaces.python.comparing.subtyping import Subtyping
from semver_bot._surfaces.python.display import arguments_for, describe, describe_forms, variable_for
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import (
    Base,
    ancestry,
    body_of,
    find_member,
    inherits,
    is_class,
    is_enum,
    is_marker,
    is_opaque,
    is_protocol,
    is_public_member,
    own_ancestry,
    private_part,
    runtime_class,
    short_name,
)
from semver_bot._surfaces.python.resolving.decorators import is_abstract, is_property, needs_instance
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.fields import fields_of, generator_of, is_frozen
from semver_bot._surfaces.python.resolving.forms import constructor_of, forms_of
from semver_bot._surfaces.python.resolving.package import UNKNOWN, Definition, External, member_of

Finding = tuple[Hashable, Change]
"""A change, and the definitions that cause it. Classes that share a private ancestor share its findings."""

_MAX_NESTED_CLASSES = 4


def compare(subject: Subject, old: Definition, new: Definition, depth: int = 0) -> Iterator[Finding]:
    subject = with_both(subject, old, new)
    if new.declared.marks.internal:
        yield (
            (old, new),
            replace(subject, after=None).change(shared.MADE_INTERNAL, "is now marked internal.", subject.use),
        )
        return
    yield from (((old, new), change) for change in compare_marks(subject, old, new))
    if not (is_class(old) and is_class(new)):
        yield from (((old, new), change) for change in compare_values(subject, old, new))
    elif depth < _MAX_NESTED_CLASSES:
        yield from _compare_classes(subject, old, new, depth)


def _compare_classes(subject: Subject, old: Definition, new: Definition, depth: int) -> Iterator[Finding]:
    lost = list(_lost_ancestors(subject, old, new))
    yield from (((old, new), change) for change in _compare_shape(subject, old, new, lost))
    names = _names_to_compare(old, new)
    members = [finding for name in names for finding in _compare_member(subject, old, new, name, lost, depth)]
    constructor = list(_compare_constructors(subject, old, new)) if "__init__" in names or "__new__" in names else []
    # A field is an attribute and a parameter at once, but a change to it is one cause.
    broken = {change.symbol.rpartition(".")[2] for _, change in members if change.impact == "breaking"}
    added = {change.symbol.rpartition(".")[2] for _, change in members if change.impact == "addition"}
    required = {part for _, change in constructor if change.impact == "breaking" for part in change.parts}
    is_generated = generator_of(old) is not None
    for cause, change in constructor:
        echoes = added if change.impact == "addition" else broken if is_generated else set()
        if not (change.parts and echoes.issuperset(change.parts)):
            yield cause, change
    yield from (
        f for f in members if not (f[1].impact == "addition" and f[1].symbol.rpartition(".")[2] in required - broken)
    )


def _names_to_compare(old: Definition, new: Definition) -> list[str]:
    (old_inside, old_above), (new_inside, new_above) = private_part(old), private_part(new)
    kept = set(map(short_name, old_above)) & set(map(short_name, new_above))
    swapped = [base for base in old_above + new_above if short_name(base) not in kept and not is_marker(base)]
    speakers = (
        old_inside + new_inside + [a for base in swapped if isinstance(base, Definition) for a in own_ancestry(base)]
    )
    names = {name for cls in speakers for name in body_of(cls).members}
    has_own_constructor = swapped or any(map(generator_of, old_inside + new_inside))
    return sorted(names | ({"__init__"} if has_own_constructor else set()))


def _lost_ancestors(subject: Subject, old: Definition, new: Definition) -> Iterator[tuple[Base, bool]]:
    """The ancestors that callers could test for and that are gone, each with whether that is proved."""
    subtyping = Subtyping(subject.package)
    still_above = set(map(short_name, private_part(new)[1]))
    for base in private_part(old)[1]:
        if short_name(base) in still_above:
            continue
        for ancestor in ancestry(base) if isinstance(base, Definition) else (base,):
            if _is_testable(ancestor) and (result := subtyping.is_subclass(new, ancestor)) is not True:
                has_new_unknown = {short_name(a) for a in ancestry(new) if is_opaque(a)} - set(
                    map(short_name, ancestry(old))
                )
                yield ancestor, not has_new_unknown and (result is False or isinstance(ancestor, External))


def _is_testable(ancestor: Base) -> bool:
    if isinstance(ancestor, Definition):
        return bool(nearby_paths(ancestor)) and not is_protocol(ancestor)
    if known := runtime_class(ancestor):
        return not is_marker(ancestor) and "__subclasshook__" not in vars(known)
    return not is_marker(ancestor) and "." in ancestor.name and "._" not in f".{ancestor.name}"


def _compare_shape(
    subject: Subject, old: Definition, new: Definition, lost: list[tuple[Base, bool]]
) -> Iterator[Change]:
    instance = variable_for(subject.name.rpartition(".")[2])
    if lost:
        base, is_proved = max(lost, key=lambda pair: pair[1])
        known = runtime_class(base)
        spelled = (
            nearby_paths(base)[0]
            if isinstance(base, Definition)
            else "tuple"
            if known is tuple
            else base.name.removeprefix("builtins.")
        )
        message = f"is no longer a subclass of `{short_name(base)}`."
        change = subject.change(
            shared.BASE_REMOVED, message, f"assert issubclass({subject.paths[0]}, {spelled})", (short_name(base),)
        )
        yield change if is_proved else unproved(change, "A base that cannot be read may make up for it.")
    before, after = ([field.parameter.name for field in fields_of(cls)] for cls in (old, new))
    if before and len(after) > len(before) and all(inherits(cls, "NamedTuple", "namedtuple") for cls in (old, new)):
        example = f"{', '.join(before)}{',' * (len(before) == 1)} = {instance}"
        message = f"now has {len(after)} fields, not {len(before)}."
        yield subject.change(kinds.TUPLE_RESIZED, message, example, [name for name in after if name not in before])
    writable = [
        name
        for name in after
        if isinstance(member := find_member(old, name), Definition) and isinstance(member.declared, Variable)
    ]
    if writable and is_frozen(new) and not is_frozen(old) and any(map(generator_of, private_part(new)[0])):
        yield subject.change(shared.MADE_READ_ONLY, "is now frozen.", f"{instance}.{writable[0]} = value")


def _compare_constructors(subject: Subject, old: Definition, new: Definition) -> Iterator[Finding]:
    before, after = constructor_of(old), constructor_of(new)
    if not before or not after or is_enum(new) or is_protocol(new) or before[0].home.declared.marks.internal:
        return
    constructor = replace(
        subject.member("__init__"),
        name=subject.name,
        use=subject.paths[0],
        at=after[0].home.location,
        before=describe_forms(subject.name, before),
        after=describe_forms(subject.name, after),
    )
    for change in compare_callables(constructor, before, after):
        yield (before[0].home, after[0].home), change


def _compare_member(
    outer: Subject, old_class: Definition, new_class: Definition, name: str, lost: list[tuple[Base, bool]], depth: int
) -> Iterator[Finding]:
    old, new = find_member(old_class, name), find_member(new_class, name)
    declared = next(
        filter(None, (member_of(cls, name) for cls in own_ancestry(old_class) + own_ancestry(new_class))), None
    )
    if declared is None or name in ("__init__", "__new__"):
        return
    subject = _member_subject(outer, old_class, name, old)
    if isinstance(new, Definition) and _must_now_be_supplied(old_class, new_class, old, new):
        before = describe(subject.name, old) if isinstance(old, Definition) else None
        subject = replace(subject, at=new.location, before=before, after=describe(subject.name, new))
        use = (
            f"implementation: {outer.paths[0]} = mine"
            if is_protocol(new_class)
            else f"type('Mine', ({outer.paths[0]},), methods)()"
        )
        yield (
            (None, new),
            subject.change(shared.MEMBER_REQUIRED, "now has to be implemented.", f"{use}  # with no {name}"),
        )
    elif not is_public_member(declared):
        return
    elif not isinstance(old, Definition):
        if isinstance(new, Definition) and old is None and new.parent in private_part(new_class)[0]:
            subject = replace(subject, at=new.location, after=describe(subject.name, new))
            yield (None, new), subject.change(shared.ADDED, "is new.")
    elif isinstance(new, Definition):
        is_implemented = (is_abstract(old) and is_abstract(new)) or (is_protocol(old_class) and is_protocol(new_class))
        for cause, change in compare(subject, old, new, depth + 1):
            yield cause, widen_to_implementers(change) if is_implemented else change
    elif new in (None, UNKNOWN) and not any(old.parent == base for base, is_proved in lost if is_proved):
        yield (old, None), _removal(subject, old, new_class, may_remain=new == UNKNOWN)


def _member_subject(outer: Subject, cls: Definition, name: str, member: Definition | External | None) -> Subject:
    on_class = isinstance(member, Definition) and (
        is_class(member)
        or name.isupper()
        or is_enum(cls)
        or (isinstance(member.declared, Function) and not needs_instance(member))
    )
    subject = outer.member(name, on_class)
    return (
        replace(subject, use=f"{subject.use.rpartition('.')[0]}[{name!r}]") if inherits(cls, "TypedDict") else subject
    )


def _must_now_be_supplied(
    old_class: Definition, new_class: Definition, old: Definition | External | None, new: Definition
) -> bool:
    if is_protocol(old_class) and is_protocol(new_class):
        return old is None and (is_public_member(new) or not new.name.startswith("__"))
    return is_abstract(new) and (old is None or (isinstance(old, Definition) and not is_abstract(old)))


def _removal(subject: Subject, old: Definition, new_class: Definition, may_remain: bool) -> Change:
    is_method = isinstance(old.declared, Function) and not is_property(old)
    example = f"{subject.use}({arguments_for(forms_of(old, True)[0])})" if is_method else subject.use
    subject = replace(subject, at=old.location, before=describe(subject.name, old))
    change = subject.change(shared.REMOVED, "was removed.", example)
    is_dynamic = not is_method and any(body_of(cls).is_dynamic for cls in own_ancestry(new_class))
    if may_remain or is_dynamic:
        return unproved(change, "It may still come from a base class or be set dynamically.")
    return change
