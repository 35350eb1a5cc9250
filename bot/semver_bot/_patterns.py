"""Regular expressions that are compiled on first use. Compiling them all would be a tenth of a quick run."""

import re
from functools import cached_property
from typing import Any, AnyStr, cast

_ALL: "list[_LazyPattern]" = []


def lazy_pattern(text: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Like `re.compile`. Use the result through its own methods, since the functions of `re` do not take it."""
    _ALL.append(pattern := _LazyPattern(text, flags))
    return cast(re.Pattern[AnyStr], pattern)


def compile_all() -> None:
    """For a process that others are forked from."""
    for pattern in _ALL:
        pattern.search(pattern.pattern[:0])


class _LazyPattern:
    def __init__(self, text: str | bytes, flags: int) -> None:
        self.pattern = text
        self._flags = flags

    @cached_property
    def _compiled(self) -> re.Pattern[Any]:
        return re.compile(self.pattern, self._flags)

    def __getattr__(self, name: str) -> Any:
        attribute = getattr(self._compiled, name)
        setattr(self, name, attribute)  # Later uses find it without coming here.
        return attribute
