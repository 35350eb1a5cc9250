"""The comparison of two trees: which modules and names to look at."""

from collections.abc import Collection

from semver_bot._findings import Finding
from semver_bot._languages.python.layout import has_public_name
from semver_bot._model import lineage
from semver_bot._surfaces.python.affected.names import Affected
from semver_bot._surfaces.python.comparing.names import compare_packages
from semver_bot._surfaces.python.comparing.shipping import modules_left_out
from semver_bot._surfaces.python.resolving.exports import offered_names
from semver_bot._surfaces.python.resolving.resolver import Resolver
from semver_bot._surfaces.python.resolving.targets import Name, Package


def changes_between(old: Resolver, new: Resolver, focus: Collection[str] | None, *, exhaustive: bool) -> list[Finding]:
    if focus is not None:
        found = _compare_focus(old, new, focus)
    elif exhaustive:
        found = _compare_everything(old, new)
    else:
        affected = Affected(old, new)
        found = compare_packages(old, new, affected.modules, affected.names, frozenset(affected.shifted))
    return [*found, *modules_left_out(old, new)]


def _compare_everything(old: Package, new: Package) -> list[Finding]:
    modules = {*old.modules, *new.modules}
    names: set[Name] = set()
    for module in filter(has_public_name, modules):
        names.update((module, name) for side in (old, new) for name in offered_names(side, module))
    return compare_packages(old, new, modules, names)


def _compare_focus(old: Package, new: Package, focus: Collection[str]) -> list[Finding]:
    modules = {*old.modules, *new.modules}
    paths = {path for symbol in focus for path in lineage(symbol)}
    names: set[Name] = set()
    for path in paths:
        module, _, name = path.rpartition(".")
        if module in modules:
            names.add((module, name))
    return compare_packages(old, new, modules & paths, names)
