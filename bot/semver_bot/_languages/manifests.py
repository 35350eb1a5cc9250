"""Helpers for the configuration files of any language."""

import re
from typing import Any

import msgspec

from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP

_JSON_TEXT = r'("(?:[^"\\\n]|\\.)*+"?)'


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
