"""What the largest input costs, and how quickly one past a limit is refused."""

from pathlib import Path

from benchmarks.measure import cost_of, print_row
from semver_bot._limits import MAX_FILE_BYTES
from tests.repository import Repo

_LANGUAGES = {
    "Python": (
        {"lib/__init__.py": ""},
        "lib/big.py",
        "",
        "def op_{}(a: int, b: str) -> str:\n    return b * a\n\n",
        "x = {}",
    ),
    "Go": (
        {"go.mod": "module lib"},
        "big.go",
        "package lib\n",
        "func Op{}(a int, b string) string {{\n\treturn b\n}}\n",
        "var X {}",
    ),
    "TypeScript": (
        {"package.json": '{"name": "lib", "types": "big.ts"}'},
        "big.ts",
        "export {}\n",
        "export function op{}(a: number): string {{\n  return ''\n}}\n",
        "export type X = {}",
    ),
}


def run(folder: Path, earlier: Path | None) -> None:
    print_row(
        "language", "a function added to a 10 MB file", "a file past 32 MiB", "5,000 levels of nesting", is_header=True
    )
    for language, (manifest, path, start, function, declaration) in _LANGUAGES.items():
        big = start + "".join(map(function.format, range(10_000_000 // (len(function) + 3))))
        nested = "[]" * 5000 + "int" if language == "Go" else "[" * 5000 + "]" * 5000
        pairs = (
            (big, big + function.format("new")),
            (start, big + " " * MAX_FILE_BYTES),
            (start, f"{start}{declaration.format(nested)}\n"),
        )
        cells = []
        for number, (before, after) in enumerate(pairs):
            repo = Repo(folder / f"{language}-{number}")
            repo.commit(manifest | {path: before.encode()}, tag="v1.0.0")
            repo.commit({path: after.encode()})
            cells.append(_cell(repo.path, earlier if before == big else None))
        print_row(language, *cells)


def _cell(folder: Path, earlier: Path | None) -> str:
    arguments = ["check", "--base=v1.0.0", "--head=HEAD"]
    cost = cost_of(["semver-bot", *arguments], folder, runs=1)
    assert cost.status != 2 or " limit of " in cost.output, cost.output
    cell = f"{'refused' if cost.status == 2 else 'judged'} in {cost.seconds:.1f} s, {cost.mib:.0f} MiB"
    if earlier is None:
        return cell
    ratio = cost_of([str(earlier), *arguments], folder, runs=1).seconds / cost.seconds
    return f"{cell}: {ratio:.1f} times faster than the earlier one"
