"""Finds the names that a change can affect, so that no other file has to be parsed.

It starts from the declarations that differ, and follows whatever depends on them until nothing new turns up.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.affected.leads import Lead, Reach
from semver_bot._surfaces.python.affected.search import Search, definition_may_depend
from semver_bot._surfaces.python.reading.expressions import source_of
from semver_bot._surfaces.python.reading.records import (
    Class,
    Declaration,
    Deferred,
    File,
    Function,
    Import,
    Variable,
    expressions_in,
)
from semver_bot._surfaces.python.resolving.classes import body_of, inherits, own_ancestry
from semver_bot._surfaces.python.resolving.exports import exports_of, nearby_paths, offered_names
from semver_bot._surfaces.python.resolving.fields import generator_of
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.name_lists import names_in
from semver_bot._surfaces.python.resolving.served import clues_to, listed_names, ways_of
from semver_bot._surfaces.python.resolving.targets import (
    Definition,
    Name,
    Package,
    Scope,
    Target,
    is_class,
    is_variable,
)

_WORDS = lazy_pattern(r"\w+")
_ATTRIBUTES = lazy_pattern(r"\.(\w+)")
_NOWHERE = Reach(0)


class Affected:
    def __init__(self, old: Package, new: Package) -> None:
        self._sides = (old, new)
        self._new = new
        self._search = Search(new)
        self._reach: dict[Name, Reach] = {}
        self._pending: set[Lead] = set()
        self.shifted: set[str] = set()
        """The words that may mean something else than they did."""
        changed = new.tree.changed_from(old.tree)
        self.modules = {
            name
            for name in old.modules.keys() | new.modules.keys()
            if old.modules.get(name) != new.modules.get(name) or not changed.isdisjoint(new.modules[name].files)
        }
        for module in sorted(self.modules):
            self._start_from(module)
        followed: set[Lead] = set()
        while leads := self._pending - followed:
            followed |= leads
            for module, found in self._search.dependents(leads):
                self._spread_in(module, found)

    @property
    def names(self) -> set[Name]:
        return set(self._reach)

    def _start_from(self, module: str) -> None:
        old, new = (list(side.scopes(module)) for side in self._sides)
        if len(old) != len(new):
            self._pending.add(Lead(module.rpartition(".")[2], Reach.SAME_THING))
        if list(map(_frame, old)) == list(map(_frame, new)):
            names = {name for before, after in zip(old, new, strict=True) for name in _edited_names(before, after)}
            if not names and [each.file.all_steps for each in old] == [each.file.all_steps for each in new]:
                return
        else:
            names = {name for scope in old + new for name in (*scope.file.members, *scope.file.typing_members)}
            names.update(*(_all_bound(side, module) for side in self._sides))
        for name in sorted(names):
            self._add_changed(module, name)
        self._add_changed_exports(module)

    def _add_changed_exports(self, module: str) -> None:
        before, after = (exports_of(side, module) for side in self._sides)
        names = (before.own ^ after.own) | (before.listed ^ after.listed)
        if before.stars != after.stars:  # What changes behind the same stars arrives from there.
            names |= offered_names(self._sides[0], module) ^ offered_names(self._new, module)
        for name in sorted(names):
            if (module, name) not in self._reach:
                self._add_changed(module, name)

    def _add_changed(self, module: str, name: str) -> None:
        """For a name that may now stand for anything."""
        pairs = [self._targets(module, name, typed) for typed in (False, True)]
        defined_here = [new for _, new in pairs if isinstance(new, Definition) and new.scope.module == module]
        is_another_thing = any(_identity(old) != _identity(new) for old, new in pairs)
        if is_another_thing or any(map(is_variable, defined_here)):
            self._add(module, name, Reach.MEANING)
        elif defined_here:
            self._add_edited(module, name)
        else:
            self._add(module, name, _NOWHERE)  # Only the way in which it is imported or offered has changed.

    def _add_edited(self, module: str, name: str) -> None:
        """For a name that still stands for the same function or class."""
        old, new = self._targets(module, name)
        classes = [each for each in (old, new) if isinstance(each, Definition) and is_class(each)]
        self._add(module, name, Reach.SAME_THING)
        if any(not nearby_paths(cls) or any(map(generator_of, own_ancestry(cls))) for cls in classes):
            self._add(module, name, Reach.SUBCLASSES)
        if any(inherits(cls, "TypedDict") and not nearby_paths(cls) for cls in classes):
            self._add(module, name, Reach.MEANING)  # Its keys may be a function's keywords.
        for member, declared in self._shifted_members(*map(body_of, classes)) if len(classes) == 2 else ():
            # A class's constant may be a default elsewhere, and a method may be offered as a module's function.
            if isinstance(declared, Variable | Class):
                self.shifted.add(member)
                self._pending.add(Lead(member, Reach.CLASS_CONSTANT))
            self._pending.add(Lead(member, Reach.METHOD))

    def _shifted_members(self, old: Class, new: Class) -> Iterator[tuple[str, Declaration]]:
        for name, declared in old.members.items():
            is_shifted = declared != new.members.get(name) or not self.shifted.isdisjoint(_words_of(declared))
            is_no_constant = isinstance(declared, Variable) and (name.startswith("__") or not declared.value)
            if is_shifted and not is_no_constant:
                yield name, declared

    def _targets(self, module: str, name: str, typed: bool = True) -> list[Target | None]:
        return [side.attribute(module, name, typed) if module in side.modules else None for side in self._sides]

    def _add(self, module: str, name: str, reach: Reach) -> None:
        known = self._reach.get((module, name))
        if known is not None and reach in known:
            return
        self._reach[module, name] = reach | (known or _NOWHERE)
        self._pending.update(Lead(name, each, module if each is Reach.MEANING else "") for each in reach)
        if Reach.MEANING in reach:
            self.shifted.add(name)
        for importer in self._search.star_importers(module):
            self._add(importer, name, reach)

    def _spread_in(self, module: str, leads: list[Lead]) -> None:
        by_word = defaultdict(list)
        for lead in leads:
            by_word[lead.word].append(lead)
        for scope in self._new.scopes(module):
            for name, words, declared in (*_dependents_in(scope), *_deferred_dependents(scope, leads)):
                for lead in (lead for word in words & by_word.keys() for lead in by_word[word]):
                    self._follow(lead, scope, name, declared)
            lists = " ".join(text for _, text in scope.file.all_steps)
            if ".__all__" in lists or not by_word.keys().isdisjoint(_WORDS.findall(lists)):
                self._add_changed_exports(module)
            if not by_word.keys().isdisjoint(_words_of_ways(scope.file)):
                self._add_served(module)

    def _add_served(self, module: str) -> None:
        """For a module whose tables, or the function that installs them, may have changed."""
        for name in sorted({name for side in self._sides for name in _undeclared_names(side, module)}):
            self._add_changed(module, name)
            self._add(module, name, Reach.SAME_THING)

    def _follow(self, lead: Lead, scope: Scope, name: str, declared: Declaration | None) -> None:
        """For a name whose declaration has the lead's word in it."""
        module, reach = scope.module, Reach.SAME_THING if lead.is_of_a_member else lead.reach
        if declared is None:
            self._add(module, name, reach)
        elif isinstance(declared, Import):
            is_from_there = lead.reach is not Reach.MEANING or scope.absolute(declared.module) == lead.origin
            if is_from_there and not lead.is_of_a_member:
                self._add(module, name, reach)
        elif _is_in_table(lead, declared):
            self._add(module, name, reach)
        elif _depends_on(lead, module, declared):
            if isinstance(declared, Variable):
                self._add(module, name, Reach.MEANING if lead.reach is Reach.CLASS_CONSTANT else reach)
            else:
                self._add_edited(module, name)


def _frame(scope: Scope) -> File:
    """The parts of a file that bear on all its names."""
    return replace(scope.file, members={}, typing_members={}, all_steps=(), lines={})


def _edited_names(old: Scope, new: Scope) -> Iterator[str]:
    for name in old.file.members.keys() | new.file.members.keys():
        before, after = old.file.members.get(name), new.file.members.get(name)
        has_same_text = isinstance(before, Deferred) and isinstance(after, Deferred) and before.text == after.text
        if not has_same_text and old.declared(name) != new.declared(name):
            yield name
    for name in old.file.typing_members.keys() | new.file.typing_members.keys():
        if old.file.typing_members.get(name) != new.file.typing_members.get(name):
            yield name


def _all_bound(package: Package, module: str) -> set[str]:
    """What it offers, and what its star imports bring."""
    sources = [scope.absolute(star) for scope in package.scopes(module) for star in scope.file.stars]
    return {name for each in (module, *sources) for name in offered_names(package, each)}


def _identity(target: Target | None) -> object:
    """What must stay the same, for those who only mention a name to be unaffected."""
    if not isinstance(target, Definition):
        return target
    effects = target.declared.effects if isinstance(target.declared, Function) else None
    return target.scope.module, target.qualified, type(target.declared), effects


def _undeclared_names(package: Package, module: str) -> set[str]:
    scopes = list(package.scopes(module))
    names = {*offered_names(package, module), *(name for scope in scopes for name in listed_names(scope))}
    return names.difference(*(scope.file.members for scope in scopes))


def _words_of_ways(file: File) -> list[str]:
    texts = [way.names or "" for way in file.served] + [handover.call for handover in file.handovers]
    return _WORDS.findall(" ".join(texts))


def _is_in_table(lead: Lead, declared: Declaration) -> bool:
    """Whether the lead's word may be an entry of a table, from which another module serves names."""
    if not isinstance(declared, Variable) or lead.is_of_a_member:
        return False
    value = declared.value or ""
    return value.startswith(("{", "dict(")) and lead.word in _WORDS.findall(" ".join((value, *declared.additions)))


def _words_of(declared: Declaration) -> set[str]:
    if isinstance(declared, Import):
        return {declared.name or "", declared.module.rpartition(".")[2]}
    return set(_WORDS.findall(_text_of(declared)))


def _text_of(declared: Declaration) -> str:
    return " ".join(filter(None, expressions_in(declared)))


class _Dependent(NamedTuple):
    name: str
    words: set[str]
    """The words that it depends on."""
    declared: Declaration | None
    """None for a name that is served."""


@per_package([])
def _dependents_in(scope: Scope) -> list[_Dependent]:
    declarations = (*scope.file.members.items(), *scope.file.typing_members.items())
    found = [_Dependent(name, _words_of(each), each) for name, each in declarations if not isinstance(each, Deferred)]
    for way in ways_of(scope):
        names = names_in(scope, way.names).listed if way.names else offered_names(scope.package, scope.module)
        imported = _words_of(way.result) if isinstance(way.result, Import) else set()
        for name in names:
            clues = " ".join(map(source_of, clues_to(scope, way, name)))
            found.append(_Dependent(name, {name, *_WORDS.findall(clues), *imported}, None))
    return found


def _deferred_dependents(scope: Scope, leads: list[Lead]) -> Iterator[_Dependent]:
    """Parses only the deferred definitions whose text may depend on a lead."""
    for name, member in scope.file.members.items():
        if isinstance(member, Deferred) and definition_may_depend(member.text, leads):
            declared = scope.package.section(scope, name, member).declared
            yield _Dependent(name, _words_of(declared), declared)


def _depends_on(lead: Lead, module: str, declared: Declaration) -> bool:
    if lead.reach in Reach.MEANING | Reach.CLASS_CONSTANT:
        is_at_home = lead.reach is Reach.MEANING and lead.origin == module
        return is_at_home or lead.word in _ATTRIBUTES.findall(_text_of(declared))
    members = declared.members.values() if isinstance(declared, Class) else [declared]
    values = [each.value for each in members if isinstance(each, Variable) and each.value]
    if lead.reach is Reach.SUBCLASSES:
        return lead.word in _WORDS.findall(" ".join(declared.bases if isinstance(declared, Class) else values))
    return any(value.rpartition(".")[2] == lead.word for value in values)
