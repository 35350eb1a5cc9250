"""What every part of the grammar needs while one file is read."""

from abc import ABC, abstractmethod
from enum import Flag, auto

from msgspec.structs import replace
from tree_sitter import Node

from semver_bot._languages.javascript.files import is_typescript
from semver_bot._surfaces.marks import Marks
from semver_bot._surfaces.typescript.model import Place, Shape, Signature, Type
from semver_bot._surfaces.typescript.reading.comments import doc_comment, is_marked_private, marks_of
from semver_bot._surfaces.typescript.reading.jsdoc import Tag, declaration_tags


class Context(Flag):
    """Where an expression stands, as far as that bears on its type."""

    MUTABLE = 0
    CONSTANT = auto()
    """A literal keeps its value."""
    FROZEN = auto()
    """So do the literals within it, as under `as const`."""
    LOCAL = auto()
    """A name may be that of a local variable."""


class Reader(ABC):
    """Types, signatures, members and expressions hold one another, and reach one another through this."""

    def __init__(self, path: str, *, reads_jsdoc: bool) -> None:
        self.path = path
        self.is_typed = is_typescript(path)
        self.reads_jsdoc = reads_jsdoc and not self.is_typed
        self.mentioned: set[str] = set()
        """The names that the current declaration has referred to."""
        self._tags: dict[Node, list[Tag]] = {}

    @abstractmethod
    def type(self, node: Node | None) -> Type:
        """The type that an annotation spells."""

    @abstractmethod
    def tagged_type(self, tag: Tag) -> Type:
        """The type that a JSDoc tag spells."""

    @abstractmethod
    def inferred(self, node: Node | None, context: Context) -> Type:
        """The type of an expression."""

    @abstractmethod
    def signature(self, node: Node) -> Signature: ...

    @abstractmethod
    def shape(self, body: Node | None) -> Shape: ...

    @abstractmethod
    def place(self, node: Node) -> Place: ...

    def optional_type(self, node: Node | None) -> Type | None:
        return self.type(node) if node else None

    def marks(self, node: Node) -> Marks:
        """JavaScript has no `private` keyword, so a comment that says so withdraws a declaration."""
        marks = marks_of(node)
        return replace(marks, internal=True) if not self.is_typed and is_marked_private(node) else marks

    def tags(self, node: Node) -> list[Tag]:
        """The JSDoc tags that give types to a declaration or a value. TypeScript files have none."""
        comment = doc_comment(node) if self.reads_jsdoc else None
        if comment is None:
            return []
        if comment not in self._tags:
            self._tags[comment] = declaration_tags(comment)
        return self._tags[comment]
