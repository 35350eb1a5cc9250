"""Makes a class's record, once the statements of its body have been read."""

import ast

from semver_bot._languages.python.syntax import TYPE_PARAMETERS
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.attributes import ANY_NAME
from semver_bot._surfaces.python.reading.expressions import source_of
from semver_bot._surfaces.python.reading.factories import class_from_call
from semver_bot._surfaces.python.reading.functions import split_type_parameters
from semver_bot._surfaces.python.reading.marks import docstring, read_class_marks
from semver_bot._surfaces.python.reading.records import Class, Declaration, Function, Served, Variable

_ORDERING = ("__lt__", "__le__", "__gt__", "__ge__")
_GENERATES_ORDERING = lazy_pattern(r"total_ordering|\border=True")


def class_record(
    node: ast.ClassDef, members: dict[str, Declaration], order: tuple[str, ...], served: tuple[Served, ...]
) -> Class:
    bases = list(map(source_of, node.bases))
    decorators = tuple(map(source_of, node.decorator_list))
    if any(map(_GENERATES_ORDERING.search, decorators)):
        members = {name: Variable() for name in _ORDERING} | members
    if made := _base_made_by_a_call(node):
        bases[0] = made.bases[0]
        members = made.members | members
        order = made.order
    keywords = {keyword.arg: keyword.value for keyword in node.keywords if keyword.arg}
    _, type_parameters = split_type_parameters(keywords.pop(TYPE_PARAMETERS, None))
    constructor = members.get("__init__")
    parameters = constructor.signature.parameters if isinstance(constructor, Function) else ()
    return Class(
        marks=read_class_marks(docstring(node.body), [each.name for each in parameters]),
        sets_unread_attributes=members.pop(ANY_NAME, None) is not None,
        bases=tuple(bases),
        keywords={name: source_of(value) for name, value in keywords.items()},
        decorators=decorators,
        members=members,
        order=order,
        type_parameters=type_parameters,
        served=served,
    )


def _base_made_by_a_call(node: ast.ClassDef) -> Class | None:
    """The base in `class Point(namedtuple(...))`."""
    if node.bases and isinstance(node.bases[0], ast.Call):
        return class_from_call(node.bases[0])
    return None
