"""Text as people save and spell it: encodings, line endings, globs and whole words."""

import codecs
import re
from collections.abc import Iterable
from functools import lru_cache

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GLOB_TOKENS = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}


def decode(data: bytes) -> str:
    """The text of a file in any common encoding, with LF line endings and no byte-order mark."""
    try:
        text = data.decode(_encoding_of(data))
    except UnicodeDecodeError:
        # Names and keywords are ASCII, and every legacy code page agrees on those.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def matches_path(path: str, globs: Iterable[str]) -> bool:
    """Whether a glob matches the file or a folder above it. `*` stays within a folder, and `**` does not."""
    return any(_glob_pattern(glob).fullmatch(path) for glob in globs)


@lru_cache(maxsize=1024)
def _glob_pattern(glob: str) -> re.Pattern[str]:
    tokens = re.findall(r"\*\*+/?|.", glob.removeprefix("./").strip("/"))
    tokens = [re.sub(r"\*{3,}", "**", token) for token in tokens]
    return re.compile("".join(_GLOB_TOKENS.get(token) or re.escape(token) for token in tokens) + "(?:/.*)?")


def has_word(text: str, word: str) -> bool:
    """Whether `word` stands in `text` on its own, not inside a longer name or flag."""
    edge = r"[\w-]" if word.startswith("-") else r"\w"
    return word in text and re.search(rf"(?<!{edge}){re.escape(word)}(?!{edge})", text) is not None


def one_line(text: str) -> str:
    return " ".join(text.split())


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def nearest(word: str, choices: Iterable[str]) -> str:
    from difflib import get_close_matches

    return get_close_matches(word[:100].lower(), list(choices), n=1, cutoff=0)[0]


def listing(names: Iterable[str], most: int = 3) -> str:
    """`a`, `b` and 2 more."""
    quoted = [f"`{name}`" for name in dict.fromkeys(names)]
    if len(quoted) > most + 1:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return " and ".join(filter(None, (", ".join(quoted[:-1]), *quoted[-1:])))
