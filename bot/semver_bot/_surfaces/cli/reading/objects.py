"""Functions, classes and instances: their members, and what calling them binds."""

import ast
from typing import TYPE_CHECKING

from msgspec.structs import replace

from semver_bot._surfaces.cli.reading.library import method_of
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    Declaration,
    External,
    Formal,
    Function,
    Instance,
    Lazy,
    Method,
    Native,
    OneOf,
    Scope,
    Value,
    force,
    one_of,
    settled,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.tracer import Tracer

CONSTRUCTOR = "__init__"


def function_of(node: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda, scope: Scope) -> Function:
    taken = node.args
    single = [*taken.posonlyargs, *taken.args]
    defaults: list[ast.expr | None] = [*[None] * (len(single) - len(taken.defaults)), *taken.defaults]
    formals = [Formal(a.arg, "single", default, a.annotation) for a, default in zip(single, defaults, strict=True)]
    formals += [Formal(taken.vararg.arg, "rest")] if taken.vararg else []
    formals += [
        Formal(a.arg, "keyword", d, a.annotation) for a, d in zip(taken.kwonlyargs, taken.kw_defaults, strict=True)
    ]
    formals += [Formal(taken.kwarg.arg, "keywords")] if taken.kwarg else []
    at = (scope.path, node.lineno)
    if isinstance(node, ast.Lambda):
        return Function("", formals, lambda: [ast.Return(node.body)], scope, at)
    return Function(node.name, formals, lambda: node.body, scope, at, ast.get_docstring(node, clean=False) or "")


def bind(function: Function, call: Call) -> Scope:
    """The scope in which the function's body runs for this call."""
    scope = function.scope.inner()
    arguments, keywords = list(call.arguments), dict(call.keywords)
    for formal in function.formals:
        value: Value
        if formal.sort == "rest":
            value, arguments = arguments, []
        elif formal.sort == "keywords":
            value = keywords | ({UNKNOWN: UNKNOWN} if call.partial else {})
        elif formal.sort == "single" and arguments:
            value = arguments.pop(0)
        elif formal.name in keywords:
            value = keywords.pop(formal.name)
        elif formal.default and not call.partial:
            value = call.tracer.evaluate(formal.default, function.scope)
        else:
            value = UNKNOWN
        scope.names[formal.name] = value
    if function.owner and call.arguments:
        scope.names["<super>"] = Super(call.tracer, call.arguments[0], function.owner)
    return scope


def member_of(tracer: "Tracer", owner: Value, name: str) -> Value:
    match owner := settled(owner):
        case Lazy():
            return Lazy(lambda: member_of(tracer, force(owner), name), owner.promising)
        case OneOf():
            return one_of(member_of(tracer, candidate, name) for candidate in owner.candidates)
        case External():
            return tracer.language.external(f"{owner.name}.{name}")
        case Native():
            return owner.member(name)
        case Instance():
            return _instance_member(tracer, owner, name)
        case Class():
            return owner.name if name == "__name__" else _inherited(tracer, owner.lineage(), name, owner)
        case Function():
            return {"__name__": owner.name, "__doc__": owner.doc, **owner.attributes}.get(name, UNKNOWN)
        case dict() if tracer.language.has_object_literals:
            if name == "then" and name not in owner:  # A module, promised by `import()`.
                return Builtin(lambda call: call.invoke(call.get(0), owner))
            return owner.get(name, UNKNOWN if UNKNOWN in owner else None)
    return method_of(owner, name)


def _instance_member(tracer: "Tracer", instance: Instance, name: str) -> Value:
    """Its own, or else that of the nearest value which it embeds. Embedding may run in a circle."""
    owners: list[Value] = [instance]
    for owner in owners:
        tracer.step()
        if not isinstance(owner, Instance):
            if (found := member_of(tracer, owner, name)) is not UNKNOWN:
                return found
        elif (found := _own_member(tracer, owner, name)) is not UNKNOWN or name in owner.of.fields:
            return found
        else:
            embedded = [force(_own_member(tracer, owner, field)) for field in owner.of.embedded]
            owners += [inner for inner in embedded if not any(inner is seen for seen in owners)]
    return UNKNOWN


def _own_member(tracer: "Tracer", instance: Instance, name: str) -> Value:
    if name in instance.attributes:
        return settled(instance.attributes[name])
    return _inherited(tracer, instance.of.lineage(), name, instance)


def _inherited(tracer: "Tracer", lineage: list[Class | External], name: str, receiver: Value) -> Value:
    for base in lineage:
        if isinstance(base, Class) and (method := base.method_apart(name)):
            return _bound(tracer, method, receiver)
        if isinstance(base, Class) and name in base.attributes:
            return _bound(tracer, settled(base.attributes[name]), receiver)
    return member_of(tracer, receiver.base, name) if isinstance(receiver, Instance) and receiver.base else UNKNOWN


def _bound(tracer: "Tracer", value: Value, receiver: Value) -> Value:
    if not isinstance(value, Function) or value.binding == "staticmethod":
        return value
    if value.binding == "classmethod":
        return Method(value, receiver.of if isinstance(receiver, Instance) else receiver)
    if not isinstance(receiver, Instance):
        return value
    if value.binding == "property":
        return tracer.call(value, Call(tracer, value.at, [receiver]))
    return Method(value, receiver)


def instantiate(of: Class, call: Call) -> Value:
    instance = Instance(of)
    _construct(instance, of.lineage(), call)
    return instance


def _construct(instance: Instance, lineage: list[Class | External], call: Call) -> None:
    classes = [base for base in lineage if isinstance(base, Class)]
    if constructor := next((base.attributes[CONSTRUCTOR] for base in classes if CONSTRUCTOR in base.attributes), None):
        call.tracer.call(force(constructor), replace(call, arguments=[instance, *call.arguments]))
        return
    for base in lineage:
        if isinstance(base, External) and extend(instance, base.name, call):
            return
    fields = dict.fromkeys(field for base in reversed(classes) for field in base.fields)
    instance.attributes |= dict(zip(fields, call.arguments, strict=False)) | call.keywords


def extend(instance: Instance, base: str, call: Call) -> bool:
    """Runs a framework's constructor for an instance of a subclass, if `base` is one of its classes."""
    handler = call.tracer.language.handler(base)
    made = handler(replace(call, keywords=call.keywords | {"cls": instance.of})) if handler else None
    instance.base = made if isinstance(made, Declaration) else instance.base
    return instance.base is not None


class Super(Native):
    def __init__(self, tracer: "Tracer", receiver: Value, owner: Class) -> None:
        self._tracer = tracer
        self._receiver = receiver
        self._owner = owner

    def member(self, name: str) -> Value:
        of = self._receiver.of if isinstance(self._receiver, Instance) else self._owner
        lineage = of.lineage()
        above = lineage[lineage.index(self._owner) + 1 :] if self._owner in lineage else []
        if name == CONSTRUCTOR and isinstance(self._receiver, Instance):
            return Builtin(lambda call: _construct(self._receiver, above, call))
        return _inherited(self._tracer, above, name, self._receiver)
