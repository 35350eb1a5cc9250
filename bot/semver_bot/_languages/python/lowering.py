"""Rewrites newer syntax as Python 3.11 that declares the same, so that a verdict does not depend on the host.

Every statement keeps its line.
"""

import libcst as cst

from semver_bot._languages.python.syntax import TYPE_PARAMETERS
from semver_bot._patterns import lazy_pattern

_NEEDS_NEWER_QUOTING = lazy_pattern(r"""['"\\\n#]""")
_MAX_DEPTH = 1000
_TOKENS = lazy_pattern(
    r"""(?P<template>\b[rR]?[fFtT][rR]?)?(?P<string>(?P<quotes>'{3}|"{3}|'|")(?:\\[\s\S]|[^\\])*?(?:(?P=quotes)|\Z))"""
    r"|#.*|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<operator>[-+*/%@&|^~<>.]|\b(?:lambda|not|if|and|or|await)\b)|[,\n]"
)
_TIGHT_EQUALS = cst.AssignEqual(cst.SimpleWhitespace(""), cst.SimpleWhitespace(""))


def lower(source: str) -> str | None:
    """None if the source is not Python of any version that LibCST knows. Raises `RecursionError`."""
    if _depth_of(source) > _MAX_DEPTH:
        raise RecursionError  # LibCST's native parser would overflow its stack, and take the process with it.
    try:
        return cst.parse_module(source).visit(_Lowering()).code
    except (cst.ParserSyntaxError, cst.CSTValidationError, cst.CSTLogicError):
        return None


def _depth_of(source: str) -> int:
    """Roughly how deep the syntax tree is: the open brackets, and the operators since the last comma in each."""
    operators, depth, deepest = [0], 0, 0
    for token in _TOKENS.finditer(source):
        if token["string"]:
            deepest = max(deepest, depth + _depth_of(token["string"].strip("'\"")) if token["template"] else 0)
        elif token["open"]:
            operators.append(0)
            depth += 1
        elif token["close"] and len(operators) > 1:
            depth -= operators.pop() + 1
        elif token["operator"]:
            operators[-1] += 1
            depth += 1
        elif token[0] == "," or (token[0] == "\n" and len(operators) == 1):
            depth -= operators[-1]
            operators[-1] = 0
        deepest = max(deepest, depth)
    return deepest


class _Lowering(cst.CSTTransformer):
    def on_leave(self, original_node: cst.CSTNode, updated_node: cst.CSTNode) -> cst.CSTNode:  # type: ignore[override]
        match node := updated_node:
            case cst.FunctionDef(type_parameters=cst.TypeParameters() as parameters):
                result = [cst.Arg(node.returns.annotation)] if node.returns else []
                return node.with_changes(type_parameters=None, returns=cst.Annotation(_as_call(parameters, result)))
            case cst.ClassDef(type_parameters=cst.TypeParameters() as parameters):
                keyword = cst.Arg(_as_call(parameters, []), cst.Name(TYPE_PARAMETERS), _TIGHT_EQUALS)
                return node.with_changes(type_parameters=None, keywords=[*node.keywords, keyword])
            case cst.TypeAlias():
                alias = cst.AnnAssign(node.name, cst.Annotation(cst.Name("TypeAlias")), node.value)
                gap = cst.SimpleWhitespace(" " + _lines_lost([node], alias))
                return alias.with_changes(equal=cst.AssignEqual(whitespace_after=gap))
            case cst.ExceptHandler(type=cst.Tuple(lpar=[])) | cst.ExceptStarHandler(type=cst.Tuple(lpar=[])):
                return node.with_changes(type=cst.Name("Exception"))
            case cst.FormattedString() | cst.TemplatedString():
                start = node.start.replace("t", "f").replace("T", "f")
                parts = [_plain_part(part) for part in node.parts]
                return cst.FormattedString(parts, start, node.end, node.lpar, node.rpar)
            case cst.LazyImport():
                return cst.Import(node.names)
            case cst.LazyImportFrom():
                return cst.ImportFrom(node.module, node.names, node.relative, node.lpar, node.rpar)
            case cst.ListComp(elt=cst.StarredElement()) | cst.SetComp(elt=cst.StarredElement()):
                return node.with_changes(elt=cst.Ellipsis())
            case cst.GeneratorExp(elt=cst.StarredElement()):
                return node.with_changes(elt=cst.Ellipsis())
            case cst.StarredDictComp():
                return cst.SetComp(cst.Ellipsis(), node.for_in)
        return node


def _as_call(parameters: cst.TypeParameters, leading: list[cst.Arg]) -> cst.Call:
    """`[T: int, U = str]` as `__type_params__(T=(int, False), U=(None, True))`."""
    arguments = list(leading)
    for each in parameters.params:
        bound = getattr(each.param, "bound", None) or cst.Name("None")
        is_optional = each.default is not None or not isinstance(each.param, cst.TypeVar)
        pair = cst.Tuple([cst.Element(bound), cst.Element(cst.Name(str(is_optional)))])
        arguments.append(cst.Arg(pair, each.param.name, _TIGHT_EQUALS))
    call = cst.Call(cst.Name(TYPE_PARAMETERS), arguments)
    lost = _lines_lost([parameters, *leading], call)
    return call.with_changes(whitespace_before_args=cst.SimpleWhitespace(lost))


def _lines_lost(before: list[cst.CSTNode], after: cst.CSTNode) -> str:
    """As many line continuations as make up for a rewrite."""
    code_for = cst.Module([]).code_for_node
    return "\\\n" * (sum(code_for(node).count("\n") for node in before) - code_for(after).count("\n"))


def _plain_part(part: cst.CSTNode) -> cst.BaseFormattedStringContent:
    if isinstance(part, cst.FormattedStringText | cst.TemplatedStringText):
        return cst.FormattedStringText(part.value)
    code = cst.Module([]).code_for_node(part)
    return cst.FormattedStringText("{_}" + "\\\n" * code.count("\n") if _NEEDS_NEWER_QUOTING.search(code) else code)
