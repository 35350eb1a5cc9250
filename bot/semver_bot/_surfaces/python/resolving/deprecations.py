"""Whether a declaration is deprecated, and with what message."""

import ast
from collections.abc import Iterable

from semver_bot._model import Deprecation
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import UNMARKED, Marks
from semver_bot._surfaces.python.reading.expressions import dotted_name, head_of, parse_expression, source_of, string_of
from semver_bot._surfaces.python.reading.records import Variable, Warn
from semver_bot._surfaces.python.resolving.classes import ancestry, short_name
from semver_bot._surfaces.python.resolving.decorators import decorators_of
from semver_bot._surfaces.python.resolving.served import way_of_serving
from semver_bot._surfaces.python.resolving.targets import Definition, Package, Scope, is_class, member_of
from semver_bot._text import one_line

_CATEGORY = lazy_pattern(r"\w*(?:DeprecationWarning|FutureWarning)")
_REMOVAL_KEYWORDS = ("removed_in", "removal", "remove_in", "removal_version", "removed_version")


def deprecation_of(definition: Definition) -> Deprecation | None:
    scope = definition.scope
    found = [
        Deprecation(_decorator_message(scope, node), warns=True)
        for name, node in decorators_of(definition)
        if name == "deprecated" or _is_own_warning(scope.package, name)
    ]
    found += _from_marks(scope, definition.declared.marks, definition.declared.warnings)
    if is_class(definition):
        constructors = filter(None, (member_of(definition, name) for name in ("__init__", "__new__")))
        found += filter(None, map(deprecation_of, constructors))
    return _combined(found)


def module_deprecation(package: Package, module: str) -> Deprecation | None:
    return _combined(
        each for scope in package.scopes(module) for each in _from_marks(scope, scope.file.marks, scope.file.warnings)
    )


def path_deprecation(package: Package, module: str, name: str) -> Deprecation | None:
    """The warning with which a module's `__getattr__` serves the name."""
    for scope in package.scopes(module):
        if name not in scope.file.members and (served := way_of_serving(scope, name)):
            found = _combined(_from_marks(scope, UNMARKED, served.warnings))
            return found and Deprecation(found.message.replace("{name}", name), found.warns)
    return None


def _combined(found: Iterable[Deprecation]) -> Deprecation | None:
    marks = list(found)
    message = " ".join(dict.fromkeys(mark.message for mark in marks))
    return Deprecation(one_line(message), any(mark.warns for mark in marks)) if marks else None


def _from_marks(scope: Scope, marks: Marks, warnings: Iterable[Warn]) -> list[Deprecation]:
    found = [
        Deprecation(_text(scope, parse_expression(warning.message)), warns=True)
        for warning in warnings
        if _is_deprecation(scope, warning)
    ]
    if marks.deprecation is not None:
        found.append(Deprecation(marks.deprecation))
    return found


def _is_own_warning(package: Package, name: str) -> bool:
    return any(name == own.rpartition(".")[2] for own in package.warning_calls)


def _is_deprecation(scope: Scope, warning: Warn) -> bool:
    if _is_own_warning(scope.package, warning.function.rpartition(".")[2]):
        return True
    if warning.category is None:
        return False
    category = scope.package.resolve(scope, head_of(parse_expression(warning.category)))
    line = ancestry(category) if isinstance(category, Definition) and is_class(category) else ()
    return any(map(_CATEGORY.fullmatch, (category.name.rpartition(".")[2], *map(short_name, line))))


def _decorator_message(scope: Scope, decorator: ast.expr) -> str:
    if not isinstance(decorator, ast.Call):
        return ""
    parts = [_text(scope, each) for each in decorator.args if not dotted_name(each) or each is decorator.args[0]]
    for keyword in decorator.keywords:
        if keyword.arg in _REMOVAL_KEYWORDS:
            parts.append(f"Will be removed in {_text(scope, keyword.value)}.")
        elif keyword.arg in ("reason", "details", "message", "msg"):
            parts.append(_text(scope, keyword.value))
    return " ".join(parts)


def _text(scope: Scope, node: ast.expr) -> str:
    """As much of a message as can be read."""
    match node:
        case ast.JoinedStr(values=values):
            return "".join(_text(scope, value) for value in values)
        case ast.BinOp(left=left, op=ast.Add(), right=right):
            return _text(scope, left) + _text(scope, right)
        case ast.BinOp(left=inner) | ast.FormattedValue(value=inner) | ast.Call(func=ast.Attribute(value=inner)):
            return _text(scope, inner)
        case ast.Name(id=name) if isinstance(constant := scope.file.members.get(name), Variable) and constant.value:
            value = parse_expression(constant.value)
            return string_of(value) or f"{{{name}}}"
    return string_of(node) or f"{{{source_of(node)}}}"
