"""Python source as an `ast` tree, whatever its encoding, and even if its syntax is newer than the host's."""

import ast
import io
import re
import tokenize
import warnings
from collections.abc import Iterator

from semver_bot._git.tree import Tree
from semver_bot._limits import TOO_DEEP
from semver_bot._patterns import lazy_pattern
from semver_bot._text import decode

TYPE_PARAMETERS = "__type_params__"
"""The call that stands for `[T: int]` in lowered source."""

FAULTS = (SyntaxError, ValueError, RecursionError, MemoryError)

_CODING_LINES_BYTES = 4096
# A syntax tree takes over a hundred times the memory of its source, so a generated file is parsed piece by piece.
_PIECE_CHARACTERS = 1 << 18
_TOP_LEVEL_LINE = lazy_pattern(r"^(?!(?:else|elif|except|finally)\b)[\w@]", re.MULTILINE)
_MAX_LOWERED_CHARACTERS = 1 << 20
_TOO_LARGE_TO_LOWER = "syntax newer than Python 3.11 is read only within a size limit of 1 MiB"


def parse(tree: Tree, path: str) -> ast.Module:
    source = source_text(tree.read(path))
    return ast.Module([statement for piece in parse_in_pieces(tree, path, source) for statement in piece], [])


def parse_in_pieces(tree: Tree, path: str, source: str) -> Iterator[list[ast.stmt]]:
    """The top-level statements of the file that has this source."""
    try:
        yield from pieces_of(source)
    except SyntaxError as error:
        cause = TOO_DEEP if error.msg.startswith("too many") else f"line {error.lineno or 1}: {error.msg}"
        raise tree.unreadable(path, cause) from None
    except ValueError as error:
        raise tree.unreadable(path, str(error)) from None
    except (RecursionError, MemoryError):
        raise tree.unreadable(path, TOO_DEEP) from None


def pieces_of(source: str) -> Iterator[list[ast.stmt]]:
    """The top-level statements, some at a time. It raises one of `FAULTS` for a source that cannot be parsed."""
    start, size = 0, _PIECE_CHARACTERS
    while start < len(source):
        cut = _TOP_LEVEL_LINE.search(source, start + size)
        end = cut.start() if cut else len(source)
        padding, piece = "\n" * source.count("\n", 0, start), source[start:end]
        try:
            yield _parse(padding + piece)
        except SyntaxError as error:
            if cut:  # The cut may lie inside a string, or after a decorator.
                size *= 4
                continue
            yield _parse(padding + _lowered(piece, error))
        start, size = end, _PIECE_CHARACTERS


def _lowered(source: str, fault: SyntaxError) -> str:
    if len(source) > _MAX_LOWERED_CHARACTERS:
        fault.msg += f" ({_TOO_LARGE_TO_LOWER})"
        raise fault
    from semver_bot._languages.python.lowering import lower

    if (lowered := lower(source)) is None:
        raise fault
    return lowered


def _parse(source: str) -> list[ast.stmt]:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source, feature_version=(3, 11)).body


def searchable(data: bytes) -> bytes:
    """The source in UTF-8 with plain line endings, which most files are already."""
    is_plain = data.isascii() and b"\r" not in data and b"\0" not in data
    return data if is_plain else source_text(data).encode(errors="replace")


def source_text(data: bytes) -> str:
    try:
        start = data[:_CODING_LINES_BYTES].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        encoding, _ = tokenize.detect_encoding(io.BytesIO(start).readline)
        text = data.decode(encoding)
    except (SyntaxError, UnicodeError, LookupError):
        return decode(data)
    return decode(data) if "\0" in text else text.replace("\r\n", "\n").replace("\r", "\n")
