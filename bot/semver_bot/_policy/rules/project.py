"""Rules about the project's own files: its baseline, its policy, and the types that it exposes."""

import posixpath
import shlex
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase

from msgspec import Struct

from semver_bot._findings import Symbol
from semver_bot._git.tree import Tree
from semver_bot._judgement import Breach, WayOut
from semver_bot._model import lineage
from semver_bot._policy.facts import Facts
from semver_bot._policy.rule import rule
from semver_bot._policy.snapshot import snapshot
from semver_bot._policy.tiers import promise_for
from semver_bot._policy.ways_out import toml_value
from semver_bot._text import listing


class _Leak(Struct, frozen=True):
    symbol: Symbol
    foreign_type: str


@rule("type-firewall")
def type_firewall(facts: Facts) -> Iterator[Breach]:
    """With `[firewall]` set, no third-party type newly appears in a public signature: its breaks would become yours.

    Wrap the type in one of your own, or list its package in `firewall.allow`.
    """
    firewall, snapshots = facts.policy.firewall, facts.scope.snapshots
    if firewall is None or not snapshots.touched:
        return
    leaks = [
        leak
        for leak in _leaks_in(snapshots.symbols("head"))
        if not any(fnmatchcase(outer, glob) for outer in lineage(leak.foreign_type) for glob in firewall.allow)
        and promise_for(leak.symbol.paths, facts.policy) != "none"
    ]
    for state in ("base", facts.scope.state_at(facts.line.release)):
        if leaks:
            leaks = _new_among(leaks, _leaks_in(snapshots.symbols(state)))
    if leaks:
        symbols = tuple(dict.fromkeys(leak.symbol.name for leak in leaks))
        types = list(dict.fromkeys(leak.foreign_type for leak in leaks))
        allowing = f"[firewall]\nallow = {toml_value([*firewall.allow, *types])}"
        yield Breach(
            symbols=symbols,
            message=f"The signature of {listing(symbols)} now exposes {listing(types)}.",
            fix="Wrap the type in one of your own.",
            way_out=WayOut("If it is meant to be a part of the API", allowing),
        )


def _leaks_in(symbols: Iterable[Symbol]) -> list[_Leak]:
    return [_Leak(symbol, foreign_type) for symbol in symbols for foreign_type in symbol.foreign_types]


def _new_among(leaks: list[_Leak], earlier: list[_Leak]) -> list[_Leak]:
    known = {(path, leak.foreign_type) for leak in earlier for path in leak.symbol.paths}
    return [leak for leak in leaks if not any((path, leak.foreign_type) in known for path in leak.symbol.paths)]


@rule("baseline-stale")
def baseline_stale(facts: Facts) -> Iterator[Breach]:
    """With `baseline` set, that file follows the API, so that reviewers see every change to it in the diff.

    Write the output of `semver-bot snapshot` to the file, and commit it.
    """
    if not facts.policy.baseline:
        return
    path = posixpath.normpath(facts.policy.baseline)
    if not facts.findings and facts.head.files.get(path) == facts.base.files.get(path):
        return
    if path not in facts.head.files:
        problem = "is missing"
    elif _has_gone_stale(facts, path):
        problem = "does not match the API"
    else:
        return
    command = f"semver-bot snapshot > {shlex.quote(path)}"
    yield Breach(message=f"The baseline `{path}` {problem}.", fix="Run this, and commit the file:", paste=command)


def _has_gone_stale(facts: Facts, path: str) -> bool:
    """A file from a version of semver-bot that saw less differs at the base already, in lines that did not change."""
    differing = _differing_lines(facts, facts.head, path)
    if not differing or path not in facts.base.files:
        return bool(differing)
    return not differing <= _differing_lines(facts, facts.base, path)


def _differing_lines(facts: Facts, tree: Tree, path: str) -> set[tuple[str, bool]]:
    """Each line that only one of the file and the API has, and whether that is the file."""
    stored = set(filter(None, tree.text(path).split("\n")))
    actual = set(filter(None, snapshot(tree, facts.policy, facts.scope.cache).split("\n")))
    return {(line, line in stored) for line in stored ^ actual}


@rule("policy-invalid")
def policy_invalid(facts: Facts) -> Iterator[Breach]:
    """The policy file stays valid. Once merged, a broken one would stop every other pull request.

    Correct the key or value that the message names.
    """
    if facts.proposal.policy_fault:
        yield Breach(message=facts.proposal.policy_fault, fix="Correct the policy file.")
