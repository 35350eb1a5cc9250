"""What a JavaScript file declares by other means than declarations: assignments, prototypes and JSDoc."""

from collections.abc import Collection

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.typescript.model import UNSTATED
from semver_bot._surfaces.typescript.reading.blocks import BlockWriter
from semver_bot._surfaces.typescript.reading.classes import with_prototype
from semver_bot._surfaces.typescript.reading.jsdoc import tags_in
from semver_bot._surfaces.typescript.reading.jsdoc_types import type_definitions
from semver_bot._surfaces.typescript.reading.links import imports_of
from semver_bot._surfaces.typescript.reading.parsing import parse_text
from semver_bot._surfaces.typescript.reading.properties import final_value, occurrences, properties_set_on, runs_on_load
from semver_bot._surfaces.typescript.reading.statements import FRAMEWORK_PROPERTIES

_DECLARING_TAG = lazy_pattern(rb"@(?:typedef|callback|import)\b")
_ASSIGNS_A_PROPERTY = lazy_pattern(rb"(?m)^[ \t]*(?:Object\.\w+\(\s*([\w$]+)\s*,|([\w$]+)\.[\w$]+\s*=(?!=))")


def read_assigned_members(writer: BlockWriter, root: Node, exports_aliases: Collection[str]) -> None:
    """Give the file's functions, classes and objects the members that it assigns to them."""
    source = root.text or b""
    owners = {(called or assigned).decode() for called, assigned in _ASSIGNS_A_PROPERTY.findall(source)}
    for name, node in writer.values.items():
        declarations = writer.block.declarations[name]
        may_construct = declarations[0].sort == "function" and b"this" in (node.text or b"")
        if may_construct or f"{name}.prototype".encode() in source or b"inherits" in source:
            declarations[0] = with_prototype(writer.reader, name, declarations[0], node, root)
            writer.note_mentions(name)
        if name in owners and name not in exports_aliases:
            _read_properties(writer, name, root)


def read_jsdoc_declarations(writer: BlockWriter, root: Node) -> None:
    """A module exports every type that its comments define outside its functions."""
    starts = (root.start_byte + match.start() for match in _DECLARING_TAG.finditer(root.text or b""))
    nodes = dict.fromkeys(root.descendant_for_byte_range(start, start + 1) for start in starts)
    for comment in nodes:
        if comment is None or not (comment.text or b"").startswith(b"/**") or not runs_on_load(comment):
            continue
        for tag in tags_in(comment):
            if tag.kind == "import":
                statement = parse_text(f"import {tag.rest_of_text}").children[0]
                writer.block.imports.update(
                    (name, replace(link, type_only=True)) for name, link in imports_of(statement)
                )
        for name, declaration in type_definitions(writer.reader, comment):
            writer.add(name, declaration)
            writer.export(name)


def _read_properties(writer: BlockWriter, owner: str, root: Node) -> None:
    """As the compiler does, they are declared in a namespace of the owner's name."""
    for mention in filter(runs_on_load, occurrences(owner, root)):
        for each in properties_set_on(mention):
            if each.name is None or each.name in FRAMEWORK_PROPERTIES or each.name.startswith(("_", "[")):
                continue
            namespace = writer.namespace(owner, each.node)
            if each.name in namespace.block.exports:
                continue
            marks = writer.reader.marks(each.node)
            if value := final_value(each.value):
                namespace.declare_value(each.name, value, "let", marks)
                namespace.join_overloads()
            else:
                namespace.declare(each.name, each.node, "let", UNSTATED, marks)
            namespace.export(each.name)
