"""How the values that one place of a schema allows have changed, whoever writes them."""

import json
import math
from collections.abc import Iterator
from typing import Literal

from msgspec import Struct

from semver_bot._surfaces.contract.shape import LIMITS, RULES, Shape, spell

_SAMPLES = {
    "array": "[]",
    "boolean": "true",
    "integer": "1",
    "null": "null",
    "number": "1.5",
    "object": "{}",
    "string": '"text"',
}


class Difference(Struct, frozen=True):
    direction: Literal["narrower", "wider", "unknown"]
    what: str
    """Follows the property's name in a sentence."""
    sample: str = "..."
    """A value that only one side allows."""
    harms_readers: bool = True
    """False for a new listed value or property, which the ordinary reader passes over."""


def differences(old: Shape, new: Shape) -> Iterator[Difference]:
    yield from _types(old, new)
    shared = old.types & new.types
    for type_name in sorted(shared):
        yield from _values(type_name, old.values(type_name), new.values(type_name))
    # Where values are listed, the lists say it all.
    unlisted = {name for name in shared if old.values(name) is None and new.values(name) is None}
    for keyword in (keyword for keyword in LIMITS if LIMITS[keyword] in unlisted):
        yield from _limit(keyword, old.limit(keyword), new.limit(keyword))
    for keyword in (keyword for keyword in RULES if RULES[keyword] in unlisted):
        yield from _rule(keyword, old.rules(keyword), new.rules(keyword))
    if "object" in shared and old.is_closed != new.is_closed:
        if new.is_closed:
            yield Difference("narrower", "no longer allows unlisted properties", '{"unlisted": 1}')
        else:
            yield Difference("wider", "now allows unlisted properties", harms_readers=False)
    if changed := sorted({keyword for keyword, _ in old.conditions ^ new.conditions}):
        yield Difference("unknown", f"has another {_code(changed)}")


def _types(old: Shape, new: Shape) -> Iterator[Difference]:
    if not old.is_typed and new.types == {"object"} and old.properties:
        return  # It only says what its properties already implied.
    if not new.is_typed and old.types == {"object"} and new.properties:
        return
    if lost := sorted(old.types - new.types):
        yield Difference("narrower", f"can no longer be {_code(_spelled(old, lost))}", _sample(old, lost[-1]))
    if gained := sorted(new.types - old.types):
        yield Difference("wider", f"can now be {_code(_spelled(new, gained))}", _sample(new, gained[-1]))


def _spelled(shape: Shape, types: list[str]) -> list[str]:
    return [word for name in types for word in sorted((name != "boolean" and shape.values(name)) or [name])]


def _sample(shape: Shape, type_name: str) -> str:
    return min(shape.values(type_name) or [_SAMPLES[type_name]])


def _values(type_name: str, old: frozenset[str] | None, new: frozenset[str] | None) -> Iterator[Difference]:
    if old is None and new is not None:
        yield Difference("narrower", f"is now limited to {_code(sorted(new))}", _SAMPLES[type_name])
    elif old is not None and new is None:
        yield Difference("wider", f"can now be any {type_name}", _SAMPLES[type_name])
    elif old is not None and new is not None:
        if lost := sorted(old - new):
            yield Difference("narrower", f"can no longer be {_code(lost)}", lost[0])
        if gained := sorted(new - old):
            yield Difference("wider", f"can now be {_code(gained)}", harms_readers=False)


def _limit(keyword: str, old: tuple[float, bool], new: tuple[float, bool]) -> Iterator[Difference]:
    if old != new:
        bound = spell(new[0] if keyword.startswith("min") else -new[0])
        what = f"now has {'an exclusive' if new[1] else 'a'} `{keyword}` of {bound}"
        sample = f"<a value beyond the {'new' if new > old else 'old'} {keyword}>"
        yield Difference(
            "narrower" if new > old else "wider", f"has no `{keyword}` now" if new[0] == -math.inf else what, sample
        )


def _rule(keyword: str, old: frozenset[str], new: frozenset[str]) -> Iterator[Difference]:
    if old == new:
        return
    what = f"now has the `{keyword}` {_code(sorted(new))}" if new else f"has no `{keyword}` now"
    sample = f"<a value that fails {keyword} {min(new or old)}>"
    if keyword == "multipleOf" and all(len(side) == 1 and min(side).isdigit() for side in (old, new)):
        yield Difference("narrower" if json.loads(min(old)) % json.loads(min(new)) else "wider", what, sample)
    elif keyword == "format" or (old and new):  # Most validators take `format` as a comment.
        yield Difference("unknown", what)
    else:
        yield Difference("narrower" if new else "wider", what, sample)


def _code(words: list[str]) -> str:
    return " or ".join(f"`{word}`" for word in words[:5]) + (" and others" if words[5:] else "")
