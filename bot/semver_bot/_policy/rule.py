"""A rule: a function from the facts to violations. Its docstring is what `explain` and the manual say of it."""

from collections.abc import Callable, Iterator

from semver_bot._model import Violation
from semver_bot._policy.case import Case

Check = Callable[[Case], Iterator[Violation]]

RULES: dict[str, Check] = {}


def rule(rule_id: str) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        RULES[rule_id] = check
        return check

    return register
