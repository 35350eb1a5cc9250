"""Rebuilds a caller's expression after a template, with LibCST, so that its comments and layout stay.

A template is source text, in which `CALLEE`, `RECEIVER` and each `placeholder` stand for parts of that expression.
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import libcst as cst

from semver_bot._surfaces.python.migrating.placeholders import CALLEE, RECEIVER, index_of

_ATOMS = (cst.Name, cst.Attribute, cst.Call, cst.Subscript, cst.List, cst.Dict, cst.Set, cst.SimpleString)
_NEED_BRACKETS_AS_ARGUMENTS = (cst.GeneratorExp, cst.NamedExpr, cst.Yield)
_NOTHING = cst.SimpleWhitespace("")


@lru_cache(maxsize=256)
def rebuilt(template: str, text: str) -> str:
    """The text as it is, if it cannot be rebuilt without losing a comment."""
    try:
        # The brackets let a chain of calls run over several lines.
        original = cst.parse_expression(f"({text})").with_changes(lpar=[], rpar=[])
        result = _filled(cst.parse_expression(template), original)
        code = cst.Module([]).code_for_node(result)
    except (cst.ParserSyntaxError, cst.CSTValidationError):
        return text
    lost = Counter(_comments_in(original)) - Counter(_comments_in(result)) if "#" in text else None
    return text if lost else code


def _comments_in(node: cst.CSTNode) -> list[str]:
    if isinstance(node, cst.Comment):
        return [node.value]
    return [comment for child in node.children for comment in _comments_in(child)]


def _filled(template: cst.BaseExpression, original: cst.BaseExpression) -> cst.CSTNode:
    filled = template.visit(_Filling(original))
    assert isinstance(filled, cst.CSTNode)
    if not (isinstance(filled, cst.Call) and isinstance(template, cst.Call) and isinstance(original, cst.Call)):
        return filled
    sources = [index_of(each.value.value) if isinstance(each.value, cst.Name) else None for each in template.args]
    arguments = _laid_out(filled.args, sources, original)
    return original.with_changes(func=filled.func, args=arguments)


class _Filling(cst.CSTTransformer):
    def __init__(self, original: cst.BaseExpression) -> None:
        self._arguments = original.args if isinstance(original, cst.Call) else ()
        self._callee = original.func if isinstance(original, cst.Call) else original

    def _part(self, node: cst.CSTNode) -> cst.BaseExpression | None:
        name = node.value if isinstance(node, cst.Name) else ""
        if name == RECEIVER and isinstance(self._callee, cst.Attribute):
            return self._callee.value
        if (index := index_of(name)) is not None:
            return self._arguments[index].value
        return self._callee if name == CALLEE else None

    def leave_Name(self, original_node: cst.Name, updated_node: cst.Name) -> cst.BaseExpression:  # noqa: N802
        part = self._part(original_node)
        if part is None:
            return updated_node
        return part if isinstance(part, _ATOMS) else _bracketed(part)

    def leave_Arg(self, original_node: cst.Arg, updated_node: cst.Arg) -> cst.Arg:  # noqa: N802
        part = self._part(original_node.value)
        if part is None or original_node.star or isinstance(part, _NEED_BRACKETS_AS_ARGUMENTS):
            return updated_node
        return updated_node.with_changes(value=part)

    def leave_Attribute(self, original_node: cst.Attribute, updated_node: cst.Attribute) -> cst.Attribute:  # noqa: N802
        is_on_the_receiver = isinstance(original_node.value, cst.Name) and original_node.value.value == RECEIVER
        if is_on_the_receiver and isinstance(self._callee, cst.Attribute):
            return updated_node.with_changes(dot=self._callee.dot)
        return updated_node


def _bracketed(node: cst.BaseExpression) -> cst.BaseExpression:
    return node if node.lpar else node.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def _laid_out(arguments: Sequence[cst.Arg], sources: Sequence[int | None], call: cst.Call) -> list[cst.Arg]:
    """Each place keeps its line break, and each argument its comment. `sources` has the places that they had."""
    if not call.args:
        return list(arguments)
    gaps = [_gap_after(argument) for argument in call.args]
    between = gaps[:-1] or [call.whitespace_before_args if _is_break(gaps[-1]) else cst.SimpleWhitespace(" ")]
    has_closing_comma = isinstance(call.args[-1].comma, cst.Comma)
    laid_out = []
    for place, (argument, source) in enumerate(zip(arguments, sources, strict=True)):
        is_last = place == len(arguments) - 1
        gap = gaps[-1] if is_last else between[min(place, len(between) - 1)]
        gap = _with_comments_of(None if source is None else gaps[source], gap)
        if not is_last and gap.empty and len(call.args) == 1:
            gap = cst.SimpleWhitespace(" ")
        if argument.keyword and source is not None and call.args[source].keyword:
            argument = argument.with_changes(equal=call.args[source].equal)
        if is_last and not has_closing_comma:
            laid_out.append(argument.with_changes(comma=cst.MaybeSentinel.DEFAULT, whitespace_after_arg=gap))
        else:
            laid_out.append(argument.with_changes(comma=cst.Comma(whitespace_after=gap), whitespace_after_arg=_NOTHING))
    return laid_out


def _gap_after(argument: cst.Arg) -> cst.BaseParenthesizableWhitespace:
    return argument.comma.whitespace_after if isinstance(argument.comma, cst.Comma) else argument.whitespace_after_arg


def _is_break(gap: cst.BaseParenthesizableWhitespace | None) -> bool:
    return isinstance(gap, cst.ParenthesizedWhitespace)


def _with_comments_of(
    own: cst.BaseParenthesizableWhitespace | None, gap: cst.BaseParenthesizableWhitespace
) -> cst.BaseParenthesizableWhitespace:
    if not isinstance(gap, cst.ParenthesizedWhitespace):
        return gap
    if isinstance(own, cst.ParenthesizedWhitespace):
        return gap.with_changes(first_line=own.first_line, empty_lines=own.empty_lines)
    return gap.with_changes(first_line=cst.TrailingWhitespace(), empty_lines=[])
