"""The effects of statements."""

import ast
from collections.abc import Callable
from enum import Enum
from functools import partial
from typing import TYPE_CHECKING, Any

from semver_bot._surfaces.cli.reading import nodes
from semver_bot._surfaces.cli.reading.expressions import iterate
from semver_bot._surfaces.cli.reading.library import key_of
from semver_bot._surfaces.cli.reading.objects import function_of
from semver_bot._surfaces.cli.reading.operators import arithmetic, item_at
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Call,
    Class,
    External,
    Function,
    Instance,
    Lazy,
    Native,
    Scope,
    Value,
    declarations_in,
    force,
    lazily,
    native,
    settled,
    truth,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.tracer import Tracer

Jump = Enum("Jump", "RETURN BREAK CONTINUE")

# A version differs in every release, and is often filled in by the build.
_VERSIONS = {"__version__", "VERSION", "Version", "version"}
_CACHES = ("cache", "lru_cache", "cached_property")
_BINDINGS = {name: name for name in ("staticmethod", "classmethod", "property")} | {"cached_property": "property"}


def execute(tracer: "Tracer", body: list[ast.stmt], scope: Scope) -> Jump | None:
    """How the statements surely end, if not by falling through."""
    for statement in body:
        handler = _HANDLERS.get(type(statement))
        if handler and isinstance(jump := handler(tracer, statement, scope), Jump):
            return jump
    return None


def assign(tracer: "Tracer", target: ast.expr, value: Value, scope: Scope, *, declares: bool = True) -> None:
    match target:
        case ast.Name(id=name):
            is_shared = not declares or name in scope.names.get("<shared>", ())
            home = next((each for each in scope.chain() if each.binds(name)), scope) if is_shared else scope
            tracer.store(home.names, name, value if home.parent else as_global(name, value))
        case ast.Tuple(elts=targets) | ast.List(elts=targets):
            for index, inner in enumerate(targets):
                if isinstance(inner, ast.Starred):
                    last = inner is targets[-1]
                    rest = lazily(partial(_rest, index), value) if last else UNKNOWN
                    assign(tracer, inner.value, rest, scope, declares=declares)
                    value = UNKNOWN
                else:
                    assign(tracer, inner, lazily(item_at, value, index), scope, declares=declares)
        case ast.Attribute(value=owner, attr=name):
            _put(tracer, tracer.evaluate(owner, scope), name, value)
        case ast.Subscript(value=owner, slice=index):
            if isinstance(owner, ast.Name) and not scope.parent and scope.names.get(owner.id) == {UNKNOWN: UNKNOWN}:
                scope.names[owner.id].clear()  # Its own module fills it, so it is a table and no registry.
            _put(tracer, tracer.evaluate(owner, scope), settled(tracer.evaluate(index, scope)), value)


def as_global(name: str, value: Value) -> Value:
    """A collection that starts empty at the top of a module is a registry, which files that are not read may fill."""
    if name in _VERSIONS and isinstance(value, str):
        return UNKNOWN
    if isinstance(value, list | dict) and not value:
        return [UNKNOWN] if isinstance(value, list) else {UNKNOWN: UNKNOWN}
    return value


def _rest(start: int, value: Value) -> Value:
    return list(value[start:]) if isinstance(value, list | tuple) else UNKNOWN


def _put(tracer: "Tracer", owner: Value, key: Value, value: Value) -> None:
    owner = force(owner) if any(declarations_in(value)) else settled(owner)
    if isinstance(owner, External) and tracer.language.argument_list in (owner.name, f"{owner.name}.{key}"):
        # The first item is only the program's name.
        tracer.rewrites_arguments |= key != 0
    elif isinstance(owner, dict):
        tracer.store(owner, key_of(key), value)
    elif isinstance(owner, list):
        owner += (value, UNKNOWN)
    elif isinstance(owner, Function) and key == "__name__":
        owner.name = name if isinstance(name := force(value), str) else ""
    elif isinstance(owner, Instance | Class | Function) and isinstance(key, str):
        tracer.store(owner.attributes, key, value)
        if isinstance(inner := native(owner), Native):
            inner.assign(key, value)
    elif isinstance(owner, Native) and isinstance(key, str):
        owner.assign(key, value)
    else:
        for declaration in declarations_in(value):
            declaration.escape("")


def _assignment(tracer: "Tracer", node: ast.Assign | ast.AnnAssign, scope: Scope) -> None:
    if node.value:
        value = tracer.evaluate(node.value, scope)
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            assign(tracer, target, value, scope)


def _let(tracer: "Tracer", node: nodes.Let, scope: Scope) -> None:
    assign(tracer, node.target, tracer.evaluate(node.value, scope), scope, declares=not isinstance(node, nodes.Put))


def _augmented(tracer: "Tracer", node: ast.AugAssign, scope: Scope) -> None:
    operands = (tracer.evaluate(side, scope) for side in (node.target, node.value))
    assign(tracer, node.target, lazily(partial(arithmetic, node.op), *operands), scope)


def _if(tracer: "Tracer", node: ast.If, scope: Scope) -> Value:
    """A chain of `elif`s is one branch with many arms, however long it is."""
    undecided: list[ast.If] = []
    rest: list[ast.stmt] = [node]
    while len(rest) == 1 and isinstance(link := rest[0], ast.If):
        holds = truth(tracer.evaluate(link.test, scope))
        if holds:
            rest = link.body
            break
        if holds is None:
            undecided.append(link)
        rest = link.orelse
    if not undecided:
        return execute(tracer, rest, scope)
    arms = [partial(_arm, tracer, link, scope) for link in undecided]
    return tracer.branch([*arms, partial(execute, tracer, rest, scope)], scope)


def _arm(tracer: "Tracer", node: ast.If, scope: Scope) -> Jump | None:
    outer = tracer.cases
    if words := _words_matched_by(node.test):
        tracer.cases = (*outer, words)
    try:
        return execute(tracer, node.body, scope)
    finally:
        tracer.cases = outer


def _words_matched_by(test: ast.expr) -> tuple[str, ...]:
    """`list` and `ls`, for `word == "list" or word == "ls"`. A program may choose its subcommand so."""
    match test:
        case ast.BoolOp(op=ast.Or(), values=alternatives):
            return tuple(word for alternative in alternatives for word in _words_matched_by(alternative))
        case ast.Compare(ops=[ast.Eq()], comparators=[ast.Constant(value=str(word))]) if word[:1].isalpha():
            return (word,)
    return ()


def _for(tracer: "Tracer", node: ast.For, scope: Scope) -> Jump | None:
    def one_round(item: Value) -> Jump | None:
        assign(tracer, node.target, item, scope)
        return execute(tracer, node.body, scope)

    for item in iterate(tracer, node.iter, scope):
        jump = tracer.branch([partial(one_round, item), lambda: None], scope) if item is UNKNOWN else one_round(item)
        if jump in (Jump.RETURN, Jump.BREAK):
            return Jump.RETURN if jump is Jump.RETURN else None
    return None


def _while(tracer: "Tracer", node: ast.While, scope: Scope) -> None:
    """One round stands for all, so whatever the loop assigns is unknown in it."""
    for statement in node.body:
        if isinstance(statement, ast.AugAssign):
            assign(tracer, statement.target, UNKNOWN, scope)
    tracer.branch([partial(execute, tracer, node.body, scope), lambda: None], scope)


def _with(tracer: "Tracer", node: ast.With, scope: Scope) -> Jump | None:
    for item in node.items:
        value = tracer.evaluate(item.context_expr, scope)
        if item.optional_vars:
            assign(tracer, item.optional_vars, value[0] if isinstance(value, list) and value else value, scope)
    return execute(tracer, node.body, scope)


def _try(tracer: "Tracer", node: ast.Try, scope: Scope) -> Jump | None:
    """Handlers are for runs that go wrong."""
    jump = execute(tracer, node.body + node.orelse, scope)
    return execute(tracer, node.finalbody, scope) or jump


def _match(tracer: "Tracer", node: ast.Match, scope: Scope) -> None:
    tracer.evaluate(node.subject, scope)
    tracer.branch([*(partial(execute, tracer, case.body, scope) for case in node.cases), lambda: None], scope)


def _return(tracer: "Tracer", node: ast.Return, scope: Scope) -> Jump:
    value = tracer.evaluate(node.value, scope) if node.value else None
    tracer.frame.returned.append(value)
    return Jump.RETURN


def _raise(tracer: "Tracer", node: ast.Raise, scope: Scope) -> Jump:
    if node.exc:
        tracer.evaluate(node.exc, scope)  # `raise SystemExit(main())`
    return Jump.RETURN


def _definition(tracer: "Tracer", node: ast.FunctionDef, scope: Scope, closure: Scope | None = None) -> None:
    function = function_of(node, closure or scope)
    value: Value = function
    for decorator in reversed(node.decorator_list):
        named = decorator.func if isinstance(decorator, ast.Call) else decorator
        spelled = named.attr if isinstance(named, ast.Attribute) else getattr(named, "id", "")
        function.results = {} if spelled in _CACHES else function.results
        if spelled in ("setter", "deleter", "overload"):
            return
        if spelled in _BINDINGS:
            function.binding = _BINDINGS[spelled]
        else:
            value = _decorated(tracer.evaluate(decorator, scope), Call(tracer, function.at, [value]))
    tracer.store(scope.names, node.name, value)


def _decorated(decorator: Value, call: Call) -> Value:
    """A decorator that cannot be read is taken to keep what it wraps, and perhaps to add to it."""
    [target] = call.arguments
    is_far = isinstance(decorator, Lazy) and decorator.is_pending and not decorator.promising()
    if is_far and not any(declarations_in(target)):
        return Lazy(lambda: _decorated(force(decorator), call))
    result = call.tracer.call(force(decorator), call, decorates=True)
    return target if result is UNKNOWN else result


def _class(tracer: "Tracer", node: ast.ClassDef, outer: Scope) -> None:
    scope = outer.inner()
    made = Class(node.name, [tracer.evaluate(base, outer) for base in node.bases], scope.names)
    for statement in node.body:
        if isinstance(statement, ast.FunctionDef):
            _definition(tracer, statement, scope, closure=outer)
        elif isinstance(statement, nodes.Let):
            assign(tracer, statement.target, tracer.evaluate(statement.value, outer), scope)
        else:
            execute(tracer, [statement], scope)
        if isinstance(statement, ast.AnnAssign) and isinstance(statement.target, ast.Name):
            made.fields.append(statement.target.id)
    # Bases from other files are left unread until the class is used, so only a direct base shows an enum.
    is_enum = any(not isinstance(base, Lazy) and Class("", [base]).is_enum for base in made.bases)
    for name, value in made.attributes.items():
        if isinstance(value, Function):
            value.owner = made
        elif is_enum and not name.startswith("_"):
            made.attributes[name] = Instance(made, {"name": name, "value": value})
    tracer.store(outer.names, node.name, made)


def _shared(tracer: "Tracer", node: ast.Global, scope: Scope) -> None:
    scope.names["<shared>"] = [*scope.names.get("<shared>", ()), *node.names]


_HANDLERS: dict[type, Callable[["Tracer", Any, Scope], Value]] = {
    ast.Expr: lambda tracer, node, scope: tracer.evaluate(node.value, scope),
    ast.AugAssign: _augmented,
    ast.If: _if,
    ast.While: _while,
    ast.Match: _match,
    ast.Return: _return,
    ast.Raise: _raise,
    ast.Break: lambda tracer, node, scope: Jump.BREAK,
    ast.Continue: lambda tracer, node, scope: Jump.CONTINUE,
    ast.ClassDef: _class,
    nodes.Block: lambda tracer, node, scope: execute(tracer, node.body, scope.inner()),
    **dict.fromkeys((ast.Assign, ast.AnnAssign), _assignment),
    **dict.fromkeys((nodes.Let, nodes.Put), _let),
    **dict.fromkeys((ast.For, ast.AsyncFor), _for),
    **dict.fromkeys((ast.With, ast.AsyncWith), _with),
    **dict.fromkeys((ast.Try, ast.TryStar), _try),
    **dict.fromkeys((ast.FunctionDef, ast.AsyncFunctionDef), _definition),
    **dict.fromkeys((ast.Global, ast.Nonlocal), _shared),
    **dict.fromkeys((ast.Import, ast.ImportFrom), lambda tracer, node, scope: tracer.language.bind_import(node, scope)),
}
