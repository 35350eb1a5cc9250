"""`semver-bot migrate`."""

import sys
from argparse import Namespace
from pathlib import Path

from semver_bot._cache import default_cache
from semver_bot._compare import compare
from semver_bot._errors import CannotJudge
from semver_bot._git.naming import trees_named
from semver_bot._migrate.callers import read_callers, write_files
from semver_bot._migrate.migration import Migration, migration_of
from semver_bot._report.migration import migration_page, migration_text
from semver_bot._report.terminal import styled


def run(options: Namespace) -> int:
    if options.write and options.callers is None:
        raise CannotJudge("--write needs --in, with the folder of the code to rewrite.")
    callers = read_callers(options.callers, map(Path, (options.old, options.new))) if options.callers else None
    if options.write and not options.callers.is_dir():
        raise CannotJudge("--write cannot change a wheel. Give --in the folder of its source.")
    cache = default_cache()
    with trees_named(options.old, options.new, options.repo, cache) as (old, new):
        migration = migration_of(old, new, compare(old, new, cache), callers, cache, is_written=options.write)
    if options.write and callers:
        write_files(options.callers, callers, {rewrite.path: rewrite.after for rewrite in migration.rewrites})
    sys.stdout.write(_rendered(migration, options.format))
    for skipped in migration.skipped:
        print(styled(f"semver-bot: {skipped.path} was skipped: {skipped.message}."), file=sys.stderr)
    return 2 if migration.skipped else int(migration.breaks_a_line)


def _rendered(migration: Migration, format_: str) -> str:
    if format_ == "json":
        from semver_bot._report.migration_json import migration_json

        return migration_json(migration)
    return migration_page(migration) if format_ == "markdown" else migration_text(migration)
