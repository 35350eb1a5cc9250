"""The outline of a Markdown changelog."""

import re

from markdown_it import MarkdownIt
from markdown_it.token import Token

from semver_bot._changelog.outline import Heading, Item, Outline, read_paragraph

_HTML_HEADING = re.compile(r"<h([1-6])\b[^>]*>(.*?)</h\1>", re.IGNORECASE)


def read_markdown(text: str) -> Outline:
    lines = text.split("\n")
    outline: Outline = []
    inside_item: list[Item] = []
    list_depth = 0
    tokens = MarkdownIt("commonmark").parse(text)
    for opener, token in zip([None, *tokens], tokens, strict=False):
        list_depth += {"list_item_open": 1, "list_item_close": -1}.get(token.type, 0)
        if token.type == "list_item_close" and not list_depth:
            outline.append(
                Item(" ".join(each.text for each in inside_item), " ".join(each.links for each in inside_item))
            )
            inside_item = []
        elif token.type == "html_block" and (html := _HTML_HEADING.match(token.content)):
            outline.append(Heading(re.sub("<[^>]*>", "", html[2]), int(html[1]), html[0]))
        elif token.type != "inline" or opener is None:
            continue
        elif list_depth:
            inside_item.append(_item(token))
        elif opener.type == "heading_open":
            start, end = opener.map or (0, 0)
            outline.append(Heading(_item(token).text, int(opener.tag[1]), "\n".join(lines[start:end])))
        else:
            outline += read_paragraph(token.content, _item(token))
    return outline


def _item(inline: Token) -> Item:
    children = inline.children or []
    links = (str(child.attrs["href"]) for child in children if child.type == "link_open")
    return Item("".join(map(_text, children)), " ".join(links))


def _text(token: Token) -> str:
    if token.type in ("text", "code_inline"):
        return token.content
    # A bare `__init__` is bold to Markdown, and a name to its author.
    return " " if token.type.endswith("break") else token.markup if token.markup == "__" else ""
