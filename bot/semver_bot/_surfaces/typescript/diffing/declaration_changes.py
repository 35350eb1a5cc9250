"""The changes between two declarations of one public type or value."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds
from semver_bot._surfaces.typescript.checking.calls import type_parameter_misfit
from semver_bot._surfaces.typescript.checking.fitting import Fitter
from semver_bot._surfaces.typescript.diffing.examples import Examples, type_name, variable_for
from semver_bot._surfaces.typescript.diffing.inheritance import ObjectChanges
from semver_bot._surfaces.typescript.diffing.stance import Stance
from semver_bot._surfaces.typescript.diffing.subject import Subject
from semver_bot._surfaces.typescript.diffing.type_changes import Usage, type_changes
from semver_bot._surfaces.typescript.kinds import TYPE_ARGUMENTS_REJECTED
from semver_bot._surfaces.typescript.meanings import Entity
from semver_bot._surfaces.typescript.model import CALL, UNKNOWN, UNSTATED, Function, Reference, Type
from semver_bot._surfaces.typescript.rendering import rendered, short


def declaration_changes(fitter: Fitter, subject: Subject, old: Entity, new: Entity) -> Iterator[Change]:
    # An enum's type is its members, which are compared with its value.
    if fitter.sameness.unchanged(old, new) or (old.first.sort == "enum" and not old.is_value):
        return
    if old.first.sort == "enum" and new.first.modifier == "const" != old.first.modifier:
        example = f"Object.keys({subject.name});"
        yield subject.change(kinds.KIND_CHANGED, "is now a `const enum`, which is no object", example)
    was, now = old.reference, new.reference
    if not old.is_value:
        chosen = fitter.chosen(old.declarations[0].type_parameters)
        yield from _type_parameter_changes(fitter, subject, old, new, chosen)
        was, now = replace(was, arguments=tuple(chosen.values())), replace(now, arguments=_arguments_for(new, chosen))
    if _goes_by_members(fitter, was, now):
        yield from ObjectChanges(fitter, subject, old, new, was, now).all()
    else:
        yield from _whole_changes(fitter, subject, old, fitter.evaluator.written(was), fitter.evaluator.written(now))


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
) -> Iterator[Change]:
    before, after = old.declarations[0].type_parameters, new.declarations[0].type_parameters
    misfit = type_parameter_misfit(fitter, before, after, chosen)
    if misfit and misfit.certain:
        are_too_few = misfit.source == UNSTATED and len(after) >= len(before)
        listed = [parameter for parameter in before if not (are_too_few and parameter.default)]
        arguments = short(", ".join(rendered(parameter.constraint or UNKNOWN) for parameter in listed))
        example = f"let {variable_for(subject.name)}: {subject.name}{f'<{arguments}>' if arguments else ''};"
        yield subject.change(TYPE_ARGUMENTS_REJECTED, "no longer takes all the type arguments that it did", example)
        return
    defaults = ((a.default, b.default) for a, b in zip(before, after, strict=False) if a.default and b.default)
    if misfit or not all(fitter.sameness.same(*pair) for pair in defaults):
        yield subject.undecided("has other defaults or constraints for its type parameters")
    elif len(after) > len(before):
        yield subject.change(kinds.EXTENDED, "takes another type argument")


def _whole_changes(fitter: Fitter, subject: Subject, entity: Entity, old: Type, new: Type) -> Iterator[Change]:
    stance, variable = Stance(fitter.roles, entity), variable_for(subject.name)
    usage = Usage(
        subject.name if entity.is_value else variable,
        lambda value: f"const {variable}: {type_name(subject.name, entity)} = {value};",
        stance.weigh_read,
        None if entity.is_value else stance.weigh_written,
        is_constant=entity.is_value,
    )
    for change in type_changes(fitter, subject, old, new, usage):
        if change.kind == kinds.TYPE_CHANGED.id and entity.first.sort == "function":
            example = Examples(fitter.evaluator).use(subject.name, old)
            yield subject.change(kinds.KIND_CHANGED, "can no longer be called as it was", example)
        else:
            yield change
