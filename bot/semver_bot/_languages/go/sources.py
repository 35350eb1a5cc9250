"""Which package a Go file belongs to, told from its first lines."""

import posixpath
import re
from collections.abc import Sequence

from semver_bot._git.tree import Tree
from semver_bot._languages.go import platforms
from semver_bot._text import decode

_GAP = r"(?:\s++|//.*+|/\*(?s:.*?)\*/)"
# Left uncompiled, since most trees have no Go.
_HEADER = rf"({_GAP}*+)package{_GAP}++(\w+)"


def package_name(path: str, source: str) -> str | None:
    """The name in a file's package clause. None if no platform builds the file."""
    header = re.match(_HEADER, source)
    if header is None:
        return None
    comments = [line.strip() for line in header[1].split("\n")]
    is_built = platforms.of_header(comments) & platforms.of_file_name(posixpath.basename(path))
    return header[2] if is_built else None


def packages_in(tree: Tree, paths: Sequence[str]) -> dict[str, str]:
    """The package's name for each of these files that is built."""
    contents = tree.read_many(paths) if paths else ()
    names = {path: package_name(path, decode(data)) for path, data in contents}
    return {path: name for path, name in names.items() if name}
