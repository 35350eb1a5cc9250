"""The outline of a reStructuredText changelog."""

import re
from collections.abc import Iterator

from docutils import frontend, nodes, utils
from docutils.parsers.rst import Parser

from semver_bot._changelog.headings import is_plain_heading
from semver_bot._changelog.markup.outline import BELOW_ALL_HEADINGS, Heading, Item, Outline, read_paragraph
from semver_bot._patterns import lazy_pattern

_NOT_PROSE = (nodes.comment, nodes.literal_block, nodes.doctest_block, nodes.system_message, nodes.Invisible)
_UNDERLINED = lazy_pattern(r"(?:(\W)\1+\n)?(.+)\n(\W)\3+\s*")
_PROSE_DIRECTIVE = lazy_pattern(r"\s*\.\. (?:deprecated\S*|version\S+|change\w*|seealso)::")
_SILENT = 5


def read_restructured(text: str) -> Outline:
    settings = frontend.get_default_settings(Parser)
    settings.file_insertion_enabled = settings.raw_enabled = False
    settings.report_level = settings.halt_level = _SILENT
    settings.line_length_limit = len(text) + 1
    settings.syntax_highlight = "none"
    document = utils.new_document("changelog", settings)
    Parser().parse(text, document)
    return list(_outline(document, text, 0))


def _outline(parent: nodes.Node, text: str, level: int) -> Iterator[Heading | Item]:
    for node in parent.children:
        if isinstance(node, nodes.section):
            yield from _outline(node, text, level + 1)
        elif isinstance(node, nodes.title):
            written = re.search(rf"(?m)^(?:([^\w\s])\1+\n)? *{re.escape(node.rawsource)} *\n(\W)\2+$", text)
            yield Heading(_item(node).text, level, written[0] if written else node.rawsource)
        elif isinstance(node, nodes.rubric):
            yield Heading(node.astext(), BELOW_ALL_HEADINGS, f".. rubric:: {node.astext()}")
        elif isinstance(node, nodes.definition_list_item) and is_plain_heading(term := node[0].astext()):
            yield Heading(term, BELOW_ALL_HEADINGS, term)
            yield from _outline(node[-1], text, level)
        elif isinstance(node, nodes.list_item | nodes.definition_list_item | nodes.row):
            yield _item(node)
        elif isinstance(node, nodes.paragraph):
            yield from read_paragraph(node.rawsource, _item(node))
        elif isinstance(node, nodes.system_message):
            yield from _rejected(node, level)
        elif not isinstance(node, (*_NOT_PROSE, nodes.thead)):
            yield from _outline(node, text, level)


def _rejected(error: nodes.system_message, level: int) -> Iterator[Heading | Item]:
    """What docutils refuses still means something: a heading at an odd level, or one of Sphinx's directives."""
    source = "".join(block.astext() for block in error.findall(nodes.literal_block))
    if error["level"] > 2 and (heading := _UNDERLINED.fullmatch(source)):
        yield Heading(heading[2], level, source)
    elif _PROSE_DIRECTIVE.match(source):
        yield Item(source)


def _item(node: nodes.Element) -> Item:
    links = (reference.get("refuri", "") for reference in node.findall(nodes.reference))
    return Item(_prose(node), " ".join(links))


def _prose(node: nodes.Node) -> str:
    if isinstance(node, nodes.Text):
        return node.astext()
    if isinstance(node, nodes.system_message):
        return " ".join(part.text for part in _rejected(node, BELOW_ALL_HEADINGS))
    separator = "" if isinstance(node, nodes.TextElement) else " "
    return "" if isinstance(node, _NOT_PROSE) else separator.join(map(_prose, node.children))
