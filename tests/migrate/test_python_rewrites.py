from textwrap import dedent

import pytest

from tests.migrate.support import library

OLD = library(
    """
    import enum
    from os.path import join
    class Mode(enum.Enum):
        SLOW, FAST = 1, 2
    OLD_LIMIT = LIMIT = 3
    def open(host, port=80): ...
    def pad(width, text, fill=" "): ...
    def twice(x): ...
    def drop(x, unused=None): ...
    def relay(*args, **kwargs): ...
    def spread(first, *rest, **options): ...
    def secret(x): ...
    def size(x): ...
    def stop(x): ...
    def doubled(x): ...
    def dump(x): ...
    async def ask(host): ...
    def alias(host): ...
    def dial(host, timeout=5): ...
    def note(title, body=""): ...
    def only(a, b=2): ...
    def wait(seconds=30, mode=Mode.SLOW): ...
    def rest(seconds=None):
        seconds = 3 if seconds is None else seconds
    def hook(call=lambda: 1, n=1): ...
    class Pool:
        def grab(self): ...
        def take(self, n): ...
        def tell(self): ...
        def other(self): ...
        @property
        def length(self): ...
        @classmethod
        def of(cls, n): ...
    """,
    utils="class Cache:\n    size = 1\nclass Edited:\n    size = 1\ndef noop(): ...",
    old="def run(): return 1",
)
NEW = library(
    """
    import enum, json
    class Mode(enum.Enum):
        SLOW, FAST = 1, 2
    LIMIT = 3
    def connect(host, port=80): ...
    def align(text, width, fill=" ", *, side): ...
    def pair(a, b=None, *more, **options): ...
    def _hidden(x): ...
    def open(host, port=80): WARN; return connect(host, port)
    def pad(width, text, fill=" "): WARN; return align(text, width, fill, side="right")
    def twice(x): WARN; return pair(x, x)
    def drop(x, unused=None): WARN; return pair(x)
    def relay(*args, **kwargs): WARN; return pair(*args, **kwargs)
    def spread(first, *rest, **options): WARN; return pair(first, 0, *rest, **options)
    def secret(x): WARN; return _hidden(x)
    def size(x): WARN; return len(x)
    def stop(x): WARN; pair(x)
    def doubled(x): WARN; return pair(x * 2, Mode.FAST)
    def dump(x):
        warnings.warn("Use json.dumps.", DeprecationWarning)
        return json.dumps(x)
    async def query(host): ...
    async def ask(host): WARN; return await query(host)
    def __getattr__(name):
        if name == "alias":
            WARN
            return connect
        raise AttributeError(name)
    def dial(host, *, timeout=5): ...
    def note(title, tags="", body=""): ...
    def only(a, b=2, /): ...
    def wait(seconds=5, mode=Mode.FAST): ...
    def rest(seconds=9): ...
    def hook(call=None, n=2): ...
    class Pool:
        def acquire(self, n=1, block=False): ...
        def fetch(self): ...
        def grab(self): WARN; return self.fetch()
        def take(self, n): WARN; return self.acquire(n, block=True)
        def tell(self): WARN; return pair(self)
        def other(self): WARN; return self._private()
        @property
        def count(self): ...
        @property
        def length(self): WARN; return self.count
        @classmethod
        def build(cls, n, exact): ...
        @classmethod
        def of(cls, n): WARN; return cls.build(n, True)
    """,
    utils="def noop(): ...",
    caches='class Cache:\n    """Now with a docstring."""\n    size = 1\nclass Edited:\n    size = 2',
    new="def run(): return 1",
)

EXPRESSIONS = [
    ("lib.open(*args)", "lib.connect(*args)"),
    ("map(lib.open, hosts)", "map(lib.connect, hosts)"),
    ("lib.relay(1, b=2)", "lib.pair(1, b=2)"),
    ("lib.alias('a')", "lib.connect('a')"),
    ("lib.ask(host)", "lib.query(host)"),
    ("lib.pad(4, 'a')", "lib.align('a', 4, side='right')"),
    ('lib.pad(4, "a", fill = "-")', 'lib.align("a", 4, fill = "-", side="right")'),
    ("lib.pad(f(), g())", 'lib.align(width=f(), text=g(), side="right")'),
    ("lib.pad(1, lib.pad(2, a))", 'lib.align(lib.align(a, 2, side="right"), 1, side="right")'),
    ('f"{lib.pad(1, a)}"', """f"{lib.align(a, 1, side='right')}\""""),
    ("lib.spread(1, 2, key=3)", "lib.pair(1, 0, 2, key=3)"),
    ("lib.drop(x for x in y)", "lib.pair((x for x in y))"),
    ("lib.doubled(a + b)", "lib.pair((a + b) * 2, lib.Mode.FAST)"),
    ("lib.stop(1)", "lib.pair(1)"),
    ("lib.dial('a', 1)", "lib.dial('a', timeout=1)"),
    ("lib.dial(a, n := 1)", "lib.dial(a, timeout=(n := 1))"),
    ("lib.note(a, b)", "lib.note(a, body=b)"),
    ("lib.only(a=1, b=2)", "lib.only(1, 2)"),
    ("lib.wait()", "lib.wait(seconds=30, mode=lib.Mode.SLOW)"),
    ("lib.rest()", "lib.rest(seconds=3)"),
    ("lib.Pool().grab()", "lib.Pool().fetch()"),
    ("lib.Pool().take(2)", "lib.Pool().acquire(2, block=True)"),
    ("lib.Pool().tell()", "lib.pair(lib.Pool())"),
    ("lib.Pool().length", "lib.Pool().count"),
    ("lib.Pool.of(1)", "lib.Pool.build(1, True)"),
]


@pytest.mark.parametrize(("before", "after"), EXPRESSIONS)
def test_a_proved_rewrite(upgrade, before, after):
    migration = upgrade(OLD, NEW, {"app.py": f"import lib\n{before}\n"})
    assert all(hit["automatic"] for hit in migration.report()["hits"])
    assert migration.written("app.py").decode() == f"import lib\n{after}\n"


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("lib.twice(f())", "twice, or drop it"),
        ("lib.drop(1, 2)", "twice, or drop it"),
        ("lib.pad(*args)", "cannot be told"),
        ("map(lib.pad, a, b)", "Only a call"),
        ("result = lib.stop(1)", "another result"),
        ("lib.secret(1)", ""),
        ("lib.size([1])", ""),
        ("lib.Pool().other()", ""),
        ("lib.Pool.take(pool, 1)", "another kind of receiver"),
        ("lib.utils.Edited", "its code differs"),
        ("lib.dial('a', 1, **more)", "cannot be told"),
        ("f'{lib.open(1)=}'", "own text"),
        ("(a or lib.Pool()).grab()", "may also be"),
        ("class A(lib.Pool):\n def grab(self): ...\ndef f(p: lib.Pool): p.grab()", "subclass of yours"),
        ("class A(lib.Pool):\n def f(self): super().grab()", "super()"),
    ],
)
def test_what_is_not_proved_is_left_to_a_person(upgrade, line, why):
    migration = upgrade(OLD, NEW, {"app.py": f"import lib\n{line}\n"})
    [hit] = (hit for hit in migration.report()["hits"] if hit["impact"] != "notice")
    assert not hit["automatic"]
    assert why in hit["message"]
    assert migration.written("app.py").decode() == f"import lib\n{line}\n"


FILES = {
    "a name follows its import": ("from lib import open, dial\nopen(1)", "from lib import connect, dial\nconnect(1)"),
    "a chosen name stays": ("from lib import open as o\no(1)", "from lib import connect as o\no(1)"),
    "a re-export stays": ("from lib import open", "from lib import connect as open"),
    "a name in __all__ stays": (
        "from lib import open\n__all__ = ['open']\nopen(1)",
        "from lib import connect as open\n__all__ = ['open']\nopen(1)",
    ),
    "no name is captured": (
        "from lib import open\ndef f(connect): return open(connect)",
        "from lib import connect as lib_connect\ndef f(connect): return lib_connect(connect)",
    ),
    "an import that is there serves": (
        "from lib import connect\nfrom lib import open\nopen(1)",
        "from lib import connect\nconnect(1)",
    ),
    "a block is not left empty": (
        "from lib import connect\nif a:\n    from lib import open\nopen(1)",
        "from lib import connect\nif a:\n    pass\nconnect(1)",
    ),
    "the old import stays while it is used": (
        "from lib import pad\npad(1, a)\npad(*b)",
        'from lib import pad, align\nalign(a, 1, side="right")\npad(*b)',
    ),
    "a move splits an import": (
        "def f():\n    from lib.utils import noop, Cache  # both\n    return Cache",
        "def f():\n    from lib.caches import Cache\n    from lib.utils import noop  # both\n    return Cache",
    ),
    "a list keeps its layout": (
        "from lib.utils import (\n    Cache,\n    noop,  # stays\n)\nCache",
        "from lib.caches import Cache\nfrom lib.utils import (\n    noop,  # stays\n)\nCache",
    ),
    "an import after a colon": (
        "if a: from lib.utils import Cache, noop",
        "if a: from lib.caches import Cache; from lib.utils import noop",
    ),
    "a module moved": ("from lib.old import run\nrun()", "from lib.new import run\nrun()"),
    "a module moved, and is spelled out": (
        "import lib.old\nlib.old.run(), lib.LIMIT",
        "import lib\nfrom lib.new import run\nrun(), lib.LIMIT",
    ),
    "a module moved, and was imported by name": ("from lib import old\nold.run()", "from lib.new import run\nrun()"),
    "a re-export of another package": ("from lib import join\njoin(a)", "from os.path import join\njoin(a)"),
    "another package that the message names": (
        "import lib\nlib.dump(1), lib.LIMIT",
        "import json\nimport lib\njson.dumps(1), lib.LIMIT",
    ),
    "a star import": ("from lib import *\nopen(1)", "from lib import connect\nfrom lib import *\nconnect(1)"),
    "comments follow their arguments": (
        """
        import lib
        lib.pad(
            4,  # width
            # The text:
            text,  # text
        )
        """,
        """
        import lib
        lib.align(
            text,  # text
            4,  # width
            # The text:
            side="right",
        )
        """,
    ),
    "a chain keeps its lines": (
        "import lib\n(\n    lib.Pool()  # new\n    .take(\n        1\n    )\n)",
        "import lib\n(\n    lib.Pool()  # new\n    .acquire(\n        1,\n        block=True\n    )\n)",
    ),
    "syntax newer than the host's": (
        "import lib\ntype A = int\ndef f[T](x: T):\n    return lib.open(x)",
        "import lib\ntype A = int\ndef f[T](x: T):\n    return lib.connect(x)",
    ),
}


@pytest.mark.parametrize(("before", "after"), FILES.values(), ids=FILES)
def test_imports_are_mended_and_layout_stays(upgrade, before, after):
    assert upgrade(OLD, NEW, {"app.py": before}).written("app.py").decode() == dedent(after)


def test_a_name_that_another_file_takes_from_this_one_stays(upgrade):
    caller = {"compat.py": "from lib import open\nopen(1)", "app.py": "from compat import open\nopen(2)"}
    migration = upgrade(OLD, NEW, caller)
    assert migration.written("compat.py") == b"from lib import connect as open\nopen(1)"
    assert migration.written("app.py").decode() == caller["app.py"]


def test_the_guide_says_what_replaces_each_and_whether_that_is_automatic(upgrade):
    steps = upgrade(OLD, NEW, {}).steps()
    expected = {
        "lib.open": ("lib.connect", True),
        "lib.pad": ("lib.align", True),
        "lib.twice": ("lib.pair", False),
        "lib.size": (None, False),
        "lib.utils.Cache": ("lib.caches.Cache", True),
        "lib.utils.Edited": ("lib.caches.Edited", False),
        "lib.old": ("lib.new", True),
        "lib.Pool.take": ("lib.Pool.acquire", True),
        "lib.dial": (None, True),
        "lib.only": (None, True),
        "lib.wait": (None, True),
    }
    assert {symbol: (steps[symbol]["replacement"], steps[symbol]["automatic"]) for symbol in expected} == expected
    assert steps["lib.Pool.take"]["advice"] == "A call becomes `pool.acquire(n, block=True)`."


def test_one_rewrite_leads_to_the_next(upgrade):
    old = "def a(x): ...\ndef b(x, y): ..."
    new = "def c(y, x): ...\ndef b(x, y): WARN; return c(y, x)\ndef a(x): WARN; return b(x, 1)"
    assert (
        upgrade(library(old), library(new), {"app.py": "import lib\nlib.a(0)"}).written("app.py").endswith(b"c(1, 0)")
    )


def test_a_partial_takes_the_arguments_of_its_function(upgrade):
    kept = "from functools import partial\ndef _path(route, options=None, name=None, sort=0): ...\n"
    kept += "path = partial(_path, sort=1)\n"
    old = kept + "def url(route, options=None, name=None): return path(route, options, name)"
    migration = upgrade(library(old), library(kept), {"app.py": "from lib import url\nurl(1, name=2)"})
    assert migration.written("app.py") == b"from lib import path\npath(1, name=2)"


@pytest.mark.parametrize(("handed_on", "after"), [("y=1, x=x", "b(y=1, x=0)"), ("1, x", "a(0)")])
def test_a_callee_that_changed_too_is_not_given_a_call_that_reads_two_ways(upgrade, handed_on, after):
    old, new = "def a(x): ...\ndef b(x, y): ...", f"def b(y, x): ...\ndef a(x): WARN; return b({handed_on})"
    migration = upgrade(library(old), library(new), {"app.py": "import lib\nlib.a(0)"})
    assert migration.written("app.py").decode() == f"import lib\nlib.{after}"


KEPT = "import functools\nclass Mode:\n    FAST = object()\nSIZE = 4\ndef g(a, b=Mode.FAST): ...\n"


@pytest.mark.parametrize(
    ("old", "new", "before", "after"),
    [
        ("LIMIT = SIZE", "", "lib.LIMIT", "lib.SIZE"),
        ("class A:\n def a(self): ...\n b = a", "class A:\n def a(self): ...", "lib.A().b()", "lib.A().a()"),
        ("class A:\n X = 1\n Y = X", "class A:\n X = 1", "lib.A.Y", "lib.A.X"),
        ("def f(a, b=Mode.FAST): return g(a, b)", "", "map(lib.f, x)", "map(lib.g, x)"),
        ("def f(a, b=SIZE): return g(b, {'k': a})", "", "lib.f(x)", "lib.g(4, {'k': x})".replace("'", '"')),
        (
            "def f(a):\n from lib import g as h\n text = 'old'\n print_warning(text)\n return h(a, 1)",
            "",
            "lib.f(x)",
            "lib.g(x, 1)",
        ),
        ("def f(a, b=[]): return g(a, b)", "", "lib.f(x)", "lib.f(x)"),
        ("def f(a): return g(a if a else 1)", "", "lib.f(x)", "lib.f(x)"),
        ("def f(a): return g(a, 1, 2)", "", "lib.f(x)", "lib.f(x)"),
        ("def f(a, b): return g(g(a), b)", "", "lib.f(x, y())", "lib.f(x, y())"),
        ("def f(a):\n b = 'x'\n return g(a, b)", "", "lib.f(x)", "lib.f(x)"),
        ("@functools.cache\ndef f(a): return g(a)", "", "lib.f(x)", "lib.f(x)"),
        ("def f(a, b): return g(a + b)", "", "lib.f(x,  # why\n y)", "lib.f(x,  # why\n y)"),
        ("def f(a): return g(a, '#')", "", "f'{lib.f(x)}'", "f'{lib.f(x)}'"),
    ],
)
def test_what_the_old_version_proves_of_a_name_that_is_gone(upgrade, old, new, before, after):
    migration = upgrade(library(KEPT + old), library(KEPT + new), {"app.py": f"import lib\n{before}"})
    assert [hit["automatic"] for hit in migration.report()["hits"]] == [before != after]
    assert migration.written("app.py").decode() == f"import lib\n{after}"
