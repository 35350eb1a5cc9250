"""What a changelog's heading means: a version, a date, a section, or none of these."""

import re
from functools import lru_cache

from semver_bot._changelog.habits import Section
from semver_bot._changelog.translations import in_english
from semver_bot._patterns import lazy_pattern
from semver_bot._versions import Version, parse_version

_KEYWORDS: dict[Section, re.Pattern[str]] = {
    "added": lazy_pattern(r"add(ed|itions?)?|new|feat(ures?)?|enhancements?"),
    "changed": lazy_pattern(
        r"changed|remov(ed|als?|e)|break(ing)?|(in|non)compatib(le|ilit(y|ies))|upgrad(e|ing)|migrat(ions?|ing)"
    ),
    "deprecated": lazy_pattern(r"deprecat(e|ed|ions?)"),
    "fixed": lazy_pattern(r"(bug)?fix(e[ds])?|bugs?"),
    "security": lazy_pattern(r"security|vulnerabilit(y|ies)"),
}
_FILLERS = lazy_pattern(r"and|or|changes?|apis?|backwards?|notes?|updates?|issues?|notices?|improvements?|public|guide")
_GENERAL = lazy_pattern(r"((what s|other|api|major|minor|patch|notable|behaviou?r(al)?) )?changes?|what s changed")
_NEGATED = lazy_pattern(r"\b(non|no|not|without) (breaking|deprecat)")
_VERSION = lazy_pattern(r"(?<![\w.])[vV]?\d+\.\d+(?:\.\d+)?|^\W*[vV]\d+\b")
_DOTTED_DATE = lazy_pattern(r"\b\d\d?\.\d\d?\.\d{4}\b")
_FROM_ONE_TO_ANOTHER = lazy_pattern(r"(?i)(?:\b(?:from|between) )?(?:version )?v?\d+\.[\w.]+ *(?:to |and |->|→|=>)")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = lazy_pattern(
    rf"""(?ix) \W* (?:
        (?:19|20)\d\d ([-/.]) \d\d \1 \d\d  |  (?:19|20)\d\d-\d\d  |  \d\d? ([-/.]) \d\d? \2 \d{{4}}
        | (?:\d\d?\w{{0,2}}\ )? {_MONTH} (?:\ \d\d?\w{{0,2}})? ,?\ \d{{4}}
    ) \W*"""
)
_NOT_OUR_VERSION = lazy_pattern(
    r"(?i)(?<![\w-])(python|go|node(js)?|from|to|since|than|support|drop\w*|requires?|remov\w+|deprecat\w+)(?![\w-])"
)
_PLAIN_VERSION_LINE = lazy_pattern(
    r"(?i)(?:(?:changes (?:in|for) )?(?:[\w-]+ )?(?:version |release )?)\[?v?\d+\.\d+[\w.+-]*\]?"
    r"(?:[\s,:/\u2013—-]*(?:\(.*\)|\[.*\]|(?:released )?[\w ,./-]*\d{4}[\d ./-]*|unreleased))?:?"
    r"|[\w.+-]+ \(\d\S*\) [\w-]+; urgency=\w+"
)
_MAX_SECTION_WORDS = 6
_REMEMBERED_HEADINGS = 4096


def _words(text: str) -> list[str]:
    without_emoji = re.sub(r":[a-z_]+:", "", text.lower())
    return re.findall(r"[^\W\d_]+", in_english(without_emoji))


@lru_cache(_REMEMBERED_HEADINGS)
def sections_of(heading: str) -> frozenset[Section]:
    words = _words(heading)
    if len(words) > _MAX_SECTION_WORDS:
        words = _words(heading.partition("(")[0])
    if is_general(heading):
        return frozenset(["changed"])
    if len(words) > _MAX_SECTION_WORDS or _NEGATED.search(" ".join(words)):
        return frozenset()
    return frozenset(section for section, keyword in _KEYWORDS.items() if any(map(keyword.fullmatch, words)))


def is_general(heading: str) -> bool:
    """Like "What's changed", which means Changed only where no section inside it says more."""
    return _GENERAL.fullmatch(" ".join(_words(heading))) is not None


@lru_cache(_REMEMBERED_HEADINGS)
def is_section_heading(heading: str) -> bool:
    """Whether it shows that the changelog has sections. "Changes" does not, nor a topic such as "New parser"."""
    words = [word for word in _words(heading) if not _FILLERS.fullmatch(word)]
    return bool(words) and all(any(keyword.fullmatch(word) for keyword in _KEYWORDS.values()) for word in words)


def says_unreleased(heading: str) -> bool:
    return "unreleased" in _words(heading) or re.search(r"\d\+(?:dev|git|next)\b", heading) is not None


def version_of(heading: str) -> Version | None:
    """The release that the heading opens. "Python 3.12 support" opens none."""
    heading = _FROM_ONE_TO_ANOTHER.sub("", _DOTTED_DATE.sub("", heading))
    match = _VERSION.search(heading)
    if match is None:
        return None
    lead = heading[: match.start()]
    if _NOT_OUR_VERSION.search(lead) or len(_words(lead)) > _MAX_SECTION_WORDS:
        return None
    return parse_version(re.sub(r"^\W+", "", match[0]))


def is_date(heading: str) -> bool:
    """Whether the heading is a date and nothing else."""
    return _DATE.fullmatch(heading) is not None


def opens_a_block(heading: str) -> bool:
    return says_unreleased(heading) or is_date(heading) or version_of(heading) is not None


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
    is_version = _PLAIN_VERSION_LINE.fullmatch(line) is not None and version_of(line) is not None
    return is_capitals or is_named or is_version or is_date(line)
