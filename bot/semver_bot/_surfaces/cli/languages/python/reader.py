"""Python programs: from `package.module:function`, through the project's imports."""

import ast
import builtins
import re
import sys
from collections import deque
from functools import cached_property

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.language import InstalledCommand
from semver_bot._languages.python.layout import modules_of
from semver_bot._languages.python.syntax import parse
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks import argparse, click, typer
from semver_bot._surfaces.cli.languages.python import library
from semver_bot._surfaces.cli.model import SHELL, Command
from semver_bot._surfaces.cli.reading.language import Language
from semver_bot._surfaces.cli.reading.objects import member_of
from semver_bot._surfaces.cli.reading.values import UNKNOWN, Call, External, Handler, Lazy, Native, Scope, Value, force

_HANDLERS = library.HANDLERS | argparse.HANDLERS | click.HANDLERS | typer.HANDLERS
_FRAMEWORKS = {
    **dict.fromkeys(("argparse", "configargparse"), "argparse"),
    **dict.fromkeys(("click", "rich_click", "asyncclick", "cloup"), "click"),
    "typer": "typer",
    "typing_extensions": "typing",
}
_FRAMEWORK_WORDS = ("argparse", "add_argument", "add_parser", "parse_args", "add_command", "add_typer", ".command(")
_FRAMEWORK_SIGNS = (
    lazy_pattern(r"import \w*(?:click|cloup|typer)\b"),
    lazy_pattern(r"from \w*(?:click|cloup|typer)\b"),
    lazy_pattern(r"@[\w.]*(?:command|group|callback)\b"),
)
_OTHER_FRAMEWORKS = ("optparse.OptionParser", "getopt.", "docopt.", "fire.Fire")
_IMPORTERS = ("importlib.import_module", "builtins.__import__")
_DISCOVERY = ("iter_modules", "walk_packages")
_SMALL_FILE = 2000
_BUILTINS = frozenset(dir(builtins))


class Module(Native):
    """One of the project's modules. Its text is searched freely, but it is parsed only when a name is needed."""

    def __init__(self, reader: "Reader", name: str, stem: str, path: str | None) -> None:
        self._reader = reader
        self.name = name
        self.stem = stem
        self.path = path
        self.is_package = path is None or path.endswith("__init__.py")
        self._scope: Scope | None = None

    @property
    def source(self) -> str:
        return self._reader.text(self.path) if self.path else ""

    def is_promising(self) -> bool:
        return self._reader.speaks_of_framework(self.path or "")

    def load(self) -> Scope:
        if self._scope is None:
            is_needed = self.is_promising() or self.name == self._reader.entry_module
            self._scope = Scope(self.path or "")
            self._scope.names |= {"__name__": self.name, "<module>": self}
            try:
                body = parse(self._reader.tree, self.path).body if self.source and self.path else []
            except Unreadable:
                if is_needed:
                    raise
                body = []
            with self._reader.tracer.loading(files=1):
                self._reader.tracer.execute(body, self._scope)
        return self._scope

    def member(self, name: str) -> Value:
        inner = self._reader.module(f"{self.name}.{name}")
        if inner and not self._may_hide(name):
            return inner
        return Lazy(lambda: self._own(name, inner or UNKNOWN), lambda: self._scope is not None or self.is_promising())

    def _may_hide(self, name: str) -> bool:
        """`from .cli import cli` in a package hides the module of that name."""
        return any(sign in self.source for sign in (f".{name} import", f"def {name}(", f"\n{name} ="))

    def _own(self, name: str, otherwise: Value) -> Value:
        scope = self.load()
        if (value := force(scope.names.get(name, UNKNOWN))) is not UNKNOWN:
            return value
        found = (force(member_of(self._reader.tracer, module, name)) for module in scope.fallbacks)
        return next((value for value in found if value is not UNKNOWN), otherwise)


class Reader(Language):
    verbs = lazy_pattern(
        r"add_(?:argument|argument_group|mutually_exclusive_group|subparsers|parser|command|typer|source)|set_defaults"
        r"|parse_(?:known_)?(?:intermixed_)?args|command|group|callback"
    )
    argument_list = "sys.argv"

    def __init__(self, tree: Tree, installed: InstalledCommand, cache: Cache) -> None:
        super().__init__(tree, cache)
        module, _, attributes = installed.entry.partition("[")[0].partition(":")
        self.entry_module, self._entry_attributes = module.strip(), attributes.strip().split(".")
        self._listing = "\n".join(("", *tree.files))
        self._modules: dict[str, Module | None] = {}
        self._imported: deque[str] = deque()
        self._discovers_modules = False

    @cached_property
    def _stems(self) -> dict[str, str]:
        """Where the top-level packages lie, if that is not simply in `src/` or the root."""
        top = self.entry_module.partition(".")[0]
        if self._module_at(top, top) or self._module_at(top, f"src/{top}"):
            return {}
        sources = {name: module.source for name, module in modules_of(self.tree).items() if module.source}
        return {name: path.removesuffix(".py").removesuffix("/__init__") for name, path in sources.items()}

    def module(self, name: str) -> Module | None:
        """Any file that can be imported counts, even `commands/test.py`, which is no part of the public layout."""
        if name not in self._modules:
            parent, _, last = name.rpartition(".")
            if name in self._stems:
                stems = [self._stems[name]]
            elif parent:
                stems = [f"{owner.stem}/{last}"] if (owner := self.module(parent)) and owner.is_package else []
            else:
                stems = [f"src/{name}", name]
            self._modules[name] = next(filter(None, (self._module_at(name, stem) for stem in stems)), None)
        return self._modules[name]

    def _module_at(self, name: str, stem: str) -> Module | None:
        for path in (f"{stem}/__init__.py", f"{stem}.py"):
            if path in self.tree.files:
                return Module(self, name, stem, path)
        # A mere folder is a package only on the way to the entry point, or it would hide a dependency of that name.
        leads_to_entry = name.partition(".")[0] == self.entry_module.partition(".")[0]
        return Module(self, name, stem, None) if leads_to_entry and f"\n{stem}/" in self._listing else None

    def entry_files(self) -> list[str]:
        module = self.module(self.entry_module)
        return [module.path] if module and module.path else []

    def _has_framework_words(self, path: str) -> bool:
        source = self.text(path)
        return any(word in source for word in _FRAMEWORK_WORDS) or any(sign.search(source) for sign in _FRAMEWORK_SIGNS)

    def start(self) -> None:
        self._note_import(self.entry_module)
        entry: Value = self.module(self.entry_module) or UNKNOWN
        if isinstance(entry, Module):
            entry.load()
        for attribute in self._entry_attributes:
            entry = force(member_of(self.tracer, entry, attribute))
        self.tracer.call(entry, Call(self.tracer, SHELL))

    def conclude(self, name: str) -> Command | None:
        if any(parser.is_shared for parser in self.tracer.parsers):
            self._load_registrations()
        for parser in self.tracer.parsers if self._discovers_modules else ():
            if parser.is_shared and (parser.command.commands or parser.command.needs_command or not parser.parent):
                parser.gap("commands")
        parsed = self.tracer.parsed
        leaves_rest = parsed and all(parser.command.ignores_arguments for parser in parsed)
        if leaves_rest and any(call.is_pending for call in self.tracer.put_off):
            parsed[0].gap("options", "commands")  # What it leaves over may go to a parser that was not reached.
        return super().conclude(name)

    def _load_registrations(self) -> None:
        """Merely importing a module may add to a parser that is a global."""
        seen: set[str] = set()
        while self._imported:
            name = self._imported.popleft()
            if name not in seen and (module := self.module(name)):
                seen.add(name)
                self._discovers_modules |= any(word in module.source for word in _DISCOVERY)
                if module.is_package or len(module.source) < _SMALL_FILE or module.is_promising():
                    self.tracer.until_parsed(module.load)

    def _note_import(self, name: str) -> None:
        parts = name.split(".")
        self._imported += (".".join(parts[:end]) for end in range(1, len(parts) + 1))

    def _import(self, name: str) -> Value:
        if (top := name.partition(".")[0]) in _FRAMEWORKS and top != self.entry_module.partition(".")[0]:
            return self.external(name)
        self._note_import(name)
        return self.module(name) or (UNKNOWN if self.module(top) else self.external(name))

    def bind_import(self, node: ast.Import | ast.ImportFrom, scope: Scope) -> None:
        if isinstance(node, ast.Import):
            for alias in node.names:
                module = self._import(alias.name)
                top = alias.name.partition(".")[0]
                scope.names[alias.asname or top] = module if alias.asname else self._import(top)
            return
        origin = _absolute(node.module or "", node.level, scope)
        module = self._import(origin) if origin else UNKNOWN
        for alias in node.names:
            if alias.name == "*":
                scope.fallbacks.append(module)
            else:
                self._note_import(f"{origin}.{alias.name}")
                scope.names[alias.asname or alias.name] = member_of(self.tracer, module, alias.name)

    def _import_module(self, call: Call) -> Value:
        name, package = call.get(0, "name"), call.get(1, "package")
        if isinstance(name, str) and name.startswith(".") and isinstance(package, str):
            name = package + name
        self._discovers_modules |= not isinstance(name, str)
        return self._import(name) if isinstance(name, str) else UNKNOWN

    def builtin(self, name: str) -> Value:
        return External(f"builtins.{name}") if name in _BUILTINS else UNKNOWN

    def external(self, name: str) -> Value:
        top, _, rest = name.partition(".")
        if top not in _FRAMEWORKS:
            return External(name)
        # The frameworks offer each name both at the top and in a module of theirs.
        rest = re.sub(r"^(?:core|decorators|types|main|params|models)(?:\.|$)", "", rest)
        if _FRAMEWORKS[top] == "argparse" and rest in argparse.CONSTANTS:
            return argparse.CONSTANTS[rest]
        return External(f"{_FRAMEWORKS[top]}.{rest}".rstrip("."))

    def handler(self, name: str) -> Handler | None:
        if name.startswith(_OTHER_FRAMEWORKS):
            return self.tracer.give_up
        return self._import_module if name in _IMPORTERS else _HANDLERS.get(name)

    def is_standard(self, name: str) -> bool:
        return name.partition(".")[0] in sys.stdlib_module_names


def _absolute(name: str, level: int, scope: Scope) -> str:
    if not level:
        return name
    *_, top = scope.chain()
    importer: Module = top.names["<module>"]
    parts = importer.name.split(".")
    return ".".join(filter(None, (*parts[: max(len(parts) - level + importer.is_package, 0)], name)))
