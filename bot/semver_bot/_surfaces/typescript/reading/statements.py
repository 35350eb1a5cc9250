"""A file's declarations, imports and exports."""

import re

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.model import (
    UNSTATED,
    Block,
    Declaration,
    Link,
    Module,
    Sort,
    Type,
    merged_marks,
)
from semver_bot._surfaces.typescript.reading.annotations import dotted_name, reference, type_parameters
from semver_bot._surfaces.typescript.reading.comments import marks_of, marks_of_file
from semver_bot._surfaces.typescript.reading.faults import faults_in
from semver_bot._surfaces.typescript.reading.inference import FUNCTIONS, Context
from semver_bot._surfaces.typescript.reading.links import imports_of, reexports_of, star_of
from semver_bot._surfaces.typescript.reading.literals import string_of
from semver_bot._surfaces.typescript.reading.members import read_enum
from semver_bot._surfaces.typescript.reading.overloads import Overload, overloaded, read_overload
from semver_bot._surfaces.typescript.reading.parsing import NAMELESS_DEFAULT, parse
from semver_bot._surfaces.typescript.reading.reader import Reader
from semver_bot._surfaces.typescript.reading.signatures import initial_type

_FUNCTIONS = ("function_declaration", "generator_function_declaration", "function_signature", *FUNCTIONS)
_CLASSES = ("class_declaration", "abstract_class_declaration", "class")
_PATTERN_NAMES = ("identifier", "shorthand_property_identifier_pattern")
_FRAMEWORK_PROPERTIES = ("prototype", "displayName", "defaultProps", "propTypes")
_DECLARATION_FILE = re.compile(r"\.d\.[cm]?ts$")


def read_module(tree: Tree, path: str) -> Module:
    root = parse(tree, path)
    reader = Reader(path)
    blocks = {"": Block(marks=marks_of_file(root), place=replace(reader.place(root), line=1))}
    try:
        _BlockReader(reader, blocks, "", is_ambient=bool(_DECLARATION_FILE.search(path))).read(root)
    except RecursionError:
        raise tree.unreadable(path, TOO_DEEP) from None
    top = blocks[""]
    is_commonjs = not (reader.is_typed or top.exports or top.stars) and b"exports" in (root.text or b"")
    return Module(blocks, faults_in(root, path), is_commonjs)


class _BlockReader:
    """Reads the statements of the top level, or of one namespace, into its block."""

    def __init__(self, reader: Reader, blocks: dict[str, Block], name: str, *, is_ambient: bool) -> None:
        self._reader = reader
        self._blocks = blocks
        self._name = name
        self._block = blocks[name]
        self._is_ambient = is_ambient
        self._overloads: dict[str, list[Overload]] = {}
        self._lists_exports = False

    def read(self, body: Node | None) -> None:
        declared: list[str] = []
        for statement in children_of(body):
            if statement.type == "import_statement":
                self._block.imports.update(imports_of(statement))
            elif statement.type == "export_statement":
                self._export(statement)
            elif statement.type == "expression_statement" and statement.children[0].type == "assignment_expression":
                self._assign(statement.children[0], marks_of(statement))
            else:
                names = self._declare(statement, marks_of(statement))
                declared += names if statement.type != "import_alias" else ()
        for name, forms in self._overloads.items():
            function, marks = overloaded(forms)
            self._block.declarations[name] = [
                replace(declaration, type=function, marks=marks) if declaration.sort == "function" else declaration
                for declaration in self._block.declarations[name]
            ]
        # An ambient namespace exports all that it declares, unless it lists its exports.
        if self._name and self._is_ambient and not self._lists_exports:
            for name in declared:
                self._add_export(name, Link(None, (name,)))

    def _export(self, node: Node) -> None:
        words = {child.type for child in node.children}
        marks = marks_of(node)
        if declaration := node.child_by_field_name("declaration"):
            for name in self._declare(declaration, marks):
                self._add_export("default" if "default" in words else name, Link(None, (name,)))
            return
        self._lists_exports |= "namespace" not in words
        if "default" in words or "=" in words:
            value = children_of(node)[-1]
            names = dotted_name(value) or [self._declare_value(NAMELESS_DEFAULT, value, "const", marks)]
            link = Link(None, tuple(names), marks=marks, place=self._reader.place(node))
            self._add_export("default", link)
            self._block.assigned = link if "=" in words else self._block.assigned
        elif "*" in words:
            self._block.stars.append(replace(star_of(node), marks=marks, place=self._reader.place(node)))
        else:
            for name, link, specifier in reexports_of(node):
                own = marks_of(specifier)
                self._add_export(
                    name, replace(link, marks=merged_marks(own, marks), place=self._reader.place(specifier))
                )

    def _assign(self, assignment: Node, marks: Marks) -> None:
        """The compiler declares `send.retries = 3` as a member of a namespace `send`."""
        match dotted_name(assignment.child_by_field_name("left")):
            case [function, name] if function in self._overloads and name not in _FRAMEWORK_PROPERTIES:
                path = f"{self._name}.{function}" if self._name else function
                self._blocks.setdefault(path, Block(place=self._reader.place(assignment)))
                namespace = _BlockReader(self._reader, self._blocks, path, is_ambient=False)
                self._reader.mentioned = set()
                type_ = initial_type(self._reader, assignment.child_by_field_name("right"), Context.MUTABLE)
                namespace._add(name, assignment, "let", type_, marks)
                namespace._add_export(name, Link(None, (name,)))

    def _add_export(self, name: str, link: Link) -> None:
        if link not in (links := self._block.exports.setdefault(name, [])):
            links.append(link)

    def _declare(self, node: Node, marks: Marks, *, is_ambient: bool = False) -> list[str]:
        """Record what a statement declares, and give the names."""
        self._reader.mentioned = set()
        name = text_of(node.child_by_field_name("name"))
        match node.type:
            case "ambient_declaration":
                return [n for inner in children_of(node) for n in self._declare(inner, marks, is_ambient=True)]
            case "expression_statement" if node.children[0].type == "internal_module":
                return self._declare(node.children[0], marks)
            case "internal_module" | "module":
                return self._namespace(node, marks, is_ambient=is_ambient or self._is_ambient)
            case "import_alias":
                alias, target = children_of(node)[0], children_of(node)[-1]
                self._block.imports[text_of(alias)] = Link(None, tuple(text_of(target).split(".")), marks=marks)
                return [text_of(alias)]
            case "lexical_declaration" | "variable_declaration":
                sort: Sort = "const" if node.children[0].type == "const" else "let"
                return [
                    n
                    for inner in children_of(node)
                    for n in self._variable(inner, sort, merged_marks(marks_of(inner), marks))
                ]
            case "interface_declaration":
                clauses = (child for child in node.children if child.type == "extends_type_clause")
                bases = [self._reader.type(base) for clause in clauses for base in children_of(clause)]
                self._add(name, node, "interface", self._shape(node, bases), marks)
            case "type_alias_declaration":
                self._add(name, node, "type", self._reader.type(node.child_by_field_name("value")), marks)
            case "enum_declaration":
                self._add(name, node, "enum", read_enum(self._reader, name, node.child_by_field_name("body")), marks)
            case kind if kind in _FUNCTIONS or kind in _CLASSES:
                self._declare_value(name, node, "const", marks)
            case _:
                return []
        return [name]

    def _declare_value(self, name: str, node: Node, sort: Sort, marks: Marks) -> str:
        if node.type in _CLASSES:
            heritage = (
                clause for child in node.children if child.type == "class_heritage" for clause in child.children
            )
            bases = [
                reference(self._reader, *map(clause.child_by_field_name, ("value", "type_arguments")), is_value=True)
                for clause in heritage
                if clause.type == "extends_clause"
            ]
            self._add(name, node, "class", self._shape(node, bases), marks)
        elif node.type in _FUNCTIONS:
            forms = self._overloads.setdefault(name, [])
            forms.append(read_overload(self._reader, node, marks))
            if len(forms) == 1:
                self._add(name, node, "function", UNSTATED, UNMARKED)
            self._block.mentions[name] |= self._reader.mentioned
        elif sort == "const":
            self._add(name, node, sort, self._reader.inferred(node, Context.CONSTANT), marks)
        else:
            self._add(name, node, sort, initial_type(self._reader, node, Context.MUTABLE), marks)
        return name

    def _variable(self, node: Node, sort: Sort, marks: Marks) -> list[str]:
        self._reader.mentioned = set()
        pattern, annotation, value = (node.child_by_field_name(field) for field in ("name", "type", "value"))
        if pattern is None:
            return []
        if pattern.type != "identifier":
            names = [text_of(inner) for inner in descendants(pattern) if _is_bound_name(inner)]
            for name in names:
                self._add(name, node, sort, UNSTATED, marks)
            return names
        name = text_of(pattern)
        imported = self._block.imports.get(text_of(value)) if value and value.type == "identifier" else None
        if annotation or value is None:
            self._add(name, node, sort, self._reader.type(annotation), marks)
        elif imported and not imported.names:
            self._block.imports[name] = replace(imported, marks=marks)
        else:
            self._declare_value(name, value, sort, marks)
        return [name]

    def _shape(self, node: Node, bases: list[Type]) -> Type:
        shape = self._reader.shape(node.child_by_field_name("body"))
        return replace(shape, bases=(*bases, *shape.bases))

    def _add(self, name: str, node: Node, sort: Sort, type_: Type, marks: Marks) -> None:
        parameters = type_parameters(self._reader, node) if sort in ("class", "interface", "type") else ()
        declaration = Declaration(sort, parameters, type_, marks=marks, place=self._reader.place(node))
        if node.type == "abstract_class_declaration":
            declaration = replace(declaration, modifier="abstract")
        elif sort == "enum" and node.children[0].type == "const":
            declaration = replace(declaration, modifier="const")
        self._block.declarations.setdefault(name, []).append(declaration)
        self._block.mentions.setdefault(name, set()).update(self._reader.mentioned)

    def _namespace(self, node: Node, marks: Marks, *, is_ambient: bool) -> list[str]:
        title = node.child_by_field_name("name")
        names = dotted_name(title)
        path = self._name
        for depth, name in enumerate(names or [f'"{string_of(title)}"']):
            if depth:
                self._blocks[path].exports[name] = [Link(None, (name,))]
            path = f"{path}.{name}" if path else name
            self._blocks.setdefault(path, Block(place=self._reader.place(node)))
        self._blocks[path].marks = merged_marks(self._blocks[path].marks, marks)
        _BlockReader(self._reader, self._blocks, path, is_ambient=is_ambient).read(node.child_by_field_name("body"))
        return names[:1]


def _is_bound_name(node: Node) -> bool:
    """Whether a name in a destructuring pattern is declared by it, and is not part of a default."""
    parent = node.parent
    is_in_pattern = (
        parent is not None and parent.type.endswith("pattern") and parent.child_by_field_name("right") != node
    )
    return node.type in _PATTERN_NAMES and is_in_pattern
