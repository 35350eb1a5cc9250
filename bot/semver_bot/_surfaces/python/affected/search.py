"""Finds, without parsing, the files that may depend on a name. It may give too many, but never too few."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

from msgspec import Struct

from semver_bot._languages.python.imports import absolute_module
from semver_bot._surfaces.python.affected.leads import Lead, Reach
from semver_bot._surfaces.python.reading.expressions import words_in
from semver_bot._surfaces.python.reading.import_scan import ImportScan
from semver_bot._surfaces.python.resolving.targets import Package

# Up to this many words, a search for each is quicker than splitting every file into words.
_FEW_WORDS = 16


class _Source(Struct, frozen=True):
    module: str
    is_package: bool
    scan: ImportScan

    def absolute(self, imported: str) -> str:
        return absolute_module(imported, self.module, self.is_package)


def definition_may_depend(text: str, leads: Iterable[Lead]) -> bool:
    """Whether the function or class with this text may depend on one of the leads."""
    scan = ImportScan(text.encode(errors="replace"))
    for lead in leads:
        if lead.word not in text:
            continue
        if lead.reach in Reach.MEANING | Reach.CLASS_CONSTANT or not scan.is_sure:
            return True
        if scan.states(lead.word) if lead.reach is Reach.SUBCLASSES else scan.hands_on(lead.word):
            return True
    return False


class Search:
    def __init__(self, package: Package) -> None:
        self._package = package

    def star_importers(self, module: str) -> list[str]:
        return self._star_importers.get(module, [])

    def dependents(self, leads: Collection[Lead]) -> Iterator[tuple[str, list[Lead]]]:
        """Each module that may depend on some of the leads, with those."""
        by_word = defaultdict(list)
        for lead in leads:
            by_word[lead.word.encode()].append(lead)
        for source in self._sources:
            if len(by_word) <= _FEW_WORDS:
                present = [word for word in by_word if word in source.scan.source]
            else:
                present = sorted(by_word.keys() & words_in(source.scan.source))
            if found := [lead for word in present for lead in by_word[word] if self._may_depend(source, lead)]:
                yield source.module, found

    def _may_depend(self, source: _Source, lead: Lead) -> bool:
        scan, word = source.scan, lead.word
        if lead.reach is Reach.METHOD and scan.only_uses(word):
            return False
        if lead.reach is Reach.SAME_THING and scan.only_uses(word):
            return self._may_offer_imports(source) and (not scan.is_sure or scan.imports(word))
        if not scan.is_sure:
            return True
        match lead.reach:
            case Reach.METHOD:
                return scan.hands_on(word)
            case Reach.CLASS_CONSTANT:
                return scan.states(word) or scan.reads_attribute(word)
            case Reach.MEANING:
                providers = (source.absolute(each.module) for each in scan.from_imports if word in each.words)
                return lead.origin in (source.module, *providers) or scan.spells(word) or scan.reads_attribute(word)
        is_stated = scan.states(word) if lead.reach is Reach.SUBCLASSES else scan.hands_on(word)
        return is_stated or (scan.imports(word) and (self._may_offer_imports(source) or scan.renames(word)))

    def _may_offer_imports(self, source: _Source) -> bool:
        """Whether any name that the file imports may be public there."""
        return source.is_package or bool(self.star_importers(source.module)) or source.scan.may_offer_unnamed_imports

    @cached_property
    def _sources(self) -> list[_Source]:
        scans = self._package.scans
        return [
            _Source(name, module.is_package, scans[path])
            for name, module in self._package.modules.items()
            for path in module.files
            if path in scans
        ]

    @cached_property
    def _star_importers(self) -> dict[str, list[str]]:
        importers = defaultdict(list)
        for source in self._sources:
            if source.scan.may_import_all:
                for star in self._stars_of(source):
                    importers[source.absolute(star)].append(source.module)
        return importers

    def _stars_of(self, source: _Source) -> list[str]:
        if source.scan.is_sure:
            return [each.module for each in source.scan.from_imports if "*" in each.words]
        return [star for scope in self._package.scopes(source.module) for star in scope.file.stars]
