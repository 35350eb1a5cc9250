"""Does every call that bound to the old signature bind to the new one, with the same meaning?"""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.arguments import compare_pair, compare_types
from semver_bot._surfaces.python.comparing.call import Call
from semver_bot._surfaces.python.display import starred
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.forwarding import options_of
from semver_bot._surfaces.python.resolving.targets import is_class
from semver_bot._surfaces.subject import unproved


def _positional(form: Form) -> list[Parameter]:
    return [parameter for parameter in form.parameters if parameter.passing <= Passing.EITHER]


def _variadic(form: Form, passing: Passing) -> Parameter | None:
    return next((parameter for parameter in form.parameters if parameter.passing is passing), None)


def _named(form: Form) -> dict[str, Parameter]:
    return {parameter.name: parameter for parameter in form.parameters if not parameter.is_variadic}


def compare_parameters(call: Call) -> Iterator[Finding]:
    taken: set[str] = set()
    moved: list[Finding] = []
    has_gap = False
    for parameter in _named(call.old).values():
        successor, change = _successor(call, parameter)
        if change and change.kind == kinds.PARAMETER_MOVED.id:
            moved.append(change)
        elif change:
            yield change
        if successor:
            taken.add(successor.name)
            yield from compare_pair(call, parameter, successor)
        has_gap |= successor is None and not moved and parameter.passing <= Passing.EITHER
    # One parameter that comes or goes shifts all those after it, and that is one cause.
    if moved and not has_gap:
        yield replace(moved[0], parts=tuple(dict.fromkeys(part for change in moved for part in change.parts)))
    newcomers = [parameter for name, parameter in _named(call.new).items() if name not in taken]
    yield from _compare_newcomers(call, newcomers, is_reported=bool(moved))
    for passing in (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD):
        yield from _compare_variadic(call, passing, newcomers)


def _successor(call: Call, old: Parameter) -> tuple[Parameter | None, Finding | None]:
    """The parameter that takes over from an old one, and the way of passing it that no longer works."""
    namesake = _named(call.new).get(old.name)
    keywords = _variadic(call.new, Passing.VAR_KEYWORD)
    if old.passing is Passing.KEYWORD_ONLY:
        if namesake and namesake.passing is Passing.POSITIONAL_ONLY:
            return namesake, _restricted(call, old, "position")
        heir = namesake or keywords
        return (heir, None) if heir else (None, _removed(call, old, call.passing(old)))
    position, now_positional = call.old.parameters.index(old), _positional(call.new)
    if position >= len(now_positional):
        return _pushed_out(call, old, position)
    there = now_positional[position]
    if there.name == old.name:
        is_restricted = there.passing is Passing.POSITIONAL_ONLY and old.passing is Passing.EITHER
        return there, _restricted(call, old, "position") if is_restricted else None
    if namesake:
        message = f"now takes `{there.name}` where it took `{old.name}`."
        return namesake, call.subject.found(
            kinds.PARAMETER_MOVED, message, call.example(position), (old.name, there.name)
        )
    if there.name in _named(call.old):
        return None, _removed(call, old, call.example(position) if keywords else call.passing(old))
    if old.passing is Passing.POSITIONAL_ONLY or (there.default is not None and _may_take_old_names(call)):
        return there, None
    message = f"now calls its parameter `{old.name}` `{there.name}`."
    return there, call.subject.found(
        kinds.PARAMETER_RENAMED, message, call.example(by_name=old.name), (old.name, there.name)
    )


def _may_take_old_names(call: Call) -> bool:
    """`**kwargs` accepts an old name, but gives it no meaning if it has always been there only to be ignored."""
    keywords = _variadic(call.new, Passing.VAR_KEYWORD)
    return keywords is not None and not (keywords.ignored and _variadic(call.old, Passing.VAR_KEYWORD))


def _pushed_out(call: Call, old: Parameter, position: int) -> tuple[Parameter | None, Finding | None]:
    """The new signature has no parameter at the old one's position."""
    namesake, rest = _named(call.new).get(old.name), _variadic(call.new, Passing.VAR_POSITIONAL)
    keywords = _variadic(call.new, Passing.VAR_KEYWORD)
    if namesake and namesake.passing is not Passing.KEYWORD_ONLY:
        message = f"now takes `{old.name}` at an earlier position."
        return namesake, call.subject.found(kinds.PARAMETER_MOVED, message, call.example(position), (old.name,))
    if namesake:
        is_shimmed = rest and rest.inspected and namesake.default is not None
        return namesake, None if is_shimmed else _restricted(call, old, "name")
    if rest and (keywords or old.passing is Passing.POSITIONAL_ONLY):
        return rest, None
    if rest:
        return rest, _restricted(call, old, "position")
    return None, _removed(call, old, call.example(position) if keywords else call.passing(old))


def _removed(call: Call, old: Parameter, example: str) -> Finding:
    return call.subject.found(shared.PARAMETER_REMOVED, f"no longer takes `{starred(old)}`.", example, (old.name,))


def _restricted(call: Call, old: Parameter, way: str) -> Finding:
    example = call.example(by_name=old.name) if way == "position" else call.example(call.old.parameters.index(old))
    return call.subject.found(
        kinds.PARAMETER_RESTRICTED, f"now takes `{old.name}` by {way} only.", example, (old.name,)
    )


def _compare_newcomers(call: Call, newcomers: list[Parameter], is_reported: bool) -> Iterator[Finding]:
    variadics = (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD)
    forwards = [passing for passing in variadics if (old := _variadic(call.old, passing)) and old.forwarded]
    has_lost_one = any(_variadic(call.new, passing) is None for passing in forwards)
    for parameter in newcomers:
        if parameter.default is None and not (is_reported and parameter.passing <= Passing.EITHER):
            change = call.subject.found(
                shared.PARAMETER_REQUIRED, f"now needs `{parameter.name}`.", call.example(), (parameter.name,)
            )
            is_spelled_out = (has_lost_one or (forwards and parameter.forwarded)) and _may_have_needed(call, parameter)
            yield unproved(change, "It may always have: it handed its arguments on.") if is_spelled_out else change
    optional = [p.name for p in newcomers if p.default is not None and not p.name.startswith("_")]
    if optional and not is_reported and not forwards:
        message = f"now also takes `{'`, `'.join(optional)}`."
        if call.subject.implemented_as:
            yield call.implementers_must_accept(message, optional)
        else:
            yield call.subject.found(shared.EXTENDED, message, parts=optional)


def _may_have_needed(call: Call, parameter: Parameter) -> bool:
    """Whether that to which the old form handed its arguments may have needed this one all along."""
    options = options_of(call.old)
    if options is None:
        return True
    takes_any_position = _variadic(call.old, Passing.VAR_POSITIONAL) is not None
    return parameter.name in options.required or (takes_any_position and bool(options.required))


def _variadic_removed(call: Call, old: Parameter, newcomers: list[Parameter], example: str) -> Finding:
    is_pure_relay = not _named(call.old) and (call.new.parameters or is_class(call.new.home))
    if not (old.forwarded and (newcomers or is_pure_relay)):
        return _removed(call, old, example)
    options = options_of(call.old) if old.passing is Passing.VAR_KEYWORD else None
    if options and not options.required:
        lost = options.accepted - _named(call.new).keys() - _named(call.old).keys()
        if keyword := min((name for name in lost if not name.startswith("_")), default=None):
            return _removed(call, old, example.replace("other=other", f"{keyword}={keyword}"))
    return unproved(_removed(call, old, example), "It handed those on, so it may never have taken more.")


def _compare_variadic(call: Call, passing: Passing, newcomers: list[Parameter]) -> Iterator[Finding]:
    if (old := _variadic(call.old, passing)) is None:
        return
    new, count = _variadic(call.new, passing), len(_positional(call.old))
    spelled_out = _positional(call.new)[count:] if passing is Passing.VAR_POSITIONAL else newcomers
    if new is None:
        surplus = ", ".join([old.name] * (len(spelled_out) + 1)) if passing is Passing.VAR_POSITIONAL else None
        yield _variadic_removed(call, old, newcomers, call.passing(old, surplus))
        return
    if passing is Passing.VAR_POSITIONAL and spelled_out and spelled_out[0].default is not None and not old.forwarded:
        message = f"now takes `{spelled_out[0].name}` where it took `*{old.name}`."
        yield call.subject.found(kinds.PARAMETER_MOVED, message, call.passing(old), (old.name, spelled_out[0].name))
    yield from compare_types(call, old, new)
