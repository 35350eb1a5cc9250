"""Tells a file's markup, and reads the file with that markup's parser. Each parser loads when it is first needed."""

import hashlib
import re
from typing import Literal

from semver_bot._cache import Cache
from semver_bot._changelog.markup.outline import Outline
from semver_bot._errors import CannotJudge
from semver_bot._limits import TOO_DEEP
from semver_bot._patterns import lazy_pattern

Markup = Literal["md", "rst", "txt"]

_MARKDOWN_HEADING = lazy_pattern(r"(?m)^#{1,4} \S")
_UNDERLINED_HEADING = lazy_pattern(r"(?m)^\S.*\n([=~^*+#.-])\1{3,}$")


def markup_of(path: str, text: str) -> Markup:
    """A file whose name does not tell is judged by its headings."""
    ending = path.lower().rpartition(".")[2]
    if ending == "rst":
        return "rst"
    if ending in ("md", "markdown", "mdx") or _MARKDOWN_HEADING.search(text):
        return "md"
    return "rst" if _UNDERLINED_HEADING.search(text) else "txt"


def outline_of(path: str, text: str, cache: Cache, markup: Markup | None = None) -> Outline:
    if not text:
        return []
    known_markup = markup or markup_of(path, text)
    key = f"changelog {known_markup} {hashlib.sha256(text.encode()).hexdigest()}"
    try:
        return cache.remember(key, Outline, lambda: _read(known_markup, text))
    except RecursionError:
        raise CannotJudge(f"{path} cannot be read: {TOO_DEEP}.") from None


def in_markup(sentence: str, markup: Markup) -> str:
    """The sentence, with what stands between backticks marked as that markup marks code."""
    return re.sub("`+", {"md": "`", "rst": "``", "txt": ""}[markup], sentence)


def _read(markup: Markup, text: str) -> Outline:
    if markup == "md":
        from semver_bot._changelog.markup.markdown import read_markdown

        return read_markdown(text)
    if markup == "rst":
        from semver_bot._changelog.markup.restructured import read_restructured

        return read_restructured(text)
    from semver_bot._changelog.markup.plain import read_plain

    return read_plain(text)
