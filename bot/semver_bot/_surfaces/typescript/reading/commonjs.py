"""What a CommonJS file exports.

The properties of the exports object are its named exports. Anything else that is assigned to `module.exports` is its
default export, as with `export =`.
"""

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import UNSTATED, Link, Place
from semver_bot._surfaces.typescript.reading.annotations import dotted_name
from semver_bot._surfaces.typescript.reading.blocks import CLASS_FORMS, FUNCTION_FORMS, BlockWriter
from semver_bot._surfaces.typescript.reading.faults import digest_of
from semver_bot._surfaces.typescript.reading.links import required_by
from semver_bot._surfaces.typescript.reading.parsing import NAMELESS_DEFAULT
from semver_bot._surfaces.typescript.reading.properties import (
    Property,
    arguments_of,
    assignment_to,
    callee_of,
    final_value,
    occurrences,
    properties_of,
    properties_set_on,
    runs_on_load,
    statement_of,
)
from semver_bot._surfaces.typescript.reading.reader import Reader
from semver_bot._surfaces.typescript.reading.statements import FRAMEWORK_PROPERTIES

_PLAIN_VALUES = ("array", "string", "template_string", "number", "regex", "true", "false", "null", "new_expression")
_ROUNDABOUT = lazy_pattern(rb"""(?:\.exports|\[["']exports["']\])\s*[=.\[]""")
_NOT_EXPORTS = ("__esModule", *FRAMEWORK_PROPERTIES)


class CommonJs:
    """Reads the exports of a file whose declarations have been read already."""

    def __init__(self, writer: BlockWriter, root: Node) -> None:
        self._writer = writer
        self._reader = writer.reader
        self._block = writer.block
        self._root = root
        self._mentions = _mentions_of_exports(root)
        self._named: dict[str, Property] = {}
        self.aliases: set[str] = set()
        """The variables that hold the exports object."""
        self.computed: dict[str, Place] = {}
        """The statements that export what cannot be read, by their digests."""

    @property
    def is_used(self) -> bool:
        return bool(self._mentions)

    def read(self) -> None:
        for mention in self._mentions:
            self._note_alias(mention)
            if (assignment := assignment_to(mention)) and text_of(mention) != "exports":
                self._replace_exports(assignment)
        mentions = self._attached_mentions()
        for alias in sorted(self.aliases):
            mentions += filter(runs_on_load, occurrences(alias, self._root))
        later: list[Property] = []
        for mention in sorted(mentions, key=lambda node: node.start_byte):
            for each in properties_set_on(mention):
                if runs_on_load(mention):
                    self._add(each)
                else:
                    later.append(each)
        for each in later:
            if each.name not in self._named:
                self._note_computed(each.node)
        for name, each in self._named.items():
            self._export(name, each)

    def _note_alias(self, mention: Node) -> None:
        """`const api = exports`, or `const api = module.exports = {}`."""
        if (variable := _variable_set_to(assignment_to(mention) or mention)) and runs_on_load(mention):
            self.aliases.add(variable)

    def _attached_mentions(self) -> list[Node]:
        """Once `module.exports` is replaced, `exports` is another object unless it is set again."""
        assigned = {text_of(each) for each in self._mentions if assignment_to(each) and _is_unconditional(each)}
        is_detached = assigned == {"module.exports"} and "exports" not in self.aliases
        return [mention for mention in self._mentions if not (is_detached and text_of(mention) == "exports")]

    def _replace_exports(self, assignment: Node) -> None:
        if not runs_on_load(assignment):
            self._note_computed(assignment)
        elif value := final_value(assignment):
            self._export_whole(value, _variable_set_to(assignment), statement_of(assignment))

    def _export_whole(self, value: Node, variable: str | None, statement: Node) -> None:
        """`variable` is the name under which the value is declared, if it has one."""
        link = self._link_to(value)
        if value.type == "identifier" and text_of(value) not in self.aliases:
            self.aliases.add(name := text_of(value))
            if declared := final_value(self._writer.values.get(name)):
                self._export_whole(declared, name, statement)
                return
        if link and link.module is not None and not link.names:
            self._forward(link.module, statement)
        elif value.type == "ternary_expression":
            for branch in children_of(value)[1:]:
                self._export_whole(branch, None, statement)
        elif value.type == "object":
            self._add_all(value)
        elif callee_of(value) == "Object.assign" and arguments_of(value):
            first, *sources = arguments_of(value)
            self._export_whole(first, None, statement)
            for source in sources:
                self._add_all(source)
        elif callee_of(value) != "Object.create" and text_of(value) != "exports":
            self._export_default(value, link or (Link(None, (variable,)) if variable else None), statement)

    def _export_default(self, value: Node, link: Link | None, statement: Node) -> None:
        is_readable = value.type in (*FUNCTION_FORMS, *CLASS_FORMS, *_PLAIN_VALUES) or (link and link.module)
        if not is_readable:
            self._note_computed(statement)
        if self._block.assigned:
            return
        marks = self._reader.marks(statement)
        if link is None:
            self._writer.declare_value(NAMELESS_DEFAULT, value, "const", marks)
            link = Link(None, (NAMELESS_DEFAULT,))
        self._block.assigned = replace(link, marks=marks, place=self._reader.place(statement))
        self._writer.export("default", self._block.assigned)

    def _forward(self, specifier: str, statement: Node) -> None:
        place = self._reader.place(statement)
        self._block.forwarded = specifier
        self._block.stars.append(Link(specifier, (), place=place))
        self._writer.export("default", Link(specifier, ("default",), place=place, is_optional=True))

    def _add_all(self, source: Node) -> None:
        for each in properties_of(source):
            self._add(each)

    def _add(self, each: Property) -> None:
        if each.name is not None:
            is_placeholder = text_of(final_value(each.value)) in ("void 0", "undefined")
            is_named = each.name not in _NOT_EXPORTS and not each.name.startswith("[")
            if is_named and not (is_placeholder and each.name in self._named):
                self._named[each.name] = each
            return
        link = self._link_to(each.value)
        literal = final_value(self._writer.values.get(text_of(each.value))) if each.value else None
        if link and link.module is not None and not link.names:
            self._block.stars.append(replace(link, place=self._reader.place(each.node)))
        elif literal is not None and literal.type == "object" and text_of(each.value) not in self.aliases:
            self.aliases.add(text_of(each.value))
            self._add_all(literal)
        else:
            self._note_computed(each.node)

    def _export(self, name: str, assigned: Property) -> None:
        if name == "default" and (self._block.assigned or self._block.forwarded):
            return
        marks = self._reader.marks(assigned.node)
        if name.startswith("_") and name.strip("_"):
            marks = replace(marks, internal=True)
        link = self._link_for(name, assigned, marks)
        self._writer.export(name, replace(link, marks=marks, place=self._reader.place(assigned.node)))

    def _link_for(self, name: str, assigned: Property, marks: Marks) -> Link:
        """What a named export leads to. A value that has no name of its own is declared under a made-up one."""
        value = final_value(assigned.value)
        variable = _variable_set_to(value.parent) if value and value.parent else None
        if variable in self._block.declarations:
            return Link(None, (variable,))
        if link := self._link_to(value):
            return link
        local = f"exports${name}"
        if value is None or dotted_name(value)[:1] in (["exports"], ["module"]):
            self._writer.declare(local, assigned.node, "const", UNSTATED, marks)
        else:
            self._writer.declare_value(local, value, "const", marks)
        return Link(None, (local,))

    def _link_to(self, value: Node | None) -> Link | None:
        """Where an expression leads, if it is a `require`, a name that is declared, or part of what is imported."""
        names = dotted_name(value)
        if not names:
            return required_by(value)
        if (imported := self._block.imports.get(names[0])) and imported.module is not None:
            return Link(imported.module, (*imported.names, *names[1:]))
        return Link(None, (names[0],)) if len(names) == 1 and names[0] in self._block.declarations else None

    def _note_computed(self, node: Node) -> None:
        self.computed[digest_of(text_of(_top_level_statement(node)))] = self._reader.place(node)


def roundabout_exports(reader: Reader, root: Node) -> dict[str, Place]:
    """The last place at which a file that seems to export nothing speaks of `exports`, as in `host.exports = …`."""
    source = root.text or b""
    for match in reversed(list(_ROUNDABOUT.finditer(source))):
        start = root.start_byte + match.start()
        node = root.descendant_for_byte_range(start, start + 1)
        if node is not None and node.type not in ("comment", "string_fragment") and not _is_plain_assignment(node):
            return {digest_of(text_of(statement_of(node))): reader.place(node)}
    return {}


def _is_plain_assignment(dot: Node) -> bool:
    return dotted_name(dot.parent) == ["module", "exports"]


def _mentions_of_exports(root: Node) -> list[Node]:
    """Each `exports` and `module.exports`."""
    mentions = []
    for word in occurrences("exports", root):
        if word.type == "identifier":
            mentions.append(word)
        elif word.parent is not None and dotted_name(word.parent) == ["module", "exports"]:
            mentions.append(word.parent)
    return mentions


def _variable_set_to(value: Node) -> str | None:
    """The variable in `const name = value`, also where further assignments lie between."""
    while value.parent is not None and value.parent.child_by_field_name("right") == value:
        if value.parent.type != "assignment_expression":
            return None
        value = value.parent
    declarator = value.parent
    if declarator is None or declarator.type != "variable_declarator" or declarator.children[0] == value:
        return None
    return text_of(declarator.children[0]) if declarator.children[0].type == "identifier" else None


def _top_level_statement(node: Node) -> Node:
    while node.parent is not None and node.parent.parent is not None:
        node = node.parent
    return node


def _is_unconditional(node: Node) -> bool:
    return statement_of(node) == _top_level_statement(node)
