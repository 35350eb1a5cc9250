"""Which modules, and which names in them, are public."""

from collections.abc import Callable, Iterable, Iterator

from msgspec import Struct

from semver_bot._languages.python.layout import has_public_name
from semver_bot._surfaces.python.reading.records import Import
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.name_lists import all_names
from semver_bot._surfaces.python.resolving.names import Names
from semver_bot._surfaces.python.resolving.served import added_to_all, is_served_from_its_stub, listed_names
from semver_bot._surfaces.python.resolving.targets import (
    UNKNOWN,
    Definition,
    External,
    OwnModule,
    Package,
    Scope,
    Target,
    is_variable,
    is_withdrawn,
)


class Exports(Struct, frozen=True):
    """The names that a module offers, whether or not the module itself is public."""

    own: frozenset[str] = frozenset()
    """Those that are known with no look at what it star-imports."""
    stars: tuple[str, ...] = ()
    """The modules whose names it hands on."""
    listed: frozenset[str] = frozenset()
    """Those that `__all__` has."""
    is_closed: bool = False
    """There is an `__all__`, and it could be read in full."""


@per_package(False)
def is_public_module(package: Package, module: str) -> bool:
    if module not in package.modules or not has_public_name(module):
        return False
    parent = module.rpartition(".")[0]
    is_internal = any(scope.file.marks.internal for scope in package.scopes(module))
    return not is_internal and (not parent or is_public_module(package, parent))


def offered_names(package: Package, module: str) -> frozenset[str]:
    exports = exports_of(package, module)
    return exports.own.union(*(each.own for each in _behind_stars(package, exports.stars, lambda _: True)))


def offers(package: Package, module: str, name: str) -> bool:
    """Whether the name is among `offered_names`. It parses only the star-imported files that may have it."""
    exports = exports_of(package, module)
    sources = _behind_stars(package, exports.stars, lambda source: package.may_bind(source, name))
    return name in exports.own or any(name in each.own for each in sources)


def _behind_stars(package: Package, stars: Iterable[str], is_of_interest: Callable[[str], bool]) -> Iterator[Exports]:
    pending = list(stars)
    seen = set(pending)
    for module in pending:
        if is_of_interest(module):
            yield (exports := _exports_to_a_star(package, module))
            pending += (star for star in exports.stars if star not in seen)
            seen.update(exports.stars)


@per_package(Exports())
def exports_of(package: Package, module: str) -> Exports:
    scopes = list(package.scopes(module))
    if scopes and is_served_from_its_stub(scopes[0]):
        return Exports(frozenset(name for name in scopes[-1].file.members if not name.startswith("_")))
    lists = list(filter(None, map(all_names, scopes)))
    # An `__all__` that the source leaves empty may be filled by compiled code, for which the stub speaks.
    decisive = next((each for each in lists if each != Names()), lists[0] if lists else None)
    if decisive and decisive.complete:
        names = frozenset(decisive.listed).union(*map(added_to_all, scopes))
        return Exports(names, listed=names, is_closed=True)
    listed = frozenset(name for each in lists for name in each.listed)
    handing_on = [scope for scope in scopes if scope.is_stub or package.modules[module].is_package]
    return Exports(listed.union(*map(_offered, scopes)), _stars_of(handing_on), listed)


@per_package(Exports())
def _exports_to_a_star(package: Package, module: str) -> Exports:
    """A star import also brings what a plain module has imported for others."""
    exports = exports_of(package, module)
    if exports.is_closed:
        return exports
    names = set(exports.own - {"__version__"} | exports.listed)
    scopes = list(package.scopes(module))
    for scope in scopes:
        imports = ((name, each) for name, each in scope.file.members.items() if isinstance(each, Import))
        names |= {name for name, each in imports if each.unused and name[0] != "_" and _is_reexport(scope, each)}
    return Exports(frozenset(names), _stars_of(scopes))


def _stars_of(scopes: Iterable[Scope]) -> tuple[str, ...]:
    return tuple(scope.absolute(star) for scope in scopes for star in scope.file.stars)


def _offered(scope: Scope) -> Iterator[str]:
    is_package = scope.package.modules[scope.module].is_package
    for name, declared in {**scope.file.typing_members, **scope.file.members}.items():
        is_version = name == "__version__" and "." not in scope.module
        if (name.startswith("_") and not is_version) or declared.incidental:
            continue
        if not isinstance(declared, Import) or declared.explicit or (is_package and _is_reexport(scope, declared)):
            yield name
    yield from (name for name in listed_names(scope) if name.isidentifier() and not name.startswith("_"))


def _is_reexport(scope: Scope, imported: Import) -> bool:
    """From the package's own modules; or from elsewhere in the project, and for no use of its own."""
    module = scope.absolute(imported.module)
    if imported.name is None or scope.is_stub or not scope.package.is_own(module):
        return False
    return imported.unused or f"{module}.".startswith(f"{scope.module}.")


@per_package(())
def nearby_paths(definition: Definition) -> tuple[str, ...]:
    """Its public paths in its own module and the packages above. Finding all others would mean reading every file."""
    if definition.declared.marks.internal:
        return ()
    if definition.parent:
        outer = () if definition.name.startswith("_") else nearby_paths(definition.parent)
        return tuple(f"{path}.{definition.name}" for path in outer)
    package, parts = definition.scope.package, definition.scope.module.split(".")
    return tuple(
        f"{module}.{definition.name}"
        for module in (".".join(parts[:depth]) for depth in range(1, len(parts) + 1))
        if is_public_module(package, module)
        and offers(package, module, definition.name)
        and definition in (package.attribute(module, definition.name, typed) for typed in (False, True))
    )


def target_of(package: Package, module: str, name: str) -> Target | None:
    """What the name is at run time, or what a stub says of it where the source does not tell."""
    found = package.attribute(module, name)
    if not (isinstance(found, External) or is_variable(found)):
        return found
    typed = package.attribute(module, name, typed=True)
    is_declared = isinstance(typed, Definition) and typed.scope.is_stub
    is_assigned = isinstance(found, Definition) and found.name in found.scope.file.members
    return typed if is_declared and not (is_assigned and is_variable(typed)) else found


def public_target(package: Package, module: str, name: str) -> Target | None:
    if not offers(package, module, name):
        return None
    found = target_of(package, module, name)
    if isinstance(found, OwnModule) and found.name == f"{module}.{name}":
        return None  # Modules are compared by themselves.
    if found == UNKNOWN:  # Where it comes from cannot be read, but `__all__` vouches for it.
        return External(f"{module}.{name}") if name in exports_of(package, module).listed else None
    return None if found is None or is_withdrawn(found, name) else found
