"""What the surface sees of a tree. It parses only the top-level modules, and those that the pull request touches."""

from collections.abc import Collection, Iterable, Iterator

from semver_bot._errors import Unreadable
from semver_bot._languages.python.layout import Module, has_public_name
from semver_bot._languages.python.manifests import BUILD_FILES
from semver_bot._model import BlindSpot
from semver_bot._surfaces.interface import Coverage
from semver_bot._surfaces.python.reading.records import Class, Served
from semver_bot._surfaces.python.resolving.classes import declaration_of
from semver_bot._surfaces.python.resolving.exports import exports_of, nearby_paths
from semver_bot._surfaces.python.resolving.name_lists import names_in
from semver_bot._surfaces.python.resolving.names import ANY_SHAPE
from semver_bot._surfaces.python.resolving.served import may_serve, way_of_serving, ways_of
from semver_bot._surfaces.python.resolving.targets import Definition, Package, Scope
from semver_bot._surfaces.python.stdlib import is_standard
from semver_bot._text import listing

_ANY_NAME = "a_name_that_no_table_has"
_COMPUTED = "code that computes them"
_MAX_MODULES_NAMED = 3


def coverage_of(package: Package, touched: Collection[str]) -> Coverage:
    public = {name: module for name, module in package.modules.items() if has_public_name(name)}
    if not any(module.files or module.compiled for module in public.values()):
        return Coverage(has_api=False)
    spots = [*_in_build_configuration(package, touched), *_in_compiled_modules(package, public.values())]
    for name, module in package.modules.items():
        is_at_the_top = name in public and "." not in name
        if module.source and not module.stub and (is_at_the_top or module.source in touched):
            spots += _in_source(package, name)
    return Coverage(has_api=True, blind_spots=tuple(spots))


def _in_build_configuration(package: Package, touched: Collection[str]) -> Iterator[BlindSpot]:
    if not any(path in touched for path in BUILD_FILES):
        return
    from semver_bot._languages.python.wheels.contents import obstacle_in

    if (obstacle := obstacle_in(package.tree)) and obstacle.path in touched:
        message = f"{package.tree.root}{obstacle}, so what the wheel holds was not checked."
        yield BlindSpot("entry-unread", message, "Write the packages out in the build configuration.")


def _in_compiled_modules(package: Package, modules: Iterable[Module]) -> Iterator[BlindSpot]:
    paths = sorted(package.tree.root + module.compiled for module in modules if module.compiled and not module.files)
    if len(paths) == 1:
        message = f"{paths[0]} is compiled, so its names were not read."
        yield BlindSpot("entry-unread", message, "Commit a `.pyi` stub beside it.")
    elif paths:
        others = len(paths) - _MAX_MODULES_NAMED
        named = ", ".join(paths[:_MAX_MODULES_NAMED]) + (f" and {others} more" if others > 0 else "")
        message = f"{named} are compiled, so their names were not read."
        yield BlindSpot("entry-unread", message, "Commit a `.pyi` stub beside each.")


def _in_source(package: Package, module: str) -> Iterator[BlindSpot]:
    try:
        scope = next(package.scopes(module))
        source = _unread_source(scope) if has_public_name(module) else None
        classes = sorted(_classes_with_computed_members(scope))
    except Unreadable as error:
        if has_public_name(module):
            yield BlindSpot("entry-unread", f"{error.path} cannot be read: {error.cause}.", "Mend the file.")
        return
    if classes:
        message = f"{package.tree.root}{scope.path} computes members of {listing(classes)}, and those were not read."
        yield BlindSpot("entry-unread", message, "Commit a `.pyi` stub beside it.")
    if source:
        message = f"{package.tree.root}{scope.path} takes names from {source}, so not all of `{module}` was read."
        yield BlindSpot("entry-unread", message, "Commit a `.pyi` stub beside it.")


def _classes_with_computed_members(scope: Scope) -> Iterator[str]:
    """A class that a later statement stores into is never deferred, so only one that uses `locals()` needs parsing."""
    for name, declared in scope.declarations_with("locals()"):
        if isinstance(declared, Class):
            cls = Definition(scope, name, declared)
            shapes = (shape for way in declared.served for shape in _shapes_stored(scope, way))
            if any(declaration_of(cls, shape) is None for shape in shapes):
                yield from nearby_paths(cls)[:1]


def _shapes_stored(scope: Scope, way: Served) -> set[str]:
    """The patterns of the public names that a store may make, but does not surely. Most are plain names."""
    if not (way.is_stored and way.names):
        return set()
    names = names_in(scope, way.names)
    return {ANY_SHAPE} if names.mentioned else {shape for shape in names.shapes if not shape.startswith("_")}


def _unread_source(scope: Scope) -> str | None:
    """What gives the module public names that cannot be followed to a definition."""
    package, ways = scope.package, ways_of(scope)
    star = _star_with_no_source(scope)
    if not (ways or star):
        return None
    exports = exports_of(package, scope.module)
    if exports.is_closed:
        undeclared = exports.listed - scope.file.members.keys() - scope.file.typing_members.keys()
        names = (name for name in undeclared if f"{scope.module}.{name}" not in package.modules)
        unread = [name for name in names if not way_of_serving(scope, name)]
        if unread and scope.file.stars:
            return star  # To follow the stars that have a source would cost too much.
        return _COMPUTED if any(may_serve(scope, ways, name) for name in unread) else None
    if any(_has_unlisted_names(scope, way, exports.own) for way in ways):
        return _COMPUTED
    return star if package.modules[scope.module].is_package else None


def _has_unlisted_names(scope: Scope, way: Served, offered: Collection[str]) -> bool:
    # A `__getattr__` that warns, or that answers for any name, redirects old names and offers none of its own.
    if way.names is None or way.warnings:
        return False
    if may_serve(scope, [way], _ANY_NAME):
        return True
    mentioned = (name for name in names_in(scope, way.names).mentioned if name.isidentifier() and name[0] != "_")
    possible = _shapes_stored(scope, way).union(mentioned)
    return any(name not in offered and f"{scope.module}.{name}" not in scope.package.modules for name in possible)


def _star_with_no_source(scope: Scope) -> str | None:
    for star in map(scope.absolute, scope.file.stars):
        source = scope.package.modules.get(star)
        if not (source and source.files) and not is_standard(star):
            return f"`{star}`, which has no source here"
    return None
