"""What Go source proves to be another name for a symbol: an alias, or a body that hands the same arguments on."""

from functools import cache

from msgspec import Struct
from tree_sitter import Node

from semver_bot._findings import Finding
from semver_bot._surfaces.go.reading.parsing import parse
from semver_bot._surfaces.go.reading.term_reader import TermReader, names_of
from semver_bot._surfaces.go.reading.terms import Term, is_exported
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of
from semver_bot._text import has_word


class Successor(Struct, frozen=True):
    symbol: str
    is_method: bool = False
    only_in_calls: bool = False
    """Its type is not known to be the same, so only a call may be rewritten."""


class Prover:
    def __init__(self, old: Build, new: Build) -> None:
        self._old = old
        self._new = new
        self._root = cache(lambda build, path: parse(build.module.tree.text(path)))

    def successor_of(self, finding: Finding) -> Successor | None:
        """The new version's word counts while it has the name."""
        if finding.impact != "deprecation" and finding.event != "left":
            return None
        build = self._new if finding.impact == "deprecation" else self._old
        site = _site_of(build, finding.symbol)
        if site is None or site.declaration.type_parameters:
            return None
        found = (
            self._forwarded_to(build, site) if site.declaration.sort in ("func", "method") else _alias_of(build, site)
        )
        if found is None or found.symbol == finding.symbol:
            return None
        if found.symbol.rpartition(".")[0] not in build.module.paths and not found.is_method:
            return found if _is_foreign_and_meant(site, found) else None
        heir = _site_of(self._new, found.symbol)
        if heir is None or heir.declaration.type_parameters or not self._new.public(heir.key):
            return None
        has_signature = site.declaration.sort in ("func", "method")
        is_alike = unlabelled(build.written_type(site)) == unlabelled(self._new.written_type(heir))
        is_callable_alike = heir.declaration.pointer_receiver <= site.declaration.pointer_receiver
        return (
            Successor(found.symbol, found.is_method) if not has_signature or (is_alike and is_callable_alike) else None
        )

    def _forwarded_to(self, build: Build, site: Site) -> Successor | None:
        root: Node = self._root(build, site.file.path)
        names = ((node, node.child_by_field_name("name")) for node in root.named_children)
        function = next((node for node, name in names if name and line_of(name) == site.declaration.line), None)
        call = _only_call(function) if function else None
        if function is None or call is None:
            return None
        parameters = children_of(function.child_by_field_name("parameters"))
        own = [
            name + "..." * each.type.startswith("variadic") for each in parameters for name in names_of(each) or [""]
        ]
        if own != [text_of(each).replace(" ", "") for each in children_of(call.child_by_field_name("arguments"))]:
            return None
        callee = TermReader().read(call.child_by_field_name("function"))
        receivers = [name for each in children_of(function.child_by_field_name("receiver")) for name in names_of(each)]
        if callee.form != "name" or callee.parts or not is_exported(callee.name) or callee.key.partition(".")[0] in own:
            return None
        if site.declaration.sort == "method":
            return Successor(f"{site.key}.{callee.name}", is_method=True) if [callee.package] == receivers else None
        key = build.key_of(callee, site.file)
        return Successor(key, only_in_calls=True) if key else None


def _site_of(build: Build, symbol: str) -> Site | None:
    owner, _, name = symbol.rpartition(".")
    if owner in build.module.paths:
        return build.lookup(symbol)
    if owner.rpartition(".")[0] not in build.module.paths:
        return None
    return next((site for site in build.methods(build.named(owner)) if site.declaration.name == name), None)


def _alias_of(build: Build, site: Site) -> Successor | None:
    declaration = site.declaration
    if declaration.sort == "type" or (declaration.sort != "alias" and declaration.type):
        return None
    named = declaration.type if declaration.sort == "alias" else declaration.value
    if named is None or named.form != "name" or named.parts or not is_exported(named.name):
        return None
    return Successor(key) if (key := build.key_of(named, site.file)) else None


def _is_foreign_and_meant(site: Site, found: Successor) -> bool:
    """Whether another module's name is what callers were told to use. Else it is only how this one is written."""
    import_path, _, name = found.symbol.rpartition(".")
    is_imported = any(path == import_path for _, path in site.file.source.imports)
    return is_imported and "/internal" not in import_path and has_word(site.declaration.marks.deprecation or "", name)


def _only_call(function: Node) -> Node | None:
    statements = children_of(function.child_by_field_name("body"))
    while len(statements) == 1 and statements[0].type in ("statement_list", "return_statement", "expression_list"):
        statements = children_of(statements[0])
    if len(statements) == 1 and statements[0].type == "expression_statement":
        statements = children_of(statements[0])
    return statements[0] if len(statements) == 1 and statements[0].type == "call_expression" else None


def unlabelled(term: Term) -> Term:
    return Term(term.form, term.key, tuple(map(unlabelled, term.parts)))
