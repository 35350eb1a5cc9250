"""What each command does. Each imports only what it needs, since start-up is most of a quick run."""

import sys
from argparse import Namespace
from typing import TYPE_CHECKING, NoReturn

from msgspec.structs import replace

from semver_bot._cache import default_cache
from semver_bot._cli.progress import with_progress
from semver_bot._errors import CannotJudge
from semver_bot._git.naming import trees_named
from semver_bot._git.repository import Repository
from semver_bot._judgement import Comparison, Judgement

if TYPE_CHECKING:
    from semver_bot._policy.releases import Tip
    from semver_bot._policy.schema import Policy


def check(options: Namespace) -> int:
    from semver_bot._judge import Policies, judge, pull_request_between
    from semver_bot._report import terminal

    policies = Policies.read(options.owner_policy, options.policy)
    with Repository(options.repo, default_cache()) as repository:
        pull = pull_request_between(
            repository, options.base, options.head, target=options.target, source=options.source
        )
        pull = replace(pull, is_fork=options.fork, labels=tuple(options.label), title=options.title, body=options.body)
        if options.fix:
            from semver_bot._cli.fixing import write_missing_entries

            for path in write_missing_entries(repository, pull, policies):
                print(f"Wrote to {terminal.styled(path)}.", file=sys.stderr)
        judgement = judge(repository, pull, policies, with_remedies=options.format == "markdown")
    sys.stdout.write(_rendered(judgement, options.format))
    return int(judgement.conclusion == "failure")


def diff(options: Namespace) -> int:
    from semver_bot._compare import compare

    cache = default_cache()
    with trees_named(options.old, options.new, options.repo, cache) as (old, new):
        comparison = compare(old, new, cache)
    sys.stdout.write(_rendered(comparison, options.format))
    return int(any(finding.impact == "breaking" for finding in comparison.findings))


def _rendered(result: Judgement | Comparison, format_: str) -> str:
    if format_ == "text":
        from semver_bot._report import terminal

        return terminal.verdict_text(result) if isinstance(result, Judgement) else terminal.diff_text(result)
    if format_ == "json":
        from semver_bot._report.json_reports import diff_json, verdict_json

        return verdict_json(result) if isinstance(result, Judgement) else diff_json(result)
    from semver_bot._report import annotations, markdown, sarif

    if format_ == "markdown":
        return markdown.verdict_page(result) if isinstance(result, Judgement) else markdown.diff_page(result)
    return sarif.sarif(result) if format_ == "sarif" else annotations.workflow_commands(result)


def next_version(options: Namespace) -> int:
    from semver_bot._history.next_version import next_versions
    from semver_bot._report.history import next_version_text
    from semver_bot._report.json_reports import next_version_json

    with Repository(options.repo, default_cache()) as repository:
        tip, branch = _tip(repository, options.head), repository.branch_name(options.head or "HEAD")
        outlook = next_versions(repository, tip, branch, _policy_at(tip, options))
    sys.stdout.write(next_version_json(outlook) if options.format == "json" else next_version_text(outlook))
    return 0


def audit(options: Namespace) -> int:
    from semver_bot._history.audit import audit
    from semver_bot._history.steps import release_steps
    from semver_bot._report.history import print_audit
    from semver_bot._report.json_reports import audit_json

    with Repository(options.repo, default_cache()) as repository:
        tip = _tip(repository, None)
        policy = _policy_at(tip, options)
        steps = release_steps(repository, tip, policy)
        if not steps:
            raise CannotJudge(
                "There are fewer than two release tags such as v1.2.3. For other tags, set a package's `tag-prefix`."
            )
        rows = [audit(repository, step, policy) for step in with_progress(steps, "Comparing releases")]
    if options.format == "json":
        sys.stdout.write(audit_json(rows))
    else:
        print_audit(rows)
    if any(row.kept is False for row in rows):
        return 1
    return 2 if any(row.error for row in rows) else 0


def backtest(options: Namespace) -> int:
    from semver_bot._history.backtest import last_merges, replay
    from semver_bot._judge import Policies
    from semver_bot._policy.file import layered, policy_file
    from semver_bot._report.backtest import backtest_text
    from semver_bot._report.json_reports import backtest_json

    given = Policies.read(options.owner_policy, options.policy)
    with Repository(options.repo, default_cache()) as repository:
        policy = given.trial or policy_file(repository.working_tree())
        policies = Policies(given.owners, policy)
        layered(given.owners, policy)  # An invalid policy is one error, not one for each merge.
        merges = last_merges(repository, options.base or repository.main_line(), options.last)
        rows = [replay(repository, merge, policies) for merge in with_progress(merges, "Replaying merges")]
    sys.stdout.write(backtest_json(rows) if options.format == "json" else backtest_text(rows))
    return 0


def snapshot(options: Namespace) -> int:
    from semver_bot._policy.snapshot import snapshot

    with Repository(options.repo, default_cache()) as repository:
        tip = _tip(repository, options.head)
        sys.stdout.write(snapshot(tip.tree, _policy_at(tip, options), repository.cache))
    return 0


def explain(options: Namespace) -> int:
    from semver_bot._report.reference import explain

    sys.stdout.write(explain(options.topic))
    return 0


def init(options: Namespace) -> int:
    from semver_bot._cli.init import write_policy

    with Repository(options.repo, default_cache()) as repository:
        for line in write_policy(repository):
            print(line, flush=True)
    return 0


def migrate(options: Namespace) -> int:
    from semver_bot._cli.migrate import run

    return run(options)


def serve(options: Namespace) -> NoReturn:
    from semver_bot._service.server import serve

    serve(options.host, options.port)


def doctor(_: Namespace) -> int:
    from semver_bot._service.doctor.examination import doctor

    return doctor()


def _policy_at(tip: "Tip", options: Namespace) -> "Policy":
    from semver_bot._policy.file import layered, policy_file, read_policy_file

    owners = read_policy_file(options.owner_policy) if options.owner_policy else None
    return layered(owners, policy_file(tip.tree))


def _tip(repository: Repository, ref: str | None) -> "Tip":
    from semver_bot._policy.releases import Tip

    if ref is None:
        return Tip(repository.find_commit("HEAD"), repository.working_tree())
    commit = repository.commit(ref)
    return Tip(commit, repository.tree(commit))
