"""What people's prose says: a deprecation's replacement and removal version, and a pull request's advisories."""

import builtins
import re
from collections.abc import Iterable

from semver_bot._versions import Version, parse_version

# A message may offer these, and they look like a project's own names.
BUILT_IN_NAMES = frozenset(dir(builtins)).union(
    [
        "AbortController",
        "AbortSignal",
        "ArrayBuffer",
        "BigInt",
        "DataView",
        "EventEmitter",
        "EventTarget",
        "FormData",
        "ReadableStream",
        "RegExp",
        "TextDecoder",
        "TextEncoder",
        "TransformStream",
        "URLSearchParams",
        "WeakMap",
        "WeakRef",
        "WeakSet",
        "WebSocket",
        "WritableStream",
        "clearInterval",
        "clearTimeout",
        "decodeURI",
        "decodeURIComponent",
        "encodeURI",
        "encodeURIComponent",
        "globalThis",
        "isFinite",
        "isNaN",
        "parseFloat",
        "parseInt",
        "queueMicrotask",
        "requestAnimationFrame",
        "setImmediate",
        "setInterval",
        "setTimeout",
        "structuredClone",
    ]
)

_REPLACEMENT = re.compile(
    r"""(?ix)
    (?P<negated> (?:not|n't|never|longer) \s+ )?
    \b(?P<verb> use | call | prefer | in\ favou?r\ of | (?:replaced|superseded)\ (?:by|with)
             | (?:renamed|moved|switch|migrate)\ to )
    \s+ (?:(?:the|an?|new|instead)\s+)*
    (?P<markup> (?::[\w:]+:)? [`'"\[*~!.]* | \{@link\w*\s+ )
    (?P<name> (?:--?|@)? \w [\w./-]* ) (?P<call> \( )?
    """
)
_REMOVAL = re.compile(
    r"""(?ix)
    \b(?: remov\w+ | dropped | deleted | go(?:es|ne)?(?:\ away)? | until )\b
    (?: (?!deprecat|since) [^.;] ){0,40}?
    (?: (?<=\bin\ ) | (?<=until\ ) | (?<=\bby\ ) | (?<=\bfor\ ) | (?<=:\ ) )
    (?!python|go\ |node) (?:[\w-]+\ ){0,2}? (?<!python\ )   # "in version 2", but not another project's
    [`'"]? v? (\d+(?:\.\d+){0,2})
    (?! [\d-] | \ (?:months?|weeks?|years?|releases?) )     # not a date or a span of time
    """
)
_ADVISORIES = (r"CVE-\d{4}-\d{4,}", r"GHSA(?:-[0-9a-z]{4}){3}", r"PYSEC-\d{4}-\d+")
_FIRST_YEAR = 2000


def replacement_in(message: str) -> tuple[str, bool] | None:
    """The name that the message offers instead, and whether it is plainly the name of some code."""
    for match in _REPLACEMENT.finditer(message):
        name = match["name"].rstrip("./-")
        is_code = bool(match["markup"] or match["call"] or re.search(r"[._]|^-|[A-Z]", name))
        is_offer = is_code or "instead" in message.lower() or match["verb"].lower() not in ("use", "call")
        if is_offer and not match["negated"] and name.lower() not in ("of", "it", "this", "at", "with", "is", "in"):
            return name, is_code
    return None


def removal_version_in(message: str, current: Version | None = None) -> Version | None:
    """A year is no version, unless the project's versions are years."""
    for match in _REMOVAL.finditer(message):
        version = parse_version(match[1])
        if version and (version.major < _FIRST_YEAR or (current and current.major >= _FIRST_YEAR)):
            return version
    return None


def advisories_cited(title: str, body: str, globs: Iterable[str]) -> list[str]:
    """The identifiers in the title, and those that the body says it fixes."""
    own = (re.escape(glob).replace(r"\*", r"[\w.-]*\w").replace(r"\?", r"\w") for glob in globs if glob.strip("*"))
    identifier = re.compile(rf"(?<![\w-])(?:{'|'.join((*_ADVISORIES, *own))})(?!\w)", re.IGNORECASE)
    cited = identifier.findall(title)
    for claim in re.split(r"(?i)\b(?:fixes|closes|resolves)\b", re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", body))[1:]:
        for word in claim.split():
            cited += (found := identifier.findall(word))
            if not found and not re.fullmatch(r"(?i)\W*(?:and|#\d+|https?://\S+)?\W*", word):
                break
    return list({each.upper(): each for each in cited}.values())
