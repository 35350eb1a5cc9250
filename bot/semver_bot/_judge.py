"""The pipeline: a repository and a pull request's plain facts in, a verdict out."""

from typing import get_args

from msgspec.structs import replace

from semver_bot._findings import worst_first
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._languages.registry import declared_version
from semver_bot._model import BUMPS, Conclusion, PullRequest, Verdict, Waiver
from semver_bot._policy.case import Case
from semver_bot._policy.file import InvalidPolicy, PolicyFile, policy_file
from semver_bot._policy.grading import changes_that_count, waived
from semver_bot._policy.lines import standing_of
from semver_bot._policy.packages import parts_of
from semver_bot._policy.rules import violations_in
from semver_bot._policy.schema import Policy
from semver_bot._versions import parse_version, releases_among


def judge(repository: Repository, pull: PullRequest, trial: PolicyFile | None = None) -> Verdict:
    """`trial` is a policy to try in place of the target's."""
    merge_base = repository.merge_base(pull.base_commit or pull.target_commit, pull.head_commit or "HEAD")
    target, base = repository.tree(pull.target_commit), repository.tree(merge_base)
    head = repository.tree(pull.head_commit) if pull.head_commit else repository.working_tree()
    cache = repository.cache
    policy, policy_fault = _policy(trial, target, base, head)
    parts, found = parts_of(policy, base, head), []
    for part in parts:
        releases = releases_among(repository.tags, part.tag_prefix)
        declared = parse_version(declared_version(part.within(target), cache))
        standing = standing_of(pull.target, "" if pull.is_fork else pull.source, releases, declared, policy)
        states = part.states(policy, cache, base=base, head=head)
        if standing.release and states.touched:
            states.add("release", part.within(repository.tag_tree(standing.release.tag)))
        changes, waivers = waived(changes_that_count(states, "base", policy, standing), pull.waivers)
        found.append((part, standing, states, changes, waivers))
    has_breaks = any(change.impact == "breaking" for *_, changes, _ in found for change in changes)
    verdicts = {}
    for part, standing, states, changes, waivers in found:
        is_touched = len(parts) == 1 or bool(changes or (states.touched and len(part.surfaces) > 1))
        case = Case(
            pull=pull, policy=policy, policy_fault=policy_fault, part=part, standing=standing, states=states,
            changes=changes, is_touched=is_touched, has_breaks_elsewhere=has_breaks, base=base, head=head,
            tag_tree=repository.tag_tree, cache=cache,
        )  # fmt: skip
        verdicts[part.name] = _verdict(case, waivers)
    return _combined(verdicts) if len(parts) > 1 or parts[0].folder else verdicts["."]


def only_advises(repository: Repository, pull: PullRequest) -> bool:
    """Whether the target's policy says that nothing may block, not even "cannot judge"."""
    try:
        return policy_file(repository.tree(pull.target_commit)).parse().mode == "advise"
    except InvalidPolicy:
        return False


def _policy(trial: PolicyFile | None, target: Tree, base: Tree, head: Tree) -> tuple[Policy, str | None]:
    """The policy that judges, and what is wrong with the one that the pull request brings."""
    proposed = policy_file(head)
    is_edited, fault = proposed.table() != policy_file(base).table(), None
    try:
        if is_edited:
            proposed.parse()
    except InvalidPolicy as error:
        fault = str(error)
    try:
        return (trial or policy_file(target)).parse(), fault
    except InvalidPolicy:
        if trial or fault or not is_edited:
            raise
        return Policy(), None  # The pull request mends the target's policy, so the defaults judge it.


def _verdict(case: Case, waivers: tuple[Waiver, ...]) -> Verdict:
    violations = tuple(violations_in(case))
    failed: Conclusion = "neutral" if case.policy.mode == "advise" else "failure"
    return Verdict(
        conclusion=failed if any(violation.blocks for violation in violations) else "success",
        line=case.standing.line,
        release=case.standing.release.tag if case.standing.release else None,
        bump=case.bump,
        next_version=str(case.next_version) if case.next_version else None,
        changes=worst_first(case.changes),
        violations=violations,
        waivers=waivers,
    )


def _combined(packages: dict[str, Verdict]) -> Verdict:
    verdicts = packages.values()
    worst = max(verdicts, key=lambda v: (get_args(Conclusion).index(v.conclusion), BUMPS.index(v.bump), len(v.changes)))
    return replace(
        worst,
        changes=worst_first(change for verdict in verdicts for change in verdict.changes),
        violations=tuple(dict.fromkeys(violation for verdict in verdicts for violation in verdict.violations)),
        waivers=tuple(dict.fromkeys(waiver for verdict in verdicts for waiver in verdict.waivers)),
        packages=packages,
    )
