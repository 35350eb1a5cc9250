"""The command-line surface."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from typing import Self

from semver_bot._cache import Cache
from semver_bot._findings import Finding, Symbol
from semver_bot._git.tree import Tree
from semver_bot._languages.language import Language
from semver_bot._languages.registry import LANGUAGES
from semver_bot._model import Deprecation
from semver_bot._surfaces.cli.blind_spots import blind_spot_of
from semver_bot._surfaces.cli.model import SHELL, Command, Item, Parameter, named
from semver_bot._surfaces.cli.programs import Program, programs_of
from semver_bot._surfaces.interface import Api, Coverage, Settings, Use
from semver_bot._surfaces.marks import is_experimental, is_internal, parts_deprecated_in


class CliApi:
    def __init__(self, tree: Tree, settings: Settings, cache: Cache) -> None:
        self._tree = tree
        self._cache = cache
        self._exhaustive = settings.exhaustive

    @cached_property
    def _programs(self) -> dict[str, Program]:
        return programs_of(self._tree, self._cache)

    def changes_since(self, old: Self, focus: Collection[str] | None = None) -> Iterable[Finding]:
        names = self._worth_comparing(old, focus)
        if not names:
            return ()
        from semver_bot._surfaces.cli.comparing.commands import compare_subcommands
        from semver_bot._surfaces.cli.comparing.pair import Pair

        return compare_subcommands(Pair(old._shell(names), self._shell(names)))

    def _worth_comparing(self, old: Self, focus: Collection[str] | None) -> set[str]:
        """The names of the programs that may have changed."""
        changed = self._tree.changed_from(old._tree)
        wanted = None if focus is None else {symbol.split(" ")[0] for symbol in focus}

        def programs(api: Self) -> dict[str, Program]:
            return {name: program for name, program in api._programs.items() if wanted is None or name in wanted}

        names: set[str] = set()
        if unsettled := [language for language in LANGUAGES if self._needs_both_sides(old, language, changed)]:
            for api in (self, old):
                names |= {name for name, program in programs(api).items() if program.language in unsettled}
        for name, program in programs(self).items():
            if name not in names and program.may_differ_in(old._tree, changed):
                names.add(name)
        return names

    def _needs_both_sides(self, old: Self, language: Language, changed: set[str]) -> bool:
        """A reading of the head knows the files that it rests on, but not the files or programs that are gone."""
        has_lost_a_file = any(path.endswith(language.endings) and path not in self._tree.files for path in changed)
        return self._exhaustive or has_lost_a_file or language.may_move_commands(old._tree, self._tree, changed)

    def _shell(self, names: Collection[str]) -> Command:
        """The programs, as the subcommands of a nameless command."""
        commands = [self._programs[name].reading.command for name in sorted(names) if name in self._programs]
        return Command(names=("",), at=SHELL, commands=commands)

    def symbols(self) -> Iterator[Symbol]:
        pending: list[list[Item]] = [[command] for command in self._shell(self._programs).commands]
        while pending:
            lineage = pending.pop()
            if not is_internal(lineage[-1].doc):
                yield _symbol(lineage)
                pending += ([*lineage, item] for item in _items(lineage[-1]))

    def find(self, name: str) -> Symbol | None:
        words = name.split(" ")
        lineage: list[Item] = [self._shell(words[:1])]
        for word in words:
            item = named(_items(lineage[-1]), [word])
            if item is None or is_internal(item.doc):
                return None
            lineage.append(item)
        return _symbol(lineage[1:])

    def coverage(self, touched: Collection[str]) -> Coverage:
        present = [path for path in touched if path in self._tree.files]
        spots = (blind_spot_of(program, present, self._tree.root) for program in self._programs.values())
        return Coverage(has_api=bool(self._programs), blind_spots=tuple(filter(None, spots)))

    def uses(self, path: str) -> Iterable[Use]:
        return ()


def _items(item: Item) -> list[Item]:
    return [*item.commands, *item.options, *item.arguments] if isinstance(item, Command) else []


def _symbol(lineage: list[Item]) -> Symbol:
    """The last item of a chain that starts at a program."""
    *parents, item = lineage
    name, *aliases = (" ".join((*(parent.name for parent in parents), spelling)) for spelling in item.names)
    choices = item.choices if isinstance(item, Parameter) and item.choices else ()
    sentences = re.split(r"(?<=[.;])\s", item.doc)
    deprecated_choices = parts_deprecated_in(sentences, choices)
    return Symbol(
        surface="cli",
        name=name,
        sort=item.sort,
        aliases=tuple(aliases),
        signature=str(item),
        path=item.at[0],
        line=item.at[1],
        deprecation=next((each.deprecation for each in reversed(lineage) if each.deprecation), None),
        deprecated_parts={choice: Deprecation(note) for choice, note in deprecated_choices},
        parts=choices,
        markable=item.markable,
        experimental=any(is_experimental(each.doc) for each in lineage),
    )


API: type[Api] = CliApi
