"""Compares what two trees would ship, for each npm package that both publish."""

from collections.abc import Collection, Iterator

from semver_bot._cache import Cache
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import is_script
from semver_bot._languages.javascript.packages import Package, packages_of
from semver_bot._languages.javascript.tarball import IGNORE_FILES
from semver_bot._surfaces.packaging.typescript.entry_points import compare_entry_points
from semver_bot._surfaces.packaging.typescript.imports import compare_imported_files
from semver_bot._surfaces.packaging.typescript.peers import compare_peers
from semver_bot._surfaces.packaging.typescript.shipment import Shipment

_LOADING_FIELDS = ("exports", "main", "module", "type", "types", "typings", "typesVersions", "files", "publishConfig")


def findings(old: Tree, new: Tree, cache: Cache) -> Iterator[Finding]:
    changed = new.changed_from(old)
    released = {package.name: package for package in packages_of(old) if _is_on_npm(package)}
    packages = packages_of(new)
    for package in filter(_is_on_npm, packages):
        if package.name not in released:
            continue
        before, after = Shipment(old, released[package.name]), Shipment(new, package)
        yield from compare_peers(before, after, siblings={sibling.name for sibling in packages})
        own = [path for path in changed if path.startswith(f"{package.folder}/".lstrip("/"))]
        is_configured_anew = _is_configured_anew(before, after, own)
        if is_configured_anew or any(is_script(path) and path not in new.files for path in own):
            yield from compare_entry_points(before, after)
        if is_configured_anew or any(is_script(path) and path not in old.files for path in own):
            yield from compare_imported_files(before, after, cache)


def _is_on_npm(package: Package) -> bool:
    return package.is_npm and package.is_published


def _is_configured_anew(old: Shipment, new: Shipment, changed: Collection[str]) -> bool:
    """A nested `package.json` counts, since it says whether the scripts below it are ES modules."""
    if any(old.package.manifest.get(field) != new.package.manifest.get(field) for field in _LOADING_FIELDS):
        return True
    return any(path.endswith((*IGNORE_FILES, "package.json")) and path != new.package.manifest_path for path in changed)
