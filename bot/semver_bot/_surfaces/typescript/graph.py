"""Which files import which, from a scan of their text that is far quicker than parsing.

It may find an import that is not there, which costs only time. It must not miss one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from msgspec import Struct

from semver_bot._surfaces.typescript.model import Block
from semver_bot._surfaces.typescript.project import Project
from semver_bot._surfaces.typescript.scopes import Location

T = TypeVar("T")

_DOC_COMMENT = re.compile(r"/\*\*(?=\s)[^*]*+(?:\*(?!/)[^*]*+)*+\*/")
_COMMENT = r"/\*[^*]*+(?:\*(?!/)[^*]*+)*+\*/|//[^\n]*+"
_LIST = rf"""\{{(?:{_COMMENT}|[^{{}}/])*+\}}"""
_QUOTED = r"""["']([^"'\n]*)["']"""
_CLAUSE = rf"""((?:{_COMMENT}|{_LIST}|[\s*,=]|(?!from\s*["']|require\b|import\b|export\b)[\w$]++)*+)"""
_IMPORT = re.compile(rf"import\b{_CLAUSE}(?:from|require\s*\(|\()\s*{_QUOTED}")
_REEXPORT = re.compile(rf"""export\s*(?:type\s*)?(?:\*\s*(?:as\s*\S+\s*)?|{_LIST}\s*)from\s*{_QUOTED}""")
_EXPORT_LIST = re.compile(
    rf"export\s*(?:(?:type\s*)?({_LIST})(?!\s*from\b)|(?:default\b|=)\s*([\w$]+)|(?:import|const|let|var)\s+[\w$]+\s*=\s*([\w$]+))"
)
_ALIAS = re.compile(r"(?:import|const|let|var)\s+([\w$]+)\s*=\s*([\w$]+)")
_WORD = re.compile(r"[\w$]+")


class Gist(Struct, array_like=True):
    imported: set[str]
    passed_on: set[str]
    """The specifiers from which it may export something again."""


class Graph:
    """The files that the entry points reach."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._texts: dict[str, str] = {}
        self.imports: dict[str, dict[str, str | None]] = {}
        """Where each specifier of each file leads."""
        self._importers: dict[str, set[str]] = defaultdict(set)
        self._sources: dict[str, set[str]] = defaultdict(set)
        self._carriers: dict[str, set[str]] = defaultdict(set)
        pending = [entry.file for entry in project.entries.values() if entry.file]
        while pending:
            if (file := pending.pop()) not in self.imports:
                pending += self._add(file)

    def carriers(self, files: Iterable[str]) -> set[str]:
        """These files, and those that may export what they do."""
        return closure(files, self._carriers)

    def sources(self, files: Iterable[str]) -> set[str]:
        """These files, and those whose exports they may pass on."""
        return closure(files, self._sources)

    def mentions(self, file: str, name: str) -> Iterator[tuple[Location, str]]:
        """The declarations that may refer to a name from a file, each with what they call it."""
        seen, pending = {(file, name)}, [(file, name)]
        while pending:
            file, name = pending.pop()
            importers = {importer for carrier in self.carriers([file]) for importer in self._importers[carrier]}
            for user in sorted({file} | importers):
                if user != file and name != "default" and name not in self._text(user):
                    continue
                for namespace, block in self._project.module(user).blocks.items():
                    yield from (
                        ((user, namespace, own), name) for own, names in block.mentions.items() if name in names
                    )
                    aliases = {(user, alias) for alias in _aliases(block, name)} - seen
                    seen |= aliases
                    pending += aliases

    def _add(self, file: str) -> list[str]:
        key = f"typescript imports {self._project.tree.files[file]}"
        gist = self._project.cache.remember(key, Gist, lambda: _scan(self._text(file)))
        self.imports[file] = {specifier: self._project.resolve(file, specifier) for specifier in gist.imported}
        for specifier, target in self.imports[file].items():
            if target:
                self._importers[target].add(file)
            if target and specifier in gist.passed_on:
                self._carriers[target].add(file)
                self._sources[file].add(target)
        return [target for target in self.imports[file].values() if target]

    def _text(self, file: str) -> str:
        if file not in self._texts:
            self._texts[file] = _DOC_COMMENT.sub("", self._project.tree.text(file))
        return self._texts[file]


def closure(start: Iterable[T], edges: Mapping[T, Iterable[T]]) -> set[T]:
    reached = set(start)
    pending = list(reached)
    while pending:
        found = set(edges.get(pending.pop(), ())) - reached
        reached |= found
        pending += found
    return reached


def _aliases(block: Block, name: str) -> Iterator[str]:
    """The other names that a block gives to one."""
    links = [*block.imports.items(), *((alias, link) for alias, links in block.exports.items() for link in links)]
    for alias, link in links:
        if alias != name and (name in link.names or (name == "default" and not link.names)):
            yield alias


def _scan(text: str) -> Gist:
    exported = {word for groups in _EXPORT_LIST.findall(text) for word in _WORD.findall(" ".join(groups))}
    if exported:
        aliases: dict[str, list[str]] = defaultdict(list)
        for alias, original in _ALIAS.findall(text):
            aliases[alias].append(original)
        exported = closure(exported, aliases) - {"type", "as"}
    imports = _IMPORT.findall(text)
    passed_on = {specifier for clause, specifier in imports if not exported.isdisjoint(_WORD.findall(clause))}
    passed_on.update(_REEXPORT.findall(text))
    return Gist({specifier for _, specifier in imports} | passed_on, passed_on)
