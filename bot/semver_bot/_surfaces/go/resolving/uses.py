"""Where a caller's file refers to the module's API."""

from collections.abc import Iterator

from tree_sitter import Node

from semver_bot._languages.go.platforms import EVERYWHERE
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.go.reading.parsing import parse
from semver_bot._surfaces.go.reading.term_reader import TermReader, TooDeep, names_of
from semver_bot._surfaces.go.reading.terms import UNKNOWN, Term, is_exported, without_pointer
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.constants import evaluate, result_of
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.members import members_of
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.package import File
from semver_bot._surfaces.interface import Use
from semver_bot._surfaces.syntax_tree import children_of, line_of, text_of

_FUNCTIONS = {"function_declaration", "method_declaration", "func_literal"}
_SCOPES = {*_FUNCTIONS, "block", "if_statement", "for_statement", "function_type", "method_elem"}
_BINDINGS = {"parameter_declaration", "var_spec", "const_spec", "short_var_declaration", "range_clause"}


def uses_in(module: Module, path: str) -> list[Use]:
    file = module.caller(path)
    build, root = Build(module, Cursor()), parse(module.tree.text(path))
    try:
        answers = build.cursor.each(lambda: set(Caller(build, file).uses(root)), file.source.platforms or EVERYWHERE)
        return sorted({use for uses, _ in answers for use in uses}, key=lambda use: (use.line, use.symbol))
    except TooDeep:
        raise module.tree.unreadable(path, TOO_DEEP) from None


class Caller:
    """Follows the types of local variables just far enough to tell whose field or method is meant."""

    def __init__(self, build: Build, file: File) -> None:
        self._build = build
        self._file = file
        self._scopes: list[dict[str, Term]] = [{}]

    def uses(self, root: Node) -> Iterator[Use]:
        return (use for node in self.walk(root) for use in self.references(node))

    def walk(self, root: Node) -> Iterator[Node]:
        """While a node is the current one, the other methods see the names that are in scope there."""
        pending = [(root, False)]
        while pending:
            node, leaving = pending.pop()
            if leaving and node.type in _SCOPES:
                self._scopes.pop()
            elif leaving:
                self._scopes[-1].update(self._bindings(node))
            else:
                yield node
                if node.type in _SCOPES:
                    self._scopes.append({})
                if node.type in _SCOPES or node.type in _BINDINGS:
                    pending.append((node, True))
                pending += ((child, False) for child in reversed(_operands(node)))

    def references(self, node: Node) -> Iterator[Use]:
        match node.type:
            case "import_spec":
                import_path = self._build.module.canonical(text_of(node.child_by_field_name("path"))[1:-1])
                if self._build.module.is_importable(import_path):
                    yield Use(import_path, line_of(node))
            case "identifier" | "type_identifier" | "qualified_type" | "selector_expression":
                if symbol := self._symbol(TermReader().read(node)):
                    yield Use(symbol, node.end_point[0] + 1)
            case "composite_literal":
                yield from self._keys(node.child_by_field_name("body"), self.type_of(TermReader().read(node)))

    def _keys(self, literal: Node | None, type_: Term) -> Iterator[Use]:
        """The fields that a literal names, and those of the literals in it that leave their type out."""
        underlying = self._build.underlying(without_pointer(type_))
        for element in children_of(literal):
            *key, value = children_of(element) if element.type == "keyed_element" else [element]
            if underlying.form in {"slice", "array", "map"}:
                for inner in children_of(value):
                    yield from self._keys(inner, underlying.inner) if inner.type == "literal_value" else ()
            elif key and (symbol := self._member_symbol(type_, text_of(key[0]))):
                yield Use(symbol, line_of(element))

    def _symbol(self, term: Term) -> str | None:
        if selection := self._selection(term):
            return self._member_symbol(self.type_of(selection[0]), selection[1])
        if term.form != "name" or self._local(term.key):
            return None
        key = self._build.key_of(term, self._file)
        return key if self._build.public(key) else None

    def _member_symbol(self, type_: Term, name: str) -> str | None:
        owner = without_pointer(type_)
        member = members_of(self._build, owner).by_name.get(name) if is_exported(name) else None
        if member is None:
            return None
        if self._build.public(member.origin):
            return f"{member.origin}.{name}"
        return f"{self._public_name(owner)}.{name}" if self._build.is_own(owner) else None

    def _public_name(self, type_: Term) -> str:
        """A hidden type may go by an alias in one of the packages that the file imports."""
        build = self._build
        imported = (build.module.canonical(path) for _, path in self._file.source.imports)
        keys = (f"{path}.{name}" for path in imported for name in build.package(path).exported)
        aliases = (key for key in keys if build.public(key) and build.named(key).key == type_.key)
        return next(aliases, type_.key) if build.is_hidden(type_) else type_.key

    def _selection(self, term: Term) -> tuple[Term, str] | None:
        """The operand and the member's name, where the term selects one."""
        if term.form == "select":
            return term.inner, term.key
        if term.form == "name" and term.package and (self._local(term.package) or not self._key(term)):
            return Term("name", term.package), term.name
        return None

    def _key(self, name: Term) -> str:
        return self._build.key_of(name, self._file)

    def _local(self, name: str) -> Term | None:
        return next((scope[name] for scope in reversed(self._scopes) if name in scope), None)

    def type_of(self, term: Term) -> Term:
        if selection := self._selection(term):
            member = members_of(self._build, self.type_of(selection[0])).by_name.get(selection[1])
            return member.type if member else UNKNOWN
        if term.form == "name" and (local := self._local(term.key)):
            return self._element(local) if term.parts else local
        if term.form == "name" and (site := self._build.lookup(self._key(term))) and site.declaration.sort != "var":
            if site.declaration.sort == "func":
                return self._build.written_type(site)
            if site.declaration.sort != "const":
                return self._build.named(site.key)
        if term.form == "call" and (callee := self.type_of(term.parts[0])).form == "func":
            return result_of(callee)
        if term.form in {"unary", "pointer"}:
            return self.type_of(term.inner)
        return evaluate(self._build, term, self._file).type

    def _element(self, container: Term) -> Term:
        underlying = self._build.underlying(container)
        return underlying.inner if underlying.form in {"slice", "array", "map"} else UNKNOWN

    def _bindings(self, node: Node) -> dict[str, Term]:
        names = names_of(node) or [text_of(name) for name in children_of(node.child_by_field_name("left"))]
        if written := node.child_by_field_name("type"):
            return dict.fromkeys(names, self._build.resolve(TermReader().read(written), self._file))
        right = node.child_by_field_name("right") or node.child_by_field_name("value")
        if node.type == "range_clause":
            types = [UNKNOWN, self._element(self.type_of(TermReader().read(right)))]
        else:
            values = [self.type_of(TermReader().read(value)) for value in children_of(right)]
            types = [each for value in values for each in (value.parts if value.form == "list" else [value])]
        return dict.fromkeys(names, UNKNOWN) | dict(zip(names, types, strict=False))


def _operands(node: Node) -> list[Node]:
    """The children that may refer to something: not the names that the node declares or selects."""
    if node.type == "qualified_type":
        return []
    declared = node.children_by_field_name("name")
    if node.type == "keyed_element" and text_of(key := node.named_children[0]).isidentifier():
        declared = [key]
    return [child for child in node.named_children if child not in declared]
