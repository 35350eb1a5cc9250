"""Compares two callables, by matching each old overload with the closest new one."""

from collections.abc import Iterable, Iterator

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.arguments import accepted_type
from semver_bot._surfaces.python.comparing.call import Call
from semver_bot._surfaces.python.comparing.parameters import compare_parameters
from semver_bot._surfaces.python.comparing.results import compare_results
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.display import describe_forms
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.decorators import is_command, wrappings_only_of
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.fields import fields_of
from semver_bot._surfaces.python.resolving.forms import Form, as_operator, implementation_behind, public_part
from semver_bot._surfaces.python.resolving.targets import Definition, is_class
from semver_bot._surfaces.python.resolving.wrapping import Wrapping
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import Nominal, union
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved

_TAKE_KEYWORDS = ("__init__", "__new__", "__call__")
_ALWAYS_GIVEN_THE_SAME = ("__exit__", "__aexit__")
_REFUSALS = tuple(
    kind.id
    for kind in (
        shared.PARAMETER_REMOVED,
        shared.PARAMETER_REQUIRED,
        kinds.PARAMETER_MOVED,
        kinds.PARAMETER_RENAMED,
        kinds.PARAMETER_RESTRICTED,
    )
)
_GAINS = (shared.EXTENDED.id, kinds.IMPLEMENTERS_MUST_ACCEPT.id)


def compare_callables(subject: PythonSubject, old: list[Form], new: list[Form]) -> Iterator[Finding]:
    if not old or not new or is_command(old[0].home) or is_command(new[0].home):
        return
    old, new = _as_called(subject, old, new)
    is_overloaded = len(old) > 1
    known = {parameter.name for form in old for parameter in form.parameters}
    found: dict[tuple[str, tuple[str, ...]], Finding] = {}
    for form in old:
        for change in _compare_form(subject, form, new, is_overloaded):
            # A parameter that only some overloads have is not new to the others.
            if not (is_overloaded and change.kind in _GAINS and known.issuperset(change.parts)):
                found.setdefault((change.kind, change.parts), change)
    for change in found.values():
        is_excused = change.impact == "breaking" and _decorator_may_make_up_for(change, old[0], new[0])
        yield unproved(change, "A changed decorator may make up for it.") if is_excused else change


def _decorator_may_make_up_for(change: Finding, old: Form, new: Form) -> bool:
    if is_class(old.home) or is_class(new.home):
        return False
    left, arrived = wrappings_only_of(old.home, new.home), wrappings_only_of(new.home, old.home)
    if not change.parts:  # It is about the result, which any wrapper may change.
        return bool((left | arrived) - {Wrapping.ITSELF})
    # One that left accepts no old call. It may have supplied an argument, which callers then never passed.
    required = {parameter.name for parameter in old.parameters if parameter.default is None}
    return Wrapping.UNKNOWN in arrived or (Wrapping.UNKNOWN in left and not required.isdisjoint(change.parts))


def _as_called(subject: PythonSubject, old: list[Form], new: list[Form]) -> tuple[list[Form], list[Form]]:
    """Both sides' forms, less what no caller can tell apart."""
    if len(old) == len(new) == 1 and (before := _unpacked(old[0])) and (after := _unpacked(new[0])):
        old, new = [before], [after]
    old = list(map(public_part, old))
    if not _is_operator(subject):
        return old, new
    if last_name(subject.paths[0]) in _ALWAYS_GIVEN_THE_SAME:
        return [form.taking(()) for form in old], [form.taking(()) for form in new]
    return list(map(as_operator, old)), list(map(as_operator, new))


def _is_operator(subject: PythonSubject) -> bool:
    name = last_name(subject.paths[0])
    return subject.owner is not None and name.startswith("__") and name not in _TAKE_KEYWORDS


class _Attempt(Struct, frozen=True):
    """What one new form does to the calls of an old one."""

    parameters: list[Finding]
    results: list[Finding]

    @property
    def changes(self) -> list[Finding]:
        return self.parameters + self.results

    @property
    def distance(self) -> tuple[int, int, int]:
        return len(_breaks(self.parameters)), len(_breaks(self.results)), len(self.changes)


def _compare_form(subject: PythonSubject, old: Form, new: list[Form], is_overload: bool) -> list[Finding]:
    """What the closest of the new forms does to the calls of an old one."""
    attempts = list(_attempts(subject, old, new))
    closest = min(attempts, key=lambda attempt: attempt.distance)
    changes, refusals = closest.changes, _breaks(closest.parameters)
    if not _breaks(changes) or (len(new) == 1 and not is_overload):
        return changes
    if not refusals:
        # One signature cannot say which result goes with which arguments, and overloads may split a result.
        is_split = len(new) > 1 and any(not _breaks(attempt.results) for attempt in attempts)
        return [unproved(change, "Another overload may apply.") for change in changes] if is_split else changes
    if len(new) > 1 and _may_be_split(subject, old, new, attempts):
        doubts = [unproved(change, "Its overloads together may still cover every call.") for change in changes]
        return _refused_by_implementation(subject, old, new[0]) or doubts
    if is_overload and refusals[0].kind == shared.PARAMETER_TYPE_CHANGED.id:
        message = f"no longer has the form `{describe_forms(subject.title, [old])}`."
        example, parts = refusals[0].example, refusals[0].parts
        return [subject.found(shared.OVERLOAD_REMOVED, message, example, parts, only_annotations=True)]
    return changes


def _attempts(subject: PythonSubject, old: Form, new: list[Form]) -> Iterator[_Attempt]:
    """One for each new form, likeliest first, until one takes every old call."""
    for form in sorted(new, key=lambda form: form.parameters != old.parameters):
        call = Call(subject, old, form)
        attempt = _Attempt(list(compare_parameters(call)), list(compare_results(call)))
        yield attempt
        if all(change.impact == "addition" for change in attempt.changes):
            return


def _breaks(changes: list[Finding]) -> list[Finding]:
    return [change for change in changes if change.impact == "breaking"]


def _refused_by_implementation(subject: PythonSubject, old: Form, overload: Form) -> list[Finding]:
    """Whatever the overloads say, a call has to bind to the function behind them."""
    implementation = implementation_behind(overload, as_method=subject.owner is not None)
    if implementation is None or _is_operator(subject):
        return []
    return refusals_among(compare_parameters(Call(subject, old, implementation)))


def refusals_among(changes: Iterable[Finding]) -> list[Finding]:
    """The changes by which a call stops binding as it did."""
    return [change for change in changes if change.kind in _REFUSALS]


def _may_be_split(subject: PythonSubject, old: Form, new: list[Form], attempts: list[_Attempt]) -> bool:
    """False if one kind of call is refused by every overload. Else they may share the old form's calls out."""
    refusals = [{(change.kind, change.parts) for change in _breaks(attempt.parameters)} for attempt in attempts]
    for kind, parts in set.intersection(*refusals):
        if kind != shared.PARAMETER_TYPE_CHANGED.id:
            return False
        given = next(accepted_type(old, each) for each in old.parameters if each.name == parts[0])
        accepted = [accepted_type(form, each) for form in new for each in form.parameters if each.name == parts[0]]
        if accepted and Subtyping(subject.package, for_input=True).fits(given, union(*accepted)) is False:
            return False
    return True


def _unpacked(form: Form) -> Form | None:
    """The form with the keys of `**options: Unpack[_Options]` spelled out. A public dictionary answers for itself."""
    *others, last = form.parameters or (Parameter(""),)
    if last.passing is not Passing.VAR_KEYWORD or "Unpack[" not in (last.annotation or ""):
        return None
    match type_of(form.home, last.annotation):
        case Nominal(arguments=(Nominal(of=Definition() as cls),)) if not nearby_paths(cls):
            fields = fields_of(cls)
            spelled_out = form.taking((*others, *(field.parameter for field in fields)))
            return replace(spelled_out, field_homes={field.parameter.name: field.home for field in fields})
    return None
