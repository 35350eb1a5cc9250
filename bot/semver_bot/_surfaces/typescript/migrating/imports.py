"""What a file takes from the library by name: in imports, re-exports and destructuring."""

from collections.abc import Iterator
from typing import Literal

from msgspec import Struct
from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.model import Link
from semver_bot._surfaces.typescript.reading.literals import string_of
from semver_bot._surfaces.typescript.resolving.exports import Path
from semver_bot._surfaces.typescript.uses import Caller


class Taken(Struct, frozen=True, kw_only=True):
    sort: Literal["import", "export", "pattern", "module"]
    path: Path
    node: Node
    name: Node | None = None
    """The library's name for it, where that is written."""
    local: Node | None = None
    """The caller's."""
    statement: Node | None = None
    specifier: str = ""
    """Of a module, as it is written."""


def taken_in(root: Node, caller: Caller) -> Iterator[Taken]:
    for node in descendants(root):
        if source := node.child_by_field_name("source"):
            yield from _from_statement(node, source, caller)
        elif node.type == "call_expression" and text_of(node.children[0]) in ("require", "import"):
            specifier = string_of(next(iter(children_of(node.children[-1])), None))
            yield Taken(sort="module", path=caller.of(node).path, node=node, specifier=specifier)
        elif node.type == "object_pattern":
            for entry in children_of(node):
                name, local = entry.child_by_field_name("key") or entry, entry.child_by_field_name("value") or entry
                if local.type in ("identifier", "shorthand_property_identifier_pattern"):
                    yield Taken(sort="pattern", path=caller.of(local).path, node=entry, name=name, local=local)


def _from_statement(statement: Node, source: Node, caller: Caller) -> Iterator[Taken]:
    module = string_of(source)
    yield Taken(sort="module", path=caller.imported(Link(module, ())).path, node=source, specifier=module)
    for node in descendants(statement):
        if node.type in ("import_specifier", "export_specifier") and (name := node.child_by_field_name("name")):
            yield Taken(
                sort="import" if node.type == "import_specifier" else "export",
                path=caller.imported(Link(module, (string_of(name),))).path,
                node=node,
                name=name,
                local=node.child_by_field_name("alias") or name,
                statement=statement,
            )
        elif node.type == "identifier" and node.parent and node.parent.type == "import_clause":
            yield Taken(sort="import", path=caller.of(node).path, node=node, local=node)
