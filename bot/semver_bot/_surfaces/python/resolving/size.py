"""A bound on types and values that are built from one another, since each step can double their size."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")

_MAX_PARTS = 10_000


def is_huge(whole: T, parts_of: Callable[[T], Iterable[T]]) -> bool:
    parts = [whole]
    for part in parts:
        parts += parts_of(part)
        if len(parts) > _MAX_PARTS:
            return True
    return False
