"""What a Go file's first tokens tell: its package, and what it imports."""

import posixpath
from collections.abc import Sequence
from typing import NamedTuple

from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._patterns import lazy_pattern
from semver_bot._text import decode

COMMENT = r"//.*+|/\*(?s:.*?)\*/"
STRING = r""""(?:[^"\\\n]++|\\.)*+"|`[^`]*+`"""
_GAP = rf"(?:[\s;]++|{COMMENT})"
_HEADER = rf"({_GAP}*+)package{_GAP}++(\w+)"
_IMPORTS = rf"(?:{_GAP}*+import\b(?:{_GAP}|[\w.]++)*+(?:{STRING}|\((?:{_GAP}|[\w.]++|{STRING})*+\)))*+"
_PACKAGE_CLAUSE = lazy_pattern(_HEADER)
_CLAUSE_AND_IMPORTS = lazy_pattern(f"{_HEADER}({_IMPORTS})")
_IMPORT_TOKEN = lazy_pattern(rf"{COMMENT}|({STRING}|[\w.]+)")


class Import(NamedTuple):
    alias: str
    """Empty unless one is written."""
    path: str


def package_name(path: str, source: str) -> str | None:
    """The name in a file's package clause. None if no platform builds the file."""
    header = _PACKAGE_CLAUSE.match(source)
    if header is None:
        return None
    comments = [line.strip() for line in header[1].split("\n")]
    is_built = platforms.of_header(comments) & platforms.of_file_name(posixpath.basename(path))
    return header[2] if is_built else None


def imports_in(source: str) -> list[Import]:
    header = _CLAUSE_AND_IMPORTS.match(source)
    imports = []
    alias = ""
    for token in _IMPORT_TOKEN.findall(header[3] if header else ""):
        if token.startswith(('"', "`")):
            imports.append(Import(alias, token[1:-1]))
            alias = ""
        elif token:
            alias = token.removeprefix("import") if token in ("import", "import.") else token
    return imports


def packages_in(tree: Tree, paths: Sequence[str]) -> dict[str, str]:
    """The package's name for each of these files that is built."""
    contents = tree.read_many(paths) if paths else ()
    names = {path: package_name(path, decode(data)) for path, data in contents}
    return {path: name for path, name in names.items() if name}
