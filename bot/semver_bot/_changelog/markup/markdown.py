"""The outline of a Markdown changelog."""

import re
from collections.abc import Iterable, Iterator

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from semver_bot._changelog.headings import is_section_heading
from semver_bot._changelog.markup.outline import Heading, Item, Outline, read_paragraph
from semver_bot._patterns import lazy_pattern

_NOT_HTML_TEXT = lazy_pattern(r"(?is)<!--.*?(?:-->|\Z)|<(pre|script|style|summary)\b.*?(?:</\1>|\Z)")
_HTML_BLOCK_START = lazy_pattern(r"(?i)(?=<(?:h[1-6]|li|p)\b)|(?<=</h\d>)")
_HEADING_LINE = lazy_pattern(r"(?m)(?<=[^\n]\n)(?:\*\*[^*\n]{1,40}\*\*:?|[A-Z][\w ]{1,40}:) *$")
_FRONT_MATTER = lazy_pattern(r"\A(---|\+\+\+)\n(?=[\w-]+ *[:=])(?s:.*?)\n\1$", re.MULTILINE)
_MKDOCS_ADMONITION = lazy_pattern(r"(?m)^( *)(?:!!!|\?\?\?\+?) \w.*\n((?:\1(?: {4}|\t).*\n?| *\n)*)")
_MYST_PROSE = lazy_pattern(
    r"\{(?:admonition|attention|caution|danger|deprecated|hint|important|note|seealso|tip|version\w+|warning)\}"
)


def read_markdown(text: str) -> Outline:
    text = _MKDOCS_ADMONITION.sub(_admonition_as_prose, _FRONT_MATTER.sub("", text))
    # Right under a bullet, Markdown would take such a line for a part of it.
    text = _HEADING_LINE.sub(lambda line: f"\n{line[0]}" if is_section_heading(line[0]) else line[0], text)
    document = SyntaxTreeNode(MarkdownIt("commonmark").enable("table").parse(text))
    return list(_outline(document, text.split("\n")))


def _admonition_as_prose(admonition: re.Match[str]) -> str:
    """MkDocs indents an admonition's text, which to Markdown makes it code."""
    indent, body = admonition.groups()
    return "\n" + re.sub(rf"(?m)^{indent}(?: {{4}}|\t)", indent, body)


def _outline(parent: SyntaxTreeNode, lines: list[str]) -> Iterator[Heading | Item]:
    for node in parent.children:
        if node.type == "heading":
            start, end = node.map or (0, 0)
            yield Heading(_item(node).text, int(node.tag[1]), "\n".join(lines[start:end]))
        elif node.type == "paragraph":
            yield from read_paragraph(node.children[0].content, _item(node))
        elif node.type == "list_item":
            yield from _bullet_entries(node)
        elif node.type == "html_block":
            yield from _read_html(node.content)
        elif node.type == "tr":
            yield _item(node)
        elif node.type == "fence":
            yield from _directive(node)
        elif node.type != "thead":
            yield from _outline(node, lines)


def _directive(fence: SyntaxTreeNode) -> Outline:
    """MyST writes admonitions as fences. Any other fence is code."""
    directive = _MYST_PROSE.match(fence.info.strip())
    if directive is None:
        return []
    argument = fence.info.strip().removeprefix(directive[0])
    body = " ".join(part.text for part in read_markdown(fence.content))
    return [Item(f"{argument} {body}".strip())]


def _bullet_entries(bullet: SyntaxTreeNode) -> Iterator[Item]:
    """Each nested bullet is an entry, led by the one above it, which may name its section or its symbol."""
    lists = [child for child in bullet.children if child.type.endswith("_list")]
    lead = _joined(_item(child) for child in bullet.children if child not in lists)
    nested = [_item(inner) for each in lists for inner in each.children]
    if not (nested and is_section_heading(lead.text)):
        yield lead
    for item in nested:
        yield Item(f"{lead.text.rstrip(':')}: {item.text}", f"{lead.links} {item.links}".strip())


def _read_html(html: str) -> Iterator[Heading | Item]:
    for piece in _HTML_BLOCK_START.split(_NOT_HTML_TEXT.sub("", html)):
        if text := re.sub("<[^<>]*>", "", piece).strip():
            heading = re.match(r"(?i)<h([1-6])", piece)
            yield Heading(text, int(heading[1]), piece) if heading else Item(text)


def _item(node: SyntaxTreeNode) -> Item:
    """All the prose in a block."""
    if node.type == "fence":
        return _joined(Item(part.text) for part in _directive(node))
    if node.type != "inline" or node.token is None:
        return _joined(map(_item, node.children))
    tokens = node.token.children or []
    links = (str(token.attrs["href"]) for token in tokens if token.type == "link_open")
    return Item("".join(map(_text, tokens)), " ".join(links))


def _joined(items: Iterable[Item]) -> Item:
    parts = list(items)
    return Item(" ".join(part.text for part in parts).strip(), " ".join(part.links for part in parts).strip())


def _text(token: Token) -> str:
    if token.type in ("text", "code_inline"):
        return token.content
    if token.type.endswith("break"):
        return " "
    # A bare `__init__` is bold to Markdown, and a name to its author.
    return token.markup if token.markup == "__" else ""
