"""The comparison of two trees: which paths to look at, and which of them are one symbol."""

from collections.abc import Collection, Iterator

from semver_bot._findings import Finding
from semver_bot._languages.javascript.files import is_declaration_file, is_javascript
from semver_bot._surfaces.subject import unproved
from semver_bot._surfaces.typescript.affected.paths import Affected
from semver_bot._surfaces.typescript.comparing.names import PathChanges
from semver_bot._surfaces.typescript.resolving.exports import Exports, Path
from semver_bot._surfaces.typescript.resolving.scopes import Outside
from semver_bot._surfaces.typescript.types.fitting import Fitter
from semver_bot._surfaces.typescript.types.sameness import Sameness
from semver_bot._surfaces.typescript.types.variance import Variances


def changes_between(old: Exports, new: Exports, changed: set[str], focus: Collection[str] | None) -> list[Finding]:
    changes = _compared(old, new, changed, focus)
    changes = _held_to_the_code(old, new, changed, changes)
    return [_allowing_for_first_declarations(old, new, change) for change in changes]


def _held_to_the_code(old: Exports, new: Exports, changed: set[str], changes: list[Finding]) -> list[Finding]:
    """JSDoc that nothing checks is often wrong, and putting it right changes nothing for a caller."""
    unchecked = {one for one in changes if is_javascript(one.path) and not old.project.is_jsdoc_checked(one.path)}
    if not unchecked:
        return changes
    symbols = {path for change in unchecked for path in change.paths}
    in_the_code = {
        path for one in _compared(old.without_jsdoc, new.without_jsdoc, changed, symbols) for path in one.paths
    }
    kept = []
    for change in changes:
        if change not in unchecked or not in_the_code.isdisjoint(change.paths):
            kept.append(change)
        elif change.impact == "breaking":
            kept.append(unproved(change, "Only its JSDoc says so, and nothing checks that."))
    return kept


def _allowing_for_first_declarations(old: Exports, new: Exports, change: Finding) -> Finding:
    """A first declaration file describes JavaScript that is still there, and may leave things out."""
    if change.impact != "breaking":
        return change
    for path, _ in old.leading_to(change.symbol):
        before, after = old.project.entries[path[0]], new.project.entries.get(path[0])
        if before.file and after and after.file and is_javascript(before.file) and is_declaration_file(after.file):
            is_untouched = old.project.tree.files[before.file] == new.project.tree.files.get(before.file)
            if is_untouched and not old.project.is_jsdoc_checked(before.file):
                return unproved(change, "Only the new declaration file says so: the code is the same.")
    return change


def _compared(old: Exports, new: Exports, changed: set[str], focus: Collection[str] | None) -> list[Finding]:
    sameness = Sameness(old, new)
    comparison = PathChanges(old, new, Fitter(sameness, Variances(old)))
    if focus is not None:
        nearest = {path for side in (old, new) for name in focus for path, _ in side.leading_to(name)}
        paths = {path[:length] for path in nearest for length in range(1, len(path) + 1)}
    else:
        _check_readable(old, new, changed)
        paths = {*old.paths(), *new.paths()} if new.exhaustive else Affected(old, new, sameness, changed).paths()
    return comparison.at(_with_own_rows(old, new, paths))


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


def _with_own_rows(old: Exports, new: Exports, paths: set[Path]) -> Iterator[Path]:
    """Leave out what came or went with its parent."""
    for path in sorted(paths - {*_implied_entries(old, new), *_implied_entries(new, old)}):
        parents = (old.at(path[:-1]), new.at(path[:-1])) if path[1:] else ()
        if (old.at(path) or new.at(path)) and all(one and not isinstance(one.space, Outside) for one in parents):
            yield path


def _implied_entries(side: Exports, other: Exports) -> Iterator[Path]:
    """A package that only one side has is one change, however many entry points it has."""
    shared = {entry.package.name for entry in other.project.entries.values()}
    for name, entry in side.project.entries.items():
        if entry.package.name not in (name, *shared) and entry.package.name in side.project.entries:
            yield (name,)
