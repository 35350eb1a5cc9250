import pytest

from tests.migrate.support import library

OLD = library(
    """
    from abc import ABC, abstractmethod
    from enum import Enum
    from typing import Optional, Self
    import json
    __version__ = "1"
    LIMIT = 1
    _private = 1
    def gone(): ...
    def aging(): ...
    def send(to, retries=0): ...
    def load(text, loader=None): ...
    def note(title, body=""): ...
    def fetch(key): ...
    def wait(seconds=30): ...
    def count(): return 1
    def register(function): ...
    def parse(text: str | None) -> str: ...
    def join(other): ...
    def build(*args): ...
    def make() -> "Optional[Pool]": ...
    class State(Enum):
        DONE = 1
    class Pool:
        size = 1
        def __init__(self, host=None, proxies=None): ...
        def __enter__(self) -> Self: ...
        def __exit__(self, *error): ...
        def drain_all(self): ...
        def label(self): ...
        def show(self): return self.label()
        @property
        def spare(self) -> "Pool": ...
    class Child(Pool): ...
    class Store(ABC): ...
    shared = Pool()
    """,
    legacy="def run(): ...",
    _inner="def helper(): ...",
)
NEW = library(
    """
    from abc import ABC, abstractmethod
    from enum import Enum
    from typing import Optional, Self
    __version__ = "2"
    def LIMIT(): ...
    def fresh(): ...
    def aging(): WARN
    def send(to): ...
    def load(text, loader): ...
    def note(title, tags="", body=""): ...
    def fetch(name): ...
    def wait(seconds=5): ...
    async def count(): return 1
    def register(function, name): ...
    def parse(text: str) -> str: ...
    def join(*other): ...
    def build(name, *args): ...
    def make() -> "Optional[Pool]": ...
    class State(Enum):
        DONE = 2
    class Pool:
        def __init__(self, host=None): ...
        def __enter__(self) -> Self: ...
        def __exit__(self, *error): ...
        def label(self, context): ...
        def show(self): return self.label(None)
        @property
        def size(self): ...
        @property
        def spare(self) -> "Pool": ...
    class Child(Pool): ...
    class Store(ABC):
        @abstractmethod
        def put(self): ...
    shared = Pool()
    """
)

CALLERS = {
    "imports": """
        import lib.legacy  # breaking
        from lib import (
            send,
            gone as other,  # breaking
        )
        from lib.legacy import run  # breaking
        from lib import aging
        aging()  # deprecation
        other()
        lib.legacy.run()
    """,
    "what was never public": """
        from lib import json  # breaking
        from lib import _private  # breaking
        from lib import _inner  # breaking
        from lib import never_there
    """,
    "star imports": """
        from lib import *
        gone()  # breaking
        send("a", 1)  # breaking
        print("gone")
    """,
    "calls": """
        import lib
        lib.send("a")
        lib.send(
            "a",
            retries=1,  # breaking
        )
        lib.load("a")  # breaking
        lib.load("a", loader=1)
        lib.load(*things)
        lib.note("a", "b")  # breaking
        lib.note("a", body="b")
        lib.fetch("a")
        lib.fetch(key="a")  # breaking
        lib.fetch(name="a")
        lib.wait()  # breaking
        lib.wait(**more)  # notice
        lib.count()  # breaking
        lib.parse(None)  # notice
        lib.join("a")
        lib.build("a", "b")
        lib.build()  # breaking
        alias = lib.send
        alias("a", 1)  # breaking
        options = {"retries": 1}  # breaking
        lib.send("a", **options)
        lib.send("a", **dict(retries=1))  # breaking
        @lib.register  # breaking
        def mine(): ...
    """,
    "values": """
        import lib
        print(lib.LIMIT)  # breaking
        print(lib.State.DONE)  # notice
        print(lib.Pool().size)
        lib.Pool().size = 2  # breaking
        lib.gone = None  # notice
    """,
    "receivers": """
        import typing, lib
        from lib import Pool
        def typed(a: Pool, b: "lib.Pool | None", c: typing.Optional[Pool], d: typing.Union[Pool, None], e: int, f):
            a.drain_all()  # breaking
            b.drain_all()  # breaking
            c.drain_all()  # breaking
            d.drain_all()  # breaking
            e.drain_all()
            f.drain_all()  # notice
            typing.cast(Pool, f).drain_all()  # breaking
        def mine() -> Pool: ...
        mine().drain_all()  # breaking
        lib.make().spare.drain_all()  # breaking
        lib.shared.drain_all()  # breaking
        lib.Child().drain_all()  # breaking
        with Pool() as entered:
            entered.drain_all()  # breaking
        class Holder:
            def __init__(self, pool=None):
                self.pool = pool or Pool()
            @property
            def other(self) -> Pool: ...
            def close(self):
                self.pool.drain_all()  # breaking
                self.other.drain_all()  # breaking
    """,
    "rebinding and shadowing": """
        import lib
        from lib import aging, send
        thing = lib.Pool()
        thing.drain_all()  # breaking
        thing = "text"
        thing.drain_all()
        if flag:
            thing = lib.Pool()
        thing.drain_all()  # notice
        def shadows(aging, *, send):
            aging(), send("a", 1)
        def assigns():
            lib = object()
            return lib.gone
        [aging() for aging in ()]
        (lambda send: send("a", 1))
        class Body:
            aging = aging  # deprecation
            aging()
        def loops():
            for send in ():
                send("a", 1)
            while (pool := lib.Pool()):
                pool.drain_all()  # breaking
            match flag:
                case [aging]:
                    aging()
        def sets():
            global late
            late = lib.Pool()
        late.drain_all()  # breaking
    """,
    "subclasses": """
        import lib, other
        from abc import abstractmethod
        class Mine(lib.Pool):
            def __init__(self):
                super().__init__(proxies=1)  # breaking
                lib.Pool.__init__(self, "host")
                lib.Pool.__init__(self, "host", 1)  # breaking
                self.drain_all()  # breaking
            def label(self): ...  # breaking
        class Own(lib.Pool):
            def drain_all(self): ...  # notice
            def label(self, *more): ...
        Own().drain_all()
        Own(proxies=1)  # breaking
        class Mixed(other.Base, lib.Pool): ...
        Mixed().drain_all()  # notice
        class Relay(lib.Pool):
            def __init__(self, name, **options):
                super().__init__(**options)
        Relay("a", proxies=1)  # breaking
        class Keeper(lib.Pool):
            def __init__(self, **options):
                options.pop("proxies")
                super().__init__(**options)
        Keeper(proxies=1)
        class Memory(lib.Store): ...  # breaking
        class Partial(lib.Store): ...  # notice
        class Disk(Partial):
            def put(self): ...
    """,
    "exceptions as guards": """
        import contextlib, lib
        try:
            from lib import gone  # notice
        except ImportError:
            gone = None
        try:
            from lib import fresh
        except ImportError:
            from lib import gone as fresh  # notice
        try:
            from lib import gone  # breaking
        except ImportError:
            raise SystemExit("Install lib.")
        try:
            from lib import gone  # breaking
        except ModuleNotFoundError:
            pass
        try:
            from vendor.lib import legacy
        except ImportError:
            from lib import legacy  # breaking
        with contextlib.suppress(AttributeError):
            lib.gone()  # notice
        try:
            lib.load("a", loader=1)
        except TypeError:
            lib.load("a")  # notice
        try:
            prepare()
            lib.gone()  # breaking
        except Exception:
            pass
        try:
            def later():
                lib.gone()  # breaking
        except AttributeError:
            pass
        def first():
            try:
                return lib.fresh()
            except AttributeError:
                pass
            return lib.gone()  # notice
    """,
    "an optional library is no guard": """
        try:
            import lib
            HAS_IT = True
        except ImportError:
            lib, HAS_IT = None, False
        if HAS_IT:
            lib.gone()  # breaking
    """,
    "tests as guards": """
        import inspect, sys, typing, lib
        from importlib.metadata import version
        from elsewhere import LIB_V2
        IS_OLD: bool = lib.__version__ < "2"
        try:
            from lib import fresh
            IS_NEW = True
        except ImportError:
            IS_NEW = False
        def is_old():
            return version("lib") < "2"
        if IS_OLD: lib.gone()  # notice
        if not IS_NEW: lib.gone()  # notice
        if is_old(): lib.gone()  # notice
        if not LIB_V2: lib.gone()  # notice
        lib.fresh() if hasattr(lib, "fresh") else lib.gone()  # notice
        hasattr(thing, "gone") and lib.gone()  # notice
        if "retries" in inspect.signature(lib.send).parameters: lib.send("a", 1)  # notice
        if typing.TYPE_CHECKING: from lib import gone  # notice
        if sys.version_info > (3,): lib.gone()  # breaking
        if not hasattr(lib, "send"): lib.gone()  # notice
        if hasattr(thing, "other"): lib.gone()  # breaking
        try:
            from lib import send
            HAS_SEND = True
        except ImportError:
            HAS_SEND = lib.gone  # notice
        if not HAS_SEND: lib.gone()  # notice
        def early():
            if hasattr(lib, "fresh"):
                return lib.fresh()
            return lib.gone()  # notice
    """,
}


@pytest.mark.parametrize("caller", CALLERS.values(), ids=CALLERS)
def test_just_the_lines_that_are_hit(upgrade, caller):
    upgrade(OLD, NEW, {"app.py": caller}).assert_hits_as_marked()


def test_the_library_is_followed_through_the_callers_own_modules(upgrade):
    caller = {
        "src/shop/__init__.py": "from .pools import pool",
        "src/shop/flags.py": "import lib\nIS_OLD = lib.__version__ < '2'",
        "src/shop/pools.py": "from lib import Pool, send\npool = Pool()\nclass Base(Pool): ...",
        "src/shop/views.py": """
            from . import pool, pools
            from .flags import IS_OLD
            from shop.pools import Base, send
            pool.drain_all()  # breaking
            pools.pool.drain_all()  # breaking
            send("a", 1)  # breaking
            if IS_OLD:
                send("a", 1)  # notice
            class Mine(Base):
                def close(self):
                    self.drain_all()  # breaking
        """,
        "tests/test_shop.py": "from shop.pools import *\npool.drain_all()  # breaking",
        "unrelated.py": "pool.drain_all()",
        "lib/__init__.py": "from lib import gone",
    }
    upgrade(OLD, NEW, caller).assert_hits_as_marked()


def test_a_module_that_computes_names_still_loses_one_that_it_had_to_spell(upgrade):
    computed = "for key in compute(): globals()[key] = 1\n"
    caller = "import lib\nlib.SPELLED  # breaking\nlib.MENTIONED  # notice\nlib.COMPUTED"
    old, new = computed + "SPELLED = MENTIONED = 1", computed + "NAMES = ['MENTIONED']"
    upgrade(library(old), library(new), {"app.py": caller}).assert_hits_as_marked()


def test_a_name_that_left_all_is_lost_only_to_a_star_import(upgrade):
    old, new = (f"__all__ = {names}\ndef send(): ..." for names in (["send"], []))
    caller = {"star.py": "from lib import *\nsend()  # breaking", "plain.py": "from lib import send\nsend()"}
    upgrade(library(old), library(new), caller).assert_hits_as_marked()


def test_a_hit_goes_by_the_symbol_of_its_step(upgrade):
    report = upgrade(OLD, NEW, {"app.py": "from lib import Child, _private\nChild(proxies=1).drain_all()"}).report()
    symbols = {hit["symbol"] for hit in report["hits"]}
    assert symbols == {"lib._private", "lib.Pool.__init__", "lib.Pool.drain_all"}
    assert symbols <= {step["symbol"] for step in report["steps"]}


def test_passing_a_newly_deprecated_parameter_is_a_notice(upgrade):
    new = """
        def send(to, fast=None):
            if fast is not None:
                warnings.warn("The `fast` parameter is deprecated.", DeprecationWarning)
    """
    caller = "import lib\nlib.send(1)\nlib.send(1, fast=True)  # notice"
    upgrade(library("def send(to, fast=True): ..."), library(new), {"app.py": caller}).assert_hits_as_marked()


def test_overrides_and_members_that_were_never_public(upgrade):
    old = """
        from abc import ABC, abstractmethod
        class Sink(ABC):
            _flag = 1
            def _hook(self): ...
            def close(self): ...
            @abstractmethod
            def write(self, text): ...
    """
    new = """
        from abc import ABC, abstractmethod
        class Sink(ABC):
            async def close(self): ...
            @abstractmethod
            def write(self, text, end=""): ...
    """
    caller = """
        import dataclasses, lib
        class Mine(lib.Sink):
            def write(self, text): ...  # breaking
            def close(self):  # breaking
                self._hook()  # breaking
                self._flag  # notice
        class Ready(lib.Sink):
            def write(self, text, **options): ...
            async def close(self): ...
    """
    upgrade(library(old), library(new), {"app.py": caller}).assert_hits_as_marked()


def test_a_constructor_of_the_callers_own_answers_for_its_arguments(upgrade):
    caller = """
        import dataclasses, lib
        @dataclasses.dataclass
        class Data(lib.Pool): ...
        class Plain(lib.Pool):
            def __init__(self, proxies): ...
        class Keeps(lib.Pool):
            def __init__(self, **options):
                self.options = options
        class Sorts(lib.Pool):
            def __init__(self, **options):
                tidy(options)
                super().__init__(**options)
        Data(proxies=1), Plain(proxies=1), Keeps(proxies=1), Sorts(proxies=1)
    """
    upgrade(OLD, NEW, {"app.py": caller}).assert_hits_as_marked()
