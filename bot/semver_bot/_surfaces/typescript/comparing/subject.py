"""The symbol that is being compared, and how a change to it is worded."""

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces.kinds import UNDECIDED
from semver_bot._surfaces.subject import Declaration, Subject
from semver_bot._surfaces.typescript.model import Constant, Member, Type, options_of
from semver_bot._surfaces.typescript.rendering import rendered, rendered_member, short
from semver_bot._surfaces.typescript.types.misfit import Misfit

_TYPE_LENGTH = 60


def declared_as(text: str) -> Declaration:
    return Declaration(text, short(text))


def member_subject(owner: Subject, old: Member | None, new: Member | None) -> Subject:
    """A member as a subject. Call signatures have no name, and are reported on what has them."""
    known = new or old
    assert known
    before = declared_as(rendered_member(old)) if old else None
    after = declared_as(rendered_member(new)) if new else None
    if not known.label:
        if owner.before != owner.after:
            return owner
        return replace(owner, before=before or owner.before, after=after or owner.after)
    return Subject(
        surface=owner.surface,
        paths=tuple(f"{path}.{known.label}" for path in owner.paths),
        sort="member",
        title=f"{owner.title}.{known.label}",
        usage=f"{owner.usage}.{known.label}",
        at=known.place.at if known.place.path else owner.at,
        before=before,
        after=after,
        owner=owner.title.rpartition(".")[2],
    )


def undecided(
    subject: Subject, predicate: str = "changed in a way that reading cannot prove safe or breaking."
) -> Finding:
    """A notice. It claims neither an arrival nor a removal, so it shows a declaration on both sides."""
    on_both_sides = replace(subject, before=subject.before or subject.after, after=subject.after or subject.before)
    return on_both_sides.found(UNDECIDED, predicate)


def _named(type_: Type) -> str:
    """An enum's members go by the enum, since their values would read like plain literals."""
    enums = {option.enum if isinstance(option, Constant) else "" for option in options_of(type_)}
    return (enums.pop() if len(enums) == 1 else "") or short(rendered(type_), _TYPE_LENGTH)


def detail(misfit: Misfit, skipped: int = 0) -> str:
    """What does not fit, and where, as a clause."""
    words = {"parameter": "{}", "member": "{}", "result": "result"}
    names = [words[step.into].format(step.name) for step in misfit.trail[skipped:] if step.into in words]
    where = f"`{'.'.join(names)}`" if names else "it"
    source, target = _named(misfit.source), _named(misfit.target)
    # Two long types that start alike would read the same.
    clash = f"`{source}` does not fit `{target}`" if source != target else f"something differs within `{source}`"
    return {
        "type": f"{clash} in {where}" if names else clash,
        "member-removed": f"{where} is gone",
        "member-required": f"{where} is now required",
        "member-readonly": f"{where} is now read-only",
        "parameter-removed": f"the parameter {where} is gone",
        "parameter-required": f"the parameter {where} is not always passed",
        "type-parameters": f"{where} has other type parameters",
        "overload": f"{where} lost an overload",
    }[misfit.cause]
