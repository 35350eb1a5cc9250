"""Annotations in one normal form, whichever way they were spelled."""

import ast

from msgspec import Struct

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    dotted_name,
    last_word,
    parse_expression,
    source_of,
)
from semver_bot._surfaces.python.reading.records import Function, Variable
from semver_bot._surfaces.python.resolving.classes import body_of, is_class
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.package import Definition, External, Target, member_of
from semver_bot._surfaces.python.resolving.stdlib import standard_class, typing_name

_WRAPPERS = {"Annotated", "Final", "ClassVar", "Required", "NotRequired", "ReadOnly", "InitVar"}
_SYNONYMS = {"Text": "str", "LiteralString": "str", "TypeGuard": "bool", "TypeIs": "bool"}


class Nominal(Struct, frozen=True):
    """A class with its type arguments. A tuple of any length has `REST` as its last."""

    of: Definition | External
    arguments: tuple["Type", ...] = ()


class Union(Struct, frozen=True):
    members: tuple["Type", ...]


class Exactly(Struct, frozen=True):
    """`None`, or one value of a `Literal`."""

    text: str
    cls: "Type"


class Callback(Struct, frozen=True):
    parameters: tuple["Type", ...] | None
    result: "Type"


class TypeVariable(Struct, frozen=True):
    name: str
    bound: "Type | None"


class Unread(Struct, frozen=True):
    text: str


Type = Nominal | Union | Exactly | Callback | TypeVariable | Unread

ANY = Unread("Any")
REST = Unread("...")
NEVER = Union(())
NONE = Exactly("None", Nominal(External("types.NoneType")))


def builtin(name: str) -> Nominal:
    return Nominal(External(f"builtins.{name}"))


def members_of(type_: Type) -> tuple[Type, ...]:
    return type_.members if isinstance(type_, Union) else (type_,)


def union(*types: Type) -> Type:
    members = tuple(dict.fromkeys(member for each in types for member in members_of(each)))
    return members[0] if len(members) == 1 else Union(members)


@per_package(Unread("recursive"))
def type_of(home: Definition, annotation: str | None) -> Type:
    return ANY if annotation is None else _read(home, parse_expression(annotation))


def _read(home: Definition, node: ast.expr) -> Type:
    match node:
        case ast.Constant(value=None):
            return NONE
        case ast.Constant(value=str(text)):
            return _read(home, parse_expression(text))
        case ast.BinOp(left=left, op=ast.BitOr(), right=right):
            return union(_read(home, left), _read(home, right))
        case ast.Subscript(value=generic, slice=index) if dotted := dotted_name(generic):
            return _named(home, dotted, index.elts if isinstance(index, ast.Tuple) and index.elts else [index])
        case ast.Name() | ast.Attribute() if dotted := dotted_name(node):
            return _named(home, dotted, [])
    return Unread(source_of(node))


def _named(home: Definition, dotted: str, arguments: list[ast.expr]) -> Type:
    if variable := _type_parameter(home, dotted):
        return variable
    found = resolve_in_annotation(home, dotted)
    if isinstance(found, External):
        return _special_form(home, found, arguments) or Nominal(found, tuple(_read(home, each) for each in arguments))
    if isinstance(found, Definition) and is_class(found):
        return Nominal(found, tuple(_read(home, each) for each in arguments))
    if isinstance(found, Definition) and isinstance(found.declared, Variable) and found.declared.value:
        if found.declared.varies:
            return Unread(found.name)
        value = parse_expression(found.declared.value)
        if isinstance(value, ast.Call):
            return _made_by_call(found, value)
        return _substitute(type_of(found, found.declared.value), [_read(home, each) for each in arguments])
    return Unread(found.name)


def resolve_in_annotation(home: Definition, dotted: str) -> Target:
    nested = home.parent and dotted != home.name and member_of(home.parent, dotted)
    if nested and (
        is_class(nested)
        or (isinstance(nested.declared, Variable) and not nested.declared.annotation and dotted[0].isupper())
    ):
        return nested
    return home.scope.package.resolve(home.scope, dotted, typed=True)


def _type_parameter(home: Definition, name: str) -> TypeVariable | None:
    declared = home.declared
    own = declared.signature.type_parameters if isinstance(declared, Function) else ()
    own += tuple(pair for overload in getattr(declared, "overloads", ()) for pair in overload.type_parameters)
    bounds = dict((body_of(home.parent).type_parameters if home.parent else ()) + own)
    if name not in bounds:
        return None
    bound = parse_expression(bounds[name] or "")
    choices = [type_of(home, source_of(each)) for each in getattr(bound, "elts", [bound])]
    return TypeVariable(name, union(*choices) if bounds[name] else None)


def _made_by_call(variable: Definition, call: ast.Call) -> Type:
    if last_word(call) == "TypeAliasType" and (value := argument(call, 1, "value")):
        return type_of(variable, source_of(value))
    if last_word(call) != "TypeVar":
        return Unread(variable.name)
    limits = call.args[1:] or list(filter(None, [argument(call, None, "bound")]))
    return TypeVariable(
        variable.name, union(*(type_of(variable, source_of(each)) for each in limits)) if limits else None
    )


def _special_form(home: Definition, found: External, nodes: list[ast.expr]) -> Type | None:
    is_callable = found.name == "collections.abc.Callable"
    name = (
        found.name.rpartition(".")[2] if is_callable or found.name == "dataclasses.InitVar" else typing_name(found.name)
    )
    match name:
        case "Any":
            return ANY
        case "Never" | "NoReturn":
            return NEVER
        case "Union" | "Optional":
            return union(*(_read(home, each) for each in nodes), *([NONE] if name == "Optional" else []))
        case "Literal":
            return union(*(_literal(home, each) for each in nodes))
        case "Callable":
            parameters = (
                tuple(_read(home, each) for each in nodes[0].elts) if nodes and isinstance(nodes[0], ast.List) else None
            )
            return Callback(parameters, _read(home, nodes[-1]) if nodes else ANY)
        case "Self":
            return TypeVariable("Self", Nominal(home.parent) if home.parent else None)
        case "AnyStr":
            return TypeVariable(name, union(builtin("str"), builtin("bytes")))
        case str() if name in _WRAPPERS:
            return _read(home, nodes[0]) if nodes else ANY
        case str() if name in _SYNONYMS:
            return builtin(_SYNONYMS[name])
    if known := standard_class(found.name):
        return Nominal(
            External(f"{known.__module__}.{known.__name__}") if name else found,
            tuple(_read(home, each) for each in nodes),
        )
    return None


def _literal(home: Definition, node: ast.expr) -> Type:
    try:
        value = ast.literal_eval(node)
    except (ValueError, TypeError):
        if isinstance(node, ast.Attribute) and isinstance(owner := _read(home, node.value), Nominal):
            return Exactly(f"{last_word(node.value)}.{node.attr}", owner)
        return _read(home, node)
    return NONE if value is None else Exactly(repr(value), builtin(type(value).__name__))


def _substitute(alias: Type, arguments: list[Type]) -> Type:
    """A generic alias with its variables filled in, in the order in which they first appear."""
    chosen: dict[TypeVariable, Type] = {}

    def fill(type_: Type) -> Type:
        match type_:
            case TypeVariable():
                return chosen.setdefault(type_, arguments[len(chosen)] if len(chosen) < len(arguments) else ANY)
            case Union(members=members):
                return union(*map(fill, members))
            case Nominal(of=of, arguments=inner):
                return Nominal(of, tuple(map(fill, inner)))
            case Callback(parameters=parameters, result=result):
                return Callback(parameters and tuple(map(fill, parameters)), fill(result))
        return type_

    return Nominal(alias.of, tuple(arguments)) if isinstance(alias, Nominal) and not alias.arguments else fill(alias)


def spell(type_: Type) -> str:
    match type_:
        case Nominal(of=of, arguments=arguments):
            name = of.name.rpartition(".")[2]
            return f"{name}[{', '.join(map(spell, arguments))}]" if arguments else name
        case Union(members=members):
            return " | ".join(map(spell, members)) or "Never"
        case Exactly(text=text):
            return text if type_ == NONE else f"Literal[{text}]"
        case Callback(parameters=parameters, result=result):
            inputs = "..." if parameters is None else f"[{', '.join(map(spell, parameters))}]"
            return f"Callable[{inputs}, {spell(result)}]"
        case TypeVariable(name=name):
            return name
    return type_.text
