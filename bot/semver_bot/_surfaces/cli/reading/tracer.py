"""Follows a program's calls as far as they can bear on a parser, taking every branch that a run might."""

import ast
import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial, reduce

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._git.tree import Tree
from semver_bot._surfaces.cli.model import Command, Position, Reading, unreadable
from semver_bot._surfaces.cli.reading import expressions, statements
from semver_bot._surfaces.cli.reading.objects import CONSTRUCTOR, bind, extend, instantiate, member_of
from semver_bot._surfaces.cli.reading.parser import Parser, Unseen, combined, finished
from semver_bot._surfaces.cli.reading.values import (
    UNKNOWN,
    Builtin,
    Call,
    Class,
    External,
    Function,
    Handler,
    Instance,
    Lazy,
    Method,
    Native,
    Scope,
    Value,
    declarations_in,
    either,
    force,
    settled,
)

MAX_STEPS = 1_000_000
_MAX_CALL_DEPTH = 32
_MAX_IDLE_CALLS = 12
_MAX_FILES_SEARCHED = 24


class Language(ABC):
    """What the tracer asks of a language, for one trace of one program."""

    verbs: re.Pattern[str]
    """The methods whose receiver must be worked out, since it may be a parser."""
    has_object_literals = False

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.tracer = Tracer(self)
        self.has_fault = False
        """Whether a file that speaks of a framework could be parsed only in part."""
        self._texts: dict[str, str] = {}

    def text(self, path: str) -> str:
        if path not in self._texts:
            self._texts[path] = self.tree.text(path)
        return self._texts[path]

    @abstractmethod
    def start(self) -> None:
        """Trace the entry point."""

    @abstractmethod
    def builtin(self, name: str) -> Value: ...

    @abstractmethod
    def handler(self, name: str) -> Handler | None:
        """The model of an external function."""

    @abstractmethod
    def is_standard(self, name: str) -> bool: ...

    def external(self, name: str) -> Value:
        return External(name)

    def bind_import(self, node: ast.Import | ast.ImportFrom, scope: Scope) -> None:  # noqa: B027
        """Only Python's own syntax has these statements."""

    def conclude(self, name: str) -> Command | None:
        """The program's command, once the trace has ended."""
        # With no call of its own to parse, the program may have handed its parser to a library that runs it.
        handed_over = [parser for parser in self.tracer.parsers if parser.escaped and not parser.parent]
        return combined(self.tracer.parsed or (handed_over if len(handed_over) == 1 else []))

    def read(self, name: str, at: Position) -> Reading:
        """`at` is where the program is installed."""
        try:
            self.tracer.until_parsed(self.start)
            self.tracer.until_parsed(self.tracer.search)
            found = self.conclude(name)
            command = finished(found, name) if found and not self.has_fault else None
        except (_Exhausted, RecursionError):
            command = None
        return Reading(command or unreadable(name, at), frozenset(self._texts))


class _Parsed(Exception):
    """The command line has surely been parsed, so the rest of the program is of no concern."""


class _Exhausted(Exception):
    """The trace took more steps than any real program needs."""


class Frame(Struct):
    function: Function | None = None
    returned: list[Value] = []
    yielded: list[Value] = []


class Tracer:
    def __init__(self, language: Language) -> None:
        self.language: Language = language
        self.parsers: list[Parser] = []
        self.parsed: list[Parser] = []
        """Those that were given the command line."""
        self.put_off: deque[Lazy] = deque()
        """The calls into files that do not speak of a framework."""
        self.doubt = 0
        """How many undecided conditions the current statement is under."""
        self.progress = 0
        """How many things have been declared."""
        self._frames = [Frame()]
        self._journal: list[tuple[dict[Value, Value], Value, Value]] = []
        self._steps = 0
        self._loads = 0

    @property
    def frame(self) -> Frame:
        return self._frames[-1]

    def step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise _Exhausted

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
    def loading(self) -> Iterator[None]:
        """A module's top level runs once and for certain, whichever branch first needed it."""
        outer = self.doubt, self._journal
        self.doubt, self._journal = 0, []
        self._loads += 1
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

    def parse(self, parser: Parser, *, final: bool) -> None:
        self.progress += 1
        if parser not in self.parsed:
            self.parsed.append(parser)
        if final and not self.doubt:
            raise _Parsed

    def until_parsed(self, trace: Callable[[], object]) -> None:
        with suppress(_Parsed):
            trace()

    def search(self) -> None:
        """Takes up the calls that were put off, nearest first, until one leads to a parser."""
        limit = self._loads + _MAX_FILES_SEARCHED
        while self.put_off and not self.parsed and self._loads < limit:
            self.put_off.popleft().force()

    def call(self, callee: Value, call: Call, *, decorates: bool = False) -> Value:
        match callee := settled(callee):
            case Lazy():
                if _passes_parser(call) or callee.promising():
                    return self.call(force(callee), call)
                _may_fill(call)
                self.put_off.append(later := Lazy(lambda: self.call(force(callee), call)))
                return later
            case Function():
                return self._enter(callee, call)
            case Method():
                return self._enter(callee.function, replace(call, arguments=[callee.receiver, *call.arguments]))
            case Class():
                return instantiate(callee, call)
            case Instance():
                own = member_of(self, callee, "__call__")
                return self.call(own if isinstance(own, Method) else callee.base, call, decorates=decorates)
            case Builtin():
                return callee.handler(call)
            case Native():
                return callee.called(call)
            case External() if handler := self.language.handler(callee.name):
                return handler(call)
            case External() if callee.name.endswith(f".{CONSTRUCTOR}") and isinstance(call.get(0), Instance):
                rest = replace(call, arguments=call.arguments[1:])
                return extend(call.get(0), callee.name.removesuffix(f".{CONSTRUCTOR}"), rest)
        return self._call_unseen(callee.name if isinstance(callee, External) else "", call, decorates)

    def _enter(self, function: Function, call: Call) -> Value:
        if len(self._frames) > _MAX_CALL_DEPTH or sum(frame.function is function for frame in self._frames) > 3:
            _escape(call, "")
            return UNKNOWN
        if function.idle_calls > _MAX_IDLE_CALLS and not _passes_parser(call):
            return Lazy(lambda: self._run(function, call))
        return self._run(function, call)

    def _run(self, function: Function, call: Call) -> Value:
        progress = self.progress
        self._frames.append(frame := Frame(function))
        try:
            self.execute(function.body(), bind(function, call))
        finally:
            self._frames.pop()
        function.idle_calls = function.idle_calls + 1 if self.progress == progress else -MAX_STEPS
        return frame.yielded or (reduce(either, frame.returned) if frame.returned else None)

    def _call_unseen(self, name: str, call: Call, decorates: bool) -> Value:
        """A call of a dependency, or with no name, of who knows what."""
        passed = [settled(value) for value in (*call.arguments, *call.keywords.values())]
        callbacks = [value for value in passed if isinstance(value, Function | Method)]
        is_standard = bool(name) and self.language.is_standard(name)
        # With its text in the name, the call differs as soon as it is given one more option to declare.
        source = name and f"{name}({', '.join(value for value in passed if isinstance(value, str))})"[-500:]
        if decorates:
            if not is_standard and isinstance(target := force(call.arguments[0]), Function):
                target.declared.append(Unseen(source))
            elif not is_standard:
                _escape(call, source)
            return UNKNOWN
        _may_fill(call)
        if callbacks or not is_standard:
            takes_own_code = callbacks or any(isinstance(value, Instance | Class | list | dict) for value in passed)
            _escape(call, "" if takes_own_code else source)
        for callback in callbacks:
            self.branch([partial(self.call, callback, Call(self, call.at, partial=True)), lambda: None])
        return External(source) if name and not is_standard else UNKNOWN


def _passes_parser(call: Call) -> bool:
    return any(any(declarations_in(value)) for value in (*call.arguments, *call.keywords.values()))


def _may_fill(call: Call) -> None:
    """An empty collection that is handed to unread code is there to be filled."""
    for value in (*call.arguments, *call.keywords.values()):
        if isinstance(value, list) and not value:
            value.append(UNKNOWN)
        elif isinstance(value, dict) and not value:
            value[UNKNOWN] = UNKNOWN


def _escape(call: Call, source: str) -> None:
    for value in (*call.arguments, *call.keywords.values()):
        for declaration in declarations_in(value):
            declaration.escape(source)
