"""Compares the names that modules offer, and merges what has one cause into one change."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import shortest_first
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.members import Caused, compare
from semver_bot._surfaces.python.comparing.modules import compare_module, compare_submodule_binding, file_of
from semver_bot._surfaces.python.comparing.subject import PythonSubject, top_level
from semver_bot._surfaces.python.display import declare, sort_of
from semver_bot._surfaces.python.reading.records import Import, Variable
from semver_bot._surfaces.python.resolving.deprecations import path_deprecation
from semver_bot._surfaces.python.resolving.exports import (
    exports_of,
    is_public_module,
    public_target,
    target_of,
)
from semver_bot._surfaces.python.resolving.served import is_only_served, may_serve, way_of_serving, ways_of
from semver_bot._surfaces.python.resolving.targets import (
    UNKNOWN,
    Definition,
    Name,
    OwnModule,
    Package,
    Target,
    declaration_in,
)
from semver_bot._surfaces.subject import unproved

_SEEN_IN_STUBS = {
    kind.id
    for kind in (
        shared.PARAMETER_TYPE_CHANGED,
        shared.RETURN_TYPE_CHANGED,
        shared.TYPE_CHANGED,
        shared.OVERLOAD_REMOVED,
        shared.MADE_FINAL,
        shared.DEPRECATED,
        kinds.IMPLEMENTERS_MUST_ACCEPT,
    )
}


class _Pair(NamedTuple):
    before: Definition
    after: Definition
    is_from_stubs: bool = False


def compare_packages(
    old: Package, new: Package, modules: Iterable[str], names: Iterable[Name], shifted: frozenset[str] | None = None
) -> list[Finding]:
    """Compares these modules themselves, and these names. `shifted` is as in `PythonSubject`."""
    findings: list[Caused] = []
    for module in sorted(modules):
        findings += ((module, change) for change in compare_module(old, new, module))
    pairs: dict[_Pair, list[Name]] = defaultdict(list)
    for name in sorted(names):
        if not (is_public_module(old, name[0]) and is_public_module(new, name[0])):
            continue
        before, after = public_target(old, *name), target_of(new, *name)
        findings += _compare_presence(old, new, name, before, after)
        if isinstance(before, Definition) and isinstance(after, Definition):
            pairs[_Pair(before, after)].append(name)
            if stubs := _stub_pair(old, new, name, before):
                pairs[stubs].append(name)
    for pair, places in pairs.items():
        subject = top_level(new, map(".".join, places), sort_of(pair.before))
        is_untyped = all(is_only_served(old, name) for name in places)
        findings += _compare_pair(replace(subject, shifted=shifted), pair, is_untyped)
    return _merged(findings)


def _compare_pair(subject: PythonSubject, pair: _Pair, is_untyped: bool) -> Iterator[Caused]:
    for cause, change in compare(subject, pair.before, pair.after):
        if is_untyped and change.only_annotations:
            yield cause, unproved(change, "Type checkers do not see through `__getattr__`.")
        elif not pair.is_from_stubs or change.kind in _SEEN_IN_STUBS:
            yield cause, change


def _stub_pair(old: Package, new: Package, name: Name, at_run_time: Definition) -> _Pair | None:
    before = old.attribute(*name, typed=True)
    if not (isinstance(before, Definition) and before.scope.is_stub) or before == at_run_time:
        return None
    after = new.attribute(*name, typed=True)
    return _Pair(before, after, is_from_stubs=True) if isinstance(after, Definition) else None


def _compare_presence(
    old: Package, new: Package, name: Name, before: Target | None, after: Target | None
) -> Iterator[Caused]:
    module, member = name
    subject = top_level(new, [f"{module}.{member}"], sort_of(before or after))
    if before is None:
        if unbound := compare_submodule_binding(old, new, name):
            yield name, unbound
        elif after == UNKNOWN and member in exports_of(old, module).listed:
            return  # It was listed before, and nothing shows that it has come into being since.
        elif (arrived := public_target(new, module, member)) and not _was_already_imported(old, new, name):
            subject = replace(subject, at=_location(new, name, arrived), after=declare(member, arrived))
            yield (None, arrived), subject.found(shared.ADDED, "is new.")
        return
    subject = replace(subject, at=_location(old, name, before), before=declare(member, before))
    exports = exports_of(new, module)
    has_left_all = member in exports_of(old, module).listed and exports.is_closed and member not in exports.listed
    if after == UNKNOWN and has_left_all:
        yield (before, None), _left_all(subject, name)
    elif after == UNKNOWN and member in exports.listed and target_of(old, *name) == UNKNOWN:
        return  # `__all__` vouches for it, as it did.
    elif after is None or after == UNKNOWN or _is_left_behind(new, name, before, after):
        change = subject.found(shared.REMOVED, "was removed.", f"from {module} import {member}")
        if after == UNKNOWN:
            change = unproved(change, "The module may still serve it dynamically.")
        yield (before, None), change
    elif has_left_all:
        subject = replace(subject, at=_location(new, name, after))
        yield (before, None), _left_all(subject, name)
    elif (deprecation := path_deprecation(new, *name)) and not path_deprecation(old, *name):
        subject = replace(subject, at=_location(new, (module, "__getattr__"), after), after=declare(member, after))
        yield (before, after), subject.found(shared.DEPRECATED, f"is deprecated. {deprecation.message}".strip())


def _left_all(subject: PythonSubject, name: Name) -> Finding:
    module, member = name
    return subject.found(kinds.LEFT_ALL, "left `__all__`.", f"from {module} import *; {member}")


def _was_already_imported(old: Package, new: Package, name: Name) -> bool:
    """An import that only stopped being used is no addition."""
    module, member = name
    match declaration_in(old, name), declaration_in(new, name):
        case Import() as was, Import(explicit=False) as now:
            return was.module == now.module and member not in exports_of(new, module).listed
    return False


def _is_left_behind(new: Package, name: Name, before: Target, after: Target) -> bool:
    """The name still resolves, but only to a submodule that it used to hide, or to a stub of code that is gone."""
    if not isinstance(before, Definition):
        return False
    if isinstance(after, OwnModule):
        return not isinstance(before.declared, Variable) or after.name == ".".join(name)
    if not (isinstance(after, Definition) and after.scope.is_stub and not before.scope.is_stub):
        return False
    source = next(new.scopes(after.scope.module))
    if source.is_stub or source.file.stars or after.name in source.file.members:
        return False
    return not (way_of_serving(source, after.name) or may_serve(source, ways_of(source), after.name))


def _location(package: Package, name: Name, target: Target) -> tuple[str, int]:
    """The definition if it is in this module, else the line that brings it in."""
    for scope in package.scopes(name[0]):
        if name[1] in scope.file.lines:
            return scope.path, scope.file.lines[name[1]]
    return target.location if isinstance(target, Definition) else file_of(package, name[0])


def _merged(findings: list[Caused]) -> list[Finding]:
    groups: dict[Hashable, list[Finding]] = defaultdict(list)
    for cause, change in findings:
        groups[cause, change.kind, change.parts].append(change)
    merged: dict[Hashable, Finding] = {}
    for changes in groups.values():
        symbol, *aliases = shortest_first(path for change in changes for path in change.paths)
        first = next(change for change in changes if symbol in change.paths)
        # A source and its stub may both show the same change.
        merged.setdefault((symbol, first.kind, first.parts), replace(first, symbol=symbol, aliases=tuple(aliases)))
    return list(merged.values())
