"""The changes between two declarations of one public type or value."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds
from semver_bot._surfaces.subject import Subject
from semver_bot._surfaces.typescript.comparing.examples import Examples, type_name, variable_for
from semver_bot._surfaces.typescript.comparing.inheritance import ObjectChanges
from semver_bot._surfaces.typescript.comparing.severity import Severity
from semver_bot._surfaces.typescript.comparing.subject import undecided
from semver_bot._surfaces.typescript.comparing.types import Usage, type_changes
from semver_bot._surfaces.typescript.kinds import TYPE_ARGUMENTS_REJECTED
from semver_bot._surfaces.typescript.model import CALL, UNKNOWN, UNSTATED, Function, Reference, Type
from semver_bot._surfaces.typescript.rendering import rendered, short
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.traversal import substituted
from semver_bot._surfaces.typescript.types.calls import type_parameter_misfit
from semver_bot._surfaces.typescript.types.fitting import Fitter


def declaration_changes(fitter: Fitter, subject: Subject, old: Entity, new: Entity) -> Iterator[Finding]:
    # An enum's type is its members, which are compared with its value.
    if fitter.sameness.unchanged(old, new) or (old.first.sort == "enum" and not old.is_value):
        return
    if old.first.sort == "enum" and new.first.modifier == "const" != old.first.modifier:
        example = f"Object.keys({subject.usage});"
        yield subject.found(kinds.KIND_CHANGED, "is now a `const enum`, which is no object.", example)
    was, now = old.reference, new.reference
    if not old.is_value:
        chosen = fitter.chosen(old.declarations[0].type_parameters)
        yield from _type_parameter_changes(fitter, subject, old, new, chosen)
        chosen |= _defaults_of_lost(old, new, chosen)
        was, now = replace(was, arguments=tuple(chosen.values())), replace(now, arguments=_arguments_for(new, chosen))
    if _goes_by_members(fitter, was, now):
        yield from ObjectChanges(fitter, subject, old, new, was, now).all()
    else:
        yield from _whole_changes(fitter, subject, old, fitter.evaluator.written(was), fitter.evaluator.written(now))


def _defaults_of_lost(old: Entity, new: Entity, chosen: dict[str, Type]) -> dict[str, Type]:
    """A lost type parameter is a break already, so the members are compared for callers who left it out."""
    before, kept = old.declarations[0].type_parameters, {parameter.name for parameter in new.first.type_parameters}
    lost = (parameter for parameter in before if parameter.name not in kept and len(kept) < len(before))
    return {parameter.name: substituted(parameter.default, chosen) for parameter in lost if parameter.default}


def _arguments_for(new: Entity, chosen: dict[str, Type]) -> tuple[Type, ...]:
    """By position. Where the number of parameters rules that out, and so is a break already, by name."""
    parameters = new.first.type_parameters
    if sum(parameter.default is None for parameter in parameters) <= len(chosen) <= len(parameters):
        return tuple(chosen.values())
    return tuple(chosen.get(parameter.name, UNSTATED) for parameter in parameters)


def _goes_by_members(fitter: Fitter, was: Reference, now: Reference) -> bool:
    """A function is compared whole, and so are two uses of one public type."""
    before, after = fitter.evaluator.shape(was), fitter.evaluator.shape(now)
    old, new = fitter.evaluator.written(was), fitter.evaluator.written(now)
    if not (before and after) or fitter.sameness.name_one_declaration(old, new):
        return False
    return not isinstance(new, Function) or (CALL in before.by_name() and not isinstance(old, Function))


def _type_parameter_changes(
    fitter: Fitter, subject: Subject, old: Entity, new: Entity, chosen: dict[str, Type]
) -> Iterator[Finding]:
    before, after = old.declarations[0].type_parameters, new.declarations[0].type_parameters
    misfit = type_parameter_misfit(fitter, before, after, chosen)
    if misfit and misfit.certain:
        are_too_few = misfit.source == UNSTATED and len(after) >= len(before)
        listed = [parameter for parameter in before if not (are_too_few and parameter.default)]
        arguments = short(", ".join(rendered(parameter.constraint or UNKNOWN) for parameter in listed))
        example = f"let {variable_for(subject.title)}: {subject.usage}{f'<{arguments}>' if arguments else ''};"
        yield subject.found(TYPE_ARGUMENTS_REJECTED, "no longer takes all the type arguments that it did.", example)
        return
    defaults = {
        position: (was.default, now.default)
        for position, (was, now) in enumerate(zip(before, after, strict=False))
        if was.default and now.default and not fitter.sameness.same(was.default, now.default)
    }
    for position, (was, now) in defaults.items():
        if _exclude_each_other(fitter, was, now) and any(
            variance.sign for variance in fitter.variances.of_parameter(old, position)
        ):
            name, given = after[position].name, ", ".join(["any"] * position + [rendered(was)])
            example = f"const kept: {subject.usage}<{short(given)}> = value as {type_name(subject.usage, old)};"
            predicate = f"now defaults `{name}` to `{short(rendered(now))}`, not `{short(rendered(was))}`."
            yield subject.found(kinds.DEFAULT_CHANGED, predicate, example, [name])
            return
    if misfit or defaults:
        yield undecided(subject, "has other defaults or constraints for its type parameters.")
    elif len(after) > len(before):
        yield subject.found(kinds.EXTENDED, "takes another type argument.")


def _exclude_each_other(fitter: Fitter, old: Type, new: Type) -> bool:
    misfits = (fitter.misfit(new, old, provides=True), fitter.misfit(old, new, provides=False))
    return all(misfit and misfit.certain and not misfit.trail for misfit in misfits)


def _whole_changes(fitter: Fitter, subject: Subject, entity: Entity, old: Type, new: Type) -> Iterator[Finding]:
    severity, variable = Severity(fitter.variances, entity), variable_for(subject.title)
    usage = Usage(
        subject.usage if entity.is_value else variable,
        lambda value: f"const {variable}: {type_name(subject.usage, entity)} = {value};",
        severity.weigh_read,
        None if entity.is_value else severity.weigh_written,
        is_constant=entity.is_value,
    )
    for change in type_changes(fitter, subject, old, new, usage):
        if change.kind == kinds.TYPE_CHANGED.id and entity.first.sort == "function":
            example = Examples(fitter.evaluator).use(subject.usage, old)
            yield subject.found(kinds.KIND_CHANGED, "can no longer be called as it was.", example)
        else:
            yield change
