"""Cuts a module's functions and classes out of its text, so that only those that are asked for have to be parsed.

A cut in the wrong place, as inside brackets, leaves an outline that cannot be parsed. The file is then read whole.
"""

import re

from msgspec import Struct

from semver_bot._patterns import lazy_pattern
from semver_bot._surfaces.python.reading.records import Deferred

STRING = (
    r""" "{3}(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{3} | '{3}(?:[^'\\]++|\\[\s\S]|'(?!''))*+'{3} """
    r"""| "(?:[^"\\\n]++|\\[\s\S])*+" | '(?:[^'\\\n]++|\\[\s\S])*+' """
)
"""A verbose pattern for a string literal."""

_UP_TO_THE_MARGIN = rf"""(?: [^\n\#'"\\]++ | \n(?=[ \t\n\#)\]}}]) | \#.* | {STRING} | \\[\s\S] | ['"\\] )*+ \n?"""
_STATEMENT = lazy_pattern(
    rf"""(?x) (?P<decorators> (?:@{_UP_TO_THE_MARGIN})*+ )
    (?: (?P<keyword> def|async\ +def|class ) \ + (?P<name> [A-Za-z0-9_]++ ) (?=[ (:\[]) )? {_UP_TO_THE_MARGIN}"""
)
_DEFINED_NAME = lazy_pattern(r"(?:def|class)[\s\\]+(\w+)")
# With one of these words, a class body may bind a name of its module, and a decorator may make a name incidental.
_REACH_THE_MODULE = ("globals", "modules", "import_module", "__all__")
_MARK_A_HOOK = ("validator", "serializer")


class Outline(Struct, frozen=True):
    text: str
    """The source, line for line, with one empty `def` for each run of definitions. It has the first's decorators."""
    cut_out: dict[int, dict[str, Deferred]]
    """Each run's definitions by name, under the line of the `def` that stands for them."""


def outline_of(source: str) -> Outline:
    kept: list[str] = []
    cut_out: dict[int, dict[str, Deferred]] = {}
    run: dict[str, Deferred] = {}
    defined = {"__getattr__"}
    line = 1
    for statement in _STATEMENT.finditer(source):
        text, name, decorators = statement.group(0, "name", "decorators")
        height, decorators_height = text.count("\n"), decorators.count("\n")
        if name is None or name in defined or _bears_on_others(statement):
            kept.append(text)
            defined.update(_DEFINED_NAME.findall(text) if name is None else [name])
            run = {}
        else:
            if decorators or not run:
                run = cut_out[line + decorators_height] = {}
                kept.append(f"{decorators}def {name}(): pass")
            kept.append("\n" * (height - decorators_height))
            run[name] = Deferred(text=text, line=line + decorators_height)
            defined.add(name)
        line += height
    return Outline("".join(kept), cut_out)


def _bears_on_others(definition: re.Match[str]) -> bool:
    """Whether the definition has to be read in its place, since the rest of the module's record may depend on it."""
    decorators = definition["decorators"]
    if decorators and any(word in decorators for word in (f"{definition['name']}.", *_MARK_A_HOOK)):
        return True
    return definition["keyword"] == "class" and any(word in definition[0] for word in _REACH_THE_MODULE)
