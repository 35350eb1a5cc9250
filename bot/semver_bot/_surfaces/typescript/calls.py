"""Whether one function can stand where another is wanted: every call of the target must work on the source."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.typescript.evaluation import Evaluator
from semver_bot._surfaces.typescript.misfit import DOUBT, Misfit, Step, within, worst
from semver_bot._surfaces.typescript.model import (
    ANY,
    NEVER,
    UNDEFINED,
    UNKNOWN,
    UNSTATED,
    VOID,
    Array,
    Function,
    Operation,
    Parameter,
    Signature,
    Tuple,
    Type,
    TypeParameter,
    Variable,
    options_of,
    substituted,
    substituted_within,
    union,
    walk,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.typescript.fitting import Fitter

# What the compiler would infer for a type parameter. Nothing is sure to fit it, or not to.
_INFERRED = Operation("infer", ())


class _Parameters(Struct, frozen=True):
    fixed: tuple[Parameter, ...]
    rest: Parameter | None
    """With the type of one argument."""
    required: int

    def at(self, position: int) -> Parameter | None:
        return self.fixed[position] if position < len(self.fixed) else self.rest


def call_misfits(fitter: "Fitter", source: Function, target: Function, *, provides: bool) -> Iterator[Misfit]:
    """Each way in which the calls fail. Every trail starts with a step that holds the target's signature."""
    if len(source.signatures) == len(target.signatures) == 1:
        yield from _signature_misfits(fitter, source.signatures[0], target.signatures[0], provides)
        return
    for wanted in target.signatures:
        if not any(fitter.sameness.same(wanted, signature) for signature in source.signatures):
            misfit = _overload_misfit(fitter, source, wanted, provides)
            # One implementation of a caller's serves all the overloads, in ways that the compiler checks loosely.
            yield from [misfit.doubted(not provides)] if misfit else ()


def type_parameter_misfit(
    fitter: "Fitter", old: Sequence[TypeParameter], new: Sequence[TypeParameter], chosen: dict[str, Type]
) -> Misfit | None:
    """Whether every list of type arguments that the old parameters took is taken by the new."""
    least_old, least_new = (sum(parameter.default is None for parameter in side) for side in (old, new))
    if len(new) < len(old) or least_new > least_old:
        return Misfit(cause="type-parameters")
    arguments = _paired(new, [*chosen.values()])
    misfits = (
        fitter.misfit(arguments[parameter.name], substituted(parameter.constraint, arguments), provides=False)
        for parameter in new[: len(old)]
        if parameter.constraint
    )
    misfit = worst(misfits)
    return misfit and replace(misfit, cause="type-parameters", trail=())


def _overload_misfit(fitter: "Fitter", source: Function, wanted: Signature, provides: bool) -> Misfit | None:
    attempts = []
    for signature in source.signatures:
        misfits = [
            m.doubted(m.cause == "type-parameters") for m in _signature_misfits(fitter, signature, wanted, provides)
        ]
        if not misfits:
            return None
        attempts.append(worst(misfits) or DOUBT)
    if not all(attempt.certain for attempt in attempts):
        return DOUBT.within(Step("call", signature=wanted))
    # Parameters are compared first, so a fault in the result means that this overload takes the call.
    if taken := next((attempt for attempt in attempts if attempt.trail[0].into == "result"), None):
        return taken
    forms = _by_length(wanted)
    is_split = len(forms) > 1 and not any(
        (misfit := _overload_misfit(fitter, source, form, provides)) and misfit.certain for form in forms
    )
    return Misfit(cause="overload", certain=not is_split, trail=(Step("call", signature=wanted),))


def _by_length(signature: Signature) -> list[Signature]:
    """A signature with optional parameters, as one for each number of arguments."""
    parameters = tuple(replace(parameter, optional=False) for parameter in signature.parameters)
    least = sum(not parameter.optional for parameter in signature.parameters)
    return [replace(signature, parameters=parameters[:length]) for length in range(least, len(parameters) + 1)]


def _signature_misfits(fitter: "Fitter", source: Signature, target: Signature, provides: bool) -> Iterator[Misfit]:
    chosen = fitter.chosen(target.type_parameters)
    wanted = _instance(target, chosen)
    is_paired = bool(chosen) and _are_paired(source.type_parameters, target.type_parameters)
    arguments = _paired(source.type_parameters, [*chosen.values()]) if is_paired else {}
    arguments = _inferred(source, wanted, arguments)
    given = _instance(source, arguments)
    yield from _parameter_misfits(fitter, given, wanted, provides)
    if provides and chosen:
        misfit = type_parameter_misfit(fitter, target.type_parameters, source.type_parameters, chosen)
        if misfit and (is_paired or misfit.source == UNSTATED):
            # A caller whose type arguments are inferred does not mind how many there are.
            yield misfit.within(Step("call", signature=target))
    for parameter in () if is_paired else source.type_parameters:
        if parameter.constraint and arguments[parameter.name] != _INFERRED:
            constraint = substituted(parameter.constraint, arguments)
            if misfit := fitter.misfit(arguments[parameter.name], constraint, provides=not provides):
                position = next((at for at, p in enumerate(source.parameters) if p.type == Variable(parameter.name)), 0)
                name = wanted.parameters[position].name if position < len(wanted.parameters) else ""
                yield misfit.within(Step("parameter", name, position, wanted))
    if given.receiver not in (None, VOID, UNKNOWN, ANY) and (provides or wanted.receiver) and given.receiver:
        misfit = fitter.misfit(wanted.receiver, given.receiver, provides=not provides) if wanted.receiver else DOUBT
        yield from [misfit.within(Step("parameter", "this", -1, wanted))] if misfit else ()
    if wanted.result != VOID and (misfit := fitter.misfit(given.result, wanted.result, provides=provides)):
        yield misfit.within(Step("result", signature=wanted))


def _parameter_misfits(fitter: "Fitter", source: Signature, target: Signature, provides: bool) -> Iterator[Misfit]:
    taken, passed = (_parameters(fitter.evaluator, signature) for signature in (source, target))
    is_vague = any(side.rest and isinstance(side.rest.type, Operation) for side in (taken, passed))
    if taken.required > passed.required and (provides or passed.rest is None):
        step = Step("parameter", taken.fixed[passed.required].name, passed.required, target)
        yield Misfit(cause="parameter-required", certain=not is_vague, trail=(step,))
    for position in range(max(len(taken.fixed), len(passed.fixed)) + 1):
        parameter, argument = taken.at(position), passed.at(position)
        if argument is None or argument.type == NEVER:
            continue
        step = Step("parameter", argument.name, position, target)
        if parameter:
            is_reported = position >= passed.required and position < taken.required
            offered = argument.type if is_reported else _accepted(argument)
            misfit = fitter.misfit(offered, _accepted(parameter), provides=not provides)
            yield from filter(None, [within(misfit, step)])
        elif provides:
            # A callback may ignore arguments, but a call may not pass more than there are parameters.
            certain = not is_vague and (argument.type != UNSTATED or not argument.optional)
            yield Misfit(argument.type, cause="parameter-removed", certain=certain, trail=(step,))


def _parameters(evaluator: Evaluator, signature: Signature) -> _Parameters:
    fixed, rest = list(signature.parameters), None
    while fixed and fixed[-1].rest and rest is None:
        last = fixed.pop()
        match spread := evaluator.resolved(last.type):
            case Tuple(elements) if not any(element.rest for element in elements[:-1]) and spread == last.type:
                fixed += (replace(element, name=element.name or last.name) for element in elements)
            case Tuple(elements) if not any(element.rest for element in elements):
                fixed += (replace(element, name=element.name or last.name) for element in elements)
            case Array(element):
                rest = replace(last, type=element)
            case _:
                is_loose = spread in (ANY, NEVER, UNSTATED)
                rest = replace(last, type=spread if is_loose else Operation("index", (last.type, ANY)))
    needed = (at + 1 for at, one in enumerate(fixed) if not one.optional and VOID not in options_of(one.type))
    return _Parameters(tuple(fixed), rest, max(needed, default=0))


def _accepted(parameter: Parameter) -> Type:
    return union((parameter.type, UNDEFINED)) if parameter.optional and parameter.type != UNSTATED else parameter.type


def _instance(signature: Signature, arguments: dict[str, Type]) -> Signature:
    return substituted_within(replace(signature, type_parameters=()), arguments)


def _are_paired(one: Sequence[TypeParameter], other: Sequence[TypeParameter]) -> bool:
    """Whether the type parameters go by position: none was moved, taken out, or put in among the others."""
    names, other_names = ([parameter.name for parameter in side] for side in (one, other))
    moved = any(name in other_names and other_names.index(name) != at for at, name in enumerate(names))
    return len(one) >= len(other) and not moved


def _paired(parameters: Sequence[TypeParameter], chosen: Sequence[Type]) -> dict[str, Type]:
    return {parameter.name: argument for parameter, argument in zip(parameters, chosen, strict=False)}


def _inferred(source: Signature, target: Signature, known: dict[str, Type]) -> dict[str, Type]:
    """The source's other type arguments, for a call that passes what the target takes."""
    arguments = dict(known)
    for parameter in source.type_parameters[len(known) :]:
        variable = Variable(parameter.name)
        uses = [at for at, declared in enumerate(source.parameters) if variable in walk(declared)]
        passed = [target.parameters[at] for at in uses if at < len(target.parameters)]
        if not passed and parameter.default:
            arguments[parameter.name] = substituted(parameter.default, arguments)
        elif len(passed) == len(uses) == 1 and source.parameters[uses[0]].type == variable and not passed[0].rest:
            arguments[parameter.name] = passed[0].type
        else:
            arguments[parameter.name] = _INFERRED
    return arguments
