"""The files of one tree: its entry points, where each import leads, and each file's record."""

import posixpath
from collections.abc import Iterator, Sequence
from functools import cached_property

from semver_bot._cache import Cache
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.entries import Entry, best_match, entries_of, file_of, targets_of
from semver_bot._languages.javascript.files import file_at, is_declaration_file, is_javascript, is_relative, joined
from semver_bot._languages.javascript.packages import Package, packages_of
from semver_bot._languages.javascript.sources import is_build_output
from semver_bot._languages.javascript.tsconfig import TsConfig, read_tsconfig
from semver_bot._languages.javascript.values import table
from semver_bot._surfaces.typescript.model import Block, Location, Module
from semver_bot._surfaces.typescript.resolving.scans import Scans
from semver_bot._surfaces.typescript.standard import NODE_MODULES


class Project:
    def __init__(self, tree: Tree, cache: Cache, *, reads_jsdoc: bool = True) -> None:
        self.reads_jsdoc = reads_jsdoc
        self.tree = tree
        self.cache = cache
        self.scans = Scans(tree, cache)
        self._resolved: dict[tuple[str, str], str | None] = {}
        self._configs: dict[str, TsConfig | None] = {}
        self._deferred: dict[tuple[str, str], Block] = {}

    @cached_property
    def packages(self) -> Sequence[Package]:
        return packages_of(self.tree)

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Those of the published packages, by specifier."""
        published = (package for package in self.packages if package.is_published)
        return {name: entry for package in published for name, entry in entries_of(self.tree, package).items()}

    def module(self, file: str) -> Module:
        def read() -> Module:
            from semver_bot._surfaces.typescript.reading.module import read_module

            return read_module(self.tree, file, self.cache, reads_jsdoc=self.reads_jsdoc)

        language = "typescript" if self.reads_jsdoc or not is_javascript(file) else "javascript without jsdoc"
        return self.cache.remember(f"{language} {self.tree.files[file]} {file}", Module, read)

    def deferred_block(self, file: str, name: str) -> Block:
        """The declarations of one of a module's deferred names, as a top level of their own."""
        if (file, name) not in self._deferred:
            from semver_bot._surfaces.typescript.reading.module import read_deferred

            self._deferred[file, name] = read_deferred(self.tree, file, name, self.module(file).deferred[name])
        return self._deferred[file, name]

    def users_of(self, file: str, name: str) -> Iterator[Location]:
        """The declarations of a file that refer to a name."""
        module = self.module(file)
        blocks = list(module.blocks.items())
        for own, statements in module.deferred.items():
            if any(name in statement.text or "import" in statement.text for statement in statements):
                blocks.append(("", self.deferred_block(file, own)))
        for namespace, block in blocks:
            yield from (Location(file, namespace, own) for own, names in block.mentions.items() if name in names)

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

    def is_jsdoc_checked(self, file: str) -> bool:
        """Whether the compiler holds a JavaScript file to its JSDoc, or makes the package's declarations from it."""
        folder = posixpath.dirname(file)
        package = self.owner(folder)
        configs = [self._config(folder), *(package.tsconfigs if package else ())]
        if package and (jsconfig := joined(package.folder, "jsconfig.json")) in self.tree.files:
            configs.append(read_tsconfig(self.tree, jsconfig))
        if any(config and config.reads_javascript for config in configs):
            return True
        targets = (target for entry in self.entries.values() if entry.package is package for target in entry.targets)
        return any(map(is_declaration_file, targets)) or (
            file in self.tree.files and "@ts-check" in self.scans.code(file)
        )

    def _resolve_relative(self, folder: str, specifier: str) -> str | None:
        path = joined(folder, specifier)
        if file := file_at(self.tree, path, declarations=True):
            return file
        # A committed `index.d.ts` may point into build output, which is not committed.
        owner = self.owner(folder)
        if owner is None or not (folder == owner.folder or is_build_output(owner, path)):
            return None
        return file_of(self.tree, owner, [posixpath.relpath(f"/{path}", f"/{owner.folder}")])

    def owner(self, folder: str) -> Package | None:
        """The innermost package that a folder lies in."""
        for package in reversed(self.packages):
            if not package.folder or f"{folder}/".startswith(f"{package.folder}/"):
                return package
        return None

    def _resolve_bare(self, folder: str, specifier: str) -> str | None:
        if aliased := self._resolve_alias(folder, specifier):
            return aliased
        if specifier in self.entries:
            return self.entries[specifier].file
        owner = self.owner(folder)
        # Node's import map has only names that start with `#`, and Deno's has any.
        if (
            owner
            and (specifier.startswith("#") or not owner.is_npm)
            and (mapped := self._resolve_mapped(owner, specifier))
        ):
            return mapped
        # A private workspace is bundled into those that use it.
        for package in self.packages:
            if package.name and not package.is_published and f"{specifier}/".startswith(f"{package.name}/"):
                entry = entries_of(self.tree, package).get(specifier)
                return entry.file if entry else None
        return None

    def _resolve_mapped(self, owner: Package, specifier: str) -> str | None:
        imports = table(owner.manifest.get("imports"))
        for prefix in [key for key in imports if key.endswith("/") and isinstance(imports[key], str)]:
            imports = imports | {f"{prefix}*": f"{imports[prefix]}*"}
        key, star = best_match(specifier, imports) or ("", "")
        targets = [target.replace("*", star) for target in targets_of(imports.get(key))]
        return file_of(self.tree, owner, [target for target in targets if is_relative(target)])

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
