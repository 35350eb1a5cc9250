"""What a project says of its own modules: "This module is private", or "provisional"."""

import re
from collections.abc import Iterator, Sequence

from semver_bot._history.learning.lessons import Lesson
from semver_bot._model import lineage
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.schema import Promise
from semver_bot._policy.scope import Scope
from semver_bot._text import one_line

_OPENING_COMMENTS = lazy_pattern(r"(?s)(?:\s*(?:(?:#|//)[^\n]*|/\*.*?\*/|[ru]?(\"{3}|'{3}).*?\1))*")
_COMMENT_SIGNS = lazy_pattern(r"(?m)^\s*(?:#|//|\*)|[*`]")
_IT_IS = (
    r"(?i)\b(?:this|(?:everything|the (?:api|code|contents?)) (?:in|of) this) (?:sub-?)?(?:module|package) "
    r"(?:is|are|should be) (?:(?:treated|regarded|considered|intended|meant)(?: as| to be)? )?(?:an? |still |highly )?"
)
# "is internal to the parser" says whom it serves, and "is a private key store" what it holds.
_AND_NO_MORE = r"(?: (?:api|module|package|only|use only|use))?(?=[.,;:!]| and |$)"
_CLAIMS: dict[Promise, re.Pattern[str]] = {
    "none": lazy_pattern(
        rf"{_IT_IS}(?:(?:private|(?:only )?(?:for )?internal){_AND_NO_MORE}|not (?:a )?part of \w+ public)"
    ),
    "minor": lazy_pattern(rf"{_IT_IS}(?:provisional|experimental|unstable){_AND_NO_MORE}"),
}
_EVIDENCE: dict[Promise, str] = {
    "none": "Their opening comments call these modules private.",
    "minor": "Their opening comments call these modules provisional or experimental.",
}


def modules_that_promise_less(scopes: Sequence[Scope]) -> Iterator[Lesson]:
    openings = dict(opening for scope in scopes for opening in _openings(scope))
    for promise, claim in _CLAIMS.items():
        if modules := sorted(name for name, opening in openings.items() if claim.search(opening)):
            yield Lesson("[[tier]]", {"symbols": modules, "break": promise}, _EVIDENCE[promise])


def _openings(scope: Scope) -> Iterator[tuple[str, str]]:
    """Each module below a package's top, with the comments that its file starts with. The top always promises."""
    modules = {symbol.name: symbol.path for symbol in scope.snapshots.symbols("head") if symbol.sort == "module"}
    tree = scope.context.head
    for name, path in modules.items():
        if path in tree.files and any(outer in modules for outer in lineage(name)[1:]):
            comments = _OPENING_COMMENTS.match(tree.text(path))
            yield name, one_line(_COMMENT_SIGNS.sub("", comments[0] if comments else "")).rstrip("\"'/ ")
