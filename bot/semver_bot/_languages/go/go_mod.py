"""What `go.mod` says of the module itself."""

import re
from collections.abc import Iterator
from functools import lru_cache

from msgspec import Struct

from semver_bot._git.tree import Tree
from semver_bot._patterns import lazy_pattern

_TOKEN = lazy_pattern(r"""//.*|"(?:[^"\\]|\\.)*"|`[^`]*`|[()\[\],]|(?:(?!//)[^\s()\[\],"`])+""")
_COMMENT = lazy_pattern(r"//.*")
_MODULE_COMMENTS = lazy_pattern(r"^(?<!.\n)((?:.+\n)*?)module\b.*?(//.*)?$", re.MULTILINE)
_MAJOR_SUFFIX = lazy_pattern(r"[/.]v\d+(?:-unstable)?$")


class Directive(Struct, frozen=True):
    """One line of `go.mod`. In a block, each line is a directive with the block's verb."""

    verb: str
    words: tuple[str, ...]
    """What follows the verb, without quotes and comments. There is at least one word."""
    line: int


def directives(tree: Tree, verb: str, path: str = "go.mod") -> list[Directive]:
    """The directives with this verb. A missing file has none."""
    return [directive for directive in _parse(_text(tree, path)) if directive.verb == verb]


def module_path(tree: Tree, path: str = "go.mod") -> str | None:
    """The path as the file spells it, `/v2` included. None if there is no such file, or it names no module."""
    return next((directive.words[0] for directive in directives(tree, "module", path)), None)


def without_major(path: str) -> str:
    """`example.com/lib/v2` and `gopkg.in/yaml.v3` without their suffixes."""
    return _MAJOR_SUFFIX.sub("", path)


def module_comments(tree: Tree) -> list[str]:
    """The comments above and beside the `module` directive."""
    found = _MODULE_COMMENTS.search(_text(tree, "go.mod"))
    return [*_COMMENT.findall(found[1]), "//", found[2] or "//"] if found else []


def language_version(tree: Tree) -> int:
    """The 22 of `go 1.22`. Every caller's version is at least that."""
    versions = (re.match(r"1\.(\d{1,4})", directive.words[0]) for directive in directives(tree, "go"))
    return next((int(version[1]) for version in versions if version), 0)


def _text(tree: Tree, path: str) -> str:
    return tree.text(path) if path in tree.files else ""


@lru_cache(maxsize=16)
def _parse(text: str) -> tuple[Directive, ...]:
    return tuple(_directives_in(text))


def _directives_in(text: str) -> Iterator[Directive]:
    open_block: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        tokens = [token for token in _TOKEN.findall(line) if not token.startswith("//")]
        words = open_block + [token.strip('"`') for token in tokens if token not in ("(", ")")]
        if ")" in tokens:
            open_block = []
        elif "(" in tokens:
            open_block = words[:1]
        if len(words) > 1:
            yield Directive(words[0], tuple(words[1:]), number)
