"""Go's part of `migrate`."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, partial

from semver_bot._errors import Unreadable
from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._languages.go.go_mod import module_path, without_major
from semver_bot._languages.go.platforms import EVERYWHERE
from semver_bot._languages.go.sources import imports_in
from semver_bot._limits import TOO_DEEP
from semver_bot._model import last_name
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.go import kinds
from semver_bot._surfaces.go.migrating.callers import ModuleWithCallers
from semver_bot._surfaces.go.migrating.editor import Editor, import_path_of
from semver_bot._surfaces.go.migrating.proofs import Prover
from semver_bot._surfaces.go.migrating.review import Reviewer
from semver_bot._surfaces.go.reading.parsing import parse
from semver_bot._surfaces.go.reading.term_reader import TooDeep
from semver_bot._surfaces.go.resolving.build import Build
from semver_bot._surfaces.go.resolving.cursor import Cursor
from semver_bot._surfaces.go.resolving.module import Module
from semver_bot._surfaces.go.resolving.uses import Caller
from semver_bot._surfaces.migrating.editing import Source
from semver_bot._surfaces.migrating.interface import (
    Hit,
    Migrator,
    Review,
    Upgrade,
    attempted,
    stopped_by_the_library,
    without_repeats,
)
from semver_bot._surfaces.migrating.nodes import syntax_error_in
from semver_bot._surfaces.subject import Declaration, Subject
from semver_bot._surfaces.syntax_tree import line_of
from semver_bot._text import decode

_NEVER_BUILT = lazy_pattern(r"(?:^|/)(?:[._]|(?:vendor|testdata)/)")


class GoMigrator:
    def __init__(self, upgrade: Upgrade) -> None:
        self._upgrade = upgrade
        self._findings = upgrade.findings_by_path("go")
        self._new_path = module_path(upgrade.new) or module_path(upgrade.old) or ""
        # A module that had no go.mod was imported by its path with no major version.
        self._old_path = module_path(upgrade.old) or without_major(self._new_path)
        name = without_major(self._old_path)
        self._old, self._new = (Module(tree, upgrade.cache, name) for tree in (upgrade.old, upgrade.new))
        self._cursor = Cursor()
        self._new_build = Build(self._new, self._cursor)
        self._prover = Prover(Build(self._old, self._cursor), self._new_build)

    @cached_property
    def _move(self) -> Finding | None:
        """The change of the module's path, which the comparison passes over where it is only a new major's."""
        if self._old_path == self._new_path:
            return None
        if reported := [each for each in self._upgrade.findings if _is_of_the_module_path(each)]:
            return reported[0]
        before, after = (Declaration(f"module {path}") for path in (self._old_path, self._new_path))
        subject = Subject(
            surface="go",
            paths=(self._old.name,),
            sort="module",
            title=self._old_path,
            at=("go.mod", 1),
            before=before,
            after=after,
        )
        return subject.found(kinds.PACKAGE_RENAMED, f"is now imported as `{self._new_path}`.")

    def further_steps(self) -> Iterable[Finding]:
        return [self._move] if self._move else []

    def remedy(self, finding: Finding) -> Remedy | None:
        if finding == self._move:
            advice = f"The imports take the new path. Then run `go get {self._new_path}`."
            return Remedy(is_automatic=True, replacement=self._new_path, advice=advice)
        answers = {successor for successor, _ in self._cursor.each(partial(self._prover.successor_of, finding))}
        if len(answers) == 1 and (successor := answers.pop()):
            return Remedy(is_automatic=True, replacement=successor.symbol, advice=f"It becomes `{successor.symbol}`.")
        return None

    def review(self, callers: Tree, paths: Collection[str]) -> Iterable[Review]:
        if not self._old.name or not (self._findings or self._move):
            return
        module = ModuleWithCallers(self._old, callers, self._upgrade.cache, {self._old_path, self._new_path})
        build = Build(module, self._cursor)
        for path in self._files_that_may_be_hit(module, callers, paths):
            try:
                yield self._review(build, module, path, Source(callers.read(path)))
            except (TooDeep, RecursionError):
                yield Review(path, fault=TOO_DEEP)
            except Unreadable as error:
                yield (
                    Review(path, fault=error.cause)
                    if error.path.endswith(path)
                    else stopped_by_the_library(path, error)
                )

    def _files_that_may_be_hit(self, module: ModuleWithCallers, callers: Tree, paths: Collection[str]) -> list[str]:
        """Those that import the library, and those that select a changed member, which needs no import."""
        sources = [path for path in callers.files if path.endswith(".go") and not _NEVER_BUILT.search(path)]
        texts = {path: decode(data) for path, data in callers.read_many(sources)}
        importers = {path for path, text in texts.items() if self._imports_the_library(module, text)}
        members = {last_name(each.symbol) for findings in self._findings.values() for each in findings if each.owner}

        def may_be_hit(path: str) -> bool:
            return (
                path not in texts or path in importers or not members.isdisjoint(re.findall(r"\.\s*(\w+)", texts[path]))
            )

        return [path for path in sources if path in paths and may_be_hit(path)] if importers else []

    def _imports_the_library(self, module: ModuleWithCallers, text: str) -> bool:
        """A file whose imports cannot be read counts if it has the path anywhere."""
        imports = imports_in(text)
        return any(module.spelling_in(each.path) for each in imports) or (not imports and f'"{module.name}' in text)

    def _review(self, build: Build, module: ModuleWithCallers, path: str, source: Source) -> Review:
        root = parse(source.text)
        if fault := syntax_error_in(root):
            return Review(path, fault=fault)
        file = module.caller_file(path)
        if file is None:
            return Review(path)
        editor = Editor(source, root, module, self._new, self._new_path, module.package(file.package))

        def hits() -> list[Hit]:
            caller = Caller(build, file)
            reviewer = Reviewer(
                old=build,
                new=self._new_build,
                findings=self._findings,
                prover=self._prover,
                caller=caller,
                editor=editor,
            )
            return [hit for hit in reviewer.hits(root) if hit.finding != self._move]

        found = [hit for answer, _ in self._cursor.each(hits, file.source.platforms or EVERYWHERE) for hit in answer]
        return Review(path, without_repeats([*found, *self._moved_imports(module, editor)]), editor.result())

    def _moved_imports(self, module: ModuleWithCallers, editor: Editor) -> Iterator[Hit]:
        for spec in editor.specs if self._move else ():
            path = import_path_of(spec)
            if self._move and module.spelling_in(path) == self._old_path and module.canonical(path) in self._new.paths:
                yield attempted(Hit(line=line_of(spec), finding=self._move), partial(editor.move_import, spec))


def _is_of_the_module_path(finding: Finding) -> bool:
    return finding.kind == kinds.PACKAGE_RENAMED.id and finding.path.endswith("go.mod")


MIGRATOR: type[Migrator] = GoMigrator
