"""Three-valued logic, in which None means that there is no proof either way."""

from collections.abc import Iterable


def all_hold(results: Iterable[bool | None]) -> bool | None:
    seen = set(results)
    return False if False in seen else None if None in seen else True


def any_holds(results: Iterable[bool | None]) -> bool | None:
    seen = set(results)
    return True if True in seen else None if None in seen else False
