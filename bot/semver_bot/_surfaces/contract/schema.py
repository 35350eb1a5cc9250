"""The `json-schema` format. What users write may only widen, and what they read may only narrow."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Self, TypeVar

from msgspec import Struct

from semver_bot._findings import Finding, Symbol
from semver_bot._model import Deprecation
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.contract import kinds
from semver_bot._surfaces.contract.constraints import Difference, differences
from semver_bot._surfaces.contract.files import EACH, ContractFile, Entry
from semver_bot._surfaces.contract.references import References
from semver_bot._surfaces.contract.shape import Shape, Shapes, spell
from semver_bot._surfaces.kind import Kind

Place = TypeVar("Place", bound=Hashable)

_WORST_FIRST = (kinds.SCHEMA_NARROWED, kinds.SCHEMA_WIDENED, shared.UNDECIDED, shared.EXTENDED, shared.VALUE_CHANGED)
_LEFT_OUT = "<left out>"
_MAX_PATHS = 8
_MAX_PLACES = 200_000


class _Finding(Struct, frozen=True):
    kind: Kind
    what: str
    before: str | None
    after: str | None
    sample: str = "..."
    key: str | None = None
    """The property that it concerns, if not the place itself."""


class JsonSchema:
    def __init__(self, file: ContractFile, *, is_input: bool) -> None:
        self._file = file
        self._is_input = is_input
        references = References(file.tree)
        shapes = Shapes(references)
        document = references.document(file.path) if file.exists else {}
        self._root = shapes.of([[document]])
        if isinstance(document, dict) and not (self._root.properties or self._root.contents):
            # A file of definitions alone offers those.
            self._definitions = {"properties": document.get("$defs") or document.get("definitions")}
            self._root = shapes.of([[document, self._definitions]])

    def changes_since(self, old: Self) -> Iterator[Finding]:
        both_exist = old._file.exists and self._file.exists
        for (before, after), entries in self._places((old._root, self._root), _inner_pairs).items():
            for finding in self._compare(before, after) if both_exist else _membership(before, after, frozenset()):
                paths = [(*entry, finding.key) for entry in entries] if finding.key is not None else entries
                example = _document(old._root, paths[0], finding.sample)
                file = old._file if finding.after is None else self._file
                yield file.change(finding.kind, paths, finding.what, finding.before, finding.after, example)

    def _compare(self, old: Shape, new: Shape) -> Iterator[_Finding]:
        if old.unread != new.unread:
            yield _Finding(shared.UNDECIDED, "changed a part that cannot be read here", str(old), str(new))
            return
        if new.deprecation and not old.deprecation:
            yield _Finding(shared.DEPRECATED, "is deprecated", str(old), str(new))
        yield from self._constraints(old, new)
        if self._is_input and not new.keeps_default_of(old):
            kind = shared.DEFAULT_CHANGED if new.default else shared.UNDECIDED
            what = f"now defaults to `{new.default}`" if new.default else "no longer states a default"
            yield _Finding(kind, what, f"{old} = {old.default}", f"{new} = {new.default or '?'}", _LEFT_OUT)
        if "object" in old.types & new.types:
            demanded, excused = _required(old, new), _required(new, old)
            yield from _membership(old, new, demanded if self._is_input else frozenset())
            yield from self._requirements(old, new, demanded, excused)

    def _constraints(self, old: Shape, new: Shape) -> Iterator[_Finding]:
        """One finding for the place, of the worst kind."""
        graded = [(self._grade(difference), difference) for difference in differences(old, new)]
        for kind in _WORST_FIRST:
            if found := [difference for grade, difference in graded if grade is kind]:
                yield _Finding(kind, ", and ".join(d.what for d in found), str(old), str(new), found[0].sample)
                return

    def _grade(self, difference: Difference) -> Kind:
        if difference.direction == "unknown":
            return shared.UNDECIDED
        if difference.direction == "narrower":
            return kinds.SCHEMA_NARROWED if self._is_input else shared.VALUE_CHANGED
        return kinds.SCHEMA_WIDENED if difference.harms_readers and not self._is_input else shared.EXTENDED

    def _requirements(
        self, old: Shape, new: Shape, demanded: frozenset[str], excused: frozenset[str]
    ) -> Iterator[_Finding]:
        for name in sorted((demanded | excused) - (old.properties.keys() - new.properties.keys())):
            before, after = _declaration(old, name), _declaration(new, name)
            if name in demanded and self._is_input:
                yield _Finding(kinds.PROPERTY_REQUIRED, "is now required", before, after, _LEFT_OUT, name)
            elif name in excused and not self._is_input:
                yield _Finding(kinds.PROPERTY_OPTIONAL, "may now be missing", before, after, key=name)
            elif name in old.properties:
                what = "is now optional" if self._is_input else "is now always there"
                yield _Finding(shared.EXTENDED, what, before, after, key=name)

    def symbols(self) -> Iterator[Symbol]:
        for shape, entries in self._places(self._root, _inner).items():
            for name in shape.properties:
                yield self._symbol(shape, [(*entry, name) for entry in entries])

    def find(self, text: str) -> Symbol | None:
        pending: list[tuple[Shape, Entry]] = [(self._root, ())]
        while pending:
            shape, entry = pending.pop()
            for key, inner in _inner(shape):
                spelled = ".".join((*entry, key))
                if text == spelled and key in shape.properties:
                    return self._symbol(shape, [(*entry, key)])
                if text.startswith(f"{spelled}."):
                    pending.append((inner, (*entry, key)))
        return None

    def _symbol(self, parent: Shape, entries: list[Entry]) -> Symbol:
        name = entries[0][-1]
        default = parent.properties[name].default
        signature = _declaration(parent, name) + (f" = {default}" if default else "")
        return self._file.symbol(entries, signature, deprecation=self._deprecation(entries[0]))

    def _deprecation(self, entry: Entry) -> Deprecation | None:
        """Its own mark, or else that of the nearest place around it."""
        shape, found = self._root, self._root.deprecation
        for key in entry:
            shape = _step(shape, key)
            found = shape.deprecation or found
        return found

    def _places(self, root: Place, inner: Callable[[Place], Iterable[tuple[str, Place]]]) -> dict[Place, list[Entry]]:
        """Each place once, however often it is referred to, with its shortest paths."""
        places: dict[Place, list[Entry]] = {root: [()]}
        pending = deque([root])
        while pending:
            if len(places) > _MAX_PLACES:
                raise self._file.tree.unreadable(
                    self._file.path, f"it unfolds beyond the limit of {_MAX_PLACES:,} schemas"
                )
            entries = places[place := pending.popleft()].copy()
            for key, child in inner(place):
                if child not in places:
                    pending.append(child)
                known = places.setdefault(child, [])
                paths = [(*entry, key) for entry in entries]
                # A path that runs through the place itself is a cycle, not another name.
                known += [path for path in paths if not any(path[: len(other)] == other for other in known)]
                del known[_MAX_PATHS:]
        return places


def _inner(shape: Shape) -> Iterator[tuple[str, Shape]]:
    yield from shape.properties.items()
    yield from ((key, inner) for (_, key), inner in shape.contents.items())


def _step(shape: Shape, key: str) -> Shape:
    return shape.properties.get(key) or dict(_inner(shape)).get(key) or shape.anything()


def _inner_pairs(pair: tuple[Shape, Shape]) -> Iterator[tuple[str, tuple[Shape, Shape]]]:
    old, new = pair
    if old.unread != new.unread:
        return
    for name, before in old.properties.items():
        if name in new.properties:
            yield name, (before, new.properties[name])
    for container, key in sorted(old.contents.keys() | new.contents.keys()):
        in_both = (container, key) in old.contents and (container, key) in new.contents
        was_or_is_free = key == EACH and not (container == "object" and (old.is_closed or new.is_closed))
        if container in old.types & new.types and (in_both or was_or_is_free):
            before, after = (side.contents.get((container, key), side.anything()) for side in pair)
            yield key, (before, after)


def _membership(old: Shape, new: Shape, demanded: frozenset[str]) -> Iterator[_Finding]:
    """The properties that went or came, except those that came as a demand."""
    for name in old.properties.keys() - new.properties.keys():
        yield _Finding(shared.REMOVED, "was removed", _declaration(old, name), None, key=name)
    for name in new.properties.keys() - old.properties.keys() - demanded:
        yield _Finding(shared.ADDED, "was added", None, _declaration(new, name), key=name)
    for container, key in sorted(old.contents.keys() ^ new.contents.keys()):
        if key != EACH and container in old.types & new.types:
            yield _Finding(shared.UNDECIDED, f"changed what it holds at `{key}`", str(old), str(new))


def _required(old: Shape, new: Shape) -> frozenset[str]:
    """What `new` requires and `old` does not: of every object, or of one variant that both have."""
    variants = old.variants.keys() & new.variants.keys()
    return (new.required - old.required).union(*(new.variants[tag] - old.variants[tag] for tag in variants))


def _declaration(parent: Shape, name: str) -> str:
    return f"{name}{'' if name in parent.required else '?'}: {parent.properties.get(name, 'any')}"


def _document(shape: Shape, entry: Entry, value: str) -> str:
    """A document with that value at that place."""
    if value == _LEFT_OUT and entry:
        return f"{_document(shape, entry[:-1], '{}')}  // without {spell(entry[-1])}"
    if not entry:
        return value
    key, inner = entry[0], _document(_step(shape, entry[0]), entry[1:], value)
    is_list = ("array", key) in shape.contents or "object" not in shape.types
    return f"[{inner}]" if is_list else f"{{{spell(key)}: {inner}}}"
