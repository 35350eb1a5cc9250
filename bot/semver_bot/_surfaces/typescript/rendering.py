"""Types and declarations on one line, spelled the same however their source is laid out."""

import json

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.typescript.model import (
    CALL,
    INDEXES,
    NEW,
    NULL,
    UNDEFINED,
    UNSTATED,
    Array,
    Constant,
    Declaration,
    Function,
    Intersection,
    Keyword,
    Mapped,
    Member,
    Operation,
    Parameter,
    Predicate,
    Reference,
    Rigid,
    Shape,
    Signature,
    Tuple,
    Type,
    TypeParameter,
    Union,
    Variable,
    is_call,
)

_SHORT = 160
_NAME = lazy_pattern(r"[\w$]+|\[.*\]")
_MODIFIER = {True: "", False: "-"}


def rendered(type_: Type) -> str:
    match type_:
        case Keyword(name) | Variable(name) | Rigid(name) | Constant(name):
            return name
        case Reference(names, arguments, is_value, module):
            path = ".".join(names if module is None else (f'import("{module}")', *names))
            given = f"<{', '.join(map(rendered, arguments))}>" if arguments not in ((), (UNSTATED,)) else ""
            return f"{'typeof ' * is_value}{path}{given}"
        case Union(options):
            return " | ".join(text for _, text in sorted((o in (NULL, UNDEFINED), _operand(o)) for o in options))
        case Intersection(parts):
            return " & ".join(_operand(part, Union) for part in parts)
        case Array(element, readonly):
            return f"{'readonly ' * readonly}{_tight(element)}[]"
        case Tuple(elements, readonly):
            return f"{'readonly ' * readonly}[{', '.join(map(_parameter, elements))}]"
        case Function((signature,)):
            return f"{_heading(signature)} => {rendered(signature.result)}"
        case Function():
            return rendered(Shape((Member(CALL, type_, is_method=True),)))
        case Shape():
            return _shape(type_)
        case Predicate(name, asserted, asserts):
            return f"{'asserts ' * asserts}{name} is {rendered(asserted)}"
        case Mapped():
            return _mapped(type_)
        case Operation() if not is_call(type_):
            return _operation(type_)
    return "inferred"


def rendered_signature(name: str, signature: Signature) -> str:
    is_silent = signature.result == UNSTATED or name == "constructor"
    return name + _heading(signature) + ("" if is_silent else f": {rendered(signature.result)}")


def rendered_member(member: Member) -> str:
    is_constructor = member.name == NEW and member.static
    words = {
        member.access: member.access != "public",
        "static": member.static and not is_constructor,
        "abstract": member.abstract,
        "readonly": member.readonly,
    }
    prefix = "".join(f"{word} " for word, applies in words.items() if applies)
    if member.name in INDEXES:
        return f"{prefix}[key: {member.name[1:-1]}]: {rendered(member.type)}"
    spelled = member.name if _NAME.fullmatch(member.name) else json.dumps(member.name, ensure_ascii=False)
    name = {CALL: "", NEW: "constructor" if is_constructor else "new "}.get(
        member.name, spelled
    ) + "?" * member.optional
    if member.is_method and isinstance(member.type, Function):
        return "; ".join(prefix + rendered_signature(name, signature) for signature in member.type.signatures)
    return prefix + name + _annotation(member.type)


def rendered_declaration(name: str, declaration: Declaration) -> str:
    """The named members of a class, an interface or an enum are left out: they are symbols of their own."""
    heading = (
        f"{declaration.modifier} {declaration.sort} {name}{_type_parameters(declaration.type_parameters)}".lstrip()
    )
    match declaration.sort, declaration.type:
        case "function", Function(signatures):
            return "; ".join(f"function {rendered_signature(name, signature)}" for signature in signatures)
        case "class" | "interface" | "enum", Shape(members, bases):
            listed = ", ".join(rendered(base).removeprefix("typeof ") for base in bases if base != UNSTATED)
            heading += f" extends {listed}" if listed else ""
            unnamed = tuple(member for member in members if member.name in (CALL, NEW) and not member.static)
            return f"{heading} {rendered(Shape(unnamed))}" if unnamed else heading
        case "type", aliased:
            return f"{heading} = {rendered(aliased)}"
    return heading + _annotation(declaration.type)


def short(text: str, limit: int = _SHORT) -> str:
    return text if len(text) <= limit else f"{text[: limit - 1]}…"


def _shape(shape: Shape) -> str:
    """What an object literal spreads is left out, like all else that only the compiler would spell."""
    listed = "; ".join(sorted(rendered_member(member) for member in shape.members if member.is_visible))
    spelled = [base for base in shape.bases if base != UNSTATED and not (isinstance(base, Reference) and base.is_value)]
    return " & ".join([f"{{ {listed} }}" if listed else "{}", *map(rendered, spelled)])


def _annotation(type_: Type) -> str:
    return "" if type_ == UNSTATED or is_call(type_) else f": {rendered(type_)}"


def _heading(signature: Signature) -> str:
    receiver = [Parameter("this", signature.receiver)] if signature.receiver else []
    listed = ", ".join(map(_parameter, (*receiver, *signature.parameters)))
    return f"{_type_parameters(signature.type_parameters)}({listed})"


def _parameter(parameter: Parameter) -> str:
    dots, mark = "..." * parameter.rest, "?" * parameter.optional
    if not parameter.name:
        return f"{dots}{rendered(parameter.type)}{mark}"
    if default := dict(parameter.defaults).get(""):
        return f"{parameter.name}{_annotation(parameter.type)} = {rendered(default).removeprefix('typeof ')}"
    return f"{dots}{parameter.name}{mark}{_annotation(parameter.type)}"


def _type_parameters(parameters: tuple[TypeParameter, ...]) -> str:
    listed = ", ".join(
        parameter.name
        + (f" extends {rendered(parameter.constraint)}" if parameter.constraint else "")
        + (f" = {rendered(parameter.default)}" if parameter.default else "")
        for parameter in parameters
    )
    return f"<{listed}>" if listed else ""


def _mapped(mapped: Mapped) -> str:
    [key] = mapped.type_parameters
    readonly = "" if mapped.readonly is None else f"{_MODIFIER[mapped.readonly]}readonly "
    optional = "" if mapped.optional is None else f"{_MODIFIER[mapped.optional]}?"
    rename = f" as {rendered(mapped.rename)}" if mapped.rename else ""
    over = rendered(key.constraint or UNSTATED)
    return f"{{ {readonly}[{key.name} in {over}{rename}]{optional}: {rendered(mapped.value)} }}"


def _operation(operation: Operation) -> str:
    match operation.operator, operation.operands:
        case "index", (container, key):
            return f"{_tight(container)}[{rendered(key)}]"
        case "conditional", (checked, wanted, then, otherwise):
            return f"{_operand(checked)} extends {_operand(wanted)} ? {rendered(then)} : {rendered(otherwise)}"
        case "template", parts:
            texts = (part.text.strip('"') if isinstance(part, Constant) else f"${{{rendered(part)}}}" for part in parts)
            return f"`{''.join(texts)}`"
    return f"{operation.operator} {' extends '.join(_operand(o, Union, Intersection) for o in operation.operands)}"


def _operand(type_: Type, *looser: type) -> str:
    """In parentheses, if it binds more loosely than what it stands in."""
    is_conditional = isinstance(type_, Operation) and type_.operator == "conditional"
    return f"({rendered(type_)})" if is_conditional or isinstance(type_, (Function, *looser)) else rendered(type_)


def _tight(type_: Type) -> str:
    text = _operand(type_, Union, Intersection)
    return f"({text})" if text.startswith(("keyof ", "readonly ", "infer ", "typeof ")) else text
