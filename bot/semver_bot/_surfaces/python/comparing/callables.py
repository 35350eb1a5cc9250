"""Compares two callables, by matching each old overload with the closest new one."""

from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.arguments import accepted_type
from semver_bot._surfaces.python.comparing.call import Call
from semver_bot._surfaces.python.comparing.parameters import compare_parameters
from semver_bot._surfaces.python.comparing.results import compare_results
from semver_bot._surfaces.python.comparing.subject import PythonSubject
from semver_bot._surfaces.python.comparing.subtyping import Subtyping
from semver_bot._surfaces.python.display import describe_forms
from semver_bot._surfaces.python.resolving.decorators import is_command, unknown_decorators
from semver_bot._surfaces.python.resolving.forms import Form, as_operator, public_part, unpacked
from semver_bot._surfaces.python.resolving.targets import is_class
from semver_bot._surfaces.python.resolving.types import union
from semver_bot._surfaces.subject import unproved

_TAKE_KEYWORDS = ("__init__", "__new__", "__call__")
_ALWAYS_GIVEN_THE_SAME = ("__exit__", "__aexit__")
_GAINS = (shared.EXTENDED.id, kinds.IMPLEMENTERS_MUST_ACCEPT.id)


def compare_callables(subject: PythonSubject, old: list[Form], new: list[Form]) -> Iterator[Finding]:
    if not old or not new or is_command(old[0].home) or is_command(new[0].home):
        return
    old, new = _as_called(subject, old, new)
    was_wrapped_otherwise = not (is_class(old[0].home) or is_class(new[0].home)) and (
        unknown_decorators(old[0].home) != unknown_decorators(new[0].home)
    )
    found = [change for form in old for change in _compare_form(subject, form, new, len(old) > 1)]
    # A parameter that only some overloads have is not new to the others.
    known = {parameter.name for form in old for parameter in form.parameters}
    found = [change for change in found if not (change.kind in _GAINS and len(old) > 1 and known >= set(change.parts))]
    for change in {(change.kind, change.parts): change for change in reversed(found)}.values():
        yield unproved(change, "A changed decorator may make up for it.") if was_wrapped_otherwise else change


def _as_called(subject: PythonSubject, old: list[Form], new: list[Form]) -> tuple[list[Form], list[Form]]:
    """Both sides' forms, less what no caller can tell apart."""
    if len(old) == len(new) == 1 and (before := unpacked(old[0])) and (after := unpacked(new[0])):
        old, new = [before], [after]
    old, name = list(map(public_part, old)), subject.paths[0].rpartition(".")[2]
    if not (subject.owner and name.startswith("__")) or name in _TAKE_KEYWORDS:
        return old, new
    if name in _ALWAYS_GIVEN_THE_SAME:
        return [form.taking(()) for form in old], [form.taking(()) for form in new]
    return list(map(as_operator, old)), list(map(as_operator, new))


def _compare_form(subject: PythonSubject, old: Form, new: list[Form], is_overload: bool) -> list[Finding]:
    """What the closest of the new forms does to the calls of an old one."""
    attempts = []
    for form in sorted(new, key=lambda form: form.parameters != old.parameters):
        call = Call(subject, old, form)
        parameters = list(compare_parameters(call))
        attempts.append((parameters, list(compare_results(call))))
        if not any(change.impact != "addition" for changes in attempts[-1] for change in changes):
            break
    parameters, results = min(
        attempts, key=lambda both: (_count_breaks(both[0]), _count_breaks(both[1]), len(both[0] + both[1]))
    )
    changes = parameters + results
    if not _count_breaks(changes) or (len(new) == 1 and not is_overload):
        return changes
    refusals = [change for change in parameters if change.impact == "breaking"]
    if not refusals:
        # One signature cannot say which result goes with which arguments, and overloads may split a result.
        is_split = len(new) > 1 and any(not _count_breaks(result) for _, result in attempts)
        return [unproved(change, "Another overload may apply.") for change in changes] if is_split else changes
    if len(new) > 1 and _may_be_split(subject, old, new, [each for each, _ in attempts]):
        return [unproved(change, "Its overloads together may still cover every call.") for change in changes]
    if is_overload and refusals[0].kind == shared.PARAMETER_TYPE_CHANGED.id:
        message = f"no longer has the form `{describe_forms(subject.title, [old])}`."
        return [
            subject.found(
                shared.OVERLOAD_REMOVED, message, refusals[0].example, refusals[0].parts, only_annotations=True
            )
        ]
    return changes


def _count_breaks(changes: list[Finding]) -> int:
    return sum(change.impact == "breaking" for change in changes)


def _may_be_split(subject: PythonSubject, old: Form, new: list[Form], attempts: list[list[Finding]]) -> bool:
    """False if one kind of call is refused by every overload. Else they may share the old form's calls out."""
    refusals = [{(c.kind, c.parts) for c in changes if c.impact == "breaking"} for changes in attempts]
    for kind, parts in set.intersection(*refusals):
        if kind != shared.PARAMETER_TYPE_CHANGED.id:
            return False
        given = next(accepted_type(old, each) for each in old.parameters if each.name == parts[0])
        accepted = [accepted_type(form, each) for form in new for each in form.parameters if each.name == parts[0]]
        if accepted and Subtyping(subject.package, for_input=True).fits(given, union(*accepted)) is False:
            return False
    return True
