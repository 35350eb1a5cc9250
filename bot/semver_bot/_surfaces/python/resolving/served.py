"""The names that a module has though no statement declares them, and what it gives for them.

A `__getattr__`, a store into `globals()` and a function that does either for the module all come down to a `Served`.
"""

import ast
from collections.abc import Iterable, Iterator

from semver_bot._surfaces.python.reading.expressions import (
    arguments_of,
    dotted_name,
    head_of,
    last_word,
    parse_expression,
    source_of,
    string_of,
)
from semver_bot._surfaces.python.reading.records import (
    ASKED_NAME,
    Effects,
    Function,
    Handover,
    Import,
    Served,
    Variable,
)
from semver_bot._surfaces.python.reading.side_effects import applied, arguments_by_parameter
from semver_bot._surfaces.python.reading.stores import hands_over_module
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.name_lists import grouped_names, names_in
from semver_bot._surfaces.python.resolving.targets import (
    Definition,
    Name,
    OwnModule,
    Package,
    Scope,
    Target,
    is_variable,
)


def ways_of(scope: Scope) -> tuple[Served, ...]:
    return scope.file.served + _installed(scope) if scope.file.handovers else scope.file.served


@per_package(())
def _installed(scope: Scope) -> tuple[Served, ...]:
    return tuple(way for handover in scope.file.handovers for way in _installed_by(scope, handover))


def _installed_by(scope: Scope, handover: Handover) -> tuple[Served, ...]:
    call = parse_expression(handover.call)
    if not isinstance(call, ast.Call):
        return (Served(None),)
    if _serves_the_stub(scope, handover):
        return ()
    callee = scope.package.resolve(scope, head_of(call))
    is_read = isinstance(callee, Definition) and isinstance(callee.declared, Function)
    tables = tuple(_tables_by_module(scope, call))
    if isinstance(callee, Definition) and (ways := _ways_given_by(callee, call, handover.makes_hook, scope)):
        return tables + ways
    has_table = any(isinstance(part, ast.Dict) for part in ast.walk(call))
    if has_table and (handover.makes_hook or not is_read):
        return (*tables, Served(source_of(call)))  # It is taken to serve what it mentions.
    return (Served(None),) if handover.makes_hook and not tables else tables


def added_to_all(scope: Scope) -> Iterator[str]:
    """The names that a call gives, by module or as extra keywords, to a function that writes this one's `__all__`."""
    for call in (parse_expression(handover.call) for handover in scope.file.handovers):
        if isinstance(call, ast.Call) and (tables := list(_tables_by_module(scope, call))):
            match scope.package.resolve(scope, head_of(call)):
                case Definition(declared=Function(signature=signature, effects=Effects(adds_to_all=True))):
                    extra = {each.arg for each in call.keywords} - {each.name for each in signature.parameters}
                    yield from (name for name in extra if name and not name.startswith("_"))
                    yield from _listed_by(scope, tables)


def is_served_from_its_stub(scope: Scope) -> bool:
    """Whether the module imports, on demand, what its stub says it does."""
    return any(_serves_the_stub(scope, handover) for handover in scope.file.handovers)


def _serves_the_stub(scope: Scope, handover: Handover) -> bool:
    """A maker of hooks that is told no names, but only where the module lies, has nothing else to go by."""
    call = parse_expression(handover.call)
    given = set(map(source_of, arguments_of(call))) if isinstance(call, ast.Call) else set()
    has_stub = scope.package.modules[scope.module].stub is not None
    return handover.makes_hook and has_stub and given == {"__name__", "__file__"}


def _tables_by_module(scope: Scope, call: ast.Call) -> Iterator[Served]:
    """The arguments that list names under the module that has them: `{"pages": ["Page", "render"]}`."""
    for table in arguments_of(call):
        names = grouped_names(scope, table)
        homes = {name: string_of(key) or "" for name, key in names.listed.items()}
        if homes and all(_module_named(scope, home) for home in set(homes.values())):
            yield Served(repr(homes))
            if not names.complete:
                yield Served(None)


def _module_named(scope: Scope, text: str) -> bool:
    return any(path in scope.package.modules for path in _readings_of(scope, text))


def _readings_of(scope: Scope, text: str) -> tuple[str, str]:
    """A path in a table may be written as an import is, or relative to the package with no dot."""
    return scope.absolute(text), f"{scope.module}.{text}"


def _ways_given_by(callee: Definition, call: ast.Call, makes_hook: bool, caller: Scope) -> tuple[Served, ...]:
    function = callee.declared
    if not isinstance(function, Function) or function.effects is None:
        return ()
    ways = list(function.effects.hook) if makes_hook else []
    for parameter, given in arguments_by_parameter(function, call).items():
        if hands_over_module(given):
            ways += function.effects.through.get(parameter, ())
    return applied(ways, function, call, is_at_home=callee.scope is caller)


def way_of_serving(scope: Scope, name: str) -> Served | None:
    """The way in which the module surely has the name."""
    for way in ways_of(scope):
        if surely_serves(scope, way, name):
            return way
        if way.names is None and (module := _forwarded_to(scope, way)) and scope.package.attribute(module, name):
            return way
    return None


def is_only_served(package: Package, name: Name) -> bool:
    """Whether a module has the name at run time, though no statement shows it to a type checker."""
    module, member = name
    scope = next(package.scopes(module, typed=True), None)
    if scope is None or member in scope.file.members or member in scope.file.typing_members:
        return False
    return way_of_serving(scope, member) is not None


def surely_serves(scope: Scope, way: Served, name: str) -> bool:
    if way.names is None:
        return False
    names = names_in(scope, way.names)
    return name in names.listed or (name in names.mentioned and not way.is_stored)


def may_serve(scope: Scope, ways: Iterable[Served], name: str) -> bool:
    """Whether a part of one of the ways that cannot be read could supply the name."""
    for way in ways:
        if way.names is None:
            if not _forwarded_to(scope, way):
                return True
            continue
        names = names_in(scope, way.names)
        # A hook's table is taken to mention all that it serves. What is stored may be computed from anything.
        if names.may_have(name) or (way.is_stored and names.mentioned):
            return True
    return False


def listed_names(scope: Scope) -> list[str]:
    """The names that the module's ways surely serve, and list."""
    return _listed_by(scope, ways_of(scope))


def _listed_by(scope: Scope, ways: Iterable[Served]) -> list[str]:
    return [name for way in ways if way.names for name in names_in(scope, way.names).listed]


def served_target(scope: Scope, name: str, typed: bool) -> Target | None:
    package, served = scope.package, way_of_serving(scope, name)
    if served is None:
        return None
    if declared := scope.file.typing_members.get(name):
        return package.follow(scope, declared, name, typed)
    if module := _forwarded_to(scope, served):
        return package.attribute(module, name, typed)
    if isinstance(served.result, Import) and served.result.name != ASKED_NAME:
        return package.follow(scope, served.result, name, typed)
    for clue in clues_to(scope, served, name):
        if found := _named_by(scope, clue, name, typed):
            return found
    submodule = f"{scope.module}.{name}"
    return OwnModule(submodule) if submodule in package.modules else Definition(scope, name, Variable())


def clues_to(scope: Scope, served: Served, name: str) -> list[ast.expr]:
    """What may tell where a served name comes from: its entry in the table, and what is returned."""
    clues = []
    if served.names and (entry := names_in(scope, served.names).listed.get(name)):
        is_the_value_itself = served.is_stored and not dotted_name(entry)
        clues += [] if is_the_value_itself else [entry]
    if isinstance(served.result, Variable) and served.result.value:
        clues.append(parse_expression(served.result.value.replace(ASKED_NAME, name)))
    return clues


def _forwarded_to(scope: Scope, served: Served) -> str | None:
    """The package's module in `return getattr(module, name)`."""
    match served.result:
        case Import(module=module, name=name) if name == ASKED_NAME:
            return scope.absolute(module) if scope.absolute(module) in scope.package.modules else None
        case Variable(value=str(value)) if (owner := value.removesuffix(f".{ASKED_NAME}")) in scope.file.members:
            found = scope.package.resolve(scope, owner)
            return found.name if isinstance(found, OwnModule) and owner != value else None
    return None


def _named_by(scope: Scope, clue: ast.expr, name: str, typed: bool) -> Target | None:
    """A clue is `Real`, `".module"`, `"module:Real"`, a pair of strings, or `Real` beside some words of advice."""
    if path := _imported_on_the_spot(clue):
        return _at_path(scope, path, name, typed)
    package = scope.package
    parts: list[ast.expr] = getattr(clue, "elts", [clue])
    strings = list(filter(None, map(string_of, parts)))
    thing = next((part for part in parts if string_of(part) is None), None)
    dotted = dotted_name(thing) if thing else None
    if dotted and dotted.partition(".")[0] in scope.file.members:
        found = package.resolve(scope, dotted, typed)
        if isinstance(found, OwnModule):
            return package.attribute(found.name, strings[0] if strings else name, typed) or found
        if thing is clue or not is_variable(found):
            return found
    return _at_path(scope, ".".join(strings).replace(":", "."), name, typed) if strings else None


def _imported_on_the_spot(clue: ast.expr) -> str | None:
    """`module.Real` for `import_module("module").Real`."""
    match clue:
        case ast.Attribute(ast.Call(function, [ast.Constant(str(module)), *_]), member):
            return f"{module}.{member}" if last_word(function) == "import_module" else None
    return None


def _at_path(scope: Scope, text: str, name: str, typed: bool) -> Target | None:
    """The text names the module that has the name, or the thing itself."""
    package = scope.package
    for path in _readings_of(scope, text):
        for module, _, member in ((path, "", name), path.rpartition(".")):
            if module in package.modules and (found := package.attribute(module, member, typed)):
                return found
    return None
