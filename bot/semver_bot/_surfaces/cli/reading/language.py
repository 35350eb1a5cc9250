"""What the tracer asks of a language, and one trace of one program from start to end."""

import ast
import re
from abc import ABC, abstractmethod

from semver_bot._git.tree import Tree
from semver_bot._surfaces.cli.model import Command, Position, Reading, unreadable
from semver_bot._surfaces.cli.reading.parser import combined, finished
from semver_bot._surfaces.cli.reading.tracer import Exhausted, Tracer
from semver_bot._surfaces.cli.reading.values import External, Handler, Scope, Value


class Language(ABC):
    verbs: re.Pattern[str]
    """The methods whose receiver must be worked out, since it may be a parser."""
    has_object_literals = False

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.tracer = Tracer(self)
        self.has_fault = False
        """Whether a file that speaks of a framework could be parsed only in part."""
        self._texts: dict[str, str] = {}
        self._speaks: dict[str, bool] = {}

    def text(self, path: str) -> str:
        if path not in self._texts:
            self._texts[path] = self.tree.text(path)
        return self._texts[path]

    def speaks_of_framework(self, path: str) -> bool:
        if path not in self._speaks:
            self._speaks[path] = path in self.tree.files and self.has_framework_words(self.text(path))
        return self._speaks[path]

    @abstractmethod
    def entry_files(self) -> list[str]: ...

    @abstractmethod
    def has_framework_words(self, source: str) -> bool: ...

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
        except (Exhausted, RecursionError):
            command = None
        return Reading(command or unreadable(name, at), frozenset(self._texts))
