"""Where the new version offers a definition, so that a caller can be sent there."""

import ast
from collections.abc import Iterable, Iterator

from semver_bot._languages.python.layout import has_public_name
from semver_bot._languages.python.syntax import parse
from semver_bot._model import shortest_first
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.reading.expressions import Def, statements_in, string_of
from semver_bot._surfaces.python.reading.records import Variable
from semver_bot._surfaces.python.resolving.exports import is_public_module, nearby_paths, offers
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.targets import UNKNOWN, Definition, External, OwnModule, Scope, Target


def is_usable(library: Library, item: Item) -> bool:
    """Whether the new version has it, with no deprecation on the way to it."""
    return (
        item.new not in (None, UNKNOWN)
        and not library.fate(item)
        and (not item.owner or is_usable(library, item.owner))
    )


def path_to(library: Library, target: Target, seen_from: str = "") -> str | None:
    """The shortest public path that is not deprecated. The target may be of either version."""
    usable = (path for path in _public_paths(target, seen_from) if is_usable(library, library.at(path)))
    return _foreign_path(library, target) or next(usable, None)


def any_path_to(library: Library, target: Target, seen_from: str) -> str | None:
    """Even a deprecated one, from which the next pass goes on."""
    present = (path for path in _public_paths(target, seen_from) if library.at(path).new not in (None, UNKNOWN))
    return path_to(library, target, seen_from) or next(present, None)


def _foreign_path(library: Library, target: Target) -> str | None:
    is_foreign = isinstance(target, External) and target != UNKNOWN and not library.old.is_own(target.name)
    return target.name if is_foreign and has_public_name(target.name) else None


def _public_paths(target: Target, seen_from: str) -> list[str]:
    """The public ones in its own version. `seen_from` is a path that it is known by there."""
    if not isinstance(target, Definition):
        return [target.name] if isinstance(target, OwnModule) and has_public_name(target.name) else []
    package, (module, _, name) = target.scope.package, seen_from.rpartition(".")
    is_offered = is_public_module(package, module) and offers(package, module, name)
    return shortest_first([*nearby_paths(target), seen_from] if is_offered else nearby_paths(target))


def namesakes(library: Library, name: str) -> Iterator[Definition]:
    """What the new version declares under the name, in modules that did not."""
    for module in library.new.modules:
        if library.new.may_bind(module, name) and (scope := next(library.new.scopes(module), None)):
            found = library.new.attribute(module, name) if name in scope.file.members else None
            if isinstance(found, Definition) and found.scope is scope and not _declares(library, module, name):
                yield found


def _declares(library: Library, module: str, name: str) -> bool:
    found = library.old.attribute(module, name) if module in library.old.modules else None
    return isinstance(found, Definition) and found.scope.module == module


def is_same_definition(old: Definition, new: Definition) -> bool:
    """Docstrings, annotations and layout aside."""
    if isinstance(old.declared, Variable) and isinstance(new.declared, Variable):
        is_plain = old.declared.value is not None and not (old.declared.varies or new.declared.varies)
        return is_plain and old.declared.value == new.declared.value
    before, after = (_definitions_in(each.scope).get((each.name, each.location[1])) for each in (old, new))
    return before is not None and after is not None and _essence(before) == _essence(after)


@per_package({})
def _definitions_in(scope: Scope) -> dict[tuple[str, int], ast.AST]:
    statements = statements_in(parse(scope.package.tree, scope.path).body)
    return {(each.name, each.lineno): each for each in statements if isinstance(each, Def | ast.ClassDef)}


def _essence(part: object) -> object:
    if isinstance(part, list):
        return [_essence(each) for each in part if not (isinstance(each, ast.Expr) and string_of(each.value))]
    if not isinstance(part, ast.AST):
        return repr(part)
    fields: Iterable[tuple[str, object]] = ast.iter_fields(part)
    return type(part), [_essence(value) for name, value in fields if name not in ("annotation", "returns", "kind")]
