"""The commands and their options."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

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


class _Command(NamedTuple):
    declare: Callable[[argparse.ArgumentParser], None]
    summary: str


def build_parser(only: str = "") -> argparse.ArgumentParser:
    """Where `only` names a command, the others are left out."""
    parser = argparse.ArgumentParser(
        prog="semver-bot",
        description="Hold a library to its semantic-versioning promise.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"semver-bot {VERSION}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in _COMMANDS.items():
        if name == only or only not in _COMMANDS:
            command.declare(subparsers.add_parser(name, help=command.summary))
    return parser


def _declare_check(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    _add_base(parser)
    _add_head(parser)
    parser.add_argument("--target", metavar="BRANCH", help="the target's name (default: from --base)")
    parser.add_argument("--source", metavar="BRANCH", help="the name of the head's branch (default: from --head)")
    parser.add_argument("--label", metavar="NAME", action="append", default=[], help="a label; may be repeated")
    parser.add_argument("--title", metavar="TEXT", default="", help="the pull request's title")
    parser.add_argument("--body", metavar="TEXT", default="", help="the pull request's description")
    parser.add_argument("--fork", action="store_true", help="the head comes from a fork")
    _add_policy(parser)
    _add_owner_policy(parser)
    parser.add_argument("--fix", action="store_true", help="write the missing changelog entries, and judge again")
    parser.add_argument("--format", choices=_ALL_FORMATS, default="text", help="default: text")
    parser.set_defaults(run=commands.check)


def _declare_diff(parser: argparse.ArgumentParser) -> None:
    _add_old_and_new(parser)
    _add_repo(parser)
    parser.add_argument("--format", choices=_ALL_FORMATS, default="text", help="default: text")
    parser.set_defaults(run=commands.diff)


def _declare_next_version(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    _add_head(parser)
    _add_owner_policy(parser)
    _add_text_or_json(parser)
    parser.set_defaults(run=commands.next_version)


def _declare_audit(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    _add_owner_policy(parser)
    _add_text_or_json(parser)
    parser.set_defaults(run=commands.audit)


def _declare_backtest(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    _add_base(parser)
    parser.add_argument("--last", metavar="N", type=_positive, default=100, help="how many merges (default: 100)")
    _add_policy(parser)
    _add_owner_policy(parser)
    _add_text_or_json(parser)
    parser.set_defaults(run=commands.backtest)


def _declare_snapshot(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    _add_head(parser)
    _add_owner_policy(parser)
    parser.set_defaults(run=commands.snapshot)


def _declare_explain(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("topic", metavar="RULE-OR-KIND", nargs="?", help="default: list them all")
    parser.set_defaults(run=commands.explain)


def _declare_init(parser: argparse.ArgumentParser) -> None:
    _add_repo(parser)
    parser.set_defaults(run=commands.init)


def _declare_migrate(parser: argparse.ArgumentParser) -> None:
    _add_old_and_new(parser)
    _add_repo(parser)
    parser.add_argument("--in", dest="callers", metavar="DIR|WHEEL", type=Path, help="the code that uses the library")
    parser.add_argument("--write", action="store_true", help="make the proved rewrites, and report what is left")
    parser.add_argument("--format", choices=["text", "json", "markdown"], default="text", help="default: text")
    parser.set_defaults(run=commands.migrate)


def _declare_serve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", metavar="H", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)"
    )
    parser.add_argument("--port", metavar="P", type=int, default=8080, help="default: 8080")
    parser.set_defaults(run=commands.serve)


def _declare_doctor(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=commands.doctor)


_COMMANDS = {
    "check": _Command(_declare_check, "judge a change as the App would judge its pull request"),
    "diff": _Command(_declare_diff, "list the API changes between two refs, folders or wheels"),
    "next-version": _Command(_declare_next_version, "the lowest version that the changes since the release allow"),
    "audit": _Command(_declare_audit, "see whether each past release kept the promise"),
    "backtest": _Command(_declare_backtest, "see which of the last merges would have been blocked, and why"),
    "snapshot": _Command(_declare_snapshot, "print the public API, one line a symbol"),
    "explain": _Command(_declare_explain, "describe the rules and the kinds of change, or one of them"),
    "init": _Command(_declare_init, "learn a policy from this repository's history, and backtest it"),
    "migrate": _Command(_declare_migrate, "show what an upgrade breaks in your code, and rewrite it"),
    "serve": _Command(_declare_serve, "run the GitHub App"),
    "doctor": _Command(_declare_doctor, "check the App's set-up, a line for each part"),
}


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
