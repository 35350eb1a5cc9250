"""What the library's own code proves about a name that left or is deprecated."""

import ast
from contextlib import suppress
from functools import cache

from msgspec import Struct

from semver_bot._errors import Unreadable
from semver_bot._surfaces.python.comparing.callables import refusals_among
from semver_bot._surfaces.python.display import starred
from semver_bot._surfaces.python.migrating.calls import arguments_in, clashes, form_of
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.placeholders import RECEIVER, Imported
from semver_bot._surfaces.python.migrating.places import is_same_definition, is_usable, namesakes, path_to
from semver_bot._surfaces.python.migrating.translation import Translation, Unwritable, has_same_default, written_default
from semver_bot._surfaces.python.reading.expressions import (
    Def,
    dotted_name,
    head_of,
    last_word,
    parse_expression,
    string_of,
)
from semver_bot._surfaces.python.reading.records import Function, Import, Passing, Variable
from semver_bot._surfaces.python.resolving.bodies import syntax_of
from semver_bot._surfaces.python.resolving.decorators import decorators_of, is_property, needs_instance
from semver_bot._surfaces.python.resolving.deprecations import deprecation_of
from semver_bot._surfaces.python.resolving.forms import Form
from semver_bot._surfaces.python.resolving.targets import Definition, External, Target, member_of
from semver_bot._text import has_word

_HARMLESS_DECORATORS = {"deprecated", "staticmethod", "classmethod", "property", "final", "override"}


class Alias(Struct, frozen=True):
    """The same thing under another path. For a member, under another name on the same receiver."""

    path: str


class Forwarding(Struct, frozen=True):
    """A body that is one expression. Its names are parameters, `RECEIVER` and what is `Imported`."""

    body: ast.expr
    form: Form
    defaults: dict[str, ast.expr]
    """Those that a caller can write out."""
    callee: Form | None
    """The signature of what the body calls, where it is known."""
    path: str
    gives_result: bool


Proof = Alias | Forwarding


class Prover:
    def __init__(self, library: Library) -> None:
        self._library = library
        self.proof_for = cache(self._proof_for)

    def _proof_for(self, item: Item) -> Proof | None:
        """The new version's word counts while it has the name."""
        source = item.old if item.new is None else item.new
        if source is None:
            return None
        with suppress(Unreadable):  # What cannot be read proves nothing.
            return self._alias(item, source) or self._forwarding(item, source) or self._move(item, source)
        return None

    def _alias(self, item: Item, source: Target) -> Alias | None:
        if isinstance(source, Definition) and isinstance(source.declared, Variable) and not source.declared.varies:
            source = _named_by(source) or source
        if not (item.is_member and item.owner):
            path = path_to(self._library, source)
            return Alias(path) if path and path != item.path else None
        is_sibling = isinstance(source, Definition) and source.parent and not source.name.startswith("_")
        sibling = self._library.member(item.owner, source.name) if is_sibling else item
        return Alias(sibling.path) if sibling is not item and is_usable(self._library, sibling) else None

    def _move(self, item: Item, source: Target) -> Alias | None:
        if item.new is not None or item.is_member or not isinstance(source, Definition):
            return None
        twins = [each for each in namesakes(self._library, source.name) if is_same_definition(source, each)]
        path = path_to(self._library, twins[0]) if len(twins) == 1 else None
        return Alias(path) if path else None

    def _forwarding(self, item: Item, source: Target) -> Proof | None:
        if not (isinstance(source, Definition) and isinstance(source.declared, Function)):
            return None
        function, form = syntax_of(source), form_of(source)
        decorators = {name for name, _ in decorators_of(source)} - _HARMLESS_DECORATORS
        if function is None or form is None or any("deprecat" not in name.lower() for name in decorators):
            return None
        last = _only_statement(function)
        if last is None or (body := _expression_of(last, function)) is None:
            return None
        try:
            translation = Translation(self._library, source, function)
            body = translation.of(body)
            callee = self._callee(item, source, body.func if isinstance(body, ast.Call) else body)
        except Unwritable:
            return None
        if isinstance(body, ast.Call) and self._is_read_otherwise(body, callee):
            return None
        defaults = {
            each.name: written for each in form.parameters if (written := written_default(self._library, form, each))
        }
        signature = form_of(_behind_partial(callee.new)) if isinstance(body, ast.Call) else None
        proof = Forwarding(body, form, defaults, signature, callee.path, isinstance(last, ast.Return))
        if not isinstance(body, ast.Call) and not is_property(source) and not item.is_member:
            return None
        return Alias(callee.path) if _changes_only_the_name(proof, item, callee) else proof

    def _is_read_otherwise(self, call: ast.Call, callee: Item) -> bool:
        """Whether the next pass would take the rewritten call for an old one, and rearrange its arguments again."""
        if not refusals_among(self._library.changes(callee)):
            return False
        old, new, arguments = form_of(callee.old), form_of(callee.new), arguments_in(call)
        return old is None or new is None or arguments.has_more or any(clashes(old, new, arguments))

    def _callee(self, item: Item, wrapper: Definition, node: ast.expr) -> Item:
        """What a wrapper hands over to. Anything but the library's own has to be named by the deprecation too."""
        root, names = _root_of(node), (dotted_name(node) or "").split(".")[1:]
        if isinstance(root, Imported) and self._library.old.is_own(root.id):
            callee = self._library.at(dotted_name(node) or "")
        elif dotted_name(root) == RECEIVER and item.owner and item.is_member and names:
            callee = item.owner
            for name in names:
                callee = self._library.member(callee, name)
        else:
            deprecation = deprecation_of(wrapper)
            if not (deprecation and last_word(node) and has_word(deprecation.message, last_word(node))):
                raise Unwritable
            return Item(dotted_name(node) or "", None, None)
        if callee.new is None or callee.new == item.new:
            raise Unwritable
        return callee


def _named_by(variable: Definition) -> Target | None:
    """The `new` of `old = new`."""
    assert isinstance(variable.declared, Variable)
    dotted = dotted_name(parse_expression(variable.declared.value or ""))
    if dotted is None or variable.declared.on_instance:
        return None
    if variable.parent:
        return member_of(variable.parent, dotted)
    found = variable.scope.package.resolve(variable.scope, dotted)
    if isinstance(found, External):
        return found if isinstance(variable.scope.declared(dotted), Import) else None
    return (
        None if isinstance(found, Definition) and (found.parent or getattr(found.declared, "varies", False)) else found
    )


def _behind_partial(callee: Target | None) -> Target | None:
    """The function in `partial(function, keyword=value)`, which takes its other arguments as before."""
    if isinstance(callee, Definition) and isinstance(callee.declared, Variable) and not callee.declared.varies:
        value, resolve = parse_expression(callee.declared.value or ""), callee.scope.package.resolve
        if isinstance(value, ast.Call) and len(value.args) == 1:
            is_partial = resolve(callee.scope, head_of(value)) == External("functools.partial")
            return resolve(callee.scope, head_of(value.args[0])) if is_partial else callee
    return callee


def _only_statement(function: Def) -> ast.stmt | None:
    """The one that is left when the docstring, imports and warnings are set aside."""
    *before, last = function.body
    messages = {target.id for each in before for target in getattr(each, "targets", ()) if isinstance(target, ast.Name)}
    if not messages.isdisjoint(node.id for node in ast.walk(last) if isinstance(node, ast.Name)):
        return None
    return last if all(map(_only_announces, before)) and not _only_announces(last) else None


def _only_announces(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(value=ast.Call() as call):
            return "warn" in last_word(call).lower() or "deprecat" in head_of(call).lower()
        case ast.Expr(value=text) | ast.Assign(targets=[ast.Name()], value=text):
            return string_of(text) is not None or isinstance(text, ast.JoinedStr)
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _expression_of(statement: ast.stmt, function: Def) -> ast.expr | None:
    value = statement.value if isinstance(statement, ast.Return | ast.Expr) else None
    if isinstance(function, ast.AsyncFunctionDef):
        value = value.value if isinstance(value, ast.Await) and isinstance(statement, ast.Return) else None
    return value if isinstance(value, ast.Call | ast.Attribute) else None


def _root_of(node: ast.expr) -> ast.expr:
    return _root_of(node.value) if isinstance(node, ast.Attribute) else node


def _changes_only_the_name(proof: Forwarding, item: Item, callee: Item) -> bool:
    """Whether every use of the old name, a call or not, means the same with the new one."""
    body, wrapper = proof.body, proof.form.home
    named = body.func if isinstance(body, ast.Call) else body
    is_sibling = isinstance(named, ast.Attribute) and dotted_name(named.value) == RECEIVER
    if not proof.gives_result or not (is_sibling if item.is_member else isinstance(named, Imported)):
        return False
    if is_property(wrapper) or not isinstance(body, ast.Call):
        return is_property(wrapper) and not isinstance(body, ast.Call)
    if isinstance(callee.new, Definition) and needs_instance(wrapper) != needs_instance(callee.new):
        return False
    own = proof.form.parameters
    given = [*map(ast.unparse, body.args), *map(ast.unparse, body.keywords)]
    if [each.passing for each in own] == [Passing.VAR_POSITIONAL, Passing.VAR_KEYWORD]:
        return given == [f"*{own[0].name}", f"**{own[1].name}"]
    if proof.callee is None or len(given) != len(own) or len(proof.callee.parameters) < len(own):
        return False
    for mine, theirs, text in zip(own, proof.callee.parameters, given, strict=False):
        spellings = (starred(mine), f"{mine.name}={mine.name}")
        if (mine.name, mine.passing) != (theirs.name, theirs.passing) or text not in spellings:
            return False
        if mine.default is not None and not has_same_default(proof.form, mine, proof.callee, theirs):
            return False
    return True
