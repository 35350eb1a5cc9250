"""Finds the `/semver` commands in a comment."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from msgspec import Struct

_MAX_PER_COMMENT = 10
_COMMAND = re.compile(r"(?im)^ {0,3}/semver(?:[^\S\n]+(\S+)(.*)|[^\S\n]*)$")
_CODE_OR_HIDDEN = re.compile(r"(?s)(?<!`)(`{1,9})(?!`).*?(?<!`)\1(?!`)|<!--.*?(?:-->|\Z)")
_BLOCKS = MarkdownIt("commonmark").disable(["inline", "lheading", "reference"])  # The last two can take quadratic time.


class Command(Struct, frozen=True):
    name: str
    argument: str = ""


def commands_in(body: str) -> list[Command]:
    """A command starts a line, outside quotes and code."""
    if "/semver" not in body.lower():
        return []
    found = (match for paragraph in _own_words(body) for match in _COMMAND.finditer(paragraph))
    commands = (Command((match[1] or "help").lower().rstrip(".,:!?"), (match[2] or "").strip()) for match in found)
    return list(dict.fromkeys(commands))[:_MAX_PER_COMMENT]


def _own_words(body: str) -> Iterator[str]:
    lines, quote_depth = re.split(r"\r\n?|\n", body), 0
    for token in _BLOCKS.parse(body):
        quote_depth += token.nesting * (token.tag == "blockquote")
        if token.type == "inline" and token.map and not quote_depth:
            yield _CODE_OR_HIDDEN.sub(lambda span: span[0].replace("\n", " "), "\n".join(lines[slice(*token.map)]))
