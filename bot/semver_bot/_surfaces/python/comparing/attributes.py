"""Compares what is read and assigned: variables, fields, enum members, properties and type aliases."""

import ast
from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import shorten
from semver_bot._surfaces.python.reading.expressions import head_of, last_word, parse_expression
from semver_bot._surfaces.python.reading.records import Function, Variable, expressions_in
from semver_bot._surfaces.python.resolving.classes import find_member, inherits, is_enum
from semver_bot._surfaces.python.resolving.decorators import (
    has_decorator,
    is_read_only,
)
from semver_bot._surfaces.python.resolving.fields import generator_of, is_frozen, is_only_returned
from semver_bot._surfaces.python.resolving.targets import Definition, is_class
from semver_bot._surfaces.python.resolving.values import Plain, enum_values, evaluate, same_value
from semver_bot._surfaces.python.stdlib import is_standard
from semver_bot._surfaces.python.types.annotations import aliased_type, type_of
from semver_bot._surfaces.python.types.model import ANY, NONE, Type, spell
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved


def declared_type(definition: Definition) -> Type:
    declared = definition.declared
    if isinstance(declared, Variable):
        return ANY if (declared.annotation or "").endswith("TypeAlias") else type_of(definition, declared.annotation)
    return type_of(definition, declared.signature.returns) if isinstance(declared, Function) else ANY


def compare_attribute(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    if old.parent and new.parent and is_enum(new.parent) and _is_enum_member(old):
        yield from _compare_enum_member(subject, old.parent, new.parent, old.name)
        return
    if old.declared == new.declared and subject.reads_alike(old, new, *expressions_in(old.declared)):
        return
    if _is_meant_to_be_assigned(old) and is_read_only(new):
        change = subject.found(shared.MADE_READ_ONLY, "can no longer be assigned.", f"{subject.usage} = value")
        yield unproved(change, "It was a descriptor, which may have refused that too.") if _may_guard(old) else change
    elif _is_meant_to_be_assigned(old) and _is_declared_constant(new):
        yield subject.found(shared.UNDECIDED, "is now declared constant, so type checkers refuse to assign it.")
    yield from _compare_setters(subject, old, new)
    if narrowing := _compare_aliases(subject, old, new):
        yield narrowing
        return
    yield from _compare_declared_types(subject, old, new)
    if isinstance(old.declared, Variable) and isinstance(new.declared, Variable):
        is_for_the_class = old.name.isupper() or "ClassVar" in (old.declared.annotation or "")
        if is_for_the_class and old.declared.value and new.declared.on_instance:
            yield subject.found(kinds.NEEDS_INSTANCE, "is now set on instances only.", subject.paths[0])
        yield from _compare_constants(subject, old, old.declared.value, new, new.declared.value)


def _is_enum_member(attribute: Definition) -> bool:
    return (
        attribute.parent is not None and is_enum(attribute.parent) and attribute.name in enum_values(attribute.parent)
    )


def _may_guard(attribute: Definition) -> bool:
    """Whether a class's variable may be a descriptor that decides on assignments."""
    value = parse_expression(attribute.declared.value or "") if isinstance(attribute.declared, Variable) else None
    if not isinstance(value, ast.Call) or attribute.parent is None or generator_of(attribute.parent):
        return False
    maker = attribute.scope.package.resolve(attribute.scope, head_of(value))
    if isinstance(maker, Definition) and is_class(maker):
        return find_member(maker, "__set__") is not None
    return isinstance(maker, Definition) or maker.name == "builtins.property" or not is_standard(maker.name)


def _is_meant_to_be_assigned(attribute: Definition) -> bool:
    if isinstance(attribute.declared, Function):
        return attribute.declared.has_setter
    return not (_is_declared_constant(attribute) or (attribute.parent and is_frozen(attribute.parent)))


def _is_declared_constant(attribute: Definition) -> bool:
    """`Final` or `ReadOnly`, on a member whose name does not say so already."""
    annotation = attribute.declared.annotation if isinstance(attribute.declared, Variable) else None
    is_final = last_word(parse_expression(annotation or "")) in ("Final", "ReadOnly")
    return is_final and attribute.parent is not None and not attribute.name.isupper()


def _compare_setters(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    if isinstance(old.declared, Function) and isinstance(new.declared, Function):
        if old.declared.has_deleter and not new.declared.has_deleter and has_decorator(new, "property"):
            yield subject.found(shared.MADE_READ_ONLY, "can no longer be deleted.", f"del {subject.usage}")
        before, after = type_of(old, old.declared.setter_annotation), type_of(new, new.declared.setter_annotation)
        if refused := Subtyping(subject.package, for_input=True).misfit(before, after):
            example = f"def use(value: {spell(refused)}): {subject.usage} = value"
            yield subject.found(
                shared.TYPE_CHANGED, f"can no longer be set to `{spell(refused)}`.", example, only_annotations=True
            )


def _compare_aliases(subject: PythonSubject, old: Definition, new: Definition) -> Finding | None:
    before, after = aliased_type(old), aliased_type(new)
    if before and after and (refused := Subtyping(subject.package, for_input=True).misfit(before, after)):
        example = f"def use(value: {spell(refused)}) -> {subject.paths[0]}: return value"
        return subject.found(
            shared.TYPE_CHANGED, f"no longer covers `{spell(refused)}`.", example, only_annotations=True
        )
    return None


def _compare_enum_member(subject: PythonSubject, old: Definition, new: Definition, name: str) -> Iterator[Finding]:
    before, after = enum_values(old)[name], enum_values(new).get(name)
    if after and same_value(before, after, subject.package) is False:
        was, now = (shorten(repr(v.value)) if isinstance(v, Plain) else None for v in (before, after))
        example = f"{subject.paths[0].rpartition('.')[0]}({was or 'stored'}) is {subject.paths[0]}"
        message = f"is now `{now}`, not `{was}`." if was and now else "has another value."
        yield subject.found(shared.ENUM_VALUE_CHANGED, message, example)


def _compare_declared_types(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    before, after = declared_type(old), declared_type(new)
    subtyping = Subtyping(subject.package)
    result = True if before == NONE else subtyping.fits(after, before)
    is_key = new.parent is not None and inherits(new.parent, "TypedDict") and not is_only_returned(new.parent)
    if result is False and is_key and subtyping.fits(before, after):
        result = None  # A wider key is harmless where the library only receives the dictionary.
    message = f"is now `{spell(after)}`, not `{spell(before)}`."
    if result is False:
        yield subject.found(
            shared.TYPE_CHANGED, message, f"value: {spell(before)} = {subject.usage}", only_annotations=True
        )
    elif result is None and spell(before) != spell(after):
        yield subject.found(shared.UNDECIDED, f"{message} That may or may not break a caller.")


def _compare_constants(
    subject: PythonSubject, old: Definition, was: str | None, new: Definition, now: str | None
) -> Iterator[Finding]:
    is_field = new.parent is not None and generator_of(new.parent) is not None
    if was is None or now is None or is_field or "version" in new.name.lower():
        return
    if was == now or _is_same_alias(subject, old, new):
        return
    if same_value(evaluate(old, was), evaluate(new, now), subject.package) is not True:
        yield subject.found(shared.VALUE_CHANGED, "has another value.")


def _is_same_alias(subject: PythonSubject, old: Definition, new: Definition) -> bool:
    before, after, subtyping = aliased_type(old), aliased_type(new), Subtyping(subject.package)
    return bool(before and after and subtyping.fits(before, after) and subtyping.fits(after, before))
