"""Every break's example is a caller's line that works on the old version and fails on the new."""

import ast
import asyncio
import inspect
import keyword
import re
import subprocess
import sys
from types import ModuleType

import pytest

from semver_bot._surfaces.python.kinds import NOT_LOADED
from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.python.support import changes, in_class, with_imports

KINDS = [*kinds_of(None), *kinds_of("python")]
SEEN_BY_TYPE_CHECKERS = {
    *("parameter-type-changed", "return-type-changed", "type-changed", "overload-removed", "made-final"),
    "implementers-must-accept",
}
PROTOCOL = "class C(Protocol)"

RUN = [
    *(
        (kind.before, kind.after)
        for kind in KINDS
        if kind.impact == "breaking" and kind.id not in {*SEEN_BY_TYPE_CHECKERS, NOT_LOADED.id}
    ),
    (in_class("def m(self, a, *, b): ..."), in_class()),
    (in_class("def __init__(self): self.x = 1"), in_class()),
    ("class C: A = 1", "class C(Enum): A = 1"),
    ("class C: ...", "def C(): ..."),
    (in_class("@property\ndef x(self): return 1"), in_class("def x(self): return 1")),
    ("def f(a, *rest): ...", "def f(a): ..."),
    ("def f(a, **options): ...", "def f(a): ..."),
    ("def f(a, b=1): ...", "def f(a, **options): ..."),
    ("def f(a): ...", "def f(a, /): ..."),
    ("def f(a=1, **options): return a", "def f(b=1, **options): return b"),
    ("def f(a, b): return a", "def f(b, a): return a"),
    ("async def f(): ...", "def f(): ..."),
    ("async def f(): yield", "def f(): yield"),
    ("async def f(): ...", "async def f(): yield"),
    ("@contextmanager\ndef f(): yield", "def f(): yield"),
    ("@asynccontextmanager\nasync def f(): yield", "@contextmanager\ndef f(): yield"),
    ("class C(Exception): ...", "class C(Exception):\n def __init__(self, message, code): ..."),
    ("@dataclass\nclass C: a: int", "@dataclass(frozen=True)\nclass C: a: int"),
    ("class C(NamedTuple): a: int", "@dataclass(frozen=True)\nclass C: a: int"),
    (in_class("SIZE = 1"), in_class("def __init__(self): self.SIZE = 1")),
    ("_T = TypeVar('_T')\nclass C(Generic[_T]): ...", "class C: ..."),
    (f"@runtime_checkable\n{PROTOCOL}: ...", f"{PROTOCOL}: ..."),
]
TYPE_CHECKED = [
    *((kind.before, kind.after) for kind in KINDS if kind.id in SEEN_BY_TYPE_CHECKERS),
    ("def f(a: Sequence[int]) -> None: ...", "def f(a: list[int]) -> None: ..."),
    ("def f(a: Literal[1, 2] = 1) -> None: ...", "def f(a: Literal[1] = 1) -> None: ..."),
    ("async def f() -> int: ...", "async def f() -> str: ..."),
    ("X = Literal[1, 2]", "X = Literal[1]"),
    (in_class("def m(self) -> None: ..."), in_class("@final\ndef m(self) -> None: ...")),
    (in_class(header=PROTOCOL), in_class("x: int", header=PROTOCOL)),
    (
        in_class("def m(self, a: int) -> None: ...", header=PROTOCOL),
        f"{PROTOCOL}:\n def m(self, a: object) -> None: ...",
    ),
    (in_class("def m(self) -> object: ...", header=PROTOCOL), in_class("def m(self) -> int: ...", header=PROTOCOL)),
    ("class C(TypedDict): a: int", "class C(TypedDict): a: int; b: int"),
    ("class C(TypedDict): a: int", "class C(TypedDict): a: str"),
    tuple(
        in_class("@property\ndef x(self) -> int: ...", f"@x.setter\ndef x(self, value: {accepted}) -> None: ...")
        for accepted in ("int | str", "int")
    ),
]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.id)
def test_each_kind_has_sources_that_show_it(kind):
    found = changes({"__init__.py": kind.before, "pages.py": ""}, {"__init__.py": kind.after})
    assert [(change.kind, change.impact) for change in found] == [(kind.id, kind.impact)]


def test_the_example_of_a_submodule_that_is_not_loaded_runs_on_the_old_version_only(tmp_path):
    change = the_break({"__init__.py": NOT_LOADED.before, "pages.py": ""}, {"__init__.py": NOT_LOADED.after})
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/pages.py").touch()

    def runs_with(source):
        (tmp_path / "lib/__init__.py").write_text(source)
        run = subprocess.run([sys.executable, "-BS", "-c", change.example], cwd=tmp_path, capture_output=True)
        return run.returncode == 0

    assert runs_with(NOT_LOADED.before)
    assert not runs_with(NOT_LOADED.after)


def the_break(old, new):
    [change] = (change for change in changes(old, new) if change.impact == "breaking")
    return change


def free_names(example):
    return set() if example.startswith("from ") else set(re.findall(r"(?<![.\w])[a-z_]+\b", example.partition("#")[0]))


def outcome(source, example, monkeypatch):
    """The line's value and the variables that it leaves, where every argument is its own name."""
    lib = ModuleType("lib")
    monkeypatch.setitem(sys.modules, "lib", lib)
    exec(with_imports(source), vars(lib))
    scope = {name: name for name in free_names(example) - set(__builtins__)} | {"lib": lib, "methods": {}}
    for name, cls in vars(lib).items():
        if name.lower() in scope and isinstance(cls, type):
            scope[name.lower()] = cls(*inspect.signature(cls).parameters)
    given = dict(scope)
    try:
        code = compile(example, "example", "eval", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except SyntaxError:
        code = compile(example, "example", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    value = eval(code, scope)
    if code.co_flags & inspect.CO_COROUTINE:
        value = asyncio.run(value)
    results = [value, *(scope[name] for name in ("result", "value") if scope.get(name) != given.get(name))]
    return [result if isinstance(result, int | str | None) else type(result).__name__ for result in results]


@pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")
@pytest.mark.parametrize(("old", "new"), RUN)
def test_the_example_runs_on_the_old_version_only(old, new, monkeypatch):
    change = the_break(old, new)
    before = outcome(old, change.example, monkeypatch)
    if change.kind == "made-internal":  # A promise is withdrawn, though nothing fails yet.
        assert outcome(new, change.example, monkeypatch) == before
        return
    try:
        after = outcome(new, change.example, monkeypatch)
    except (ImportError, NameError, AttributeError, TypeError, ValueError, AssertionError) as error:
        after = error
    assert after != before


def caller(library, source, example):
    """A module around the line, which declares the variables that the line takes for granted."""
    instances = {name.lower(): f"lib.{name}" for name in re.findall(r"class (\w+)", source)}
    names = free_names(example) - {"lib", "value", "result", "implementation", *keyword.kwlist, *__builtins__}
    declarations = [f"{name}: {(instances | {'mine': 'object'}).get(name, 'Any')}" for name in names - {"use"}]
    parent = re.search(r"# in a subclass of (\S+)", example)
    context = f"class Mine({parent[1]}):" if parent else "async def main() -> None:"
    return with_imports("\n".join((f"import {library} as lib", *declarations, context, f" {example}")))


@pytest.fixture(scope="module")
def type_errors(tmp_path_factory):
    """What mypy says of each caller, from one run for them all."""
    folder = tmp_path_factory.mktemp("typed")
    for number, sources in enumerate(TYPE_CHECKED):
        example = the_break(*sources).example
        for side, source in zip(("old", "new"), sources, strict=True):
            (folder / f"lib_{side}_{number}.py").write_text(with_imports(source))
            (folder / f"use_{side}_{number}.py").write_text(caller(f"lib_{side}_{number}", source, example))
    options = ["--config-file=", "--no-site-packages", "--check-untyped-defs", "--allow-empty-bodies"]
    run = subprocess.run([sys.executable, "-m", "mypy", *options, "."], cwd=folder, capture_output=True, text=True)
    return [line for line in run.stdout.splitlines() if ": error:" in line]


@pytest.mark.parametrize("number", range(len(TYPE_CHECKED)))
def test_the_example_type_checks_on_the_old_version_only(number, type_errors):
    assert not [error for error in type_errors if error.startswith(f"use_old_{number}.py")]
    assert [error for error in type_errors if error.startswith(f"use_new_{number}.py")]
