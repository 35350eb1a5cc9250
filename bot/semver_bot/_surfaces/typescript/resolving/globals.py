"""The global declarations that a caller gets by importing an entry point."""

from semver_bot._surfaces.typescript.model import GLOBAL_PREFIX
from semver_bot._surfaces.typescript.resolving.graph import Graph
from semver_bot._surfaces.typescript.resolving.scopes import Binding, Outside, Program, Scope


def globals_of(program: Program, graph: Graph, entry_file: str) -> dict[str, Binding]:
    """Each by its name in a path. One that several files add to is known to be there, but is not read."""
    found: dict[str, Binding] = {}
    for file in sorted(graph.with_globals and graph.with_globals & graph.sources([entry_file])):
        block = program.project.module(file).global_block
        if block is None:
            continue
        scope = program.scope(file, block)
        for name in _names_in(scope):
            merged = Outside("", (name,))
            is_merged = GLOBAL_PREFIX + name in found
            found[GLOBAL_PREFIX + name] = Binding(merged, merged, merged) if is_merged else scope.own(name)
    return found


def _names_in(scope: Scope) -> list[str]:
    """A name like `__DEV__` is a switch that the build replaces, and a quoted one is a module."""
    prefix = f"{scope.name}." if scope.name else ""
    namespaces = [name.removeprefix(prefix) for name in scope.module.blocks if name.startswith(prefix)]
    names = {*scope.block.declarations, *scope.deferred, *(name for name in namespaces if name and "." not in name)}
    return sorted(name for name in names if not name.startswith(("__", '"', "<")))
