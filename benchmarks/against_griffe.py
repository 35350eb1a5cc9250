"""`semver-bot check` beside `griffe check`, on repositories made from wheels."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

from benchmarks.chart import write_chart
from benchmarks.downloads import Files, wheel
from benchmarks.measure import check_cost, cost_of, print_row
from semver_bot._cache import Cache
from semver_bot._git.repository import Repository
from semver_bot._surfaces.interface import Settings
from semver_bot._surfaces.snapshots import Snapshots
from tests.repository import Repo


class Subject(NamedTuple):
    name: str
    version: str
    central_files: tuple[str, str, str]
    """The first has the class."""
    base_class: str
    method: str


SUBJECTS = (
    Subject("click", "8.2.1", ("types.py", "core.py", "decorators.py"), "ParamType", "fail"),
    Subject("rich", "13.9.4", ("progress.py", "console.py", "text.py"), "ProgressColumn", "get_table_column"),
    Subject(
        "django", "5.1.4", ("db/models/fields/__init__.py", "db/models/base.py", "http/request.py"), "Field", "clean"
    ),
    Subject("sympy", "1.13.3", ("core/basic.py", "core/expr.py", "core/symbol.py"), "Basic", "doit"),
)


def run(folder: Path) -> None:
    columns = ("griffe", "empty cache", "times faster", "same trees again", "times faster", "MiB, griffe", "MiB, ours")
    print_row("package", "pull request", *columns, is_header=True)
    bars = {}
    for subject in SUBJECTS:
        repo, files = Repo(folder / subject.name), wheel(subject.name, subject.version)
        repo.commit(files, tag=f"v{subject.version}")
        for name, edits in {"addition": _addition(subject, files), "break": _break(subject, files)}.items():
            repo.switch(name, "main")
            repo.commit(edits)
            _assert_answers_equal_the_full_comparison(repo.path)
            command = ["griffe", "check", subject.name, "--search=.", "--against=main", f"--base-ref={name}"]
            griffe = cost_of(command, repo.path, runs=3)
            cold, warm = check_cost(repo.path), check_cost(repo.path, folder / "cache")
            assert cold.status == (name == "break"), cold.output
            times = (
                each
                for ours in (cold, warm)
                for each in (f"{ours.seconds:.2f} s", f"{griffe.seconds / ours.seconds:.1f}")
            )
            theirs = f"{griffe.seconds:.2f} s{', then a crash' * ('Traceback' in griffe.output)}"
            print_row(
                label := f"{subject.name} {subject.version}", name, theirs, *times, round(griffe.mib), round(cold.mib)
            )
            bars[label] = (griffe.seconds, cold.seconds, warm.seconds)
    write_chart(Path(__file__).parent.parent / "docs/performance.svg", bars)


def _addition(subject: Subject, files: Files) -> Files:
    edits = {(path := f"{subject.name}/{name}"): _with_a_body_edited(files[path]) for name in subject.central_files}
    edits[f"{subject.name}/{subject.central_files[0]}"] += b"\n\ndef brand_new(value):\n    return value\n"
    return edits


def _with_a_body_edited(source: bytes) -> bytes:
    functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    last, lines = (
        next(each.body[-1] for each in functions if isinstance(each.body[-1], ast.Return)),
        source.split(b"\n"),
    )
    lines.insert(last.lineno - 1, b" " * last.col_offset + b"edited = True")
    return b"\n".join(lines)


def _break(subject: Subject, files: Files) -> Files:
    path, start = (
        f"{subject.name}/{subject.central_files[0]}",
        rf"(?s)class {subject.base_class}\b.*?def {subject.method}\(\s*self",
    )
    return {path: re.sub(start.encode(), rb"\g<0>, token", files[path], count=1)}


def _assert_answers_equal_the_full_comparison(folder: Path) -> None:
    with Repository(folder, Cache()) as repository:
        trees = {state: repository.tree(repository.commit(ref)) for state, ref in (("base", "main"), ("head", "HEAD"))}
        on_demand, full = (
            Snapshots(trees, Settings(exhaustive=each), Cache()).changes("base") for each in (False, True)
        )
    assert on_demand == full
