"""Compares what one public name stood for with what it stands for now, classes' members aside."""

import ast
from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.callables import compare_callables
from semver_bot._surfaces.python.comparing.subject import Subject, unproved
from semver_bot._surfaces.python.comparing.subtyping import Subtyping
from semver_bot._surfaces.python.display import arguments_for, describe, shorten
from semver_bot._surfaces.python.reading.expressions import parse_expression
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.annotations import ANY, NONE, Callback, Type, spell, type_of
from semver_bot._surfaces.python.resolving.classes import inherits, is_class, is_enum
from semver_bot._surfaces.python.resolving.decorators import (
    has_decorator,
    is_property,
    is_read_only,
    needs_instance,
    unknown_decorators,
)
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.fields import generator_of, is_frozen
from semver_bot._surfaces.python.resolving.forms import forms_of
from semver_bot._surfaces.python.resolving.package import Definition
from semver_bot._surfaces.python.resolving.values import Plain, enum_values, evaluate, same_value

_LITERALS = (ast.Constant, ast.List, ast.Tuple, ast.Set, ast.Dict, ast.JoinedStr)


def with_both(subject: Subject, old: Definition, new: Definition) -> Subject:
    return replace(subject, at=new.location, before=describe(subject.name, old), after=describe(subject.name, new))


def compare_marks(subject: Subject, old: Definition, new: Definition) -> Iterator[Change]:
    if (deprecation := deprecation_of(new)) and not deprecation_of(old):
        yield subject.change(shared.DEPRECATED, f"is deprecated. {deprecation.message}".strip())
    if is_class(new) and has_decorator(new, "final") and not has_decorator(old, "final") and not is_enum(new):
        yield subject.change(shared.MADE_FINAL, "is now final.", f"class Mine({subject.paths[0]}): ...")
    elif new.parent and has_decorator(new, "final") and not has_decorator(old, "final"):
        example = f"class Mine({subject.paths[0].rpartition('.')[0]}): {new.name} = ..."
        yield subject.change(shared.MADE_FINAL, "is now final.", example)


def _is_function(definition: Definition) -> bool:
    return isinstance(definition.declared, Function) and not is_property(definition)


def compare_values(subject: Subject, old: Definition, new: Definition) -> Iterator[Change]:
    """For any two definitions, unless both are classes."""
    if is_class(old):
        change = subject.change(shared.KIND_CHANGED, "is no longer a class.", f"isinstance(value, {subject.use})")
        is_proved = _is_function(new) or _is_plain_data(new)
        yield change if is_proved else unproved(change, "What it is now cannot be read.")
    elif _is_function(old):
        yield from _compare_function(subject, old, new)
    elif _is_function(new):
        if is_property(old) or _is_plain_data(old):
            change = subject.change(shared.KIND_CHANGED, "now has to be called.", f"value = {subject.use}")
            yield unproved(change, "Its decorator may make up for it.") if unknown_decorators(new) else change
    elif not is_class(new):
        yield from _compare_attribute(subject, old, new)


def _compare_function(subject: Subject, old: Definition, new: Definition) -> Iterator[Change]:
    is_method = subject.owner is not None
    old_forms = forms_of(old, is_method)
    example = f"{subject.use}({arguments_for(old_forms[0])})"
    if is_property(new) or _is_plain_data(new):
        change = subject.change(shared.KIND_CHANGED, "can no longer be called.", example)
        may_be_callable = isinstance(_declared_type(new), Callback) or unknown_decorators(old)
        yield unproved(change, "A decorator or its type may make up for it.") if may_be_callable else change
        return
    if is_method and _is_function(new) and needs_instance(new) and old.parent and not needs_instance(old):
        if not unknown_decorators(new):
            yield subject.change(kinds.NEEDS_INSTANCE, "now needs an instance.", example)
        return
    yield from compare_callables(subject, old_forms, forms_of(new, is_method))


def _is_plain_data(definition: Definition) -> bool:
    """Whether it is surely not callable."""
    declared = definition.declared
    if not isinstance(declared, Variable) or declared.varies:
        return False
    if declared.value not in (None, "None", "..."):
        return isinstance(parse_expression(declared.value or ""), _LITERALS)
    own = _declared_type(definition)
    return (
        own != ANY
        and Subtyping(definition.scope.package).fits(own, Callback(None, ANY)) is False
        and "Callable" not in spell(own)
    )


def _declared_type(definition: Definition) -> Type:
    declared = definition.declared
    if isinstance(declared, Variable):
        return ANY if (declared.annotation or "").endswith("TypeAlias") else type_of(definition, declared.annotation)
    return type_of(definition, declared.signature.returns) if isinstance(declared, Function) else ANY


def _compare_attribute(subject: Subject, old: Definition, new: Definition) -> Iterator[Change]:
    """Variables, fields, enum members and properties."""
    if (
        old.parent
        and new.parent
        and is_enum(old.parent)
        and is_enum(new.parent)
        and old.name in enum_values(old.parent)
    ):
        yield from _compare_enum_member(subject, old.parent, new.parent, old.name)
        return
    was_writable = not is_read_only(old) and not (old.parent and is_frozen(old.parent))
    is_writable_for_sure = isinstance(old.declared, Variable) or has_decorator(old, "property", "cached_property")
    if was_writable and is_writable_for_sure and is_read_only(new) and not has_decorator(old, "cached_property"):
        yield subject.change(shared.MADE_READ_ONLY, "can no longer be assigned.", f"{subject.use} = value")
    yield from _compare_declared_types(subject, old, new)
    if isinstance(old.declared, Variable) and isinstance(new.declared, Variable):
        is_for_the_class = old.name.isupper() or "ClassVar" in (old.declared.annotation or "")
        if is_for_the_class and old.declared.value and new.declared.on_instance:
            yield subject.change(kinds.NEEDS_INSTANCE, "is now set on instances only.", subject.paths[0])
        yield from _compare_constants(subject, old, old.declared.value, new, new.declared.value)


def _compare_enum_member(subject: Subject, old: Definition, new: Definition, name: str) -> Iterator[Change]:
    before, after = enum_values(old)[name], enum_values(new).get(name)
    if after and same_value(before, after, subject.package) is False:
        was, now = (shorten(repr(v.value)) if isinstance(v, Plain) else None for v in (before, after))
        example = f"{subject.paths[0].rpartition('.')[0]}({was or 'stored'}) is {subject.paths[0]}"
        message = f"is now `{now}`, not `{was}`." if was and now else "has another value."
        yield subject.change(shared.ENUM_VALUE_CHANGED, message, example)


def _compare_declared_types(subject: Subject, old: Definition, new: Definition) -> Iterator[Change]:
    before, after = _declared_type(old), _declared_type(new)
    subtyping = Subtyping(subject.package)
    result = True if before == NONE else subtyping.fits(after, before)
    if result is False and new.parent and inherits(new.parent, "TypedDict") and subtyping.fits(before, after):
        result = None  # A wider key is harmless where the library only receives the dictionary.
    message = f"is now `{spell(after)}`, not `{spell(before)}`."
    if result is False:
        yield subject.change(shared.TYPE_CHANGED, message, f"value: {spell(before)} = {subject.use}")
    elif result is None and spell(before) != spell(after):
        yield subject.change(shared.UNDECIDED, f"{message} That may or may not break a caller.")


def _compare_constants(
    subject: Subject, old: Definition, was: str | None, new: Definition, now: str | None
) -> Iterator[Change]:
    is_field = new.parent is not None and generator_of(new.parent) is not None
    if was is None or now is None or is_field or "version" in new.name.lower():
        return
    if was != now and same_value(evaluate(old, was), evaluate(new, now), subject.package) is not True:
        yield subject.change(shared.VALUE_CHANGED, "has another value.")
