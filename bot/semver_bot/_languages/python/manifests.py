"""The files, other than pyproject.toml, in which a Python project describes itself."""

import ast
import posixpath
from collections import Counter
from typing import Any

from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._languages.manifests import dig

MANIFESTS = ("pyproject.toml", "setup.py", "setup.cfg")
BUILD_FILES = (*MANIFESTS, "MANIFEST.in", "hatch.toml", ".gitignore")
"""The files that have a say in what a wheel holds."""

MORE_ARGUMENTS = "**"
CHANGED_LATER = "+"
"""A keyword of `setup()` is also given with this ending where a later statement changes its variable."""


def setup_cfg(tree: Tree, keep_names: bool = False) -> dict[str, dict[str, str]]:
    """The file's sections. Unless `keep_names` is set, keys are in lower case and have `_` for `-`."""
    if "setup.cfg" not in tree.files:
        return {}
    import configparser

    def spelled(key: str) -> str:
        return key if keep_names else key.lower().replace("-", "_")

    parser = configparser.ConfigParser(interpolation=None, strict=False, inline_comment_prefixes=["#"])
    parser.optionxform = spelled  # type: ignore[method-assign, assignment]
    try:
        parser.read_string(tree.text("setup.cfg"))
    except configparser.Error as error:
        raise tree.unreadable("setup.cfg", error.message.splitlines()[0]) from None
    return {name: dict(parser[name]) for name in parser.sections()}


def setup_arguments(tree: Tree) -> dict[str, ast.expr]:
    """The keywords of the `setup()` call in setup.py, with plain variables replaced by what they were assigned.

    Where there may be others that cannot be read, `MORE_ARGUMENTS` is among them.
    """
    if "setup.py" not in tree.files:
        return {}
    from semver_bot._languages.python.syntax import parse

    try:
        module = parse(tree, "setup.py")
    except Unreadable:
        return {MORE_ARGUMENTS: ast.Name("unreadable")}  # The file is not public, and every reader has a fallback.
    assignments = (node for node in module.body if isinstance(node, ast.Assign))
    variables = {ast.unparse(node.targets[0]): node.value for node in assignments}
    changed = _changed_variables(module)
    arguments: dict[str, ast.expr] = {}
    for keyword in _setup_keywords(module):
        name, value = keyword.arg or MORE_ARGUMENTS, keyword.value
        if isinstance(value, ast.Name) and value.id in variables:
            if value.id in changed:
                arguments[f"{name}{CHANGED_LATER}"] = value
            value = variables[value.id]
        arguments[name] = value
    return arguments


def _setup_keywords(module: ast.Module) -> list[ast.keyword]:
    calls = (node for node in ast.walk(module) if isinstance(node, ast.Call))
    setups = [call for call in calls if getattr(call.func, "id", getattr(call.func, "attr", "")) == "setup"]
    if not setups:
        return [ast.keyword(None, ast.Name("elsewhere"))]
    return [keyword for call in setups for keyword in call.keywords]


def _changed_variables(module: ast.Module) -> set[str]:
    """The variables that are assigned twice, or that have something stored in them."""
    assigned: Counter[str] = Counter()
    changed = set()
    for node in ast.walk(module):
        match node:
            case ast.Name(id=name, ctx=ast.Store()):
                assigned[name] += 1
            case (
                ast.Subscript(value=ast.Name(id=name), ctx=ast.Store() | ast.Del())
                | ast.Attribute(value=ast.Name(id=name), attr="append" | "extend" | "update" | "remove" | "setdefault")
            ):
                changed.add(name)
    return changed | {name for name, count in assigned.items() if count > 1}


def setup_value(tree: Tree, keyword: str) -> object:
    """A keyword of the `setup()` call, if it is a constant."""
    node = setup_arguments(tree).get(keyword)
    return node.value if isinstance(node, ast.Constant) else None


def project_name(tree: Tree) -> str | None:
    pyproject = tree.toml("pyproject.toml")
    name = (
        dig(pyproject, "project", "name")
        or dig(pyproject, "tool", "poetry", "name")
        or dig(setup_cfg(tree), "metadata", "name")
        or setup_value(tree, "name")
    )
    return name if isinstance(name, str) else None


def strings(value: object) -> tuple[str, ...]:
    """A setting that is a string or a list of strings."""
    values = value if isinstance(value, list | tuple) else [value]
    return tuple(item for item in values if isinstance(item, str))


def table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def folder_of(path: str) -> str:
    """The path with no dots or slashes around it. The root is empty."""
    folder = posixpath.normpath(path).strip("/")
    return "" if folder == "." else folder


def wheel_file(tree: Tree, name: str) -> str | None:
    """The path of a file in a wheel's `.dist-info` folder."""
    ending = f".dist-info/{name}"
    return next((path for path in tree.files if path.endswith(ending) and path.count("/") == 1), None)
