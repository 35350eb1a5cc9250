"""The public symbols of one tree."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import Sort, Symbol
from semver_bot._languages.javascript.files import is_javascript
from semver_bot._model import Deprecation, last_name, shortest_first
from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.typescript.model import (
    Declaration,
    Function,
    Member,
    Node,
    Place,
    Reference,
    Shape,
    Type,
    is_call,
    merged_marks,
)
from semver_bot._surfaces.typescript.rendering import rendered_declaration, rendered_member
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.references import entity_of, target_of
from semver_bot._surfaces.typescript.resolving.scopes import Entity, Outside
from semver_bot._surfaces.typescript.traversal import walk
from semver_bot._surfaces.typescript.types.evaluation import Evaluator

SURFACE = "typescript"

_WARNING_ENDINGS = (".console.warn", ".emitWarning", ".deprecate")


def signature_at(exports: Exports, path: Path) -> str:
    found = exports.at(path)
    if not path[1:]:
        return f'module "{path[0]}"'
    if outside := found.outside:
        return f'export {{ {".".join(outside.names) or "*"} as {path[-1]} }} from "{outside.module}"'
    entities = (meaning for meaning in (found.value, found.type) if isinstance(meaning, Entity))
    texts = dict.fromkeys(rendered_declaration(path[-1], entity.first) for entity in entities)
    return "type-only " * (found.type_only and bool(exports.declared(path).value)) + (
        "; ".join(texts) or f"namespace {path[-1]}"
    )


def sort_at(exports: Exports, path: Path) -> Sort:
    if not path[1:]:
        return "module"
    entities = exports.at(path).entities
    if any(entity.first.sort == "function" for entity in entities):
        return "function"
    return "class" if any(not entity.is_value for entity in entities) else "value"


class _Listed(Struct, frozen=True):
    """One symbol, before it is described."""

    names: list[str]
    path: Path
    """For a member, its owner's."""
    members: list[Member] = []


class Symbols:
    def __init__(self, exports: Exports, warning_calls: Iterable[str]) -> None:
        self._exports = exports
        self._evaluator = Evaluator()
        self._warning_endings = (*_WARNING_ENDINGS, *(f".{last_name(call)}" for call in warning_calls))
        self._references: dict[Entity, tuple[set[str], set[Entity]]] = {}

    def all(self) -> list[Symbol]:
        """Signatures are spelled as the code has them, so that a baseline file does not change with a comment."""
        symbols = [self._whole(each.names, each.path) for each in self._wholes()]
        symbols += (self._member(each.names, each.path, each.members) for each in self._members_of_wholes())
        if not any(is_javascript(symbol.path) for symbol in symbols):
            return symbols
        in_the_code = Symbols(self._exports.without_jsdoc, ())._signatures()
        return [replace(symbol, signature=in_the_code.get(symbol.name, symbol.signature)) for symbol in symbols]

    def _signatures(self) -> dict[str, str]:
        signatures = {each.names[0]: signature_at(self._exports, each.path) for each in self._wholes()}
        return signatures | {each.names[0]: _signature_of(each.members) for each in self._members_of_wholes()}

    @cached_property
    def _marked_paths(self) -> list[tuple[Path, Marks]]:
        return [(path, self._marks(path)) for path in self._exports.paths()]

    def _wholes(self) -> Iterator[_Listed]:
        """The paths that lead to one thing, with the same marks, are one symbol."""
        wholes: dict[object, dict[str, Path]] = defaultdict(dict)
        for path, marks in self._marked_paths:
            key = (self._exports.at(path).meanings, marks.deprecation, marks.experimental) if path[1:] else path
            wholes[key][".".join(path)] = path
        for paths in wholes.values():
            names = shortest_first(paths)
            yield _Listed(names, paths[names[0]])

    def _members_of_wholes(self) -> Iterable[_Listed]:
        """A static member and an instance member may share a name, and are then one symbol."""
        owners: dict[tuple[Entity, str | None, bool], dict[str, Path]] = defaultdict(dict)
        for path, marks in self._marked_paths:
            for entity in self._entities(path):
                owners[entity, marks.deprecation, marks.experimental][".".join(path)] = path
        found: dict[str, _Listed] = {}
        for (entity, _, _), paths in owners.items():
            parents = shortest_first(paths)
            for member in self._own_members(entity):
                names = [f"{parent}.{member.label}" for parent in parents]
                if not self._exports.at((*paths[parents[0]], member.name)):
                    found.setdefault(names[0], _Listed(names, paths[parents[0]])).members.append(member)
        return found.values()

    def find(self, name: str) -> Symbol | None:
        for path, rest in self._exports.leading_to(name):
            if not rest:
                return self._whole([name], path)
            offered = (member for entity in self._entities(path) for member in self._members(entity.generic_reference))
            if members := [member for member in offered if member.label == rest]:
                return self._member([name], path, members)
        return None

    def _whole(self, names: list[str], path: Path) -> Symbol:
        found = self._exports.at(path)
        heads = [_head(one) for entity in self._entities(path) for one in entity.declarations]
        foreign = self._foreign_types(heads) | ({self._foreign_name(found.outside)} if found.outside else set())
        symbol = self._marked(names, self._exports.place(path), self._marks(path), foreign)
        return replace(
            symbol,
            sort=sort_at(self._exports, path),
            signature=signature_at(self._exports, path),
            parts=_parameter_names(head.type for head in heads),
        )

    def _member(self, names: list[str], owner: Path, members: list[Member]) -> Symbol:
        place = members[0].place if members[0].place.path else self._exports.place(owner)
        marks = merged_marks(members[0].marks, self._marks(owner))
        return replace(
            self._marked(names, place, marks, self._foreign_types(members)),
            sort="member",
            signature=_signature_of(members),
            parts=_parameter_names(member.type for member in members),
        )

    def _marked(self, names: list[str], place: Place, marks: Marks, foreign: set[str]) -> Symbol:
        """All of a symbol that does not depend on what sort of thing it is."""
        warns = marks.calls is None or any(f".{call}".endswith(self._warning_endings) for call in marks.calls)
        return Symbol(
            surface=SURFACE,
            name=names[0],
            aliases=tuple(names[1:]),
            signature="",
            path=place.path,
            line=place.line,
            deprecation=None if marks.deprecation is None else Deprecation(marks.deprecation, warns),
            deprecated_parts={name: Deprecation(message, warns) for name, message in marks.deprecated_parts},
            experimental=marks.experimental,
            sealed=marks.sealed,
            foreign_types=tuple(sorted(foreign - {""})),
        )

    def _marks(self, path: Path) -> Marks:
        return merged_marks(self._exports.marks(path), self._marks(path[:-1])) if path else UNMARKED

    def _entities(self, path: Path) -> list[Entity]:
        found = self._exports.at(path)
        return [meaning for meaning in (found.type, found.value) if isinstance(meaning, Entity)]

    def _members(self, type_: Reference) -> list[Member]:
        shape = self._evaluator.shape(type_)
        return [member for member in shape.members if member.is_visible and member.label] if shape else []

    def _own_members(self, entity: Entity) -> list[Member]:
        """What it has from a public base is listed there."""
        bases = filter(self._is_public, self._evaluator.ancestors(entity.generic_reference))
        listed = {member for base in bases for member in self._members(base)}
        return [member for member in self._members(entity.generic_reference) if member not in listed]

    def _is_public(self, type_: Node) -> bool:
        return (entity := entity_of(type_)) is not None and bool(self._exports.paths_to(entity))

    def _foreign_types(self, nodes: Iterable[Node]) -> set[str]:
        """Those in the nodes, and in the declarations that they reach and that have no symbol of their own."""
        foreign, pending = self._referred_to(nodes)
        seen = set(pending)
        while pending:
            if (entity := pending.pop()) not in self._references:
                self._references[entity] = self._referred_to(entity.declarations)
            names, entities = self._references[entity]
            foreign |= names
            pending |= entities - seen
            seen |= entities
        return foreign

    def _referred_to(self, nodes: Iterable[Node]) -> tuple[set[str], set[Entity]]:
        references = (inner for node in nodes for inner in walk(node, _is_shown) if isinstance(inner, Reference))
        meanings = {target_of(reference).meaning for reference in references}
        hidden = {one for one in meanings if isinstance(one, Entity) and not self._exports.paths_to(one)}
        return {self._foreign_name(one) for one in meanings if isinstance(one, Outside)}, hidden

    def _foreign_name(self, outside: Outside) -> str:
        package = self._exports.project.third_party(outside.module)
        return ".".join((package, *outside.names)) if package else ""


def _parameter_names(types: Iterable[Type]) -> tuple[str, ...]:
    signatures = [signature for type_ in types if isinstance(type_, Function) for signature in type_.signatures]
    return tuple(dict.fromkeys(parameter.name for signature in signatures for parameter in signature.parameters))


def _is_shown(node: Node) -> bool:
    return node.is_visible if isinstance(node, Member) else not is_call(node)


def _signature_of(members: list[Member]) -> str:
    return "; ".join(sorted(map(rendered_member, members)))


def _head(declaration: Declaration) -> Declaration:
    """A declaration without the members that are symbols of their own."""
    if not isinstance(body := declaration.type, Shape):
        return declaration
    unnamed = tuple(member for member in body.members if not member.label)
    return replace(declaration, type=replace(body, members=unnamed))
