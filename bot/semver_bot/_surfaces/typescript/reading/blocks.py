"""Filling a block with declarations and exports, whichever statements they come from."""

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.typescript.model import UNSTATED, Block, Declaration, Link, Sort, Type
from semver_bot._surfaces.typescript.reading.annotations import type_parameters
from semver_bot._surfaces.typescript.reading.classes import read_class
from semver_bot._surfaces.typescript.reading.inference import FUNCTIONS
from semver_bot._surfaces.typescript.reading.jsdoc_types import declared_type
from semver_bot._surfaces.typescript.reading.overloads import Overload, overloaded, read_overload
from semver_bot._surfaces.typescript.reading.reader import Context, Reader
from semver_bot._surfaces.typescript.reading.signatures import initial_type

FUNCTION_FORMS = ("function_declaration", "generator_function_declaration", "function_signature", *FUNCTIONS)
CLASS_FORMS = ("class_declaration", "abstract_class_declaration", "class")


class BlockWriter:
    """The top level of a file, or one namespace, while it is being read."""

    def __init__(self, reader: Reader, blocks: dict[str, Block], name: str) -> None:
        self.reader = reader
        self.name = name
        self.block = blocks[name]
        self.values: dict[str, Node] = {}
        """The function, the class or the expression that each value was declared with."""
        self._blocks = blocks
        self._overloads: dict[str, list[Overload]] = {}

    def namespace(self, name: str, node: Node) -> "BlockWriter":
        path = f"{self.name}.{name}" if self.name else name
        self._blocks.setdefault(path, Block(place=self.reader.place(node)))
        return BlockWriter(self.reader, self._blocks, path)

    def is_function(self, name: str) -> bool:
        return name in self._overloads

    def export(self, name: str, link: Link | None = None) -> None:
        """With no link, it exports the local name as it is."""
        link = link or Link(None, (name,))
        links = self.block.exports.setdefault(name, [])
        if link not in links:
            links.append(link)

    def declare(self, name: str, node: Node, sort: Sort, type_: Type, marks: Marks) -> None:
        parameters = type_parameters(self.reader, node) if sort in ("class", "interface", "type") else ()
        declaration = Declaration(sort, parameters, type_, marks=marks, place=self.reader.place(node))
        if node.type == "abstract_class_declaration":
            declaration = replace(declaration, modifier="abstract")
        elif sort == "enum" and node.children[0].type == "const":
            declaration = replace(declaration, modifier="const")
        self.add(name, declaration)

    def declare_value(self, name: str, node: Node, sort: Sort, marks: Marks) -> None:
        """Declare a name as a class, a function or the value of an expression."""
        self.values[name] = node
        if node.type in CLASS_FORMS:
            self.declare(name, node, "class", read_class(self.reader, node), marks)
        elif node.type != "parenthesized_expression" and (documented := declared_type(self.reader, node)):
            self.declare(name, node, sort, documented, marks)
        elif node.type in (*FUNCTION_FORMS, "method_definition"):
            self._add_overload(name, node, marks)
        elif sort == "const":
            self.declare(name, node, sort, self.reader.inferred(node, Context.CONSTANT), marks)
        else:
            self.declare(name, node, sort, initial_type(self.reader, node, Context.MUTABLE), marks)

    def add(self, name: str, declaration: Declaration) -> None:
        self.block.declarations.setdefault(name, []).append(declaration)
        self.note_mentions(name)

    def note_mentions(self, name: str) -> None:
        """The names that were referred to since the last declaration are this one's."""
        self.block.mentions.setdefault(name, set()).update(self.reader.mentioned)
        self.reader.mentioned = set()

    def _add_overload(self, name: str, node: Node, marks: Marks) -> None:
        forms = self._overloads.setdefault(name, [])
        forms.append(read_overload(self.reader, node, marks))
        if len(forms) == 1:
            self.declare(name, node, "function", UNSTATED, UNMARKED)
        self.note_mentions(name)

    def join_overloads(self) -> None:
        """Give each function its type, once all its declarations have been read."""
        for name, forms in self._overloads.items():
            function, marks = overloaded(forms)
            declarations = self.block.declarations[name]
            for at, declaration in enumerate(declarations):
                if declaration.sort == "function":
                    declarations[at] = replace(declaration, type=function, marks=marks)
