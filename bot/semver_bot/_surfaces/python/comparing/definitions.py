"""Compares what one public name stood for with what it stands for now, classes' members aside."""

import ast
from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.attributes import compare_attribute, declared_type
from semver_bot._surfaces.python.comparing.callables import compare_callables
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import arguments_for, declare
from semver_bot._surfaces.python.reading.expressions import parse_expression
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import is_enum
from semver_bot._surfaces.python.resolving.decorators import (
    has_decorator,
    is_property,
    may_be_replaced,
    needs_instance,
)
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.forms import forms_of
from semver_bot._surfaces.python.resolving.targets import Definition, is_class
from semver_bot._surfaces.python.types.model import ANY, Callback, members_of
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved

_LITERALS = (ast.Constant, ast.List, ast.Tuple, ast.Set, ast.Dict, ast.JoinedStr)


def with_both(subject: PythonSubject, old: Definition, new: Definition) -> PythonSubject:
    return replace(subject, at=new.location, before=declare(subject.title, old), after=declare(subject.title, new))


def compare_marks(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    if (deprecation := deprecation_of(new)) and not deprecation_of(old):
        yield subject.found(shared.DEPRECATED, f"is deprecated. {deprecation.message}".strip())
    became_final = has_decorator(new, "final") and not has_decorator(old, "final") and is_class(old) == is_class(new)
    if became_final and (example := _subclassing(subject, new)):
        yield subject.found(shared.MADE_FINAL, "is now final.", example, only_implementers=True, only_annotations=True)


def _subclassing(subject: PythonSubject, definition: Definition) -> str | None:
    """A caller's line that subclasses the class or overrides the method, if a caller can."""
    if is_class(definition) and not is_enum(definition):
        return f"class Mine({subject.paths[0]}): ..."
    if subject.owner:
        return f"class Mine({subject.paths[0].rpartition('.')[0]}): {definition.name} = override"
    return None


def _is_function(definition: Definition) -> bool:
    return isinstance(definition.declared, Function) and not is_property(definition)


def compare_values(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    """For any two definitions, unless both are classes."""
    if is_class(old):
        change = subject.found(shared.KIND_CHANGED, "is no longer a class.", f"isinstance(value, {subject.usage})")
        is_proved = _is_function(new) or _is_plain_data(new)
        yield change if is_proved else unproved(change, "What it is now cannot be read.")
    elif _is_function(old):
        yield from _compare_function(subject, old, new)
    elif _is_function(new):
        if is_property(old) or _is_plain_data(old):
            change = subject.found(shared.KIND_CHANGED, "now has to be called.", f"value = {subject.usage}")
            yield unproved(change, "Its decorator may make up for it.") if may_be_replaced(new) else change
    elif not is_class(new):
        yield from compare_attribute(subject, old, new)
        if not subject.owner and (cls := old.scope.package.class_of_instance(old)) and not nearby_paths(cls):
            yield from compare_callables(subject, forms_of(old), forms_of(new))  # Its class cannot answer for it.


def _compare_function(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    is_method = subject.owner is not None
    old_forms = forms_of(old, is_method)
    example = f"{subject.usage}({arguments_for(old_forms[0])})"
    if is_property(new) or _is_plain_data(new):
        change = subject.found(shared.KIND_CHANGED, "can no longer be called.", example)
        may_be_callable = isinstance(declared_type(new), Callback) or may_be_replaced(old)
        yield unproved(change, "A decorator or its type may make up for it.") if may_be_callable else change
        return
    if is_method and _is_function(new) and needs_instance(new) and old.parent and not needs_instance(old):
        if not may_be_replaced(new):
            yield subject.found(kinds.NEEDS_INSTANCE, "now needs an instance.", example)
        return
    yield from compare_callables(subject, old_forms, forms_of(new, is_method))


def _is_plain_data(definition: Definition) -> bool:
    """Whether it is surely not callable."""
    declared = definition.declared
    if not isinstance(declared, Variable) or declared.varies:
        return False
    if declared.value not in (None, "None", "..."):
        return isinstance(parse_expression(declared.value or ""), _LITERALS)
    own = declared_type(definition)
    is_callable = Subtyping(definition.scope.package).fits(own, Callback(None, ANY))
    return is_callable is False and not any(isinstance(member, Callback) for member in members_of(own))
