"""Follows a program's calls as far as they can bear on a parser, taking every branch that a run might."""

import ast
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial, reduce
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._surfaces.cli.model import SHELL
from semver_bot._surfaces.cli.reading import expressions, statements
from semver_bot._surfaces.cli.reading.objects import CONSTRUCTOR, bind, extend, instantiate, member_of
from semver_bot._surfaces.cli.reading.parser import Parser, Unseen
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    External,
    Function,
    Instance,
    Lazy,
    Method,
    Native,
    OneOf,
    Scope,
    Value,
    declarations_in,
    either,
    force,
    settled,
)

if TYPE_CHECKING:
    from semver_bot._surfaces.cli.reading.language import Language

MAX_STEPS = 1_000_000
_MAX_IDLE_STEPS = 50_000
_MAX_DEPTH = 70
_MAX_RECURSION = 3
_MAX_IDLE_CALLS = 12
_MAX_FILES_SEARCHED = 16
_INSERTIONS = {"append", "extend", "insert", "push", "splice", "unshift"}


class Interruption(Exception):
    """The trace cannot go on from here."""


class _Parsed(Interruption):
    """The command line has surely been parsed, so the rest of the program is of no concern."""


class Exhausted(Interruption):
    """The trace took more steps than any real program needs."""


class Frame(Struct):
    function: Function | None = None
    returned: list[Value] = []
    yielded: list[Value] = []


class Tracer:
    def __init__(self, language: "Language") -> None:
        self.language: Language = language
        self.parsers: list[Parser] = []
        self.parsed: list[Parser] = []
        """Those that were given the command line."""
        self.put_off: deque[Lazy] = deque()
        """The calls into files that do not speak of a framework."""
        self.doubt = 0
        """How many undecided conditions the current statement is under."""
        self.cases: tuple[tuple[str, ...], ...] = ()
        """The words of each undecided `case` that the current statement is under, outermost first."""
        self.rewrites_arguments = False
        """Whether the program changes its own command line before it is parsed."""
        self._frames = [Frame()]
        self._journal: list[tuple[dict[Value, Value], Value, Value]] = []
        self._steps = 0
        self._last_progress = 0
        self._loads = 0
        self._put_off_before_parsing: list[Lazy] = []

    @property
    def frame(self) -> Frame:
        return self._frames[-1]

    def step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS or self._steps > self._last_progress + _MAX_IDLE_STEPS:
            raise Exhausted

    def note_progress(self) -> None:
        """Something was declared, so the current code is worth following."""
        self.step()
        self._last_progress = self._steps

    def evaluate(self, node: ast.expr, scope: Scope) -> Value:
        return expressions.evaluate(self, node, scope)

    def execute(self, body: list[ast.stmt], scope: Scope) -> None:
        statements.execute(self, body, scope)

    def assign(self, target: ast.expr, value: Value, scope: Scope) -> None:
        statements.assign(self, target, value, scope)

    def store(self, table: dict[Value, Value], key: Value, value: Value) -> None:
        if self.doubt and key in table:
            self._journal.append((table, key, table[key]))
        table[key] = value

    @contextmanager
    def loading(self, *, files: int = 0) -> Iterator[None]:
        """A module's top level runs once and for certain, whichever branch first needed it."""
        outer = self.doubt, self._journal
        self.doubt, self._journal = 0, []
        self._loads += files
        self._frames.append(Frame())
        try:
            yield
        finally:
            self._frames.pop()
            self.doubt, self._journal = outer

    def branch(self, arms: Sequence[Callable[[], Value]], scope: Scope | None = None) -> Value:
        """Takes each arm from the same state, and leaves in each variable what stands for all their outcomes."""
        slots: dict[tuple[int, Value], tuple[dict[Value, Value], Value]] = {}
        outcomes: list[tuple[Value, dict[tuple[int, Value], Value]]] = []
        for arm in arms:
            start = len(self._journal)
            self.doubt += 1
            try:
                result = arm()
            finally:
                self.doubt -= 1
            written: dict[tuple[int, Value], Value] = {}
            while len(self._journal) > start:
                table, key, earlier = self._journal.pop()
                slots[id(table), key] = table, key
                written.setdefault((id(table), key), table.get(key, UNKNOWN))
                table[key] = earlier
            outcomes.append((result, written))
        local = {id(each.names) for each in scope.chain() if each.parent} if scope else set()
        for slot, (table, key) in slots.items():
            # What follows never sees the local variables of an arm that returned.
            seen = (
                writes for result, writes in outcomes if result is not statements.Jump.RETURN or slot[0] not in local
            )
            if values := [writes.get(slot, table[key]) for writes in seen]:
                self.store(table, key, reduce(either, values))
        return reduce(either, (result for result, _ in outcomes))

    def give_up(self, call: Call) -> Value:
        """The program turns to a framework that is not modelled, so no search would find a parser."""
        if not self.parsers:
            self.put_off.clear()
            raise _Parsed
        return UNKNOWN

    def parse(self, parser: Parser, *, final: bool) -> None:
        self.note_progress()
        if not self.parsed:
            self._put_off_before_parsing = list(self.put_off)
        if parser not in self.parsed:
            self.parsed.append(parser)
        if final and not self.doubt:
            raise _Parsed

    def until_parsed(self, trace: Callable[[], object]) -> None:
        with suppress(_Parsed):
            trace()

    @property
    def is_idle(self) -> bool:
        """Whether the command line has been parsed, and no other parser has been made since."""
        return bool(self.parsed) and self.parsers[-1] in self.parsed

    def take_up_calls(self) -> None:
        """Follows the calls that were put off, nearest first: to find a parser, and then what adds to a shared one."""
        self._follow_put_off(until=lambda: bool(self.parsed))
        if shared := [parser for parser in self.parsed if parser.is_shared]:
            all_put_off, self.put_off = self.put_off, deque(self._put_off_before_parsing)
            with suppress(Exhausted):
                self._follow_put_off(until=lambda: False)
            if self.put_off:
                shared[0].escape("calls that were not followed")
            self.put_off += all_put_off
            self._last_progress = self._steps

    def _follow_put_off(self, until: Callable[[], bool]) -> None:
        limit = self._loads + _MAX_FILES_SEARCHED
        while self.put_off and self._loads < limit and not until():
            self.until_parsed(self.put_off.popleft().force)

    def call(self, callee: Value, call: Call, *, decorates: bool = False, at_once: bool = False) -> Value:
        """Unless it is made `at_once`, a call that is unlikely to bear on a parser is put off."""
        match callee := force(callee) if at_once else settled(callee):
            case Lazy():
                if self._must_follow(call) or callee.promising():
                    return self.call(force(callee), call)
                return self._later(lambda: self.call(force(callee), call), call)
            case Function():
                return self._enter(callee, call, at_once)
            case Method():
                return self._enter(
                    callee.function, replace(call, arguments=[callee.receiver, *call.arguments]), at_once
                )
            case OneOf():
                return self._call_each(callee.candidates, call)
            case Class():
                return instantiate(callee, call)
            case Instance():
                own = member_of(self, callee, "__call__")
                return self.call(own if isinstance(own, Method) else callee.base, call, decorates=decorates)
            case Builtin():
                return callee.handler(call)
            case Native():
                return callee.called(call)
            case External() if self._adds_an_argument(callee.name):
                self.rewrites_arguments = True
                return UNKNOWN
            case External() if handler := self.language.handler(callee.name):
                return handler(call)
            case External() if callee.name.endswith(f".{CONSTRUCTOR}") and isinstance(call.get(0), Instance):
                rest = replace(call, arguments=call.arguments[1:])
                return extend(call.get(0), callee.name.removesuffix(f".{CONSTRUCTOR}"), rest)
        return self._call_unseen(callee.name if isinstance(callee, External) else "", call, decorates)

    def _call_each(self, candidates: list[Value], call: Call) -> Value:
        """Before any parsing, they may be subcommands with parsers of their own, so none is put off."""
        at_once = not self.parsed
        arms = [partial(self.call, candidate, call, at_once=at_once) for candidate in candidates]
        return self.branch([*arms, lambda: UNKNOWN])

    def _adds_an_argument(self, callee: str) -> bool:
        owner, _, method = callee.rpartition(".")
        return owner == self.language.argument_list and method in _INSERTIONS

    def _must_follow(self, call: Call) -> bool:
        """Whether the callee is handed a parser, or the very list of arguments, which it could rewrite."""
        passed = call.everything_passed
        argument_list = External(self.language.argument_list)
        return any(value == argument_list or any(declarations_in(value)) for value in passed)

    def _enter(self, function: Function, call: Call, at_once: bool) -> Value:
        if sum(frame.function is function for frame in self._frames) > _MAX_RECURSION:
            _escape(call, "")
            return UNKNOWN
        is_near = function.scope.is_local or any(map(self.language.speaks_of_framework, (function.at[0], call.at[0])))
        is_needed = at_once or function.name == CONSTRUCTOR or call.at == SHELL
        is_spent = function.idle_calls > (0 if self.is_idle else _MAX_IDLE_CALLS)
        if is_needed or (is_near and not is_spent) or self._must_follow(call):
            return self._run(function, call)
        return self._later(lambda: self._run(function, call), call)

    def _later(self, compute: Callable[[], Value], call: Call) -> Lazy:
        _may_fill(call)
        self.put_off.append(later := Lazy(compute))
        return later

    def _run(self, function: Function, call: Call) -> Value:
        if 2 * len(self._frames) + self.doubt > _MAX_DEPTH:
            _escape(call, "")
            return UNKNOWN
        key = tuple(map(id, call.arguments))
        if function.results and key in function.results:
            return function.results[key]
        progress = self._last_progress
        self._frames.append(frame := Frame(function))
        try:
            self.execute(function.body(), bind(function, call))
        finally:
            self._frames.pop()
        function.idle_calls = function.idle_calls + 1 if self._last_progress == progress else -MAX_STEPS
        result = frame.yielded or (reduce(either, frame.returned) if frame.returned else None)
        if function.results is not None and not call.keywords and any(declarations_in(result)):
            function.results[key] = result  # Every caller adds to the same parser.
        return result

    def _call_unseen(self, name: str, call: Call, decorates: bool) -> Value:
        """A call of a dependency, or with no name, of who knows what."""
        passed = [settled(value) for value in call.everything_passed]
        callbacks = [value for value in passed if isinstance(value, Function | Method)]
        is_standard = bool(name) and self.language.is_standard(name)
        # With its text in the name, the call differs as soon as it is given one more option to declare.
        data = [item for value in passed for item in _flattened(value)]
        source = name and f"{name}({', '.join(item for item in data if isinstance(item, str))})"[-500:]
        if decorates:
            if not is_standard and isinstance(target := force(call.arguments[0]), Function):
                target.declared.append(Unseen(source))
            elif not is_standard:
                _escape(call, source)
            return UNKNOWN
        _may_fill(call)
        if callbacks or not is_standard:
            takes_own_code = callbacks or any(isinstance(item, Instance | Class | list | dict | tuple) for item in data)
            _escape(call, "" if takes_own_code else source)
        for callback in callbacks:
            self.branch([partial(self.call, callback, Call(self, call.at, partial=True)), lambda: None])
        return External(source) if name and not is_standard else UNKNOWN


def _flattened(value: Value) -> list[Value]:
    if isinstance(value, dict):
        return [*value, *value.values()]
    return [*value] if isinstance(value, list | tuple) else [value]


def _may_fill(call: Call) -> None:
    """An empty collection that is handed to unread code is there to be filled."""
    passed = call.everything_passed
    passed += [held for owner in passed if isinstance(owner, Instance) for held in owner.attributes.values()]
    for value in passed:
        if isinstance(value, list) and not value:
            value.append(UNKNOWN)
        elif isinstance(value, dict) and not value:
            value[UNKNOWN] = UNKNOWN


def _escape(call: Call, source: str) -> None:
    for value in call.everything_passed:
        for declaration in declarations_in(value):
            declaration.escape(source)
