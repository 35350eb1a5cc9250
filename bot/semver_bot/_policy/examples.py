"""The rewrite that takes a deprecated symbol out of an example."""

import difflib

from semver_bot._findings import Symbol
from semver_bot._git.tree import Tree
from semver_bot._policy.scope import Scope
from semver_bot._surfaces.kinds import DEPRECATED
from semver_bot._surfaces.migrating.interface import Upgrade, migrator_for
from semver_bot._surfaces.migrating.passes import revise
from semver_bot._surfaces.subject import Declaration, Subject
from semver_bot._text import decode


def rewritten_lines(scope: Scope, symbol: Symbol, path: str) -> str:
    """The example's lines that change, as they become. Empty unless the library's code proves the rewrite."""
    head = scope.package.within(scope.context.head)
    path = path.removeprefix(head.root)
    declared = Declaration(symbol.signature)
    subject = Subject(
        surface=symbol.surface, paths=symbol.paths, sort=symbol.sort, title=symbol.name, before=declared, after=declared
    )
    findings = [subject.found(DEPRECATED, "is deprecated.")]
    upgrade = Upgrade(
        old=head,
        new=head,
        findings=findings,
        settings=scope.policy.settings,
        cache=scope.cache,
        has_callers_within=True,
    )
    migrator = migrator_for(symbol.surface, upgrade)
    for revision in revise(migrator, Tree.of({path: head.read(path)}), [path]) if migrator else ():
        if revision.rewritten is not None:
            before, after = head.text(path).split("\n"), decode(revision.rewritten).split("\n")
            changes = (
                each for each in difflib.SequenceMatcher(None, before, after).get_opcodes() if each[0] != "equal"
            )
            return "\n".join(line for *_, start, end in changes for line in after[start:end])
    return ""
