"""What an upgrade asks of a caller's subclass: members to add, and overrides that no longer fit."""

import ast
from collections.abc import Iterator

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces.migrating.interface import GUARDED, Hit
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.migrating.guards import Guards
from semver_bot._surfaces.python.migrating.library import Item
from semver_bot._surfaces.python.migrating.meanings import Foreign, Meanings, OwnClass, may_supply
from semver_bot._surfaces.python.migrating.scopes import Scope
from semver_bot._surfaces.python.reading.expressions import Def, last_word
from semver_bot._surfaces.python.reading.records import Function
from semver_bot._surfaces.python.resolving.classes import own_ancestry
from semver_bot._surfaces.python.resolving.decorators import is_abstract
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.targets import Definition, is_class


def subclass_hits(meanings: Meanings, guards: Guards, cls: Scope) -> Iterator[Hit]:
    assert cls.block
    for base in meanings.ancestry(cls):
        if isinstance(base, Item) and is_class(base.old) and is_class(base.new):
            for hit in (*_missing_members(meanings, cls, base), *_overrides(meanings, cls, base)):
                is_guarded = guards.cover(cls.block, "TypeError", base.name)
                yield Hit(line=hit.line, finding=hit.finding, doubt=GUARDED) if is_guarded else hit


def _missing_members(meanings: Meanings, cls: Scope, base: Item) -> Iterator[Hit]:
    assert isinstance(base.new, Definition)
    library = meanings.library
    paths = {*base.paths, *(path for ancestor in own_ancestry(base.new) for path in nearby_paths(ancestor))}
    for finding in library.required_members:
        name = last_name(finding.symbol)
        if not any(path.rpartition(".")[0] in paths for path in finding.paths):
            continue
        member = library.member(base, name).new
        if isinstance(member, Definition) and is_abstract(member) and not meanings.bindings_in(OwnClass(cls), name):
            others = (each for each in meanings.ancestry(cls) if isinstance(each, Foreign))
            may_be_met = _is_unfinished(meanings, cls) or any(may_supply(other, name) for other in others)
            doubt = "Another class may supply it." if may_be_met else ""
            yield Hit(line=getattr(cls.node, "lineno", 1), finding=finding, doubt=doubt)


def _is_unfinished(meanings: Meanings, cls: Scope) -> bool:
    """Whether it looks like a base for others, of which no instance is made."""
    methods = (binding.node for bindings in cls.bindings.values() for binding in bindings)
    marks = (last_word(mark) for method in methods if isinstance(method, Def) for mark in method.decorator_list)
    heirs = (each for each in cls.file.classes.values() if each is not cls)
    return "abstractmethod" in marks or any(OwnClass(cls) in meanings.ancestry(heir) for heir in heirs)


def _overrides(meanings: Meanings, cls: Scope, base: Item) -> Iterator[Hit]:
    library = meanings.library
    for name, (*_, binding) in cls.bindings.items():
        if not isinstance(method := binding.node, Def):
            continue
        item = library.member(library.instance_of(base), name)
        if finding := library.fate(item):
            if not name.startswith("__"):
                yield Hit(line=method.lineno, finding=finding, doubt="The library may no longer call this override.")
            continue
        reported = (each for path in item.paths for each in library.findings.get(path, ()))
        for finding in dict.fromkeys(reported):
            if finding.kind == kinds.IMPLEMENTERS_MUST_ACCEPT.id and not _accepts(method, finding):
                yield Hit(line=method.lineno, finding=finding)
            elif finding.kind == kinds.ASYNC_CHANGED.id and isinstance(item.old, Definition):
                was_async = isinstance(item.old.declared, Function) and item.old.declared.signature.is_async
                if was_async == isinstance(method, ast.AsyncFunctionDef):
                    yield Hit(line=method.lineno, finding=finding)


def _accepts(method: Def, finding: Finding) -> bool:
    names = {each.arg for each in ast.walk(method.args) if isinstance(each, ast.arg)}
    return finding.only_annotations or method.args.kwarg is not None or names.issuperset(finding.parts)
