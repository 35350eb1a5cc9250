"""What the tracer asks of a language, and one trace of one program from start to end."""

import ast
import re
from abc import ABC, abstractmethod

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._surfaces.cli.model import Command, Position, Reading, unreadable
from semver_bot._surfaces.cli.reading.parser import combined, finished
from semver_bot._surfaces.cli.reading.tracer import Interruption, Tracer
from semver_bot._surfaces.cli.reading.values import External, Handler, Scope, Value


class Language(ABC):
    verbs: re.Pattern[str]
    """The methods whose receiver must be worked out, since it may be a parser."""
    argument_list: str
    """The name under which a program finds its arguments, such as `sys.argv`."""
    has_object_literals = False

    def __init__(self, tree: Tree, cache: Cache) -> None:
        self.tree = tree
        self.cache = cache
        self.tracer = Tracer(self)
        self.has_fault = False
        """Whether a file that speaks of a framework could be parsed only in part."""
        self.consulted: set[str] = set()
        """The files that the result may depend on."""
        self._texts: dict[str, str] = {}
        self._speaks: dict[str, bool] = {}

    def text(self, path: str) -> str:
        if path not in self._texts:
            self.consulted.add(path)
            self._texts[path] = self.tree.text(path)
        return self._texts[path]

    def speaks_of_framework(self, path: str) -> bool:
        if path not in self._speaks:
            self._speaks[path] = path in self.tree.files and self._has_framework_words(path)
        return self._speaks[path]

    @abstractmethod
    def entry_files(self) -> list[str]: ...

    @abstractmethod
    def _has_framework_words(self, path: str) -> bool: ...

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

    def may_read_otherwise(self, other: Tree, path: str) -> bool:
        return True

    def external(self, name: str) -> Value:
        return External(name)

    def bind_import(self, node: ast.Import | ast.ImportFrom, scope: Scope) -> None:  # noqa: B027
        """Only Python's own syntax has these statements."""

    def conclude(self, name: str) -> Command | None:
        """The program's command, once the trace has ended."""
        # With no call to parse in sight, code that cannot be read may run the parser.
        roots = [parser for parser in self.tracer.parsers if not parser.parent]
        in_use = (root for root in roots if root.command.options or root.command.commands)
        likely = [root for root in roots if root.escaped] or list(in_use)
        return combined(self.tracer.parsed or (likely if len(likely) == 1 else []))

    def read(self, name: str, at: Position) -> Reading:
        """`at` is where the program is installed."""
        try:
            self.tracer.until_parsed(self.start)
            self.tracer.take_up_calls()
            found = self.conclude(name)
            command = finished(found, name) if found and not self.has_fault else None
        except (Interruption, RecursionError):
            command = None
        if command and self.tracer.rewrites_arguments:
            command.default_commands = [inner.name for inner in command.commands]
        return Reading(command or unreadable(name, at), frozenset(self.consulted))
