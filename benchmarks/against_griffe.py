"""`semver-bot check` beside `griffe check`, on repositories made from wheels."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

from benchmarks.chart import write_chart
from benchmarks.downloads import Files, wheel
from benchmarks.measure import CHECK, Cost, Job, check_cost, print_row, side_by_side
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
    target_with_an_empty_cache: int
    """How many times faster than griffe we mean to be."""
    target_when_warm: int


_DJANGO_FILES = ("db/models/fields/__init__.py", "db/models/base.py", "http/request.py")
SUBJECTS = (
    Subject("click", "8.2.1", ("types.py", "core.py", "decorators.py"), "ParamType", "fail", 2, 4),
    Subject("rich", "13.9.4", ("progress.py", "console.py", "text.py"), "ProgressColumn", "get_table_column", 4, 8),
    Subject("django", "5.1.4", _DJANGO_FILES, "Field", "clean", 20, 50),
    Subject("sympy", "1.13.3", ("core/basic.py", "core/expr.py", "core/symbol.py"), "Basic", "doit", 50, 150),
    # Its modules, over 250, are joined by star imports.
    Subject(
        "networkx", "3.0", ("classes/graph.py", "classes/digraph.py", "classes/function.py"), "Graph", "add_node", 8, 20
    ),
)


def run(folder: Path) -> None:
    ratio = "times faster (target)"
    columns = ("griffe", "empty cache", ratio, "same trees again", ratio, "MiB, griffe", "MiB, ours")
    print_row("package", "pull request", *columns, is_header=True)
    bars = {}
    for subject in SUBJECTS:
        repo, files = Repo(folder / subject.name), wheel(subject.name, subject.version)
        repo.commit(files, tag=f"v{subject.version}")
        repo.git("gc")  # A clone's objects are packed.
        label = f"{subject.name} {subject.version}"
        for name, edits in {"addition": _addition(subject, files), "break": _break(subject, files)}.items():
            repo.switch(name, "main")
            repo.commit(edits)
            _assert_answers_equal_the_full_comparison(repo.path)
            check_cost(repo.path, folder / "cache", runs=1)
            command = ["griffe", "check", subject.name, "--search=.", "--against=main", f"--base-ref={name}"]
            jobs = [Job(command), Job(CHECK), Job(CHECK, folder / "cache")]
            griffe, cold, warm = side_by_side(jobs, repo.path, runs=3)
            assert cold.status == warm.status == (name == "break"), cold.output
            print_row(
                label,
                name,
                f"{griffe.seconds:.2f} s{', then a crash' if 'Traceback' in griffe.output else ''}",
                *_time_and_ratio(cold, griffe, subject.target_with_an_empty_cache),
                *_time_and_ratio(warm, griffe, subject.target_when_warm),
                round(griffe.mib),
                round(cold.mib),
            )
            bars[label] = (griffe.seconds, cold.seconds, warm.seconds)
    write_chart(Path(__file__).parent.parent / "docs/performance.svg", bars)


def _time_and_ratio(ours: Cost, griffe: Cost, target: int) -> tuple[str, str]:
    return f"{ours.seconds:.2f} s", f"{griffe.seconds / ours.seconds:.1f} ({target})"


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
