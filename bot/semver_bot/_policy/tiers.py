"""The tier that a policy puts a symbol in."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import get_args

from semver_bot._findings import Finding
from semver_bot._model import is_within, lineage
from semver_bot._policy.schema import Policy, Promise, Tier

_UNMATCHED = Tier(symbols=())


def promise_for(paths: Iterable[str], policy: Policy) -> Promise:
    """The strictest tier among a symbol's paths."""
    if not policy.tier:
        return "major"
    return max((_tier_of(path, policy).promise for path in paths), key=get_args(Promise).index)


def promise_of(finding: Finding, policy: Policy) -> Promise:
    """A module that comes or goes takes its members along, so their tiers decide."""
    if finding.sort != "module" or finding.event == "changed":
        return promise_for(finding.paths, policy)
    any_member = [f"{path}.any-member" for path in finding.paths]
    named_members = [glob for tier in policy.tier for glob in tier.symbols if is_within(glob, finding.symbol)]
    return promise_for([*any_member, *named_members], policy)


def is_sealed_by(policy: Policy, finding: Finding) -> bool:
    """A type is sealed under all its names, if under one."""
    return any(_tier_of(path, policy).sealed for path in finding.paths)


def _tier_of(path: str, policy: Policy) -> Tier:
    # A package in a subfolder is no member of the one above it.
    names = [name for name in lineage(path) if not path.startswith(f"{name}/")]
    for tier in policy.tier:
        if any(fnmatchcase(name, glob) for glob in tier.symbols for name in names):
            return tier
    return _UNMATCHED
