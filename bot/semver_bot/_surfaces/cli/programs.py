"""The commands that a tree installs. A language's reader loads only when one of its programs is read."""

import re
from collections.abc import Collection
from functools import cached_property
from importlib import import_module

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.language import InstalledCommand, Language
from semver_bot._languages.registry import LANGUAGES
from semver_bot._surfaces.cli.model import Position, Reading, Sources


class Program:
    """An installed command, which is read when it is first needed."""

    def __init__(self, tree: Tree, language: Language, installed: InstalledCommand, cache: Cache) -> None:
        self._cache = cache
        self._tree = tree
        self.language = language
        self.installed = installed

    @cached_property
    def sources(self) -> Sources:
        module = import_module(f"{__package__}.languages.{self.language.surface}.reader")
        sources: Sources = module.Reader(self._tree, self.installed, self._cache)
        return sources

    @cached_property
    def reading(self) -> Reading:
        return self.sources.read(self.installed.name, self._position())

    def may_differ_in(self, other: Tree, changed: Collection[str]) -> bool:
        """Whether another tree may give it another command line. Changes in other languages cost no reading."""
        sources = {path for path in changed if path.endswith(self.language.endings)}
        if not sources:
            return False
        return any(self.sources.may_read_otherwise(other, path) for path in sorted(sources & self.reading.paths))

    def _position(self) -> Position:
        """The line that installs it."""
        path = self.installed.declared_in
        key = re.compile(rf"""(?<![\w.-]){re.escape(self.installed.name)}["']?\s*[=:]""")
        lines = enumerate(self._tree.text(path).split("\n"), start=1)
        return path, next((number for number, line in lines if key.search(line)), 1)


def programs_of(tree: Tree, cache: Cache) -> dict[str, Program]:
    programs: dict[str, Program] = {}
    for language in LANGUAGES:
        for installed in language.commands(tree):
            if len(installed.name.split()) == 1:
                programs.setdefault(installed.name, Program(tree, language, installed, cache))
    return programs
