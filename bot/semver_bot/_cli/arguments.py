"""The commands and their options."""

import argparse
from pathlib import Path

from semver_bot._about import VERSION
from semver_bot._cli import commands

_FORMATS = ["text", "json", "markdown", "github", "sarif"]
_EXAMPLES = """\
examples:
  semver-bot init                                  write a policy that fits this repository
  semver-bot check                                 judge the working tree against the default branch
  semver-bot check --base next --label api-break   judge it as a labelled pull request into next
  semver-bot diff v1.4.0 HEAD                      list the API changes between two refs
  semver-bot audit                                 see whether past releases kept the promise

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
    check.add_argument("--base", metavar="REF", help="the tip of the target branch (default: the default branch)")
    _add_head(check)
    check.add_argument("--target", metavar="BRANCH", help="the target's name (default: from --base)")
    check.add_argument("--source", metavar="BRANCH", help="the name of the head's branch (default: from --head)")
    check.add_argument("--label", metavar="NAME", action="append", default=[], help="a label; may be repeated")
    check.add_argument("--title", metavar="TEXT", default="", help="the pull request's title")
    check.add_argument("--body", metavar="TEXT", default="", help="the pull request's description")
    check.add_argument("--fork", action="store_true", help="the head comes from a fork")
    check.add_argument("--policy", metavar="FILE", help="try this policy in place of the target's")
    check.add_argument("--format", choices=_FORMATS, default="text", help="default: text")
    check.set_defaults(run=commands.check)

    diff = subparsers.add_parser("diff", help="list the API changes between two refs, folders or wheels")
    diff.add_argument("old", metavar="OLD", help="a ref, folder or wheel")
    diff.add_argument("new", metavar="NEW", help="a ref, folder or wheel")
    _add_repo(diff)
    diff.add_argument("--format", choices=_FORMATS, default="text", help="default: text")
    diff.set_defaults(run=commands.diff)

    next_version = subparsers.add_parser(
        "next-version", help="the lowest version that the changes since the release allow"
    )
    _add_repo(next_version)
    _add_head(next_version)
    next_version.add_argument("--format", choices=["text", "json"], default="text", help="default: text")
    next_version.set_defaults(run=commands.next_version)

    audit = subparsers.add_parser("audit", help="see whether each past release kept the promise")
    _add_repo(audit)
    audit.add_argument("--format", choices=["text", "json"], default="text", help="default: text")
    audit.set_defaults(run=commands.audit)

    snapshot = subparsers.add_parser("snapshot", help="print the public API, one line a symbol")
    _add_repo(snapshot)
    _add_head(snapshot)
    snapshot.set_defaults(run=commands.snapshot)

    explain = subparsers.add_parser("explain", help="describe the rules and the kinds of change, or one of them")
    explain.add_argument("topic", metavar="RULE-OR-KIND", nargs="?", help="default: list them all")
    explain.set_defaults(run=commands.explain)

    init = subparsers.add_parser("init", help="write a policy file that fits this repository")
    _add_repo(init)
    init.set_defaults(run=commands.init)

    serve = subparsers.add_parser("serve", help="run the GitHub App")
    serve.add_argument("--host", metavar="H", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", metavar="P", type=int, default=8080, help="default: 8080")
    serve.set_defaults(run=commands.serve)
    return parser


def _add_repo(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--repo", metavar="DIR", type=Path, default=".", help="the repository (default: this one)")


def _add_head(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--head", metavar="REF", help="default: the working tree, uncommitted edits included")
