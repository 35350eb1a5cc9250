"""The replacement that a deprecation's message offers, and whether it exists."""

import re

from msgspec import Struct

from semver_bot._findings import Symbol
from semver_bot._languages.registry import LANGUAGES, MANIFESTS
from semver_bot._model import last_name, lineage
from semver_bot._policy.case import Case
from semver_bot._text import has_word

_OFFER = re.compile(
    r"""(?ix)
    (?P<negated> (?:not|n't|never|longer) \s+ )?
    \b(?: (?P<loose_verb> use | using | call | see | try )
        | prefer | in\ favou?r\ of | (?:replaced|superseded)\ (?:by|with) | renamed\ to
        | (?P<elsewhere> moved | switch | migrate )\ to )
    \s+ (?:(?:the|an?|new|instead|using)\s+)*
    (?P<markup> (?::[\w:]+:)? [`'"\[*~!.]* | \{@link\w*\s+ )
    (?P<name> (?:--?|@)? \w [\w./-]* ) (?P<call> \( [^)]* \)? )?
    (?= [`'"\]*}]* \s* (?P<next_word> \w* ) )
    """
)
_NOT_NAMES = {"at", "in", "is", "it", "of", "this", "to", "with"}
_OF_ANOTHER_PROJECT = {"command", "directly", "environment", "from", "in", "library", "module", "of", "package"}
_BUILT_IN = frozenset().union(*(language.built_in_names for language in LANGUAGES))


class Offer(Struct, frozen=True):
    name: str
    is_marked: bool
    """As code, by quotes or by a call's brackets."""
    is_call: bool
    may_be_own: bool
    """The words around it do not place it in another project."""


def replacement_in(message: str) -> Offer | None:
    for match in _OFFER.finditer(message):
        name, is_marked = match["name"].rstrip("./-"), bool(match["markup"] or match["call"])
        next_word = "" if match["name"].endswith(".") else match["next_word"].lower()
        is_last = match["loose_verb"] and match["loose_verb"].lower() == "use" and not next_word
        is_sure = is_marked or is_last or re.search(r"[._]|^-|[A-Z]", name) or "instead" in message.lower()
        if (is_sure or not match["loose_verb"]) and not match["negated"] and name.lower() not in _NOT_NAMES:
            is_prose = not is_marked and (match["elsewhere"] or next_word not in ("", "instead", "or", "which"))
            is_foreign = is_prose or next_word in _OF_ANOTHER_PROJECT or (match["loose_verb"] or "").lower() == "see"
            return Offer(name, is_marked, bool(match["call"]), may_be_own=not is_foreign)
    return None


def is_missing(case: Case, deprecated: Symbol, offer: Offer) -> bool:
    """True only if the name is plainly meant to be in this package, and is not."""
    name, last = offer.name, last_name(offer.name)
    nearby = (f"{outer}{separator}{name}" for outer in lineage(deprecated.name)[1:] for separator in ". ")
    if last == name and not _looks_own(case, deprecated, offer):
        return False
    if any(case.states.find("head", deprecated.surface, path) for path in (name, *nearby)):
        return False
    symbols = [symbol for symbol in case.states.symbols("head") if symbol.surface == deprecated.surface]
    paths = {path for symbol in symbols for path in (symbol.name, *symbol.aliases)}
    if any(last_name(path) == last for path in paths) or any(has_word(symbol.signature, last) for symbol in symbols):
        return False
    return last == name or _is_own(name.removesuffix(last)[:-1], paths)


def _is_own(qualifier: str, paths: set[str]) -> bool:
    owners = {outer for path in paths for outer in lineage(path)[1:] if "/" in outer or "/" not in path}
    is_class = qualifier[:1].isupper()
    return any(f"/{each}".endswith(f"/{qualifier}") or (is_class and last_name(each) == qualifier) for each in owners)


def _looks_own(case: Case, deprecated: Symbol, offer: Offer) -> bool:
    """`pathlib`, `Promise` or TLS may well be someone else's. `open_line` or `NewClient` hardly is."""
    name, tree = offer.name, case.part.within(case.head)
    if not offer.may_be_own or name in _BUILT_IN or (name.isupper() and not offer.is_call):
        return False
    is_compound = re.search(r"^--|[a-z][_A-Z]", name) is not None
    if name[0].isupper() and not offer.is_marked:
        # A product's name looks the same, so it takes a deprecated name in the same style.
        is_own_style = last_name(deprecated.name)[0].isupper() and (is_compound or "/" in deprecated.name)
    else:
        is_own_style = is_compound or offer.is_call or (name[0].isupper() and "/" in deprecated.name)
    # A dependency's name stands in a manifest, or in the file outside the message too.
    manifests = " ".join(tree.text(path) for path in MANIFESTS if path in tree.files).lower().replace("-", "_")
    mentions = len(re.findall(rf"(?<![\w-]){re.escape(name)}\b", tree.text(deprecated.path)))
    in_message = deprecated.deprecation.message.count(name) if deprecated.deprecation else 0
    return is_own_style and mentions <= in_message and not has_word(manifests, name.lower())
