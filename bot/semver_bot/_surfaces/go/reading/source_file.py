"""One Go file, from source to its record."""

import hashlib
from collections.abc import Iterator

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.go.reading.comments import doc_of, marks_in, marks_of_function, marks_of_type
from semver_bot._surfaces.go.reading.parsing import RECEIVER, parse
from semver_bot._surfaces.go.reading.records import Contents, Declaration, Fault, Note, Section, SourceFile
from semver_bot._surfaces.go.reading.sections import SWALLOWED, sections_of
from semver_bot._surfaces.go.reading.term_reader import TermReader, TooDeep, lines_of, names_of
from semver_bot._surfaces.go.reading.terms import UNKNOWN, Term, parameter_names, without_pointer
from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.syntax_tree import calls_in, children_of, descendants, line_of, text_of

_FUNCTIONS = {"function_declaration", "method_declaration"}
_DECLARATIONS = {*_FUNCTIONS, "type_declaration", "const_declaration", "var_declaration"}
_TOP_LEVEL = {*_DECLARATIONS, "package_clause", "import_declaration"}


def read_file(source: str) -> SourceFile:
    """Parses only the first section."""
    sections = tuple(sections_of(source))
    root = parse(sections[0].text)
    clause = _package_clause(root)
    above = [node for node in root.named_children if not clause or node.start_byte < clause.start_byte]
    imports = [node for node in root.named_children if node.type == "import_declaration" and _is_sound(node)]
    return SourceFile(
        package=text_of(children_of(clause)[0]) if clause else "",
        line=line_of(clause) if clause else 1,
        platforms=platforms.of_header(text_of(node) for node in above if node.type == "comment"),
        marks=next((marks_in(doc) for node, doc in _documented(root) if node == clause), UNMARKED),
        imports=tuple(imported for node in imports for imported in _imports(node)),
        sections=sections,
    )


def read_section(tree: Tree, path: str, section: Section) -> Contents:
    root = parse(section.text)
    faults = [Fault(1, "no package clause")] if section.is_first and not _package_clause(root) else []
    declarations: list[Declaration] = []
    try:
        for node, doc in _documented(root):
            if not _is_sound(node):
                faults.append(Fault(line_of(node), hashlib.sha256(node.text or b"").hexdigest()))
            elif node.type in _DECLARATIONS:
                declarations += (declared for declared in _declarations(node, doc) if declared.name != "_")
    except TooDeep:
        raise tree.unreadable(path, TOO_DEEP) from None
    return Contents(tuple(declarations), tuple(faults))


def _package_clause(root: Node) -> Node | None:
    return next((node for node in root.named_children if node.type == "package_clause"), None)


def _is_sound(node: Node) -> bool:
    """An error in a function's body is harmless, unless it makes the body run on over other declarations."""
    if not node.has_error:
        return node.type in _TOP_LEVEL
    pending = [node]
    while pending:
        current = pending.pop()
        if current.is_error or current.is_missing:
            return False
        if current.type != "block":
            pending += (child for child in current.children if child.has_error)
        elif current.children[-1].is_missing or SWALLOWED.search(text_of(current)):
            return False
    return node.type in _TOP_LEVEL


def _documented(parent: Node) -> Iterator[tuple[Node, str]]:
    """Each child, with the text of the comments right above it, or else of the one that ends its line."""
    above: list[Node] = []
    last_row = -1 if parent.type == "source_file" else parent.start_point[0]
    children = parent.named_children
    for position, node in enumerate(children):
        row = node.start_point[0]
        if above and above[-1].end_point[0] < row - 1:
            above = []
        if node.type == "comment":
            above += [node] if row > last_row else []
            continue
        last_row = node.end_point[0]
        if not above and parent.type != "source_file":
            following = children[position + 1 : position + 2]
            above = [other for other in following if other.type == "comment" and other.start_point[0] == last_row]
        yield node, doc_of(map(text_of, above))
        above = []


def _imports(node: Node) -> Iterator[tuple[str, str]]:
    for spec in descendants(node):
        if spec.type == "import_spec":
            yield text_of(spec.child_by_field_name("name")), text_of(spec.child_by_field_name("path"))[1:-1]


def _declarations(node: Node, doc: str) -> Iterator[Declaration]:
    if node.type in _FUNCTIONS:
        yield _function(node, doc)
        return
    read_marks = marks_of_type if node.type == "type_declaration" else marks_in
    shared = read_marks(doc)
    group = next((child for child in node.named_children if child.type == "var_spec_list"), node)
    specs = [(spec, read_marks(own_doc).within(shared)) for spec, own_doc in _documented(group)]
    if node.type == "const_declaration":
        yield from _constants(specs)
        return
    for spec, marks in specs:
        if node.type == "var_declaration":
            yield from _variables(spec, marks)
        else:
            yield _type(spec, marks)


def _function(node: Node, doc: str) -> Declaration:
    type_parameters = children_of(node.child_by_field_name("type_parameters"))
    receivers = children_of(node.child_by_field_name("receiver"))
    if type_parameters and names_of(type_parameters[0]) == [RECEIVER]:
        receivers = [type_parameters.pop(0)]
    receiver = TermReader().read(receivers[0].child_by_field_name("type")) if receivers else UNKNOWN
    positions = {argument.key: str(position) for position, argument in enumerate(without_pointer(receiver).parts)}
    # A method's own type parameters stay as they are when its receiver is instantiated.
    reader = TermReader(positions | _positions(type_parameters, "method " if receivers else ""))
    signature = reader.signature(node)
    marks = marks_of_function(doc, parameter_names(signature))
    return Declaration(
        "method" if receivers else "func",
        text_of(node.child_by_field_name("name")),
        line_of(node),
        signature,
        marks=marks if marks.deprecation is None else replace(marks, calls=calls_in(node, ["block"])),
        type_parameters=tuple(field for line in type_parameters for field in reader.fields(line)),
        receiver=without_pointer(receiver).key,
        pointer_receiver=receiver.form == "pointer",
    )


def _positions(type_parameters: list[Node], prefix: str = "") -> dict[str, str]:
    names = (name for line in type_parameters for name in names_of(line))
    return {name: f"{prefix}{position}" for position, name in enumerate(names)}


def _type(spec: Node, marks: Marks) -> Declaration:
    type_parameters = children_of(spec.child_by_field_name("type_parameters"))
    reader = TermReader(_positions(type_parameters))
    definition = spec.child_by_field_name("type")
    return Declaration(
        "alias" if spec.type == "type_alias" else "type",
        text_of(spec.child_by_field_name("name")),
        line_of(spec),
        reader.read(definition),
        marks=marks,
        type_parameters=tuple(field for line in type_parameters for field in reader.fields(line)),
        notes=tuple(_notes(definition)) if definition else (),
    )


def _notes(definition: Node) -> Iterator[Note]:
    if definition.type in {"struct_type", "interface_type"} and (lines := lines_of(definition)):
        for line, doc in _documented(lines[0].parent or definition):
            names = names_of(line)
            if not names and line.type == "field_declaration":
                names = [field.key for field in TermReader().fields(line)]
            yield from (Note(name, line_of(line), marks_in(doc)) for name in names)


def _constants(specs: list[tuple[Node, Marks]]) -> Iterator[Declaration]:
    type_: Term | None = None
    values: list[Term] = []
    for iota, (spec, marks) in enumerate(specs):
        if spec.child_by_field_name("value"):
            type_, values = _type_and_values(spec)
        for position, name in enumerate(names_of(spec)):
            value = values[position] if position < len(values) else UNKNOWN
            yield Declaration("const", name, line_of(spec), type_, value, iota, marks)


def _variables(spec: Node, marks: Marks) -> Iterator[Declaration]:
    names = names_of(spec)
    type_, values = _type_and_values(spec)
    for position, name in enumerate(names):
        if type_ or not values:
            yield Declaration("var", name, line_of(spec), type_, marks=marks)
        elif len(values) == len(names):
            yield Declaration("var", name, line_of(spec), None, values[position], marks=marks)
        else:
            yield Declaration("var", name, line_of(spec), None, values[0], position, marks)


def _type_and_values(spec: Node) -> tuple[Term | None, list[Term]]:
    reader, type_ = TermReader(), spec.child_by_field_name("type")
    values = [reader.read(value) for value in children_of(spec.child_by_field_name("value"))]
    return reader.read(type_) if type_ else None, values
