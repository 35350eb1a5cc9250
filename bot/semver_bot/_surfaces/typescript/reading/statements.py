"""The statements that declare, import and export."""

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.syntax_tree import children_of, descendants, text_of
from semver_bot._surfaces.typescript.model import GLOBAL_BLOCK, UNSTATED, Link, Sort, merged_marks
from semver_bot._surfaces.typescript.reading.annotations import dotted_name
from semver_bot._surfaces.typescript.reading.blocks import CLASS_FORMS, FUNCTION_FORMS, BlockWriter
from semver_bot._surfaces.typescript.reading.jsdoc_types import declared_type
from semver_bot._surfaces.typescript.reading.links import imports_of, reexports_of, required_by, required_names, star_of
from semver_bot._surfaces.typescript.reading.literals import string_of
from semver_bot._surfaces.typescript.reading.members import read_enum
from semver_bot._surfaces.typescript.reading.parsing import NAMELESS_DEFAULT
from semver_bot._surfaces.typescript.reading.reader import Context
from semver_bot._surfaces.typescript.reading.signatures import initial_type

FRAMEWORK_PROPERTIES = ("prototype", "displayName", "defaultProps", "propTypes")
_PATTERN_NAMES = ("identifier", "shorthand_property_identifier_pattern")


def read_statements(writer: BlockWriter, body: Node | None, *, is_ambient: bool) -> None:
    _Statements(writer, is_ambient=is_ambient).read(body)


def is_module(root: Node) -> bool:
    return any(statement.type in ("import_statement", "export_statement") for statement in root.named_children)


def exports_all_it_declares(body: Node) -> bool:
    """The compiler's rule for a declaration file that is a module, and for an ambient namespace."""
    return (body.parent is not None or is_module(body)) and not any(map(_lists_exports, body.named_children))


def _lists_exports(statement: Node) -> bool:
    """Whether it is an `export` that declares nothing, other than `export as namespace`."""
    if statement.type != "export_statement" or statement.child_by_field_name("declaration"):
        return False
    is_nameless_default = any(child.type in (*FUNCTION_FORMS, *CLASS_FORMS) for child in statement.named_children)
    return not is_nameless_default and all(child.type != "namespace" for child in statement.children)


class _Statements:
    def __init__(self, writer: BlockWriter, *, is_ambient: bool) -> None:
        self._writer = writer
        self._reader = writer.reader
        self._block = writer.block
        self._is_ambient = is_ambient

    def read(self, body: Node | None) -> None:
        declared: list[str] = []
        for statement in children_of(body):
            if statement.type == "import_statement":
                self._block.imports.update(imports_of(statement))
            elif statement.type == "export_statement":
                self._export(statement)
            elif statement.type == "expression_statement" and statement.children[0].type == "assignment_expression":
                self._assign(statement.children[0], self._reader.marks(statement))
            else:
                names = self._declare(statement, self._reader.marks(statement))
                declared += names if statement.type != "import_alias" else ()
        self._writer.join_overloads()
        if self._is_ambient and body is not None and exports_all_it_declares(body):
            for name in declared:
                self._writer.export(name)

    def _export(self, node: Node) -> None:
        words = {child.type for child in node.children}
        marks = self._reader.marks(node)
        if declaration := node.child_by_field_name("declaration"):
            for name in self._declare(declaration, marks):
                self._writer.export("default" if "default" in words else name, Link(None, (name,)))
            return
        if "default" in words or "=" in words:
            link = self._default(node, marks)
            self._writer.export("default", link)
            if "=" in words:
                self._block.assigned = link
        elif "*" in words:
            self._block.stars.append(replace(star_of(node), marks=marks, place=self._reader.place(node)))
        else:
            for name, link, specifier in reexports_of(node):
                own_marks = merged_marks(self._reader.marks(specifier), marks)
                self._writer.export(name, replace(link, marks=own_marks, place=self._reader.place(specifier)))

    def _default(self, statement: Node, marks: Marks) -> Link:
        value = children_of(statement)[-1]
        names = dotted_name(value)
        if not names:
            self._writer.declare_value(NAMELESS_DEFAULT, value, "const", marks)
        return Link(None, tuple(names or [NAMELESS_DEFAULT]), marks=marks, place=self._reader.place(statement))

    def _assign(self, assignment: Node, marks: Marks) -> None:
        """The compiler declares `send.retries = 3` as a member of a namespace `send`."""
        match dotted_name(assignment.child_by_field_name("left")):
            case [_, name] if name.startswith("_") and not self._reader.is_typed:
                pass  # JavaScript has only the underscore to say that a member is not for callers.
            case [function, name] if self._writer.is_function(function) and name not in FRAMEWORK_PROPERTIES:
                namespace = self._writer.namespace(function, assignment)
                type_ = initial_type(self._reader, assignment.child_by_field_name("right"), Context.MUTABLE)
                namespace.declare(name, assignment, "let", type_, marks)
                namespace.export(name)

    def _declare(self, node: Node, marks: Marks, *, is_ambient: bool = False) -> list[str]:
        """Record what a statement declares, and give the names."""
        name = text_of(node.child_by_field_name("name"))
        body = node.child_by_field_name("body")
        match node.type:
            case "ambient_declaration":
                return self._ambient(node, marks)
            case "expression_statement" if node.children[0].type == "internal_module":
                return self._declare(node.children[0], marks)
            case "internal_module" | "module":
                return self._namespace(node, marks, is_ambient=is_ambient or self._is_ambient)
            case "import_alias":
                alias, target = children_of(node)[0], children_of(node)[-1]
                names = dotted_name(target) or [text_of(target)]
                self._block.imports[text_of(alias)] = Link(None, tuple(names), marks=marks)
                return [text_of(alias)]
            case "lexical_declaration" | "variable_declaration":
                return self._variables(node, marks)
            case "interface_declaration":
                self._interface(name, node, marks)
            case "type_alias_declaration":
                self._writer.declare(name, node, "type", self._reader.type(node.child_by_field_name("value")), marks)
            case "enum_declaration":
                self._writer.declare(name, node, "enum", read_enum(self._reader, name, body), marks)
            case form if form in FUNCTION_FORMS or form in CLASS_FORMS:
                self._writer.declare_value(name, node, "const", marks)
            case _:
                return []
        return [name]

    def _ambient(self, node: Node, marks: Marks) -> list[str]:
        names = []
        for inner in children_of(node):
            if inner.type == "statement_block":
                read_statements(self._writer.namespace(GLOBAL_BLOCK, node), inner, is_ambient=True)
            else:
                names += self._declare(inner, marks, is_ambient=True)
        return names

    def _interface(self, name: str, node: Node, marks: Marks) -> None:
        clauses = [child for child in node.children if child.type == "extends_type_clause"]
        bases = [self._reader.type(base) for clause in clauses for base in children_of(clause)]
        shape = self._reader.shape(node.child_by_field_name("body"))
        self._writer.declare(name, node, "interface", replace(shape, bases=(*bases, *shape.bases)), marks)

    def _variables(self, statement: Node, marks: Marks) -> list[str]:
        sort: Sort = "const" if statement.children[0].type == "const" else "let"
        names: list[str] = []
        for declarator in children_of(statement):
            pattern = declarator.child_by_field_name("name")
            own_marks = merged_marks(self._reader.marks(declarator), marks)
            if pattern is None:
                continue
            if not self._reader.is_typed and (link := required_by(declarator.child_by_field_name("value"))):
                required = dict(required_names(pattern, link))
                self._block.imports.update(required)
                names += required
            elif pattern.type == "identifier":
                self._variable(text_of(pattern), declarator, sort, own_marks)
                names.append(text_of(pattern))
            else:
                for bound in filter(_is_bound_name, descendants(pattern)):
                    self._writer.declare(text_of(bound), declarator, sort, UNSTATED, own_marks)
                    names.append(text_of(bound))
        return names

    def _variable(self, name: str, declarator: Node, sort: Sort, marks: Marks) -> None:
        annotation, value = declarator.child_by_field_name("type"), declarator.child_by_field_name("value")
        while value is not None and value.type == "assignment_expression" and not self._reader.is_typed:
            value = value.child_by_field_name("right")
        imported = self._block.imports.get(text_of(value)) if value and value.type == "identifier" else None
        if annotation or value is None:
            type_ = declared_type(self._reader, declarator) or self._reader.type(annotation)
            self._writer.declare(name, declarator, sort, type_, marks)
        elif imported and not imported.names:
            self._block.imports[name] = replace(imported, marks=marks)
        else:
            self._writer.declare_value(name, value, sort, marks)

    def _namespace(self, node: Node, marks: Marks, *, is_ambient: bool) -> list[str]:
        """`namespace a.b {}` is `b` exported from `a`. An ambient module has its name in quotes."""
        title = node.child_by_field_name("name")
        names = dotted_name(title)
        outermost, *nested = names or [f'"{string_of(title)}"']
        writer = self._writer.namespace(outermost, node)
        for name in nested:
            writer.export(name)
            writer = writer.namespace(name, node)
        writer.block.marks = merged_marks(writer.block.marks, marks)
        read_statements(writer, node.child_by_field_name("body"), is_ambient=is_ambient)
        return names[:1]


def _is_bound_name(node: Node) -> bool:
    """Whether a name in a destructuring pattern is declared by it, and is not part of a default."""
    parent = node.parent
    if node.type not in _PATTERN_NAMES or parent is None:
        return False
    return parent.type.endswith("pattern") and parent.child_by_field_name("right") != node
