"""Changes to package-level functions, variables and constants."""

from collections.abc import Iterator

from semver_bot._surfaces import kinds
from semver_bot._surfaces.go.comparing.differences import Difference, GoSubject
from semver_bot._surfaces.go.comparing.signatures import (
    compare_signatures,
    compare_type_parameters,
    compare_value_types,
    type_changed,
)
from semver_bot._surfaces.go.reading.terms import spell
from semver_bot._surfaces.go.resolving.constants import Operand, is_enum_member, operand_of
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.go.types.identity import Versions

_MAX_VALUE_SHOWN = 40


def compare_functions(versions: Versions, subject: GoSubject, old: Site, new: Site) -> Iterator[Difference]:
    """The new one may be a variable, which serves every use of a function of its type."""
    before, after = versions.old.type_parameters(old), versions.new.type_parameters(new)
    yield from compare_type_parameters(versions, subject, before, after, "_ = ")
    signature = versions.new.underlying(operand_of(versions.new, new).type)
    if signature.form in {"named", "unknown"}:
        yield subject.differs(kinds.UNDECIDED, "is now a variable whose type cannot be read")
    elif signature.form != "func":
        example = f"var _ {spell(versions.old.written_type(old))} = {subject.usage}"
        yield subject.differs(kinds.KIND_CHANGED, "is now a variable, not a function", example)
    elif len(before) == len(after):
        yield from compare_signatures(versions, subject, versions.old.written_type(old), signature, "result")


def compare_variables(versions: Versions, subject: GoSubject, old: Site, new: Site) -> Iterator[Difference]:
    before, after = operand_of(versions.old, old), operand_of(versions.new, new)
    yield from compare_value_types(versions, subject, before.type, after.type, "both")


def compare_constants(versions: Versions, subject: GoSubject, old: Site, new: Site) -> Iterator[Difference]:
    before, after = operand_of(versions.old, old), operand_of(versions.new, new)
    same_type = versions.same(before.type, after.type, "result")
    if same_type is None:
        yield subject.differs(kinds.UNDECIDED, "has a type that may or may not be the old one")
    elif before.untyped and not after.untyped:
        predicate = f"now has the type `{spell(after.type, versions.import_path)}`"
        example = f"type mine {spell(before.type)}; var _ mine = {subject.usage}"
        yield subject.differs(kinds.TYPE_CHANGED, predicate, example)
    elif not same_type:
        example = f"value := {subject.usage}; var _ {spell(before.type)} = value"
        yield type_changed(versions, subject, before.type, after.type, example)
    elif before.value is None or after.value is None:
        if before.shown != after.shown:
            yield subject.differs(kinds.VALUE_CHANGED, "may have another value")
    elif before.value != after.value:
        predicate = f"is now {_brief(after)}, not {_brief(before)}"
        if is_enum_member(versions.old, old):
            yield subject.differs(kinds.ENUM_VALUE_CHANGED, predicate, f"{subject.usage} == {before.shown}")
        else:
            yield subject.differs(kinds.VALUE_CHANGED, predicate)


def _brief(operand: Operand) -> str:
    shown = operand.shown
    return f"`{shown if len(shown) <= _MAX_VALUE_SHOWN else shown[:_MAX_VALUE_SHOWN] + '...'}`"
