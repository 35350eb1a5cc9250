"""The names at the top of a module while it is being read, some of which may still be deferred."""

from collections.abc import Callable, Iterator, MutableMapping

from msgspec import Struct

from semver_bot._surfaces.python.reading.records import Declaration, Deferred


class Section(Struct, frozen=True):
    """What a deferred definition turns out to be."""

    declared: Declaration
    offsets: dict[str, int]
    """How many lines below its own `def` or `class` each member stands, by qualified name."""


class TopLevel(MutableMapping[str, Declaration]):
    """A deferred definition is read as soon as a later statement looks at its name, or binds it again."""

    def __init__(self, lines: dict[str, int], read: Callable[[str], Section]) -> None:
        self.members: dict[str, Declaration | Deferred] = {}
        self._lines = lines
        self._read = read

    def defer(self, definitions: dict[str, Deferred]) -> None:
        self.members.update(definitions)
        self._lines.update((name, deferred.line) for name, deferred in definitions.items())

    def __getitem__(self, name: str) -> Declaration:
        member = self.members[name]
        if not isinstance(member, Deferred):
            return member
        section = self._read(member.text)
        self.members[name] = section.declared
        for qualified, offset in section.offsets.items():
            self._lines.setdefault(qualified, member.line + offset)
        return section.declared

    def __setitem__(self, name: str, declared: Declaration) -> None:
        self.get(name)  # Else a syntax error in the definition that is replaced would never come to light.
        self.members[name] = declared

    def __delitem__(self, name: str) -> None:
        del self.members[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)
