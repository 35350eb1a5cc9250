"""The changes between two trees' public paths."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from msgspec.structs import replace

from semver_bot._model import Change, is_within, shortest_first
from semver_bot._surfaces import kinds
from semver_bot._surfaces.typescript.declaration_changes import declaration_changes
from semver_bot._surfaces.typescript.examples import import_of
from semver_bot._surfaces.typescript.exports import UNREAD, Exports, Path
from semver_bot._surfaces.typescript.fitting import Fitter
from semver_bot._surfaces.typescript.impact import Impact
from semver_bot._surfaces.typescript.kinds import MADE_TYPE_ONLY
from semver_bot._surfaces.typescript.objects import may_have
from semver_bot._surfaces.typescript.packages import is_script
from semver_bot._surfaces.typescript.rendering import rendered_declaration
from semver_bot._surfaces.typescript.roles import Roles
from semver_bot._surfaces.typescript.sameness import Sameness
from semver_bot._surfaces.typescript.scopes import Binding, Entity, Location, Outside, Scope
from semver_bot._surfaces.typescript.subject import Subject
from semver_bot._surfaces.typescript.symbols import signature_at


def changes_between(old: Exports, new: Exports, changed: set[str], focus: Collection[str] | None) -> Iterator[Change]:
    _check_readable(old, new, changed)
    sameness = Sameness(old, new)
    impact = None if new.exhaustive else Impact(old, new, sameness, changed)
    paths = impact.paths() if impact else {*old.paths(), *new.paths()}
    comparison = _Comparison(old, new, Fitter(sameness, Roles(old)), impact.suspects if impact else None)
    for group in comparison.groups(paths):
        if focus is None or any(is_within(name, ".".join(path)) for path in group for name in focus):
            yield from dict.fromkeys(comparison.changes(group))


def _check_readable(old: Exports, new: Exports, changed: set[str]) -> None:
    """A syntax error stops the comparison if it is in a public file, and only on one side."""
    for side, other in ((new, old), (old, new)):
        public = side.graph.sources(entry.file for entry in side.project.entries.values() if entry.file)
        for file in sorted(public & changed):
            faults = side.project.module(file).faults
            known = other.project.module(file).faults if faults and file in other.project.tree.files else {}
            for fault, place in faults.items():
                if fault not in known:
                    raise side.project.tree.unreadable(file, f"there is a syntax error at line {place.line}")


class _Comparison:
    def __init__(self, old: Exports, new: Exports, fitter: Fitter, suspects: set[Location] | None) -> None:
        self._old = old
        self._new = new
        self._fitter = fitter
        self._suspects = suspects

    def groups(self, paths: Iterable[Path]) -> Iterable[list[Path]]:
        """The paths that stand for one symbol on both sides. What came or went with its parent is left out."""
        groups: dict[object, list[Path]] = defaultdict(list)
        for path in sorted(paths):
            if self._has_own_row(path):
                old, new = self._old.at(path), self._new.at(path)
                is_deprecated = self._new.marks(path).deprecated is not None and bool(old)
                was_deprecated = is_deprecated and self._old.marks(path).deprecated is not None
                is_unread = UNREAD in (old.space, new.space)
                groups[_meanings(old), _meanings(new), is_deprecated > was_deprecated, is_unread and path].append(path)
        return groups.values()

    def changes(self, group: list[Path]) -> Iterator[Change]:
        names = {".".join(path): path for path in group}
        path = names[shortest_first(names)[0]]
        old, new = self._old.at(path), self._new.at(path)
        is_deprecated = (
            old and self._new.marks(path).deprecated is not None and self._old.marks(path).deprecated is None
        )
        if not (old or new) or (self._is_untouched(old, new) and not is_deprecated):
            return
        subject = Subject(
            paths=tuple(names),
            name=".".join(path[1:]) if path[1:] not in ((), ("default",)) else ".".join(path),
            before=signature_at(self._old, path) if old else None,
            after=signature_at(self._new, path) if new else None,
            place=(self._new if new else self._old).place(path),
            owner=path[-2] if path[2:] else None,
        )
        if not old:
            yield subject.change(kinds.ADDED, "is new")
        elif not new:
            yield self._removal(subject, path, is_value=old.value is not None)
        else:
            yield from [subject.change(kinds.DEPRECATED, "is deprecated")] * bool(is_deprecated)
            yield from self._kept(subject, path, old, new)

    def _has_own_row(self, path: Path) -> bool:
        if path[1:]:
            parents = (self._old.at(path[:-1]), self._new.at(path[:-1]))
            return all(parent and not isinstance(parent.space, Outside) for parent in parents)
        # A package that comes or goes is one change, however many entry points it has.
        for side, other in ((self._old, self._new), (self._new, self._old)):
            package = entry.package.name if (entry := side.project.entries.get(path[0])) else path[0]
            is_one_sided = all(known.package.name != package for known in other.project.entries.values())
            if package != path[0] and package in side.project.entries and is_one_sided:
                return False
        return True

    def _is_untouched(self, old: Binding, new: Binding) -> bool:
        pairs = ((old.type, new.type), (old.value, new.value))
        locations = [(a.location, b.location) for a, b in pairs if isinstance(a, Entity) and isinstance(b, Entity)]
        if self._suspects is None or not locations or len(locations) != sum(bool(a or b) for a, b in pairs):
            return False
        return all(before == after and before not in self._suspects for before, after in locations)

    def _kept(self, subject: Subject, path: Path, old: Binding, new: Binding) -> Iterator[Change]:
        if isinstance(old.space, Outside) or isinstance(new.space, Outside):
            yield from self._unread(subject, path, old, new)
            return
        if isinstance(old.space, Scope) and isinstance(new.space, Scope) and not path[1:]:
            lost = sorted(gap for gap in old.space.gaps() - new.space.gaps() if self._old.project.third_party(gap))
            yield from (subject.undecided(f"no longer passes on the exports of `{gap}`") for gap in lost)
        if old.value and not new.value and not (new.space and not new.type_only):
            yield self._lost_value(subject, path)
        elif old.type and not new.type:
            example = f"{import_of(path, is_value=False)} let value: {subject.name};"
            yield replace(subject, after=None).change(kinds.REMOVED, "is no longer exported as a type", example)
        elif (new.value and not old.value) or (new.type and not old.type):
            yield subject.change(kinds.EXTENDED, f"is now a {'type' if old.value else 'value'} as well")
        for before, after in ((old.type, new.type), (old.value, new.value)):
            if isinstance(before, Entity) and isinstance(after, Entity):
                for change in declaration_changes(self._fitter, _about(subject, before, after), before, after):
                    yield from [change] * (not self._is_now_exported(change, subject, path))
        if isinstance(old.value, Entity) and not new.value and new.space and not new.type_only:
            yield self._value_to_namespace(subject, old.value, new)

    def _is_now_exported(self, change: Change, subject: Subject, path: Path) -> bool:
        """Whether a removed member only moved into the namespace of the same name."""
        name = change.symbol.rpartition(".")[2]
        return change.after is None and change.symbol not in subject.paths and bool(self._new.at((*path, name)).value)

    def _value_to_namespace(self, subject: Subject, old: Entity, new: Binding) -> Change:
        shape = self._fitter.evaluator.shape(old.reference)
        if old.first.sort in ("function", "class") and shape:
            return subject.change(
                kinds.KIND_CHANGED,
                "is now only a namespace",
                f"{'new ' * (old.first.sort == 'class')}{subject.name}();",
            )
        return subject.undecided("is now a namespace")

    def _unread(self, subject: Subject, path: Path, old: Binding, new: Binding) -> Iterator[Change]:
        """One side is a dependency's, or is an entry point with no source."""
        if old.space == new.space or old.space == UNREAD:
            return
        before, after = (side.project.entries[path[0]] for side in (self._old, self._new))
        is_deleted = (
            new.space == UNREAD and before.targets == after.targets and before.file not in self._new.project.tree.files
        )
        if is_deleted and before.file and is_script(before.file) and not self._was_build_output(before.file):
            yield replace(subject, after=None, place=self._old.place(path)).change(
                kinds.REMOVED, "was removed", import_of(path)
            )
        else:
            yield subject.undecided("comes from another place, which cannot be read")

    def _was_build_output(self, file: str) -> bool:
        return file.endswith((".d.ts", ".d.mts", ".d.cts", "js")) and any(
            part in ("dist", "build") for part in file.split("/")
        )

    def _lost_value(self, subject: Subject, path: Path) -> Change:
        declared = self._new.declared(path)
        if declared.value and declared.type_only:
            return replace(subject, after=f"export type {{ {path[-1]} }}").change(
                MADE_TYPE_ONLY, "is now exported as a type alone", import_of(path)
            )
        kind = kinds.MADE_INTERNAL if declared.value else kinds.REMOVED
        return replace(subject, after=None).change(kind, "is no longer exported as a value", import_of(path))

    def _removal(self, subject: Subject, path: Path, *, is_value: bool) -> Change:
        example = import_of(path, is_value=is_value)
        if declared := self._new.declared(path):
            subject = replace(subject, place=self._new.place(path))
            if declared.type_only and not self._new.marks(path).internal and not self._old.declared(path).type_only:
                return self._lost_value(subject, path)
            return subject.change(kinds.MADE_INTERNAL, "is now marked internal", example)
        if path[1:] and self._may_remain(path):
            return subject.undecided("is no longer declared, though it may still be there")
        return subject.change(kinds.REMOVED, "was removed", example)

    def _may_remain(self, path: Path) -> bool:
        """Whether a name may now come from somewhere that cannot be read, or be a member of its parent."""
        old, new = self._old.at(path[:-1]), self._new.at(path[:-1])
        if isinstance(old.space, Scope) and isinstance(new.space, Scope) and new.space.gaps() - old.space.gaps():
            return True
        holder = new.value or (
            isinstance(new.space, Scope) and new.space.block.assigned and new.space.exported("default").value
        )
        if not isinstance(holder, Entity) or not self._old.at(path).value:
            return False
        shape = self._fitter.evaluator.shape(holder.reference)
        return shape is None or path[-1] in shape.by_name() or may_have(shape, path[-1])


def _meanings(binding: Binding) -> tuple[object, ...]:
    return binding.type, binding.value, binding.space


def _about(subject: Subject, old: Entity, new: Entity) -> Subject:
    """The subject as its type alone, or as its value alone."""
    name = subject.name.rpartition(".")[2]
    before, after = (rendered_declaration(name, entity.first) for entity in (old, new))
    return replace(subject, before=before, after=after, place=new.first.place)
