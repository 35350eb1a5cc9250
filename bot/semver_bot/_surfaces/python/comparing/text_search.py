"""Finds, without parsing, the files that may depend on a name. It may give too many, but never too few."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import Flag, auto
from functools import cached_property

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import words_in
from semver_bot._surfaces.python.resolving.package import Package
from semver_bot._surfaces.python.resolving.targets import absolute_module
from semver_bot._surfaces.python.syntax import source_text

# Up to this many words, a search for each is quicker than splitting every file into words.
_FEW_WORDS = 16
_MAX_LINE_START = 400
_STAR_IMPORT = re.compile(rb"(?m)(?:^|[:;])[ \t]*from\s+([\w.]+)\s+import\s*\*")
_OFFERS_BY_STRING = re.compile(rb"\.__all__|\.split\(\)|\.__name__[,\]]")
_ASSIGNMENT = re.compile(rb"\s*(\w[\w =,]*(:.*)?|[\])] )= *[\w.]*")
_CLASS_HEADER = re.compile(rb"\s*(class\b.*|[\w.]*)")
_CLASS_NAME = re.compile(rb"[A-Z]\w*\.$")


class Reach(Flag):
    """The ways in which a change to a name can reach other names."""

    SAME_THING = auto()
    """To its aliases and re-exports."""
    SUBCLASSES = auto()
    """To subclasses and instances, which answer for what a private class or a dataclass gives them."""
    MEANING = auto()
    """To all that mention it, since it stands for another type or value."""
    METHOD = auto()
    """To `name = Class.method` and `name = instance.method`."""
    CLASS_CONSTANT = auto()
    """To all that mention `Class.NAME`."""


class Lead(Struct, frozen=True):
    word: str
    reach: Reach
    origin: str
    """The module that has the name, or for a member the name of its class."""


class TextSearch:
    def __init__(self, package: Package) -> None:
        self._package = package

    def star_importers(self, module: str) -> list[str]:
        return self._star_importers.get(module, [])

    def dependents(self, leads: Collection[Lead]) -> Iterator[tuple[str, list[Lead]]]:
        """Each module that may depend on some of the leads, with those."""
        by_word = defaultdict(list)
        for lead in leads:
            by_word[lead.word.encode()].append(lead)
        for module, source in self._sources:
            few = len(by_word) <= _FEW_WORDS
            present = [word for word in by_word if word in source] if few else by_word.keys() & words_in(source)
            if found := [lead for word in present for lead in by_word[word] if self._may_depend(module, source, lead)]:
                yield module, found

    def _may_depend(self, module: str, source: bytes, lead: Lead) -> bool:
        word = lead.word.encode()
        if lead.reach is Reach.MEANING:
            is_inside = f"{module}.".startswith(f"{lead.origin}.") or module in self.star_importers(lead.origin)
            if is_inside or any(name in source for name in self._names_of(lead.origin)):
                return any(True for _ in _mentions(source, word))
            return False
        is_of_a_member = lead.reach in Reach.METHOD | Reach.CLASS_CONSTANT
        offers_imports = not is_of_a_member and self._may_offer_an_import(module, source, word)
        return any(offers_imports or _is_dependent(lead, start, rest) for start, rest in _mentions(source, word))

    def _may_offer_an_import(self, module: str, source: bytes, word: bytes) -> bool:
        if self._package.modules[module].is_package or self.star_importers(module) or b"\ndef __getattr__" in source:
            return True
        is_quoted = b'"%b"' % word in source or b"'%b'" % word in source
        return b"__all__" in source and (is_quoted or _OFFERS_BY_STRING.search(source) is not None)

    def _names_of(self, module: str) -> set[bytes]:
        """The module's last name, and any other that it is imported as."""
        name = module.rpartition(".")[2].encode()
        return {name, *self._renamings.get(name, ())}

    @cached_property
    def _sources(self) -> list[tuple[str, bytes]]:
        module_of = {path: name for name, module in self._package.modules.items() for path in module.files}
        return [(module_of[path], _as_utf8(data)) for path, data in self._package.tree.read_many(list(module_of))]

    @cached_property
    def _renamings(self) -> dict[bytes, set[bytes]]:
        renamings = defaultdict(set)
        for _, source in self._sources:
            for found in re.finditer(rb" as (\w+)", source):
                before = words_in(source[max(found.start() - _MAX_LINE_START, 0) : found.start()])
                renamings[b"".join(before[-1:])].add(found[1])
        return renamings

    @cached_property
    def _star_importers(self) -> dict[str, list[str]]:
        importers = defaultdict(list)
        for module, source in self._sources:
            is_package = self._package.modules[module].is_package
            for star in _STAR_IMPORT.findall(source) if b"import *" in source or b"import*" in source else ():
                importers[absolute_module(star.decode(), module, is_package)].append(module)
        return importers


def _mentions(source: bytes, word: bytes) -> Iterator[tuple[bytes, bytes]]:
    """For each place where the word stands, its line up to there, and the next few bytes."""
    for found in re.finditer(re.escape(word) + rb"(?!\w)", source):
        start = source[max(found.start() - _MAX_LINE_START, 0) : found.start()].rpartition(b"\n")[2]
        if not (start[-1:].isalnum() or start.endswith(b"_")):
            yield start, source[found.end() : found.end() + 4]


def _is_dependent(lead: Lead, start: bytes, rest: bytes) -> bool:
    if lead.reach is Reach.CLASS_CONSTANT:
        return start.endswith(f"{lead.origin}.".encode()) or _CLASS_NAME.search(start[-80:]) is not None
    is_assigned = b"=" in start and _ASSIGNMENT.fullmatch(start) is not None
    is_whole_value = rest[:1] in b"\n ;"
    if lead.reach is Reach.METHOD:
        return is_assigned and is_whole_value and start.endswith(b".") and not start.endswith(b"self.")
    if lead.reach is Reach.SAME_THING:
        return rest == b" as " or (is_assigned and is_whole_value)
    is_base = _CLASS_HEADER.fullmatch(start) is not None and not rest.startswith(b"(")
    return rest == b" as " or is_base or (is_assigned and not start[:1].isspace())


def _as_utf8(data: bytes) -> bytes:
    is_plain = data.isascii() and b"\r" not in data and b"\0" not in data
    return data if is_plain else source_text(data).encode(errors="replace")
