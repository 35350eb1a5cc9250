"""`make bench`: prints the tables of docs/performance.md. It downloads the packages that it measures on."""

import argparse
import compileall
import tempfile
from pathlib import Path

from benchmarks import against_griffe, growth, limits, service

PARTS = {"griffe": against_griffe.run, "growth": growth.run, "limits": limits.run, "service": service.run}

parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="|".join(PARTS), help="default: all")
# An installed package has its bytecode, and an editable one may not.
compileall.compile_dir(Path(__file__).parent.parent / "bot", quiet=1)
for part in parser.parse_args().parts or PARTS:
    if part not in PARTS:
        parser.error(f"there is no part {part!r}")
    with tempfile.TemporaryDirectory() as folder:
        print(f"\n## {part}\n", flush=True)
        PARTS[part](Path(folder))
