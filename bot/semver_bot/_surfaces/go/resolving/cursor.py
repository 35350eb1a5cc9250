"""One platform at a time, so that the rest of the surface need not think about build constraints."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from semver_bot._languages.go.platforms import EVERYWHERE, first

T = TypeVar("T")


class Cursor:
    """The platform that is being looked at, and those on which all that was seen so far would have looked the same.

    So a question is answered once for each group of platforms that differ in it, which is mostly once in all.
    """

    def __init__(self) -> None:
        self._current = 1
        self.alike = EVERYWHERE
        self._answers: dict[Hashable, list[tuple[int, Any]]] = {}
        self._open: set[Hashable] = set()

    def each(self, answer: Callable[[], T], platforms: int = EVERYWHERE) -> Iterator[tuple[T, int]]:
        """Each answer, with the platforms that it holds on."""
        while platforms:
            self._current, self.alike = first(platforms), platforms
            result = answer()
            platforms &= ~self.alike
            yield result, self.alike

    def is_among(self, platforms: int) -> bool:
        among = bool(platforms & self._current)
        self.alike &= platforms if among else ~platforms
        return among

    @property
    def depth(self) -> int:
        return len(self._open)

    def remember(self, question: Hashable, answer: Callable[[], T], in_a_cycle: T) -> T:
        """The answer on this platform, which is computed once for all on which it is the same."""
        result: T
        for platforms, result in self._answers.get(question, ()):
            if platforms & self._current:
                self.alike &= platforms
                return result
        if question in self._open:
            return in_a_cycle
        self._open.add(question)
        outer, self.alike = self.alike, EVERYWHERE
        result = answer()
        self._open.remove(question)
        self._answers.setdefault(question, []).append((self.alike, result))
        self.alike &= outer
        return result
