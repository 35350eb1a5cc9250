"""Python source as an `ast` tree, whatever its encoding, and even if its syntax is newer than the host's."""

import ast
import io
import tokenize
import warnings

from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._text import decode


def parse(tree: Tree, path: str) -> ast.Module:
    return parse_with_text(tree, path)[0]


def parse_with_text(tree: Tree, path: str) -> tuple[ast.Module, str]:
    source = _source_text(tree.read(path))
    try:
        try:
            return _parse(source), source
        except SyntaxError as error:
            if error.msg.startswith("too many"):
                raise tree.unreadable(path, TOO_DEEP) from None
            from semver_bot._surfaces.python.reading.lowering import lower

            if (lowered := lower(source)) is None:
                raise tree.unreadable(path, f"line {error.lineno or 1}: {error.msg}") from None
            return _parse(lowered), lowered
    except (SyntaxError, ValueError) as error:
        raise tree.unreadable(path, str(error)) from None
    except (RecursionError, MemoryError):
        raise tree.unreadable(path, TOO_DEEP) from None


def _parse(source: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source, feature_version=(3, 11))


def _source_text(data: bytes) -> str:
    try:
        encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
        text = data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError):
        return decode(data)
    return decode(data) if "\0" in text else text.replace("\r\n", "\n").replace("\r", "\n")
