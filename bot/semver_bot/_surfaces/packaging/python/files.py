"""Compares the files of two wheels: the modules that the package needs, and its `py.typed`."""

import posixpath
from collections.abc import Iterator, Mapping

from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._languages.python.imports import imports_on_load
from semver_bot._languages.python.layout import has_public_name, is_test, modules_of
from semver_bot._languages.python.wheels.contents import wheel_contents
from semver_bot._languages.python.wheels.project import Placed
from semver_bot._model import lineage
from semver_bot._surfaces.packaging.python import kinds
from semver_bot._surfaces.subject import Declaration, Subject


def compare_files(old: Tree, new: Tree) -> Iterator[Finding]:
    before, after = wheel_contents(old), wheel_contents(new)
    if before is not None and after is not None:
        yield from _missing_modules(old, new, before, after)
    if before is None or after is None:
        before, after = _in_packages(old), _in_packages(new)
    yield from _lost_markers(old, before, after)


def _in_packages(tree: Tree) -> Placed:
    """For a backend that cannot be read, the packages are taken to ship as they lie."""
    placed = {}
    for name, module in modules_of(tree).items():
        folder = name.replace(".", "/")
        for path in module.files:
            if not module.is_package:
                placed[path] = folder + posixpath.splitext(path)[1]
                continue
            placed[path] = f"{folder}/{posixpath.basename(path)}"
            if (marker := f"{posixpath.dirname(path)}/py.typed") in tree.files:
                placed[marker] = f"{folder}/py.typed"
    return placed


def _lost_markers(old: Tree, before: Placed, after: Placed) -> Iterator[Finding]:
    """A marker covers all that lies below it."""
    markers = {place: path for path, place in before.items() if place.endswith("/py.typed")}
    covered = tuple(place.removesuffix("py.typed") for place in after.values() if place.endswith("/py.typed"))
    public = {name for name in modules_of(old) if has_public_name(name)} if markers else set()
    for place, path in sorted(markers.items()):
        folder = place.removesuffix("py.typed")
        modules = (each for each in after.values() if each.startswith(folder) and _module_at(each) in public)
        if not all(each.startswith(covered) for each in modules):
            covered += (folder,)
            package = folder.rstrip("/").replace("/", ".")
            subject = Subject(
                surface="packaging",
                paths=(f"{package}:py.typed",),
                sort="entry",
                title=package,
                at=(path, 1),
                before=Declaration(place),
            )
            example = f"import {package}  # under a type checker"
            yield subject.found(kinds.TYPES_NOT_SHIPPED, "no longer ships `py.typed`.", example, only_annotations=True)


def _missing_modules(old: Tree, new: Tree, before: Placed, after: Placed) -> Iterator[Finding]:
    left_out = _newly_left_out(old, new, before, after)
    if not left_out:
        return
    shipped = {_module_at(place): path for path, place in after.items() if path.endswith(".py")}
    callers_have = modules_of(old).keys() & shipped.keys()
    reported: set[str] = set()
    for entrance, missing in _needed(new, sorted(filter(has_public_name, callers_have)), shipped, left_out):
        if reported.isdisjoint(lineage(missing)):
            reported.add(missing)
            shown = Declaration(f"module {missing}")
            subject = Subject(
                surface="packaging",
                paths=(missing,),
                sort="module",
                title=missing,
                at=(left_out[missing], 1),
                before=shown,
                after=shown,
            )
            message = f"is not in the wheel, though `{entrance}` needs it."
            yield subject.found(kinds.MODULE_NOT_SHIPPED, message, f"import {entrance}")


def _newly_left_out(old: Tree, new: Tree, before: Placed, after: Placed) -> dict[str, str]:
    """The path of each module that does not ship, and that is new or did. Public ones that did are removals."""
    roots = {path.removesuffix(place) for path, place in after.items() if path.endswith(place)}
    places = set(after.values())
    left_out = {}
    for path in new.files:
        if not path.endswith(".py") or path in after or (path in old.files and path not in before):
            continue
        for place in (path.removeprefix(root) for root in roots if path.startswith(root)):
            module = _module_at(place)
            is_a_removal = path in before and has_public_name(module) and module in modules_of(old)
            if place not in places and not is_a_removal and not is_test(path):
                left_out[module] = path
    return left_out


def _needed(
    tree: Tree, entrances: list[str], shipped: Mapping[str, str], left_out: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """Each module that is left out though importing an entrance cannot do without it, after that entrance."""
    needs = {module: module for module in left_out}
    pending = set(left_out)
    sources = dict(tree.read_many(list(shipped.values())))
    while pending:
        # An import spells out the last name of its module, unless it is only dots.
        words = {module.rpartition(".")[2].encode() for module in pending}
        wanted, pending = pending, set()
        for module, path in sorted(shipped.items()):
            if module in needs or not any(word in sources.get(path, b"") for word in words):
                continue
            imported = [each.name for each in imports_on_load(tree, path, module) if each.is_certain]
            hits = [name for each in imported for name in reversed(lineage(each)) if name in wanted]
            if hits and module in entrances:
                yield from ((module, needs[hit]) for hit in hits)
            elif hits:
                needs[module] = needs[hits[0]]
                pending.add(module)


def _module_at(place: str) -> str:
    return posixpath.splitext(place)[0].removesuffix("/__init__").replace("/", ".")
