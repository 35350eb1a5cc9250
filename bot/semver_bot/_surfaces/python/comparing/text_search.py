"""Finds, without parsing, the files that may depend on a name. It may give too many, but never too few."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import Flag, auto
from functools import cached_property

from msgspec import Struct

from semver_bot._languages.python.syntax import source_text
from semver_bot._surfaces.python.reading.expressions import words_in
from semver_bot._surfaces.python.resolving.package import Package
from semver_bot._surfaces.python.resolving.targets import absolute_module

# Up to this many words, a search for each is quicker than splitting every file into words.
_FEW_WORDS = 16
_MAX_LINE_START = 400
_MAX_REST = 80
_STAR_IMPORT = re.compile(rb"(?m)(?:^|[:;])[ \t]*from\s+([\w.]+)\s+import\s*\*")
_FROM_IMPORT = re.compile(rb"from\s+([\w.]+)\s+import\s*(\((?:[^)#]|#.*)*+|(?:.*\\\n)*.*)")
_PASSES_NAMES_ON = re.compile(rb"\n(?:def )?__getattr__|\.__all__")
_OFFERS_BY_STRING = re.compile(rb"\.__all__|\.split\(\)|\.__name__[,\]]")
_ASSIGNMENT = re.compile(rb"\s*(\w[\w =,]*(:.*)?|[\])] )= *[\w.]*")
_CLASS_HEADER = re.compile(rb"\s*(class\b.*|[\w.]*)")
_CLASS_NAME = re.compile(rb"[A-Z]\w*\.$")


Mention = tuple[bytes, bytes]
"""A place where a word stands: its line up to there, and what follows."""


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
    origin: str = ""
    """For `MEANING` the module that has the name, and for `CLASS_CONSTANT` the class."""

    @property
    def is_of_a_member(self) -> bool:
        return self.reach in (Reach.METHOD, Reach.CLASS_CONSTANT)


class TextSearch:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._originals: dict[bytes, set[bytes]] = {}

    def star_importers(self, module: str) -> list[str]:
        return self._star_importers.get(module, [])

    def dependents(self, leads: Collection[Lead]) -> Iterator[tuple[str, list[Lead]]]:
        """Each module that may depend on some of the leads, with those."""
        by_word = defaultdict(list)
        for lead in leads:
            by_word[lead.word.encode()].append(lead)
        is_few = len(by_word) <= _FEW_WORDS
        for module, source in self._sources:
            present = [word for word in by_word if word in source] if is_few else by_word.keys() & words_in(source)
            if found := [lead for word in present for lead in self._matching(module, source, word, by_word[word])]:
                yield module, found

    def _matching(self, module: str, source: bytes, word: bytes, leads: list[Lead]) -> Iterator[Lead]:
        if not (mentions := list(_mentions(source, word))):
            return
        providers = None
        for lead in leads:
            if lead.reach is Reach.MEANING:
                providers = self._providers(module, source, word, mentions) if providers is None else providers
                if lead.origin == module or lead.origin.rpartition(".")[2].encode() in providers:
                    yield lead
            elif any(_is_dependent(lead, *mention) for mention in mentions) or (
                not lead.is_of_a_member and self._may_offer_an_import(module, source, word)
            ):
                yield lead

    def _providers(self, module: str, source: bytes, word: bytes, mentions: list[Mention]) -> set[bytes]:
        """The last names of the modules from which a file may take the word."""
        packages = module.encode().split(b".")
        if _PASSES_NAMES_ON.search(source):
            return {*words_in(source), *packages}
        names = {owner for start, _ in mentions if start.endswith(b".") for owner in words_in(start)[-1:]}
        names.update(*map(self._originals_of, names - {b"self"}))
        for path, imported in _FROM_IMPORT.findall(source):
            if word in imported:
                names.update(words_in(path)[-1:] or packages)
        return names

    def _may_offer_an_import(self, module: str, source: bytes, word: bytes) -> bool:
        if self._package.modules[module].is_package or self.star_importers(module) or b"\ndef __getattr__" in source:
            return True
        is_quoted = b'"%b"' % word in source or b"'%b'" % word in source
        return b"__all__" in source and (is_quoted or _OFFERS_BY_STRING.search(source) is not None)

    def _originals_of(self, name: bytes) -> set[bytes]:
        """From `import original as name` and `name = original`, in any file."""
        if name not in self._originals:
            self._originals[name] = set()
            for start, rest in (each for _, source in self._sources for each in _mentions(source, name)):
                if start.endswith(b" as "):
                    self._originals[name].update(words_in(start)[-2:-1])
                elif not start and rest.startswith(b" = "):
                    self._originals[name].update(words_in(rest.partition(b"\n")[0])[-1:])
        return self._originals[name]

    @cached_property
    def _sources(self) -> list[tuple[str, bytes]]:
        module_of = {path: name for name, module in self._package.modules.items() for path in module.files}
        return [(module_of[path], _as_utf8(data)) for path, data in self._package.tree.read_many(list(module_of))]

    @cached_property
    def _star_importers(self) -> dict[str, list[str]]:
        importers = defaultdict(list)
        for module, source in self._sources:
            is_package = self._package.modules[module].is_package
            for star in _STAR_IMPORT.findall(source) if b"import *" in source or b"import*" in source else ():
                importers[absolute_module(star.decode(), module, is_package)].append(module)
        return importers


def _mentions(source: bytes, word: bytes) -> Iterator[Mention]:
    for found in re.finditer(re.escape(word) + rb"(?!\w)", source):
        start = source[max(found.start() - _MAX_LINE_START, 0) : found.start()].rpartition(b"\n")[2]
        if not (start[-1:].isalnum() or start.endswith(b"_")):
            yield start, source[found.end() : found.end() + _MAX_REST]


def _is_dependent(lead: Lead, start: bytes, rest: bytes) -> bool:
    """Whether a mention looks like an alias, a base or a class's constant, whichever the lead is after."""
    if lead.reach is Reach.CLASS_CONSTANT:
        return start.endswith(f"{lead.origin}.".encode()) or _CLASS_NAME.search(start) is not None
    is_assigned = b"=" in start and _ASSIGNMENT.fullmatch(start) is not None
    is_whole_value = rest[:1] in b"\n ;"
    if lead.reach is Reach.METHOD:
        return is_assigned and is_whole_value and start.endswith(b".") and not start.endswith(b"self.")
    if lead.reach is Reach.SAME_THING:
        return rest.startswith(b" as ") or (is_assigned and is_whole_value)
    is_base = _CLASS_HEADER.fullmatch(start) is not None and not rest.startswith(b"(")
    return rest.startswith(b" as ") or is_base or (is_assigned and not start[:1].isspace())


def _as_utf8(data: bytes) -> bytes:
    is_plain = data.isascii() and b"\r" not in data and b"\0" not in data
    return data if is_plain else source_text(data).encode(errors="replace")
