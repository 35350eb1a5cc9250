"""What is known of a caller's file: where each name is bound, and where each is used."""

import ast
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import Def

Role = Literal["body", "branch", "typing", "loop", "try", "handler", "else", "with", "f-string"]
Sort = Literal["import", "value", "annotation", "entered", "class", "function", "self", "cls", "unknown"]
Position = tuple[int, int]

START = (0, 0)


@dataclass(eq=False, slots=True)
class Scope:
    """The module, or a class, function or comprehension in it."""

    file: "CallerFile"
    node: ast.AST
    block: "Block | None"
    """Where it is defined."""
    bindings: "dict[str, list[Binding]]" = field(default_factory=dict)
    attributes: "dict[str, list[Binding]]" = field(default_factory=dict)
    """Of a class: what its methods set on `self`."""
    outer_names: set[str] = field(default_factory=set)
    """Those that it declares `global` or `nonlocal`."""

    @property
    def is_class(self) -> bool:
        return isinstance(self.node, ast.ClassDef)


class Block(Struct, eq=False, gc=False):
    """Code that runs as one, if it runs."""

    scope: Scope
    outer: "Block | None"
    role: Role = "body"
    cause: ast.AST | None = None
    """The test, or the statement, that decides whether it runs."""

    def chain(self) -> "list[Block]":
        """This block and those around it, innermost first."""
        blocks = [self]
        while (outer := blocks[-1].outer) is not None:
            blocks.append(outer)
        return blocks

    def inner(self, role: Role, cause: ast.AST) -> "Block":
        return Block(self.scope, self, role, cause)


class Binding(Struct, eq=False, gc=False):
    sort: Sort
    block: Block
    position: Position
    """From where on it holds."""
    node: ast.AST | None = None
    """The value, the annotation or the definition."""
    value: ast.expr | None = None
    """What is assigned beside an annotation."""


class ImportBinding(Binding, eq=False, gc=False, kw_only=True):
    alias: ast.alias
    statement: ast.Import | ast.ImportFrom

    @property
    def name(self) -> str:
        """The one that it binds."""
        return self.alias.asname or self.alias.name.partition(".")[0]

    @property
    def is_from(self) -> bool:
        return isinstance(self.statement, ast.ImportFrom)

    @property
    def path(self) -> str:
        """What it imports, without the dots of a relative import."""
        module = self.statement.module if isinstance(self.statement, ast.ImportFrom) else None
        return f"{module}.{self.alias.name}" if module else self.alias.name


class Site(Struct, eq=False, gc=False):
    node: ast.expr
    parent: ast.AST
    block: Block

    @property
    def line(self) -> int:
        """That of its last name."""
        return self.node.end_lineno or self.node.lineno

    @property
    def is_read(self) -> bool:
        return isinstance(self.node, ast.Name | ast.Attribute) and isinstance(self.node.ctx, ast.Load)


@dataclass(eq=False)
class CallerFile:
    path: str
    module: ast.Module
    names: dict[str, list[Site]] = field(default_factory=lambda: defaultdict(list))
    attributes: list[Site] = field(default_factory=list)
    imports: list[ImportBinding] = field(default_factory=list)
    classes: dict[ast.AST, Scope] = field(default_factory=dict)
    bound_names: set[str] = field(default_factory=set)
    """In any scope."""
    quoted_names: set[str] = field(default_factory=set)
    """In `__all__`, and in annotations that are strings."""
    discarded: set[ast.expr] = field(default_factory=set)
    """The expressions that are statements."""

    @property
    def has_unread_strings(self) -> bool:
        """Whether lowering has put `{_}` in the place of what an f-string evaluates."""
        return any(site.block.role == "f-string" for site in self.names.get("_", ()) if not call_of(site))

    def __post_init__(self) -> None:
        self.top = Block(Scope(self, self.module, None), None)


def bindings_at(name: str, block: Block, position: Position) -> Sequence[Binding]:
    """The bindings that a use of the name there may see."""
    scope: Scope | None = block.scope
    is_running = True  # Whether the use runs while the scope's own statements do.
    while scope:
        if (bindings := scope.bindings.get(name)) and (scope is block.scope or not scope.is_class):
            reaching = _reaching(bindings, block, position) if is_running and len(bindings) > 1 else bindings
            if not scope.is_class or any(binding.position <= position for binding in reaching):
                return reaching
        is_running &= not isinstance(scope.node, Def | ast.Lambda)
        scope = scope.block.scope if scope.block else None
    return ()


def _reaching(bindings: list[Binding], block: Block, position: Position) -> list[Binding]:
    """The last one that surely ran before the use, and all that may have run since."""
    around = block.chain()
    surely = (each.position for each in bindings if each.position <= position and each.block in around)
    since = max(surely, default=START)
    loops = [each for each in around if each.role == "loop" and start_of(each.cause) > since]

    def may_reach(binding: Binding) -> bool:
        if since <= binding.position <= position or binding.block.scope is not bindings[0].block.scope:
            return True
        return binding.position > position and any(loop in binding.block.chain() for loop in loops)

    return list(filter(may_reach, bindings)) or bindings


def call_of(site: Site) -> ast.Call | None:
    return site.parent if isinstance(site.parent, ast.Call) and site.parent.func is site.node else None


def start_of(node: ast.AST | None) -> Position:
    return getattr(node, "lineno", 0), getattr(node, "col_offset", 0)


def end_of(node: ast.AST) -> Position:
    return getattr(node, "end_lineno", 0), getattr(node, "end_col_offset", 0)
