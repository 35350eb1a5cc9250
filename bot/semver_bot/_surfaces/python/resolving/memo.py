"""Remembers answers for as long as the package that they are about."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


def per_package(while_running: Any) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """For a function whose first argument is a package, scope or definition. A cycle gets `while_running`."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def remembered(*arguments: P.args, **_: P.kwargs) -> T:
            owner: Any = getattr(arguments[0], "scope", arguments[0])
            memo: dict[object, T] = getattr(owner, "package", owner).memo
            key = (function, *arguments)
            if key not in memo:
                memo[key] = while_running
                try:
                    memo[key] = function(*arguments)  # type: ignore[call-arg]
                except BaseException:
                    del memo[key]
                    raise
            return memo[key]

        return remembered

    return decorate
