"""The comparison of two modules: which packages and names to look at."""

from collections.abc import Collection, Iterator
from itertools import chain

from semver_bot._findings import Finding
from semver_bot._languages.go.go_mod import module_path
from semver_bot._surfaces.go.affected.names import Names, edited_names, spread
from semver_bot._surfaces.go.comparing.differences import merge
from semver_bot._surfaces.go.comparing.packages import Comparison
from semver_bot._surfaces.go.reading.terms import is_exported
from semver_bot._surfaces.go.resolving.module import Module


def changes_between(old: Module, new: Module, focus: Collection[str] | None, *, exhaustive: bool) -> list[Finding]:
    comparison = Comparison(old, new)
    wanted = _everything(old, new) if exhaustive else _worth_comparing(old, new, focus)
    packages = (comparison.of_package(import_path, names) for import_path, names in sorted(wanted.items()))
    changes = merge(chain(comparison.of_module(), *packages))
    return [change for change in changes if focus is None or not set(change.paths).isdisjoint(focus)]


def _everything(old: Module, new: Module) -> dict[str, None]:
    return dict.fromkeys([*old.paths, *new.paths])


def _worth_comparing(old: Module, new: Module, focus: Collection[str] | None) -> Names | dict[str, None]:
    if focus is None:
        is_all_affected = module_path(old.tree) != module_path(new.tree) or old.marks.internal != new.marks.internal
        return _everything(old, new) if is_all_affected else spread(old, new, edited_names(old, new))
    names = _names_in(focus, {*old.paths, *new.paths})
    for path, each in names.items():
        each |= old.package(path).interfaces  # A type's fall out of a sealed one is found from there.
    hidden = {
        path: {name for name in each if not (is_exported(name) and old.is_importable(path))}
        for path, each in names.items()
    }
    # A hidden type is compared by way of the public names that led to it.
    leading = spread(new, old, hidden)
    return {path: names.get(path, set()) | each for path, each in leading.items()}


def _names_in(symbols: Collection[str], packages: Collection[str]) -> Names:
    names: Names = {}
    for symbol in symbols:
        for import_path, rest in _splits(symbol):
            if import_path in packages:
                names.setdefault(import_path, set()).update(rest[:1])
    return names


def _splits(symbol: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to read a symbol as a package, then perhaps a name and a member. An import path may have dots too."""
    for count in range(3):
        import_path, *rest = symbol.rsplit(".", count)
        yield import_path, rest
