"""Text as people save and spell it: encodings, line endings and whole words."""

import codecs
from collections.abc import Iterable, Sequence

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_FIRST_SCRIPT_WITHOUT_BLANKS = "\u0e00"


def decode(data: bytes) -> str:
    """The text of a file in any common encoding, with LF line endings and no byte-order mark."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        # Names and keywords are ASCII, and every legacy code page agrees on those.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    """The codec that reads the data and writes it back as it was, byte-order mark included."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def has_word(text: str, word: str) -> bool:
    """Whether `word` stands in `text` on its own, not inside a longer name or flag."""
    joiners = "_-" if word.startswith("-") else "_"
    start = text.find(word) if word else -1
    while start >= 0:
        end = start + len(word)
        neighbours = text[max(start - 1, 0) : start] + text[end : end + 1]
        if not any(character in joiners or _is_letter_of_a_name(character) for character in neighbours):
            return True
        start = text.find(word, start + 1)
    return False


def _is_letter_of_a_name(character: str) -> bool:
    """Chinese, Japanese, Korean and Thai text touches a name with no blank between them."""
    return character.isalnum() and character < _FIRST_SCRIPT_WITHOUT_BLANKS


def folded(text: str) -> str:
    """The same for texts that look the same, whatever their case and their kind of blank."""
    return one_line(text).casefold()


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
    return in_words(quoted)


def in_words(items: Sequence[str]) -> str:
    """a, b and c."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def sentences(*texts: str) -> str:
    """The texts in a row. One that another follows gets a full stop, unless it has its own."""
    *others, last = [text for text in texts if text] or [""]
    return " ".join((*(text if text[-1] in ".!?…" else f"{text}." for text in others), last))


def cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
