"""The types and values of constant expressions, and the types of variables that do not state one."""

import codecs
import json
import operator
import re
from collections.abc import Callable, Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any, Protocol, TypeVar

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go.reading.terms import UNKNOWN, Term, spell, substitute, walk
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.package import File, Site

T = TypeVar("T")
Value = bool | int | Fraction | bytes

# Where two untyped constants meet, the later of these wins.
_DEFAULT_TYPES = {
    "bool": Term("basic", "bool"),
    "string": Term("basic", "string"),
    "int": Term("basic", "int"),
    "rune": Term("basic", "int32", label="rune"),
    "float": Term("basic", "float64"),
    "imaginary": Term("basic", "complex128"),
}
_COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    **{sign: getattr(operator, name) for sign, name in _COMPARISONS.items()},
    "+": operator.add,
    "-": operator.sub,
    "*": lambda left, right: Fraction(left) * right,
    "/": Fraction,
    "%": lambda left, right: left - right * int(Fraction(left, right)),
    "&": operator.and_,
    "&&": operator.and_,
    "|": operator.or_,
    "||": operator.or_,
    "^": operator.xor,
    "&^": lambda left, right: left & ~right,
    "<<": lambda left, right: left << min(right, _MAX_BITS),
    ">>": operator.rshift,
}
# Past these bounds a value counts as unknown. The compiler's own are lower.
_MAX_BITS = 4096
_MAX_STRING_BYTES = 1 << 16
_MAX_REFERENCES = 80
_MAX_FORMULA = 200
_COUNTS_THE_OTHERS = lazy_pattern(r"^(?:Num|Max)[A-Z]|[a-z](?:Count|Max)$")


class Resolver(Protocol):
    """What evaluation needs of a `Build`, which in turn needs the value of each array's length."""

    cursor: Cursor

    def remember(self, question: Hashable, answer: Callable[[], T], in_a_cycle: T) -> T: ...
    def lookup(self, key: str) -> Site | None: ...
    def key_of(self, name: Term, file: File) -> str: ...
    def resolve(self, term: Term, file: File) -> Term: ...
    def named(self, key: str) -> Term: ...
    def written_type(self, site: Site) -> Term: ...
    def underlying(self, type_: Term) -> Term: ...
    def is_own(self, type_: Term) -> bool: ...


class Operand(Struct, frozen=True):
    """What is known of an expression."""

    type: Term = UNKNOWN
    """For an untyped constant, the type that it takes by default."""
    untyped: bool = False
    value: Value | None = None
    formula: str = "?"
    """Stands in for a value that is not known."""

    @property
    def shown(self) -> str:
        if isinstance(self.value, bytes):
            return json.dumps(self.value.decode(errors="replace"), ensure_ascii=False)
        if isinstance(self.value, Fraction):
            with suppress(OverflowError):
                return repr(float(self.value))
        return self.formula if self.value is None else str(self.value).lower()

    def as_length(self) -> Term:
        return Term("unknown", self.formula) if self.value is None else Term("literal", self.shown)


def operand_of(build: Resolver, site: Site) -> Operand:
    """What a constant, variable or function amounts to."""

    def compute() -> Operand:
        declaration = site.declaration
        if declaration.value is None:
            return Operand(build.written_type(site))
        operand = _Evaluator(build, site.file, declaration.position).evaluate(declaration.value)
        if declaration.sort == "var":
            results = operand.type.parts if operand.type.form == "list" else (operand.type,)
            return Operand(results[declaration.position] if declaration.position < len(results) else UNKNOWN)
        return _convert(build, operand, build.written_type(site)) if declaration.type else operand

    unknown = Operand(formula=site.key)
    return unknown if build.cursor.depth > _MAX_REFERENCES else build.remember(("operand", site), compute, unknown)


def evaluate(build: Resolver, expression: Term, file: File) -> Operand:
    return _Evaluator(build, file, 0).evaluate(expression)


def is_enum_member(build: Resolver, constant: Site) -> bool:
    """Whether callers may have stored its value. A limit, a timeout or a version is meant to be used by name."""
    operand, declaration = operand_of(build, constant), constant.declaration
    if any(term.form == "iota" for term in walk(*declaration.terms)):
        return not operand.untyped and not _COUNTS_THE_OTHERS.search(declaration.name)
    return build.is_own(operand.type)


def result_of(function: Term) -> Term:
    """What a call gives: one type, or a list of them."""
    if function.form != "func":
        return UNKNOWN
    return function.inner.inner if len(function.inner.parts) == 1 else function.inner


class _Evaluator(Struct):
    build: Resolver
    file: File
    iota: int

    def evaluate(self, term: Term) -> Operand:
        match term.form:
            case "literal":
                return Operand(_DEFAULT_TYPES[term.label], True, _literal_value(term), term.key[:_MAX_FORMULA])
            case "iota":
                return _untyped("int", self.iota)
            case "name":
                return self._name(term)
            case "unary":
                return self._unary(term.key, self.evaluate(term.inner))
            case "chain":
                result = self.evaluate(term.parts[0])
                for operation in term.parts[1:]:
                    result = self._binary(result, operation.key, self.evaluate(operation.inner))
                return result
            case "call":
                return self._call(term.parts[0], term.parts[1:])
            case "value":
                return Operand(self.build.resolve(term.inner, self.file))
        return Operand()

    def _name(self, name: Term) -> Operand:
        key = self.build.key_of(name, self.file)
        if key in {"true", "false"}:
            return _untyped("bool", key == "true")
        site = self.build.lookup(key)
        if site is None:
            return Operand(formula=key or "?")
        if len(name.parts) != len(site.declaration.type_parameters):
            return Operand()  # An element of a container, or type arguments that are left to inference.
        operand = operand_of(self.build, site)
        if name.parts:
            return Operand(substitute(operand.type, tuple(self.build.resolve(part, self.file) for part in name.parts)))
        return operand

    def _call(self, callee: Term, arguments: tuple[Term, ...]) -> Operand:
        key = self.build.key_of(callee, self.file) if callee.form == "name" else ""
        if key in {"make", "new"} and arguments:
            made = self.build.resolve(arguments[0], self.file)
            return Operand(made if key == "make" else Term("pointer", parts=(made,)))
        if len(arguments) == 1 and (target := self._conversion_target(callee, key)):
            return _convert(self.build, self.evaluate(arguments[0]), target)
        operands = [self.evaluate(argument) for argument in arguments]
        formula = f"{key or spell(callee)}({', '.join(operand.shown for operand in operands)})"[:_MAX_FORMULA]
        if key == "len" and operands:
            length = len(operands[0].value) if isinstance(operands[0].value, bytes) else None
            return Operand(_DEFAULT_TYPES["int"], value=length, formula=formula)
        if "." in key and self.build.underlying(self.build.named(key)).form == "named":
            return Operand(formula=formula)  # Out of sight, a conversion and a call look alike.
        return Operand(result_of(self.build.underlying(self.evaluate(callee).type)), formula=formula)

    def _conversion_target(self, callee: Term, key: str) -> Term | None:
        if callee.form in {"value", "select", "call", "unknown"}:
            return None
        if callee.form == "pointer":
            return self.build.resolve(callee, self.file)
        if "." in key:
            site = self.build.lookup(key)
            return (
                self.build.resolve(callee, self.file) if site and site.declaration.sort in {"type", "alias"} else None
            )
        target = self.build.resolve(callee, self.file)
        return None if target.form in {"named", "unknown"} else target

    def _unary(self, sign: str, operand: Operand) -> Operand:
        if sign == "&":
            return Operand(UNKNOWN if operand.type == UNKNOWN else Term("pointer", parts=(operand.type,)))
        if sign == "<-":
            return Operand()
        if sign == "!":
            return self._binary(operand, "!=", _untyped("bool", True))
        if sign != "^":
            return self._binary(_untyped("int", 0), sign, operand)
        unsigned = re.fullmatch(r"uint(\d*)(?:ptr)?", self.build.underlying(operand.type).key)
        return self._binary(_untyped("int", 2 ** int(unsigned[1] or 64) - 1 if unsigned else -1), "^", operand)

    def _binary(self, left: Operand, sign: str, right: Operand) -> Operand:
        if sign in _COMPARISONS:
            leader = _untyped("bool", False)
        elif sign in {"<<", ">>"}:
            leader = _untyped("int", 0) if left.untyped and left.type.key == "float64" else left
        else:
            leader = max(left, right, key=_precedence)
        value = None
        if left.value is not None and right.value is not None:
            with suppress(TypeError, ValueError, ArithmeticError):
                value = _fit(self.build, _OPERATIONS[sign](left.value, right.value), leader.type)
        formula = f"({left.shown} {sign} {right.shown})"[-_MAX_FORMULA:] if value is None else "?"
        return Operand(leader.type, leader.untyped, value, formula)


def _untyped(kind: str, value: Value) -> Operand:
    return Operand(_DEFAULT_TYPES[kind], True, value)


def _precedence(operand: Operand) -> tuple[bool, int]:
    """Which of two operands gives its type to the result."""
    if operand.untyped:
        return False, list(_DEFAULT_TYPES.values()).index(operand.type)
    return True, operand.type != UNKNOWN


def _convert(build: Resolver, operand: Operand, target: Term) -> Operand:
    value = operand.value
    if build.underlying(target).key == "string" and isinstance(value, int):
        value = chr(value).encode(errors="replace") if 0 <= value <= 0x10FFFF else None
    return Operand(target, False, None if value is None else _fit(build, value, target), operand.formula)


def _fit(build: Resolver, value: Value, type_: Term) -> Value | None:
    """The value as the type holds it, so that integer division rounds. None if it is out of bounds."""
    if isinstance(value, bytes):
        return value if len(value) <= _MAX_STRING_BYTES else None
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MAX_BITS:
        return None
    if isinstance(value, Fraction) and (value.denominator == 1 or re.match("u?int", build.underlying(type_).key)):
        return int(value)
    return value


def _literal_value(literal: Term) -> Value | None:
    text = literal.key
    with suppress(ValueError, TypeError, OverflowError):
        if literal.label == "string":
            return text[1:-1].encode() if text[0] == "`" else _unescape(text[1:-1])
        if literal.label == "rune":
            data = _unescape(text[1:-1])
            return data[0] if len(data) == 1 else ord(data.decode())
        text = text.replace("_", "").lower()
        if literal.label == "int" and len(text) < _MAX_BITS // 4:
            return int(text, 8 if text[0] == "0" and text.isdigit() else 0)
        if literal.label == "float" and not re.search(r"e[+-]?\d{4}", text):
            number = Fraction(float.fromhex(text) if "x" in text else text)
            return int(number) if number.denominator == 1 else number
    return None


def _unescape(text: str) -> bytes:
    def unescape(escape: re.Match[bytes]) -> bytes:
        character = codecs.decode(escape[0], "unicode_escape")
        return character.encode("utf-8" if escape[0][1] in b"uU" else "latin-1")

    return re.sub(rb"""\\(?:[0-3][0-7]{2}|x\w{2}|u\w{4}|U\w{8}|[abfnrtv\\'"])""", unescape, text.encode())
