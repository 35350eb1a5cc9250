"""The files, other than pyproject.toml, in which a Python project describes itself."""

import ast

from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree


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
    from semver_bot._languages.python.syntax import parse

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
