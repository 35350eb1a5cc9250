"""The state that is shared while one file is read, and the way in to each part of the grammar."""

from tree_sitter import Node

from semver_bot._languages.javascript.files import is_typescript
from semver_bot._limits import MAX_NESTING
from semver_bot._surfaces.syntax_tree import line_of
from semver_bot._surfaces.typescript.model import UNSTATED, Place, Shape, Signature, Type
from semver_bot._surfaces.typescript.reading.annotations import read_type
from semver_bot._surfaces.typescript.reading.inference import Context, infer
from semver_bot._surfaces.typescript.reading.members import read_shape
from semver_bot._surfaces.typescript.reading.signatures import read_signature


class Reader:
    """Types, signatures, members and expressions hold one another, and meet here."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.is_typed = is_typescript(path)
        self.mentioned: set[str] = set()
        """The names that the current declaration has referred to."""
        self._depth = 0

    def type(self, node: Node | None) -> Type:
        if node is None:
            return UNSTATED
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise RecursionError
        type_ = read_type(self, node)
        self._depth -= 1
        return type_

    def optional_type(self, node: Node | None) -> Type | None:
        return self.type(node) if node else None

    def inferred(self, node: Node | None, context: Context) -> Type:
        return infer(self, node, context) if node else UNSTATED

    def signature(self, node: Node) -> Signature:
        return read_signature(self, node)

    def shape(self, body: Node | None) -> Shape:
        return read_shape(self, body)

    def place(self, node: Node) -> Place:
        return Place(self.path, line_of(node))
