"""The rules, in the order in which their violations are shown."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._model import Violation
from semver_bot._policy.case import Case
from semver_bot._policy.rule import RULES
from semver_bot._policy.rules import breaks, deprecations, entries, project

__all__ = ["RULES", "breaks", "deprecations", "entries", "project", "violations_in"]


def violations_in(case: Case) -> Iterator[Violation]:
    for rule_id, check in RULES.items():
        if (level := case.policy.rules.get(rule_id, "error")) != "off":
            yield from (replace(violation, rule=rule_id, blocks=level == "error") for violation in check(case))
