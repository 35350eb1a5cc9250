"""Parameters, defaults, overloads, and the ways in which a result is received."""

import pytest

from tests.surfaces.python.support import changes, in_class, rows, using


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("a, b", "a", "parameter-removed"),
        ("a, b, c", "a, c", "parameter-removed"),
        ("a, b", "b, a", "parameter-moved"),
        ("a, b=1", "a, c, b=1", "parameter-moved"),
        ("a", "a, b", "parameter-required"),
        ("a", "a, b=1", "extended"),
        ("a", "a, *, _b=1", ""),
        ("a", "a, /", "parameter-restricted"),
        ("*, a", "a, /", "parameter-restricted"),
        ("a, /", "b, /", ""),
        ("a, /", "*rest", ""),
        ("a", "*rest", "parameter-restricted"),
        ("a, b=1", "*rest, **options", ""),
        ("*, a", "*, b", "parameter-removed parameter-required"),
        ("*, a=1", "**options", ""),
        ("a=1", "b=1, **options", ""),
        ("a=1, **options", "b=1, **options", "parameter-renamed"),
        ("a, *rest", "a", "parameter-removed"),
        ("a, *rest", "a, b=1, *rest", "extended parameter-moved"),
        ("**options", "*, a=1", "extended parameter-removed"),
        ("**options", "*, a=1, **options", "extended"),
        ("a, _cache=None", "a", ""),
        ("a, _cache=None, b=1", "a, *, b=1", ""),
        ("a, _cache=None, *rest", "a", ""),
        ("_a", "_b", ""),
        ("__a, __b=1", "a, b=1, /", ""),
        ("a, _b=1, __c__=2", "a", ""),
    ],
)
def test_parameters(old, new, expected):
    assert " ".join(sorted(change.kind for change in changes(f"def f({old}): ...", f"def f({new}): ..."))) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("def f(a=1, **kw): ...", "def f(b=1, **kw): b = kw.pop('a', b)", ""),
        ("def f(a=1): ...", "def f(*args, a=1):\n if args: a = args[0]", ""),
        ("def f(a=1): ...", "def f(*args, a=1): ...", "f parameter-restricted"),
        ("def f(*a, **k): dep.f(*a, **k)", "def f(x, y=1): ...", "f undecided, f undecided, f undecided"),
        ("def f(**k): dep.f(**k)", "def f(x, **k): dep.f(x=x, **k)", "f undecided"),
        ("def f(**k): dep.f(**k)", "def f(x, **k): dep.g(x); dep.f(**k)", "f parameter-required"),
        ("def f(x, **k): k.get('y')", "def f(x): ...", "f parameter-removed"),
        ("def f(a): ...", "@dep.renamed(a='b')\ndef f(b): ...", "f undecided"),
        ("@dep.traced\ndef f(a): ...", "@dep.traced\ndef f(b): ...", "f parameter-renamed"),
        ("def f(a): ...", "@functools.cache\ndef f(b): ...", "f parameter-renamed"),
        ("def f(a): ...", "def f(b): ...\nf = dep.renamed(f, a='b')", "f undecided"),
        ("@dep.command()\ndef f(a): ...", "@dep.command()\ndef f(b): ...", ""),
        ("def f(a): ...", "f = lambda a: a", ""),
        ("def f(a): ...", "f = lambda: 1", "f parameter-removed"),
        ("def f(a): ...", "f = functools.partial(dep.f, 1)", ""),
        ("def f(a): ...", "f = f(1)", ""),
        ("def f(a): ...", "f = [1]", "f kind-changed"),
        ("def f(a): ...", "f: int", "f kind-changed"),
        ("def f(a): ...", "f: Callable[[int], int] | None = None", ""),
        ("f = 1", "def f(): ...", "f kind-changed"),
        ("f = dep.f", "def f(): ...", ""),
        ("def f(a): ...", "class f:\n def __init__(self, a): ...", ""),
        ("def f(a): ...", "class f: ...", "f parameter-removed"),
        ("def f(a): ...", "class _C:\n def m(self, a): ...\n_c = _C()\nf = _c.m", ""),
        ("def f(a): ...", "class _C:\n def m(self): ...\n_c = _C()\nf = _c.m", "f parameter-removed"),
        (
            "class _C:\n def __call__(self, a): ...\nf = _C()",
            "class _C:\n def __call__(self): ...\nf = _C()",
            "f parameter-removed",
        ),
        (
            "class C:\n def __call__(self, a): ...\nf = C()",
            "class C:\n def __call__(self): ...\nf = C()",
            "C.__call__ parameter-removed",
        ),
        ("def f(a): ...", "@functools.singledispatch\ndef f(a): ...\n@f.register\ndef f(): ...", ""),
    ],
)
def test_callables(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("__exit__(self, *details)", "__exit__(self, kind, error, trace)", ""),
        ("__exit__(self, a, b, c) -> bool", "__exit__(self, *_: object) -> None", ""),
        ("__getitem__(self, key, _raw=False)", "__getitem__(self, index)", ""),
        ("__getitem__(self, key, **options)", "__getitem__(self, key)", ""),
        ("__getitem__(self, key: int | str)", "__getitem__(self, key: int)", "C.__getitem__ parameter-type-changed"),
        ("__round__(self, digits=0)", "__round__(self)", "C.__round__ parameter-removed"),
    ],
)
def test_operators(old, new, expected):
    assert rows(in_class(f"def {old}: ..."), in_class(f"def {new}: ...")) == expected


CONSTANTS = """
class _Color(Enum):
    RED = 1
    BLUE = 2
    CRIMSON = 1
def first(): ...
def second(): ...
def _third(): ...
def _fourth(): ...
_TEN = 10
_LOOP = _LOOP
_MISSING = object()
_VERSION = "1"
_GROWS = []; _GROWS.append(1)
"""
SAME, CHANGED, UNKNOWN = "", "f default-changed", "f undecided"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("10", "_TEN", SAME),
        ("11", "_TEN", CHANGED),
        ("1 << 10", "2 ** 10", SAME),
        ("-1", "1", CHANGED),
        ("1", "1.0", SAME),
        ("None", "0", CHANGED),
        ("'ab'", "'a' + 'b'", SAME),
        ("'a'", "b'a'", CHANGED),
        ("1", "1 / 0", UNKNOWN),
        ("1", "9 ** 9 ** 9", UNKNOWN),
        ("1", "'a' * 10 ** 12", UNKNOWN),
        ("1", "_LOOP", UNKNOWN),
        ("1", "_GROWS", UNKNOWN),
        ("1", "dep.cast(int, 1)", SAME),
        ("[1, 2]", "(1, 2)", SAME),
        ("[1, 2]", "[2, 1]", CHANGED),
        ("[1, 2]", "[1]", CHANGED),
        ("{1, 2}", "frozenset([2, 1])", SAME),
        ("{'a': 1, 'b': 2}", "dict(b=2, a=1)", SAME),
        ("[]", "None", UNKNOWN),
        ("None", "_MISSING", UNKNOWN),
        ("_MISSING", "dep.Sentinel('unset')", SAME),
        ("_VERSION", "'2'", UNKNOWN),
        ("_Color.RED", "_Color.BLUE", CHANGED),
        ("_Color.RED", "_Color.CRIMSON", SAME),
        ("1", "_Color.RED", SAME),
        ("2", "_Color.RED", UNKNOWN),
        ("first", "second", CHANGED),
        ("_third", "_fourth", UNKNOWN),
        ("logging.WARN", "logging.WARNING", SAME),
        ("IOError", "OSError", SAME),
        ("dep.A | dep.B", "dep.B | dep.A", SAME),
        ("dep.A | dep.B", "dep.A | dep.C", CHANGED),
        ("logging.INFO", "20", SAME),
        ("logging.INFO", "logging.DEBUG", CHANGED),
        ("logging.INFO", "10", UNKNOWN),
        ("dep.loads", "ext.loads", UNKNOWN),
        ("first", "dep.second", UNKNOWN),
        ("dep.delta(seconds=30)", "dep.delta(seconds=5)", CHANGED),
        ("dep.delta(seconds=60)", "dep.delta(minutes=1)", UNKNOWN),
        ("lambda x: x", "lambda y: y", UNKNOWN),
    ],
)
def test_defaults_are_compared_by_value(old, new, expected):
    assert rows(*using(CONSTANTS, f"def f(a={old}): ...", f"def f(a={new}): ...")) == expected


@pytest.mark.parametrize(
    ("user", "before", "after"),
    [
        ("from ._a import X\ndef f(a=X): ...", "X = 1", "X = 2"),
        ("from ._a import X as _Y\ndef f(a=_Y): ...", "X = 1", "X = 2"),
        ("from ._a import *\ndef f(a=X): ...", "X = 1", "X = 2"),
        ("from . import _a\n_Y = _a.X * 2\ndef f(a=_Y): ...", "X = 1", "X = 2"),
        ("from ._b import limits\ndef f(a=limits.X): ...", "X = 1", "X = 2"),
        ("from . import _a\n_b = _a\ndef f(a=_b.X): ...", "X = 1", "X = 2"),
        ("from ._a import (  # (sorted)\n  X,\n)\ndef f(a=X): ...", "X = 1", "X = 2"),
        ("from ._a import Limits\ndef f(a=Limits.X): ...", "class Limits: X = 1", "class Limits: X = 2"),
        ("from ._a import L\ndef f(a=L.X): ...", "Y = 1\nclass L: X = Y", "Y = 2\nclass L: X = Y"),
        ("from ._a import X\ndef f(a=X): ...", "from ._b import ONE as X", "from ._b import TWO as X"),
    ],
)
def test_a_default_changes_through_another_file(user, before, after):
    old = {"user.py": user, "_a.py": before, "_b.py": "from . import _a as limits\nONE, TWO = 1, 2"}
    assert rows(old, {"_a.py": after}) == "user.f default-changed"


def test_a_class_constant_is_a_notice_but_as_a_default_a_break():
    old, new = (in_class(f"SIZE = {size}", "def f(self, a=SIZE): ...") for size in (1, 2))
    assert rows(old, new) == "C.SIZE value-changed, C.f default-changed"


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("_Keys", "a: int", "f parameter-removed"),
        ("_Keys", "a: int; b: str", "f parameter-type-changed"),
        ("_Keys", "a: int; b: int; c: int", "f extended"),
        ("Keys", "a: int", "Keys.b removed"),
    ],
)
def test_keywords_that_a_typed_dict_lists(name, keys, expected):
    source = f"class {name}(TypedDict, total=False): {{}}\ndef f(**options: Unpack[{name}]): ..."
    assert rows(source.format("a: int; b: int"), source.format(keys)) == expected


def overloaded(*forms):
    return "".join(f"@overload\ndef f{form}: ...\n" for form in forms) + "def f(a=None, b=None): ..."


INT, STR, BYTES = "(a: int) -> int", "(a: str) -> str", "(a: bytes) -> bytes"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (overloaded(INT, STR), overloaded(STR, INT), ""),
        (overloaded(INT, STR), overloaded(INT, STR, BYTES), ""),
        (overloaded(INT, STR, BYTES), overloaded(INT, STR), "f overload-removed"),
        (overloaded(INT, STR), overloaded(INT, "(a: str) -> bytes"), "f return-type-changed"),
        (overloaded(INT, STR), "def f(a: int | str) -> int | str: ...", "f return-type-changed"),
        (overloaded(INT, STR), "def f(a): ...", ""),
        ("def f(a: int | str) -> int | str: ...", overloaded(INT, STR), "f undecided"),
        ("def f(a: int | bytes): ...", overloaded(INT, STR), "f parameter-type-changed"),
        ("def f(a: int, c=1): ...", overloaded(INT, STR), "f parameter-removed"),
        ("def f(a, b=None): ...", overloaded("(a)", "(a, b)"), "f undecided"),
        (overloaded("(a, b)", "(a)"), "def f(a, b=None): ...", ""),
        (overloaded("(a=...)", "(a, b)"), overloaded("(a=None)", "(a, b)"), ""),
        (overloaded(INT, STR), overloaded(INT, STR).replace("a=None, b=None", "*args"), ""),
    ],
)
def test_overloads(old, new, expected):
    assert rows(old, new) == expected


MANAGER = "class _M:\n async def __aenter__(self): ...\n async def __aexit__(self, *_): ...\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("async def f(): ...", "def f(): ...", "f async-changed"),
        ("async def f() -> int: ...", "def f() -> int: ...", "f async-changed"),
        ("async def f() -> int: ...", "def f() -> Awaitable[int]: ...", ""),
        ("def f() -> Coroutine[Any, Any, int]: ...", "async def f() -> int: ...", ""),
        ("def f() -> dep.Deferred: ...", "async def f() -> int: ...", "f undecided"),
        ("async def f(): ...", "def f(): return dep.start()", "f undecided"),
        ("async def f(): yield", "def f(): yield", "f async-changed"),
        ("async def f(): yield", "def f() -> AsyncIterator[int]: ...", ""),
        ("async def f(): ...", "async def f(): yield", "f async-changed"),
        ("async def f(): ...", "async def f():\n def inner(): yield", ""),
        ("async def f() -> AsyncIterator[int]: ...", "async def f() -> AsyncIterator[int]: yield", "f undecided"),
        ("@contextmanager\ndef f(): yield", "def f(): yield", "f return-type-changed"),
        ("@contextmanager\ndef f(): yield", "def f(): return dep.Manager()", ""),
        ("@contextmanager\ndef f(): yield", "@asynccontextmanager\nasync def f(): yield", "f async-changed"),
        ("@asynccontextmanager\nasync def f(): yield", f"{MANAGER}def f() -> _M: ...", "f undecided"),
        ("@contextmanager\ndef f() -> Iterator[int]: ...", "@contextmanager\ndef f() -> Generator[int]: ...", ""),
        (
            "@contextmanager\ndef f() -> Iterator[int]: ...",
            "@contextmanager\ndef f() -> Iterator[str]: ...",
            "f return-type-changed",
        ),
    ],
)
def test_results_that_are_awaited_or_entered(old, new, expected):
    assert rows(old, new) == expected
