"""The outline of a changelog with no markup."""

from semver_bot._changelog.headings import is_plain_heading
from semver_bot._changelog.markup.outline import BELOW_ALL_HEADINGS, Heading, Item, Outline
from semver_bot._patterns import lazy_pattern

_BULLET = lazy_pattern(r"(\s*)(?:[-*+•o]|\d+[.)])\s+")


def read_plain(text: str) -> Outline:
    outline: Outline = []
    open_indent: int | None = None
    """Of the entry that the next line may continue."""
    after_blank = True
    for line in text.expandtabs().split("\n"):
        indent, bullet = len(line) - len(line.lstrip()), _BULLET.match(line)
        if not line.strip():
            after_blank = True
            continue
        is_deeper = open_indent is not None and indent > open_indent
        may_be_heading = after_blank or open_indent is None or indent < open_indent or line.rstrip().endswith(":")
        if not bullet and not is_deeper and may_be_heading and is_plain_heading(line):
            outline.append(Heading(line.strip().removesuffix(":"), BELOW_ALL_HEADINGS, line))
            open_indent = None
        elif is_deeper or (open_indent is not None and not bullet and not after_blank):
            outline[-1] = Item(f"{outline[-1].text} {line[bullet.end() if bullet else 0 :]}")
        else:
            outline.append(Item(line[bullet.end() if bullet else 0 :]))
            open_indent = indent
        after_blank = False
    return outline
