"""The names that a module's `__getattr__` serves, and what it gives for them."""

import ast

from semver_bot._surfaces.python.reading.expressions import dotted_name, parse_expression, string_of
from semver_bot._surfaces.python.reading.records import ASKED_NAME, Import, Served, Variable
from semver_bot._surfaces.python.resolving.name_lists import names_in
from semver_bot._surfaces.python.resolving.targets import Definition, OwnModule, Scope, Target


def way_of_serving(scope: Scope, name: str) -> Served | None:
    """The way in which the name is surely served."""
    for served in scope.file.served:
        if served.names is not None:
            names = names_in(scope, served.names)
            if name in names.listed or (name in names.mentioned and not names.complete):
                return served
        elif (module := _forwarded_to(scope, served)) and scope.package.attribute(module, name):
            return served
    return None


def serves_unknown_names(scope: Scope) -> bool:
    for served in scope.file.served:
        if served.names is None:
            if not _forwarded_to(scope, served):
                return True
        elif not (names := names_in(scope, served.names)).complete and (names.grows or not names.mentioned):
            return True
    return False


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
    found = (_named_by(scope, lead, name, typed) for lead in leads_of(scope, served, name))
    return next(filter(None, found), Definition(scope, name, Variable()))


def leads_of(scope: Scope, served: Served, name: str) -> list[ast.expr]:
    """What may tell where a served name comes from: its entry in the table, and what is returned."""
    entry = names_in(scope, served.names).listed.get(name) if served.names else None
    returned = served.result.value if isinstance(served.result, Variable) else None
    return list(filter(None, (entry, parse_expression(returned.replace(ASKED_NAME, name)) if returned else None)))


def _forwarded_to(scope: Scope, served: Served) -> str | None:
    """The package's module in `return getattr(module, name)`."""
    match served.result:
        case Import(module=module, name=name) if name == ASKED_NAME:
            return scope.absolute(module) if scope.absolute(module) in scope.package.modules else None
        case Variable(value=str(value)) if (owner := value.removesuffix(f".{ASKED_NAME}")) in scope.file.members:
            found = scope.package.resolve(scope, owner)
            return found.name if isinstance(found, OwnModule) and owner != value else None
    return None


def _named_by(scope: Scope, lead: ast.expr, name: str, typed: bool) -> Target | None:
    """A lead is `Real`, `".module"`, `"module:Real"` or a pair of strings."""
    package = scope.package
    if dotted := dotted_name(lead):
        return package.resolve(scope, dotted, typed) if dotted.partition(".")[0] in scope.file.members else None
    text = ".".join(filter(None, map(string_of, getattr(lead, "elts", [lead])))).replace(":", ".")
    for path in (scope.absolute(text), f"{scope.module}.{text}") if text else ():
        for module, _, member in ((path, "", name), path.rpartition(".")):
            if module in package.modules and (found := package.attribute(module, member, typed)):
                return found
    return None
