"""Which declaration a name has after an assignment, or after two branches have bound it."""

import ast
from collections.abc import Mapping

from msgspec.structs import replace

from semver_bot._surfaces.python.reading.expressions import last_word, optional_source
from semver_bot._surfaces.python.reading.factories import declared_by, decorated_by_hand
from semver_bot._surfaces.python.reading.marks import read_marks
from semver_bot._surfaces.python.reading.records import UNREAD, Class, Declaration, Function, Import, Variable
from semver_bot._surfaces.python.stdlib import is_standard

_PLUMBING = {"TypeVar", "ParamSpec", "TypeVarTuple", "getLogger", "get_logger"}


def assigned(
    name: str, annotation: str | None, value: ast.expr | None, doc: str, members: Mapping[str, Declaration]
) -> Declaration:
    earlier, marks = members.get(name), read_marks(doc)
    if value is not None and (declared := declared_by(value, members)):
        return replace(declared, marks=marks) if doc else declared
    if isinstance(value, ast.Call) and (decorated := decorated_by_hand(name, value, members)):
        return decorated
    if isinstance(value, ast.Name) and isinstance(earlier, Import) and value.id == name:
        return replace(earlier, explicit=True)
    return Variable(
        marks=marks,
        incidental=isinstance(value, ast.Call) and last_word(value) in _PLUMBING,
        annotation=annotation or (earlier.annotation if isinstance(earlier, Variable) else None),
        value=optional_source(value),
    )


def either(first: Declaration, second: Declaration) -> Declaration:
    """The declaration that speaks for a name that two branches bind."""
    if isinstance(first, Variable) and isinstance(second, Variable):
        if first == second:
            return first
        other_values = () if second.value == first.value else (second.value or UNREAD,)
        additions = dict.fromkeys((*first.additions, *second.additions, *other_values))
        return replace(first, varies=True, additions=tuple(additions))
    if isinstance(first, Class) and isinstance(second, Class) and first.members is second.members:
        return second  # The branch has only added to the class.
    if isinstance(first, Variable) and first.value in ("None", None):
        return second
    is_own_or_third_party = isinstance(first, Import) and not is_standard(first.module)
    return second if is_own_or_third_party and isinstance(second, Function | Class) else first
