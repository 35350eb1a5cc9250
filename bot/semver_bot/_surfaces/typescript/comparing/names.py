"""The changes in what stands at one public path: its arrival, its removal, and each of its meanings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_javascript
from semver_bot._model import shortest_first
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces import kinds
from semver_bot._surfaces.subject import Subject, unproved
from semver_bot._surfaces.typescript.comparing.declarations import declaration_changes
from semver_bot._surfaces.typescript.comparing.examples import import_of, usage_of
from semver_bot._surfaces.typescript.comparing.subject import declared_as, undecided
from semver_bot._surfaces.typescript.kinds import EXPORT_ASSIGNMENT_LOST, MADE_TYPE_ONLY
from semver_bot._surfaces.typescript.model import GLOBAL_PREFIX
from semver_bot._surfaces.typescript.rendering import rendered_declaration
from semver_bot._surfaces.typescript.resolving.exports import UNREAD, Exports, Path
from semver_bot._surfaces.typescript.resolving.scopes import Binding, Entity, Gap, Outside, Scope
from semver_bot._surfaces.typescript.symbols import SURFACE, signature_at, sort_at
from semver_bot._surfaces.typescript.types.fitting import Fitter
from semver_bot._surfaces.typescript.types.unread_bases import may_have
from semver_bot._text import has_word

_BUILD_OUTPUT = lazy_pattern(r"(?:^|/)(?:dist|build|lib)/.*(?:\.d\.[cm]?ts|\.[cm]?js)$")


class PathChanges:
    def __init__(self, old: Exports, new: Exports, fitter: Fitter) -> None:
        self._old = old
        self._new = new
        self._fitter = fitter

    def at(self, paths: Iterable[Path]) -> list[Finding]:
        """Paths that lead to one thing on both sides share their changes."""
        names: dict[object, list[Path]] = defaultdict(list)
        declarations: dict[tuple[Entity, Entity], list[Path]] = defaultdict(list)
        for path in paths:
            old, new = self._old.at(path), self._new.at(path)
            is_reassigned = path[1:] == ("default",) and self._lost_its_assignment(path[0])
            fate = (old.meanings, new.meanings, self._is_newly_deprecated(path), is_reassigned)
            names[path if UNREAD in (old.space, new.space) else fate].append(path)
            for pair in _kept_declarations(old, new):
                declarations[pair].append(path)
        changes = [change for group in names.values() for change in self._of_name(group)]
        changes += (change for pair, group in declarations.items() for change in self._of_declaration(group, *pair))
        return list(dict.fromkeys(changes))

    def _of_name(self, paths: list[Path]) -> Iterator[Finding]:
        """What happened to the name as a whole, for paths that have all their meanings in common."""
        subject, path = self._subject(paths)
        old, new = self._old.at(path), self._new.at(path)
        if self._is_newly_deprecated(path):
            yield subject.found(kinds.DEPRECATED, "is deprecated.")
        if not old:
            yield subject.found(kinds.ADDED, "is new.")
        elif not new:
            yield self._removal(subject, path, old)
        elif isinstance(old.space, Outside) or isinstance(new.space, Outside):
            yield from self._unread(subject, path, old, new)
        else:
            yield from self._kept(subject, path, old, new)

    def _of_declaration(self, paths: list[Path], old: Entity, new: Entity) -> Iterator[Finding]:
        """What happened to one of its meanings, for all the paths that have it."""
        whole, path = self._subject(paths)
        before, after = (declared_as(rendered_declaration(path[-1], entity.first)) for entity in (old, new))
        subject = replace(whole, before=before, after=after, at=new.first.place.at)
        for change in declaration_changes(self._fitter, subject, old, new):
            if self._may_be_mixed_in(change, new):
                yield unproved(change, "Another file may add it to the prototype.")
            elif not self._moved_to_namespace(change, subject, path):
                yield change

    def _is_newly_deprecated(self, path: Path) -> bool:
        """Whether it is, apart from its parent."""
        if not self._old.at(path) or self._new.marks(path).deprecation is None:
            return False
        is_with_parent = len(path) > 1 and self._is_newly_deprecated(path[:-1])
        return self._old.marks(path).deprecation is None and not is_with_parent

    def _subject(self, paths: list[Path]) -> tuple[Subject, Path]:
        names = {".".join(path): path for path in paths}
        path = names[shortest_first(names)[0]]
        old, new = self._old.at(path), self._new.at(path)
        subject = Subject(
            surface=SURFACE,
            paths=tuple(names),
            sort=sort_at(self._old if old else self._new, path),
            title=".".join(path if path[1:2] in ((), ("default",)) else path[1:]),
            usage=usage_of(path),
            before=declared_as(signature_at(self._old, path)) if old else None,
            after=declared_as(signature_at(self._new, path)) if new else None,
            at=(self._new if new else self._old).place(path).at,
            owner=path[-2] if path[2:] else None,
        )
        return subject, path

    def _kept(self, subject: Subject, path: Path, old: Binding, new: Binding) -> Iterator[Finding]:
        if isinstance(old.space, Scope) and isinstance(new.space, Scope):
            dropped = [gap.key for gap in old.space.gaps() - new.space.gaps() if gap.cause == "module"]
            for module in sorted(filter(self._old.project.third_party, dropped)):
                yield undecided(subject, f"no longer passes on the exports of `{module}`.")
        if path[1:] == ("default",) and self._lost_its_assignment(path[0]):
            example = f'const main = require("{path[0]}"); // It was the default export, and now only holds it.'
            assigned = replace(subject, before=declared_as("export = …"), after=declared_as("export default …"))
            yield assigned.found(EXPORT_ASSIGNMENT_LOST, "is no longer what `require` gives.", example)
        if meaning_change := self._meaning_change(subject, path, old, new):
            yield meaning_change

    def _lost_its_assignment(self, entry: str) -> bool:
        """Node gives `require` what an ES module exports under the name `module.exports`."""
        old, new = self._old.at((entry,)).space, self._new.at((entry,)).space
        if not (isinstance(old, Scope) and isinstance(new, Scope)):
            return False
        return old.is_assigned and not new.is_assigned and not new.exported("module.exports")

    def _meaning_change(self, subject: Subject, path: Path, old: Binding, new: Binding) -> Finding | None:
        """A name may be a type, a value or both."""
        sort = old.value.first.sort if isinstance(old.value, Entity) else None
        if old.value and not new.value:
            if not new.space or new.type_only:
                return self._lost_value(subject, path)
            if sort not in ("function", "class"):
                return undecided(subject, "is now a namespace.")
            call = f"new {subject.usage}();" if sort == "class" else f"{subject.usage}();"
            return subject.found(kinds.KIND_CHANGED, "is now only a namespace.", call)
        if old.type and not new.type:
            example = import_of(path, is_value=False)
            if _is_dissolved(old, new):
                return subject.found(kinds.KIND_CHANGED, "is no longer a type.", example)
            return replace(subject, after=None).found(kinds.REMOVED, "is no longer exported as a type.", example)
        if (new.value and not (old.value or old.space)) or (new.type and not old.type):
            return subject.found(kinds.EXTENDED, f"is now a {'value' if old.type else 'type'} as well.")
        return None

    def _moved_to_namespace(self, change: Finding, subject: Subject, path: Path) -> bool:
        """Whether a member that left its declaration is now a property that is declared or assigned apart."""
        if change.event != "left" or change.symbol in subject.paths:
            return False
        name = change.symbol.rpartition(".")[2]
        entry = self._new.at(path[:1]).space
        is_the_module = path[1:] == ("default",) and isinstance(entry, Scope) and entry.is_assigned
        return bool(self._new.at((*path, name)).value or (is_the_module and self._new.at((path[0], name)).value))

    def _may_be_mixed_in(self, change: Finding, entity: Entity) -> bool:
        """Whether another JavaScript file may put a member that left a class on its prototype."""
        if change.kind != kinds.REMOVED.id or entity.first.sort != "class" or not is_javascript(entity.scope.file):
            return False
        words = (f"{entity.name}.prototype", change.symbol.rpartition(".")[2])
        others = (file for file in self._new.graph.imports if file != entity.scope.file and is_javascript(file))
        return any(all(has_word(self._new.project.scans.code(file), word) for word in words) for file in others)

    def _unread(self, subject: Subject, path: Path, old: Binding, new: Binding) -> Iterator[Finding]:
        """One side is a dependency's, or is an entry point with no source."""
        if old.space in (new.space, UNREAD):
            return
        before, after = (side.project.entries[path[0]] for side in (self._old, self._new))
        is_deleted = before.targets == after.targets and before.file not in self._new.project.tree.files
        # Build output that is no longer committed is still published.
        if new.space == UNREAD and is_deleted and not _BUILD_OUTPUT.search(before.file or ""):
            gone = replace(subject, after=None, at=self._old.place(path).at)
            yield gone.found(kinds.REMOVED, "was removed.", import_of(path))
        else:
            yield undecided(subject, "now comes from another place, and one of the two cannot be read.")

    def _lost_value(self, subject: Subject, path: Path) -> Finding:
        declared, example = self._new.declared(path), import_of(path)
        if declared.value and declared.type_only:
            type_only = replace(subject, after=declared_as(f"export type {{ {path[-1]} }}"))
            return type_only.found(MADE_TYPE_ONLY, "is now exported as a type alone.", example)
        kind = kinds.MADE_INTERNAL if declared.value else kinds.REMOVED
        return replace(subject, after=None).found(kind, "is no longer exported as a value.", example)

    def _removal(self, subject: Subject, path: Path, old: Binding) -> Finding:
        example = import_of(path, is_value=bool(old.value or not old.type))
        if declared := self._new.declared(path):
            subject = replace(subject, at=self._new.place(path).at)
            if declared.type_only and not old.type_only:
                return self._lost_value(subject, path)
            return subject.found(kinds.MADE_INTERNAL, "is now marked internal.", example)
        if path[1:] and self._may_remain(path):
            return undecided(subject, "is no longer declared, though it may still be there.")
        return subject.found(kinds.REMOVED, "was removed.", example)

    def _may_remain(self, path: Path) -> bool:
        """Whether a name may now come from somewhere that cannot be read, or be a member of its parent."""
        old, new = self._old.at(path[:-1]), self._new.at(path[:-1])
        holder = new.value
        if path[-1].startswith(GLOBAL_PREFIX):
            return False
        if isinstance(new.space, Scope):
            known = old.space.gaps() if isinstance(old.space, Scope) else frozenset()
            if any(self._may_supply(gap, path, is_new=gap not in known) for gap in new.space.gaps()):
                return True
            if new.space.is_assigned and len(path) == 2:
                holder = new.space.exported("default").value
        if not isinstance(holder, Entity) or not self._old.at(path).value:
            return False
        shape = self._fitter.evaluator.shape(holder.reference)
        return shape is None or path[-1] in shape.by_name() or may_have(shape, path[-1])

    def _may_supply(self, gap: Gap, path: Path, *, is_new: bool) -> bool:
        """What was there before did not supply the name then. Code that computes names may have been given it since."""
        if gap.cause == "module":
            return is_new and path[-1] != "default"
        if gap.cause == "computed" and not is_new:
            code = self._new.project.scans.code(gap.place.path)
            return f'"{path[-1]}"' in code or f"'{path[-1]}'" in code
        return is_new


def _kept_declarations(old: Binding, new: Binding) -> list[tuple[Entity, Entity]]:
    """The meanings that a name has on both sides. A class or an enum that is no longer a type is one change."""
    pairs = [] if _is_dissolved(old, new) else [(old.type, new.type), (old.value, new.value)]
    return [(before, after) for before, after in pairs if isinstance(before, Entity) and isinstance(after, Entity)]


def _is_dissolved(old: Binding, new: Binding) -> bool:
    return isinstance(old.type, Entity) and old.type.first.sort in ("class", "enum") and not new.type
