"""A set of names, as far as reading can tell it."""

import ast
import re
from collections.abc import Callable
from itertools import product

from msgspec import Struct

ANY_SHAPE = ".*"
_MAX_SPELLINGS = 5000


class Names(Struct, frozen=True):
    listed: dict[str, ast.expr | None] = {}
    """The names that are surely there, each with its entry if they come from a table."""
    complete: bool = True
    """The source writes them all out."""
    mentioned: frozenset[str] = frozenset()
    """The strings in the parts that could not be evaluated."""
    shapes: frozenset[str] = frozenset()
    """Regular expressions for the other names that may be there."""

    def may_have(self, name: str) -> bool:
        return any(re.fullmatch(shape, name) for shape in self.shapes)


UNKNOWN_NAMES = Names(complete=False, shapes=frozenset({ANY_SHAPE}))


def joined(*parts: Names) -> Names:
    return Names(
        {name: entry for part in parts for name, entry in part.listed.items()},
        all(part.complete for part in parts),
        frozenset(name for part in parts for name in part.mentioned),
        frozenset(shape for part in parts for shape in part.shapes),
    )


def perhaps(names: Names) -> Names:
    """The same names, where any of them may be left out."""
    return Names(complete=False, shapes=frozenset(_shapes_of(names)))


def respelled(names: Names, spelling: Callable[[str], str]) -> Names:
    if names.shapes or names.mentioned:
        return UNKNOWN_NAMES
    return Names(dict.fromkeys(map(spelling, names.listed)), names.complete)


def concatenated(parts: list[Names]) -> Names:
    """The names that are spelled with one piece from each part."""
    result = Names({"": None})
    for part in parts:
        before, after = _shapes_of(result), _shapes_of(part)
        if len(before) * len(after) > _MAX_SPELLINGS:
            return UNKNOWN_NAMES
        if result.shapes or part.shapes or part.mentioned:
            shapes = {(start + end).replace(ANY_SHAPE * 2, ANY_SHAPE) for start, end in product(before, after)}
            result = Names(complete=False, shapes=frozenset(shapes))
        else:
            result = Names(dict.fromkeys(start + end for start, end in product(result.listed, part.listed)))
    # Each gap multiplies the time that a match may take.
    return UNKNOWN_NAMES if any(shape.count(ANY_SHAPE) > 3 for shape in result.shapes) else result


def _shapes_of(names: Names) -> set[str]:
    if names.mentioned:
        return {ANY_SHAPE}  # Something that cannot be read is done to those strings.
    return {*map(re.escape, names.listed), *names.shapes}
