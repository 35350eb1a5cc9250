"""The dotted paths that a caller's file refers to."""

import ast
from collections.abc import Iterator

from semver_bot._surfaces.python.reading.expressions import Def, assignments, dotted_name, imports_of


def references(module: ast.Module) -> Iterator[tuple[str, int]]:
    """Each path with its line. An instance's members are followed where it is plainly built or annotated."""
    meanings: dict[str, str] = {}
    stars: list[str] = []

    def paths_of(node: ast.expr) -> list[str]:
        if isinstance(node, ast.Call):
            return paths_of(node.func)
        if isinstance(node, ast.Attribute):
            return [f"{path}.{node.attr}" for path in paths_of(node.value)]
        name = dotted_name(node) or ""
        return [meanings[name]] if name in meanings else [f"{star}.{name}" for star in stars]

    nodes = sorted((node for node in ast.walk(module) if isinstance(node, ast.stmt | ast.expr)), key=lambda n: n.lineno)
    for node in nodes:
        for name, imported in imports_of(node):
            if name == "*":
                stars.append(imported.module)
            else:
                meanings[name] = ".".join(filter(None, (imported.module, imported.name)))
                yield meanings[name], node.lineno
        items = [(item.optional_vars, item.context_expr) for item in getattr(node, "items", ())]
        for target, value in (*assignments(node), *items):
            if isinstance(target, ast.Name) and isinstance(value, ast.Call) and (built := paths_of(value)):
                meanings[f"{target.id}()"] = built[0]
        for parameter in ast.walk(node.args) if isinstance(node, Def) else ():
            if isinstance(parameter, ast.arg):
                meanings[f"{parameter.arg}()"] = next(iter(paths_of(parameter.annotation or ast.Constant(None))), "")
        if isinstance(node, ast.Attribute) and (cls := meanings.get(f"{dotted_name(node.value)}()")):
            yield f"{cls}.{node.attr}", node.lineno
        elif isinstance(node, ast.Name | ast.Attribute):
            yield from ((path, node.lineno) for path in paths_of(node))
