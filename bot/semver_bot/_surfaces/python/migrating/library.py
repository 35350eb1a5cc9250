"""What a dotted path means in both versions of the library, and what happened to it in between."""

from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.python.syntax import searchable
from semver_bot._model import last_name
from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.migrating.interface import Upgrade
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.comparing.callables import compare_callables
from semver_bot._surfaces.python.comparing.definitions import compare_values, with_both
from semver_bot._surfaces.python.comparing.modules import file_of
from semver_bot._surfaces.python.comparing.subject import PythonSubject, top_level
from semver_bot._surfaces.python.display import declare, declare_forms, sort_of
from semver_bot._surfaces.python.migrating.items import Item, declared_class, gives_its_receiver, inside
from semver_bot._surfaces.python.reading.expressions import words_in
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import is_enum
from semver_bot._surfaces.python.resolving.decorators import class_builders, is_property
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.exports import nearby_paths
from semver_bot._surfaces.python.resolving.forms import constructor_of, forms_of
from semver_bot._surfaces.python.resolving.resolver import Resolver
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, Definition, OwnModule, Package, Target, is_class
from semver_bot._surfaces.python.resolving.values import counterpart
from semver_bot._surfaces.subject import unproved
from semver_bot._text import cut

_MAX_QUOTED = 200


class Library:
    def __init__(self, upgrade: Upgrade) -> None:
        calls = upgrade.settings.warning_calls
        self.old: Package = Resolver(upgrade.old, calls, upgrade.cache, defers=True)
        self.new: Package = Resolver(upgrade.new, calls, upgrade.cache, defers=True)
        self.top_names = frozenset(module for module in self.old.modules if "." not in module)
        self.findings = upgrade.findings_by_path("python")
        own = [each for each in upgrade.findings if each.surface == "python"]
        self.required_members = [each for each in own if each.kind == shared.MEMBER_REQUIRED.id]
        going = (each for each in own if each.kind in (shared.REMOVED.id, shared.DEPRECATED.id) and each.owner)
        self.telling_members = {name: each for each in going if "_" in (name := last_name(each.symbol)).strip("_")}
        """The members that left or are deprecated, and whose names few other classes would have."""
        self._modules: dict[str, Item] = {}
        self._instances: dict[tuple[Target | None, Target | None], Item] = {}
        self._fates: dict[Item, Finding | None] = {}
        self._changes: dict[Item, list[Finding]] = {}

    @cached_property
    def words(self) -> frozenset[str]:
        """All that the old version's source has, and the names of its modules."""
        paths = [path for module in self.old.modules.values() for path in module.files]
        words = {word for _, data in self.old.tree.read_many(paths) for word in set(words_in(searchable(data)))}
        return frozenset((*(word.decode(errors="replace") for word in words), *map(last_name, self.old.modules)))

    def module(self, name: str) -> Item:
        if name not in self._modules:
            old, new = (OwnModule(name) if name in side.modules else None for side in (self.old, self.new))
            parent = name.rpartition(".")[0]
            self._modules[name] = Item(name, old, new, self.module(parent) if parent else None)
        return self._modules[name]

    def at(self, path: str) -> Item:
        parent, _, name = path.rpartition(".")
        if not parent or path in self.old.modules or path in self.new.modules:
            return self.module(path)
        return self.member(self.at(parent), name)

    def member(self, owner: Item, name: str) -> Item:
        if name not in owner.members:
            holder = owner if owner.is_module or owner.is_class else self.value_of(owner) or owner
            path = f"{holder.path}.{name}"
            old, new = inside(self.old, holder.old, name), inside(self.new, holder.new, name)
            is_submodule = OwnModule(path) == (old or new) and new in (None, OwnModule(path))
            owner.members[name] = self.module(path) if is_submodule else Item(path, old, new, holder)
        return owner.members[name]

    def instance_of(self, cls: Item) -> Item:
        """Each class has one, whatever path it was reached by."""
        if (cls.old, cls.new) not in self._instances:
            self._instances[cls.old, cls.new] = Item(cls.path, cls.old, cls.new, is_instance=True)
        return self._instances[cls.old, cls.new]

    def value_of(self, item: Item) -> Item | None:
        """The instance that a variable or a property holds, where its class is known."""
        if item.is_instance:
            return item
        is_data = isinstance(item.old, Definition) and (
            isinstance(item.old.declared, Variable) or is_property(item.old)
        )
        return self._declared_value(item) if is_data else None

    def result_of(self, callee: Item) -> Item | None:
        if callee.is_class:
            return self.instance_of(callee)
        known = callee.old or callee.new
        is_function = isinstance(known, Definition) and isinstance(known.declared, Function) and not is_property(known)
        return self._declared_value(callee) if is_function else None

    def _declared_value(self, item: Item) -> Item | None:
        if item.owner and gives_its_receiver(item.old or item.new):
            return self.instance_of(item.owner)
        old, new = declared_class(item.old), declared_class(item.new)
        if old and not new and is_class(same := counterpart(old, self.new)) and isinstance(same, Definition):
            new = same
        if not new:
            return None
        cls = old or new
        return self.instance_of(Item(next(iter(nearby_paths(cls)), f"{cls.scope.module}.{cls.qualified}"), old, new))

    def fate(self, item: Item) -> Finding | None:
        """The finding by which its name left or was deprecated. What went with its owner has none."""
        if item not in self._fates:
            is_orphan = item.owner is not None and item.owner.new is None
            self._fates[item] = None if is_orphan or item.is_instance else self._fate(item)
        return self._fates[item]

    def fate_around(self, item: Item) -> tuple[Item, Finding] | None:
        """That of the outermost module around it that has one, or else its own. Each comes with its item."""
        outer = self.fate_around(item.owner) if item.owner else None
        if outer or (finding := self.fate(item)) is None:
            return outer
        return item, finding

    def left_all(self, item: Item) -> Finding | None:
        return next((each for each in self.findings.get(item.path, ()) if each.kind == kinds.LEFT_ALL.id), None)

    def _fate(self, item: Item) -> Finding | None:
        def reported(paths: list[str], *, has_left: bool) -> Finding | None:
            found = (finding for path in paths for finding in self.findings.get(path, ()))
            if has_left:
                return next((each for each in found if each.event == "left" and each.kind != kinds.LEFT_ALL.id), None)
            return next((each for each in found if each.impact == "deprecation"), None)

        if own := reported([item.path], has_left=True) or reported([item.path], has_left=False):
            return self._removal(item) if own.impact == "notice" and self._has_lost_a_spelled_name(item) else own
        if isinstance(item.new, Definition):
            return reported(item.paths, has_left=False) if deprecation_of(item.new) else None
        if item.old in (None, UNKNOWN) or item.new not in (None, UNKNOWN):
            return None
        return (reported(item.paths, has_left=True) if item.is_member else None) or self._removal(item)

    def _removal(self, item: Item) -> Finding | None:
        """For a name that was never promised. Its callers break all the same."""
        assert item.old is not None
        subject = replace(self._subject(item), before=declare(item.name, item.old))
        removal = subject.found(shared.REMOVED, "was removed.")
        if (item.new == UNKNOWN and not self._has_lost_a_spelled_name(item)) or self._may_be_dynamic(item):
            return unproved(removal, "It may still be served dynamically.")
        return removal

    def _may_be_dynamic(self, item: Item) -> bool:
        if item.old == OwnModule(item.path):
            scopes = self.new.scopes(item.path.rpartition(".")[0])
            is_still_there = file_of(self.old, item.path)[0] in self.new.tree.files
            return is_still_there or any(scope.file.registers_modules for scope in scopes)
        if not (item.is_member and item.owner and isinstance(item.owner.new, Definition)):
            return False
        is_method = isinstance(item.old, Definition) and isinstance(item.old.declared, Function)
        return not is_method or bool(class_builders(item.owner.new))

    def new_code_has(self, text: str) -> bool:
        """Whether any file of the new version has it, compiled ones too."""
        tree = self.new.tree
        paths = [path for module in self.new.modules.values() for path in (*module.files, module.compiled) if path]
        return any(text.encode() in data for _, data in tree.read_many(paths))

    def _has_lost_a_spelled_name(self, item: Item) -> bool:
        """A module that always computed some names had to spell this one out, and now no file does."""
        if item.new != UNKNOWN or item.is_member or not (item.owner and item.old != OwnModule(item.path)):
            return False
        is_as_open = self.old.attribute(item.owner.path, f"{item.name}_or_any_other") == UNKNOWN
        stars = (scope.file.stars for scope in self.new.scopes(item.owner.path))
        return is_as_open and not any(stars) and not self.new_code_has(item.name)

    def changes(self, item: Item) -> list[Finding]:
        """What changed in something that is still there. For a class, that includes its constructor."""
        if item not in self._changes:
            found = (finding for finding in self._compared(item) if finding.impact != "addition")
            self._changes[item] = [self._as_reported(item, finding) for finding in found]
        return self._changes[item]

    def _compared(self, item: Item) -> Iterator[Finding]:
        old, new = item.old, item.new
        if item.is_instance or not (isinstance(old, Definition) and isinstance(new, Definition)):
            return
        subject = with_both(self._subject(item), old, new)
        yield from _newly_deprecated_parameters(subject, old, new)
        if not (is_class(old) and is_class(new)):
            yield from compare_values(subject, old, new)
            return
        reported = (finding for path in item.paths for finding in self.findings.get(path, ()))
        yield from dict.fromkeys(each for each in reported if each.event == "changed" and each.impact == "breaking")
        before, after = constructor_of(old), constructor_of(new)
        if before and after and not is_enum(new):
            shown = declare_forms(subject.title, before), declare_forms(subject.title, after)
            constructor = replace(subject.member("__init__"), title=subject.title, before=shown[0], after=shown[1])
            yield from compare_callables(constructor, before, after)

    def _as_reported(self, item: Item, finding: Finding) -> Finding:
        """The comparison's own finding for the same cause, so that a hit and its step share a symbol."""
        paths = item.paths
        if item.is_class and isinstance(item.old, Definition):
            homes = [
                path for form in constructor_of(item.old)[:1] for path in nearby_paths(form.home.parent or form.home)
            ]
            paths = [finding.symbol, *(f"{path}.__init__" for path in (*paths, *homes))]
        elif item.name == "__init__" and isinstance(item.old, Definition) and item.old.parent:
            paths += (f"{path}.__init__" for path in nearby_paths(item.old.parent))
        reported = (each for path in paths for each in self.findings.get(path, ()))
        return next((each for each in reported if (each.kind, each.parts) == (finding.kind, finding.parts)), finding)

    def _subject(self, item: Item) -> PythonSubject:
        if item.is_member and item.owner:
            return top_level(self.new, [item.owner.path], "class").member(item.name)
        subject = top_level(self.new, [item.path], sort_of(item.old))
        return replace(subject, title=item.path) if item.is_module else subject


def _newly_deprecated_parameters(subject: PythonSubject, old: Definition, new: Definition) -> Iterator[Finding]:
    """These are read from prose, and no comparison reports them, so they are only notices."""
    before, after = (
        dict(part for form in forms_of(each) for part in form.home.declared.marks.deprecated_parts)
        for each in (old, new)
    )
    for name in after.keys() - before.keys():
        yield subject.found(
            shared.UNDECIDED, f"seems to deprecate `{name}`: {cut(after[name], _MAX_QUOTED)}", parts=[name]
        )
