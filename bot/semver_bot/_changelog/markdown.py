"""The outline of a Markdown changelog."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token

from semver_bot._changelog.headings import is_section_heading
from semver_bot._changelog.outline import Heading, Item, Outline, read_paragraph

_NOT_HTML_TEXT = re.compile(r"(?is)<!--.*?(?:-->|\Z)|<(pre|script|style|summary)\b.*?(?:</\1>|\Z)")
_HTML_BLOCK_START = re.compile(r"(?i)(?=<(?:h[1-6]|li|p)\b)|(?<=</h\d>)")
_HEADING_LINE = re.compile(r"(?m)(?<=[^\n]\n)(?:\*\*[^*\n]{1,40}\*\*:?|[A-Z][\w ]{1,40}:) *$")


def read_markdown(text: str) -> Outline:
    # Right under a bullet, Markdown would take such a line for a part of it.
    text = _HEADING_LINE.sub(lambda line: "\n" * is_section_heading(line[0]) + line[0], text)
    lines = text.split("\n")
    outline: Outline = []
    bullets: list[list[Item]] = []
    """The paragraphs of the open bullet, then those of each bullet under it."""
    list_depth = 0
    tokens = MarkdownIt("commonmark").parse(text)
    for opener, token in zip([None, *tokens], tokens, strict=False):
        list_depth += {"list_item_open": 1, "list_item_close": -1}.get(token.type, 0)
        if token.type == "list_item_open" and list_depth <= 2:
            bullets.append([])
        elif token.type == "list_item_close" and not list_depth:
            outline += _bullet_entries(*bullets)
            bullets = []
        elif token.type == "html_block" and not list_depth:
            outline += _read_html(token.content)
        elif token.type != "inline" or opener is None:
            continue
        elif list_depth:
            bullets[-1 if list_depth > 1 else 0].append(_item(token))
        elif opener.type == "heading_open":
            start, end = opener.map or (0, 0)
            outline.append(Heading(_item(token).text, int(opener.tag[1]), "\n".join(lines[start:end])))
        else:
            outline += read_paragraph(token.content, _item(token))
    return outline


def _bullet_entries(own: list[Item], *nested: list[Item]) -> Iterator[Item]:
    """Each nested bullet is an entry, led by the one above it, which may name its section or its symbol."""
    lead = " ".join(each.text for each in own)
    for below in ([], *nested):
        text = f"{lead.rstrip(':')}: {' '.join(each.text for each in below)}" if below else lead
        if below or not (nested and is_section_heading(lead)):
            yield Item(text, " ".join(each.links for each in (*own, *below)))


def _read_html(html: str) -> Iterator[Heading | Item]:
    for piece in _HTML_BLOCK_START.split(_NOT_HTML_TEXT.sub("", html)):
        if text := re.sub("<[^<>]*>", "", piece).strip():
            heading = re.match(r"(?i)<h([1-6])", piece)
            yield Heading(text, int(heading[1]), piece) if heading else Item(text)


def _item(inline: Token) -> Item:
    children = inline.children or []
    links = (str(child.attrs["href"]) for child in children if child.type == "link_open")
    return Item("".join(map(_text, children)), " ".join(links))


def _text(token: Token) -> str:
    if token.type in ("text", "code_inline"):
        return token.content
    # A bare `__init__` is bold to Markdown, and a name to its author.
    return " " if token.type.endswith("break") else token.markup if token.markup == "__" else ""
