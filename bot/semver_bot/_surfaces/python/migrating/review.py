"""Goes through one caller's file: the names that it takes from the library, and how it uses them."""

import ast
from collections.abc import Iterator
from functools import partial

from semver_bot._findings import Finding
from semver_bot._model import lineage
from semver_bot._surfaces.migrating.interface import (
    UNKNOWN_RECEIVER,
    Hit,
    Review,
    without_repeats,
)
from semver_bot._surfaces.python.migrating.editor import Editor
from semver_bot._surfaces.python.migrating.guards import Guards
from semver_bot._surfaces.python.migrating.import_hits import drop_spent_imports, import_hits
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Meaning, Meanings
from semver_bot._surfaces.python.migrating.proofs import Prover
from semver_bot._surfaces.python.migrating.scopes import (
    CallerFile,
    Site,
    bindings_at,
    call_of,
    start_of,
)
from semver_bot._surfaces.python.migrating.subclasses import subclass_hits
from semver_bot._surfaces.python.migrating.usage import Usage
from semver_bot._surfaces.python.migrating.verdicts import Verdicts


def review_of(file: CallerFile, meanings: Meanings, guards: Guards, prover: Prover) -> Review:
    verdicts = Verdicts(file=file, meanings=meanings, guards=guards, prover=prover, editor=Editor(meanings, file))
    hits: list[Hit] = []
    for site in file.attributes:
        # To work out a name that the library never had would only read more of the caller.
        if isinstance(site.node, ast.Attribute) and site.node.attr in meanings.library.words:
            hits += _attribute_hits(verdicts, site, site.node)
    imported = {binding.name for binding in file.imports}
    for name, sites in file.names.items():
        for site in sites if name in imported or "*" in imported else filter(call_of, sites):
            hits += _name_hits(verdicts, site, name)
    for binding in file.imports:
        hits += import_hits(verdicts, binding)
    for cls in file.classes.values():
        hits += subclass_hits(meanings, guards, cls)
    drop_spent_imports(verdicts)
    return Review(file.path, without_repeats(hits), verdicts.editor.result())


def _attribute_hits(verdicts: Verdicts, site: Site, node: ast.Attribute) -> Iterator[Hit]:
    meanings, file = verdicts.meanings, verdicts.file
    owner = meanings.of(node.value, site.block)
    if owner is None:
        finding = meanings.library.telling_members.get(node.attr)
        if finding and isinstance(node.ctx, ast.Load) and node.attr not in file.bound_names:
            yield Hit(line=site.line, finding=finding, doubt=UNKNOWN_RECEIVER)
        return
    meaning = meanings.of(node, site.block)
    if meaning is None:
        return
    if isinstance(item := meaning.thing, Item):
        is_the_librarys_name = item.name == node.attr and not meanings.bindings_in(owner.thing, node.attr)
        # In a file that has `import lib.old`, that is the line that is hit.
        is_imported = item.is_module and any(
            item.path in lineage(each.path) for each in file.imports if not each.is_from
        )
        if is_the_librarys_name and not is_imported:
            yield from _naming_hits(verdicts, site, meaning, item, meanings.library.fate(item))
    yield from _usage_hits(verdicts, site, meaning)


def _name_hits(verdicts: Verdicts, site: Site, name: str) -> Iterator[Hit]:
    meaning, library = verdicts.meanings.of(site.node, site.block), verdicts.meanings.library
    if meaning is None:
        return
    item = meaning.thing
    if isinstance(item, Item) and item.name == name and not bindings_at(name, site.block, start_of(site.node)):
        # It came by a star import, which names nothing.
        yield from _naming_hits(verdicts, site, meaning, item, library.left_all(item) or library.fate(item))
    yield from _usage_hits(verdicts, site, meaning)


def _naming_hits(verdicts: Verdicts, site: Site, meaning: Meaning, item: Item, fate: Finding | None) -> Iterator[Hit]:
    """Where the caller spells one of the library's names, other than in an import."""
    rewrite = partial(verdicts.rewrite, site, meaning, item)
    if not site.is_read:
        if fate and item.is_gone:
            yield Hit(line=site.line, finding=fate, doubt="Setting it no longer has an effect.")
    elif fate:
        yield verdicts.hit(site.line, fate, verdicts.doubt(site.block, meaning, "AttributeError", item.name), rewrite)
    elif not (item.is_member or item.is_module) and (around := verdicts.meanings.library.fate_around(item)):
        # Its module is reported where that is imported. What the module held may have gone to different places.
        verdicts.hit(site.line, around[1], verdicts.doubt(site.block, meaning, "AttributeError", item.name), rewrite)


def _usage_hits(verdicts: Verdicts, site: Site, meaning: Meaning) -> Iterator[Hit]:
    if usage := Usage.at(verdicts.meanings, site, meaning):
        for hit in usage.hits():
            doubt = hit.doubt or verdicts.doubt(site.block, meaning, "TypeError", usage.item.name)
            yield verdicts.hit(hit.line, hit.finding, doubt, partial(usage.rewrite, verdicts.editor))
