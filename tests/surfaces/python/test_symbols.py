"""Listing the API, finding one symbol, and a caller's uses."""

import pytest

from tests.surfaces import support
from tests.surfaces.python.support import api, package

LIBRARY = {
    "__init__.py": "from .pool import Pool\nfrom .shift import shift\nfrom dep import Url as Url\nLIMIT: int = 10",
    "shift.py": "async def shift(a, /, b: int = 1, *rest, c=f'{dep.x}', **options) -> str: ...",
    "pool.py": """
        class _Base:
            def close(self, *, force=False): ...
        class Pool(_Base, dep.Base):
            class State(Enum):
                OPEN = 1
            def __init__(self, size, /): self.size = size
            @property
            def busy(self) -> int: ...
            def _grow(self): ...
        @dataclass
        class Lease:
            seconds: int = 1
    """,
    "_hidden.py": "def f(): ...",
}


def test_the_listing_is_the_same_on_every_host():
    assert {symbol.name: symbol.signature for symbol in api(LIBRARY).symbols()} == {
        "lib": "module",
        "lib.LIMIT": "LIMIT: int",
        "lib.Pool": "class Pool(_Base, dep.Base)",
        "lib.Pool.State": "class State(Enum)",
        "lib.Pool.State.OPEN": "OPEN = 1",
        "lib.Pool.__init__": "__init__(size, /)",
        "lib.Pool.busy": "busy: int (property)",
        "lib.Pool.close": "close(*, force=False)",
        "lib.Pool.size": "size",
        "lib.Url": "Url",
        "lib.pool": "module",
        "lib.pool.Lease": "class Lease",
        "lib.pool.Lease.__init__": "__init__(seconds: int = 1)",
        "lib.pool.Lease.seconds": "seconds: int",
        "lib.shift": "async shift(a, /, b: int = 1, *rest, c=f'{dep.x}', **options) -> str",
    }


def test_every_listed_symbol_is_found_under_each_of_its_paths():
    library = api(LIBRARY)
    symbols = [symbol for symbol in library.symbols() if symbol.signature != "module"]
    assert any(symbol.aliases for symbol in symbols)
    for symbol in symbols:
        for path in (symbol.name, *symbol.aliases):
            found = library.find(path)
            assert (found.name, found.path, found.line) == (path, symbol.path, symbol.line)


@pytest.mark.parametrize(
    "path", ["other", "lib._hidden.f", "lib.missing", "lib.Pool.missing", "lib.Pool._grow", "lib.LIMIT.real"]
)
def test_what_is_not_public_is_not_found(path):
    assert api(LIBRARY).find(path) is None


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("def f(a: list['dep.A'] | None) -> Callable[[ext.B], int]: ...", ("dep.A", "ext.B")),
        ("from dep.models import A as B\n_Alias = Optional[B]\nf: _Alias", ("dep.models.A",)),
        ("_T = TypeVar('_T', bound=dep.A)\ndef f(a: _T): ...", ("dep.A",)),
        ("if TYPE_CHECKING:\n from dep import A\ndef f() -> 'A': ...", ("dep.A",)),
        ("class f(dep.Base): ...", ("dep.Base",)),
        ("def f(_a: dep.A, b=dep.B): ...", ()),
        ("import cgi, tomllib, typing_extensions as e\ndef f(a: cgi.A, b: tomllib.B) -> e.Buffer: ...", ()),
        ("from lib._native import A\ndef f(a: A): ...", ()),
    ],
)
def test_foreign_types(source, expected):
    assert api(source).find("lib.f").foreign_types == expected


@pytest.mark.parametrize(
    ("caller", "expected"),
    [
        ("import lib\nlib.pool.Lease()", {("lib", 1), ("lib", 2), ("lib.pool", 2), ("lib.pool.Lease", 2)}),
        ("from lib import shift as s\n\ns(1)", {("lib.shift", 1), ("lib.shift", 3)}),
        ("from lib import *\nshift", {("lib.shift", 2)}),
        ("from lib import Pool\np = Pool(1)\np.close()", {("lib.Pool", 1), ("lib.Pool", 2), ("lib.Pool.close", 3)}),
        ("from lib import Pool\nwith Pool(1) as p: p.busy", {("lib.Pool", 1), ("lib.Pool", 2), ("lib.Pool.busy", 2)}),
        (
            "from lib import Pool\ndef f(p: Pool, q): p.busy, q.size",
            {("lib.Pool", 1), ("lib.Pool", 2), ("lib.Pool.busy", 2)},
        ),
        ("from ext import shift\nshift()  # lib.shift", set()),
    ],
)
def test_uses(caller, expected):
    library = support.api_of("python", package(LIBRARY) | {"examples/demo.py": caller, "examples/a.txt": caller})
    assert {(use.symbol, use.line) for use in library.uses("examples/demo.py")} == expected
    assert not library.uses("examples/a.txt")


def test_a_symbol_has_its_sort_and_its_parameters():
    source = "LIMIT = 1\ndef package_info(a, *, b): ...\nclass C:\n def __init__(self, size): ...\n def m(self, c): ..."
    assert {symbol.name: (symbol.sort, symbol.parts) for symbol in api(source).symbols()} == {
        "lib": ("module", ()),
        "lib.LIMIT": ("value", ()),
        "lib.package_info": ("function", ("a", "b")),
        "lib.C": ("class", ("size",)),
        "lib.C.__init__": ("member", ("size",)),
        "lib.C.m": ("member", ("c",)),
    }


@pytest.mark.parametrize(
    ("body", "deprecated"),
    [
        ("'''Sends.\n\n :param old: Deprecated.\n :param new: Serves for old.\n '''", {"old"}),
        ("'''Sends.\n\n Args:\n  old (int): Size.\n   .. deprecated:: 1.0\n  new: Serves for old.\n '''", {"old"}),
        ("'''Sends.\n\n .. deprecated:: 1.0\n  The old parameter will go. Use new.\n '''", {"old"}),
        ("if old: warnings.warn('That will go.', DeprecationWarning)", {"old"}),
        ("if old and not new: warnings.warn('old will go, use new.', FutureWarning)", {"old"}),
        ("del old  # deprecated", {"old"}),
        ("if old: warnings.warn('That is slow.')", set()),
        ("'''Lists the deprecated hosts.'''", set()),
    ],
)
def test_a_parameter_is_deprecated_on_its_own(body, deprecated):
    symbol = api(f"def f(old=None, new=None):\n {body}").find("lib.f")
    assert (set(symbol.deprecated_parts), symbol.deprecation) == (deprecated, None)


def test_a_class_may_deprecate_a_parameter_of_its_constructor():
    source = "class C:\n '''A pool.\n\n :param old: Deprecated.\n '''\n def __init__(self, old, new): ..."
    assert set(api(source).find("lib.C.__init__").deprecated_parts) == {"old"}


@pytest.mark.parametrize(
    ("header", "is_sealed"),
    [
        ("class C:\n '''Do not implement this yourself.'''", True),
        ("class C:\n '''New methods may therefore be added.'''", True),
        ("class C:\n '''It is implemented by the framework, not by users.'''", True),
        ("class C:\n '''Methods may not be added.'''", False),
        ("class C:\n '''@sealed'''", True),
        ("@dep.sealed\nclass C:", True),
        ("class C:\n '''Implement this.'''", False),
    ],
)
def test_a_sealed_class_seals_its_members(header, is_sealed):
    assert api(f"{header}\n def m(self): ...").find("lib.C.m").sealed is is_sealed
