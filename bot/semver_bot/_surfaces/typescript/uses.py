"""Where a caller's file refers to the API."""

from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.interface import Use
from semver_bot._surfaces.syntax_tree import children_of, descendants, line_of, text_of
from semver_bot._surfaces.typescript.model import (
    CALL,
    NEW,
    THIS,
    UNSTATED,
    Function,
    Link,
    Member,
    Reference,
    Type,
    options_of,
)
from semver_bot._surfaces.typescript.reading.class_syntax import (
    ancestors,
    base_named_by,
    class_around,
    member_declared_in,
)
from semver_bot._surfaces.typescript.reading.lexical import CLASSES, Scopes
from semver_bot._surfaces.typescript.reading.links import imports_of
from semver_bot._surfaces.typescript.reading.literals import name_of_key, string_of
from semver_bot._surfaces.typescript.reading.parsing import parse
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name
from semver_bot._surfaces.typescript.resolving.scopes import Entity, Scope
from semver_bot._surfaces.typescript.types.evaluation import Evaluator

NAMES = ("identifier", "type_identifier", "shorthand_property_identifier")
DOTTED = ("member_expression", "nested_identifier", "nested_type_identifier")
CALLS = ("call_expression", "new_expression")

_WRAPPERS = ("parenthesized_expression", "non_null_expression", "type_annotation", "generic_type")
_PARAMETERS = ("required_parameter", "optional_parameter")


class Known(Struct, frozen=True):
    """What an expression is: something at a public path, a value of a known type, or both."""

    path: Path = ()
    type: Type = UNSTATED
    inherited: tuple[Path, ...] = ()
    """The paths that a member has in the bases which it comes from."""
    own_class: Node | None = None
    """The caller's class that it is an instance of."""


class Mention(Struct, frozen=True):
    known: Known
    node: Node
    """A name, a dotted one, or an entry of an object literal."""

    @property
    def line(self) -> int:
        return line_of(children_of(self.node)[-1] if self.node.type in DOTTED else self.node)


_UNKNOWN = Known()


def uses_in(exports: Exports, file: str) -> list[Use]:
    try:
        mentions = Caller(exports, parse(exports.project.tree, file), file).mentions()
        uses = {Use(".".join(mention.known.path), mention.line) for mention in mentions}
    except RecursionError:
        raise exports.project.tree.unreadable(file, TOO_DEEP) from None
    return sorted(uses, key=lambda use: (use.line, use.symbol))


class Caller:
    """Follows imported names, and what holds the values that they construct or return."""

    def __init__(self, exports: Exports, root: Node, file: str | None) -> None:
        """`file` is None for a caller outside the library's tree, which can import it only by its name."""
        self.scopes = Scopes()
        self._exports = exports
        self._root = root
        self._file = file
        self._evaluator = Evaluator()
        self._known: dict[Node, Known] = {}

    def mentions(self) -> Iterator[Mention]:
        """The uses. An import is none."""
        for statement in self._root.named_children:
            for node in () if statement.child_by_field_name("source") else descendants(statement):
                for literal, type_ in self.typed_literals(node):
                    members = ((entry, self.member(Known(type=type_), key_of(entry))) for entry in children_of(literal))
                    yield from (Mention(member, entry) for entry, member in members if member.path)
                is_a_use = node.type in DOTTED or (node.type in NAMES and self._is_a_use(node))
                if is_a_use and len((known := self.of(node)).path) > 1:
                    yield Mention(known, node)

    def _is_a_use(self, name: Node) -> bool:
        parent = name.parent
        is_selected = parent and parent.type in DOTTED and children_of(parent)[0] != name
        is_given = parent and parent.child_by_field_name("alias") == name
        return not is_selected and not is_given and self.scopes.binder_of(name) != name

    def typed_literals(self, node: Node) -> Iterator[tuple[Node, Type]]:
        """The object literals that a declaration or a call gives a type, and those within them."""
        pending: list[tuple[Node | None, Type]] = []
        if node.type == "variable_declarator" and (annotation := node.child_by_field_name("type")):
            pending.append((node.child_by_field_name("value"), self._annotated(annotation).type))
        function = self.callee(node) if node.type in CALLS else None
        for signature in function.signatures if function else ():
            arguments = children_of(node.child_by_field_name("arguments"))
            pending += zip(arguments, (parameter.type for parameter in signature.parameters), strict=False)
        for literal, type_ in pending:
            if literal and literal.type == "object":
                yield literal, type_
                for entry in children_of(literal):
                    pending.append(
                        (entry.child_by_field_name("value"), self.member(Known(type=type_), key_of(entry)).type)
                    )

    def imported(self, link: Link) -> Known:
        path = self._path_of(link)
        if path[1:] == ("default",) and not self._exports.at(path):
            path = path[:1]  # The default import of a CommonJS module is the module.
        return self._at(path)

    def _path_of(self, link: Link) -> Path:
        project, specifier = self._exports.project, link.module or ""
        if specifier in project.entries:
            return (specifier, *link.names)
        if self._file is None or (file := project.resolve(self._file, specifier)) is None:
            return ()
        entry = next((name for name, entry in project.entries.items() if entry.file == file), None)
        if entry or not link.names:
            return (entry, *link.names) if entry else ()
        found = self._exports.program.scope(file).exported(link.names[0])
        return self.path_to(found.value or found.type)

    def of(self, node: Node | None) -> Known:
        if node is None:
            return _UNKNOWN
        if node not in self._known:
            self._known[node] = _UNKNOWN  # What a circle of declarations sees.
            self._known[node] = self._work_out(node)
        return self._known[node]

    def _work_out(self, node: Node) -> Known:
        parts = children_of(node)
        if node.type in NAMES or node.type == "shorthand_property_identifier_pattern":
            binder = self.scopes.binder_of(node)
            return self._bound_by(node) if binder == node else self.of(binder)
        if node.type in DOTTED:
            return self.member(self.of(parts[0]), text_of(parts[-1]))
        if node.type in _WRAPPERS and parts:
            return self.of(parts[0])
        if node.type == "as_expression":
            return self._annotated(parts[-1])
        if node.type in ("this", "super"):
            cls = class_around(node)
            return Known(own_class=cls) if node.type == "this" else self._base_of(cls)
        if node.type == "await_expression" and parts:
            known = self.of(parts[0])
            if isinstance(known.type, Reference) and global_name(known.type) == "Promise" and known.type.arguments:
                return Known(type=known.type.arguments[0])
            return known
        return self._result_of(node) if node.type in CALLS else _UNKNOWN

    def _result_of(self, call: Node) -> Known:
        parts = children_of(call)
        if text_of(parts[0]) in ("require", "import") and children_of(parts[-1]):
            return self.imported(Link(string_of(children_of(parts[-1])[0]), ()))
        if call.type == "new_expression" and (cls := self._own_class(parts[0])):
            return Known(own_class=cls)
        function = self.callee(call)
        result = function.signatures[0].result if function else UNSTATED
        is_chained = result == THIS and parts[0].type in DOTTED
        return replace(self.of(children_of(parts[0])[0]), path=()) if is_chained else Known(type=result)

    def _bound_by(self, binder: Node) -> Known:
        holder = binder.parent
        statement = next((each for each in ancestors(binder) if each.type == "import_statement"), None)
        if statement:
            return self.imported(dict(imports_of(statement))[text_of(binder)])
        if holder and holder.type in ("variable_declarator", *_PARAMETERS):
            known = self._declared_by(holder)
            # Only a module stays a path: the use of anything else is where it is named.
            return known if len(known.path) == 1 else replace(known, path=(), inherited=())
        entry = holder if holder and holder.type == "pair_pattern" else binder
        pattern = entry.parent
        if pattern and pattern.type == "object_pattern" and pattern.parent:
            return self.member(self._declared_by(pattern.parent), key_of(entry))
        return _UNKNOWN

    def _declared_by(self, declaration: Node) -> Known:
        """For a variable, a parameter or a field: its annotation, or else its first value."""
        annotation = declaration.child_by_field_name("type")
        if annotation or declaration.type not in ("variable_declarator", "public_field_definition"):
            return self._annotated(annotation)
        return self.of(declaration.child_by_field_name("value"))

    def _annotated(self, annotation: Node | None) -> Known:
        """A value of that type. `null` and `undefined` are left aside."""
        while annotation and annotation.type in (*_WRAPPERS, "union_type", "parenthesized_type"):
            choices = [each for each in children_of(annotation) if text_of(each) not in ("null", "undefined")]
            annotation = choices[0] if choices and (len(choices) == 1 or annotation.type != "union_type") else None
        if annotation and (cls := self._own_class(annotation)):
            return Known(own_class=cls)
        path = self.of(annotation).path
        found = self._exports.at(path).type if path else None
        return Known(type=found.reference) if isinstance(found, Entity) else _UNKNOWN

    def _own_class(self, name: Node) -> Node | None:
        binder = self.scopes.binder_of(name) if name.type in NAMES else None
        return binder.parent if binder and binder.parent and binder.parent.type in CLASSES else None

    def _base_of(self, cls: Node | None) -> Known:
        base = base_named_by(cls)
        if base and (own := self._own_class(base)):
            return _UNKNOWN if own == cls else Known(own_class=own)
        constructor = self._signatures(self.of(base), NEW)
        return Known(type=constructor.signatures[0].result) if constructor else _UNKNOWN

    def callee(self, call: Node) -> Function | None:
        function = children_of(call)[0]
        if function.type == "super":
            return self._signatures(self.of(base_named_by(class_around(call))), NEW)
        return self._signatures(self.of(function), NEW if call.type == "new_expression" else CALL)

    def _signatures(self, known: Known, sort: str) -> Function | None:
        shape = self._evaluator.shape(self._as_assigned(known).type)
        member = shape.by_name().get(sort) if shape else None
        return member.type if member and isinstance(member.type, Function) else None

    def _as_assigned(self, known: Known) -> Known:
        """A module that assigns to `module.exports` is that value."""
        space = self._exports.at(known.path).space if len(known.path) == 1 else None
        return self._at((*known.path, "default")) if isinstance(space, Scope) and space.is_assigned else known

    def member(self, owner: Known, name: str) -> Known:
        if owner.own_class:
            declared = member_declared_in(owner.own_class, name)
            if declared is None:
                return self.member(self._base_of(owner.own_class), name)
            known = (
                self.of(declared.child_by_field_name("right"))
                if declared.type == "assignment_expression"
                else self._declared_by(declared)
            )
            return replace(known, path=(), inherited=())
        if owner.path and (inner := self._at((*owner.path, name))).path:
            return inner
        owner = self._as_assigned(owner)
        for option in options_of(owner.type):
            shape = self._evaluator.shape(option)
            if member := shape and shape.by_name().get(name):
                bases = [each for each in self._evaluator.ancestors(option) if self._has(each, member)]
                parents = [path for each in (option, *bases) if (path := self.path_to(entity_of(each)))]
                if isinstance(option, Reference) and option.is_value and owner.path:
                    parents.insert(0, owner.path)
                first, *others = [(*parent, name) for parent in parents] or [()]
                return Known(first, member.type, tuple(others))
        return _UNKNOWN

    def _has(self, base: Type, member: Member) -> bool:
        shape = self._evaluator.shape(base)
        namesake = shape.by_name().get(member.name) if shape else None
        return namesake is not None and namesake.place.at == member.place.at

    def _at(self, path: Path) -> Known:
        found = self._exports.at(path) if path else None
        if not found:
            return _UNKNOWN
        return Known(path, found.value.reference if isinstance(found.value, Entity) else UNSTATED)

    def path_to(self, meaning: object) -> Path:
        return min(self._exports.paths_to(meaning), key=len, default=()) if isinstance(meaning, Entity) else ()


def key_of(entry: Node) -> str:
    return name_of_key(entry.child_by_field_name("key") or entry.child_by_field_name("name") or entry)
