"""One package as a caller would install it. Build output is seldom committed, so much of this is inferred."""

import posixpath
from collections.abc import Mapping
from functools import cached_property
from typing import Literal

from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.bundlers import configs_in
from semver_bot._languages.javascript.entries import Entry, entries_of
from semver_bot._languages.javascript.files import file_at, is_javascript, is_typescript, joined
from semver_bot._languages.javascript.packages import Package
from semver_bot._languages.javascript.sources import SOURCE_FOLDERS, is_build_output, source_of
from semver_bot._languages.javascript.tarball import Tarball
from semver_bot._languages.javascript.tsconfig import TsConfig
from semver_bot._languages.javascript.values import table
from semver_bot._languages.manifests import dig
from semver_bot._patterns import lazy_pattern

Absence = Literal["is not packed", "is no file"]

_BUILD_SCRIPT = lazy_pattern(r"build|bundle|compile|generate|prepack|prepare|prepublish")
_ONLY_THE_COMPILER = lazy_pattern(r"(?:\s*(?:tsc|rimraf|rm)\b[^&|;]*(?:&&)?)+")
_MODULE_STATEMENT = lazy_pattern(r"(?m)^(?:import\s*[\w{*\"']|export\b)")


class Shipment:
    """Paths are relative to the package."""

    def __init__(self, tree: Tree, package: Package) -> None:
        self.tree = tree
        self.package = package
        self.manifest = package.published_manifest
        self.tarball = Tarball(tree, package)

    @cached_property
    def entries(self) -> Mapping[str, Entry]:
        return entries_of(self.tree, self.package)

    def in_tree(self, path: str) -> str:
        return joined(self.package.folder, path)

    def is_committed(self, path: str) -> bool:
        return self.in_tree(path) in self.tree.files

    def source_of(self, path: str) -> str | None:
        return source_of(self.tree, self.package, path)

    def absence_of(self, path: str) -> Absence | None:
        """Why a file would not be installed. None if it would, or may."""
        if not (self.is_committed(path) or self.may_be_built(path)):
            return "is no file"
        return None if self.tarball.holds(path) else "is not packed"

    def may_be_built(self, path: str) -> bool:
        if self._has_source(path):
            return True
        if self._compilers_of(path):
            return False
        if self.tarball.is_ignored_by_git(path):
            return True
        if is_build_output(self.package, self.in_tree(path)):
            # Where the output is committed and there are no sources, there is no more to come.
            is_whole = self._has_scripts_in(path.partition("/")[0]) and not self._has_sources
            return not is_whole
        return bool(self._build_commands)

    def declares_es_modules(self, path: str) -> bool:
        """Whether the nearest committed `package.json` above a file makes `.js` mean an ES module."""
        folder = posixpath.dirname(path)
        while folder.strip("/"):
            if self.is_committed(nested := f"{folder}/package.json"):
                return bool(dig(self.tree.json(self.in_tree(nested)), "type") == "module")
            folder = posixpath.dirname(folder)
        return self.manifest.get("type") == "module"

    def has_module_syntax(self, path: str) -> bool:
        """Whether a script uses `import` and `export`, so that only a bundler could `require` it."""
        if self.is_committed(path):
            return _MODULE_STATEMENT.search(self.tree.text(self.in_tree(path))) is not None
        compilers = self._compilers_of(path)
        is_for_bundlers = joined("", str(self.manifest.get("module"))) == path
        return is_for_bundlers or (bool(compilers) and all(config.writes_es_modules for config in compilers))

    def place_of(self, *keys: str) -> tuple[str, int]:
        """The manifest, and the line on which the last of these nested keys stands."""
        text, offset = self.tree.text(self.package.manifest_path), 0
        for key in keys:
            offset = max(offset, text.find(f'"{key}"', offset))
        return self.package.manifest_path, text.count("\n", 0, offset) + 1

    @cached_property
    def tooling(self) -> str:
        """The text that names the package's build tools: its scripts, and the names of their configurations."""
        scripts = map(str, table(self.manifest.get("scripts")).values())
        return " ".join((*scripts, *configs_in(self.tree, self.package.folder).values()))

    def _has_source(self, path: str) -> bool:
        """A committed script of another flavour, such as `index.js` for `index.cjs`, is no source."""
        source = self.source_of(path)
        beside = file_at(self.tree, self.in_tree(path), declarations=False)
        return source is not None and (is_typescript(source) or source != beside)

    def _compilers_of(self, path: str) -> list[TsConfig]:
        """The configurations that write to a path's folder, if nothing but the compiler builds the package."""
        is_plain = all(map(_ONLY_THE_COMPILER.fullmatch, self._build_commands))
        if not is_plain or configs_in(self.tree, self.package.folder) or not path.endswith(("js", "ts")):
            return []
        whole = self.in_tree(path)
        return [one for one in self.package.tsconfigs if any(whole.startswith(f"{out}/") for out in one.outputs)]

    @cached_property
    def _build_commands(self) -> list[str]:
        scripts = table(self.manifest.get("scripts"))
        return [str(command) for name, command in scripts.items() if _BUILD_SCRIPT.search(name)]

    @cached_property
    def _has_sources(self) -> bool:
        folders = tuple(f"{self.in_tree(name)}/" for name in SOURCE_FOLDERS)
        return any(file.startswith(folders) for file in self.tree.files)

    def _has_scripts_in(self, folder: str) -> bool:
        prefix = f"{self.in_tree(folder)}/"
        return any(file.startswith(prefix) and is_javascript(file) for file in self.tree.files)
