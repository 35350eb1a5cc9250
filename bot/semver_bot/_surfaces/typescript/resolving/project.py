"""The files of one tree: its entry points, where each import leads, and each file's record."""

import posixpath
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property, partial

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.entries import Entry, best_match, entries_of, file_of, targets_of
from semver_bot._languages.javascript.files import file_at, is_relative, joined
from semver_bot._languages.javascript.packages import Package, packages_of
from semver_bot._languages.javascript.tsconfig import TsConfig, read_tsconfig
from semver_bot._languages.javascript.values import table
from semver_bot._surfaces.typescript.model import Module
from semver_bot._surfaces.typescript.reading.import_scan import ImportScan, scan_imports, without_docs
from semver_bot._surfaces.typescript.standard import NODE_MODULES
from semver_bot._text import decode

# Files are batched by the start of their content ids, so that an edit leaves most batches as they were.
_BATCH_DIGITS = 2


class Project:
    def __init__(self, tree: Tree, cache: Cache) -> None:
        self.tree = tree
        self.cache = cache
        self._resolved: dict[tuple[str, str], str | None] = {}
        self._code: dict[str, str] = {}
        self._scans: dict[str, ImportScan] = {}
        self._configs: dict[str, TsConfig | None] = {}

    @cached_property
    def packages(self) -> list[Package]:
        return packages_of(self.tree)

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Those of the published packages, by specifier."""
        published = (package for package in self.packages if package.is_published)
        return {name: entry for package in published for name, entry in entries_of(self.tree, package).items()}

    def module(self, file: str) -> Module:
        def read() -> Module:
            from semver_bot._surfaces.typescript.reading.statements import read_module

            return read_module(self.tree, file)

        return self.cache.remember(f"typescript {self.tree.files[file]} {file}", Module, read)

    def scans(self, files: Collection[str]) -> dict[str, ImportScan]:
        """They are read and stored in batches, since one at a time costs more than the scan itself."""
        batches: dict[str, list[str]] = defaultdict(list)
        for file in sorted(file for file in files if file not in self._scans):
            batches[self.tree.files[file][:_BATCH_DIGITS]].append(file)
        for batch in batches.values():
            key = " ".join(("typescript scans", *(self.tree.files[file] for file in batch)))
            self._scans.update(
                zip(batch, self.cache.remember(key, list[ImportScan], partial(self._scan, batch)), strict=True)
            )
        return {file: self._scans[file] for file in files}

    def _scan(self, files: list[str]) -> list[ImportScan]:
        self._code.update((file, without_docs(decode(data))) for file, data in self.tree.read_many(files))
        return [scan_imports(self.code(file)) for file in files]

    def code(self, file: str) -> str:
        if file not in self._code:
            self._code[file] = without_docs(self.tree.text(file))
        return self._code[file]

    def resolve(self, importer: str, specifier: str) -> str | None:
        """The file of this tree that an import leads to."""
        key = (importer.rpartition("/")[0], specifier)
        if key not in self._resolved:
            resolve = self._resolve_relative if is_relative(specifier) else self._resolve_bare
            self._resolved[key] = resolve(*key)
        return self._resolved[key]

    def third_party(self, specifier: str) -> str | None:
        """The package that an unresolved import names, unless it is Node's or one of the project's own."""
        name = "/".join(specifier.split("/")[: 2 if specifier.startswith("@") else 1])
        if not name or name.startswith((".", "#", "~", "$", "@/")) or ":" in name or name in NODE_MODULES:
            return None
        for package in self.packages:
            fields = (table(package.manifest.get(field)) for field in ("dependencies", "peerDependencies"))
            if package.name == name or any(str(field.get(name)).startswith("workspace:") for field in fields):
                return None
        return name

    def _resolve_relative(self, folder: str, specifier: str) -> str | None:
        path = joined(folder, specifier)
        if file := file_at(self.tree, path, declarations=True):
            return file
        # A committed `index.d.ts` may point into build output, which is not committed.
        owner = self._owner(folder)
        return file_of(self.tree, owner, [specifier]) if owner and folder == owner.folder else None

    def _owner(self, folder: str) -> Package | None:
        around = (one for one in reversed(self.packages) if not one.folder or f"{folder}/".startswith(f"{one.folder}/"))
        return next(around, None)

    def _resolve_bare(self, folder: str, specifier: str) -> str | None:
        if aliased := self._resolve_alias(folder, specifier):
            return aliased
        if specifier in self.entries:
            return self.entries[specifier].file
        if specifier.startswith("#") and (owner := self._owner(folder)):
            imports = table(owner.manifest.get("imports"))
            key, star = best_match(specifier, imports) or ("", "")
            return file_of(self.tree, owner, [to.replace("*", star) for to in targets_of(imports.get(key))])
        # A private workspace is bundled into those that use it.
        for package in self.packages:
            if package.name and not package.is_published and f"{specifier}/".startswith(f"{package.name}/"):
                entry = entries_of(self.tree, package).get(specifier)
                return entry.file if entry else None
        return None

    def _resolve_alias(self, folder: str, specifier: str) -> str | None:
        if (config := self._config(folder)) is None:
            return None
        key, star = best_match(specifier, config.paths) or ("", "")
        paths = [target.replace("*", star) for target in config.paths.get(key, ())]
        paths += [] if config.base_url is None else [joined(config.base_url, specifier)]
        return next(filter(None, (file_at(self.tree, path, declarations=True) for path in paths)), None)

    def _config(self, folder: str) -> TsConfig | None:
        """The nearest `tsconfig.json` at or above a folder."""
        if folder not in self._configs:
            if (path := joined(folder, "tsconfig.json")) in self.tree.files:
                self._configs[folder] = read_tsconfig(self.tree, path)
            else:
                self._configs[folder] = self._config(posixpath.dirname(folder)) if folder else None
        return self._configs[folder]
