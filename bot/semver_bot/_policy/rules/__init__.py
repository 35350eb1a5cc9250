"""The rules, in the order in which their breaches are shown."""

from collections.abc import Iterator

from msgspec.structs import replace

from semver_bot._judgement import Breach
from semver_bot._policy.facts import Facts
from semver_bot._policy.rule import RULES
from semver_bot._policy.rules import breaks, deprecations, entries, numbers, project

__all__ = ["RULES", "breaches_in", "breaks", "deprecations", "entries", "numbers", "project"]


def breaches_in(facts: Facts) -> Iterator[Breach]:
    for rule_id, check in RULES.items():
        level = facts.policy.rules.get(rule_id, "error")
        if level != "off":
            for breach in check(facts):
                yield replace(breach, rule=rule_id, blocks=level == "error")
