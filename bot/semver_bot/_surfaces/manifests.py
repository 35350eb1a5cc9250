"""Reading the files in which a project describes itself."""

import ast
import posixpath
import re
from typing import Any

import msgspec

from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP

_JSON_TEXT = r'("(?:[^"\\\n]|\\.)*+"?)'
_NOT_GO_SOURCE = {"vendor", "testdata", "examples", "example", "internal", "node_modules"}


def dig(value: Any, *keys: str) -> Any:
    """`value[a][b]...`, or None where that is not there or the document has another shape."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def commented_json(tree: Tree, path: str) -> Any:
    """JSON as configuration files spell it, with comments and trailing commas."""
    text = re.sub(rf"{_JSON_TEXT}|//.*|/\*(?s:.*?)(?:\*/|\Z)", r"\1", tree.text(path))
    try:
        return msgspec.json.decode(re.sub(rf"{_JSON_TEXT}|,(?=\s*+[\]}}])", r"\1", text).strip() or "{}")
    except ValueError as error:
        raise tree.unreadable(path, str(error)) from None
    except RecursionError:
        raise tree.unreadable(path, TOO_DEEP) from None


def setup_cfg(tree: Tree) -> dict[str, dict[str, str]]:
    if "setup.cfg" not in tree.files:
        return {}
    import configparser

    parser = configparser.ConfigParser(interpolation=None, strict=False, inline_comment_prefixes=["#"])
    try:
        parser.read_string(tree.text("setup.cfg"))
    except configparser.Error as error:
        raise tree.unreadable("setup.cfg", error.message.splitlines()[0]) from None
    return {name: {key.replace("-", "_"): value for key, value in parser[name].items()} for name in parser.sections()}


def setup_arguments(tree: Tree) -> dict[str, ast.expr]:
    """The keywords of the `setup()` call in setup.py, with plain variables replaced by what they were assigned."""
    if "setup.py" not in tree.files:
        return {}
    from semver_bot._surfaces.python.syntax import parse

    try:
        module = parse(tree, "setup.py")
    except Unreadable:
        return {}  # The file is not public, and every reader of it has a fallback.
    assignments = (node for node in module.body if isinstance(node, ast.Assign))
    variables = {ast.unparse(node.targets[0]): node.value for node in assignments}
    calls = (node for node in ast.walk(module) if isinstance(node, ast.Call))
    return {
        keyword.arg: variables.get(keyword.value.id, keyword.value)
        if isinstance(keyword.value, ast.Name)
        else keyword.value
        for call in calls
        if getattr(call.func, "id", getattr(call.func, "attr", "")) == "setup"
        for keyword in call.keywords
        if keyword.arg
    }


def wheel_file(tree: Tree, name: str) -> str | None:
    """The path of a file in a wheel's `.dist-info` folder."""
    ending = f".dist-info/{name}"
    return next((path for path in tree.files if path.endswith(ending) and path.count("/") == 1), None)


def nested_go_modules(*trees: Tree) -> list[str]:
    """The folders below the root that hold a Go module for others to import."""
    folders = {posixpath.dirname(path) for tree in trees for path in tree.files if path.endswith("/go.mod")}
    return sorted(
        folder
        for folder in folders
        if not any(part in _NOT_GO_SOURCE or part.startswith((".", "_")) for part in folder.split("/"))
    )
