"""Where the new version offers a definition, so that a caller can be sent there."""

import ast
from collections.abc import Iterable, Iterator

from semver_bot._languages.python.layout import has_public_name
from semver_bot._languages.python.syntax import parse
from semver_bot._model import shortest_first
from semver_bot._surfaces.python.migrating.library import Item, Library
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
    """The shortest public path. The target may be of either version, and `seen_from` a path that it is known by."""
    if isinstance(target, External):
        is_foreign = target != UNKNOWN and not library.old.is_own(target.name)
        return target.name if is_foreign and has_public_name(target.name) else None
    if isinstance(target, OwnModule):
        paths = [target.name] if has_public_name(target.name) else []
    else:
        module, _, name = seen_from.rpartition(".")
        is_offered = is_public_module(target.scope.package, module) and offers(target.scope.package, module, name)
        paths = [*nearby_paths(target), *([seen_from] if is_offered else [])]
    return next((path for path in shortest_first(paths) if is_usable(library, library.at(path))), None)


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
