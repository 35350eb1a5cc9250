"""Compares two callables: their overloads, their results, and whether they are awaited."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Change
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.parameters import (
    Call,
    accepted_type,
    as_operator,
    compare_parameters,
    public_part,
)
from semver_bot._surfaces.python.comparing.subject import Subject, unproved
from semver_bot._surfaces.python.comparing.subtyping import Subtyping
from semver_bot._surfaces.python.display import describe_forms
from semver_bot._surfaces.python.resolving.annotations import (
    ANY,
    NEVER,
    NONE,
    Nominal,
    Type,
    members_of,
    spell,
    type_of,
    union,
)
from semver_bot._surfaces.python.resolving.classes import is_class, short_name
from semver_bot._surfaces.python.resolving.decorators import has_decorator, is_command, unknown_decorators
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.package import External

_TAKE_KEYWORDS = ("__init__", "__new__", "__call__")
_AWAITABLE = Nominal(External("collections.abc.Awaitable"))


def compare_callables(subject: Subject, old: list[Form], new: list[Form]) -> Iterator[Change]:
    if not old or not new or is_command(old[0].home) or is_command(new[0].home):
        return
    name = subject.paths[0].rpartition(".")[2]
    if subject.owner and name.startswith("__") and name not in _TAKE_KEYWORDS:
        old, new = list(map(as_operator, old)), list(map(as_operator, new))
    was_wrapped_otherwise = not (is_class(old[0].home) or is_class(new[0].home)) and (
        unknown_decorators(old[0].home) != unknown_decorators(new[0].home)
    )
    found = [change for form in old for change in _compare_form(subject, public_part(form), new, len(old) > 1)]
    for change in {(change.kind, change.parts): change for change in reversed(found)}.values():
        yield unproved(change, "A changed decorator may make up for it.") if was_wrapped_otherwise else change


def _compare_form(subject: Subject, old: Form, new: list[Form], is_overload: bool) -> list[Change]:
    """What the closest of the new forms does to the calls of an old one."""
    attempts = []
    for form in new:
        call = Call(subject, old, form)
        parameters = list(compare_parameters(call))
        attempts.append((parameters, list(_compare_results(call))))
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
        message = f"no longer has the form `{describe_forms(subject.name, [old])}`."
        return [subject.change(shared.OVERLOAD_REMOVED, message, refusals[0].example, refusals[0].parts)]
    return changes


def _count_breaks(changes: list[Change]) -> int:
    return sum(change.impact == "breaking" for change in changes)


def _may_be_split(subject: Subject, old: Form, new: list[Form], attempts: list[list[Change]]) -> bool:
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


def _result_of(form: Form) -> Type:
    declared = type_of(form.home, form.signature.returns)
    if has_decorator(form.home, "contextmanager", "asynccontextmanager"):
        kind = "Async" * has_decorator(form.home, "asynccontextmanager")
        yielded = declared.arguments[:1] if isinstance(declared, Nominal) else ()
        return Nominal(External(f"contextlib.Abstract{kind}ContextManager"), yielded) if yielded else ANY
    return declared


def _is_coroutine(form: Form) -> bool:
    return form.signature.is_async and not form.signature.is_async_generator


def _compare_results(call: Call) -> Iterator[Change]:
    if (
        call.subject.paths[0].endswith(".__init__")
        or is_class(call.new.home)
        or call.new.home.name in ("__init__", "__new__")
    ):
        return
    before, after = _result_of(call.old), _result_of(call.new)
    subtyping = Subtyping(call.subject.package)
    if call.old.signature.is_async != call.new.signature.is_async:
        yield from _compare_async(call, after if call.old.signature.is_async else before)
    elif before not in (NONE, NEVER) and (result := subtyping.fits(after, before)) is not True:
        was, now = call.old.signature.returns, call.new.signature.returns
        if result is False:
            surprise = next((each for each in members_of(after) if subtyping.fits(each, before) is False), NONE)
            example = f"result: {spell(before)} = {'await ' * _is_coroutine(call.old)}{call.example()}"
            message = f"may now return `{spell(surprise)}`, where it promised `{spell(before)}`."
            yield call.subject.change(shared.RETURN_TYPE_CHANGED, message, example)
        elif was != now:
            yield call.subject.change(shared.UNDECIDED, f"returns `{now}`, not `{was}`. The two cannot be compared.")


def _compare_async(call: Call, plain_result: Type) -> Iterator[Change]:
    """One of the two is `async`. The other is as good if what it returns can be awaited, or iterated in that way."""
    was_async = call.old.signature.is_async
    plain, asynchronous = (call.new, call.old) if was_async else (call.old, call.new)
    wanted = _AWAITABLE if _is_coroutine(asynchronous) else Nominal(External("collections.abc.AsyncIterable"))
    is_manager = isinstance(plain_result, Nominal) and "AsyncContextManager" in short_name(plain_result.of)
    is_same = plain_result != ANY and (is_manager or Subtyping(call.subject.package).fits(plain_result, wanted))
    if is_same is True:
        return
    if was_async:
        example = f"await {call.example()}" if _is_coroutine(call.old) else f"async for item in {call.example()}: pass"
        change = call.subject.change(kinds.ASYNC_CHANGED, "is no longer `async`.", example)
    else:
        change = call.subject.change(kinds.ASYNC_CHANGED, "is now `async`.", f"result = {call.example()}")
    may_be_awaitable = was_async and (
        plain.signature.returns_call or (is_same is None and plain.signature.returns != asynchronous.signature.returns)
    )
    yield unproved(change, "What it returns may be awaitable.") if may_be_awaitable else change


def widen_to_implementers(change: Change) -> Change:
    """A new optional parameter, on a method that callers have to implement."""
    if change.kind != shared.EXTENDED.id:
        return change
    kind, name = kinds.IMPLEMENTERS_MUST_ACCEPT, change.symbol.rpartition(".")[0]
    example = f"class Mine({name}): ...  # with {change.before}"
    message = f"{change.message} Implementations must accept that too."
    return replace(change, kind=kind.id, impact=kind.impact, message=message, example=example)
