"""The commands that installing a Python project puts on the path: its console and GUI scripts."""

import ast
import re
from collections.abc import Collection, Iterator

from msgspec.structs import replace

from semver_bot._git.tree import Tree
from semver_bot._languages.language import InstalledCommand
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg, wheel_file

_MANIFESTS = ("pyproject.toml", "setup.cfg", "setup.py", "entry_points.txt")
_GROUPS = ("console_scripts", "gui_scripts")
_TABLES = (
    ("project", "scripts"),
    ("project", "gui-scripts"),
    ("tool", "poetry", "scripts"),
    *(("tool", "poetry", "plugins", group) for group in _GROUPS),
)


def installed(tree: Tree) -> Iterator[InstalledCommand]:
    """Each command's entry is spelled `package.module:function`."""
    for command in _declared(tree):
        stem = command.entry.partition(":")[0].strip().replace(".", "/")
        places = (f"{root}{stem}{ending}" for root in ("src/", "") for ending in (".py", "/__init__.py"))
        yield replace(command, is_committed=any(place in tree.files for place in places))


def _declared(tree: Tree) -> Iterator[InstalledCommand]:
    yield from _in_pyproject(tree)
    if path := wheel_file(tree, "entry_points.txt"):
        yield from _in_sections(path, tree.text(path))
    if "setup.cfg" in tree.files and "entry_points" in tree.text("setup.cfg"):
        for group in _GROUPS:
            yield from _in_lines("setup.cfg", dig(setup_cfg(tree), "options.entry_points", group) or "")
    if "setup.py" in tree.files and "_scripts" in tree.text("setup.py"):
        yield from _in_setup_py(tree)


def may_have_moved(_old: Tree, _new: Tree, changed: Collection[str]) -> bool:
    return any(path.endswith(_MANIFESTS) for path in changed)


def _in_pyproject(tree: Tree) -> Iterator[InstalledCommand]:
    pyproject = tree.toml("pyproject.toml")
    for keys in _TABLES:
        scripts = dig(pyproject, *keys)
        if isinstance(scripts, dict):
            for name, script in scripts.items():
                entry = dig(script, "callable") or dig(script, "reference") or script
                yield InstalledCommand(name, "pyproject.toml", str(entry))


def _in_setup_py(tree: Tree) -> Iterator[InstalledCommand]:
    """Any text of the right form counts, since the tables are often put together in steps."""
    from semver_bot._languages.python.syntax import parse

    nodes = list(ast.walk(parse(tree, "setup.py")))
    variables = {
        target.id: node.value
        for node in nodes
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and "_scripts]" in node.value:
            yield from _in_sections("setup.py", node.value)
        for key, value in _keyed_values(node):
            if key in _GROUPS:
                yield from _in_lines("setup.py", "\n".join(_constants_in(value, variables)))


def _keyed_values(node: ast.AST) -> Iterator[tuple[object, ast.expr]]:
    match node:
        case ast.Dict():
            for key, value in zip(node.keys, node.values, strict=True):
                if isinstance(key, ast.Constant):
                    yield key.value, value
        case ast.keyword():
            yield node.arg, node.value
        case ast.Assign(targets=[ast.Subscript(slice=ast.Constant(value=name))]):
            yield name, node.value


def _constants_in(expression: ast.expr, variables: dict[str, ast.expr]) -> Iterator[str]:
    """The constants in an expression, and in the values of the variables that it names."""
    for node in ast.walk(expression):
        if isinstance(node, ast.Constant):
            yield str(node.value)
        elif isinstance(node, ast.Name) and node.id in variables:
            yield from _constants_in(variables[node.id], {})


def _in_sections(path: str, text: str) -> Iterator[InstalledCommand]:
    _, *pieces = re.split(r"(?m)^[ \t]*\[([\w.-]+)\]", text)
    for group, lines in zip(pieces[::2], pieces[1::2], strict=True):
        if group in _GROUPS:
            yield from _in_lines(path, lines)


def _in_lines(path: str, lines: str) -> Iterator[InstalledCommand]:
    for name, entry in re.findall(r"(?m)^[ \t]*([\w.+-]+)[ \t]*=[ \t]*(\S.*)", lines):
        yield InstalledCommand(name, path, entry)
