"""Walking through types, and rebuilding them with some parts replaced."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

from msgspec.structs import astuple

from semver_bot._surfaces.typescript.model import Constant, Keyword, Node, Reference, Type, Variable

N = TypeVar("N", bound=Node)


def walk(node: Node, enters: Callable[[Node], bool] = lambda _: True) -> Iterator[Node]:
    """The node and all nodes within it, but for those that it is told not to enter."""
    pending: list[object] = [node]
    while pending:
        current = pending.pop()
        if isinstance(current, Node) and enters(current):
            yield current
            pending += astuple(current)
        elif isinstance(current, tuple):
            pending += current


def bound(node: N, scope: object, variables: frozenset[str] = frozenset()) -> N:
    """The stored node made ready for use: its type parameters told from its references, and those given a scope."""
    if declared := _declared_by(node):
        variables = variables.union(declared)

    def bind(inner: Node) -> Node:
        if not isinstance(inner, Reference):
            return bound(inner, scope, variables)
        if len(inner.names) == 1 and inner.names[0] in variables and not inner.is_value and inner.module is None:
            return Variable(inner.names[0])
        return Reference(inner.names, _each(inner.arguments, bind), inner.is_value, inner.module, scope)

    return _rebuilt(node, bind)


def substituted(type_: Type, arguments: Mapping[str, Type]) -> Type:
    """The type with its free variables replaced."""
    if isinstance(type_, Variable):
        return arguments.get(type_.name, type_)
    return substituted_within(type_, arguments)


def substituted_within(node: N, arguments: Mapping[str, Type]) -> N:
    if declared := _declared_by(node):
        arguments = {name: argument for name, argument in arguments.items() if name not in declared}
    if not arguments:
        return node
    return _rebuilt(node, lambda inner: substituted(inner, arguments))


def _declared_by(node: Node) -> list[str]:
    return [parameter.name for parameter in getattr(node, "type_parameters", ())]


def _rebuilt(node: N, change: Callable[[Any], Node]) -> N:
    if isinstance(node, (Keyword, Constant)):
        return node
    return type(node)(*_each(astuple(node), change))


def _each(values: tuple[Any, ...], change: Callable[[Any], Node]) -> tuple[Any, ...]:
    return tuple(
        [
            change(value) if isinstance(value, Node) else _each(value, change) if type(value) is tuple else value
            for value in values
        ]
    )
