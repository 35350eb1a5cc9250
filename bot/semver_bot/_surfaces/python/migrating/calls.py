"""How one call binds to a signature, and where it stops binding as it did."""

import ast
from collections.abc import Iterator, Sequence

from msgspec import Struct

from semver_bot._surfaces import kinds as shared
from semver_bot._surfaces.python import kinds
from semver_bot._surfaces.python.reading.records import Parameter, Passing
from semver_bot._surfaces.python.resolving.forms import Form, forms_of, implementation_behind
from semver_bot._surfaces.python.resolving.targets import Definition, Target


class Argument(Struct, frozen=True):
    index: int
    """Its place among the call's arguments, as they are written."""
    keyword: str | None
    value: ast.expr
    line: int


class Arguments(Struct, frozen=True):
    given: Sequence[Argument]
    """Those whose place is known. After `*rest`, a positional one's is not."""
    has_more: bool = False
    """It unpacks something, so that it may give any parameter."""


class Clash(Struct, frozen=True):
    """One parameter that a call no longer reaches as it did."""

    kind: str
    parameter: str
    line: int | None = None


def arguments_of(call: ast.Call) -> Arguments:
    given: list[Argument] = []
    has_rest = has_options = False
    written: list[ast.expr | ast.keyword] = [*call.args, *call.keywords]
    for index, node in enumerate(sorted(written, key=lambda node: (node.lineno, node.col_offset))):
        if isinstance(node, ast.keyword) and node.arg:
            given.append(Argument(index, node.arg, node.value, node.lineno))
        elif isinstance(node, ast.keyword):
            has_options = True
        elif isinstance(node, ast.Starred):
            has_rest = True
        elif not has_rest:
            given.append(Argument(index, None, node, call.func.end_lineno or call.lineno))
    return Arguments(given, has_rest or has_options)


def arguments_in(template: ast.Call) -> Arguments:
    """Those of a call that stands in no file."""
    pairs = [*((None, each) for each in template.args), *((each.arg, each.value) for each in template.keywords)]
    is_unpacking = any(isinstance(each, ast.Starred) for each in template.args) or any(
        not each.arg for each in template.keywords
    )
    return Arguments([Argument(index, keyword, value, 0) for index, (keyword, value) in enumerate(pairs)], is_unpacking)


def form_of(callee: Target | None, *, is_method: bool = False) -> Form | None:
    """The one signature that every call has to bind to. None where there are only overloads, or none is known."""
    forms = forms_of(callee, is_method) if isinstance(callee, Definition) else []
    if not forms:
        return None
    return implementation_behind(forms[0], is_method) or (forms[0] if len(forms) == 1 else None)


def positional_of(form: Form) -> list[Parameter]:
    return [parameter for parameter in form.parameters if parameter.passing <= Passing.EITHER]


def parameter_for(form: Form, keyword: str | None, position: int) -> Parameter | None:
    """The parameter that takes an argument."""
    positional = positional_of(form)
    if keyword is None and position < len(positional):
        return positional[position]
    by_name = (each for each in form.parameters if each.passing in (Passing.EITHER, Passing.KEYWORD_ONLY))
    variadic = Passing.VAR_POSITIONAL if keyword is None else Passing.VAR_KEYWORD
    rest = next((each for each in form.parameters if each.passing is variadic), None)
    return next((each for each in by_name if each.name == keyword), rest)


def bind(form: Form, arguments: Arguments) -> list[Parameter] | None:
    """The parameter for each argument. None if the call would fail."""
    taking = [parameter_for(form, each.keyword, position) for position, each in enumerate(arguments.given)]
    bound = [parameter for parameter in taking if parameter]
    named = [parameter.name for parameter in bound if not parameter.is_variadic]
    is_complete = arguments.has_more or not missing_from(form, bound)
    return bound if len(bound) == len(taking) and len(set(named)) == len(named) and is_complete else None


def missing_from(form: Form, bound: Sequence[Parameter | None]) -> list[Parameter]:
    return [each for each in form.parameters if each.default is None and not each.is_variadic and each not in bound]


def clashes(old: Form, new: Form, arguments: Arguments) -> Iterator[Clash]:
    """A call that did not bind to the old signature has none: it was written for another."""
    before = bind(old, arguments)
    if before is None:
        return
    after = [parameter_for(new, each.keyword, position) for position, each in enumerate(arguments.given)]
    old_names, new_names = ({each.name for each in form.parameters if not each.is_variadic} for form in (old, new))
    for argument, was, now in zip(arguments.given, before, after, strict=True):
        is_swallowed = now is not None and now.is_variadic and not was.is_variadic
        if now is None or (is_swallowed and (was.name in new_names or (now.ignored and argument.keyword))):
            kind = kinds.PARAMETER_RESTRICTED if was.name in new_names else shared.PARAMETER_REMOVED
            yield Clash(kind.id, was.name, argument.line)
        elif now.name != was.name and not now.is_variadic and argument.keyword is None:
            is_another = was.name in new_names or now.name in old_names or after.count(now) > 1
            if is_another or (was.is_variadic and now.default is not None):
                yield Clash(kinds.PARAMETER_MOVED.id, was.name, argument.line)
    if not arguments.has_more:
        yield from (Clash(shared.PARAMETER_REQUIRED.id, each.name) for each in missing_from(new, after))
