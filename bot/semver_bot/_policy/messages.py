"""What people's prose says: a deprecation's removal version, and the advisories that a pull request fixes."""

import re
from collections.abc import Iterable

from semver_bot._versions import Version, parse_version

_REMOVAL = re.compile(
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
_COMMENT_OR_CODE = re.compile(r"(?s)<!--.*?(?:-->|\Z)|```.*?(?:```|\Z)")


def removal_version_in(message: str, current: Version | None = None, of: str | None = None) -> Version | None:
    """With `of`, a symbol, "removed in Django 4.0" counts only if that is the symbol's project."""
    for match in _REMOVAL.finditer(message):
        version, project = parse_version(match["version"]), (match["project"] or "").lower()
        is_count = match["version"].isdecimal() and match["noun"] and not match["lead"]
        is_foreign = project in _RUNTIMES or (
            of is not None and project.replace("-", "_") not in of.lower().replace("-", "_")
        )
        is_year = version and version.major >= _FIRST_YEAR and not (current and current.major >= _FIRST_YEAR)
        if not (is_count or is_foreign or is_year):
            return version
    return None


def advisories_cited(title: str, body: str, globs: Iterable[str]) -> list[str]:
    """The identifiers in the title, and those that the body says it fixes."""
    own = (re.sub(r"\[[\w-]+\]|.", _glob_token, glob) for glob in globs if glob.strip("*"))
    identifier = re.compile(rf"(?<![\w-])(?:{'|'.join((_ADVISORY, *own))})(?<=\w)(?!\w)")
    cited = identifier.findall(title)
    for claim in re.split(r"(?i)\b(?:fixes|closes|resolves)\b", _COMMENT_OR_CODE.sub("", body))[1:]:
        for word in re.split(r"\n\s*\n", claim.lstrip(": \t\r\n"))[0].split():
            cited += (found := identifier.findall(word))
            if not found and not re.fullmatch(r"(?i)\W*(?:and|#\d+|https?://\S+)?\W*", word):
                break
    return list({each.upper(): each for each in cited}.values())


def _glob_token(match: re.Match[str]) -> str:
    is_class = re.fullmatch(r"\[(?:0-9|a-z|A-Z|\w)+\]", match[0])
    return match[0] if is_class else {"*": r"(?:[\w.-]*\w)?", "?": r"\w"}.get(match[0], re.escape(match[0]))
