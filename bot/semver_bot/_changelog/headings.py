"""What a changelog's heading means: a version, a section, or neither."""

import re
from typing import Literal

from semver_bot._versions import Version, parse_version

Section = Literal["added", "changed", "deprecated", "fixed", "security"]
"""Removed and Breaking count as `changed`: no rule tells them apart."""

_KEYWORDS: dict[Section, re.Pattern[str]] = {
    "added": re.compile(r"add(ed|itions?)?|new|feat(ures?)?|enhancements?"),
    "changed": re.compile(r"changed|remov(ed|als?|e)|break(ing)?|(in|non)compatib(le|ilit(y|ies))|upgrad(e|ing)"),
    "deprecated": re.compile(r"deprecat(e|ed|ions?)"),
    "fixed": re.compile(r"(bug)?fix(e[ds])?|bugs?"),
    "security": re.compile(r"security|vulnerabilit(y|ies)"),
}
_FILLERS = re.compile(r"and|or|changes?|apis?|backwards?|notes?|updates?|issues?|notices?|improvements?|public")
_GENERAL = re.compile(r"((what s|other|api|major|minor|patch|notable|behaviou?r(al)?) )?changes?|what s changed")
_NEGATED = re.compile(r"\b(non|no|not|without) (breaking|deprecat)")
_VERSION = re.compile(r"(?<![\w.])[vV]?\d+\.\d+(?:\.\d+)?|^\W*[vV]\d+\b")
_DOTTED_DATE = re.compile(r"\b\d\d?\.\d\d?\.\d{4}\b")
_NOT_OUR_VERSION = re.compile(
    r"(?i)(?<![\w-])(python|go|node(js)?|from|to|since|than|support|drop\w*|requires?|remov\w+|deprecat\w+)(?![\w-])"
)
_PLAIN_VERSION_LINE = re.compile(
    r"(?i)(?:(?:changes (?:in|for) )?(?:[\w-]+ )?(?:version |release )?)\[?v?\d+\.\d+[\w.+-]*\]?"
    r"(?:[\s,:/\u2013—-]*(?:\(.*\)|\[.*\]|(?:released )?[\w ,./-]*\d{4}[\d ./-]*|unreleased))?:?"
    r"|[\w.+-]+ \(\d\S*\) [\w-]+; urgency=\w+"
)
_MAX_SECTION_WORDS = 6


def _words(text: str) -> list[str]:
    return re.findall("[a-z]+", re.sub(r":[a-z_]+:", "", text.lower()))


def sections_of(heading: str) -> frozenset[Section]:
    words = _words(heading)
    words = _words(heading.partition("(")[0]) if len(words) > _MAX_SECTION_WORDS else words
    if is_general(heading):
        return frozenset(["changed"])
    if len(words) > _MAX_SECTION_WORDS or _NEGATED.search(" ".join(words)):
        return frozenset()
    return frozenset(section for section, keyword in _KEYWORDS.items() if any(map(keyword.fullmatch, words)))


def is_general(heading: str) -> bool:
    """Like "What's changed", which means Changed only where no section inside it says more."""
    return _GENERAL.fullmatch(" ".join(_words(heading))) is not None


def is_section_heading(heading: str) -> bool:
    """Whether it shows that the changelog has sections. "Changes" does not, nor a topic such as "New parser"."""
    words = [word for word in _words(heading) if not _FILLERS.fullmatch(word)]
    return bool(words) and all(any(keyword.fullmatch(word) for keyword in _KEYWORDS.values()) for word in words)


def says_unreleased(heading: str) -> bool:
    return "unreleased" in _words(heading) or re.search(r"\d\+(?:dev|git|next)\b", heading) is not None


def version_of(heading: str) -> Version | None:
    """The release that the heading opens. "Python 3.12 support" opens none."""
    match = _VERSION.search(heading := _DOTTED_DATE.sub("", heading))
    lead = heading[: match.start()] if match else ""
    if not match or _NOT_OUR_VERSION.search(lead) or len(_words(lead)) > _MAX_SECTION_WORDS:
        return None
    return parse_version(re.sub(r"^\W+", "", match[0]))


def may_be_a_topic(heading: str) -> bool:
    """Whether its version is only one of its words, as in "TLS 1.3 support"."""
    return bool(set(_words(_VERSION.split(heading)[0])) - {"release", "version"})


def is_plain_heading(line: str) -> bool:
    """Whether a line with no markup at all reads as a heading."""
    line = line.strip()
    if len(line) > 80:
        return False
    is_capitals = line.endswith(":") and line.isupper() and "`" not in line
    is_named = (is_section_heading(line) or _words(line) == ["unreleased"]) and not re.search(r"[.\d`]", line)
    return is_capitals or is_named or bool(_PLAIN_VERSION_LINE.fullmatch(line) and version_of(line))
