"""The replacement that a deprecation's message offers, and whether it exists."""

import re

from msgspec import Struct

from semver_bot._findings import Symbol
from semver_bot._languages.registry import LANGUAGES, MANIFESTS
from semver_bot._model import last_name, lineage
from semver_bot._patterns import lazy_pattern
from semver_bot._policy.scope import Scope
from semver_bot._text import has_word

_OFFER = lazy_pattern(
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
        name = match["name"].rstrip("./-")
        if match["negated"] or name.lower() in _NOT_NAMES:
            continue
        is_marked = bool(match["markup"] or match["call"])
        loose_verb = (match["loose_verb"] or "").lower()
        next_word = "" if match["name"].endswith(".") else match["next_word"].lower()
        # After "use", "see" or "try" there may be any word, so something has to show that this one is a name.
        looks_like_code = is_marked or re.search(r"[._]|^-|[A-Z]", name) is not None
        ends_the_advice = loose_verb == "use" and not next_word
        if loose_verb and not (looks_like_code or ends_the_advice or "instead" in message.lower()):
            continue
        is_prose = not is_marked and bool(match["elsewhere"] or next_word not in ("", "instead", "or", "which"))
        is_foreign = is_prose or next_word in _OF_ANOTHER_PROJECT or loose_verb == "see"
        return Offer(name, is_marked, bool(match["call"]), may_be_own=not is_foreign)
    return None


def is_missing(scope: Scope, deprecated: Symbol, offer: Offer) -> bool:
    """True only if the name is plainly meant to be in this package, and is not."""
    name, last = offer.name, last_name(offer.name)
    nearby = (f"{outer}{separator}{name}" for outer in lineage(deprecated.name)[1:] for separator in ". ")
    if last == name and not _looks_own(scope, deprecated, offer):
        return False
    if any(scope.snapshots.find("head", deprecated.surface, path) for path in (name, *nearby)):
        return False
    symbols = [symbol for symbol in scope.snapshots.symbols("head") if symbol.surface == deprecated.surface]
    paths = {path for symbol in symbols for path in symbol.paths}
    if any(last_name(path) == last for path in paths) or any(last in symbol.parts for symbol in symbols):
        return False
    return last == name or _is_own(name.removesuffix(last)[:-1], paths)


def _is_own(qualifier: str, paths: set[str]) -> bool:
    owners = {outer for path in paths for outer in lineage(path)[1:] if "/" in outer or "/" not in path}
    is_class = qualifier[:1].isupper()
    return any(f"/{each}".endswith(f"/{qualifier}") or (is_class and last_name(each) == qualifier) for each in owners)


def _looks_own(scope: Scope, deprecated: Symbol, offer: Offer) -> bool:
    """`pathlib`, `Promise` or TLS may well be someone else's. `open_line` or `NewClient` hardly is."""
    name, tree = offer.name, scope.package.within(scope.context.head)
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
