"""Finds the names that a change can affect, so that no other file has to be parsed.

It starts from the declarations that differ. Who depends on one is found by searching the other files' text, which
may name too many but never too few.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import Flag, auto
from functools import cached_property

import msgspec

from semver_bot._surfaces.python.comparing.names import Name
from semver_bot._surfaces.python.reading.records import Class, Declaration, File, Import, Variable
from semver_bot._surfaces.python.resolving.classes import is_class
from semver_bot._surfaces.python.resolving.exports import exports_of, nearby_paths
from semver_bot._surfaces.python.resolving.fields import generator_of
from semver_bot._surfaces.python.resolving.package import Definition, Package, Scope

_WORDS = re.compile(r"\w+")
_STAR_IMPORT = re.compile(rb"from\s+([\w.]+)\s+import\s+\*")
# Up to this many words, a search for each is quicker than splitting every file into words.
_FEW_WORDS = 24


class Reach(Flag):
    """The ways in which a change to a name can reach other names."""

    ALIAS = auto()
    REEXPORT = auto()
    SUBCLASS = auto()
    MENTION = auto()


class Affected:
    def __init__(self, old: Package, new: Package) -> None:
        self._sides = (old, new)
        self._new = new
        changed_files = new.tree.changed_from(old.tree)
        self.modules = {
            name
            for name in old.modules.keys() | new.modules.keys()
            if old.modules.get(name) != new.modules.get(name) or not changed_files.isdisjoint(new.modules[name].files)
        }
        self.names: set[Name] = set()
        self._searched: dict[str, Reach] = defaultdict(lambda: Reach(0))
        self._pending: dict[str, Reach] = defaultdict(lambda: Reach(0))
        for module in sorted(self.modules):
            self._start_from(module)
        while self._pending:
            words, self._pending = self._pending, defaultdict(lambda: Reach(0))
            for module, found in self._candidates(words):
                self._spread_in(module, found)

    def _start_from(self, module: str) -> None:
        old, new = ([scope.file for scope in side.scopes(module)] for side in self._sides)
        names = {name for file in old + new for name in (*file.members, *file.typing_members)}
        if len(old) == len(new) and list(map(_frame, old)) == list(map(_frame, new)):
            names = {name for name in names if _declarations(old, name) != _declarations(new, name)}
            is_reshaped = any(file.served for file in new) and bool(names)
        else:
            is_reshaped = len(old) != len(new) or any(
                a.stars != b.stars or a.served != b.served for a, b in zip(old, new, strict=True)
            )
            names = {name for name in names if is_reshaped or _declarations(old, name) != _declarations(new, name)}
            self._search(module.rpartition(".")[2], Reach.REEXPORT if len(old) != len(new) else Reach(0))
        if names or old != new:
            before, after = (exports_of(side, module) for side in self._sides)
            names |= (
                (before.names ^ after.names) | (before.listed ^ after.listed) | (before.names if is_reshaped else set())
            )
        for name in sorted(names):
            self._add(module, name)
        self._spread_in(module, dict.fromkeys(names, Reach.MENTION))
        for before_class, after_class in (
            pair for name in names for pair in zip(_declarations(old, name), _declarations(new, name), strict=False)
        ):
            if isinstance(before_class, Class) and isinstance(after_class, Class):
                self._search_members(before_class, after_class)

    def _search_members(self, old: Class, new: Class) -> None:
        """A method may be offered as a function of a module, and a class's constant may be a default."""
        for name, member in old.members.items():
            if member != new.members.get(name) and not name.startswith("__"):
                self._search(name, Reach.MENTION if isinstance(member, Variable) and member.value else Reach.ALIAS)

    def _add(self, module: str, name: str) -> None:
        if (module, name) in self.names:
            return
        self.names.add((module, name))
        self._search(name, self._reach(module, name))
        for importer in self._star_importers.get(module, ()):
            self._add(importer, name)

    def _reach(self, module: str, name: str) -> Reach:
        old, new = (
            side.attribute(module, name, typed=True) if module in side.modules else None for side in self._sides
        )
        if old is None:
            # Only a file that changed too, or a star import, can use a name that was not there.
            return Reach(0)
        reach = Reach.ALIAS | Reach.REEXPORT
        for target in (old, new):
            if isinstance(target, Definition) and isinstance(target.declared, Variable):
                reach |= Reach.MENTION
            elif (
                isinstance(target, Definition)
                and is_class(target)
                and (not nearby_paths(target) or generator_of(target))
            ):
                reach |= Reach.SUBCLASS
        return reach

    def _search(self, word: str, reach: Reach) -> None:
        if reach not in self._searched[word]:
            self._searched[word] |= reach
            self._pending[word] |= self._searched[word]

    def _spread_in(self, module: str, words: dict[str, Reach]) -> None:
        for scope in self._new.scopes(module) if words else ():
            for name, declared in (*scope.file.members.items(), *scope.file.typing_members.items()):
                if (module, name) not in self.names and any(
                    reach & words[w] for w, reach in _dependencies(declared) if w in words
                ):
                    self._add(module, name)
            for word in words.keys() & exports_of(self._new, module).names if scope.file.served else ():
                self._add(module, word)

    @cached_property
    def _sources(self) -> list[tuple[str, bytes]]:
        module_of = {path: name for name, module in self._new.modules.items() for path in module.files}
        return [(module_of[path], data) for path, data in self._new.tree.read_many(list(module_of))]

    @cached_property
    def _star_importers(self) -> dict[str, list[str]]:
        importers = defaultdict(list)
        for module, data in self._sources:
            for star in _STAR_IMPORT.findall(data) if b"import *" in data else ():
                importers[Scope(self._new, module, "", File()).absolute(star.decode())].append(module)
        return importers

    @cached_property
    def _words_by_source(self) -> list[set[bytes]]:
        return [set(re.findall(rb"[\w\x80-\xff]+", data)) for _, data in self._sources]

    def _candidates(self, words: dict[str, Reach]) -> Iterator[tuple[str, dict[str, Reach]]]:
        encoded = {word.encode(): word for word in words}
        for position, (module, data) in enumerate(self._sources):
            if len(words) > _FEW_WORDS:
                present = list(self._words_by_source[position] & encoded.keys())
            else:
                present = [word for word in encoded if word in data]
            offers_imports = self._new.modules[module].is_package or module in self._star_importers
            if any(_may_depend(data, word, words[encoded[word]], offers_imports) for word in present):
                yield module, {encoded[word]: words[encoded[word]] for word in present}


def _frame(file: File) -> File:
    return msgspec.structs.replace(file, members={}, typing_members={}, lines={})


def _declarations(files: list[File], name: str) -> list[Declaration | None]:
    return [members.get(name) for file in files for members in (file.members, file.typing_members)]


def _dependencies(declared: Declaration) -> Iterator[tuple[str, Reach]]:
    """The words that a declaration depends on, each with the reaches that make it matter."""
    if isinstance(declared, Import):
        yield from ((word, ~Reach.ALIAS) for word in (declared.name or "", declared.module.rpartition(".")[2]))
        return
    if isinstance(declared, Variable) and declared.value:
        yield declared.value.rpartition(".")[2], ~Reach(0)
    if isinstance(declared, Class):
        yield from ((word, Reach.SUBCLASS) for base in declared.bases for word in _WORDS.findall(base))
        yield from (
            (word, Reach.ALIAS)
            for member in declared.members.values()
            if isinstance(member, Variable) and (word := (member.value or "").rpartition(".")[2])
        )
    yield from ((word, Reach.MENTION) for word in set(_WORDS.findall(msgspec.json.encode(declared).decode())))


def _may_depend(data: bytes, word: bytes, reach: Reach, offers_imports: bool) -> bool:
    """A test on a file's text that errs on the side of yes."""
    if Reach.REEXPORT in reach and (b"__all__" in data or b"\ndef __getattr__" in data):
        offers_imports |= b'"%b"' % word in data or b"'%b'" % word in data or b"split()" in data or b"__name__," in data
    for match in re.finditer(re.escape(word) + rb"\b", data):
        start = data.rfind(b"\n", 0, match.start()) + 1
        lead, rest = data[start : match.start()], data[match.end() : match.end() + 4]
        if lead[-1:].isalnum() or lead.endswith(b"_"):
            continue
        if Reach.MENTION in reach or (Reach.REEXPORT in reach and (offers_imports or rest == b" as ")):
            return True
        if Reach.ALIAS in reach and rest[:1] in b"\r\n " and re.fullmatch(rb" {0,4}[\w =]+(:.*)?= *[\w.]*", lead):
            return True
        if Reach.SUBCLASS in reach and re.match(rb"\s*(class\b|[\w.]*$)", lead) and not rest.startswith(b"("):
            return True
    return False
