"""Where a caller's file refers to the API."""

from collections.abc import Iterator

from msgspec import Struct
from tree_sitter import Node

from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.interface import Use
from semver_bot._surfaces.syntax_tree import children_of, descendants, line_of, text_of
from semver_bot._surfaces.typescript.model import CALL, NEW, UNSTATED, Function, Link, Reference, Type, options_of
from semver_bot._surfaces.typescript.reading.links import imports_of
from semver_bot._surfaces.typescript.reading.literals import name_of_key, string_of
from semver_bot._surfaces.typescript.reading.parsing import parse
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.types.evaluation import Evaluator

_NAMES = ("identifier", "type_identifier", "shorthand_property_identifier")
_DOTTED = ("member_expression", "nested_identifier", "nested_type_identifier")
_WRAPPERS = ("parenthesized_expression", "non_null_expression", "type_annotation", "generic_type")
_FUNCTIONS = ("arrow_function", "function_expression", "function_declaration", "method_definition")


class _Known(Struct, frozen=True):
    """What an expression is: something at a public path, a value of a known type, or both."""

    path: Path = ()
    type: Type = UNSTATED


_UNKNOWN = _Known()


def uses_in(exports: Exports, file: str) -> list[Use]:
    try:
        return sorted(set(_Caller(exports, file).uses()), key=lambda use: (use.line, use.symbol))
    except RecursionError:
        raise exports.project.tree.unreadable(file, TOO_DEEP) from None


class _Caller:
    """Follows imported names, and variables that hold what they construct or return."""

    def __init__(self, exports: Exports, file: str) -> None:
        self._exports = exports
        self._file = file
        self._evaluator = Evaluator()
        self._names: dict[str, _Known] = {}
        self._known: dict[Node, _Known] = {}

    def uses(self) -> Iterator[Use]:
        root = parse(self._exports.project.tree, self._file)
        for statement in root.named_children:
            for name, link in imports_of(statement) if statement.type == "import_statement" else ():
                self._names[name] = self._at(self._imported(link))
        statements = (statement for statement in root.named_children if statement.type != "import_statement")
        for node in (inner for statement in statements for inner in descendants(statement)):
            if node.type == "variable_declarator":
                yield from self._declare(node)
            elif node.type in ("call_expression", "new_expression"):
                yield from self._arguments(node)
            elif (node.type in _NAMES or node.type in _DOTTED) and len(path := self._of(node).path) > 1:
                yield Use(".".join(path), line_of(children_of(node)[-1] if node.type in _DOTTED else node))

    def _imported(self, link: Link) -> Path:
        project, specifier = self._exports.project, link.module or ""
        if specifier in project.entries:
            return (specifier, *link.names)
        if (file := project.resolve(self._file, specifier)) is None:
            return ()
        entry = next((name for name, entry in project.entries.items() if entry.file == file), None)
        if entry or not link.names:
            return (entry, *link.names) if entry else ()
        found = self._exports.program.scope(file).exported(link.names[0])
        return self._path_to(found.value or found.type)

    def _declare(self, node: Node) -> Iterator[Use]:
        pattern, annotation, value = (node.child_by_field_name(field) for field in ("name", "type", "value"))
        known = self._of(value)
        if annotation:
            known = _Known(type=self._named_type(self._of(annotation).path))
            yield from self._properties(value, known.type)
        if pattern and pattern.type == "identifier":
            # Only a module stays a path: the use of anything else is here, where it is named.
            self._names[text_of(pattern)] = known if len(known.path) == 1 else _Known(type=known.type)
        for entry in children_of(pattern) if pattern and pattern.type == "object_pattern" else ():
            member = self._member(known, text_of(entry.child_by_field_name("key") or entry))
            self._names[text_of(entry.child_by_field_name("value") or entry)] = member

    def _arguments(self, call: Node) -> Iterator[Use]:
        function = self._callee(call)
        for signature in function.signatures if function else ():
            for argument, parameter in zip(
                children_of(call.child_by_field_name("arguments")), signature.parameters, strict=False
            ):
                yield from self._properties(argument, parameter.type)

    def _properties(self, literal: Node | None, type_: Type) -> Iterator[Use]:
        for entry in children_of(literal) if literal and literal.type == "object" else ():
            key = entry.child_by_field_name("key") or entry.child_by_field_name("name") or entry
            member = self._member(_Known(type=type_), name_of_key(key))
            if member.path:
                yield Use(".".join(member.path), line_of(entry))
            yield from self._properties(entry.child_by_field_name("value"), member.type)

    def _of(self, node: Node | None) -> _Known:
        if node is None:
            return _UNKNOWN
        if node not in self._known:
            self._known[node] = self._work_out(node)
        return self._known[node]

    def _work_out(self, node: Node) -> _Known:
        parts = children_of(node)
        if node.type in _NAMES:
            return _UNKNOWN if _is_local(node) else self._names.get(text_of(node), _UNKNOWN)
        if node.type in _DOTTED:
            return self._member(self._of(parts[0]), text_of(parts[-1]))
        if node.type in _WRAPPERS and parts:
            return self._of(parts[0])
        if node.type == "await_expression" and parts:
            known = self._of(parts[0])
            is_promise = (
                isinstance(known.type, Reference) and global_name(known.type) == "Promise" and known.type.arguments
            )
            return _Known(type=known.type.arguments[0]) if is_promise and isinstance(known.type, Reference) else known
        if node.type == "call_expression" and text_of(parts[0]) in ("require", "import") and children_of(parts[-1]):
            return self._at(self._imported(Link(string_of(children_of(parts[-1])[0]), ())))
        function = self._callee(node) if node.type in ("call_expression", "new_expression") else None
        return _Known(type=function.signatures[0].result) if function else _UNKNOWN

    def _callee(self, call: Node) -> Function | None:
        shape = self._evaluator.shape(self._of(children_of(call)[0]).type)
        member = shape.by_name().get(NEW if call.type == "new_expression" else CALL) if shape else None
        return member.type if member and isinstance(member.type, Function) else None

    def _member(self, owner: _Known, name: str) -> _Known:
        if owner.path and (inner := self._at((*owner.path, name))).path:
            return inner
        for option in options_of(owner.type):
            shape = self._evaluator.shape(option)
            if member := shape and shape.by_name().get(name):
                is_itself = isinstance(option, Reference) and option.is_value and owner.path
                parents = (self._path_to(entity_of(one)) for one in (option, *self._evaluator.ancestors(option)))
                parent = owner.path if is_itself else next(filter(None, parents), ())
                return _Known((*parent, name) if parent else (), member.type)
        return _UNKNOWN

    def _at(self, path: Path) -> _Known:
        found = self._exports.at(path) if path else None
        if not found:
            return _UNKNOWN
        return _Known(path, found.value.reference if isinstance(found.value, Entity) else UNSTATED)

    def _named_type(self, path: Path) -> Type:
        found = self._exports.at(path).type if path else None
        return found.reference if isinstance(found, Entity) else UNSTATED

    def _path_to(self, meaning: object) -> Path:
        return min(self._exports.paths_to(meaning), key=len, default=()) if isinstance(meaning, Entity) else ()


def _is_local(name: Node) -> bool:
    """Whether a name is being declared, or is a parameter of a function around it."""
    outer = name.parent
    if outer and outer.type == "variable_declarator" and outer.child_by_field_name("name") == name:
        return True
    while outer:
        if outer.type in _FUNCTIONS:
            parameters = children_of(outer.child_by_field_name("parameters"))
            patterns = [
                outer.child_by_field_name("parameter"),
                *(one.child_by_field_name("pattern") for one in parameters),
            ]
            if any(pattern and pattern.text == name.text for pattern in patterns):
                return True
        outer = outer.parent
    return False
