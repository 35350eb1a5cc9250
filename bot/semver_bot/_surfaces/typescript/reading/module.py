"""From one file's text to its record."""

from functools import lru_cache

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import is_declaration_file, is_javascript, is_typescript
from semver_bot._limits import MAX_NESTING, TOO_DEEP
from semver_bot._surfaces.syntax_tree import line_of
from semver_bot._surfaces.typescript.model import (
    GLOBAL_BLOCK,
    UNSTATED,
    Block,
    Deferred,
    Module,
    Place,
    Shape,
    Signature,
    Type,
)
from semver_bot._surfaces.typescript.reading import deferral
from semver_bot._surfaces.typescript.reading.annotations import read_type
from semver_bot._surfaces.typescript.reading.blocks import BlockWriter
from semver_bot._surfaces.typescript.reading.comments import marks_of_file
from semver_bot._surfaces.typescript.reading.commonjs import CommonJs, roundabout_exports
from semver_bot._surfaces.typescript.reading.faults import faults_in
from semver_bot._surfaces.typescript.reading.import_scan import referenced_files
from semver_bot._surfaces.typescript.reading.inference import infer
from semver_bot._surfaces.typescript.reading.javascript import read_assigned_members, read_jsdoc_declarations
from semver_bot._surfaces.typescript.reading.jsdoc import Tag, as_typescript
from semver_bot._surfaces.typescript.reading.links import loaded_by
from semver_bot._surfaces.typescript.reading.members import read_shape
from semver_bot._surfaces.typescript.reading.parsing import has_jsx, parse_text
from semver_bot._surfaces.typescript.reading.reader import Context, Reader
from semver_bot._surfaces.typescript.reading.signatures import read_signature
from semver_bot._surfaces.typescript.reading.statements import exports_all_it_declares, is_module, read_statements
from semver_bot._surfaces.typescript.reading.wrappers import unwrapped


def read_module(tree: Tree, path: str, cache: Cache, *, reads_jsdoc: bool) -> Module:
    text = tree.text(path)
    parts = deferral.split(path, text, cache) if is_typescript(path) and len(text) >= deferral.LARGE_FILE else None
    root = parse_text(parts.rest if parts else text, jsx=has_jsx(path))
    module = Module({"": Block(marks=marks_of_file(root), place=Place(path))}, faults_in(root, path))
    if is_javascript(path) and (script := unwrapped(root)):
        root = parse_text(script, jsx=True)
    writer = BlockWriter(_FileReader(path, reads_jsdoc=reads_jsdoc), module.blocks, "")
    try:
        read_statements(writer, root, is_ambient=is_declaration_file(path))
        if not writer.reader.is_typed:
            _read_javascript(module, writer, root)
    except RecursionError:
        raise tree.unreadable(path, TOO_DEEP) from None
    module.global_block = _global_block(module, path, root)
    module.loads = (*filter(None, map(loaded_by, root.named_children)), *referenced_files(text))
    if parts:
        exports_all = is_declaration_file(path) and exports_all_it_declares(root)
        module.deferred = _all_exported(parts.deferred) if exports_all else parts.deferred
    return module


def _all_exported(deferred: dict[str, list[Deferred]]) -> dict[str, list[Deferred]]:
    return {name: [replace(each, is_exported=True) for each in statements] for name, statements in deferred.items()}


def read_deferred(tree: Tree, path: str, name: str, statements: list[Deferred]) -> Block:
    """A top level that has only the statements that declare one name."""
    reader = _FileReader(path, reads_jsdoc=False)
    writer = BlockWriter(reader, {"": Block()}, "")
    for statement in statements:
        reader.lines_above = statement.place.line - 1
        try:
            read_statements(writer, parse_text(statement.text, jsx=has_jsx(path)), is_ambient=is_declaration_file(path))
        except RecursionError:
            raise tree.unreadable(path, TOO_DEEP) from None
        if statement.is_exported:
            writer.export(name)
    return writer.block


def _read_javascript(module: Module, writer: BlockWriter, root: Node) -> None:
    commonjs = CommonJs(writer, root)
    if commonjs.is_used and not (writer.block.exports or writer.block.stars):
        commonjs.read()
        writer.join_overloads()
        module.is_commonjs = True
        module.computed_exports = commonjs.computed
    if not (writer.block.exports or writer.block.stars or module.computed_exports):
        module.computed_exports = roundabout_exports(writer.reader, root)
    read_assigned_members(writer, root, commonjs.aliases)
    if writer.reader.reads_jsdoc:
        read_jsdoc_declarations(writer, root)


def _global_block(module: Module, path: str, root: Node) -> str | None:
    """A declaration file that neither imports nor exports is no module, and all that it declares is global."""
    if is_declaration_file(path) and not is_module(root):
        return ""
    return GLOBAL_BLOCK if GLOBAL_BLOCK in module.blocks else None


@lru_cache(maxsize=256)
def _parsed_type(spelled: str) -> Node | None:
    """A file's tags spell the same few types over and over."""
    root = parse_text(f"type T = {as_typescript(spelled)}")
    is_one_type = not root.has_error and root.named_child_count == 1
    return root.named_children[0].child_by_field_name("value") if is_one_type else None


class _FileReader(Reader):
    def __init__(self, path: str, *, reads_jsdoc: bool) -> None:
        super().__init__(path, reads_jsdoc=reads_jsdoc)
        self.lines_above = 0
        """How many lines of the file come before the text that is being read."""
        self._depth = 0
        self._line_of_tag: int | None = None
        """A tag's type is parsed on its own, so its nodes do not know where in the file they stand."""

    def type(self, node: Node | None) -> Type:
        if node is None:
            return UNSTATED
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise RecursionError
        type_ = read_type(self, node)
        self._depth -= 1
        return type_

    def tagged_type(self, tag: Tag) -> Type:
        node = _parsed_type(tag.type)
        if node is None:
            return UNSTATED
        was_typed, self.is_typed = self.is_typed, True
        self._line_of_tag = tag.line
        type_ = self.type(node)
        self._line_of_tag = None
        self.is_typed = was_typed
        return type_

    def inferred(self, node: Node | None, context: Context) -> Type:
        return infer(self, node, context) if node else UNSTATED

    def signature(self, node: Node) -> Signature:
        return read_signature(self, node)

    def shape(self, body: Node | None) -> Shape:
        return read_shape(self, body)

    def place(self, node: Node) -> Place:
        return Place(self.path, self._line_of_tag or self.lines_above + line_of(node))
