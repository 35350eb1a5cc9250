"""The `semver-bot` command."""

import argparse
import sys
from pathlib import Path

import msgspec

from semver_bot._cache import Cache, default_folder
from semver_bot._errors import CannotJudge
from semver_bot._git.disk import folder_tree
from semver_bot._git.repository import Repository
from semver_bot._surfaces.comparison import States
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.registry import SURFACES


def main() -> int:
    parser = argparse.ArgumentParser(prog="semver-bot")
    diff = parser.add_subparsers(required=True).add_parser("diff")
    diff.add_argument("old")
    diff.add_argument("new")
    diff.add_argument("--repo", type=Path, default=Path())
    diff.add_argument("--format", choices=["json"])
    options = parser.parse_args()
    built = [name for name in SURFACES if (Path(__file__).parents[1] / "_surfaces" / name / "api.py").exists()]
    try:
        with Repository(options.repo) as repository:
            old, new = (
                folder_tree(Path(side)) if Path(side).is_dir() else repository.tree(repository.commit(side))
                for side in (options.old, options.new)
            )
            changes = States({"base": old, "head": new}, Settings(), Cache(default_folder()), built).changes("base")
    except CannotJudge as error:
        print(error, file=sys.stderr)
        return 2
    print(msgspec.json.format(msgspec.json.encode({"schema": 1, "changes": changes})).decode())
    return any(change.impact == "breaking" for change in changes)
