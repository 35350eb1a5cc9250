"""TypeScript's and JavaScript's part of `migrate`."""

from collections.abc import Collection, Iterable

from semver_bot._errors import Unreadable
from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._languages.javascript.entries import best_match
from semver_bot._languages.javascript.files import file_at, is_script, is_typescript, joined
from semver_bot._languages.javascript.packages import Package
from semver_bot._languages.javascript.values import table
from semver_bot._limits import TOO_DEEP
from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.kinds import REMOVED
from semver_bot._surfaces.migrating.editing import Source
from semver_bot._surfaces.migrating.interface import Migrator, Review, Upgrade, stopped_by_the_library, without_repeats
from semver_bot._surfaces.migrating.nodes import syntax_error_in
from semver_bot._surfaces.subject import Declaration, Subject
from semver_bot._surfaces.typescript.migrating.editor import Editor
from semver_bot._surfaces.typescript.migrating.proofs import Prover
from semver_bot._surfaces.typescript.migrating.review import Reviewer
from semver_bot._surfaces.typescript.reading.parsing import parse_text
from semver_bot._surfaces.typescript.resolving.exports import Exports
from semver_bot._surfaces.typescript.resolving.project import Project
from semver_bot._surfaces.typescript.uses import Caller

_SPECIFIER = lazy_pattern(r"""\b(?:from|import|require)[\s(]*["'`]([^"'`\n]+)""")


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
        for path in filter(is_script, paths) if self._old.project.entries else ():
            home = path if self._is_for_its_examples else None
            try:
                source = Source(callers.read(path))
                if home or any(map(self._package_of, _SPECIFIER.findall(source.text))):
                    yield self._review(path, source, home)
            except RecursionError:
                yield Review(path, fault=TOO_DEEP)
            except Unreadable as error:
                yield Review(path, fault=error.cause) if error.path == path else stopped_by_the_library(path, error)

    def _review(self, path: str, source: Source, home: str | None) -> Review:
        root = parse_text(source.text, jsx=not path.endswith((".ts", ".mts", ".cts")))
        if fault := syntax_error_in(root):
            return Review(path, fault=fault)
        old, new = Caller(self._old, root, home), Caller(self._new, root, home)
        editor = Editor(source, root, new)
        reviewer = Reviewer(
            root=root,
            is_typed=is_typescript(path),
            old=old,
            new=new,
            findings=self._findings,
            prover=self._prover,
            editor=editor,
        )
        hits = [*reviewer.hits(), *reviewer.deep_import_hits(self._lost_file)]
        return Review(path, without_repeats(hits), editor.result())

    def _package_of(self, specifier: str) -> Package | None:
        packages = (each for each in self._old.project.packages if each.is_published)
        return next((each for each in packages if f"{specifier}/".startswith(f"{each.name}/")), None)

    def _lost_file(self, specifier: str) -> Finding | None:
        """With no `exports`, callers could import any file. That was never promised, but they break all the same."""
        old, new = self._old.project, self._new.project
        before = self._package_of(specifier)
        after = next((each for each in new.packages if before and each.name == before.name), None)
        if not (before and after) or "exports" in before.manifest or specifier in {*old.entries, *new.entries}:
            return None
        inner = specifier.removeprefix(f"{before.name}/")
        if (file := file_at(old.tree, joined(before.folder, inner), declarations=True)) is None:
            return None
        if "exports" in after.manifest:
            is_there = best_match(f"./{inner}", table(after.manifest["exports"])) is not None
        else:
            is_there = file_at(new.tree, joined(after.folder, inner), declarations=True) is not None
        declared = Declaration(f'module "{specifier}"')
        subject = Subject(
            surface="typescript", paths=(specifier,), sort="module", title=specifier, at=(file, 1), before=declared
        )
        return None if is_there else subject.found(REMOVED, "can no longer be imported.")


MIGRATOR: type[Migrator] = TypeScriptMigrator
