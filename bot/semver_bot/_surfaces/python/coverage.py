"""What the surface sees of a tree. It reads only the top-level modules, and those that the pull request touches."""

from collections.abc import Collection, Iterator

from semver_bot._errors import Unreadable
from semver_bot._languages.python.layout import Module, has_public_name
from semver_bot._languages.python.manifests import BUILD_FILES
from semver_bot._model import BlindSpot
from semver_bot._surfaces.interface import Coverage
from semver_bot._surfaces.python.resolving.name_lists import all_names
from semver_bot._surfaces.python.resolving.served import may_serve, way_of_serving, ways_of
from semver_bot._surfaces.python.resolving.targets import Package, Scope
from semver_bot._surfaces.python.stdlib import is_standard

_ANY_NAME = "a_name_that_no_table_has"
_ADD_A_STUB = "Commit a `.pyi` stub beside it."


def coverage_of(package: Package, touched: Collection[str]) -> Coverage:
    public = {name: module for name, module in package.modules.items() if has_public_name(name)}
    has_api = any(module.files or module.compiled for module in public.values())
    spots = list(_in_build_configuration(package, touched)) if has_api else []
    for name, module in public.items():
        if "." not in name or module.source in touched or module.compiled in touched:
            spots += _in_module(package, name, module)
    return Coverage(has_api, tuple(spots))


def _in_build_configuration(package: Package, touched: Collection[str]) -> Iterator[BlindSpot]:
    if not any(path in touched for path in BUILD_FILES):
        return
    from semver_bot._languages.python.wheels.contents import obstacle_in

    if (obstacle := obstacle_in(package.tree)) and obstacle.path in touched:
        message = f"{package.tree.root}{obstacle}, so what the wheel holds was not checked."
        yield BlindSpot("entry-unread", message, "Write the packages out in the build configuration.")


def _in_module(package: Package, name: str, module: Module) -> Iterator[BlindSpot]:
    root = package.tree.root
    if module.stub:
        return
    if module.source is None:
        if module.compiled:
            message = f"{root}{module.compiled} is compiled, so the names in `{name}` were not read."
            yield BlindSpot("entry-unread", message, _ADD_A_STUB)
        return
    try:
        source = _unread_source(next(package.scopes(name)))
    except Unreadable as error:
        yield BlindSpot("entry-unread", f"{error.path} cannot be read: {error.cause}.", "Mend the file.")
        return
    if source:
        message = f"{root}{module.source} takes names from {source}, so not all of `{name}` was read."
        yield BlindSpot("entry-unread", message, _ADD_A_STUB)


def _unread_source(scope: Scope) -> str | None:
    """What gives the module public names that cannot be listed."""
    listed = all_names(scope)
    is_closed = listed is not None and listed.complete
    if listed and is_closed:
        declared = scope.file.members.keys() | scope.file.typing_members.keys()
        unaccounted = [name for name in listed.listed if name not in declared and not way_of_serving(scope, name)]
        wanted = [name for name in unaccounted if f"{scope.module}.{name}" not in scope.package.modules]
    else:
        wanted = [_ANY_NAME]
    if not wanted:
        return None
    # A `__getattr__` that answers for any name mostly redirects or refuses old ones, and offers none of its own.
    ways = [way for way in ways_of(scope) if way.is_stored or way.names or is_closed]
    if any(may_serve(scope, ways, name) for name in wanted) and not (is_closed and scope.file.stars):
        return "code that computes them"
    if is_closed or scope.package.modules[scope.module].is_package:
        for star in map(scope.absolute, scope.file.stars):
            source = scope.package.modules.get(star)
            if not (source and source.files) and not is_standard(star):
                return f"`{star}`, which has no source here"
    return None
