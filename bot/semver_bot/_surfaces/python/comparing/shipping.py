"""Finds the public modules that stay in the tree but leave the wheel."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.python.manifests import BUILD_FILES
from semver_bot._model import lineage
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python.comparing.modules import module_subject
from semver_bot._surfaces.python.resolving.exports import is_public_module
from semver_bot._surfaces.python.resolving.targets import Package


def modules_left_out(old: Package, new: Package) -> Iterator[Finding]:
    if not _may_ship_otherwise(old, new):
        return
    from semver_bot._languages.python.wheels.contents import wheel_contents

    before, after = wheel_contents(old.tree), wheel_contents(new.tree)
    if before is None or after is None:
        return
    lost = _importable(before) - _importable(after)
    reported: set[str] = set()
    for module in sorted(lost & old.modules.keys() & new.modules.keys()):
        is_compiled = new.modules[module].compiled is not None  # What a build compiles is not known.
        if is_public_module(old, module) and not is_compiled and reported.isdisjoint(lineage(module)):
            reported.add(module)
            subject = replace(module_subject(old, new, module), after=None)
            yield subject.found(shared.REMOVED, "is no longer in the wheel.", f"import {module}")


def _may_ship_otherwise(old: Package, new: Package) -> bool:
    """Whether the configuration changed, a module moved, or a folder ceased to be a package."""
    if not new.tree.changed_from(old.tree).isdisjoint(BUILD_FILES):
        return True
    return any(module != old.modules.get(name, module) for name, module in new.modules.items())


def _importable(placed: dict[str, str]) -> set[str]:
    """The modules of a wheel, with the folders that hold them."""
    paths = (place.rpartition(".")[0] for place in placed.values() if place.endswith((".py", ".pyi")))
    modules = (path.removesuffix("/__init__").replace("/", ".") for path in paths)
    return {name for module in modules for name in lineage(module)}
