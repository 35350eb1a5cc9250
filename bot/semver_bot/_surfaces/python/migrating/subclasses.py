"""What an upgrade asks of a caller's subclass: members to add, and overrides that no longer fit."""

import ast
from collections.abc import Iterator

from msgspec import Struct

from semver_bot._findings import Finding
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.migrating.interface import GUARDED, MAY_MATTER, Hit
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.migrating.calls import form_of
from semver_bot._surfaces.python.migrating.guards import Guards
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.meanings import Foreign, Meanings, OwnClass, may_supply
from semver_bot._surfaces.python.migrating.scopes import Scope
from semver_bot._surfaces.python.reading.expressions import Def, last_word, source_of, string_of
from semver_bot._surfaces.python.reading.records import Function
from semver_bot._surfaces.python.resolving.bodies import uses_of
from semver_bot._surfaces.python.resolving.classes import own_ancestry
from semver_bot._surfaces.python.resolving.decorators import is_abstract
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.targets import Definition, is_class


class Inherited(Struct, frozen=True):
    base: Item
    own_keywords: frozenset[str] | None
    """None where every argument reaches the base. Else only keywords do, and not these."""


def inherited_constructor(meanings: Meanings, cls: OwnClass) -> Inherited | None:
    """The library's class that takes the arguments with which the caller's is built."""
    kept: frozenset[str] | None = None
    for ancestor in meanings.ancestry(cls.scope):
        if not isinstance(ancestor, OwnClass):
            return Inherited(ancestor, kept) if isinstance(ancestor, Item) else None
        node, bindings = ancestor.scope.node, ancestor.scope.bindings
        # A decorator, such as `dataclass`, may write a constructor.
        if "__new__" in bindings or (isinstance(node, ast.ClassDef) and node.decorator_list):
            return None
        if "__init__" in bindings:
            if (own := _keywords_kept_by(bindings["__init__"][-1].node)) is None:
                return None
            kept = own.union(kept or ())
    return None


def _keywords_kept_by(constructor: ast.AST | None) -> frozenset[str] | None:
    """For one that hands `**options` on to `super().__init__`: its own parameters, and every key that it spells."""
    if not (isinstance(constructor, Def) and constructor.args.kwarg):
        return None
    holders = [holder for _, holder in uses_of(constructor, constructor.args.kwarg.arg)]
    calls = (node for node in ast.walk(constructor) if isinstance(node, ast.Call))
    relays = [each for call in calls if source_of(call.func).startswith("super(") for each in call.keywords]
    if not any(each in relays for each in holders):
        return None
    if not all(each in relays or isinstance(each, ast.Attribute | ast.Subscript | ast.Compare) for each in holders):
        return None
    names = (each.arg if isinstance(each, ast.arg) else string_of(each) for each in ast.walk(constructor))
    return frozenset(filter(None, names))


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
            elif finding.kind == shared.PARAMETER_REQUIRED.id and not _accepts(method, finding):
                if not name.startswith("__") and len(method.args.args) <= len(
                    getattr(form_of(item.new), "parameters", ())
                ):
                    is_called = library.new_code_has(f".{name}(")
                    yield Hit(line=method.lineno, finding=finding, doubt="" if is_called else MAY_MATTER)
            elif finding.kind == kinds.ASYNC_CHANGED.id and isinstance(item.old, Definition):
                was_async = isinstance(item.old.declared, Function) and item.old.declared.signature.is_async
                if was_async == isinstance(method, ast.AsyncFunctionDef):
                    yield Hit(line=method.lineno, finding=finding)


def _accepts(method: Def, finding: Finding) -> bool:
    names = {each.arg for each in ast.walk(method.args) if isinstance(each, ast.arg)}
    return finding.only_annotations or bool(method.args.kwarg or method.args.vararg) or names.issuperset(finding.parts)
