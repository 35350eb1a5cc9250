"""Types and declarations as plain records, with the bodies and the layout left out."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias, TypeGuard

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.marks import UNMARKED, Marks

CALL = "()"
NEW = "new()"
"""Call and construct signatures are members with these names."""
INDEXES = ("[string]", "[number]", "[symbol]")
"""Index signatures are members with these names."""

GLOBAL_BLOCK = "<global>"
"""The name of the block that `declare global` opens."""
GLOBAL_PREFIX = "globalThis."
"""A global declaration stands below its entry point, under its name with this in front."""

Access = Literal["public", "protected", "private"]
Sort = Literal["function", "const", "let", "class", "interface", "type", "enum"]


class Place(Struct, frozen=True, array_like=True, gc=False):
    """All places are equal, so that a declaration that only moved equals its old self."""

    path: str = ""
    line: int = 1

    @property
    def at(self) -> tuple[str, int]:
        return self.path, self.line

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Place)

    def __hash__(self) -> int:
        return 0


NOWHERE = Place()


class Node(Struct, frozen=True, tag=True, tag_field="form", array_like=True, cache_hash=True):
    """A type, or a part of one."""


class Keyword(Node, frozen=True):
    name: str


class Constant(Node, frozen=True):
    """A literal type."""

    text: str
    enum: str = ""
    """The enum that it is a member of, if any."""

    @property
    def primitive(self) -> Keyword:
        if self.text.startswith('"'):
            return STRING
        if self.text in ("true", "false"):
            return BOOLEAN
        return Keyword("bigint") if self.text.endswith("n") else NUMBER


class Unstated(Node, frozen=True):
    """A type that only the compiler could infer."""


class Variable(Node, frozen=True):
    name: str


class Reference(Node, frozen=True):
    names: tuple[str, ...]
    arguments: tuple["Type", ...] = ()
    is_value: bool = False
    """Whether it is the type of a value: `typeof name`."""
    module: str | None = None
    """The specifier of a leading `import("...")`."""
    scope: Any = None
    """The `Scope` in which the names are looked up. Stored records have none."""


class Union(Node, frozen=True):
    options: tuple["Type", ...]


class Intersection(Node, frozen=True):
    parts: tuple["Type", ...]


class Array(Node, frozen=True):
    element: "Type"
    readonly: bool = False


class Parameter(Node, frozen=True):
    """A parameter, or an element of a tuple."""

    name: str
    type: "Type"
    optional: bool = False
    rest: bool = False
    defaults: tuple[tuple[str, "Type"], ...] = ()
    """Its default under the empty name, and those of the properties that it destructures under theirs."""
    may_be_required: bool = False
    """It counts as optional only because plain JavaScript does not say."""


class Tuple(Node, frozen=True):
    elements: tuple[Parameter, ...]
    readonly: bool = False


class TypeParameter(Node, frozen=True):
    name: str
    constraint: "Type | None" = None
    default: "Type | None" = None


class Signature(Node, frozen=True):
    type_parameters: tuple[TypeParameter, ...]
    parameters: tuple[Parameter, ...]
    result: "Type"
    receiver: "Type | None" = None
    """The type of a `this` parameter."""


class Function(Node, frozen=True):
    signatures: tuple[Signature, ...]


class Predicate(Node, frozen=True):
    """The result `name is type`, `asserts name is type` or `asserts name`."""

    name: str
    type: "Type"
    asserts: bool


class Member(Node, frozen=True):
    name: str
    type: "Type"
    optional: bool = False
    readonly: bool = False
    static: bool = False
    abstract: bool = False
    is_method: bool = False
    access: Access = "public"
    written: "Type | None" = None
    """What its setter takes."""
    marks: Marks = UNMARKED
    place: Place = NOWHERE

    @property
    def label(self) -> str:
        """Its name in a symbol. Call and construct signatures have none, but for a class's constructor."""
        return {CALL: "", NEW: "constructor" if self.static else ""}.get(self.name, self.name)

    @property
    def is_public(self) -> bool:
        return self.access == "public" and not self.marks.internal

    @property
    def is_visible(self) -> bool:
        return self.access != "private" and not self.marks.internal

    @property
    def has_private_key(self) -> bool:
        """Whether its key is a symbol of the library's own, such as a brand."""
        return self.name.startswith("[") and not self.name.startswith("[Symbol.") and self.name not in INDEXES

    def falls_under(self, index: str) -> bool:
        """Whether an index signature of that name admits its key."""
        if self.name in (CALL, NEW):
            return False
        if index == "[number]":
            return self.name.isdigit()
        return index == "[string]" or (index == "[symbol]" and self.name.startswith("[") and self.name not in INDEXES)


class Shape(Node, frozen=True):
    members: tuple[Member, ...]
    bases: tuple["Type", ...] = ()
    """What it inherits, and any index signature with a named key. Evaluation leaves only what cannot be read."""

    def by_name(self) -> dict[str, Member]:
        return {member.name: member for member in self.members}


class Mapped(Node, frozen=True):
    type_parameters: tuple[TypeParameter]
    """The key, constrained by what it ranges over."""
    value: "Type"
    rename: "Type | None"
    optional: bool | None
    readonly: bool | None


class Operation(Node, frozen=True):
    operator: Literal["keyof", "index", "conditional", "infer", "template", "call"]
    """A `call` is the type of a value with no annotation. Its operands are the callee and any type arguments."""
    operands: tuple["Type", ...]
    type_parameters: tuple[TypeParameter, ...] = ()
    """What a conditional type infers."""


class Rigid(Node, frozen=True):
    """A type parameter while two declarations are compared: some one type that the caller has chosen."""

    name: str
    serial: int


Type: TypeAlias = (
    Keyword
    | Constant
    | Unstated
    | Variable
    | Reference
    | Union
    | Intersection
    | Array
    | Tuple
    | Function
    | Predicate
    | Shape
    | Mapped
    | Operation
    | Rigid
)

ANY, UNKNOWN, NEVER, VOID, UNDEFINED, NULL = map(Keyword, ("any", "unknown", "never", "void", "undefined", "null"))
STRING, NUMBER, BOOLEAN, SYMBOL, OBJECT, THIS = map(
    Keyword, ("string", "number", "boolean", "symbol", "object", "this")
)
UNSTATED = Unstated()


class Declaration(Node, frozen=True):
    """The type of a class, an interface or an enum is a `Shape` with its members."""

    sort: Sort
    type_parameters: tuple[TypeParameter, ...]
    type: Type
    modifier: Literal["", "abstract", "const"] = ""
    marks: Marks = UNMARKED
    place: Place = NOWHERE


class Location(NamedTuple):
    """Where a name is declared."""

    file: str
    namespace: str
    name: str


class Link(Struct, frozen=True, array_like=True):
    """Where an import or an export leads: to names in a module, to the module itself, or to local names."""

    module: str | None
    names: tuple[str, ...]
    type_only: bool = False
    marks: Marks = UNMARKED
    place: Place = NOWHERE
    is_optional: bool = False
    """It passes on a name only if the module has it."""


class Block(Struct, array_like=True):
    """The top level of a file, or a namespace in it."""

    declarations: dict[str, list[Declaration]] = {}
    mentions: dict[str, set[str]] = {}
    """The names that each declaration refers to."""
    imports: dict[str, Link] = {}
    exports: dict[str, list[Link]] = {}
    stars: list[Link] = []
    assigned: Link | None = None
    """What `export =` or `module.exports =` names."""
    forwarded: str | None = None
    """The specifier in `module.exports = require(...)`."""
    marks: Marks = UNMARKED
    place: Place = NOWHERE


class Deferred(Struct, frozen=True, array_like=True, gc=False):
    """A top-level declaration of a large file, which is read only when its name is looked up."""

    text: str
    is_exported: bool
    place: Place
    """Where the text starts."""


class Module(Struct, array_like=True):
    blocks: dict[str, Block]
    """By dotted namespace. The top level has the empty name, and `declare module "name"` has its name in quotes."""
    faults: dict[str, Place] = {}
    """The syntax errors outside function bodies, by a digest of their text."""
    is_commonjs: bool = False
    computed_exports: dict[str, Place] = {}
    """The statements that export names which only running them would show, by a digest of their text."""
    global_block: str | None = None
    """The name of the block that holds its global declarations."""
    loads: tuple[str, ...] = ()
    """The files that it imports only for their effect, which may be to declare globals."""
    deferred: dict[str, list[Deferred]] = {}
    """By name. The top level's block has none of these names."""


def union(options: Iterable[Type]) -> Type:
    flat = dict.fromkeys(inner for option in options for inner in options_of(option) if inner != NEVER)
    return Union(tuple(flat)) if len(flat) > 1 else next(iter(flat), NEVER)


def is_call(node: Node) -> TypeGuard[Operation]:
    return isinstance(node, Operation) and node.operator == "call"


def options_of(type_: Type) -> tuple[Type, ...]:
    return type_.options if isinstance(type_, Union) else (type_,)


def merged_marks(own: Marks, other: Marks) -> Marks:
    """The marks of two comments on one thing, such as a declaration's and its export's. The first message wins."""
    if other == UNMARKED:
        return own
    calls = other.calls if own.calls is None else own.calls + (other.calls or ())
    return replace(own.within(other), calls=calls, deprecated_parts=own.deprecated_parts or other.deprecated_parts)
