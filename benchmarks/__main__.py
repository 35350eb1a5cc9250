"""`make bench`: prints the tables of docs/performance.md. It downloads the packages that it measures on."""

import argparse
import compileall
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import against_griffe, growth, history, limits, migration, service

PARTS = ("griffe", "growth", "limits", "migrate", "service")


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(PARTS), help="default: all, or none with --clone")
    parser.add_argument("--clone", type=Path, metavar="FOLDER", help="measure this repository's last commits")
    parser.add_argument("--earlier", type=Path, metavar="COMMAND", help="another semver-bot to measure beside this one")
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}")
    earlier = options.earlier and options.earlier.absolute()
    runners: dict[str, Callable[[Path], None]] = {
        "griffe": against_griffe.run,
        "growth": growth.run,
        "limits": partial(limits.run, earlier=earlier),
        "migrate": migration.run,
        "service": service.run,
    }
    # An installed package has its bytecode, and an editable one may not.
    compileall.compile_dir(Path(__file__).parent.parent / "bot", quiet=1)
    if options.clone:
        print(f"\n## {options.clone}\n", flush=True)
        history.run(options.clone, earlier)
    for part in options.parts or (() if options.clone else PARTS):
        with tempfile.TemporaryDirectory() as folder:
            print(f"\n## {part}\n", flush=True)
            runners[part](Path(folder))


main()
