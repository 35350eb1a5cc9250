"""What is public, and what still resolves."""

import pytest

from tests.surfaces.python.support import changes, rows

F, G = "def f(): ...", "def g(): ..."
FG = f"{F}\n{G}"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (F, "", "f removed"),
        ("def _f(): ...", "", ""),
        (F, f"{F}\ndel f", "f removed"),
        (F, f"{G}\nf = g", "g added"),
        (F, "from dep import f", ""),
        (F, "from dep import *", "f undecided"),
        (F, "from math import *", "f removed"),
        ("def floor(): ...", "from math import *", "floor undecided"),
        (F, "globals().update(dep.table)", "f undecided"),
        (F, "for n in dep.names:\n globals()[n] = 1", "f undecided"),
        (F, "if TYPE_CHECKING:\n def f(): ...", "f removed"),
        (F, "if not TYPE_CHECKING:\n def f(): ...", ""),
        ("if TYPE_CHECKING and dep.ready:\n X = int", "", ""),
        (F, "if __name__ == '__main__':\n def f(): ...", "f removed"),
        (F, "def _load():\n global f\n f = dep.f\n_load()", ""),
        (F, "def _load():\n global f\n f = dep.f", "f removed"),
        (F, "def _add(n): globals()[n] = 1\n_add(dep.name)", "f undecided"),
        (F, "def _add(n): globals()[n] = 1", "f removed"),
        ("X = 1", "with dep.open() as X: pass", ""),
        ("X = 1", "if X := dep.x: pass", ""),
        ("X = 1", "@enum.global_enum\nclass _E(IntEnum): X = 1", ""),
        ("import os\nfrom dep import X", "", ""),
        ("from dep import X as X", "", "X removed"),
        ("import dep as dep", "", "dep removed"),
        ("from dep import X\nX = X", "", "X removed"),
        ("A = B = 1", "A = 1", "B removed"),
        ("A, *B = dep.pair", "A = dep.pair[0]", "B removed"),
        ("__version__ = '1'", "", "__version__ removed"),
        ("__author__ = 'Ada'", "", ""),
        ("T = TypeVar('T')\nlog = logging.getLogger()", "", ""),
        ("for item in dep.items:\n last = item", "", ""),
        ("key: str\nfor key in dep.keys: pass", "", ""),
        ("TOTAL = 0\nwhile dep.more():\n TOTAL = 1", "", "TOTAL removed"),
        ("with dep.lock:\n X = 1", "", "X removed"),
        ("try:\n pass\nfinally:\n X = 1", "", "X removed"),
        ("match dep.mode:\n case 1:\n  X = 1", "", "X removed"),
        ("if dep.fast:\n def f(): ...\nelse:\n def f(): ...", "if dep.fast:\n def f(): ...", ""),
        ("try:\n from dep import f\nexcept ImportError:\n def f(a): ...", "def f(): ...", "f parameter-removed"),
        ("def f(a): ...", "f = None\nif dep.ready:\n def f(): ...", "f parameter-removed"),
    ],
)
def test_one_module(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("test", "is_public"),
    [
        ("sys.version_info >= (3, 9)", True),
        ("sys.version_info < (3, 9)", False),
        ("sys.version_info[0] == 2", False),
        ("sys.version_info.minor > 7", True),
        ("sys.version_info >= dep.OLDEST", True),
        ("PY2", False),
        ("dep.PY3", True),
        ("dep.fast and not PY3", False),
        ("dep.fast or PY2", True),
        ("dep.fast or not dep.slow", True),
        ("dep.VERSION < (3, 2)", False),
        ("dep.VERSION >= (3, 2)", True),
        ("dep.size() < (3, 2)", True),
        ("sys.platform == 'win32'", True),
        ("False", False),
    ],
)
def test_a_branch_for_old_versions_is_not_public(test, is_public):
    assert rows(f"if {test}:\n {F}", "") == ("f removed" if is_public else "")


@pytest.mark.parametrize(
    "listing",
    [
        "__all__ = ['f', 'g']",
        "__all__: list[str] = ['f'] + ['g']",
        "__all__ = ('f',)\n__all__ += ('g',)",
        "__all__ = []\n__all__.append('f')\n__all__.extend(['g'])",
        "__all__ = ['f', 'g', 'h']\n__all__.remove('h')",
        "__all__ = ['f']\n__all__ = [*__all__, 'g']",
        "__all__ = 'f g'.split()",
        "__all__ = [f.__name__, g.__name__]",
        "_NAMES = {'f': 1, **{'g': 2}}\n__all__ = sorted(_NAMES.keys())",
        "__all__ = ['f']\nif dep.ready:\n __all__ += ['g']",
    ],
)
def test_every_spelling_of_all_decides_alone(listing):
    assert rows(f"{FG}\nh = 1\n{listing}", f"{FG}\n__all__ = ['f']") == "g left-all"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (FG, f"{FG}\n__all__ = ['f']", ""),
        (f"{FG}\n__all__ = ['f', 'g']", FG, ""),
        (f"{FG}\n__all__ = ['f']", FG, "g added"),
        (f"{F}\n__all__ = ['f']", f"__all__ = []\ndef _add(f): __all__.append(f.__name__)\n@_add\n{F}\n{G}", ""),
        (f"@dep.public\n{F}\n{G}", "", "f removed"),
        ("__all__ = ['_f']\ndef _f(): ...", "__all__ = []", "_f removed"),
        ("__all__ = ['X']\nfrom dep import X", "__all__ = []", "X removed"),
        (f"{FG}\n__all__ = ['f', 'g']", f"{FG}\n__all__ = [n for n in dir()]", ""),
        (f"{FG}\n__all__ = ['f', 'g']", f"{FG}\n__all__ = ['f'] + dep.__all__", ""),
        (f"{FG}\n__all__ = ['f', 'g']", f"{FG}\n_N = ['f']\n_N.append('g')\n__all__ = _N", ""),
        (f"{FG}\n__all__ = dep.names", f"{F}\n__all__ = dep.names", "g removed"),
    ],
)
def test_all(old, new, expected):
    assert rows(old, new) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"a.py": F}, {"a.py": None}, "a removed"),
        ({"a/__init__.py": F, "a/b.py": F}, {"a/__init__.py": None, "a/b.py": None}, "a removed"),
        ({"a/b.py": F}, {"a/b.py": None}, "a removed"),
        ({"a/_b.py": F}, {"a/_b.py": None}, ""),
        ({}, {"a.py": F}, "a added"),
        ({"a.py": F}, {"a.py": None, "a/__init__.py": F}, ""),
        ({"a.py": F}, {"a.py": None, "a.cpython-311-darwin.so": b""}, ""),
        ({"a.py": F}, {"a.py": None, "_b.py": F, "__init__.py": "from . import _b as a"}, "a added, a removed"),
        ({"a.py": F}, {"a.py": None, "__init__.py": "sys.modules['lib.a'] = dep"}, "a undecided"),
        ({"__init__.py": "from ._a import f", "_a.py": F}, {"_a.py": ""}, "f removed"),
        ({"__init__.py": "from ._a import g as f", "_a.py": G}, {"_a.py": "def g(x): ..."}, "f parameter-required"),
        ({"__init__.py": "from ._a import *", "_a.py": FG}, {"_a.py": F}, "g removed"),
        ({"__init__.py": "from ._a import *", "_a.py": "from ._b import *", "_b.py": F}, {"_b.py": FG}, "g added"),
        ({"__init__.py": "from ._a import *", "_a.py": "from ._b import f", "_b.py": F}, {"_a.py": ""}, "f removed"),
        ({"__init__.py": "from ._a import *", "_a.py": "from ._b import f\nf()", "_b.py": F}, {"_a.py": ""}, ""),
        ({"__init__.py": "from ._a import *", "_a.py": F}, {"__init__.py": ""}, "f removed"),
        ({"a.py": "from ._b import *", "_b.py": F}, {"a.py": ""}, ""),
        ({"a.py": F}, {"a.py": "from ._b import *", "_b.py": F}, ""),
        ({"a.py": F}, {"a.py": "from ._b import *", "_b.py": "from dep import *"}, "a.f undecided"),
        ({"a.py": F}, {"a.py": "from ._b import f", "_b.py": "from .a import f"}, "a.f removed"),
        ({"a.py": F}, {"a.py": "from ._b import *", "_b.py": "from .a import *"}, "a.f removed"),
        ({"a.py": F}, {"a.py": "from . import _built as f"}, ""),
        ({"a/__init__.py": "from .._b import f", "_b.py": F}, {"a/__init__.py": ""}, "a.f removed"),
        ({"a/__init__.py": "from .._b import f\nf()", "_b.py": F}, {"a/__init__.py": ""}, ""),
        ({"a/__init__.py": "from .._b import f\nf()", "_b.py": F}, {"a/__init__.py": "from .._b import f"}, ""),
        ({"__init__.py": "from .f import f", "f.py": F}, {"__init__.py": ""}, "f removed"),
        ({"__init__.py": "from . import a", "a.py": F}, {"__init__.py": ""}, "a submodule-not-loaded"),
        ({"__init__.py": "from . import a\na.f()", "a.py": F}, {"__init__.py": ""}, ""),
        ({"__init__.py": "from . import a", "a.py": F, "_b.py": "import lib.a"}, {"__init__.py": "import lib._b"}, ""),
        ({"__init__.py": "from . import a", "a.py": F}, {"__init__.py": "def __getattr__(n): return load(n)"}, ""),
        (
            {"__init__.py": "from . import a", "a.py": F},
            {"__init__.py": "if TYPE_CHECKING: import lib.a"},
            "a submodule-not-loaded",
        ),
        ({"a.pyx": "", "b.pyx": ""}, {"a.pyx": None}, "a removed"),
        ({"a.py": "from .tests import f", "tests.py": FG}, {"tests.py": F}, "tests.g removed"),
        ({"a.py": "from .tests import f", "tests.py": FG}, {"a.py": ""}, ""),
        ({"a.py": "from dep.tests import f", "tests.py": FG}, {"tests.py": F}, ""),
        (
            {"__init__.py": "from ._a import *\nfrom ._a import __all__", "_a.py": f"{FG}\n__all__ = ['f', 'g']"},
            {"_a.py": f"{FG}\n__all__ = ['f']"},
            "g removed",
        ),
        (
            {"a.py": f"from ._n import NAMES\n{FG}\n__all__ = NAMES", "_n.py": "NAMES = ['f', 'g']"},
            {"_n.py": "NAMES = ['f']"},
            "a.g left-all",
        ),
    ],
)
def test_several_modules(old, new, expected):
    assert rows(old, new) == expected


def test_one_cause_is_one_change_under_its_shortest_path():
    old = {"__init__.py": "from .core import f", "core.py": f"{F}\nalias = f", "api.py": "from .core import f as f"}
    [change] = changes(old, {"core.py": "\ndef f(x): ...\nalias = f"})
    assert change.paths == ("lib.f", "lib.api.f", "lib.core.f", "lib.core.alias")
    assert (change.path, change.line, change.before, change.after) == ("lib/core.py", 2, "f()", "f(x)")


def serving(body, prelude=""):
    lines = "".join(f" {line}\n" for line in body.split("\n"))
    return f"{prelude}\ndef __getattr__(name):\n{lines} raise AttributeError(name)"


IMPORTS_IT = "return getattr(importlib.import_module(_T[name]), name)"


@pytest.mark.parametrize(
    "init",
    [
        serving("if name == 'f':\n from ._a import f\n return f"),
        serving("if name != 'f':\n raise AttributeError\nfrom ._a import f\nreturn f"),
        serving("if name in ('f', 'h'):\n from . import _a\n return getattr(_a, name)"),
        serving("if name == 'h' or name == 'f':\n return _a.f", "from . import _a"),
        serving("if dep.ready and name == 'f':\n return getattr(_a, name)", "from . import _a"),
        serving("match name:\n case 'f':\n  from ._a import f\n  return f"),
        serving("if name == 'f':\n return globals()[f'_{name}']", "from ._a import f as _f"),
        serving("return getattr(_a, name)", "from . import _a"),
        serving("import lib._a as a\nreturn getattr(a, name)"),
        serving(f"if name in _T:\n {IMPORTS_IT}", "_T = {'f': '._a'}"),
        serving(f"try:\n {IMPORTS_IT}\nexcept KeyError:\n pass", "_T = {'f': 'lib._a:f'}"),
        serving("try:\n entry = _T[name]\nexcept KeyError:\n raise\nreturn load(entry)", "_T = {'f': ('_a', 'f')}"),
        serving("if found := _T.get(name):\n return found", "from ._a import f as _f\n_T = {'f': _f}"),
        serving(f"_T = {{'f': '._a'}}\n{IMPORTS_IT}"),
        serving("if name in __all__:\n return load(name)", "__all__ = ['f']\nif TYPE_CHECKING:\n from ._a import f"),
    ],
)
def test_a_served_name_is_followed_to_its_definition(init):
    eager = {"__init__.py": "from ._a import f", "_a.py": F}
    assert [c.kind for c in changes(eager, {"__init__.py": init}) if c.symbol == "lib.f"] == []
    stricter = {"__init__.py": init, "_a.py": "def f(x): ..."}
    assert [c.kind for c in changes(eager, stricter) if c.symbol == "lib.f"] == ["parameter-required"]


@pytest.mark.parametrize(
    ("init", "expected"),
    [
        (serving("if name == 'g':\n return 1"), "f removed, g added"),
        (serving("return importlib.import_module(name)"), "f removed"),
        (serving("return getattr(_a, name)", "from . import _a"), "f removed"),
        (serving("return getattr(dep, name)", "import dep"), "f undecided"),
        (serving("if dep.has(name) or name == 'g':\n return 1"), "f undecided"),
        (serving("return _T[name]", "_T = {}\n_T.update(dep.table)"), "f undecided"),
        (serving("for module, names in _T.items():\n if name:\n  return 1", "_T = {'_a': ['f']}"), ""),
        (serving("return _T[name]", "_L = ['f']\n_T = {n: 1 for n in _L}"), ""),
        (serving("return _T[name]", "_L = ['g']\n_T = {n: 1 for n in _L}"), "f removed, g added"),
        ("from dep import __getattr__", "f undecided"),
        ("__getattr__ = dep.lazy()", "f undecided"),
        ("__getattr__, __dir__ = dep.attach(names={'other': ['f']})", ""),
        ("__getattr__, __dir__ = dep.attach(names={'_a': ['f']})", "f removed"),  # `_a` does not have it.
        ("__getattr__, __dir__ = dep.attach(names={'_a': ['g']})", "f removed, g added"),
    ],
)
def test_getattr_excuses_only_what_it_may_serve(init, expected):
    assert rows({"__init__.py": F, "_a.py": ""}, {"__init__.py": init}) == expected


@pytest.mark.parametrize(
    ("declaration", "expected"),
    [("", "f undecided"), ("if TYPE_CHECKING:\n from ._a import f", "f return-type-changed")],
)
def test_the_types_of_a_served_name_count_where_type_checkers_see_it(declaration, expected):
    old = {"__init__.py": serving(IMPORTS_IT, f"_T = {{'f': '._a'}}\n{declaration}"), "_a.py": "def f() -> int: ..."}
    assert rows(old, {"_a.py": "def f() -> str: ..."}) == expected


def test_a_change_behind_a_lazy_table_is_found():
    old = {"__init__.py": serving(IMPORTS_IT, "_T = {'f': '._a:g'}"), "_a.py": G}
    assert rows(old, {"_a.py": "def g(x): ..."}) == "f parameter-required"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ({"a.pyi": FG}, {"a.pyi": F}, "a.g removed"),
        ({"a.py": FG, "a.pyi": FG}, {"a.pyi": F}, ""),
        ({"a.py": FG, "a.pyi": FG}, {"a.py": F}, "a.g removed"),
        ({"a.py": FG, "a.pyi": FG}, {"a.py": f"{F}\nfrom dep import *"}, ""),
        ({"a.py": F, "a.pyi": F}, {"a.pyi": None}, ""),
        ({"a.py": F, "a.pyi": F}, {"a.py": "def f(x): ...", "a.pyi": "def f(x): ..."}, "a.f parameter-required"),
        ({"a.py": F, "a.pyi": "def f(x=1): ..."}, {"a.pyi": F}, ""),
        ({"a.py": F, "a.pyi": "def f() -> int: ..."}, {"a.pyi": "def f() -> str: ..."}, "a.f return-type-changed"),
        ({"a.py": "f = dep.make()", "a.pyi": F}, {"a.pyi": "def f(x): ..."}, "a.f parameter-required"),
        ({"a.pyi": "def f(x: int = ...): ..."}, {"a.pyi": "def f(x: int = 3): ..."}, ""),
        ({"__init__.pyi": "from ._a import f", "_a.pyi": F}, {"__init__.pyi": ""}, ""),
        ({"a.pyi": "from ._a import *", "_a.pyi": F}, {"a.pyi": ""}, "a.f removed"),
    ],
)
def test_stubs(old, new, expected):
    assert rows(old, new) == expected
