"""Reads what a docstring says of a declaration: deprecated, experimental, internal, sealed."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence

from msgspec.structs import replace

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.marks import UNMARKED, Marks, is_experimental, is_internal, is_sealed, without_code
from semver_bot._surfaces.python.reading.expressions import string_of
from semver_bot._text import has_word, one_line

_DIRECTIVE = lazy_pattern(r"^\.\. deprecated::(.*(?:\n(?:[ \t]+.*)?)*)", re.MULTILINE)
_GOOGLE_HEADING = lazy_pattern(r"(?im)^deprecated:.*\n[ \t]+\S")
_GOOGLE_LINE = lazy_pattern(r"(?:\A|\n\n)Deprecated:[ \t]+(\S.*(?:\n.+)*)")
_NUMPY_HEADING = lazy_pattern(r"(?im)^deprecated[ \t]*\n-{3,}")
_ABOUT_A_PARAMETER = (
    r"(?i)\b{0}\b\W+(?:keyword\W+)?(?:param|arg|kwarg|keyword|option)"
    r"|(?:param\w*|arg\w*|keyword|passing|default\W+(?:value\W+)?(?:of|for))\W+{0}\b"
)


def docstring(body: Sequence[ast.stmt]) -> str:
    if body and isinstance(body[0], ast.Expr):
        return string_of(body[0].value) or ""
    return ""


def read_marks(doc: str, parameters: Collection[str] = ()) -> Marks:
    """A deprecation that is about one of the `parameters` does not count."""
    if not doc:
        return UNMARKED
    messages = (message for message in _deprecations_in(doc) if not is_about(parameters, message))
    marks = Marks(next(messages, None), is_internal(doc), is_experimental(doc))
    return UNMARKED if marks == UNMARKED else marks


def read_class_marks(doc: str, parameters: Collection[str]) -> Marks:
    marks = read_marks(doc, parameters)
    return replace(marks, sealed=True) if doc and is_sealed(doc) else marks


def is_about(parameters: Collection[str], message: str) -> bool:
    """Whether a deprecation's message is about one of the parameters, and not about their function."""
    subject = without_advice(message)
    return any(has_word(subject, name) and re.search(_ABOUT_A_PARAMETER.format(name), subject) for name in parameters)


def without_advice(message: str) -> str:
    """The part of a deprecation's message that says what goes, and not what replaces it."""
    return re.split(r"(?i)\b(?:use|instead|in favou?r)\b", message)[0]


def _deprecations_in(doc: str) -> Iterator[str]:
    if "eprecated" not in doc and "DEPRECATED" not in doc:
        return
    text = _dedent(doc)
    yield from map(one_line, _DIRECTIVE.findall(text))
    prose = without_code(text)
    if _NUMPY_HEADING.search(prose):
        yield from _deprecated_sections(prose, is_numpy=True)
    elif _GOOGLE_HEADING.search(prose):
        yield from _deprecated_sections(prose, is_numpy=False)
    else:
        # Napoleon shows a section whose text stands beside its heading, though griffe takes it for prose.
        yield from map(one_line, _GOOGLE_LINE.findall(prose))


def _deprecated_sections(text: str, is_numpy: bool) -> Iterator[str]:
    import griffe  # It takes longer to import than most checks take to run.

    parse = griffe.parse_numpy if is_numpy else griffe.parse_google
    # The summary keeps griffe from dedenting a docstring that starts with the section.
    for section in parse(griffe.Docstring(f"Summary.\n\n{text}"), warnings=False):
        if isinstance(section, griffe.DocstringSectionDeprecated):
            yield one_line(f"{section.value.version} {section.value.description}")
        elif isinstance(section, griffe.DocstringSectionAdmonition) and section.value.kind == "deprecated":
            title = section.title if section.title and section.title.lower() != "deprecated" else ""
            yield one_line(f"{title} {section.value.contents}")


def _dedent(doc: str) -> str:
    """A directive or heading that is still indented after this belongs to a parameter's description."""
    first, *rest = doc.expandtabs().split("\n")
    margin = min((len(line) - len(line.lstrip()) for line in rest if line.strip()), default=0)
    if first.lstrip().startswith(".. "):
        margin = 0
    return "\n".join((first.lstrip(), *(line[margin:] for line in rest)))
