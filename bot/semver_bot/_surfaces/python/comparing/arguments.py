"""Compares a parameter with the one that takes over from it: their types and their defaults."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python.comparing.call import Call
from semver_bot._surfaces.python.display import shorten
from semver_bot._surfaces.python.reading.records import Parameter
from semver_bot._surfaces.python.resolving.fallbacks import fallback_for
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.values import Plain, Value, evaluate, same_value
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import NONE, Exactly, Type, spell, union
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved


def compare_pair(call: Call, old: Parameter, new: Parameter) -> Iterator[Finding]:
    old_home, new_home = call.old.home_of(old), call.new.home_of(new)
    if old == new and call.subject.reads_alike(old_home, new_home, old.annotation, old.default):
        return
    yield from compare_types(call, old, new)
    if old.default is None or new.is_variadic:
        return
    if new.default is None:
        yield call.subject.found(shared.PARAMETER_REQUIRED, f"now needs `{new.name}`.", call.example(), (new.name,))
        return
    before, after = evaluate(old_home, old.default), evaluate(new_home, new.default)
    is_same = same_value(before, after, call.subject.package)
    became_none = new.default == "None" and is_same is not True
    if became_none and (fallback := fallback_for(new_home, new.name)):
        is_same = same_value(before, fallback, call.subject.package)
    if is_same is False or (is_same is None and old.default != new.default):
        change = _default_changed(call, old.name, _spelled(before, old.default), _spelled(after, new.default))
        yield change if is_same is False else unproved(change, "The two may mean the same.")


def _default_changed(call: Call, name: str, was: str, now: str) -> Finding:
    values = f": `{now}`, not `{was}`" if was != now else ""
    example = f"{call.example()}  # counts on {name}={was}"
    return call.subject.found(shared.DEFAULT_CHANGED, f"has another default for `{name}`{values}.", example, (name,))


def _spelled(value: Value, source: str) -> str:
    return shorten(repr(value.value) if isinstance(value, Plain) else source)


def accepted_type(form: Form, parameter: Parameter) -> Type:
    declared = type_of(form.home_of(parameter), parameter.annotation)
    return union(declared, NONE) if parameter.default == "None" and parameter.annotation else declared


def compare_types(call: Call, old: Parameter, new: Parameter) -> Iterator[Finding]:
    if old.annotation is None or new.annotation is None:
        return
    before, after = accepted_type(call.old, old), accepted_type(call.new, new)
    subtyping = Subtyping(call.subject.package, for_input=True)
    if (result := subtyping.fits(before, after)) is None:
        if (was := spell(before)) != (now := spell(after)) or old.annotation != new.annotation:
            was, now = (was, now) if was != now else (old.annotation, new.annotation)
            message = f"takes `{old.name}` as `{now}`, not `{was}`. The two cannot be compared."
            yield call.subject.found(shared.UNDECIDED, message, parts=(old.name,))
    elif result and call.subject.implemented_as == "protocol" and subtyping.fits(after, before) is False:
        widened = call.implementers_must_accept(f"now takes `{spell(after)}` for `{old.name}`.", (old.name,))
        yield replace(widened, only_annotations=True)
    elif refused := subtyping.misfit(before, after):
        if isinstance(refused, Exactly):
            example = call.passing(old, refused.text)
        else:
            example = f"def use({old.name}: {spell(refused)}): {call.passing(old)}"
        message = f"no longer accepts `{spell(refused)}` for `{old.name}`."
        yield call.subject.found(shared.PARAMETER_TYPE_CHANGED, message, example, (old.name,), only_annotations=True)
