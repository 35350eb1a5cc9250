"""Compares modules and the names that they offer, and merges what has one cause into one change."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._model import shortest_first
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.members import Caused, compare
from semver_bot._surfaces.python.comparing.subject import PythonSubject, top_level
from semver_bot._surfaces.python.display import declare, sort_of
from semver_bot._surfaces.python.reading.records import Import, Variable
from semver_bot._surfaces.python.resolving.deprecations import module_deprecation, path_deprecation
from semver_bot._surfaces.python.resolving.exports import (
    exports_of,
    has_public_name,
    is_public_module,
    public_target,
    target_of,
)
from semver_bot._surfaces.python.resolving.package import Package
from semver_bot._surfaces.python.resolving.served import way_of_serving
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, Definition, OwnModule, Target
from semver_bot._surfaces.subject import Declaration, unproved

Name = tuple[str, str]
"""A module, and a name in it."""

_SEEN_BY_TYPE_CHECKERS = {
    kind.id
    for kind in (
        shared.PARAMETER_TYPE_CHANGED,
        shared.RETURN_TYPE_CHANGED,
        shared.TYPE_CHANGED,
        shared.OVERLOAD_REMOVED,
        shared.MADE_FINAL,
    )
}
_SEEN_IN_STUBS = _SEEN_BY_TYPE_CHECKERS | {shared.DEPRECATED.id, kinds.IMPLEMENTERS_MUST_ACCEPT.id}


def compare_packages(
    old: Package, new: Package, modules: Iterable[str], names: Iterable[Name], shifted: frozenset[str] | None = None
) -> list[Finding]:
    """Compares these modules themselves, and these names. `shifted` is as in `PythonSubject`."""
    findings: list[Caused] = [(module, c) for module in sorted(modules) for c in _compare_module(old, new, module)]
    pairs: dict[tuple[Definition, Definition, bool], list[str]] = defaultdict(list)
    for module, name in sorted(names):
        if not (is_public_module(old, module) and is_public_module(new, module)):
            continue
        before, after = public_target(old, module, name), target_of(new, module, name)
        findings += _compare_presence(old, new, (module, name), before, after)
        if isinstance(before, Definition) and isinstance(after, Definition):
            pairs[before, after, False].append(f"{module}.{name}")
            if stubs := _stub_pair(old, new, (module, name), before):
                pairs[*stubs, True].append(f"{module}.{name}")
    for (before, after, is_stub), paths in pairs.items():
        is_untyped = all(_is_only_served(old, path) for path in paths)
        for cause, change in compare(replace(top_level(new, paths, sort_of(before)), shifted=shifted), before, after):
            if is_untyped and change.kind in _SEEN_BY_TYPE_CHECKERS:
                findings.append((cause, unproved(change, "Type checkers do not see through `__getattr__`.")))
            elif not is_stub or change.kind in _SEEN_IN_STUBS:
                findings.append((cause, change))
    return _merged(findings)


def _is_only_served(package: Package, path: str) -> bool:
    module, _, name = path.rpartition(".")
    scope = next(package.scopes(module, typed=True))
    is_declared = name in scope.file.members or name in scope.file.typing_members
    return not is_declared and way_of_serving(scope, name) is not None


def _stub_pair(old: Package, new: Package, name: Name, at_run_time: Definition) -> tuple[Definition, Definition] | None:
    before = old.attribute(*name, typed=True)
    if not (isinstance(before, Definition) and before.scope.is_stub) or before == at_run_time:
        return None
    after = new.attribute(*name, typed=True)
    return (before, after) if isinstance(after, Definition) else None


def _compare_module(old: Package, new: Package, module: str) -> Iterator[Finding]:
    parent = module.rpartition(".")[0]
    is_reachable = not parent or (is_public_module(old, parent) and is_public_module(new, parent))
    if not (has_public_name(module) and is_reachable):
        return
    was_public, is_public = is_public_module(old, module), is_public_module(new, module)
    shown = Declaration(f"module {module}")
    subject = replace(
        top_level(new, [module], "module"), title=module, at=_file_of(new if module in new.modules else old, module)
    )
    if was_public and not is_public and _holds_public_files(old, module):
        yield _module_loss(replace(subject, before=shown), new, module)
    elif is_public and not was_public and _holds_public_files(new, module):
        yield replace(subject, after=shown).found(shared.ADDED, "is new.")
    elif was_public and (deprecation := module_deprecation(new, module)) and not module_deprecation(old, module):
        message = f"is deprecated. {deprecation.message}".strip()
        yield replace(subject, before=shown, after=shown).found(shared.DEPRECATED, message)


def _module_loss(subject: PythonSubject, new: Package, module: str) -> Finding:
    if module in new.modules:
        return subject.found(shared.MADE_INTERNAL, "is now marked internal.", f"import {module}")
    change = subject.found(shared.REMOVED, "was removed.", f"import {module}")
    parent, _, name = module.rpartition(".")
    may_remain = any(scope.file.is_dynamic and name in new.tree.text(scope.path) for scope in new.scopes(parent))
    return unproved(change, "Its package may still register it.") if may_remain else change


def _holds_public_files(package: Package, module: str) -> bool:
    own = package.modules[module]
    return bool(own.files or own.compiled) or any(
        name.startswith(f"{module}.") and each.files and has_public_name(name) for name, each in package.modules.items()
    )


def _file_of(package: Package, module: str) -> tuple[str, int]:
    inside = (each for name, each in package.modules.items() if f"{name}.".startswith(f"{module}."))
    return min((path for each in inside for path in (*each.files, each.compiled) if path), key=len, default=""), 1


def _compare_presence(
    old: Package, new: Package, name: Name, before: Target | None, after: Target | None
) -> Iterator[Caused]:
    module, member = name
    subject = top_level(new, [f"{module}.{member}"], sort_of(before or after))
    if before is None:
        if (arrived := public_target(new, module, member)) and not _was_already_imported(old, new, name):
            subject = replace(subject, at=_location(new, name, arrived), after=declare(member, arrived))
            yield (None, arrived), subject.found(shared.ADDED, "is new.")
        return
    subject = replace(subject, at=_location(old, name, before), before=declare(member, before))
    exports = exports_of(new, module)
    if after is None or after == UNKNOWN or _is_left_behind(new, name, before, after):
        change = subject.found(shared.REMOVED, "was removed.", f"from {module} import {member}")
        if after == UNKNOWN:
            change = unproved(change, "The module may still serve it dynamically.")
        yield (before, None), change
    elif member in exports_of(old, module).listed and exports.is_closed and member not in exports.listed:
        subject = replace(subject, at=_location(new, name, after))
        yield (before, None), subject.found(kinds.LEFT_ALL, "left `__all__`.", f"from {module} import *; {member}")
    elif (deprecation := path_deprecation(new, *name)) and not path_deprecation(old, *name):
        subject = replace(subject, at=_location(new, (module, "__getattr__"), after), after=declare(member, after))
        yield (before, after), subject.found(shared.DEPRECATED, f"is deprecated. {deprecation.message}".strip())


def _was_already_imported(old: Package, new: Package, name: Name) -> bool:
    """An import that only stopped being used is no addition."""
    before, after = ([scope.file.members.get(name[1]) for scope in side.scopes(name[0])][:1] for side in (old, new))
    match before, after:
        case [Import() as was], [Import(explicit=False) as now]:
            return was.module == now.module and name[1] not in exports_of(new, name[0]).listed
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
    return not source.is_stub and not (
        source.file.is_dynamic or source.file.stars or source.file.served or after.name in source.file.members
    )


def _location(package: Package, name: Name, target: Target) -> tuple[str, int]:
    """The definition if it is in this module, else the line that brings it in."""
    for scope in package.scopes(name[0]):
        if name[1] in scope.file.lines:
            return scope.path, scope.file.lines[name[1]]
    return target.location if isinstance(target, Definition) else _file_of(package, name[0])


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
