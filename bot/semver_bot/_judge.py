"""The pipeline: a repository and a pull request's plain facts in, a judgement out."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Self

from msgspec import Struct
from msgspec.structs import replace

from semver_bot._findings import worst_first
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._judgement import Judgement
from semver_bot._model import BUMPS, CONCLUSIONS, Conclusion, PullRequest
from semver_bot._policy.blind_spots import blind_spots_in
from semver_bot._policy.facts import Facts, facts_about
from semver_bot._policy.file import InvalidPolicy, PolicyFile, layered, policy_file, read_policy_file
from semver_bot._policy.packages import packages_of
from semver_bot._policy.releases import Day, Tip, today
from semver_bot._policy.rules import breaches_in
from semver_bot._policy.rules.numbers import path_still_to_move
from semver_bot._policy.scope import Context

_DEFAULTS = PolicyFile("", "")


class Policies(Struct, frozen=True):
    """The policy files that come from outside the repository."""

    owners: PolicyFile | None = None
    """The defaults for all of the owner's repositories."""
    trial: PolicyFile | None = None
    """One to try in place of the target's."""

    @classmethod
    def read(cls, owners: str | PathLike[str] | None, trial: str | PathLike[str] | None) -> Self:
        return cls(
            owners=read_policy_file(Path(owners)) if owners else None,
            trial=read_policy_file(Path(trial)) if trial else None,
        )


_NO_OTHERS = Policies()


class Case(Struct, frozen=True):
    """A pull request with its findings weighed, ready for the rules."""

    context: Context
    packages: Sequence[Facts]
    own_policy: PolicyFile


def pull_request_between(
    repository: Repository, base: str | None, head: str | None, *, target: str | None, source: str | None
) -> PullRequest:
    """`base` defaults to the default branch and `head` to the working tree. The branches' names default to theirs."""
    base = base or repository.default_branch()
    return PullRequest(
        target_commit=repository.commit(base),
        head_commit=repository.commit(head) if head else None,
        target=target or repository.branch_name(base),
        source=repository.branch_name(head or "HEAD") if source is None else source,
    )


def judge(
    repository: Repository,
    pull: PullRequest,
    policies: Policies = _NO_OTHERS,
    day: Day | None = None,
    *,
    with_remedies: bool = True,
) -> Judgement:
    """Only Markdown says whether callers can be migrated, so a verdict that is shown otherwise does without."""
    case = prepare(repository, pull, policies, day)
    judgements = {facts.scope.package.name: _judgement(facts, with_remedies) for facts in case.packages}
    whole = judgements["."] if judgements.keys() == {"."} else _combined(judgements)
    policy = case.context.policy
    quotable = case.own_policy.parse() if policies.owners and policies.owners.is_secret else policy
    return replace(
        whole,
        blind_spots=blind_spots_in(case.context, [facts.scope for facts in case.packages], quotable),
        policy_files=tuple(file.path for file in (policies.owners, case.own_policy) if file and file.text),
        bump_labels=policy.bump_labels.by_bump(),
    )


def prepare(repository: Repository, pull: PullRequest, policies: Policies, day: Day | None) -> Case:
    base_commit = repository.merge_base(pull.base_commit or pull.target_commit, pull.head_commit or "HEAD")
    tip = Tip(pull.target_commit, repository.tree(pull.target_commit))
    base = repository.tree(base_commit)
    head = repository.tree(pull.head_commit) if pull.head_commit else repository.working_tree()

    is_policy_edited = not policy_file(head).says_the_same_as(policy_file(base))
    policy_fault = _fault_in(policy_file(head)) if is_policy_edited else None
    own = policies.trial or _policy_that_judges(tip.tree, is_mended=is_policy_edited and not policy_fault)
    policy = layered(policies.owners, own)

    context = Context(repository=repository, policy=policy, day=day or today(repository), base=base, head=head)
    source = "" if pull.is_fork else pull.source
    scopes = [context.scope_of(package, tip, pull.target, source) for package in packages_of(policy, base, head)]
    return Case(context, facts_about(scopes, pull, base_commit, policy_fault), own)


def only_advises(repository: Repository, pull: PullRequest, owners: PolicyFile | None = None) -> bool:
    """Whether the target's policy says that nothing may block, not even "cannot judge"."""
    own = policy_file(repository.tree(pull.target_commit))
    if _fault_in(own):
        return False
    valid_owners = owners if owners and not _fault_in(owners) else None
    return layered(valid_owners, own).mode == "advise"


def _fault_in(file: PolicyFile) -> str | None:
    try:
        file.parse()
    except InvalidPolicy as error:
        return str(error)
    return None


def _policy_that_judges(target: Tree, *, is_mended: bool) -> PolicyFile:
    """The target's. Where that is invalid and the pull request mends it, the defaults."""
    file = policy_file(target)
    return _DEFAULTS if is_mended and _fault_in(file) else file


def _judgement(facts: Facts, with_remedies: bool) -> Judgement:
    scope, findings = facts.scope, facts.findings
    if with_remedies and any(finding.impact in ("breaking", "deprecation") for finding in findings):
        from semver_bot._migrate.remedies import with_their_remedies

        findings = with_their_remedies(scope, findings)
    breaches = tuple(breaches_in(facts))
    conclusion: Conclusion = "success"
    if any(breach.blocks for breach in breaches):
        conclusion = "neutral" if scope.policy.mode == "advise" else "failure"
    return Judgement(
        conclusion=conclusion,
        line=scope.line.name,
        release=scope.line.release.tag if scope.line.release else None,
        bump=facts.bump,
        next_version=str(facts.next_version) if facts.next_version else None,
        findings=worst_first([*findings, *path_still_to_move(facts)]),
        breaches=breaches,
        waivers=facts.waivers,
    )


def _combined(packages: dict[str, Judgement]) -> Judgement:
    def severity(judgement: Judgement) -> tuple[int, int, int]:
        return CONCLUSIONS.index(judgement.conclusion), BUMPS.index(judgement.bump), len(judgement.findings)

    judgements = packages.values()
    return replace(
        max(judgements, key=severity),
        findings=worst_first(finding for each in judgements for finding in each.findings),
        breaches=tuple(dict.fromkeys(breach for each in judgements for breach in each.breaches)),
        waivers=tuple(dict.fromkeys(waiver for each in judgements for waiver in each.waivers)),
        packages=packages,
    )
