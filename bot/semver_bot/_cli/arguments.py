"""The commands and their options."""

import argparse
from pathlib import Path

from semver_bot._about import VERSION
from semver_bot._cli import commands

_ALL_FORMATS = ["text", "json", "markdown", "github", "sarif"]
_EXAMPLES = """\
examples:
  semver-bot init                                  learn a policy from this repository's history
  semver-bot backtest                              see which of the last merges it would have blocked
  semver-bot check                                 judge the working tree against the default branch
  semver-bot check --base next --label api-break   judge it as a labelled pull request into next
  semver-bot diff v1.4.0 HEAD                      list the API changes between two refs
  semver-bot audit                                 see whether past releases kept the promise
  semver-bot migrate old.whl new.whl --in .        find the lines of your code that an upgrade breaks

exit codes: 0 passes, 1 violates the policy (diff: has a break), 2 cannot judge"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="semver-bot",
        description="Hold a library to its semantic-versioning promise.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"semver-bot {VERSION}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    check = subparsers.add_parser("check", help="judge a change as the App would judge its pull request")
    _add_repo(check)
    _add_base(check)
    _add_head(check)
    check.add_argument("--target", metavar="BRANCH", help="the target's name (default: from --base)")
    check.add_argument("--source", metavar="BRANCH", help="the name of the head's branch (default: from --head)")
    check.add_argument("--label", metavar="NAME", action="append", default=[], help="a label; may be repeated")
    check.add_argument("--title", metavar="TEXT", default="", help="the pull request's title")
    check.add_argument("--body", metavar="TEXT", default="", help="the pull request's description")
    check.add_argument("--fork", action="store_true", help="the head comes from a fork")
    _add_policy(check)
    _add_owner_policy(check)
    check.add_argument("--fix", action="store_true", help="write the missing changelog entries, and judge again")
    check.add_argument("--format", choices=_ALL_FORMATS, default="text", help="default: text")
    check.set_defaults(run=commands.check)

    diff = subparsers.add_parser("diff", help="list the API changes between two refs, folders or wheels")
    _add_old_and_new(diff)
    _add_repo(diff)
    diff.add_argument("--format", choices=_ALL_FORMATS, default="text", help="default: text")
    diff.set_defaults(run=commands.diff)

    next_version = subparsers.add_parser(
        "next-version", help="the lowest version that the changes since the release allow"
    )
    _add_repo(next_version)
    _add_head(next_version)
    _add_owner_policy(next_version)
    _add_text_or_json(next_version)
    next_version.set_defaults(run=commands.next_version)

    audit = subparsers.add_parser("audit", help="see whether each past release kept the promise")
    _add_repo(audit)
    _add_owner_policy(audit)
    _add_text_or_json(audit)
    audit.set_defaults(run=commands.audit)

    backtest = subparsers.add_parser("backtest", help="see which of the last merges would have been blocked, and why")
    _add_repo(backtest)
    _add_base(backtest)
    backtest.add_argument("--last", metavar="N", type=_positive, default=100, help="how many merges (default: 100)")
    _add_policy(backtest)
    _add_owner_policy(backtest)
    _add_text_or_json(backtest)
    backtest.set_defaults(run=commands.backtest)

    snapshot = subparsers.add_parser("snapshot", help="print the public API, one line a symbol")
    _add_repo(snapshot)
    _add_head(snapshot)
    _add_owner_policy(snapshot)
    snapshot.set_defaults(run=commands.snapshot)

    explain = subparsers.add_parser("explain", help="describe the rules and the kinds of change, or one of them")
    explain.add_argument("topic", metavar="RULE-OR-KIND", nargs="?", help="default: list them all")
    explain.set_defaults(run=commands.explain)

    init = subparsers.add_parser("init", help="learn a policy from this repository's history, and backtest it")
    _add_repo(init)
    init.set_defaults(run=commands.init)

    migrate = subparsers.add_parser("migrate", help="show what an upgrade breaks in your code, and rewrite it")
    _add_old_and_new(migrate)
    _add_repo(migrate)
    migrate.add_argument("--in", dest="callers", metavar="DIR|WHEEL", type=Path, help="the code that uses the library")
    migrate.add_argument("--write", action="store_true", help="make the proved rewrites, and report what is left")
    migrate.add_argument("--format", choices=["text", "json", "markdown"], default="text", help="default: text")
    migrate.set_defaults(run=commands.migrate)

    serve = subparsers.add_parser("serve", help="run the GitHub App")
    serve.add_argument("--host", metavar="H", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", metavar="P", type=int, default=8080, help="default: 8080")
    serve.set_defaults(run=commands.serve)

    doctor = subparsers.add_parser("doctor", help="check the App's set-up, a line for each part")
    doctor.set_defaults(run=commands.doctor)
    return parser


def _add_repo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--repo", metavar="DIR", type=Path, default=".", help="the repository (default: this one)")


def _add_base(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--base", metavar="REF", help="the tip of the target branch (default: the default branch)")


def _add_head(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--head", metavar="REF", help="default: the working tree, uncommitted edits included")


def _add_old_and_new(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", metavar="OLD", help="a ref, folder or wheel")
    parser.add_argument("new", metavar="NEW", help="a ref, folder or wheel")


def _add_policy(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--policy", metavar="FILE", type=Path, help="try this policy in place of the repository's")


def _add_owner_policy(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--owner-policy", metavar="FILE", type=Path, help="a policy that gives the defaults")


def _add_text_or_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=["text", "json"], default="text", help="default: text")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
