"""JavaScript and TypeScript programs: from a `bin`, through the project's imports."""

import posixpath
from functools import cached_property, partial

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import is_relative, resolve_import
from semver_bot._languages.javascript.packages import Package, packages_of
from semver_bot._languages.javascript.sources import source_of
from semver_bot._languages.language import InstalledCommand
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks import commander, yargs
from semver_bot._surfaces.cli.reading import library
from semver_bot._surfaces.cli.reading.language import Language
from semver_bot._surfaces.cli.reading.values import UNKNOWN, Builtin, Call, External, Handler, Lazy, Scope, Value, force
from semver_bot._surfaces.typescript.resolving.project import Project

_COMMANDER = ("commander", "@commander-js/extra-typings")
_YARGS = ("yargs", "yargs/yargs")
_FRAMEWORK_WORDS = (
    "commander",
    "yargs",
    ".command(",
    ".option(",
    ".addCommand(",
    ".parseAsync(",
    ".parse(process.argv",
)
_SPECIFIER = lazy_pattern(r"""(?:from|import|require)[\s(]*["']([^"'\n]+)""")
_DECLARATION_FILES = (".d.ts", ".d.mts", ".d.cts")
_GLOBALS = {"Object", "Array", "String", "Number", "Promise", "JSON", "console", "process", "parseInt", "parseFloat"}


class Reader(Language):
    verbs = lazy_pattern(
        r"commands?|addCommand|options?|requiredOption|addOption|argument|parse(?:Async|Sync)|forEach|map|then"
    )
    argument_list = "process.argv"
    has_object_literals = True

    def __init__(self, tree: Tree, installed: InstalledCommand, cache: Cache) -> None:
        super().__init__(tree, cache)
        self._package = next(package for package in packages_of(tree) if package.manifest_path == installed.declared_in)
        self._built = installed.entry
        self._project = Project(tree, cache)
        self._modules: dict[str, dict[str, Value]] = {}

    def entry_files(self) -> list[str]:
        committed = posixpath.normpath(posixpath.join(self._package.folder, self._built))
        path = source_of(self.tree, self._package, self._built) or committed
        return [path] if path in self.tree.files else []

    def start(self) -> None:
        for path in self.entry_files():
            if self.speaks_of_framework(path) or any(map(self._is_own, _SPECIFIER.findall(self.text(path)))):
                self._load(path)

    def _is_own(self, specifier: str) -> bool:
        return specifier.startswith((".", "#", "~", "@/")) or self._package_named_by(specifier) is not None

    def _has_framework_words(self, path: str) -> bool:
        source = self.text(path)
        return any(word in source for word in _FRAMEWORK_WORDS)

    def _load(self, path: str) -> Value:
        if path not in self._modules:
            from semver_bot._surfaces.cli.languages.typescript.lowering import statements
            from semver_bot._surfaces.typescript.reading.parsing import parse

            module = self._modules.setdefault(path, {"exports": {}})
            scope = Scope(path)
            scope.names |= {"module": module, "exports": module["exports"]}
            root = parse(self.tree, path)
            self.has_fault |= root.has_error and self.speaks_of_framework(path)
            with self.tracer.loading(files=1):
                self.tracer.execute(statements(root), scope)
        return self._modules[path]["exports"]

    def _require(self, call: Call) -> Value:
        specifier, importer = call.get(0), call.at[0]
        if not isinstance(specifier, str):
            for parser in self.tracer.parsers:
                if parser.is_shared and not parser.parent:
                    parser.gap("commands")  # The module may register itself.
            return UNKNOWN
        if specifier in _COMMANDER:
            return self._program
        if specifier in _YARGS:
            return self._yargs
        if specifier in ("process", "node:process"):
            return External("process")
        if (path := self._resolve(importer, specifier)) is None:
            return UNKNOWN if is_relative(specifier) else External(specifier)
        if self.speaks_of_framework(path):
            return self._load(path)
        return Lazy(partial(self._load, path), lambda: path in self._modules)

    def _resolve(self, importer: str, specifier: str) -> str | None:
        if not is_relative(specifier):
            return self._resolve_bare(importer, specifier)
        # A committed launcher leads into build output, which is not committed.
        package = self._project.owner(posixpath.dirname(importer)) or self._package
        target = posixpath.join("/", posixpath.dirname(importer), specifier)
        built = posixpath.relpath(target, f"/{package.folder}")
        main = source_of(self.tree, package, str(package.manifest.get("main"))) if built == "." else None
        return main or resolve_import(self.tree, importer, specifier) or source_of(self.tree, package, built)

    def _resolve_bare(self, importer: str, specifier: str) -> str | None:
        """An alias, an entry point of another package of the workspace, or any file of that package."""
        path = self._project.resolve(importer, specifier)
        if path and not path.endswith(_DECLARATION_FILES):
            return path
        if package := self._package_named_by(specifier):
            return self._resolve(package.manifest_path, f".{specifier.removeprefix(package.name)}")
        return None

    def _package_named_by(self, specifier: str) -> Package | None:
        named = (package for package in self._project.packages if f"{specifier}/".startswith(f"{package.name}/"))
        return next((package for package in named if package.name), None)

    @cached_property
    def _program(self) -> Value:
        with self.tracer.loading():
            return commander.CommanderCommand(Call(self.tracer, (next(reversed(self._modules)), 1)))

    @cached_property
    def _yargs(self) -> Value:
        with self.tracer.loading():
            return yargs.Yargs(Call(self.tracer, (next(reversed(self._modules)), 1)))

    def builtin(self, name: str) -> Value:
        if name == "<require>":
            return Builtin(self._require)
        return Builtin(_BUILTINS[name]) if name in _BUILTINS else External(name) if name in _GLOBALS else UNKNOWN

    def handler(self, name: str) -> Handler | None:
        return _HANDLERS.get(name)

    def is_standard(self, name: str) -> bool:
        return name.startswith("node:") or name.partition(".")[0] in _GLOBALS


def _default_export(call: Call) -> Value:
    def default(exports: Value) -> Value:
        return exports.get("default", exports) if isinstance(exports, dict) else exports

    module = call.arguments[0]
    return Lazy(lambda: default(force(module)), module.promising) if isinstance(module, Lazy) else default(module)


def _assign(call: Call) -> Value:
    target, *sources = call.positional() or [UNKNOWN]
    for source in sources if isinstance(target, dict) else ():
        target |= source if isinstance(source, dict) else {UNKNOWN: UNKNOWN}
    return target


def _values(value: Value) -> Value:
    return list(value.values()) if isinstance(value, dict) else library.items_of(value)


_BUILTINS: dict[str, Handler] = {"<run>": lambda call: call.get(0), "<default>": _default_export}
_HANDLERS: dict[str, Handler] = {
    **commander.HANDLERS,
    "process.argv.slice": lambda call: External("process.argv", tuple(call.positional())),
    "Object.assign": _assign,
    "Object.freeze": library.of_first(lambda value: value),
    "Object.keys": library.of_first(library.items_of),
    "Object.values": library.of_first(_values),
    "Object.entries": library.of_first(library.entries_of),
    "Array.from": library.of_first(library.items_of),
    "String": library.of_first(lambda value: library.joined([value])),
}
