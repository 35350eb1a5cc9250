"""One function from its several declarations."""

from msgspec import Struct
from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.typescript.model import Function, Signature, merged_marks
from semver_bot._surfaces.typescript.reading.comments import deprecated_parameters
from semver_bot._surfaces.typescript.reading.jsdoc_types import documented_overloads
from semver_bot._surfaces.typescript.reading.reader import Reader


class Overload(Struct, frozen=True):
    """One declaration of a function or a method."""

    signatures: tuple[Signature, ...]
    """Several only where JSDoc comments describe the overloads."""
    marks: Marks
    has_body: bool

    @property
    def parameter_names(self) -> list[str]:
        return [parameter.name for signature in self.signatures for parameter in signature.parameters]


def read_overload(reader: Reader, node: Node, marks: Marks) -> Overload:
    signatures = documented_overloads(reader, node) or (reader.signature(node),)
    form = Overload(signatures, marks, has_body=node.child_by_field_name("body") is not None)
    if parts := deprecated_parameters(node, form.parameter_names):
        return replace(form, marks=replace(marks, deprecated_parts=parts))
    return form


def overloaded(forms: list[Overload]) -> tuple[Function, Marks]:
    """Callers see only the overloads, if there are any. A mark counts for the function if it is on all of them."""
    declared = [form for form in forms if not form.has_body] or forms
    visible = [form for form in declared if not form.marks.internal] or declared
    are_all_deprecated = all(form.marks.deprecation is not None for form in visible)
    marks = replace(
        visible[0].marks,
        deprecation=visible[0].marks.deprecation if are_all_deprecated else None,
        experimental=all(form.marks.experimental for form in visible),
        deprecated_parts=_deprecated_parts(forms, visible),
    )
    if len(declared) < len(forms):
        implementation = next(form for form in forms if form.has_body)
        marks = merged_marks(marks, replace(implementation.marks, internal=False))
    return Function(tuple(signature for form in visible for signature in form.signatures)), marks


def _deprecated_parts(forms: list[Overload], visible: list[Overload]) -> tuple[tuple[str, str], ...]:
    """The parameters that are marked themselves, and those that only deprecated overloads take."""
    parts = dict(part for form in forms for part in form.marks.deprecated_parts)
    current = [form for form in visible if form.marks.deprecation is None]
    still_taken = {name for form in current for name in form.parameter_names}
    for form in visible:
        if current and form.marks.deprecation is not None:
            parts |= {name: form.marks.deprecation for name in form.parameter_names if name not in still_taken}
    return tuple(parts.items())
