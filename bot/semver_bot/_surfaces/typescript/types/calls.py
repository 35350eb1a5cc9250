"""Whether one function can stand where another is wanted: every call of the target must work on the source."""

from collections.abc import Iterator, Sequence

from msgspec import Struct
from msgspec.structs import replace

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
    union,
)
from semver_bot._surfaces.typescript.traversal import substituted, substituted_within, walk
from semver_bot._surfaces.typescript.types.evaluation import Evaluator
from semver_bot._surfaces.typescript.types.interfaces import Fitting
from semver_bot._surfaces.typescript.types.misfit import DOUBT, Misfit, Step, within, worst

# What the compiler would infer for a type parameter. Nothing is sure to fit it, or not to.
_INFERRED = Operation("infer", ())
_LIKELY_OVERLOADS = 2
_FEW_TYPE_ARGUMENTS = 2


class _Parameters(Struct, frozen=True):
    fixed: tuple[Parameter, ...]
    rest: Parameter | None
    """With the type of one argument."""
    required: int

    def at(self, position: int) -> Parameter | None:
        return self.fixed[position] if position < len(self.fixed) else self.rest


def call_misfits(fitter: Fitting, source: Function, target: Function, *, provides: bool) -> Iterator[Misfit]:
    """Each way in which the calls fail. Every trail starts with a step that holds the target's signature."""
    if len(source.signatures) == len(target.signatures) == 1:
        yield from _signature_misfits(fitter, source.signatures[0], target.signatures[0], provides)
        return
    for wanted in target.signatures:
        if not any(fitter.sameness.same(wanted, signature) for signature in source.signatures):
            with fitter.question():
                misfit = _overload_misfit(fitter, source, wanted, provides)
            # One implementation of a caller's serves all the overloads, in ways that the compiler checks loosely.
            if misfit:
                yield misfit.doubted(not provides)


def type_parameter_misfit(
    fitter: Fitting, old: Sequence[TypeParameter], new: Sequence[TypeParameter], chosen: dict[str, Type]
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


def _overload_misfit(fitter: Fitting, source: Function, wanted: Signature, provides: bool) -> Misfit | None:
    if fitter.is_spent:
        return DOUBT.within(Step("call", signature=wanted))
    attempts: list[Misfit] = []
    for signature in sorted(source.signatures, key=lambda signature: _distance(signature, wanted)):
        misfits = _signature_misfits(fitter, signature, wanted, provides)
        attempt = worst(misfit.doubted(misfit.cause == "type-parameters") for misfit in misfits)
        if attempt is None:
            return None
        attempts.append(attempt)
        # Once there is doubt no break can be proved, and the unlikelier overloads would hardly clear it.
        if len(attempts) >= _LIKELY_OVERLOADS and not all(attempt.certain for attempt in attempts):
            break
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


def _distance(one: Signature, other: Signature) -> tuple[int, bool]:
    names, other_names = ([parameter.name for parameter in side.parameters] for side in (one, other))
    return abs(len(names) - len(other_names)), names != other_names


def _by_length(signature: Signature) -> list[Signature]:
    """A signature with optional parameters, as one for each number of arguments."""
    parameters = tuple(replace(parameter, optional=False) for parameter in signature.parameters)
    least = sum(not parameter.optional for parameter in signature.parameters)
    return [replace(signature, parameters=parameters[:length]) for length in range(least, len(parameters) + 1)]


def _signature_misfits(fitter: Fitting, source: Signature, target: Signature, provides: bool) -> Iterator[Misfit]:
    chosen = fitter.chosen(target.type_parameters)
    wanted = _instance(target, chosen)
    is_paired = bool(chosen) and _are_paired(source, target)
    arguments = _paired(source.type_parameters, [*chosen.values()]) if is_paired else {}
    arguments = _inferred(source, wanted, arguments)
    given = _instance(source, arguments)
    yield from _parameter_misfits(fitter, given, wanted, provides)
    if provides and chosen:
        misfit = type_parameter_misfit(fitter, target.type_parameters, source.type_parameters, chosen)
        if misfit and (is_paired or misfit.source == UNSTATED):
            is_idle = misfit.source == UNSTATED and not _may_be_spelled_out(target)
            yield misfit.doubted(is_idle).within(Step("call", signature=target))
    if not is_paired:
        yield from _constraint_misfits(fitter, source, wanted, arguments, provides)
    if misfit := _receiver_misfit(fitter, given.receiver, wanted.receiver, provides):
        yield misfit.within(Step("parameter", "this", -1, wanted))
    if wanted.result != VOID and (misfit := fitter.misfit(given.result, wanted.result, provides=provides)):
        yield misfit.within(Step("result", signature=wanted))


def _receiver_misfit(fitter: Fitting, taken: Type | None, passed: Type | None, provides: bool) -> Misfit | None:
    if taken is None or taken in (VOID, UNKNOWN, ANY):
        return None
    if passed is None:
        return DOUBT
    return fitter.misfit(passed, taken, provides=not provides)


def _constraint_misfits(
    fitter: Fitting, source: Signature, target: Signature, arguments: dict[str, Type], provides: bool
) -> Iterator[Misfit]:
    """For the arguments that decide a type parameter on their own."""
    constraints = {Variable(one.name): one.constraint for one in source.type_parameters}
    for position, (parameter, argument) in enumerate(zip(source.parameters, target.parameters, strict=False)):
        constraint = constraints.get(parameter.type) if isinstance(parameter.type, Variable) else None
        misfit = constraint and fitter.misfit(argument.type, substituted(constraint, arguments), provides=not provides)
        if misfit:
            yield misfit.within(Step("parameter", argument.name, position, target))


def _parameter_misfits(fitter: Fitting, source: Signature, target: Signature, provides: bool) -> Iterator[Misfit]:
    taken, passed = (_parameters(fitter.evaluator, signature) for signature in (source, target))
    is_vague = any(side.rest and isinstance(side.rest.type, Operation) for side in (taken, passed))
    if taken.required > passed.required and (provides or passed.rest is None):
        yield from _newly_required(taken, passed, target, is_certain=not is_vague)
    for position in range(max(len(taken.fixed), len(passed.fixed)) + 1):
        parameter, argument = taken.at(position), passed.at(position)
        if argument is None or argument.type == NEVER:
            continue
        step = Step("parameter", argument.name, position, target)
        if parameter:
            # Leaving it out is reported above, or is fine for a rest parameter.
            is_never_undefined = passed.required <= position < taken.required or parameter.rest
            offered = argument.type if is_never_undefined else _accepted(argument)
            misfit = fitter.misfit(offered, _accepted(parameter), provides=not provides)
            yield from filter(None, [within(misfit, step)])
        elif provides:
            # A callback may ignore arguments, but a call may not pass more than there are parameters.
            certain = not is_vague and (argument.type != UNSTATED or not argument.optional)
            yield Misfit(argument.type, cause="parameter-removed", certain=certain, trail=(step,))


def _newly_required(
    taken: _Parameters, passed: _Parameters, target: Signature, *, is_certain: bool
) -> Iterator[Misfit]:
    """The first argument that callers could leave out and now cannot, unless the old form never said which."""
    for position in range(passed.required, taken.required):
        argument = passed.at(position)
        if argument is None or not argument.may_be_required:
            step = Step("parameter", taken.fixed[position].name, position, target)
            yield Misfit(cause="parameter-required", certain=is_certain, trail=(step,))
            return


def _parameters(evaluator: Evaluator, signature: Signature) -> _Parameters:
    fixed, rest = list(signature.parameters), None
    while fixed and fixed[-1].rest and rest is None:
        last = fixed.pop()
        match spread := evaluator.resolved(last.type):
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


def _are_paired(source: Signature, target: Signature) -> bool:
    """Whether the type parameters go by position: none was moved, taken out, or put in among the others."""
    names, wanted = ([parameter.name for parameter in side.type_parameters] for side in (source, target))
    if names[: len(wanted)] == wanted:
        return True
    is_moved = any(name in wanted and wanted.index(name) != at for at, name in enumerate(names))
    is_used_alike = [at for at in _order_of_use(source) if at < len(wanted)] == _order_of_use(target)
    return len(names) >= len(wanted) and not is_moved and (is_used_alike or len(names) == 1)


def _may_be_spelled_out(signature: Signature) -> bool:
    """Nobody writes type arguments that have no effect, or a long list that the compiler would infer."""
    count = len(signature.type_parameters)
    are_inferred = len(_order_of_use(replace(signature, result=VOID))) == count
    return len(_order_of_use(signature)) == count and (count <= _FEW_TYPE_ARGUMENTS or not are_inferred)


def _order_of_use(signature: Signature) -> list[int]:
    positions = {Variable(parameter.name): at for at, parameter in enumerate(signature.type_parameters)}
    nodes = walk(Signature((), signature.parameters, signature.result))
    return list(dict.fromkeys(positions[node] for node in nodes if isinstance(node, Variable) and node in positions))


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
