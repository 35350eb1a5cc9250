"""Does every call that bound to the old signature bind to the new one, with the same meaning?"""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.subject import Subject, unproved
from semver_bot._surfaces.python.comparing.subtyping import Subtyping
from semver_bot._surfaces.python.display import arguments_for, shorten, starred
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.annotations import NONE, Exactly, Type, members_of, spell, type_of, union
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.values import Plain, evaluate, same_value


class Call(Struct, frozen=True):
    """An old and a new form of one callable."""

    subject: Subject
    old: Form
    new: Form

    def example(self, position: int = -1, by_name: str = "", value: str | None = None) -> str:
        name = by_name or (self.old.parameters[position].name if position >= 0 else "")
        return f"{self.subject.use}({arguments_for(self.old, position, [by_name], {name: value} if value else {})})"

    def passing(self, parameter: Parameter, value: str | None = None) -> str:
        """A call that passes this parameter in the most usual way."""
        by_position = parameter.passing in (Passing.POSITIONAL_ONLY, Passing.VAR_POSITIONAL) or (
            parameter.passing is Passing.EITHER and parameter.default is None
        )
        if by_position:
            return self.example(self.old.parameters.index(parameter), value=value)
        return self.example(by_name=parameter.name, value=value)


def as_operator(form: Form) -> Form:
    """Python passes an operator's arguments by position, so their names mean nothing."""
    parameters = [
        replace(parameter, name=f"arg{position + 1}", passing=Passing.POSITIONAL_ONLY)
        if parameter.passing <= Passing.EITHER
        else parameter
        for position, parameter in enumerate(form.parameters)
    ]
    return replace(form, signature=replace(form.signature, parameters=tuple(parameters)))


def public_part(form: Form) -> Form:
    """The form as an ordinary caller uses it: it never names an underscore parameter, nor passes an optional one."""
    kept: list[Parameter] = []
    is_past_private = False
    for parameter in form.parameters:
        is_private, is_positional = parameter.name.startswith("_"), parameter.passing <= Passing.EITHER
        if is_positional and parameter.name.startswith("__"):  # The older spelling of `/`.
            kept = [replace(each, passing=Passing.POSITIONAL_ONLY) for each in (*kept, parameter)]
        elif is_private and parameter.default is not None:
            is_past_private |= is_positional
        elif is_private and is_positional:
            kept.append(replace(parameter, passing=Passing.POSITIONAL_ONLY))
        elif not is_past_private or parameter.passing >= Passing.KEYWORD_ONLY:
            kept.append(parameter)
        elif parameter.passing is Passing.EITHER:
            kept.append(replace(parameter, passing=Passing.KEYWORD_ONLY))
    return replace(form, signature=replace(form.signature, parameters=tuple(kept)))


def _positional(form: Form) -> list[Parameter]:
    return [parameter for parameter in form.parameters if parameter.passing <= Passing.EITHER]


def _variadic(form: Form, passing: Passing) -> Parameter | None:
    return next((parameter for parameter in form.parameters if parameter.passing is passing), None)


def _named(form: Form) -> dict[str, Parameter]:
    return {p.name: p for p in form.parameters if p.passing not in (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD)}


def compare_parameters(call: Call) -> Iterator[Change]:
    taken: set[str] = set()
    moved: list[Change] = []
    has_gap = False
    for parameter in _named(call.old).values():
        successor, change = _successor(call, parameter)
        if change and change.kind == kinds.PARAMETER_MOVED.id:
            moved.append(change)
        elif change:
            yield change
        if successor:
            taken.add(successor.name)
            yield from _compare_pair(call, parameter, successor)
        has_gap |= successor is None and not moved and parameter.passing <= Passing.EITHER
    # One parameter that comes or goes shifts all those after it, and that is one cause.
    if moved and not has_gap:
        yield replace(moved[0], parts=tuple(dict.fromkeys(part for change in moved for part in change.parts)))
    newcomers = [parameter for name, parameter in _named(call.new).items() if name not in taken]
    yield from _compare_newcomers(call, newcomers, is_reported=bool(moved))
    for passing in (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD):
        yield from _compare_variadic(call, passing, newcomers)


def _successor(call: Call, old: Parameter) -> tuple[Parameter | None, Change | None]:
    """The parameter that takes over from an old one, and the way of passing it that no longer works."""
    namesake = _named(call.new).get(old.name)
    keywords = _variadic(call.new, Passing.VAR_KEYWORD)
    if old.passing is Passing.KEYWORD_ONLY:
        if namesake and namesake.passing is Passing.POSITIONAL_ONLY:
            return namesake, _restricted(call, old, "position")
        return namesake or keywords, None if namesake or keywords else _removed(call, old, call.passing(old))
    position, now_positional = call.old.parameters.index(old), _positional(call.new)
    if position >= len(now_positional):
        return _pushed_out(call, old, position)
    there = now_positional[position]
    if there.name == old.name:
        is_restricted = there.passing is Passing.POSITIONAL_ONLY and old.passing is Passing.EITHER
        return there, _restricted(call, old, "position") if is_restricted else None
    if namesake:
        message = f"now takes `{there.name}` where it took `{old.name}`."
        return namesake, call.subject.change(
            kinds.PARAMETER_MOVED, message, call.example(position), (old.name, there.name)
        )
    if there.name in _named(call.old):
        return None, _removed(call, old, call.example(position) if keywords else call.passing(old))
    if old.passing is Passing.POSITIONAL_ONLY or (keywords and there.default is not None):
        return there, None
    message = f"now calls its parameter `{old.name}` `{there.name}`."
    return there, call.subject.change(
        kinds.PARAMETER_RENAMED, message, call.example(by_name=old.name), (old.name, there.name)
    )


def _pushed_out(call: Call, old: Parameter, position: int) -> tuple[Parameter | None, Change | None]:
    """The new signature has no parameter at the old one's position."""
    namesake, rest = _named(call.new).get(old.name), _variadic(call.new, Passing.VAR_POSITIONAL)
    keywords = _variadic(call.new, Passing.VAR_KEYWORD)
    if namesake and namesake.passing is not Passing.KEYWORD_ONLY:
        message = f"now takes `{old.name}` at an earlier position."
        return namesake, call.subject.change(kinds.PARAMETER_MOVED, message, call.example(position), (old.name,))
    if namesake:
        is_shimmed = rest and rest.inspected and namesake.default is not None
        return namesake, None if is_shimmed else _restricted(call, old, "name")
    if rest and (keywords or old.passing is Passing.POSITIONAL_ONLY):
        return rest, None
    if rest:
        return rest, _restricted(call, old, "position")
    return None, _removed(call, old, call.example(position) if keywords else call.passing(old))


def _removed(call: Call, old: Parameter, example: str) -> Change:
    return call.subject.change(shared.PARAMETER_REMOVED, f"no longer takes `{starred(old)}`.", example, (old.name,))


def _restricted(call: Call, old: Parameter, way: str) -> Change:
    example = call.example(by_name=old.name) if way == "position" else call.example(call.old.parameters.index(old))
    return call.subject.change(
        kinds.PARAMETER_RESTRICTED, f"now takes `{old.name}` by {way} only.", example, (old.name,)
    )


def _compare_newcomers(call: Call, newcomers: list[Parameter], is_reported: bool) -> Iterator[Change]:
    forwards = any(parameter.forwarded for parameter in call.old.parameters)
    for parameter in newcomers:
        if parameter.default is None and not (is_reported and parameter.passing <= Passing.EITHER):
            change = call.subject.change(
                shared.PARAMETER_REQUIRED, f"now needs `{parameter.name}`.", call.example(), (parameter.name,)
            )
            yield unproved(change, "It may always have: it handed its arguments on.") if forwards else change
    optional = [p.name for p in newcomers if p.default is not None and not p.name.startswith("_")]
    if optional and not is_reported and not forwards:
        yield call.subject.change(shared.EXTENDED, f"now also takes `{'`, `'.join(optional)}`.", parts=optional)


def _compare_variadic(call: Call, passing: Passing, newcomers: list[Parameter]) -> Iterator[Change]:
    if (old := _variadic(call.old, passing)) is None:
        return
    new, count = _variadic(call.new, passing), len(_positional(call.old))
    spelled_out = _positional(call.new)[count:] if passing is Passing.VAR_POSITIONAL else newcomers
    if new is None:
        surplus = ", ".join([old.name] * (len(spelled_out) + 1)) if passing is Passing.VAR_POSITIONAL else None
        change = _removed(call, old, call.passing(old, surplus))
        is_pure_relay = not _named(call.old) and bool(call.new.parameters)
        is_spelled_out = old.forwarded and (newcomers or is_pure_relay)
        yield unproved(change, "It handed those on, so it may never have taken more.") if is_spelled_out else change
        return
    if passing is Passing.VAR_POSITIONAL and spelled_out and spelled_out[0].default is not None and not old.forwarded:
        message = f"now takes `{spelled_out[0].name}` where it took `*{old.name}`."
        yield call.subject.change(kinds.PARAMETER_MOVED, message, call.passing(old), (old.name, spelled_out[0].name))
    yield from _compare_types(call, old, new)


def _compare_pair(call: Call, old: Parameter, new: Parameter) -> Iterator[Change]:
    yield from _compare_types(call, old, new)
    if old.default is None or new.passing in (Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD):
        return
    if new.default is None:
        yield call.subject.change(shared.PARAMETER_REQUIRED, f"now needs `{new.name}`.", call.example(), (new.name,))
        return
    before, after = evaluate(call.old.home_of(old), old.default), evaluate(call.new.home_of(new), new.default)
    is_same = same_value(before, after, call.subject.package)
    if is_same is False or (is_same is None and old.default != new.default):
        was, now = (
            shorten(repr(v.value) if isinstance(v, Plain) else text)
            for v, text in ((before, old.default), (after, new.default))
        )
        message = f"has another default for `{old.name}`" + (f": `{now}`, not `{was}`." if was != now else ".")
        change = call.subject.change(
            shared.DEFAULT_CHANGED, message, f"{call.example()}  # counts on {old.name}={was}", (old.name,)
        )
        yield change if is_same is False else unproved(change, "The two may mean the same.")


def accepted_type(form: Form, parameter: Parameter) -> Type:
    declared = type_of(form.home_of(parameter), parameter.annotation)
    return union(declared, NONE) if parameter.default == "None" and parameter.annotation else declared


def _compare_types(call: Call, old: Parameter, new: Parameter) -> Iterator[Change]:
    if old.annotation is None or new.annotation is None:
        return
    before, after = accepted_type(call.old, old), accepted_type(call.new, new)
    subtyping = Subtyping(call.subject.package, for_input=True)
    if (result := subtyping.fits(before, after)) is None:
        if spell(before) != spell(after) or old.annotation != new.annotation:
            message = f"takes `{old.name}` as `{new.annotation}`, not `{old.annotation}`. The two cannot be compared."
            yield call.subject.change(shared.UNDECIDED, message, parts=(old.name,))
    elif result is False:
        refused = next((member for member in members_of(before) if subtyping.fits(member, after) is False), NONE)
        if isinstance(refused, Exactly):
            example = call.passing(old, refused.text)
        else:
            example = f"def use({old.name}: {spell(refused)}): {call.passing(old)}"
        message = f"no longer accepts `{spell(refused)}` for `{old.name}`."
        yield call.subject.change(shared.PARAMETER_TYPE_CHANGED, message, example, (old.name,))
