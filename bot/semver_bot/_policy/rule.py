"""A rule: a function from the facts to breaches. Its docstring is what `explain` and the manual say of it."""

from collections.abc import Callable, Iterator

from semver_bot._judgement import Breach
from semver_bot._policy.facts import Facts

Check = Callable[[Facts], Iterator[Breach]]

RULES: dict[str, Check] = {}


def rule(rule_id: str) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        RULES[rule_id] = check
        return check

    return register
