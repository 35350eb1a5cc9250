"""Rewrites newer syntax as Python 3.11 that declares the same, so that a verdict does not depend on the host."""

import libcst as cst

from semver_bot._surfaces.python.reading.functions import TYPE_PARAMETERS

_TIGHT_EQUALS = cst.AssignEqual(cst.SimpleWhitespace(""), cst.SimpleWhitespace(""))


def lower(source: str) -> str | None:
    """None if the source is not Python of any version that LibCST knows."""
    try:
        return cst.parse_module(source).visit(_Lowering()).code
    except (cst.ParserSyntaxError, cst.CSTValidationError, cst.CSTLogicError):
        return None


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
                return cst.AnnAssign(node.name, cst.Annotation(cst.Name("TypeAlias")), node.value)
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
    """`[T: int, U]` as `__type_params__(T=int, U=...)`."""
    bounds = [
        cst.Arg(getattr(each.param, "bound", None) or cst.Ellipsis(), each.param.name, _TIGHT_EQUALS)
        for each in parameters.params
    ]
    return cst.Call(cst.Name(TYPE_PARAMETERS), [*leading, *bounds])


def _plain_part(part: cst.CSTNode) -> cst.BaseFormattedStringContent:
    if isinstance(part, cst.FormattedStringText | cst.TemplatedStringText):
        return cst.FormattedStringText(part.value)
    expression = getattr(part, "expression", None)
    return cst.FormattedStringExpression(cst.Name(expression.value if isinstance(expression, cst.Name) else "_"))
