"""Finds the committed scripts that a package loads, and that its tarball no longer holds."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from semver_bot._cache import Cache
from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_javascript, resolve_import
from semver_bot._surfaces.packaging.typescript import kinds
from semver_bot._surfaces.packaging.typescript.resolution import WAYS, resolve
from semver_bot._surfaces.packaging.typescript.shipment import Shipment
from semver_bot._surfaces.subject import Declaration, Subject

if TYPE_CHECKING:
    from semver_bot._surfaces.typescript.model import Module


def compare_imported_files(old: Shipment, new: Shipment, cache: Cache) -> Iterator[Finding]:
    starts = _committed_entry_files(old, new)
    dropped = _newly_left_out(old, new) if starts else set()
    if not dropped:
        return
    from semver_bot._surfaces.typescript.resolving.project import Project

    project, reached, pending = Project(new.tree, cache), dict(starts), sorted(starts)
    while pending:
        importer = pending.pop(0)
        for specifier in sorted(project.scans.imports([importer])[importer].imported):
            file = resolve_import(new.tree, importer, specifier)
            if file is None or file in reached:
                continue
            if file not in dropped:
                reached[file] = reached[importer]
                pending.append(file)
            elif specifier in _loaded_at_once(project.module(importer)):
                yield _finding(new, reached[importer], importer, file)
                return


def _committed_entry_files(old: Shipment, new: Shipment) -> dict[str, str]:
    """The packed scripts at which released entry points start, each with its specifier."""
    files: dict[str, str] = {}
    for specifier in sorted(old.entries.keys() & new.entries.keys()):
        for code in filter(None, (resolve(new, specifier, way).code for way in WAYS)):
            if is_javascript(code) and new.is_committed(code) and new.tarball.holds(code):
                files.setdefault(new.in_tree(code), specifier)
    return files


def _newly_left_out(old: Shipment, new: Shipment) -> set[str]:
    """The scripts that are not packed, and either were or are new."""
    prefix = f"{new.package.folder}/".lstrip("/")
    is_packed_alike = old.tarball.rules == new.tarball.rules
    left_out = set()
    for file in new.tree.files:
        if file.startswith(prefix) and is_javascript(file):
            path = file.removeprefix(prefix)
            may_be_lost = not old.is_committed(path) or (not is_packed_alike and old.tarball.holds(path))
            if may_be_lost and not new.tarball.holds(path):
                left_out.add(file)
    return left_out


def _loaded_at_once(module: "Module") -> set[str | None]:
    """The specifiers that a script imports at its top level. A scan also finds those in comments and functions."""
    block = module.blocks[""]
    exported = (link for links in block.exports.values() for link in links)
    links = (*block.imports.values(), *block.stars, *exported)
    return {*module.loads, *(link.module for link in links if not link.type_only)}


def _finding(new: Shipment, specifier: str, importer: str, file: str) -> Finding:
    subject = Subject(
        surface="packaging",
        paths=(specifier,),
        sort="module",
        title=specifier,
        at=new.place_of("files"),
        before=Declaration(f"{importer} loads"),
        after=Declaration(f"{importer} imports {file} (is not packed)"),
    )
    predicate = f"needs `{file}`, which is not packed."
    return subject.found(kinds.TARGET_NOT_SHIPPED, predicate, f'import "{specifier}";', [file])
