"""Compares two classes as wholes: what they inherit from, and what can be done with their instances."""

from collections.abc import Iterator
from enum import Enum
from typing import Literal

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import shorten, variable_for
from semver_bot._surfaces.python.reading.records import Variable
from semver_bot._surfaces.python.resolving.classes import (
    Base,
    ancestry,
    body_of,
    find_member,
    inherits,
    is_enum,
    is_marker,
    is_opaque,
    is_protocol,
    own_ancestry,
    private_part,
    runtime_class,
    short_name,
)
from semver_bot._surfaces.python.resolving.decorators import (
    class_builders,
    has_decorator,
)
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.fields import fields_of, generator_of, is_frozen
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.targets import (
    Definition,
    External,
    is_variable,
)
from semver_bot._surfaces.python.resolving.values import Plain, enum_values
from semver_bot._surfaces.python.types.annotations import type_argument_count
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved
from semver_bot._text import plural


def compare_classes(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    instance = variable_for(last_name(subject.title))
    yield from _compare_bases(subject, old, new)
    yield from _compare_fields(subject, old, new, instance)
    yield from _compare_hashing(subject, old, new, instance)
    yield from _compare_type_parameters(subject, old, new)
    yield from _compare_constants(subject, old, new)
    if has_decorator(old, "runtime_checkable") and is_protocol(new) and not _is_checkable(new):
        example = f"isinstance(value, {subject.paths[0]})"
        yield subject.found(shared.KIND_CHANGED, "can no longer be tested for at run time.", example)


def _is_checkable(protocol: Definition) -> bool:
    return any(has_decorator(ancestor, "runtime_checkable") for ancestor in own_ancestry(protocol))


@per_package({})
def lost_ancestors(old: Definition, new: Definition) -> dict[Base, bool]:
    """The ancestors that callers could test for and that are gone, each with whether that is proved."""
    subtyping = Subtyping(new.scope.package)
    still_above = set(map(short_name, private_part(new).above))
    gone = [base for base in private_part(old).above if short_name(base) not in still_above]
    has_new_unknown = set(map(short_name, filter(is_opaque, ancestry(new)))) - set(map(short_name, ancestry(old)))
    return {
        ancestor: not has_new_unknown and (result is False or isinstance(ancestor, External))
        for base in gone
        for ancestor in (ancestry(base) if isinstance(base, Definition) else (base,))
        if _is_testable(ancestor) and (result := subtyping.is_subclass(new, ancestor)) is not True
    }


def _is_testable(ancestor: Base) -> bool:
    if isinstance(ancestor, Definition):
        return bool(nearby_paths(ancestor)) and not is_protocol(ancestor)
    if known := runtime_class(ancestor):
        return not is_marker(ancestor) and "__subclasshook__" not in vars(known)
    return not is_marker(ancestor) and "." in ancestor.name and "._" not in f".{ancestor.name}"


def _compare_bases(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    if lost := lost_ancestors(old, new):
        base = max(lost, key=lost.__getitem__)
        example = f"assert issubclass({subject.paths[0]}, {_path_of(base)})"
        message = f"is no longer a subclass of `{short_name(base)}`."
        change = subject.found(shared.BASE_REMOVED, message, example, (short_name(base),))
        yield change if lost[base] else unproved(change, "A base that cannot be read may make up for it.")


def _path_of(base: Base) -> str:
    if isinstance(base, Definition):
        return nearby_paths(base)[0]
    return "tuple" if runtime_class(base) is tuple else base.name.removeprefix("builtins.")


def _compare_fields(subject: PythonSubject, old: Definition, new: Definition, instance: str) -> Iterator[Finding]:
    before, after = ([field.parameter.name for field in fields_of(cls)] for cls in (old, new))
    if before and len(after) > len(before) and all(inherits(cls, "NamedTuple", "namedtuple") for cls in (old, new)):
        example = f"{', '.join(before)}{',' * (len(before) == 1)} = {instance}"
        message = f"now has {len(after)} fields, not {len(before)}."
        yield subject.found(kinds.TUPLE_RESIZED, message, example, [name for name in after if name not in before])
    is_newly_frozen = is_frozen(new) and not is_frozen(old) and any(map(generator_of, private_part(new).inside))
    if is_newly_frozen and (writable := [name for name in after if is_variable(find_member(old, name))]):
        yield subject.found(shared.MADE_READ_ONLY, "is now frozen.", f"{instance}.{writable[0]} = value")


def _compare_constants(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    """A member of a plain `Enum`, unlike one of `IntEnum`, does not equal its value."""
    if is_enum(old) or [runtime_class(base) for base in ancestry(new)[1:]] != [Enum]:
        return
    for name in sorted(enum_values(new).keys() & enum_values(old).keys())[:1]:
        if isinstance(value := enum_values(old)[name], Plain):
            example = f"assert {subject.paths[0]}.{name} == {shorten(repr(value.value))}"
            yield subject.found(
                shared.KIND_CHANGED, "is now an enum, whose members do not equal their values.", example
            )


def _compare_hashing(subject: PythonSubject, old: Definition, new: Definition, instance: str) -> Iterator[Finding]:
    """`object` supplies `__hash__`, but not to a class that has an `__eq__` of its own."""
    before, after = _hash_of(old), _hash_of(new)
    if before in ("written", "inherited") and after in ("refused", "implied-away"):
        change = subject.found(kinds.MADE_UNHASHABLE, "can no longer be hashed.", f"hash({instance})")
        is_a_slip = (before, after) == ("inherited", "implied-away")
        yield unproved(change, "Define `__hash__` beside `__eq__` if callers may rely on it.") if is_a_slip else change


def _hash_of(cls: Definition) -> Literal["written", "inherited", "refused", "implied-away"] | None:
    """None where something that cannot be read has a say, or a public ancestor answers for it."""
    for ancestor in ancestry(cls):
        if isinstance(ancestor, External):
            if is_marker(ancestor):
                continue
            return None
        generator = generator_of(ancestor) if has_decorator(ancestor, "dataclass") else None
        if ancestor not in private_part(cls).inside or class_builders(ancestor) - {"dataclass"}:
            return None
        if member := body_of(ancestor).members.get("__hash__"):
            return "refused" if isinstance(member, Variable) and member.value == "None" else "written"
        if generator and generator.options.get("eq") != "False":
            return "written" if generator.is_on("frozen") or generator.is_on("unsafe_hash") else "implied-away"
        if "__eq__" in body_of(ancestor).members:
            return "implied-away"
    return "inherited"


def _compare_type_parameters(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    was, now = body_of(old), body_of(new)
    if (was.bases, was.type_parameters) == (now.bases, now.type_parameters):
        return
    before, after = type_argument_count(old), type_argument_count(new)
    if before and after is not None and after != before:
        message = f"now takes {plural(after, 'type argument')}, not {before}."
        yield subject.found(shared.TYPE_CHANGED, message, f"{subject.paths[0]}[{', '.join(['int'] * before)}]")
