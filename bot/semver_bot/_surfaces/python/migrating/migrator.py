"""Python's part of `migrate`."""

from collections.abc import Collection, Iterable, Iterator

from semver_bot._errors import Unreadable
from semver_bot._findings import Finding, Remedy
from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._surfaces.migrating.interface import Migrator, Review, Upgrade, stopped_by_the_library
from semver_bot._surfaces.python.migrating.guards import Guards
from semver_bot._surfaces.python.migrating.items import Item
from semver_bot._surfaces.python.migrating.library import Library
from semver_bot._surfaces.python.migrating.meanings import Meanings, OwnClass, OwnFunction
from semver_bot._surfaces.python.migrating.project import Project
from semver_bot._surfaces.python.migrating.proofs import Prover
from semver_bot._surfaces.python.migrating.remedies import remedy_for
from semver_bot._surfaces.python.migrating.scopes import Binding


class PythonMigrator:
    def __init__(self, upgrade: Upgrade) -> None:
        self._library = Library(upgrade)
        self._prover = Prover(self._library)
        self._project: Project | None = None

    def further_steps(self) -> Iterable[Finding]:
        return ()

    def remedy(self, finding: Finding) -> Remedy | None:
        return remedy_for(self._library, self._prover, finding)

    def review(self, callers: Tree, paths: Collection[str]) -> Iterable[Review]:
        from semver_bot._surfaces.python.migrating.review import review_of  # A guide needs none of it.

        project = self._project = Project(callers, self._project)
        meanings = Meanings(self._library, project)
        guards, wanted = Guards(meanings), set(paths)
        for path in _files_that_reach_the_library(meanings, wanted):
            if (file := project.file(path)) is None:
                yield Review(path, fault=project.faults[path])
                continue
            try:
                yield review_of(file, meanings, guards, self._prover)
            except RecursionError:
                yield Review(path, fault=TOO_DEEP)
            except Unreadable as error:
                yield stopped_by_the_library(path, error)


def _files_that_reach_the_library(meanings: Meanings, wanted: set[str]) -> Iterator[str]:
    """Those that name it, and those that may import something of it from one of these. No other is parsed."""
    project, library = meanings.project, meanings.library
    candidates = [path for path in project.paths if path in wanted]
    pending = project.mentioning(library.top_names) if len(candidates) == len(project.paths) else candidates
    unseen = set(candidates).difference(pending)
    for path in pending:
        if _is_the_librarys_own(meanings, path):
            continue
        yield path
        if unseen and (file := project.file(path)):
            bindings = file.top.scope.bindings
            leading = {name for name in bindings if any(_leads_to_library(meanings, each) for each in bindings[name])}
            importers = unseen.intersection(project.may_import(path, leading))
            unseen -= importers
            pending += sorted(importers)


def _is_the_librarys_own(meanings: Meanings, path: str) -> bool:
    name = meanings.project.module_name(path)
    return any(name in side.modules for side in (meanings.library.old, meanings.library.new))


def _leads_to_library(meanings: Meanings, binding: Binding) -> bool:
    meaning = meanings.of_binding(binding)
    match meaning and meaning.thing:
        case Item():
            return True
        case OwnFunction(binding=function):
            return meanings.item(getattr(function.node, "returns", None), function.block) is not None
        case OwnClass(scope=cls):
            ancestry = meanings.ancestry(cls)
            own = (each.scope for each in ancestry if isinstance(each, OwnClass))
            held = (
                meanings.of_binding(one) for scope in own for bindings in scope.attributes.values() for one in bindings
            )
            return any(isinstance(each, Item) for each in ancestry) or any(
                each and isinstance(each.thing, Item) for each in held
            )
    return False


MIGRATOR: type[Migrator] = PythonMigrator
