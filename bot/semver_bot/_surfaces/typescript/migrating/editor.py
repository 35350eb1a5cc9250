"""Collects the edits to one TypeScript or JavaScript file."""

from collections.abc import Sequence

from tree_sitter import Node

from semver_bot._surfaces.migrating.editing import Edit, Source
from semver_bot._surfaces.migrating.interface import NeedsAPerson
from semver_bot._surfaces.migrating.nodes import edit_of, removal_of
from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.migrating.imports import Taken
from semver_bot._surfaces.typescript.migrating.proofs import Successor
from semver_bot._surfaces.typescript.reading.class_syntax import member_declared_in
from semver_bot._surfaces.typescript.reading.lexical import CLASSES
from semver_bot._surfaces.typescript.uses import DOTTED, NAMES, Caller, Mention


class Editor:
    def __init__(self, source: Source, root: Node, new: Caller) -> None:
        """`new` is the file as the new version reads it."""
        self._source = source
        self._root = root
        self._new = new
        self._edits: list[Edit] = []
        self._new_names: set[str] = set()
        self._has_moved: set[Node] = set()

    def result(self) -> bytes | None:
        return self._source.edited(self._edits) if self._edits else None

    def rename_member(self, mention: Mention, successor: Successor) -> None:
        node = mention.node
        if node.type not in DOTTED or (not successor.is_member and successor.path[:-1] != mention.known.path[:-1]):
            raise NeedsAPerson("Its replacement cannot be reached from the same object.")
        if node.parent and node.parent.child_by_field_name("left") == node and "assignment" in node.parent.type:
            raise NeedsAPerson("Setting the old name never set the new one.")
        if successor.is_member:
            classes = (each for each in descendants(self._root) if each.type in CLASSES and each.is_named)
            heirs = (each for each in classes if any(part.type == "class_heritage" for part in each.children))
            if children_of(node)[0].type == "super" or any(
                member_declared_in(each, mention.known.path[-1]) for each in heirs
            ):
                raise NeedsAPerson("A subclass of yours may have its own.")
        _refuse_other_uses(node, successor)
        self._edits.append(edit_of(self._source, children_of(node)[-1], successor.path[-1]))

    def retarget(self, taken: Taken, uses: Sequence[Node], successor: Successor) -> None:
        """Has an import bring the successor. The local name follows, unless it was chosen, or cannot."""
        if successor.is_member or len(successor.path) != 2 or taken.name is None:
            raise NeedsAPerson("Its replacement cannot be imported in the same way.")
        for use in uses:
            _refuse_other_uses(use, successor)
        (entry, name), local = successor.path, text_of(taken.local)
        follows = taken.local == taken.name and taken.sort != "export" and self._can_rename(uses, local, name)
        is_there = follows and all(
            self._new.of(self._new.scopes.binder_of(use, name)).path == successor.path for use in uses
        )
        follows = is_there or (follows and name not in self._new_names and not self._has_name(name))
        edits = [edit_of(self._source, use, name) for use in uses] if follows else []
        separator = ": " if taken.sort == "pattern" else " as "
        spelled = name if follows or name == local else f"{name}{separator}{local}"
        if is_there and len(children_of(taken.node.parent)) > 1:
            edits.append(removal_of(self._source, taken.node))
        elif is_there:
            raise NeedsAPerson("Its replacement is imported elsewhere in this file.")
        elif entry == taken.path[0]:
            edits.append(edit_of(self._source, taken.name, spelled if taken.local == taken.name else name))
        else:
            edits += self._moved(taken, entry, spelled)
        self._new_names.add(name)
        self._edits += edits

    def _moved(self, taken: Taken, entry: str, spelled: str) -> list[Edit]:
        """To another entry point: with its statement if it is alone there, else into a new one above."""
        statement, specifiers = taken.statement, children_of(taken.node.parent)
        source = statement.child_by_field_name("source") if statement else None
        if statement is None or source is None or statement in self._has_moved:
            raise NeedsAPerson("Its replacement is at another entry point.")
        self._has_moved.add(statement)  # The next pass takes the statement's next name.
        quoted = text_of(source).replace(taken.path[0], entry)
        spelled = "type " * text_of(taken.node).startswith("type ") + spelled
        if len(specifiers) == 1 and "," not in text_of(statement).partition("{")[0]:
            return [edit_of(self._source, source, quoted), edit_of(self._source, taken.node, spelled)]
        keywords = " ".join(
            text_of(child) for child in statement.children if child.type in ("import", "export", "type")
        )
        start, ending = edit_of(self._source, statement, "").start, ";" * text_of(statement).endswith(";")
        return [
            Edit(start, start, f"{keywords} {{ {spelled} }} from {quoted}{ending}\n"),
            removal_of(self._source, taken.node),
        ]

    def _can_rename(self, uses: Sequence[Node], old: str, new: str) -> bool:
        """In `{ name }` and `export { name }` it is also a key, and JSX reads a first letter's case."""
        is_plain = all(use.type in NAMES[:2] and use.parent and use.parent.type != "export_specifier" for use in uses)
        return bool(uses) and is_plain and old[0].isupper() == new[0].isupper() and new != "default"

    def _has_name(self, name: str) -> bool:
        is_a_name = (*NAMES, "shorthand_property_identifier_pattern")
        return any(node.type in is_a_name and text_of(node) == name for node in descendants(self._root))


def _refuse_other_uses(node: Node, successor: Successor) -> None:
    """A forwarding body drops further arguments, and its replacement may not."""
    if successor.arity is None:
        return
    call = node.parent
    if call is None or call.type != "call_expression" or call.child_by_field_name("function") != node:
        raise NeedsAPerson("Only a call of it can be rewritten.")
    arguments = children_of(call.child_by_field_name("arguments"))
    if len(arguments) > successor.arity or any(each.type == "spread_element" for each in arguments):
        raise NeedsAPerson("The old function dropped some of these arguments.")
