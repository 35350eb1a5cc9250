"""Compares what two callables give back, and whether that has to be awaited or entered."""

from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.call import Call
from semver_bot._surfaces.python.resolving.decorators import has_decorator
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.targets import External, is_class
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import ANY, NEVER, NONE, Nominal, Type, spell
from semver_bot._surfaces.python.types.subtyping import Subtyping
from semver_bot._surfaces.subject import unproved

_RESULT_GOES_TO_PYTHON = ("__init__", "__new__", "__exit__", "__aexit__")
_MANAGER = "contextlib.AbstractContextManager"
_ASYNC_MANAGER = "contextlib.AbstractAsyncContextManager"
_AWAITABLE = "collections.abc.Awaitable"
_ASYNC_ITERABLE = "collections.abc.AsyncIterable"
_USES = {
    None: "result = {}",
    _MANAGER: "with {}: pass",
    _ASYNC_MANAGER: "async with {}: pass",
    _AWAITABLE: "await {}",
    _ASYNC_ITERABLE: "async for item in {}: pass",
}


def compare_results(call: Call) -> Iterator[Finding]:
    if is_class(call.new.home) or call.new.home.name in _RESULT_GOES_TO_PYTHON:
        return
    before, after = _wrapper_of(call.old), _wrapper_of(call.new)
    if call.old.signature.is_async or call.new.signature.is_async:
        yield from _compare_types(call) if before == after else _compare_async(call, before, after)
    elif before and not after and call.new.signature.is_generator:
        example = _USES[before].format(call.example())
        yield call.subject.found(shared.RETURN_TYPE_CHANGED, "is no longer a context manager.", example)
    else:
        yield from _compare_types(call)


def _wrapper_of(form: Form) -> str | None:
    """The class of what a call gives, where the way in which the function is written decides that."""
    if has_decorator(form.home, "contextmanager", "asynccontextmanager"):
        return _ASYNC_MANAGER if form.signature.is_async else _MANAGER
    if form.signature.is_async:
        return _ASYNC_ITERABLE if form.signature.is_generator else _AWAITABLE
    return None


def _result_of(form: Form) -> Type:
    declared = type_of(form.home, form.signature.returns)
    if (wrapper := _wrapper_of(form)) not in (_MANAGER, _ASYNC_MANAGER):
        return declared
    return Nominal(External(str(wrapper)), declared.arguments[:1]) if isinstance(declared, Nominal) else ANY


def _compare_types(call: Call) -> Iterator[Finding]:
    old, new, subject = call.old, call.new, call.subject
    was, now = old.signature.returns, new.signature.returns
    if was == now and _wrapper_of(old) == _wrapper_of(new) and subject.reads_alike(old.home, new.home, was):
        return
    before, after, subtyping = _result_of(old), _result_of(new), Subtyping(subject.package)
    result = before in (NONE, NEVER) or subtyping.fits(after, before)
    if result is False and (surprise := subtyping.misfit(after, before)):
        example = f"result: {spell(before)} = {'await ' * (_wrapper_of(old) == _AWAITABLE)}{call.example()}"
        message = f"may now return `{spell(surprise)}`, where it promised `{spell(before)}`."
        yield subject.found(shared.RETURN_TYPE_CHANGED, message, example, only_annotations=True)
    elif result is None and was != now:
        yield subject.found(shared.UNDECIDED, f"returns `{now}`, not `{was}`. The two cannot be compared.")
    elif subject.implemented_as == "protocol" and subtyping.fits(before, after) is False:
        message = f"returns `{spell(after)}`, not `{spell(before)}`, and so must its implementations."
        yield subject.found(
            shared.RETURN_TYPE_CHANGED, message, call.implementation(), only_implementers=True, only_annotations=True
        )


def _compare_async(call: Call, before: str | None, after: str | None) -> Iterator[Finding]:
    """A plain function is as good as an `async` one if what it returns can be used in the same way."""
    old, new = call.old.signature, call.new.signature
    example = _USES[before].format(call.example())
    if old.is_async and new.is_async:
        change = call.subject.found(kinds.ASYNC_CHANGED, f"no longer works in `{_USES[before].format('…')}`.", example)
        is_correction = before == _AWAITABLE and old.returns is not None and old.returns == new.returns
        yield unproved(change, "Its annotation suggests that it was never meant to.") if is_correction else change
        return
    result = _result_of(call.new if old.is_async else call.old)
    wanted = Nominal(External(str(before if old.is_async else after)))
    is_same = result != ANY and Subtyping(call.subject.package).fits(result, wanted)
    if is_same is True:
        return
    change = call.subject.found(kinds.ASYNC_CHANGED, f"is {'no longer' if old.is_async else 'now'} `async`.", example)
    is_unclear = is_same is None and old.returns != new.returns
    may_be_same = is_unclear or (old.is_async and new.returns_call)
    yield unproved(change, "The plain form may give the same sort of result.") if may_be_same else change
