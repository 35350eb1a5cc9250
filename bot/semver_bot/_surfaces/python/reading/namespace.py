"""Collects the names that a module gets in roundabout ways: by stores, by hooks, and by functions that it calls."""

import ast
from collections.abc import Collection, MutableMapping

from msgspec.structs import replace

from semver_bot._surfaces.python.reading.expressions import Def, arguments_of, head_of, last_word, source_of
from semver_bot._surfaces.python.reading.getattr_hooks import read_getattr
from semver_bot._surfaces.python.reading.records import UNREAD, Class, Declaration, Function, Handover, Served, Variable
from semver_bot._surfaces.python.reading.side_effects import applied
from semver_bot._surfaces.python.reading.stores import (
    Store,
    hands_over_module,
    is_own_module,
    is_own_scope,
    stored_by_assignment,
    stored_by_call,
)

Members = MutableMapping[str, Declaration]

_ALL_METHODS = {"__all__.extend": "+", "__all__.append": "+", "__all__.remove": "-"}


class Namespace:
    """`prefix` says in which block a statement stands: it is empty at the top of the module, else `Class.`."""

    def __init__(self, warning_calls: Collection[str]) -> None:
        self._warning_calls = warning_calls
        self._hooks: dict[str, tuple[Served, ...]] = {}
        self._stores: dict[str, list[Served]] = {}
        self.loops: list[ast.comprehension] = []
        self.handovers: list[Handover] = []
        self.all_steps: list[tuple[str, str]] = []
        self.registers_modules = False

    def take_ways(self, prefix: str) -> tuple[Served, ...]:
        """The ways of a module or class whose block has been read to its end."""
        return (*self._stores.pop(prefix, ()), *self._hooks.pop(prefix, ()))

    def define_hook(self, function: Def, prefix: str) -> None:
        self._hooks[prefix] = read_getattr(function, self._warning_calls, is_method=bool(prefix))

    def assign_hook(self, value: ast.expr | None, prefix: str) -> None:
        if isinstance(value, ast.Call) and not prefix:
            self.handovers.append(Handover(source_of(value), makes_hook=True))
        else:
            self._hooks[prefix] = (Served(None),)

    def read_assignment(self, target: ast.expr, value: ast.expr | None, members: Members, prefix: str) -> None:
        """For a target that is no plain name."""
        if isinstance(target, ast.Attribute):
            if isinstance(cls := members.get(head_of(target.value)), Class):
                cls.members.setdefault(target.attr, Variable())
            elif self._is_the_module(target.value, members):
                self._set_on_module(target, value, members)
        elif head_of(target).endswith("sys.modules"):
            self.registers_modules = True
            if is_own_module(source_of(target)):
                self.assign_hook(value, "")  # Another object takes the module's place.
        elif store := stored_by_assignment(target, value, self.loops):
            self._store(store, members, prefix)

    def read_addition(self, target: ast.expr, value: ast.expr, members: Members, prefix: str) -> None:
        """For `target += value` and its like."""
        self._store(Store(target, value), members, prefix)

    def read_call(self, call: ast.Call, members: Members, prefix: str) -> None:
        function = head_of(call)
        if function in _ALL_METHODS and call.args:
            names = call.args[0] if function.endswith("extend") else ast.List(call.args)
            self.all_steps.append((_ALL_METHODS[function], source_of(names)))
        elif store := stored_by_call(call, self.loops):
            self._store(store, members, prefix)
        elif not prefix:
            if self._run(call, members):
                self.all_steps.append(("+", UNREAD))
            if any(map(hands_over_module, arguments_of(call))):
                self.handovers.append(Handover(source_of(call)))

    def read_assigned_call(self, call: ast.Call) -> None:
        """For a call whose result is kept. With no table it is a logger or the like, which gives the module nothing."""
        arguments = arguments_of(call)
        if any(map(hands_over_module, arguments)) and any(isinstance(each, ast.Dict) for each in arguments):
            self.handovers.append(Handover(source_of(call)))

    def read_decorator(self, decorator: ast.expr, decorated: str, members: Members) -> None:
        """For a function or class at the top of the module."""
        call = decorator if isinstance(decorator, ast.Call) else ast.Call(decorator, [ast.Name(decorated)], [])
        if self._run(call, members) or (last_word(call) == "public" and not _function(call, members)):
            self.all_steps.append(("+", repr([decorated])))
        if last_word(call) == "global_enum":
            self._add("", Served(f"{decorated}.__members__", is_stored=True))

    def _run(self, call: ast.Call, members: Members) -> bool:
        """Applies what one of the file's own functions does to it. Tells whether that adds to `__all__`."""
        function = _function(call, members)
        if function is None or function.effects is None:
            return False
        for name in function.effects.binds:
            members.setdefault(name, Variable(incidental=True))
        self._add("", *applied(function.effects.at_home, function, call, self.loops))
        return function.effects.adds_to_all

    def _store(self, store: Store, members: Members, prefix: str) -> None:
        into = source_of(store.into)
        known = members.get(into)
        if self._is_the_module(store.into, members):
            self._add("", store.way)
        elif is_own_scope(_value_of(store.into, members)):
            self._add(prefix, store.way)
        elif into == "__all__":
            self.all_steps.append(("+", source_of(store.names)))
        elif into.endswith("sys.modules"):
            self.registers_modules = True
        elif isinstance(known, Class):
            members[into] = replace(known, served=(*known.served, store.way))
        elif isinstance(known, Variable):
            members[into] = replace(known, varies=True, additions=(*known.additions, source_of(store.names)))

    def _set_on_module(self, target: ast.Attribute, value: ast.expr | None, members: Members) -> None:
        cls = members.get(head_of(value)) if value else None
        if target.attr == "__class__" and isinstance(cls, Class) and len(cls.bases) == 1:
            self._add("", Served(repr([name for name in cls.members if name[0] != "_"])), *cls.served)
        elif target.attr in ("__class__", "__getattr__"):
            self._add("", Served(None))
        elif store := stored_by_assignment(target, value, ()):
            self._add("", store.way)

    def _is_the_module(self, node: ast.expr, members: Members) -> bool:
        return is_own_module(_value_of(node, members))

    def _add(self, prefix: str, *ways: Served) -> None:
        self._stores.setdefault(prefix, []).extend(ways)


def _function(call: ast.Call, members: Members) -> Function | None:
    declared = members.get(head_of(call))
    return declared if isinstance(declared, Function) else None


def _value_of(node: ast.expr, members: Members) -> str:
    """The expression, or for a variable what it was assigned."""
    text = source_of(node)
    variable = members.get(text)
    return (variable.value or text) if isinstance(variable, Variable) else text
