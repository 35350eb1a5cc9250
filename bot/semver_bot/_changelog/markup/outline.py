"""A changelog in any markup, reduced to a run of headings and entries."""

import re

from msgspec import Struct

from semver_bot._changelog.headings import is_plain_heading
from semver_bot._patterns import lazy_pattern

BELOW_ALL_HEADINGS = 99
"""The level of a line that only looks like a heading: one in bold. One with no markup is lower still."""

_AFTER_A_HEADING = lazy_pattern(r"\Z|\s*[-*+] |\W+\Z")
_EMPHASISED = lazy_pattern(r"[^\w*]*(\*\*|__|\*)([^*]+?):?\1:?")


class Heading(Struct, frozen=True, tag=True):
    text: str
    level: int
    source: str
    """As it is written, markup included."""


class Item(Struct, frozen=True, tag=True):
    text: str
    links: str = ""


Outline = list[Heading | Item]


def read_paragraph(source: str, item: Item) -> Outline:
    """A paragraph is an entry, unless its first line serves as a heading."""
    first, _, rest = source.strip().partition("\n")
    emphasised = _EMPHASISED.fullmatch(first.strip())
    if emphasised and len(first) < 60 and not emphasised[2].endswith("."):
        heading = Heading(emphasised[2], BELOW_ALL_HEADINGS, first)
    elif is_plain_heading(first) and (first.rstrip().endswith(":") or _AFTER_A_HEADING.match(rest)):
        heading = Heading(first.strip().removesuffix(":"), BELOW_ALL_HEADINGS + 1, first)
    else:
        return [item]
    return [heading, *(Item(text) for text in re.split(r"(?m)^\s*[-*+] ", rest) if text.strip())]
