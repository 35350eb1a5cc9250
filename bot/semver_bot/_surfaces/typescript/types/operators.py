"""The type operators and the standard utility types. Each gives None where its operands are not known in full."""

import json
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import prod
from typing import Protocol

from msgspec.structs import replace

from semver_bot._surfaces.typescript.model import (
    ANY,
    CALL,
    INDEXES,
    NEVER,
    NEW,
    NULL,
    NUMBER,
    STRING,
    SYMBOL,
    THIS,
    UNDEFINED,
    UNKNOWN,
    UNSTATED,
    Array,
    Constant,
    Function,
    Intersection,
    Keyword,
    Mapped,
    Member,
    Operation,
    Predicate,
    Reference,
    Shape,
    Signature,
    Tuple,
    Type,
    options_of,
    union,
)
from semver_bot._surfaces.typescript.resolving.references import global_name
from semver_bot._surfaces.typescript.traversal import substituted

_MAX_COMBINATIONS = 1000
_CASES: dict[str, Callable[[str], str]] = {
    "Uppercase": str.upper,
    "Lowercase": str.lower,
    "Capitalize": lambda text: text[:1].upper() + text[1:],
    "Uncapitalize": lambda text: text[:1].lower() + text[1:],
}


class Evaluation(Protocol):
    """What an operator needs to know of its operands, which may themselves be operations."""

    def resolved(self, type_: Type) -> Type: ...

    def shape(self, type_: Type) -> Shape | None: ...


def applied(evaluator: Evaluation, operation: Operation) -> Type | None:
    match operation.operator, operation.operands:
        case "keyof", (operand,) if shape := _whole_shape(evaluator, operand):
            return union(_key_type(member.name) for member in _properties(shape))
        case "index", (container, key):
            return indexed(evaluator, container, key)
        case "call", operands:
            return evaluator.resolved(called(evaluator, *operands))
        case "template", parts:
            choices = [_texts(evaluator, part) for part in parts]
            if all(choices) and prod(map(len, choices)) <= _MAX_COMBINATIONS:
                return union(_string("".join(chosen)) for chosen in product(*choices))
    return None


def called(evaluator: Evaluation, callee: Type, *arguments: Type) -> Type:
    """What a call gives. Which overload it picks, and the type arguments left out, only the compiler can tell."""
    match _signatures(evaluator, callee, CALL):
        case (Signature(parameters, _, result),) if result != THIS and not isinstance(result, Predicate):
            names = [parameter.name for parameter in parameters]
            return substituted(result, dict.fromkeys(names, UNSTATED) | dict(zip(names, arguments, strict=False)))
    return UNSTATED


def indexed(evaluator: Evaluation, container: Type, key: Type) -> Type | None:
    container, names = evaluator.resolved(container), _keys(evaluator, key)
    if isinstance(container, Array) and names == ["[number]"]:
        return evaluator.resolved(container.element)
    if isinstance(container, Tuple) and names and not any(element.rest for element in container.elements):
        chosen = [e.type for at, e in enumerate(container.elements) if "[number]" in names or str(at) in names]
        return evaluator.resolved(union(chosen)) if chosen else None
    members = shape.by_name() if (shape := evaluator.shape(container)) else {}
    if not names or not all(name in members for name in names):
        return None
    return evaluator.resolved(union(read_type(members[name]) for name in names))


def mapped(evaluator: Evaluation, type_: Mapped) -> Type | None:
    [key] = type_.type_parameters
    names = _keys(evaluator, key.constraint) if key.constraint and not type_.rename else None
    if names is None:
        return None
    # Over `keyof T`, each member keeps the modifiers that it has in `T`.
    match key.constraint:
        case Operation("keyof", (operand,)):
            origin = evaluator.shape(operand)
        case _:
            origin = None
    originals = origin.by_name() if origin else {}
    members = []
    for name in names:
        original = originals.get(name, Member(name, ANY))
        value = substituted(type_.value, {key.name: _key_type(name)})
        optional = original.optional if type_.optional is None else type_.optional
        if type_.optional is False and original.optional:
            value = _without(evaluator, value, (UNDEFINED,))
        readonly = original.readonly if type_.readonly is None else type_.readonly
        members.append(replace(original, type=value, optional=optional, readonly=readonly, is_method=False))
    return Shape(tuple(members))


def intersected(parts: Sequence[Type]) -> Type:
    """An intersection of resolved types, distributed over their unions."""
    choices = [options_of(part) for part in parts]
    if prod(map(len, choices)) > _MAX_COMBINATIONS:
        return Intersection(tuple(parts))
    return union(map(_simplified, product(*choices)))


def utility(evaluator: Evaluation, name: str, arguments: tuple[Type, ...]) -> Type | None:
    match name, arguments:
        case "PropertyKey", ():
            return union((STRING, NUMBER, SYMBOL))
        case "NoInfer", (operand,):
            return evaluator.resolved(operand)
        case "Record", (key, value) if (names := _keys(evaluator, key)) is not None:
            return Shape(tuple(Member(name, value) for name in names))
        case "Partial" | "Required" | "Readonly", (operand,):
            return _each(evaluator, operand, lambda option: _modified(evaluator, name, option))
        case "Pick" | "Omit", (operand, key):
            return _selection(evaluator, operand, key, keep=name == "Pick")
        case "Exclude" | "Extract", (operand, pattern):
            return _filtered(evaluator, operand, pattern, keep=name == "Extract")
        case "NonNullable", (operand,) if all(_is_plain(evaluator, o) for o in options_of(evaluator.resolved(operand))):
            return _without(evaluator, operand, (NULL, UNDEFINED))
        case "Awaited", (operand,):
            return _each(evaluator, operand, lambda option: _awaited(evaluator, option))
        case "ReturnType" | "InstanceType" | "Parameters" | "ConstructorParameters", (operand,):
            signatures = _signatures(evaluator, operand, CALL if name in ("ReturnType", "Parameters") else NEW)
            if signatures and not (last := signatures[-1]).type_parameters:
                return evaluator.resolved(last.result) if "Type" in name else Tuple(last.parameters)
        case _, (operand,) if name in _CASES and (texts := _texts(evaluator, operand)):
            return union(_string(_CASES[name](text)) for text in texts)
    return None


def read_type(member: Member) -> Type:
    """What reading a member gives."""
    return union((member.type, UNDEFINED)) if member.optional else member.type


def _simplified(parts: Iterable[Type]) -> Type:
    flat = dict.fromkeys(p for part in parts for p in (part.parts if isinstance(part, Intersection) else (part,)))
    if ANY in flat:
        return ANY
    implied = {UNKNOWN, *(part.primitive for part in flat if isinstance(part, Constant))}
    kept = [part for part in flat if part not in implied]
    primitives = [part for part in kept if isinstance(part, (Constant, Keyword)) and part != Keyword("object")]
    is_empty = NEVER in flat or len(primitives) > 1 or (len(kept) > 1 and (NULL in flat or UNDEFINED in flat))
    return NEVER if is_empty else Intersection(tuple(kept)) if len(kept) > 1 else next(iter(kept), UNKNOWN)


def _each(evaluator: Evaluation, operand: Type, change: Callable[[Type], Type | None]) -> Type | None:
    results = [change(option) for option in options_of(evaluator.resolved(operand))]
    return union(filter(None, results)) if all(results) else None


def _modified(evaluator: Evaluation, name: str, operand: Type) -> Type | None:
    if isinstance(operand, (Keyword, Constant)):
        return operand if operand not in (ANY, UNKNOWN) else None
    if isinstance(operand, (Array, Tuple)):
        return replace(operand, readonly=True) if name == "Readonly" else None
    if (shape := evaluator.shape(operand)) is None:
        return None
    modifier = {"readonly": True} if name == "Readonly" else {"optional": name == "Partial"}
    members = tuple(replace(member, **modifier) for member in _properties(shape))
    return Shape(members, tuple(Reference((name,), (base,)) for base in shape.bases))


def _selection(evaluator: Evaluation, operand: Type, key: Type, *, keep: bool) -> Type | None:
    shape, names = evaluator.shape(operand), _keys(evaluator, key)
    if shape is None or names is None:
        return None
    members = tuple(member for member in _properties(shape) if (member.name in names) == keep)
    is_complete = keep and len(members) == len(names)
    unread = (Reference(("Pick" if keep else "Omit",), (base, key)) for base in shape.bases)
    return Shape(members, () if is_complete else tuple(unread))


def _filtered(evaluator: Evaluation, operand: Type, pattern: Type, *, keep: bool) -> Type | None:
    options, wanted = (options_of(evaluator.resolved(type_)) for type_ in (operand, pattern))
    are_simple = all(isinstance(one, (Keyword, Constant)) and one not in (ANY, UNKNOWN) for one in wanted)
    if not are_simple or Keyword("object") in wanted or not all(_is_plain(evaluator, option) for option in options):
        return None
    matching = [o for o in options if o in wanted or (isinstance(o, Constant) and o.primitive in wanted)]
    return union(option for option in options if (option in matching) == keep)


def _awaited(evaluator: Evaluation, operand: Type) -> Type | None:
    if isinstance(operand, Reference) and global_name(operand) in ("Promise", "PromiseLike"):
        return evaluator.resolved(Reference(("Awaited",), operand.arguments))
    return operand if _is_plain(evaluator, operand) else None


def _signatures(evaluator: Evaluation, operand: Type, name: str) -> tuple[Signature, ...]:
    member = shape.by_name().get(name) if (shape := evaluator.shape(operand)) else None
    return member.type.signatures if member and isinstance(member.type, Function) else ()


def _is_plain(evaluator: Evaluation, type_: Type) -> bool:
    return isinstance(type_, (Keyword, Constant, Array, Tuple)) or evaluator.shape(type_) is not None


def _without(evaluator: Evaluation, type_: Type, unwanted: tuple[Type, ...]) -> Type:
    return union(option for option in options_of(evaluator.resolved(type_)) if option not in unwanted)


def _whole_shape(evaluator: Evaluation, type_: Type) -> Shape | None:
    return shape if (shape := evaluator.shape(type_)) and not shape.bases else None


def _properties(shape: Shape) -> list[Member]:
    return [one for one in shape.members if one.is_visible and one.access == "public" and one.name not in (CALL, NEW)]


def _keys(evaluator: Evaluation, key: Type) -> list[str] | None:
    """The member names that a key type stands for."""
    names = []
    for option in options_of(evaluator.resolved(key)):
        if isinstance(option, Constant):
            names.append(_text(option))
        elif isinstance(option, Keyword) and f"[{option.name}]" in INDEXES:
            names.append(f"[{option.name}]")
        elif option != NEVER:
            return None
    return names


def _key_type(name: str) -> Type:
    return Keyword(name[1:-1]) if name in INDEXES else _string(name)


def _texts(evaluator: Evaluation, type_: Type) -> list[str]:
    options = options_of(evaluator.resolved(type_))
    texts = [_text(option) for option in options if isinstance(option, Constant)]
    return texts if len(texts) == len(options) else []


def _text(constant: Constant) -> str:
    return str(json.loads(constant.text)) if constant.primitive == STRING else constant.text


def _string(text: str) -> Constant:
    return Constant(json.dumps(text, ensure_ascii=False))
