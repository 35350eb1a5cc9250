"""What a type offers: its fields and methods, promoted ones included, and whether `==` works on it."""

from collections import Counter
from collections.abc import Iterable, Iterator

from msgspec import Struct

from semver_bot._surfaces.go.reading.terms import Term, is_exported, substitute, without_pointer
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.package import Site
from semver_bot._surfaces.go.resolving.standard import standard_type
from semver_bot._surfaces.marks import UNMARKED, Marks

Answer = bool | None
"""None where reading cannot tell."""


class Member(Struct, frozen=True, kw_only=True):
    name: str
    type: Term
    is_field: bool
    origin: str
    """The key of the type that declares it."""
    at: tuple[str, int] | None
    """None for a member that comes from the standard library."""
    marks: Marks
    route: tuple[str, ...]
    """The embedded fields that it is promoted through."""
    through_pointer: bool
    needs_pointer: bool = False
    """Whether only the pointer type has this method."""
    is_embedded: bool = False
    type_parameters: tuple[Term, ...] = ()

    @property
    def is_public(self) -> bool:
        return is_exported(self.name) and not self.marks.internal


class Unseen(Struct, frozen=True):
    """A type from outside the module, whose members another takes over although they cannot be read."""

    type: Term
    route: tuple[str, ...]
    """The embedded fields that lead to it."""

    @property
    def names(self) -> frozenset[str] | None:
        """The names of its members, which are known for a standard type."""
        known = standard_type(self.type.key)
        return known.members if known else None

    def may_supply(self, name: str) -> bool:
        names = self.names
        return is_exported(name) if names is None else name in names


class Members(Struct, frozen=True):
    by_name: dict[str, Member]
    unseen: dict[str, Unseen]
    """By the keys of their types."""

    def may_have(self, name: str) -> bool:
        return name in self.by_name or any(unseen.may_supply(name) for unseen in self.unseen.values())

    def unseen_beyond(self, other: "Members") -> list[Unseen]:
        """The unseen types that the other does not take members from."""
        return [unseen for key, unseen in self.unseen.items() if key not in other.unseen]

    @property
    def names(self) -> set[str] | None:
        """The names of all members. None where a dependency adds some."""
        names = set(self.by_name)
        for unseen in self.unseen.values():
            if unseen.names is None:
                return None
            names |= unseen.names
        return names

    @property
    def unexported_methods(self) -> set[str]:
        return {name for name, member in self.by_name.items() if not member.is_field and not is_exported(name)}


class _Level(Struct, frozen=True):
    """A type whose members are promoted."""

    type: Term
    route: tuple[str, ...] = ()
    through_pointer: bool = False


def members_of(build: Build, type_: Term) -> Members:
    return build.remember(("members", type_), lambda: _collect(build, type_), Members({}, {}))


def _collect(build: Build, type_: Term) -> Members:
    """Breadth first, as selectors are resolved: the shallowest name wins, and two at one depth hide each other."""
    members = Members({}, {})
    taken = {"_"}
    visited: set[str] = set()
    levels = [_Level(without_pointer(type_), (), type_.form == "pointer")]
    while levels:
        visited.update(level.type.key for level in levels)
        found = [member for level in levels for member in _declared(build, level, members)]
        counts = Counter(member.name for member in found)
        for member in found:
            if counts[member.name] == 1 and member.name not in taken:
                members.by_name[member.name] = member
        taken.update(counts)
        levels = list(_at_most_twice(_embedded(found, visited)))
    return members


def _embedded(found: list[Member], visited: set[str]) -> Iterator[_Level]:
    for member in found:
        if member.is_embedded and (inner := without_pointer(member.type)).key not in visited:
            yield _Level(inner, (*member.route, member.name), member.through_pointer or inner is not member.type)


def _at_most_twice(levels: Iterable[_Level]) -> Iterator[_Level]:
    """Twice is enough to make a type's members ambiguous, and stops diamonds from multiplying."""
    counts: Counter[str] = Counter()
    for level in levels:
        counts[level.type.key] += 1
        if counts[level.type.key] <= 2:
            yield level


def _declared(build: Build, level: _Level, members: Members) -> Iterator[Member]:
    methods = build.methods(level.type) if level.type.form == "named" else []
    for site in {site.declaration.name: site for site in methods}.values():
        yield Member(
            name=site.declaration.name,
            type=substitute(build.written_type(site), level.type.parts),
            is_field=False,
            origin=level.type.key,
            at=None if site.file.is_stub else site.at,
            marks=site.declaration.marks,
            route=level.route,
            through_pointer=level.through_pointer,
            needs_pointer=site.declaration.pointer_receiver and not level.through_pointer,
            type_parameters=build.type_parameters(site),
        )
    underlying, written = build.definition(level.type)
    if underlying.form == "interface":
        yield from _interface_methods(build, level, members)
    elif underlying.form == "named":
        members.unseen[underlying.key] = Unseen(underlying, level.route)
    elif written and written.key == level.type.key and written.file.is_stub and not methods:
        members.unseen[level.type.key] = Unseen(level.type, level.route)
    elif underlying.form == "struct":
        yield from _written_members(underlying.parts, written, level)


def _interface_methods(build: Build, level: _Level, members: Members) -> Iterable[Member]:
    methods: dict[str, Member] = {}
    pending, visited = [level.type], set()
    while pending:
        if (type_ := pending.pop()).form == "named" and type_.key in visited:
            continue
        visited.add(type_.key)
        underlying, written = build.definition(type_)
        if underlying.form == "named":
            members.unseen[underlying.key] = Unseen(underlying, level.route)
        elif underlying.form == "interface":
            own_methods = [part for part in underlying.parts if part.form == "method"]
            for method in _written_members(own_methods, written, level):
                methods.setdefault(method.name, method)
            pending += (part.inner for part in underlying.parts if part.form == "union" and len(part.parts) == 1)
    return methods.values()


def _written_members(parts: Iterable[Term], written: Site | None, level: _Level) -> Iterator[Member]:
    notes = {note.name: note for note in written.declaration.notes} if written else {}
    for part in parts:
        note = notes.get(part.key)
        yield Member(
            name=part.key,
            type=part.inner,
            is_field=part.form != "method",
            origin=written.key if written else "",
            at=(written.file.path, note.line) if written and note and not written.file.is_stub else None,
            marks=note.marks if note else UNMARKED,
            route=level.route,
            through_pointer=level.through_pointer,
            is_embedded=part.form == "embedded",
        )


def is_comparable(build: Build, type_: Term) -> Answer:
    """A type parameter counts as comparable, since some instance is."""

    def compute() -> Answer:
        underlying = build.underlying(type_)
        match underlying.form:
            case "slice" | "map" | "func":
                return False
            case "array":
                return is_comparable(build, underlying.inner)
            case "struct":
                return all_of(is_comparable(build, field.inner) for field in underlying.parts)
            case "named" | "unknown":
                known = standard_type(underlying.key)
                return known.is_comparable if known else None
        return True

    return build.remember(("comparable", type_), compute, None)


def all_of(answers: Iterable[Answer]) -> Answer:
    result: Answer = True
    for answer in answers:
        if answer is False:
            return False
        result = result and answer
    return result
