"""Python source as an `ast` tree, whatever its encoding, and even if its syntax is newer than the host's."""

import ast
import io
import tokenize
import warnings

from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._text import decode

_CODING_LINES_BYTES = 4096
_MAX_LOWERED_CHARACTERS = 1 << 20
_TOO_LARGE_TO_LOWER = "syntax newer than Python 3.11 is read only in files within the size limit of 1 MiB"


def parse(tree: Tree, path: str) -> ast.Module:
    return parse_with_text(tree, path)[0]


def parse_with_text(tree: Tree, path: str) -> tuple[ast.Module, str]:
    source = source_text(tree.read(path))
    try:
        try:
            return _parse(source), source
        except SyntaxError as error:
            if error.msg.startswith("too many"):
                raise tree.unreadable(path, TOO_DEEP) from None
            fault = f"line {error.lineno or 1}: {error.msg}"
            if len(source) > _MAX_LOWERED_CHARACTERS:
                raise tree.unreadable(path, f"{fault} ({_TOO_LARGE_TO_LOWER})") from None
            from semver_bot._surfaces.python.reading.lowering import lower

            if (lowered := lower(source)) is None:
                raise tree.unreadable(path, fault) from None
            return _parse(lowered), lowered
    except (SyntaxError, ValueError) as error:
        raise tree.unreadable(path, str(error)) from None
    except (RecursionError, MemoryError):
        raise tree.unreadable(path, TOO_DEEP) from None


def _parse(source: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source, feature_version=(3, 11))


def source_text(data: bytes) -> str:
    try:
        start = data[:_CODING_LINES_BYTES].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        encoding, _ = tokenize.detect_encoding(io.BytesIO(start).readline)
        text = data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError):
        return decode(data)
    return decode(data) if "\0" in text else text.replace("\r\n", "\n").replace("\r", "\n")
