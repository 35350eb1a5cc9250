"""What TypeScript proves to be another name for a symbol: an alias, or a body that hands its arguments on."""

from functools import cache

from msgspec import Struct
from tree_sitter import Node

from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_declaration_file
from semver_bot._surfaces.syntax_tree import children_of, descendants, line_of, text_of
from semver_bot._surfaces.typescript.model import Place
from semver_bot._surfaces.typescript.reading.lexical import FUNCTIONS
from semver_bot._surfaces.typescript.reading.parsing import parse
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.symbols import Symbols

_DECLARATIONS = ("function_declaration", "method_definition", "variable_declarator", "type_alias_declaration")
_WARNINGS = ("console.warn", "process.emitWarning")


class Successor(Struct, frozen=True):
    path: Path
    is_member: bool = False
    arity: int | None = None
    """For a body that forwards: how many arguments it hands on. Only calls with no more than that are rewritten."""


class Prover:
    def __init__(self, old: Exports, new: Exports) -> None:
        self._old = old
        self._new = new
        self._new_symbols = Symbols(new, ())
        self._root = cache(lambda exports, file: parse(exports.project.tree, file))
        self.successor_of = cache(self._successor_of)

    def _successor_of(self, finding: Finding, symbol: str) -> Successor | None:
        """`symbol` is one of the finding's paths. The new version's word counts while it has the name."""
        if finding.impact != "deprecation" and finding.event != "left":
            return None
        exports = self._new if finding.impact == "deprecation" else self._old
        for path, member in exports.leading_to(symbol):
            if member:
                return self._of_member(exports, path, member, symbol)
            entities = exports.at(path).entities
            found = [self._of_entity(exports, entity, path) for entity in entities]
            return found[0] if found and all(each == found[0] for each in found) else None
        return None

    def _of_entity(self, exports: Exports, entity: Entity, path: Path) -> Successor | None:
        if same := self._usable_path(exports, entity, path):
            return Successor(same)
        declaration = self._syntax_at(exports, entity.first.place, entity.name) if len(entity.stored) == 1 else None
        if declaration is None:
            return None
        name, arity = _handed_to(declaration)
        named = entity.scope.local(text_of(name)) if name and name.type in ("identifier", "type_identifier") else None
        heir = named and (named.value if entity.is_value else named.type)
        if isinstance(heir, Entity) and heir.first.sort != "let" and entity.first.sort != "let":
            return (
                Successor(found, arity=arity)
                if (found := self._usable_path(exports, heir, path))
                else self._moved(exports, entity, path)
            )
        return self._moved(exports, entity, path)

    def _usable_path(self, exports: Exports, entity: Entity, near: Path) -> Path | None:
        paths = sorted(exports.paths_to(entity), key=lambda path: (path[:-1] != near[:-1], len(path), path))
        return next((path for path in paths if path != near and self._is_usable(".".join(path))), None)

    def _moved(self, exports: Exports, entity: Entity, path: Path) -> Successor | None:
        """The same text under the same name, at another entry point."""
        if exports is self._new or len(path) != 2:
            return None
        text = text_of(self._syntax_at(exports, entity.first.place, entity.name)).split()
        for entry in sorted(self._new.project.entries):
            for twin in self._new.at(there := (entry, path[1])).entities:
                is_same = text and text_of(self._syntax_at(self._new, twin.first.place, twin.name)).split() == text
                if (
                    is_same
                    and not (twin.is_value and is_declaration_file(twin.scope.file))
                    and self._is_usable(".".join(there))
                ):
                    return Successor(there)
        return None

    def _of_member(self, exports: Exports, owner: Path, name: str, symbol: str) -> Successor | None:
        found = Symbols(exports, ()).find(symbol)
        declaration = self._syntax_at(exports, Place(found.path, found.line), name) if found else None
        callee, arity = (
            _handed_to(declaration) if declaration and declaration.type == "method_definition" else (None, None)
        )
        parts = children_of(callee)
        if callee is None or callee.type != "member_expression" or parts[0].type != "this":
            return None
        heir = (*owner, text_of(parts[-1]))
        return Successor(heir, is_member=True, arity=arity) if self._is_usable(".".join(heir)) else None

    def _is_usable(self, symbol: str) -> bool:
        found = self._new_symbols.find(symbol)
        return found is not None and found.deprecation is None and "protected " not in found.signature

    def _syntax_at(self, exports: Exports, place: Place, name: str) -> Node | None:
        if place.path not in exports.project.tree.files:
            return None
        root: Node = self._root(exports, place.path)
        around = (each for each in root.named_children if each.start_point[0] < place.line <= each.end_point[0] + 1)
        named = (
            node for each in around for node in descendants(each) if text_of(node.child_by_field_name("name")) == name
        )
        return next(
            (
                node
                for node in named
                if node.type.endswith(("declaration", "declarator", "definition"))
                and line_of(node) <= place.line + 1
                and node.end_point[0] + 1 >= place.line
            ),
            None,
        )


def _handed_to(declaration: Node) -> tuple[Node | None, int | None]:
    """What an alias names, or what a body that only forwards calls, with the number of arguments that it hands on."""
    value = declaration.child_by_field_name("value")
    if value and value.type not in FUNCTIONS:
        return (None if declaration.child_by_field_name("type_parameters") else value), None
    function = value or declaration
    call = _only_call(function) if function.type in FUNCTIONS else None
    if call is None or any(child.type in ("get", "set", "*") for child in function.children):
        return None, None
    lone = function.child_by_field_name("parameter")
    parameters = [lone] if lone else children_of(function.child_by_field_name("parameters"))
    if any(each.child_by_field_name("value") for each in parameters):
        return None, None  # A default of its own.
    own = [text_of(each.child_by_field_name("pattern") or each) for each in parameters]
    callee = call.child_by_field_name("function")
    if own != list(map(text_of, children_of(call.child_by_field_name("arguments")))) or text_of(callee) in own:
        return None, None
    if not all(name.removeprefix("...").replace("$", "_").isidentifier() for name in own):
        return None, None
    return callee, None if own and own[-1].startswith("...") else len(own)


def _only_call(function: Node) -> Node | None:
    """The call whose result the function gives. If it is `async`, its callee may not be, so it has none."""
    body = function.child_by_field_name("body")
    if body is None or any(child.type == "async" for child in function.children):
        return None
    statements = [each for each in children_of(body) if not text_of(each).startswith(_WARNINGS)]
    if body.type == "statement_block":
        is_returned = len(statements) == 1 and statements[0].type == "return_statement"
        body = next(iter(children_of(statements[0])), None) if is_returned else None
    return body if body and body.type == "call_expression" else None
