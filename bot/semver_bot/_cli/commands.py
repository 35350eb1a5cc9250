"""What each command does. Each imports only what it needs, since start-up is most of a quick run."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import NoReturn, TypeVar

from semver_bot import _library
from semver_bot._cache import default_cache
from semver_bot._git.repository import Repository
from semver_bot._git.tree import Tree
from semver_bot._model import Diff, Verdict
from semver_bot._policy.file import policy_file
from semver_bot._policy.snapshot import snapshot as snapshot_of
from semver_bot._report import reference, terminal

T = TypeVar("T")


def check(options: Namespace) -> int:
    names = ("base", "head", "target", "source", "title", "body", "fork", "policy")
    verdict = _library.check(options.repo, labels=options.label, **{name: getattr(options, name) for name in names})
    sys.stdout.write(_render(verdict, options.format))
    return int(verdict.conclusion == "failure")


def diff(options: Namespace) -> int:
    result = _library.diff(options.old, options.new, options.repo)
    sys.stdout.write(_render(result, options.format))
    return int(any(change.impact == "breaking" for change in result.changes))


def _render(result: Verdict | Diff, format_: str) -> str:
    if format_ == "text":
        return terminal.verdict_text(result) if isinstance(result, Verdict) else terminal.diff_text(result)
    from semver_bot._report import annotations, json_reports, markdown, sarif

    if format_ == "json":
        return json_reports.verdict_json(result) if isinstance(result, Verdict) else json_reports.diff_json(result)
    if format_ == "markdown":
        return markdown.verdict_page(result) if isinstance(result, Verdict) else markdown.diff_page(result)
    render = sarif.sarif if format_ == "sarif" else annotations.workflow_commands
    return render(result.changes, result if isinstance(result, Verdict) else None)


def next_version(options: Namespace) -> int:
    from semver_bot._history import next_versions
    from semver_bot._report.history import next_version_text
    from semver_bot._report.json_reports import next_version_json

    with Repository(options.repo, default_cache()) as repository:
        head, branch = _head(repository, options.head), repository.branch_name(options.head or "HEAD")
        packages = list(next_versions(repository, head, branch, policy_file(head).parse()))
    sys.stdout.write((next_version_json if options.format == "json" else next_version_text)(packages))
    return 0


def audit(options: Namespace) -> int:
    from semver_bot import _history
    from semver_bot._report.history import print_audit
    from semver_bot._report.json_reports import audit_json

    with Repository(options.repo, default_cache()) as repository:
        head = repository.working_tree()
        policy = policy_file(head).parse()
        steps = _with_progress(_history.release_steps(repository, head, policy), "Comparing releases")
        rows = [_history.audit(repository, step, policy) for step in steps]
    if options.format == "json":
        sys.stdout.write(audit_json(rows))
    else:
        print_audit(rows)
    return 1 if any(row.kept is False for row in rows) else 2 if any(row.error for row in rows) else 0


def _with_progress(steps: Sequence[T], description: str) -> Iterable[T]:
    if not sys.stderr.isatty():
        return steps
    from rich.console import Console
    from rich.progress import track

    return track(steps, description, console=Console(stderr=True), transient=True)


def snapshot(options: Namespace) -> int:
    with Repository(options.repo, default_cache()) as repository:
        head = _head(repository, options.head)
        sys.stdout.write(snapshot_of(head, policy_file(head).parse(), repository.cache))
    return 0


def explain(options: Namespace) -> int:
    sys.stdout.write(reference.explain(options.topic))
    return 0


def init(options: Namespace) -> int:
    from semver_bot._cli.init import write_policy

    with Repository(options.repo, default_cache()) as repository:
        print(*write_policy(repository), sep="\n")
    return 0


def serve(options: Namespace) -> NoReturn:
    from semver_bot._service.server import serve

    serve(options.host, options.port)


def _head(repository: Repository, ref: str | None) -> Tree:
    return repository.tree(repository.commit(ref)) if ref else repository.working_tree()
