"""Whether `go install` still takes a module's commands."""

from collections.abc import Iterator

from semver_bot._cache import Cache
from semver_bot._findings import Finding
from semver_bot._git.tree import Tree
from semver_bot._languages.go import commands
from semver_bot._languages.go.go_mod import Directive, directives, module_path, without_major
from semver_bot._surfaces.packaging.go.kinds import INSTALL_REFUSED
from semver_bot._surfaces.subject import Declaration, Subject


def findings(old: Tree, new: Tree, cache: Cache) -> Iterator[Finding]:
    module, obstacles = module_path(new), _obstacles(new)
    if module is None or not obstacles or _obstacles(old):
        return
    were_installed = {command.entry for command in commands.installed(old)}
    folders = [command.entry for command in commands.installed(new) if command.entry in were_installed]
    if not folders:
        return  # Importers ignore these directives.
    obstacle = obstacles[0]
    subject = Subject(
        surface="packaging",
        paths=(without_major(module),),
        sort="requirement",
        title=module,
        at=("go.mod", obstacle.line),
        before=Declaration(f"module {module_path(old) or module}"),
        after=Declaration(" ".join((obstacle.verb, *obstacle.words))),
    )
    predicate = f"now has the directive `{obstacle.verb}`, so `go install` refuses its commands."
    example = f"go install {'/'.join(filter(None, (module, folders[0])))}@latest"
    yield subject.found(INSTALL_REFUSED, predicate, example, [obstacle.verb])


def _obstacles(tree: Tree) -> list[Directive]:
    """The directives that hold only in the main module, which `go install` of a version never is."""
    return [*directives(tree, "replace"), *directives(tree, "exclude")]
