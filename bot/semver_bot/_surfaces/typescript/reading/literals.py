"""Literal values, spelled one way, and the arithmetic that enums do on them."""

import json
import operator
import re
from collections.abc import Callable, Mapping

from tree_sitter import Node

from semver_bot._surfaces.syntax_tree import children_of, text_of
from semver_bot._surfaces.typescript.model import Constant

Value = str | int | float

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "|": operator.or_,
    "&": operator.and_,
    "^": operator.xor,
    "<<": lambda left, right: _int32(left << right % 32),
    ">>": lambda left, right: _int32(left) >> right % 32,
}
_LARGEST_EXACT = 2**53
_MAX_FOLDED_LENGTH = 10_000


def constant_of(node: Node) -> Constant | None:
    """The literal type of an expression that is a literal."""
    if node.type in ("true", "false") or (node.type == "number" and text_of(node).endswith("n")):
        return Constant(text_of(node))
    if node.type not in ("string", "template_string", "number", "unary_expression"):
        return None
    return None if (value := value_of(node, {})) is None else spelled(value)


def spelled(value: Value, enum: str = "") -> Constant:
    return Constant(json.dumps(value, ensure_ascii=False), enum)


def string_of(node: Node | None) -> str:
    """The content of a string, or the text of anything else."""
    if node is None or node.type not in ("string", "template_string"):
        return text_of(node)
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), text_of(node)[1:-1])


def name_of_key(key: Node | None) -> str:
    """A member's name. A computed one is in brackets, and does not depend on how its symbol was imported."""
    if key is None or key.type != "computed_property_name":
        return string_of(key)
    inner = children_of(key)
    if inner and inner[0].type in ("string", "number"):
        return string_of(inner[0])
    name = "".join(text_of(key)[1:-1].split())
    return f"[{name if name.startswith('Symbol.') else name.rpartition('.')[2]}]"


def value_of(node: Node, known: Mapping[str, Value]) -> Value | None:
    """What a constant expression comes to, given the values of some names."""
    operands = children_of(node)
    match node.type:
        case "string":
            return string_of(node)
        case "template_string" if all(part.type != "template_substitution" for part in operands):
            return string_of(node)
        case "number":
            return _number(text_of(node))
        case "identifier" | "member_expression":
            return known.get(text_of(node))
        case "parenthesized_expression" if operands:
            return value_of(operands[0], known)
        case "unary_expression" | "binary_expression":
            return _computed(text_of(node.child_by_field_name("operator")), [value_of(o, known) for o in operands])
    return None


def _computed(sign: str, values: list[Value | None]) -> Value | None:
    match sign, values:
        case "-", [int() | float() as value]:
            return -value
        case "~", [int(value)]:
            return ~value
        case "+", [str(left), str(right)] if len(left) + len(right) < _MAX_FOLDED_LENGTH:
            return left + right
        case _, [int(left), int(right)] if sign in _ARITHMETIC and max(abs(left), abs(right)) < _LARGEST_EXACT:
            return _ARITHMETIC[sign](left, right)
    return None


def _number(text: str) -> int | float | None:
    try:
        number = float(int(text, 0) if text[1:2].lower() in ("x", "o", "b") else text)
    except (ValueError, OverflowError):
        return None
    return int(number) if number.is_integer() and number < _LARGEST_EXACT else number


def _int32(number: int) -> int:
    return (number + 2**31) % 2**32 - 2**31
