"""Decides what each change counts for: against the release, by tier, and after what maintainers have let pass."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from typing import get_args

from msgspec.structs import replace

from semver_bot._findings import Finding, Symbol
from semver_bot._model import Bump, Waiver, is_within, lineage
from semver_bot._policy.lines import Standing
from semver_bot._policy.schema import Policy, Promise
from semver_bot._surfaces.runtime.kinds import RUNTIME_RAISED
from semver_bot._surfaces.snapshots import Snapshots
from semver_bot._versions import Version, parse_version


def graded(changes: Iterable[Finding], policy: Policy, break_bump: Bump = "major") -> list[Finding]:
    """The changes that are public under the policy, with its impacts and their bumps."""
    kept = []
    for change in changes:
        if (promise := _promise_of(change, policy)) == "none":
            continue
        impact = policy.impact.get(change.kind, change.impact)
        bump: Bump = "patch" if impact == "notice" and change.kind != RUNTIME_RAISED.id else "minor"
        if impact == "breaking":
            change = replace(change, example=change.example or change.before or change.after)
            bump = break_bump if promise == "major" else "minor"
        kept.append(replace(change, impact=impact, bump=bump, minor_tier=promise == "minor"))
    return kept


def _promise_of(change: Finding, policy: Policy) -> Promise:
    """A module that comes or goes takes its members along, so their tiers decide."""
    if (change.before and change.after) or not (change.before or change.after or "").startswith(("module", "package")):
        return promise_for(change.paths, policy)
    named = [glob for tier in policy.tier for glob in tier.symbols if is_within(glob, change.symbol)]
    return promise_for([*(f"{path}.any-member" for path in change.paths), *named], policy)


def promise_for(paths: Iterable[str], policy: Policy) -> Promise:
    """The strictest tier among a symbol's paths."""

    def promise(path: str) -> Promise:
        # A package in a subfolder is no member of the one above it.
        outer = [name for name in lineage(path) if not path.startswith(f"{name}/")]
        matching = (t for t in policy.tier if any(fnmatchcase(name, glob) for glob in t.symbols for name in outer))
        return next((tier.promise for tier in matching), "major")

    return max(map(promise, paths), key=get_args(Promise).index) if policy.tier else "major"


def changes_that_count(states: Snapshots, since: str, policy: Policy, standing: Standing) -> list[Finding]:
    """From the base, or from the release, to the head."""
    changes = graded(states.changes(since), policy, standing.break_bump)
    weighty = [change for change in changes if change.bump != "patch"]
    if standing.release and weighty and not states.are_equal(since, "release"):
        shipped = _ByPath(graded(states.changes("release", focus=weighty), policy))
        tag = standing.release.tag
        changes = [c if c.bump == "patch" or shipped.confirms(c) else _settled(c, _since(c, tag)) for c in changes]
    promised_in = "release" if standing.release else "base"
    return [
        _excused(c, states, promised_in, policy, standing.version) if c.impact == "breaking" else c for c in changes
    ]


def _since(change: Finding, tag: str) -> str:
    return f"That breaks nothing in `{tag}`." if change.impact == "breaking" else f"`{tag}` already has that."


def _excused(change: Finding, states: Snapshots, state: str, policy: Policy, release: Version | None) -> Finding:
    for entry in policy.accepted:
        is_current = release is None or release <= (parse_version(re.sub(r"^\D+", "", entry.release)) or Version(0))
        if is_current and any(is_within(path, entry.symbol) for path in change.paths):
            return _settled(change, f"Accepted: {entry.reason}")
    symbol = nearest_symbol(states, state, change)
    return replace(change, bump="minor", minor_tier=True) if symbol and symbol.experimental else change


def nearest_symbol(states: Snapshots, state: str, change: Finding) -> Symbol | None:
    """The changed symbol in that state, or the one around it where it was not there."""
    found = (states.find(state, change.surface, name) for name in lineage(change.symbol)[:2])
    return next(filter(None, found), None)


def waived(changes: Sequence[Finding], waivers: Collection[Waiver]) -> tuple[list[Finding], tuple[Waiver, ...]]:
    """The changes once the waivers have had their say, and the waivers that had one."""
    breaks = {change.fingerprint for change in changes if change.impact == "breaking"} if waivers else set()
    used = tuple(waiver for waiver in waivers if breaks.intersection(waiver.fingerprints))
    covered = {fingerprint for waiver in used for fingerprint in waiver.fingerprints}
    return [_settled(c, "Waived.") if covered and c.fingerprint in covered else c for c in changes], used


def _settled(change: Finding, because: str) -> Finding:
    return replace(change, impact="notice", bump="patch", message=f"{change.message} {because}", example=None)


class _ByPath:
    """The changes since the release, for asking whether one since the base is among them."""

    def __init__(self, changes: Iterable[Finding]) -> None:
        self._at: dict[str, list[Finding]] = defaultdict(list)
        self._inside: dict[str, list[Finding]] = defaultdict(list)
        for change in changes:
            for path in change.paths if change.bump != "patch" else ():
                self._at[path].append(change)
                for outer in lineage(path)[1:]:
                    self._inside[outer].append(change)

    def confirms(self, change: Finding) -> bool:
        confirm = self._confirms_break if change.impact == "breaking" else self._confirms_news
        return any(confirm(change, path) for path in change.paths)

    def _confirms_news(self, change: Finding, path: str) -> bool:
        is_unreleased = any(each.before is None for outer in lineage(path) for each in self._at.get(outer, ()))
        return is_unreleased or any(change.impact in (each.impact, "addition") for each in self._at.get(path, ()))

    def _confirms_break(self, change: Finding, path: str) -> bool:
        if any(each.impact == "breaking" and _is_same_break(change, each) for each in self._at.get(path, ())):
            return True
        return change.after is None and any(each.impact == "breaking" for each in self._inside.get(path, ()))


def _is_same_break(change: Finding, shipped: Finding) -> bool:
    if change.after is None or not (change.parts or shipped.parts):
        return True
    return not set(change.parts).isdisjoint(shipped.parts)
