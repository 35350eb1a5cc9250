"""TypeScript's and JavaScript's part of `migrate`."""

import re
from collections.abc import Collection, Iterable

from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.files import is_script
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.migrating.editing import Source
from semver_bot._surfaces.migrating.interface import Migrator, Review, Upgrade, without_repeats
from semver_bot._surfaces.migrating.nodes import syntax_error_in
from semver_bot._surfaces.typescript.migrating.editor import Editor
from semver_bot._surfaces.typescript.migrating.proofs import Prover
from semver_bot._surfaces.typescript.migrating.review import Reviewer
from semver_bot._surfaces.typescript.reading.parsing import parse_text
from semver_bot._surfaces.typescript.resolving.exports import Exports
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._surfaces.typescript.uses import Caller

_SPECIFIER = re.compile(r"""\b(?:from|import|require)[\s(]*["'`]([^"'`\n]+)""")


class TypeScriptMigrator:
    def __init__(self, upgrade: Upgrade) -> None:
        self._findings = upgrade.findings_by_path("typescript")
        self._old, self._new = (
            Exports(Project(tree, upgrade.cache), exhaustive=False) for tree in (upgrade.old, upgrade.new)
        )
        self._prover = Prover(self._old, self._new)
        self._is_for_its_examples = upgrade.has_callers_within

    def further_steps(self) -> Iterable[Finding]:
        return ()

    def remedy(self, finding: Finding) -> Remedy | None:
        if successor := self._prover.successor_of(finding, finding.symbol):
            symbol = ".".join(successor.path)
            return Remedy(is_automatic=True, replacement=symbol, advice=f"It becomes `{symbol}`.")
        return None

    def review(self, callers: Tree, paths: Collection[str]) -> Iterable[Review]:
        for path, data in callers.read_many(list(filter(is_script, paths))) if self._findings else ():
            source = Source(data)
            home = path if self._is_for_its_examples else None
            if home or not self._old.project.entries.keys().isdisjoint(_SPECIFIER.findall(source.text)):
                try:
                    yield self._review(path, source, home)
                except RecursionError:
                    yield Review(path, fault=TOO_DEEP)

    def _review(self, path: str, source: Source, home: str | None) -> Review:
        root = parse_text(source.text, jsx=not path.endswith((".ts", ".mts", ".cts")))
        if fault := syntax_error_in(root):
            return Review(path, fault=fault)
        old, new = Caller(self._old, root, home), Caller(self._new, root, home)
        editor = Editor(source, root, new)
        reviewer = Reviewer(root=root, old=old, new=new, findings=self._findings, prover=self._prover, editor=editor)
        return Review(path, without_repeats(reviewer.hits()), editor.result())


MIGRATOR: type[Migrator] = TypeScriptMigrator
