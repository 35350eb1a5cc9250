"""The changes between two declarations of one public type or value."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds
from semver_bot._surfaces.typescript.calls import type_parameter_misfit
from semver_bot._surfaces.typescript.examples import Examples, variable_for
from semver_bot._surfaces.typescript.fitting import Fitter
from semver_bot._surfaces.typescript.kinds import TYPE_ARGUMENTS_REJECTED
from semver_bot._surfaces.typescript.member_changes import MemberChanges
from semver_bot._surfaces.typescript.model import NEW, UNKNOWN, UNSTATED, Function, Member, Reference, Shape, Type
from semver_bot._surfaces.typescript.objects import is_standard
from semver_bot._surfaces.typescript.rendering import rendered, short
from semver_bot._surfaces.typescript.scopes import Entity, entity_of, outside_of
from semver_bot._surfaces.typescript.stance import Stance
from semver_bot._surfaces.typescript.subject import Subject
from semver_bot._surfaces.typescript.type_changes import Usage, type_changes


def declaration_changes(fitter: Fitter, subject: Subject, old: Entity, new: Entity) -> Iterator[Change]:
    if fitter.sameness.unchanged(old, new) or (old.first.sort == "enum" and not old.is_value):
        return
    if old.first.sort == "enum" and new.first.modifier == "const" != old.first.modifier:
        yield subject.change(
            kinds.KIND_CHANGED, "is now a `const enum`, which is no object", f"Object.keys({subject.name});"
        )
    was, now = old.reference, new.reference
    if not old.is_value:
        chosen = fitter.chosen(old.declarations[0].type_parameters)
        changes = [*_type_parameter_changes(fitter, subject, old, new, chosen)]
        yield from changes
        if any(change.impact == "breaking" for change in changes):
            return
        was, now = (replace(reference, arguments=tuple(chosen.values())) for reference in (was, now))
    before, after = fitter.evaluator.shape(was), fitter.evaluator.shape(now)
    written_before, written_after = fitter.evaluator.written(was), fitter.evaluator.written(now)
    is_by_name = entity_of(written_before) is not None and entity_of(written_after) is not None
    are_functions = isinstance(written_before, Function) and isinstance(written_after, Function)
    if (
        before
        and after
        and not are_functions
        and not (is_by_name and _name_one_type(fitter, written_before, written_after))
    ):
        yield from _object_changes(fitter, subject, old, (was, before), (now, after))
    else:
        yield from _whole_changes(fitter, subject, old, written_before, written_after)


def _type_parameter_changes(
    fitter: Fitter, subject: Subject, old: Entity, new: Entity, chosen: dict[str, Type]
) -> Iterator[Change]:
    before, after = old.declarations[0].type_parameters, new.declarations[0].type_parameters
    misfit = type_parameter_misfit(fitter, before, after, chosen)
    if misfit and misfit.certain:
        listed = (
            before if len(after) < len(before) or misfit.source != UNSTATED else [p for p in before if not p.default]
        )
        arguments = short(", ".join(rendered(parameter.constraint or UNKNOWN) for parameter in listed))
        example = f"let {variable_for(subject.name)}: {subject.name}{f'<{arguments}>' if arguments else ''};"
        yield subject.change(TYPE_ARGUMENTS_REJECTED, "no longer takes all the type arguments that it did", example)
        return
    defaults = ((a.default, b.default) for a, b in zip(before, after, strict=False) if a.default and b.default)
    if misfit or not all(fitter.sameness.same(*pair) or pair[0] == pair[1] for pair in defaults):
        yield subject.undecided("has other defaults or constraints for its type parameters")
    elif len(after) > len(before):
        yield subject.change(kinds.EXTENDED, "takes another type argument")


def _name_one_type(fitter: Fitter, old: Type, new: Type) -> bool:
    one, other = entity_of(old), entity_of(new)
    return one is not None and other is not None and fitter.sameness.is_succeeded_by(one, other)


def _whole_changes(fitter: Fitter, subject: Subject, entity: Entity, old: Type, new: Type) -> Iterator[Change]:
    stance, variable = Stance(fitter.roles, entity), variable_for(subject.name)
    usage = Usage(
        subject.name if entity.is_value else variable,
        lambda value: f"const {variable}: {subject.name} = {value};",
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


def _object_changes(
    fitter: Fitter, subject: Subject, entity: Entity, old: tuple[Reference, Shape], new: tuple[Reference, Shape]
) -> Iterator[Change]:
    (was, before), (now, after) = old, new
    old_bases, new_bases = fitter.evaluator.ancestors(was), fitter.evaluator.ancestors(now)
    old_members, new_members = before.by_name(), after.by_name()
    explained: set[str] = set()
    for base in old_bases:
        inherited = _members_of(fitter, base)
        kept = next((other for other in new_bases if fitter.sameness.same(base, other)), None)
        if kept and _name_one_type(fitter, base, kept):
            # What both only inherit from a public base is reported on that base.
            still = _members_of(fitter, kept)
            names = (inherited.keys() | still.keys()) - ({NEW} if entity.is_value else set())
            explained |= {
                n for n in names if (old_members.get(n), new_members.get(n)) == (inherited.get(n), still.get(n))
            }
            explained |= _inherited_constructor(entity, now)
        elif not kept and (change := _lost_base(fitter, subject, entity, base, now, after)):
            yield from [change] * (not entity.is_value)
            explained |= inherited.keys() - new_members.keys() if change.impact == "breaking" else set()
    changes = MemberChanges(fitter, subject, entity, before, after)
    for name in dict.fromkeys((*old_members, *new_members)):
        if name not in explained:
            yield from changes.of(old_members.get(name), new_members.get(name))
    if not fitter.sameness.same(Shape((), before.bases), Shape((), after.bases)) and not entity.is_value:
        yield from [subject.undecided("is built on other types, which cannot be read")] * (entity.first.sort != "class")


def _members_of(fitter: Fitter, type_: Type) -> dict[str, Member]:
    shape = fitter.evaluator.shape(type_)
    return shape.by_name() if shape else {}


def _inherited_constructor(entity: Entity, now: Reference) -> set[str]:
    """The constructor's name, if the class has none of its own on either side and is as abstract as it was."""
    classes = [one.first for one in (entity, entity_of(now)) if one and one.is_value and one.first.sort == "class"]
    shapes = [declaration.type for declaration in classes if isinstance(declaration.type, Shape)]
    is_direct = all(len(shape.bases) == 1 and NEW not in shape.by_name() for shape in shapes)
    return {NEW} if len(classes) == 2 and is_direct and classes[0].modifier == classes[1].modifier else set()


def _lost_base(
    fitter: Fitter, subject: Subject, entity: Entity, base: Type, now: Reference, after: Shape
) -> Change | None:
    """A class must keep the bases that callers can name, since they test for them with `instanceof`."""
    parent, new = entity_of(base), entity_of(now)
    if entity.first.sort != "class" or (new and new.first.sort != "class"):
        return None
    ancestors = fitter.evaluator.ancestors(now)
    if parent:
        successors = fitter.sameness.successors(parent)
        if parent.first.sort != "class" or not successors or any(entity_of(one) in successors for one in ancestors):
            return None
        certain = all(is_standard(one) for one in after.bases)
    elif outside := outside_of(base):
        misfits = [fitter.misfit(one, base, provides=True) for one in after.bases]
        if None in misfits or outside in map(outside_of, ancestors):
            return None
        certain = all(misfit and misfit.certain for misfit in misfits)
    else:
        return None
    name = rendered(replace(base, arguments=(), is_value=False) if isinstance(base, Reference) else base)
    if not certain:
        return subject.undecided(f"no longer extends `{name}` itself, though its new base may")
    return subject.change(
        kinds.BASE_REMOVED, f"no longer extends `{name}`", f"{variable_for(subject.name)} instanceof {name};"
    )
