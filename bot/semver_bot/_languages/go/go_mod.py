"""What `go.mod` says of the module itself."""

import re

from semver_bot._git.tree import Tree

_COMMENT = re.compile(r"//.*")
_MODULE = re.compile(r"""^[ \t]*module(?:[ \t]*\(\s*|[ \t]+|(?=["`]))["`]?([^\s"`()]+)""", re.MULTILINE)
_MODULE_COMMENTS = re.compile(r"^(?<!.\n)((?:.+\n)*?)module\b.*?(//.*)?$", re.MULTILINE)
_LANGUAGE = re.compile(r"^go[ \t]+1\.(\d{1,4})", re.MULTILINE)
_MAJOR_SUFFIX = re.compile(r"[/.]v\d+(?:-unstable)?$")


def module_path(tree: Tree, path: str = "go.mod") -> str | None:
    """The path as the file spells it, `/v2` included. None if there is no such file, or it names no module."""
    found = _MODULE.search(_COMMENT.sub("", tree.text(path))) if path in tree.files else None
    return found[1] if found else None


def without_major(path: str) -> str:
    """`example.com/lib/v2` and `gopkg.in/yaml.v3` without their suffixes."""
    return _MAJOR_SUFFIX.sub("", path)


def module_comments(tree: Tree) -> list[str]:
    """The comments above and beside the `module` directive."""
    found = _MODULE_COMMENTS.search(_text(tree))
    return [*_COMMENT.findall(found[1]), "//", found[2] or "//"] if found else []


def language_version(tree: Tree) -> int:
    """The 22 of `go 1.22`. Every caller's version is at least that."""
    found = _LANGUAGE.search(_text(tree))
    return int(found[1]) if found else 0


def _text(tree: Tree) -> str:
    return tree.text("go.mod") if "go.mod" in tree.files else ""
