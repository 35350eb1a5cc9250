"""Go programs: from a `main` package, through the packages of its module."""

import posixpath
from functools import cached_property, partial

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path
from semver_bot._languages.language import InstalledCommand
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.cli.frameworks import cobra, go_flag, urfave
from semver_bot._surfaces.cli.frameworks.go_flag import FlagSet, program_of, with_subcommands
from semver_bot._surfaces.cli.languages.go import library
from semver_bot._surfaces.cli.languages.go.package import Package
from semver_bot._surfaces.cli.model import SHELL, Command, Position
from semver_bot._surfaces.cli.reading.language import Language
from semver_bot._surfaces.cli.reading.values import UNKNOWN, Builtin, Call, External, Handler, Value

_CONSTANTS = library.CONSTANTS | cobra.CONSTANTS
_HANDLERS = library.HANDLERS | go_flag.HANDLERS | cobra.HANDLERS


class Reader(Language):
    verbs = lazy_pattern(r"(?:Persistent)?Flags|AddCommand|Execute(?:Context)?C?|Mark\w*FlagRequired")
    argument_list = "os.Args"

    def __init__(self, tree: Tree, installed: InstalledCommand, cache: Cache) -> None:
        super().__init__(tree, cache)
        self._folders: dict[str, list[str]] = {}
        for path in tree.files:
            if path.endswith(".go") and not path.endswith("_test.go"):
                self._folders.setdefault(path.rpartition("/")[0], []).append(path)
        self._packages: dict[str, Package] = {}
        self._main = self._package_in(installed.entry)
        self._global_sets: dict[str, FlagSet] = {}

    @cached_property
    def _by_import_path(self) -> dict[str, str]:
        """The folders of all the modules in the tree."""
        manifests = [path for path in self.tree.files if path == "go.mod" or path.endswith("/go.mod")]
        self.consulted.update(manifests)
        folders: dict[str, str] = {}
        for manifest in manifests:
            root, module = manifest.removesuffix("go.mod"), module_path(self.tree, manifest)
            for folder in self._folders if module else ():
                if f"{folder}/".startswith(root):
                    folders.setdefault(f"{module}/{folder[len(root) :]}".rstrip("/"), folder)
        return folders

    def _package_in(self, folder: str) -> Package:
        if folder not in self._packages:
            self._packages[folder] = Package(self, sorted(self._folders[folder]), self._imported)
        return self._packages[folder]

    def _imported(self, import_path: str) -> Package | None:
        folder = self._by_import_path.get(import_path)
        return None if folder is None else self._package_in(folder)

    def entry_files(self) -> list[str]:
        return self._main.paths

    def _has_framework_words(self, path: str) -> bool:
        folder = posixpath.dirname(path)
        header = self._package_in(folder).headers.get(path) if folder in self._folders else None
        return header is not None and header.uses_framework

    def may_read_otherwise(self, other: Tree, path: str) -> bool:
        if posixpath.basename(path) == "go.mod":
            return module_path(self.tree, path) != module_path(other, path)
        package = self._packages.get(posixpath.dirname(path))
        if package is None or path not in package.paths or path not in other.files:
            return True
        if (self.argument_list in self.text(path)) != (self.argument_list in other.text(path)):
            return True
        return package.what_was_used(self.tree, path) != package.what_was_used(other, path)

    def start(self) -> None:
        main = self._main.value_of("main")
        self._load_registrations(through_all=False)
        self.tracer.call(main, Call(self.tracer, SHELL))

    def _load_registrations(self, *, through_all: bool) -> None:
        """Merely importing a package may add to a global command or set of flags."""
        pending, seen = [self._main], {self._main}
        while pending:
            package = pending.pop()
            if any(header.registers for header in package.headers.values()):
                package.load()
            if through_all or package is self._main or package.uses_framework():
                unseen = [own for own in map(self._imported, package.import_paths) if own and own not in seen]
                seen.update(unseen)
                pending += unseen

    def conclude(self, name: str) -> Command | None:
        parsed = self.tracer.parsed
        if any(parser.is_shared for parser in parsed):
            self.tracer.until_parsed(partial(self._load_registrations, through_all=True))
        sets = [parser for parser in parsed if isinstance(parser, FlagSet)]
        if roots := [parser for parser in parsed if isinstance(parser, cobra.CobraCommand)]:
            roots[0].adopt(self._global_set("pflag"), Call(self.tracer, SHELL))
            parsed[:] = roots
        elif apps := [parser for parser in parsed if isinstance(parser, urfave.UrfaveCommand)]:
            parsed[:] = apps
        elif parsed:
            return program_of(sets, name)
        elif not self._may_read_arguments():
            return Command(names=(name,), at=self._first_line, ignores_arguments=True)
        # A program may choose some subcommands itself, and leave the others to its framework.
        program = super().conclude(name)
        return program and with_subcommands(program, [each for each in sets if each.chosen_by], name)

    @property
    def _first_line(self) -> Position:
        return next(iter(self._main.headers)), 1

    def _may_read_arguments(self) -> bool:
        """Whether the main package looks at them, or imports anything that might."""
        if any(path == "flag" or "." in path or self._imported(path) for path in self._main.import_paths):
            return True
        return any(self.argument_list in self.text(path) for path in self._main.headers)

    def _global_set(self, framework: str) -> FlagSet:
        if framework not in self._global_sets:
            with self.tracer.loading():
                self._global_sets[framework] = FlagSet(Call(self.tracer, self._first_line), posix=framework == "pflag")
        return self._global_sets[framework]

    def external(self, name: str) -> Value:
        package, _, member = name.partition(".")
        if package in ("flag", "pflag") and member and name not in _HANDLERS:
            flags = self._global_set(package)
            return flags if member == "CommandLine" else flags.member(member)
        return _CONSTANTS.get(name) or External(name)

    def builtin(self, name: str) -> Value:
        return Builtin(library.BUILTINS[name]) if name in library.BUILTINS else UNKNOWN

    def handler(self, name: str) -> Handler | None:
        return _HANDLERS.get(name) or urfave.handler(name)

    def is_standard(self, name: str) -> bool:
        """The frameworks count too: what is not modelled of them declares nothing."""
        return "/" not in name or "." not in name.partition("/")[0]
