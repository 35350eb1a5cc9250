"""`semver-bot migrate` between two releases of click, on a caller as large as django."""

from pathlib import Path

from benchmarks.downloads import Files, wheel
from benchmarks.measure import cost_of, print_row

_USE = b"""
import click.parser

def split(text):
    return click.parser.split_arg_string(text), click.BaseCommand
"""


def run(folder: Path) -> None:
    for version in ("8.1.8", "8.2.1"):
        _lay_out(folder / version, wheel("click", version))
    django = wheel("django", "5.1.4")
    modules = sorted(path for path in django if path.endswith(".py"))
    print_row("files that use click", "hits", "empty cache", "same library again", "MiB", is_header=True)
    for step in (10, 1):
        users, caller = modules[::step], folder / f"caller-{step}"
        _lay_out(caller, django | {path: django[path] + _USE for path in users})
        command = ["semver-bot", "migrate", "8.1.8", "8.2.1", "--in", str(caller)]
        cold, warm = cost_of(command, folder, runs=3), cost_of(command, folder, folder / "cache", runs=3)
        hits = cold.output.count(": deprecation: ")
        assert hits == 2 * len(users), cold.output[-500:]
        print_row(
            f"{len(users)} of {len(modules)}", hits, f"{cold.seconds:.1f} s", f"{warm.seconds:.1f} s", round(cold.mib)
        )


def _lay_out(folder: Path, files: Files) -> None:
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
