"""Lines of a caller's code that worked, to show a break by."""

import re
from collections.abc import Sequence

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.typescript.model import (
    ANY,
    CALL,
    GLOBAL_PREFIX,
    INDEXES,
    NEW,
    THIS,
    UNDEFINED,
    UNSTATED,
    Array,
    Constant,
    Function,
    Keyword,
    Member,
    Predicate,
    Rigid,
    Shape,
    Signature,
    Tuple,
    Type,
    options_of,
)
from semver_bot._surfaces.typescript.rendering import rendered, short
from semver_bot._surfaces.typescript.resolving.references import entity_of, global_name
from semver_bot._surfaces.typescript.resolving.scopes import Entity
from semver_bot._surfaces.typescript.types.evaluation import Evaluator
from semver_bot._surfaces.typescript.types.misfit import Misfit, Step

_PRIMITIVES = {
    "string": '"text"',
    "number": "1",
    "bigint": "1n",
    "symbol": "Symbol()",
    "object": "{}",
    "void": "undefined",
    "any": "null",
    "unknown": "null",
}
_MAX_DEPTH = 2
_MAX_MEMBERS = 4
_TYPE_LENGTH = 80
_IDENTIFIER = lazy_pattern(r"[^\W\d][\w$]*|\$[\w$]*")


def variable_for(name: str) -> str:
    """What a caller might call a value of the type with this name."""
    lowered = re.sub(r"^[A-Z]+(?![a-z])|^.", lambda match: match[0].lower(), name.rpartition(".")[2].lstrip("$_"))
    return (
        lowered if _IDENTIFIER.fullmatch(lowered) and lowered not in (name, "default", "function", "class") else "value"
    )


def type_name(name: str, entity: Entity) -> str:
    """With as many type arguments as it needs."""
    needed = ["any" for parameter in entity.first.type_parameters if parameter.default is None]
    return f"{name}<{', '.join(needed)}>" if needed else name


def accessed(owner: str, name: str) -> str:
    if name in (CALL, NEW):
        return owner if name == CALL else f"new {owner}"
    if name in INDEXES:
        return f"{owner}[key]"
    return f"{owner}.{name}" if _IDENTIFIER.fullmatch(name) else owner + (name if name[:1] == "[" else f'["{name}"]')


def usage_of(path: Sequence[str]) -> str:
    """What a caller writes for a public path, once its first name is imported."""
    names = ["main", *path[2:]] if "default" in path[1:2] else path[1:]
    return ".".join(names).removeprefix(GLOBAL_PREFIX)


def import_of(path: Sequence[str], *, is_value: bool = True) -> str:
    entry, *names = path
    if not names:
        return f'import "{entry}";'
    use = usage_of(path) if is_value else f"let value: {usage_of(path)}"
    if names[0].startswith(GLOBAL_PREFIX):
        return f'import "{entry}"; {use};'
    imported = "main" if names[0] == "default" else f"{{ {names[0]} }}"
    return f'import {imported} from "{entry}"; {use};'


def annotated(name: str, type_: Type, value: str) -> str:
    return f"const {name}: {short(rendered(type_), _TYPE_LENGTH)} = {value};"


class Examples:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator

    def use(self, expression: str, type_: Type) -> str:
        """An ordinary use: a call, if it can be called."""
        resolved = self._evaluator.resolved(type_)
        return f"{self.call(expression, resolved.signatures[0]) if isinstance(resolved, Function) else expression};"

    def call(self, callee: str, signature: Signature, position: int = -1, argument: str | None = None) -> str:
        """With the required arguments, and all up to a position."""
        length = max(
            position + 1, sum(not (parameter.optional or parameter.rest) for parameter in signature.parameters)
        )
        arguments = [
            self.value(one.type.element if one.rest and isinstance(one.type, Array) else one.type, one.name)
            for one in (signature.parameters[min(at, len(signature.parameters) - 1)] for at in range(length))
        ]
        if argument is not None and position >= 0:
            arguments[position] = argument
        return f"{callee}({', '.join(arguments)})"

    def failing_call(self, callee: str, misfit: Misfit) -> str:
        step, *trail = misfit.trail
        signature = step.signature or Signature((), (), UNSTATED)
        if step.into == "result" and isinstance(signature.result, Predicate):
            return _narrowing(callee, signature, signature.result)
        if step.into == "result" and signature.result == THIS:
            return f"const result: typeof {callee.rpartition('.')[0] or callee} = {self.call(callee, signature)};"
        if step.into == "result":
            return self.failing_read(self.call(callee, signature), signature.result, misfit, trail)
        if misfit.cause == "type-parameters" and not trail:
            types = (rendered(parameter.constraint or Keyword("unknown")) for parameter in signature.type_parameters)
            return self.call(f"{callee}<{short(', '.join(types), _TYPE_LENGTH)}>", signature) + ";"
        if step.into == "call" or step.position < 0 or not signature.parameters:
            return f"{self.call(callee, signature, len(signature.parameters) - 1)};"
        if misfit.cause == "parameter-required" and not trail:
            return f"{self.call(callee, signature)};"
        parameter = signature.parameters[min(step.position, len(signature.parameters) - 1)]
        argument = self.failing_value(parameter.type, misfit, trail, parameter.name)
        return f"{self.call(callee, signature, step.position, argument)};"

    def failing_read(self, expression: str, type_: Type, misfit: Misfit, trail: Sequence[Step]) -> str:
        if type_ == ANY:
            return f"{expression}.anything;"
        if not trail or any(step.into != "member" for step in trail):
            return annotated("result", type_, expression)
        for step in trail:
            expression = accessed(expression, step.name)
        if misfit.cause == "member-readonly":
            return f"{expression} = {self.value(misfit.target)};"
        return f"{expression};" if misfit.cause == "member-removed" else annotated("result", misfit.target, expression)

    def failing_value(self, type_: Type, misfit: Misfit, trail: Sequence[Step], name: str = "value") -> str:
        """A value of the old type that the new one rejects."""
        if not trail:
            return self.value(misfit.source, name)
        step, *rest = trail
        options = [option for option in options_of(self._evaluator.resolved(type_)) if option != UNDEFINED]
        for option in options:
            if step.into == "element" and isinstance(option, Array):
                return f"[{self.failing_value(option.element, misfit, rest)}]"
            shape = self._evaluator.shape(option) if step.into == "member" else None
            member = shape.by_name().get(step.name) if shape else None
            if shape and member and (rest or misfit.cause != "member-required"):
                return self.literal_with(shape, step.name, self.failing_value(member.type, misfit, rest))
        return self.value(next((option for option in options if self._evaluator.shape(option)), type_), name)

    def value(self, type_: Type, name: str = "value", depth: int = 0) -> str:
        """An expression of a type, or a variable that is taken to hold one."""
        resolved = options_of(self._evaluator.resolved(type_))[0]
        match resolved:
            case Constant(text):
                return text
            case Keyword(keyword):
                return _PRIMITIVES.get(keyword, keyword if keyword in ("null", "undefined") else name)
            case Array():
                return "[]"
            case Tuple(elements) if depth < _MAX_DEPTH:
                return f"[{', '.join(self.value(e.type, name, depth + 1) for e in elements if not e.rest)}]"
            case Function((signature, *_)) if depth < _MAX_DEPTH:
                listed = rendered(Function((Signature((), signature.parameters, UNSTATED),))).rpartition(" => ")[0]
                result = self.value(signature.result, "result", depth + 1)
                return f"{short(listed, _TYPE_LENGTH)} => {f'({result})' if result[0] == '{' else result}"
            case Rigid():
                return name or "value"
        entity, shape = entity_of(resolved), self._evaluator.shape(resolved)
        if shape and depth < _MAX_DEPTH and not (entity and entity.first.sort == "class"):
            return self._literal(shape.members, depth + 1)
        return name if name not in ("", "value") else variable_for(entity.name if entity else global_name(resolved))

    def literal_with(self, shape: Shape, name: str, value: str) -> str:
        return self._literal([member for member in shape.members if member.name != name], 1, f"{_key(name)}: {value}")

    def _literal(self, members: Sequence[Member], depth: int, *more: str) -> str:
        required = [
            one for one in members if not one.optional and one.is_visible and one.name not in (*INDEXES, CALL, NEW)
        ]
        entries = [f"{_key(one.name)}: {self.value(one.type, 'value', depth)}" for one in required[:_MAX_MEMBERS]]
        entries = ["...others", *entries, *more] if len(required) > _MAX_MEMBERS else [*entries, *more]
        return f"{{ {', '.join(entries)} }}" if entries else "{}"


def _narrowing(callee: str, signature: Signature, predicate: Predicate) -> str:
    call = f"{callee}({', '.join(parameter.name for parameter in signature.parameters if not parameter.optional)})"
    use = annotated("narrowed", predicate.type, predicate.name)
    return f"{call}; {use}" if predicate.asserts else f"if ({call}) {{ {use} }}"


def _key(name: str) -> str:
    return "key" if name in INDEXES else name if _IDENTIFIER.fullmatch(name) or name[:1] == "[" else f'"{name}"'
