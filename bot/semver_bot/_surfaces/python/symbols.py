"""A package's public symbols, all of them or one by name."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._findings import Symbol
from semver_bot._model import Deprecation, shortest_first
from semver_bot._surfaces.python.display import describe, describe_forms, sort_of
from semver_bot._surfaces.python.reading.records import Class, Variable
from semver_bot._surfaces.python.resolving.classes import (
    declaration_of,
    find_member,
    is_public_member,
    member_names,
    private_part,
    stored_member,
)
from semver_bot._surfaces.python.resolving.decorators import has_decorator
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of, module_deprecation, path_deprecation
from semver_bot._surfaces.python.resolving.exports import is_public_module, offered_names, offers, public_target
from semver_bot._surfaces.python.resolving.fields import generator_of
from semver_bot._surfaces.python.resolving.forms import Form, constructor_of, forms_of
from semver_bot._surfaces.python.resolving.targets import Definition, External, Package, Target, is_class
from semver_bot._surfaces.python.stdlib import is_standard
from semver_bot._surfaces.python.types.annotations import type_of
from semver_bot._surfaces.python.types.model import Nominal, Type, parts_of


def all_symbols(package: Package) -> Iterator[Symbol]:
    found: dict[Target, list[tuple[str, Symbol]]] = defaultdict(list)
    for module in sorted(package.modules):
        if is_public_module(package, module) and package.modules[module].files:
            yield (parent := _module_symbol(package, module))
            for name in sorted(offered_names(package, module)):
                if target := public_target(package, module, name):
                    found[target].append((name, parent))
    for target, places in found.items():
        by_path = {f"{parent.name}.{name}": (name, parent) for name, parent in places}
        first, *aliases = shortest_first(by_path)
        symbol = replace(_top_symbol(package, *by_path[first], target), aliases=tuple(aliases))
        yield symbol
        yield from _members(symbol, target)


def _split_module(package: Package, path: str) -> tuple[str, list[str]]:
    """The longest start of a dotted path that is a module, and the names after it."""
    parts = path.split(".")
    depth = next((n for n in range(len(parts), 0, -1) if ".".join(parts[:n]) in package.modules), 0)
    # A package may offer a function under the name of the module that defines it.
    is_hidden = depth > 1 and public_target(package, ".".join(parts[: depth - 1]), parts[depth - 1])
    if is_hidden and not any(offers(package, ".".join(parts[:depth]), name) for name in parts[depth : depth + 1]):
        depth -= 1
    return ".".join(parts[:depth]), parts[depth:]


def find_symbol(package: Package, path: str) -> Symbol | None:
    module, names = _split_module(package, path)
    if not is_public_module(package, module):
        return None
    symbol = _module_symbol(package, module)
    if not names:
        return symbol
    if (target := public_target(package, module, names[0])) is None:
        return None
    symbol = _top_symbol(package, names[0], symbol, target)
    if isinstance(target, Definition):
        target = package.class_of_instance(target) or target
    for name in names[1:]:
        if not (isinstance(target, Definition) and is_class(target)):
            return None
        if name == "__init__":
            target = declaration_of(target, name) or target
        elif (target := _public_member(target, name)) is None:
            return None
        symbol = _symbol(name, symbol, target)
    return symbol


def _module_symbol(package: Package, module: str) -> Symbol:
    outer = module.rpartition(".")[0]
    parent = _module_symbol(package, outer) if outer else None
    is_experimental = any(scope.file.marks.experimental for scope in package.scopes(module))
    return Symbol(
        surface="python",
        name=module,
        sort="module",
        signature="module",
        path=next(iter(package.modules[module].files), ""),
        line=1,
        deprecation=module_deprecation(package, module) or (parent.deprecation if parent else None),
        experimental=is_experimental or bool(parent and parent.experimental),
    )


def _top_symbol(package: Package, name: str, module: Symbol, target: Target) -> Symbol:
    if isinstance(target, Definition) and target.scope.module != module.name:
        home = _module_symbol(package, target.scope.module)
        module = replace(module, experimental=module.experimental or home.experimental)
    symbol = _symbol(name, module, target)
    return replace(symbol, deprecation=path_deprecation(package, module.name, name) or symbol.deprecation)


def _symbol(name: str, parent: Symbol, target: Target) -> Symbol:
    aliases = tuple(f"{alias}.{name}" for alias in parent.aliases)
    symbol = replace(
        parent,
        name=f"{parent.name}.{name}",
        aliases=aliases,
        sort="member" if parent.sort in ("class", "member") else sort_of(target),
        signature=name,
        parts=(),
        deprecated_parts={},
        foreign_types=(),
    )
    if not isinstance(target, Definition):
        return replace(symbol, markable=False)
    forms = [] if isinstance(target.declared, Variable) else forms_of(target)
    return replace(
        symbol,
        parts=tuple(dict.fromkeys(parameter.name for form in forms for parameter in form.parameters)),
        deprecated_parts=_deprecated_parts(forms),
        sealed=parent.sealed or target.declared.marks.sealed or has_decorator(target, "sealed"),
        signature=describe(name, target, with_value=False),
        path=target.location[0],
        line=target.location[1],
        deprecation=deprecation_of(target) or parent.deprecation,
        markable=not isinstance(target.declared, Variable) and target.name == name,
        experimental=parent.experimental or target.declared.marks.experimental,
        foreign_types=_foreign_types(target, forms),
    )


def _deprecated_parts(forms: list[Form]) -> dict[str, Deprecation]:
    marked = (form.home.declared.marks.deprecated_parts for form in forms)
    return {name: Deprecation(message) for parts in marked for name, message in parts}


def _members(symbol: Symbol, cls: Target) -> Iterator[Symbol]:
    if not (isinstance(cls, Definition) and is_class(cls)):
        return
    inside = private_part(cls).inside
    names = {name for each in inside for name in member_names(each)}
    if (names & {"__init__", "__new__"} or generator_of(cls)) and (forms := constructor_of(cls)):
        yield replace(_symbol("__init__", symbol, forms[0].home), signature=describe_forms("__init__", forms))
    for name in sorted(names):
        if member := _public_member(cls, name):
            yield (inner := _symbol(name, symbol, member))
            yield from _members(inner, member)


def _public_member(cls: Definition, name: str) -> Definition | None:
    stored = stored_member(cls, name)
    declared, member = stored or declaration_of(cls, name), stored or find_member(cls, name)
    return member if declared and is_public_member(declared) and isinstance(member, Definition) else None


def _foreign_types(definition: Definition, forms: list[Form]) -> tuple[str, ...]:
    declared = definition.declared
    annotations: list[str | None]
    if isinstance(declared, Class):
        annotations = list(declared.bases)
    elif isinstance(declared, Variable):
        annotations = [declared.annotation]
    else:
        annotations = [p.annotation for form in forms for p in form.parameters if not p.name.startswith("_")]
        annotations += [form.signature.returns for form in forms]
    names = {name for annotation in annotations for name in _external_names(type_of(definition, annotation))}
    package = definition.scope.package
    return tuple(sorted(n for n in names if "." in n and not is_standard(n) and not package.is_own(n) and n[0] != "_"))


def _external_names(type_: Type) -> Iterator[str]:
    if isinstance(type_, Nominal) and isinstance(type_.of, External):
        yield type_.of.name
    yield from (name for part in parts_of(type_) for name in _external_names(part))
