"""Works out the type that an annotation stands for, through imports and aliases."""

import ast

from semver_bot._surfaces.python.reading.expressions import (
    argument,
    dotted_name,
    last_word,
    parse_expression,
    source_of,
)
from semver_bot._surfaces.python.reading.records import Class, Function, Signature, TypeParameter, Variable
from semver_bot._surfaces.python.resolving.classes import bases_of, body_of, declares, is_marker
from semver_bot._surfaces.python.resolving.memo import per_package
from semver_bot._surfaces.python.resolving.size import is_huge
from semver_bot._surfaces.python.resolving.targets import Definition, External, Target, is_class, is_variable, member_of
from semver_bot._surfaces.python.stdlib import standard_class, typing_name
from semver_bot._surfaces.python.types.model import (
    ANY,
    NEVER,
    NONE,
    Callback,
    Exactly,
    Nominal,
    Type,
    TypeVariable,
    Union,
    Unread,
    builtin,
    members_of,
    parts_of,
    union,
)

_WRAPPERS = {"Annotated", "Final", "ClassVar", "Required", "NotRequired", "ReadOnly", "InitVar"}
_FORMS_OUTSIDE_TYPING = {"collections.abc.Callable": "Callable", "dataclasses.InitVar": "InitVar"}
_SYNONYMS = {"Text": "str", "LiteralString": "str", "TypeGuard": "bool", "TypeIs": "bool"}


@per_package(Unread("recursive"))
def type_of(home: Definition, annotation: str | None) -> Type:
    if annotation is None:
        return ANY
    type_ = _read(home, parse_expression(annotation))
    return Unread(annotation) if is_huge(type_, parts_of) else type_


def aliased_type(variable: Definition) -> Type | None:
    """What a variable stands for, if it looks like a type alias."""
    declared = variable.declared
    if not isinstance(declared, Variable) or declared.value is None or declared.varies:
        return None
    is_generic_or_union = isinstance(parse_expression(declared.value), ast.Subscript | ast.BinOp)
    is_alias = declared.annotation.endswith("TypeAlias") if declared.annotation else is_generic_or_union
    return type_of(variable, declared.value) if is_alias else None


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
    found = _resolve(home, dotted)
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


def _resolve(home: Definition, dotted: str) -> Target:
    nested = home.parent and dotted != home.name and member_of(home.parent, dotted)
    if nested and (is_class(nested) or (dotted.lstrip("_")[:1].isupper() and is_variable(nested))):
        return nested
    return home.scope.package.resolve(home.scope, dotted, typed=True)


def type_parameters_around(home: Definition) -> dict[str, TypeParameter]:
    """Those that the definition and its class declare in brackets."""
    declared = home.declared
    parts: tuple[Class | Signature, ...] = (body_of(home.parent),) if home.parent else ()
    if isinstance(declared, Function):
        parts += (declared.signature, *declared.overloads)
    elif isinstance(declared, Class):
        parts += (declared,)
    return {parameter.name: parameter for part in parts for parameter in part.type_parameters}


def _type_parameter(home: Definition, name: str) -> TypeVariable | None:
    if (parameter := type_parameters_around(home).get(name)) is None:
        return None
    if parameter.bound is None:
        return TypeVariable(name, None)
    bound = parse_expression(parameter.bound)
    choices = bound.elts if isinstance(bound, ast.Tuple) else [bound]
    return TypeVariable(name, union(*(type_of(home, source_of(each)) for each in choices)))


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
    name = _FORMS_OUTSIDE_TYPING.get(found.name) or typing_name(found.name)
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
            inputs = nodes[0] if nodes else None
            parameters = tuple(_read(home, each) for each in inputs.elts) if isinstance(inputs, ast.List) else None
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
        # `typing.List` is `list`, and `Type[A | B]` is `type[A] | type[B]`.
        cls = External(f"{known.__module__}.{known.__name__}") if name else found
        arguments = tuple(_read(home, each) for each in nodes)
        if known is type and arguments:
            return union(*(Nominal(cls, (each,)) for each in members_of(arguments[0])))
        return Nominal(cls, arguments)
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


def type_argument_count(cls: Definition) -> int | None:
    """How many types stand in the class's brackets. None where it has no plain list of type parameters."""
    body = body_of(cls)
    if declares(cls, "__class_getitem__") or any(parameter.is_optional for parameter in body.type_parameters):
        return None
    for base in map(parse_expression, body.bases):
        if isinstance(base, ast.Subscript) and last_word(base) in ("Generic", "Protocol"):
            variables = base.slice.elts if isinstance(base.slice, ast.Tuple) else [base.slice]
            is_plain = all(_is_required(_resolve(cls, source_of(each))) for each in variables)
            return len(variables) if is_plain else None
    is_plain = all(is_marker(base) for base in bases_of(cls))
    return len(body.type_parameters) if body.type_parameters or is_plain else None


def _is_required(variable: Target) -> bool:
    """Whether it is a `TypeVar` with no default."""
    if not (isinstance(variable, Definition) and isinstance(variable.declared, Variable)):
        return False
    call = parse_expression(variable.declared.value or "")
    return isinstance(call, ast.Call) and last_word(call) == "TypeVar" and argument(call, None, "default") is None
