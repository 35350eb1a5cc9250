"""The commands that a tree installs. A language's reader loads only when one of its programs is read."""

import ast
import posixpath
import re
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig
from semver_bot._languages.python.manifests import setup_cfg, wheel_file
from semver_bot._surfaces.cli.model import Program, Reading
from semver_bot._text import decode

_MANIFESTS = ("pyproject.toml", "setup.cfg", "setup.py", "entry_points.txt", ".json", "pnpm-workspace.yaml", "go.mod")
_SCRIPT_GROUPS = ("console_scripts", "gui_scripts")
_SCRIPT_TABLES = (
    ("project", "scripts"),
    ("project", "gui-scripts"),
    ("tool", "poetry", "scripts"),
    *(("tool", "poetry", "plugins", group) for group in _SCRIPT_GROUPS),
)
_MAX_HEADER_BYTES = 20_000
# Left uncompiled, since most trees have no Go.
_NOT_INSTALLED = r"(?:^|/)(?:examples?|internal|testdata|tools|vendor|[_.][^/]*)/|_test\.go$"
_GO_HEADER = r"((?:\s++|//.*+|/\*(?s:.*?)\*/)*+)package\s+(\w+)"


def programs_of(tree: Tree) -> dict[str, Program]:
    found: dict[str, Program] = {}
    for language, entries in (("python", _scripts), ("javascript", _bins), ("go", _main_packages)):
        for name, manifest, entry in entries(tree):
            if len(name.split()) == 1:
                found.setdefault(name, partial(_read, language, tree, name, manifest, entry))
    return found


def may_install(tree: Tree, paths: Collection[str]) -> bool:
    """Whether any of these files has a say in which programs the tree installs, or in where their modules lie."""
    sources = [path for path in paths if path.endswith(".go") and path in tree.files]
    return any(path.endswith(_MANIFESTS) for path in paths) or "main" in dict(_go_packages(tree, sources)).values()


def _read(language: str, tree: Tree, name: str, manifest: str, entry: Any) -> Reading:
    reader = import_module(f"{__package__}.languages.{language}").Reader(tree, entry)
    lines = enumerate(tree.text(manifest).split("\n"), 1)
    installed = re.compile(rf"""(?<![\w.-]){re.escape(name)}["']?\s*[=:]""")
    reading: Reading = reader.read(name, (manifest, next((n for n, line in lines if installed.search(line)), 1)))
    return reading


def _scripts(tree: Tree) -> Iterator[tuple[str, str, str]]:
    pyproject = tree.toml("pyproject.toml")
    for keys in _SCRIPT_TABLES:
        for name, entry in _table(dig(pyproject, *keys)).items():
            yield name, "pyproject.toml", str(dig(entry, "callable") or dig(entry, "reference") or entry)
    if path := wheel_file(tree, "entry_points.txt"):
        yield from _sectioned(path, tree.text(path))
    if "setup.cfg" in tree.files and "entry_points" in tree.text("setup.cfg"):
        for group in _SCRIPT_GROUPS:
            yield from _listed("setup.cfg", dig(setup_cfg(tree), "options.entry_points", group) or "")
    if "setup.py" in tree.files and "_scripts" in tree.text("setup.py"):
        yield from _setup_scripts(tree)


def _setup_scripts(tree: Tree) -> Iterator[tuple[str, str, str]]:
    """Any text of the right form counts, since the tables are often put together in steps."""
    from semver_bot._languages.python.syntax import parse

    module = parse(tree, "setup.py")
    bound = {
        target.id: node.value
        for node in ast.walk(module)
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    for node in ast.walk(module):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and "_scripts]" in node.value:
            yield from _sectioned("setup.py", node.value)
        for group, value in _keyed_values(node):
            parts = (bound.get(part.id, part) if isinstance(part, ast.Name) else part for part in ast.walk(value))
            if group in _SCRIPT_GROUPS:
                texts = [str(leaf.value) for part in parts for leaf in ast.walk(part) if isinstance(leaf, ast.Constant)]
                yield from _listed("setup.py", "\n".join(texts))


def _keyed_values(node: ast.AST) -> Iterator[tuple[object, ast.expr]]:
    match node:
        case ast.Dict():
            yield from ((getattr(key, "value", None), value) for key, value in zip(node.keys, node.values, strict=True))
        case ast.keyword():
            yield node.arg, node.value
        case ast.Assign(targets=[ast.Subscript(slice=ast.Constant(value=key))]):
            yield key, node.value


def _sectioned(path: str, text: str) -> Iterator[tuple[str, str, str]]:
    _, *pieces = re.split(r"(?m)^[ \t]*\[([\w.-]+)\]", text)
    for group, lines in zip(pieces[::2], pieces[1::2], strict=True):
        yield from _listed(path, lines if group in _SCRIPT_GROUPS else "")


def _listed(path: str, lines: str) -> Iterator[tuple[str, str, str]]:
    return ((name, path, entry) for name, entry in re.findall(r"(?m)^[ \t]*([\w.+-]+)[ \t]*=[ \t]*(\S.*)", lines))


def _table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _bins(tree: Tree) -> Iterator[tuple[str, str, Any]]:
    if not any(path in tree.files for path in ("package.json", "pnpm-workspace.yaml", "lerna.json")):
        return
    from semver_bot._languages.javascript.packages import packages_of

    for package in packages_of(tree):
        declared = package.manifest.get("bin")
        bins = {package.name.rpartition("/")[2]: declared} if isinstance(declared, str) else _table(declared)
        for name, built in bins.items() if package.is_published else ():
            yield name, package.manifest_path, (package, str(built))


def _main_packages(tree: Tree) -> Iterator[tuple[str, str, str]]:
    folders: dict[str, list[str]] = {}
    for path in tree.files:
        if path.endswith(".go") and not re.search(_NOT_INSTALLED, path):
            folders.setdefault(posixpath.dirname(path), []).append(path)
    mains: dict[str, str] = {}
    # One file that is built says what its folder's package is, so most folders cost one read.
    while folders:
        for path, package in _go_packages(tree, [paths.pop() for paths in folders.values()]):
            del folders[posixpath.dirname(path)]
            mains |= {posixpath.dirname(path): path} if package == "main" else {}
        folders = {folder: paths for folder, paths in folders.items() if paths}
    for folder in sorted(mains, key=lambda folder: ("cmd" not in folder.split("/"), folder)):
        yield _go_program_name(tree, folder), mains[folder], folder


def _go_program_name(tree: Tree, folder: str) -> str:
    from semver_bot._languages.go.go_mod import module_path, without_major

    return posixpath.basename(without_major(folder or module_path(tree) or tree.root.rstrip("/") or "main"))


def _go_packages(tree: Tree, paths: list[str]) -> Iterable[tuple[str, str]]:
    """The package of each file that is built."""
    contents = tree.read_many(paths) if paths else ()
    packages = [(path, go_package(path, decode(data[:_MAX_HEADER_BYTES]))) for path, data in contents]
    return [(path, package) for path, package in packages if package]


def go_package(path: str, source: str) -> str | None:
    """None for a file that no platform builds."""
    from semver_bot._surfaces.go import platforms

    header = re.match(_GO_HEADER, source)
    is_built = header and platforms.of_header(header[1].split("\n")) & platforms.of_file_name(posixpath.basename(path))
    return header[2] if header and is_built else None
