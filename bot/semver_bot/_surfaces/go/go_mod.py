"""The module path in `go.mod`."""

import re

from semver_bot._git.tree import Tree

_COMMENT = re.compile(r"//.*")
_MODULE = re.compile(r"""^[ \t]*module(?:[ \t]*\(\s*|[ \t]+|(?=["`]))["`]?([^\s"`()]+)""", re.MULTILINE)
_MAJOR_SUFFIX = re.compile(r"[/.]v\d+(?:-unstable)?$")


def module_path(tree: Tree, path: str = "go.mod") -> str | None:
    """The path as the file spells it, `/v2` included. None if there is no such file, or it names no module."""
    found = _MODULE.search(_COMMENT.sub("", tree.text(path))) if path in tree.files else None
    return found[1] if found else None


def without_major(path: str) -> str:
    """`example.com/lib/v2` and `gopkg.in/yaml.v3` without their suffixes."""
    return _MAJOR_SUFFIX.sub("", path)
