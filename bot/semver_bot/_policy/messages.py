"""What people's prose says: a deprecation's removal version, and the advisories that a pull request fixes."""

import re
from collections.abc import Iterable

from semver_bot._patterns import lazy_pattern
from semver_bot._versions import Version, parse_version

_REMOVAL = lazy_pattern(
    r"""(?ix)
    \b(?: remov\w+ | dropped | deleted | go(?:es|ne)?(?:\ away)? | (?=until) )
    (?: (?!deprecat|since) [^.;] ){0,40}?
    (?: \b(?:in|until|by|for|with|as\ of)\ | :\ )
    (?P<lead> (?: (?:the|next|major|version|release):?\ \(?
             | [`'"]? (?P<project>[a-z][\w-]*) [`'"]? (?:\ |[>=]=) ){0,4}? )
    [`'"]? (?P<version> v?\d+(?:\.\d+){0,2} ) (?![\d-]) (?P<noun> \ [a-z] )?
    """
)
_RUNTIMES = {"python", "go", "node"}
_FIRST_YEAR = 2000
_ADVISORY = r"(?i:CVE-\d{4}-\d{4,}|GHSA(?:-[0-9a-z]{4}){3}|PYSEC-\d{4}-\d+)"
# A line that starts a bullet or a sentence ends one, unless it only lists another identifier.
_SENTENCE_END = lazy_pattern(r"[.!?](?:\s|$)|\n\s*\n|\n\s*(?:[-*+] +|#+ +)?(?=[A-Z][a-z]|I )|\n\s*[-*+] +(?=[a-z\[])")
_COMMENT_OR_CODE = lazy_pattern(r"(?s)<!--.*?(?:-->|\Z)|```.*?(?:```|\Z)")


def removal_version_in(message: str, current: Version | None = None, of: str | None = None) -> Version | None:
    """With `of`, a symbol, "removed in Django 4.0" counts only if that is the symbol's project."""
    for match in _REMOVAL.finditer(message):
        version = parse_version(match["version"])
        project = (match["project"] or "").lower().replace("-", "_")
        is_count = match["version"].isdecimal() and match["noun"] and not match["lead"]
        is_foreign = project in _RUNTIMES or (of is not None and project not in of.lower().replace("-", "_"))
        counts_in_years = current is not None and current.major >= _FIRST_YEAR
        is_year = version and version.major >= _FIRST_YEAR and not counts_in_years
        if not (is_count or is_foreign or is_year):
            return version
    return None


def advisories_cited(title: str, body: str, globs: Iterable[str]) -> list[str]:
    """The identifiers in the title, and those that the body says it fixes."""
    if not (title or body):
        return []
    own = (re.sub(r"\[[\w-]+\]|.", _glob_token, glob) for glob in globs if glob.strip("*"))
    identifier = re.compile(rf"(?<![\w-])(?:{'|'.join((_ADVISORY, *own))})(?<=\w)(?!\w)")
    cited = identifier.findall(title)
    for claim in re.split(r"(?i)\b(?:fixes|closes|resolves)\b", _COMMENT_OR_CODE.sub("", body))[1:]:
        sentence = _SENTENCE_END.split(claim.lstrip(": \t\r\n"), maxsplit=1)[0]
        cited += identifier.findall(sentence)
    return list({each.upper(): each for each in cited}.values())


def _glob_token(token: re.Match[str]) -> str:
    """One character or class of a glob, as a pattern that stays within an identifier."""
    if re.fullmatch(r"\[(?:0-9|a-z|A-Z|\w)+\]", token[0]):
        return token[0]
    return {"*": r"(?:[\w.-]*\w)?", "?": r"\w"}.get(token[0], re.escape(token[0]))
