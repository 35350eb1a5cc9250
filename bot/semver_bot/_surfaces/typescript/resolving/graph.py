"""Which files import which, and so which declarations may refer to which."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from semver_bot._surfaces.typescript.model import Block, Location
from semver_bot._surfaces.typescript.reading.import_scan import ImportScan
from semver_bot._surfaces.typescript.resolving.project import Project


class Graph:
    """The files that the entry points reach."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self.imports: dict[str, dict[str, str | None]] = {}
        """Where each specifier of each file leads."""
        self._importers: dict[str, set[str]] = defaultdict(set)
        self._sources: dict[str, set[str]] = defaultdict(set)
        self._carriers: dict[str, set[str]] = defaultdict(set)
        self.with_globals: set[str] = set()
        """The files that may declare something global."""
        pending = {entry.file for entry in project.entries.values() if entry.file}
        while pending:
            for file, scan in project.scans.imports(pending).items():
                pending.update(self._add(file, scan))
            pending -= self.imports.keys()

    def carriers(self, files: Iterable[str]) -> set[str]:
        """These files, and those that may export what they do."""
        return _closure(files, self._carriers)

    def sources(self, files: Iterable[str]) -> set[str]:
        """These files, and those whose exports they may pass on."""
        return _closure(files, self._sources)

    def mentions(self, file: str, name: str) -> Iterator[tuple[Location, str]]:
        """The declarations that may refer to a name from a file, each with what they call it."""
        seen, pending = {(file, name)}, [(file, name)]
        while pending:
            file, name = pending.pop()
            importers = {importer for carrier in self.carriers([file]) for importer in self._importers[carrier]}
            for user in sorted({file} | importers):
                if user != file and name != "default" and name not in self._project.scans.code(user):
                    continue
                yield from ((location, name) for location in self._project.users_of(user, name))
                for block in self._project.module(user).blocks.values():
                    aliases = {(user, alias) for alias in _aliases(block, name)} - seen
                    seen |= aliases
                    pending += aliases

    def _add(self, file: str, scan: ImportScan) -> list[str]:
        if scan.may_declare_globals:
            self.with_globals.add(file)
        self.imports[file] = {specifier: self._project.resolve(file, specifier) for specifier in scan.imported}
        for specifier, target in self.imports[file].items():
            if target:
                self._importers[target].add(file)
            if target and specifier in scan.passed_on:
                self._carriers[target].add(file)
                self._sources[file].add(target)
        return [target for target in self.imports[file].values() if target]


def _closure(start: Iterable[str], edges: Mapping[str, set[str]]) -> set[str]:
    reached = set(start)
    pending = list(reached)
    while pending:
        found = set(edges.get(pending.pop(), ())) - reached
        reached |= found
        pending += found
    return reached


def _aliases(block: Block, name: str) -> Iterator[str]:
    """The other names that a block gives to one."""
    exports = [(alias, link) for alias, links in block.exports.items() for link in links]
    for alias, link in (*block.imports.items(), *exports):
        if alias != name and (name in link.names or (name == "default" and not link.names)):
            yield alias
