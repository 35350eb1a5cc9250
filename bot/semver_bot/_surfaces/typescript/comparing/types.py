"""The changes in the type of one symbol, given who supplies its values."""

from collections.abc import Callable, Iterator
from typing import Literal

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds
from semver_bot._surfaces.subject import Subject
from semver_bot._surfaces.typescript.comparing.examples import Examples
from semver_bot._surfaces.typescript.comparing.subject import detail, undecided
from semver_bot._surfaces.typescript.kinds import TYPE_ARGUMENTS_REJECTED
from semver_bot._surfaces.typescript.model import Constant, Function, Tuple, Type
from semver_bot._surfaces.typescript.rendering import rendered_signature, short
from semver_bot._surfaces.typescript.types.calls import call_misfits
from semver_bot._surfaces.typescript.types.fitting import Fitter
from semver_bot._surfaces.typescript.types.misfit import Misfit, worst

Weight = Literal["breaks", "doubtful", "harmless"]


class Usage(Struct, frozen=True):
    """How callers use something. A misfit is weighed only when there is one, since that may search the whole API."""

    expression: str
    """How a caller reads it."""
    written: Callable[[str], str]
    """The line in which a caller supplies a value for it."""
    weigh_read: Callable[[Misfit], Weight]
    weigh_written: Callable[[Misfit], Weight] | None
    """None if callers never supply it."""
    is_constant: bool = False
    is_written_by_implementers: bool = False
    """Whether only those who implement or build its owner supply it."""


def type_changes(fitter: Fitter, subject: Subject, old: Type, new: Type, usage: Usage) -> Iterator[Finding]:
    """The breaks, or else one notice, or else one extension."""
    if fitter.sameness.same(old, new):
        return
    was, now = fitter.evaluator.resolved(old), fitter.evaluator.resolved(new)
    examples = Examples(fitter.evaluator)
    if isinstance(was, Function) and isinstance(now, Function):
        read = [*call_misfits(fitter, now, was, provides=True)]
        yield from _default_changes(fitter, subject, was, now, usage.expression)
    else:
        read = [*filter(None, [fitter.misfit(new, old, provides=True)])]
    if usage.is_constant and read and _is_only_a_value(read[0]):
        yield subject.found(kinds.VALUE_CHANGED, "has another value.")
        return
    written = fitter.misfit(old, new, provides=False) if usage.weigh_written else None
    read_weights = [_capped(usage.weigh_read(misfit), misfit) for misfit in read]
    written_weight = _capped(usage.weigh_written(written), written) if written and usage.weigh_written else "harmless"
    if breaks := [misfit for misfit, weight in zip(read, read_weights, strict=True) if weight == "breaks"]:
        if isinstance(was, Function) and isinstance(now, Function):
            yield from (
                _call_change(subject, misfit, examples.failing_call(usage.expression, misfit)) for misfit in breaks
            )
        else:
            example = examples.failing_read(usage.expression, old, breaks[0], breaks[0].trail)
            yield subject.found(kinds.TYPE_CHANGED, f"may now be something else: {detail(breaks[0])}.", example)
    elif written and written_weight == "breaks":
        example = usage.written(examples.failing_value(old, written, written.trail))
        predicate = f"no longer accepts all that it did: {detail(written)}."
        yield subject.found(kinds.TYPE_CHANGED, predicate, example, only_implementers=usage.is_written_by_implementers)
    elif "doubtful" in (*read_weights, written_weight):
        yield undecided(subject)
    elif (read and usage.weigh_written) or _is_extended(fitter, old, new):
        yield subject.found(kinds.EXTENDED, "accepts or offers more than it did.")


def _capped(weight: Weight, misfit: Misfit) -> Weight:
    return "doubtful" if weight == "breaks" and not misfit.certain else weight


def _is_only_a_value(misfit: Misfit) -> bool:
    """Whether a constant kept its form, and holds another literal or another list of them."""
    if misfit.cause != "type" or any(step.into not in ("member", "element") for step in misfit.trail):
        return False
    source, target = misfit.source, misfit.target
    if isinstance(source, Tuple) and isinstance(target, Tuple):
        return source.readonly == target.readonly
    primitive = source.primitive if isinstance(source, Constant) else source
    return isinstance(target, Constant) and primitive == target.primitive


def _is_extended(fitter: Fitter, old: Type, new: Type) -> bool:
    """Whether a caller of the new type could do something that the old would refuse. A narrower result is not that."""
    was, now = fitter.evaluator.resolved(old), fitter.evaluator.resolved(new)
    if isinstance(was, Function) and isinstance(now, Function):
        misfit = worst(call_misfits(fitter, was, now, provides=True))
    else:
        misfit = fitter.misfit(old, new, provides=True)
    if misfit is None or not misfit.certain:
        return False
    return misfit.cause != "type" or any(step.into == "parameter" for step in misfit.trail)


def _call_change(subject: Subject, misfit: Misfit, example: str) -> Finding:
    step, is_direct = misfit.trail[0], len(misfit.trail) == 1
    if step.into == "result":
        return subject.found(kinds.RETURN_TYPE_CHANGED, f"has another result: {detail(misfit, 1)}.", example)
    if misfit.cause == "overload" and is_direct and step.signature:
        lost = short(rendered_signature("", step.signature))
        return subject.found(kinds.OVERLOAD_REMOVED, f"can no longer be called as `{lost}`.", example)
    if step.into == "call":
        return subject.found(TYPE_ARGUMENTS_REJECTED, "no longer takes all the type arguments that it did.", example)
    if misfit.cause == "parameter-removed" and is_direct:
        return subject.found(kinds.PARAMETER_REMOVED, f"no longer takes `{step.name}`.", example, [step.name])
    if misfit.cause == "parameter-required" and is_direct:
        return subject.found(kinds.PARAMETER_REQUIRED, f"now requires `{step.name}`.", example, [step.name])
    predicate = f"no longer accepts all that it did for `{step.name}`: {detail(misfit, 1)}."
    parts = [inner.name for inner in misfit.trail if inner.name]
    return subject.found(kinds.PARAMETER_TYPE_CHANGED, predicate, example, parts)


def _default_changes(fitter: Fitter, subject: Subject, old: Function, new: Function, callee: str) -> Iterator[Finding]:
    for before, after in zip(old.signatures[0].parameters, new.signatures[0].parameters, strict=False):
        defaults = dict(after.defaults)
        for key, default in before.defaults:
            was, now = (fitter.evaluator.resolved(value) for value in (default, defaults.get(key, default)))
            is_same_sort = isinstance(was, Constant) and isinstance(now, Constant) and was.primitive == now.primitive
            if isinstance(was, Constant) and isinstance(now, Constant) and is_same_sort and was.text != now.text:
                name = key or before.name
                example = f"{Examples(fitter.evaluator).call(callee, old.signatures[0])};"
                predicate = f"now defaults `{name}` to `{now.text}`, not `{was.text}`."
                yield subject.found(kinds.DEFAULT_CHANGED, predicate, example, [name])
