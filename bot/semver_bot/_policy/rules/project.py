"""Rules about the project's own files: its version, its baseline, its policy, and the types that it exposes."""

import posixpath
import shlex
from collections.abc import Iterator
from fnmatch import fnmatchcase

from semver_bot._findings import Symbol
from semver_bot._languages.registry import declared_version
from semver_bot._model import Violation, highest, lineage
from semver_bot._policy.case import Case, symbols_of
from semver_bot._policy.grading import changes_that_count, promise_for
from semver_bot._policy.rule import rule
from semver_bot._policy.snapshot import snapshot
from semver_bot._text import listing
from semver_bot._versions import parse_version


@rule("version-too-low")
def version_too_low(case: Case) -> Iterator[Violation]:
    """A pull request that sets the version sets one that covers all changes since the release.

    Use the version that `semver-bot next-version` prints, or a higher one.
    """
    release = case.standing.release
    if release is None or not case.states.touched:
        return
    before, after = (declared_version(case.part.within(tree), case.cache) for tree in (case.base, case.head))
    if before == after or (version := parse_version(after)) is None:
        return
    changes = changes_that_count(case.states, "release", case.policy, case.standing)
    # What this pull request was let off must not come back through the version.
    let_off = {change.fingerprint for change in case.changes if change.impact == "notice" and change.bump == "patch"}
    changes = [change for change in changes if change.fingerprint not in let_off or change.bump == "patch"]
    bump = highest([change.bump for change in changes] + [case.bump])
    needed = release.version.bumped(bump) if changes or case.declares_break else release.version
    if version < needed:
        symbols = symbols_of(change for change in changes if change.bump == bump)
        reason = f", because of {listing(symbols)}" if symbols else ""
        message = f"The version is set to {after}, and the changes since `{release.tag}` call for {needed}{reason}."
        yield Violation(symbols=symbols, message=message, fix=f"Set the version to {needed} or higher.")


@rule("type-firewall")
def type_firewall(case: Case) -> Iterator[Violation]:
    """With `[firewall]` set, no third-party type newly appears in a public signature: its breaks would become yours.

    Wrap the type in one of your own, or list its package in `firewall.allow`.
    """
    if case.policy.firewall is None or not case.states.touched:
        return
    allowed = case.policy.firewall.allow
    leaks = [
        (symbol, type_)
        for symbol in case.states.symbols("head")
        for type_ in symbol.foreign_types
        if not any(fnmatchcase(outer, glob) for outer in lineage(type_) for glob in allowed)
    ]
    for state in ("base", "release") if case.standing.release else ("base",):
        known = _exposures(case.states.symbols(state)) if leaks else set()
        leaks = [
            (symbol, type_) for symbol, type_ in leaks if not any((path, type_) in known for path in _paths(symbol))
        ]
    if leaks := [leak for leak in leaks if promise_for(_paths(leak[0]), case.policy) != "none"]:
        symbols = tuple(dict.fromkeys(symbol.name for symbol, _ in leaks))
        yield Violation(
            symbols=symbols,
            message=f"The signature of {listing(symbols)} now exposes {listing(type_ for _, type_ in leaks)}.",
            fix="Wrap the type in one of your own, or list its package in the policy's `firewall.allow`.",
        )


def _paths(symbol: Symbol) -> tuple[str, ...]:
    return (symbol.name, *symbol.aliases)


def _exposures(symbols: list[Symbol]) -> set[tuple[str, str]]:
    return {(path, type_) for symbol in symbols for path in _paths(symbol) for type_ in symbol.foreign_types}


@rule("baseline-stale")
def baseline_stale(case: Case) -> Iterator[Violation]:
    """With `baseline` set, that file follows the API, so that reviewers see every change to it in the diff.

    Write the output of `semver-bot snapshot` to the file, and commit it.
    """
    if not case.policy.baseline:
        return
    path = posixpath.normpath(case.policy.baseline)
    if not case.changes and case.head.files.get(path) == case.base.files.get(path):
        return
    if path not in case.head.files:
        problem = "is missing"
    elif case.head.text(path).rstrip("\n") != snapshot(case.head, case.policy, case.cache).rstrip("\n"):
        problem = "does not match the API"
    else:
        return
    command = f"semver-bot snapshot > {shlex.quote(path)}"
    yield Violation(message=f"The baseline `{path}` {problem}.", fix="Run this, and commit the file:", paste=command)


@rule("policy-invalid")
def policy_invalid(case: Case) -> Iterator[Violation]:
    """The policy file stays valid. Once merged, a broken one would stop every other pull request.

    Correct the key or value that the message names.
    """
    if case.policy_fault:
        yield Violation(message=case.policy_fault, fix="Correct the policy file.")
