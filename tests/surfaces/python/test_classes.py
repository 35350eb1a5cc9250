"""Members, bases, and what subclasses and implementations must do."""

import pytest

from tests.surfaces.python.support import api, changes, in_class, rows

METHOD = "def m(self): ..."
GETTER = "@property\ndef x(self): ..."
SETTER = f"{GETTER}\n@x.setter\ndef x(self, value): ..."
ATTRIBUTE = "def __init__(self): self.x = 1"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (METHOD, "pass", "C.m removed"),
        ("pass", METHOD, "C.m added"),
        ("def _m(self): ...", "pass", ""),
        ("import os", "pass", ""),
        (METHOD, "def n(self): ...\nm = n", "C.n added"),
        (METHOD, "def _n(self, a): ...\nm = _n", "C.m parameter-required"),
        (METHOD, "def __getattr__(self, name): ...", "C.m undecided"),
        (METHOD, "m = dep.delegate('m')", ""),
        (METHOD, "@staticmethod\ndef m(): ...", ""),
        (METHOD, "@classmethod\ndef m(cls): ...", ""),
        (METHOD, "@staticmethod\ndef m(self): ...", "C.m parameter-required"),
        ("@staticmethod\ndef m(a): ...", "def _n(a): ...\nm = staticmethod(_n)", ""),
        ("@staticmethod\ndef m(): ...", METHOD, "C.m needs-instance"),
        ("@classmethod\ndef m(cls): ...", f"@dep.hybrid\n{METHOD}", ""),
        (METHOD, f"@final\n{METHOD}", "C.m made-final"),
        (METHOD, f"@functools.cached_property\n{METHOD}", "C.m kind-changed"),
        (GETTER, "def x(self): ...", "C.x kind-changed"),
        (GETTER, "@dep.lazy\ndef x(self): ...", "C.x undecided"),
        (GETTER, "x = property(lambda self: 1)", ""),
        (GETTER, "x = property(dep.getter)", ""),
        (GETTER, SETTER, ""),
        (SETTER, f"{SETTER}\n@x.deleter\ndef x(self): ...", ""),
        (SETTER, "def _get(self): ...\nx = property(_get)", "C.x made-read-only"),
        (SETTER, "def _get(self): ...\nx = property(_get, dep.put)", ""),
        (SETTER.replace("value", "value: int | str"), SETTER.replace("value", "value: int"), "C.x type-changed"),
        (SETTER.replace("value", "value: int"), SETTER.replace("value", "value: int | str"), ""),
        ("@functools.cached_property\ndef x(self): ...", GETTER, ""),
        (f"{SETTER}\n@x.deleter\ndef x(self): ...", SETTER, "C.x made-read-only"),
        ("x: int = 1", "x: Final[int] = 1", "C.x undecided"),
        ("SIZE: int = 1", "SIZE: Final[int] = 1", ""),
        ("def __init__(self, *a): super().__init__(*a)", "pass", "C.__init__ undecided"),
        (ATTRIBUTE, GETTER, "C.x made-read-only"),
        (ATTRIBUTE, "x = 1", ""),
        (ATTRIBUTE, "__slots__ = ('x',)", ""),
        (ATTRIBUTE, "__slots__ = {'x': 'y'}", ""),
        (ATTRIBUTE, "def __init__(this): _, this.x = 1, 2", ""),
        (ATTRIBUTE, "def __init__(self):\n with dep.open() as self.x: pass", ""),
        (ATTRIBUTE, "def __init__(self): object.__setattr__(self, 'x', 1)", ""),
        (ATTRIBUTE, "def __init__(self): self.__dict__['x'] = 1", ""),
        (ATTRIBUTE, "def __new__(cls):\n made = dep.make()\n made.x = 1", ""),
        (ATTRIBUTE, "def __init__(self): self.__dict__.update(dep.table)", "C.x undecided"),
        (ATTRIBUTE, "def __init__(self): setattr(self, dep.name, 1)", "C.x undecided"),
        (ATTRIBUTE, "def __init__(self): dep.x = 1; print(self, 'x', 1)", "C.x removed"),
        (ATTRIBUTE, "@staticmethod\ndef _fill(to): to.x = 1", "C.x removed"),
        ("SIZE = 1", "def __init__(self): self.SIZE = 1", "C.SIZE needs-instance"),
        ("x = 1", ATTRIBUTE, ""),
        ("x: int", "def __init__(self): self.x: str = ''", "C.x type-changed"),
        ("x: int", "@property\ndef x(self) -> int | None: ...", "C.x made-read-only, C.x type-changed"),
        ("x: int | None", "x: int", ""),
        ("x: dep.A", "x: dep.B", "C.x undecided"),
        ("class D:\n def m(self): ...", "class D: ...", "C.D.m removed"),
        ("class D: ...", "D = dep.D", "C.D undecided"),
        ("class D:\n def m(self): ...", "class _E: ...\nD = _E", "C.D.m removed"),
        ("class _D:\n def m(self): ...\nform = _D", "class _E: ...\nform = _E", "C.form value-changed"),
        ("def __len__(self): ...", "pass", "C.__len__ removed"),
        ("def __str__(self): ...\ndef __eq__(self, o): ...\ndef __del__(self): ...", "pass", ""),
        ("def __iter__(self): ...\ndef __contains__(self, x): ...", "def __iter__(self): ...", ""),
        ("def __add__(self, o): ...\n__radd__ = __add__", "def __add__(self, o): ...", "C.__radd__ removed"),
        ("def __lt__(self, o): ...", "pass", "C.__lt__ removed"),
        ("__match_args__ = ()", "pass", ""),
        ("def __hash__(self): ...", "pass", ""),
        ("pass", "__hash__ = None", "C made-unhashable"),
        ("pass", "def __eq__(self, o): ...", "C undecided"),
        ("def __eq__(self, o): ...", "def __eq__(self, o): ...\n__hash__ = None", ""),
        ("def __init__(self, a): ...", "def __new__(cls, a): ...", ""),
        ("def __init__(self, a): ...", "pass", "C.__init__ parameter-removed"),
        (
            "def __init__(self, a): ...",
            "def __new__(cls, *a, **k): ...\ndef __init__(self): ...",
            "C.__init__ parameter-removed",
        ),
    ],
)
def test_members(old, new, expected):
    assert rows(in_class(old), in_class(new)) == expected


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("class C: ...\nC.m = dep.m", ""),
        ("class C: ...\nsetattr(C, dep.name, 1)", "C.m undecided"),
        ("class C: ...\nfor _n in 'l', 'm': setattr(C, _n, dep.f)", "C.l added"),
        ("class C: ...\nfor _n in dep.names: setattr(C, f'on_{_n}', dep.f)", "C.m removed"),
        ("class C:\n for _n in dep.names: locals()[_n] = dep.f", "C.m undecided"),
        ("class C:\n def __getattr__(self, name): return getattr(self._inner, name)", "C.m undecided"),
        ("class C:\n def __getattr__(self, name):\n  if name == 'm': return 1\n  raise AttributeError", ""),
        ("class C:\n def __getattr__(self, name):\n  if name == 'n': return 1\n  raise AttributeError", "C.m removed"),
        ("def _tag(cls):\n cls.tag = 1\n return cls\n@_tag\nclass C: ...", "C.m removed"),
        ("def _tag(cls):\n cls.m = 1\n return cls\n@_tag\nclass C: ...", "C.m undecided"),
        ("import xml.dom.minidom as x\nclass C(x.Element): ...", "C.m removed"),
        ("@dep.fill\nclass C: ...", "C.m undecided"),
        ("class C(metaclass=dep.Meta): ...", "C.m undecided"),
        ("@dataclass\nclass C: ...", "C undecided, C.m removed"),
        ("class C(dep.Base): ...", "C.m undecided"),
        ("class C(dict): ...", "C.m removed"),
        (f"class _B:\n {METHOD}\n_A = _B\nclass C(_A): ...", ""),
        (f"class _B:\n {METHOD}\nclass C(dep.with_metaclass(type, _B)): ...", ""),
        (f"class B:\n {METHOD}\nclass C(B): ...", "B added"),
        ("class B:\n def m(self, a): ...\nclass C(B): ...", "B added, C.m parameter-required"),
        ("C = dep.make_class()", "C undecided"),
        ("C = 1", "C kind-changed"),
    ],
)
def test_a_method_that_leaves_the_class_body(new, expected):
    assert rows(in_class(METHOD), new) == expected


BASE = f"class B:\n {METHOD}\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("B", "", "C base-removed"),
        ("B", "dep.Base", "C undecided"),
        ("B", "Exception, B", ""),
        ("KeyError", "LookupError", "C base-removed"),
        ("LookupError", "KeyError", ""),
        ("IOError", "OSError", ""),
        ("Exception", "BaseException", "C base-removed"),
        ("dict", "collections.OrderedDict", ""),
        ("dict", "collections.UserDict", "C base-removed"),
        ("dep.Error", "Exception", "C base-removed"),
        ("dep.Error", "dep.Fault", "C undecided"),
        ("dep._Hidden", "", ""),
        ("Sized", "", ""),
        ("ABC", "metaclass=abc.ABCMeta", ""),
    ],
)
def test_bases(old, new, expected):
    assert rows(f"{BASE}class C({old}): ...", f"{BASE}class C({new}): ...") == expected


@pytest.mark.parametrize(
    ("constructor", "expected"),
    [
        ("self, message", ""),
        ("self, message, code=0", "C.__init__ extended"),
        ("self, message, code", "C.__init__ parameter-required"),
    ],
)
def test_an_exception_is_still_built_from_a_message(constructor, expected):
    written = in_class(f"def __init__({constructor}): ...", header="class C(Exception)")
    assert rows("class C(Exception): ...", written) == expected


def test_an_inherited_change_is_reported_once_on_the_first_public_class():
    heirs = {"heirs.py": "from ._base import B\nclass C(B): ...\nclass D(B): ...\nclass E(C):\n def n(self): ..."}
    [change] = changes(heirs | {"_base.py": BASE}, {"_base.py": "class B: ..."})
    assert change.paths == ("lib.heirs.C.m", "lib.heirs.D.m")
    assert rows(f"{BASE}class C(B): ...", "class B: ...\nclass C(B): ...") == "B.m removed"
    assert rows(f"{BASE}class C(B):\n {METHOD}", f"{BASE}class C(B): ...") == ""


def test_the_method_resolution_order_decides():
    bases = f"class _A:\n {METHOD}\nclass _B(_A): ...\nclass _D(_A):\n def m(self, a): ...\n"
    assert rows(f"{bases}class C(_B): ...", f"{bases}class C(_B, _D): ...") == "C.m parameter-required"
    assert rows(f"{bases}class C(_D): ...", f"{bases}class C(_B, _D): ...") == ""


def test_a_subclass_may_add_a_setter_to_an_inherited_property():
    base = in_class(GETTER, header="class B")
    heir = in_class("@B.x.setter\ndef x(self, value): ...", header="class C(B)")
    assert rows(base + heir, f"{base}class C(B): ...") == "C.x made-read-only"


ABSTRACT = "@abstractmethod\ndef m(self, a: int) -> object: ..."
TYPED = "def m(self, a: int) -> object: ..."


@pytest.mark.parametrize(
    ("base", "old", "new", "expected"),
    [
        ("ABC", "pass", "@abstractmethod\ndef _hook(self): ...", "C._hook member-required"),
        ("ABC", "pass", "@property\n@abstractmethod\ndef x(self): ...", "C.x member-required"),
        ("ABC", ABSTRACT, TYPED, ""),
        ("ABC", ABSTRACT, ABSTRACT.replace("int", "int, b=1"), "C.m implementers-must-accept"),
        ("ABC", ABSTRACT, ABSTRACT.replace("int", "int | str"), ""),
        ("ABC", TYPED, TYPED.replace("int", "int, b=1"), "C.m extended"),
        ("Protocol", "pass", "x: int", "C.x member-required"),
        ("Protocol", "pass", "__slots__ = ()", ""),
        ("Protocol", TYPED, "pass", "C.m removed"),
        ("Protocol", TYPED, TYPED.replace("int", "int | str"), "C.m implementers-must-accept"),
        ("Protocol", TYPED, TYPED.replace("object", "str"), "C.m return-type-changed"),
        ("Protocol", METHOD, "def m(self) -> str: ...", ""),
        ("asyncio.Protocol", "pass", METHOD, "C.m added"),
    ],
)
def test_what_implementers_must_supply(base, old, new, expected):
    assert rows(in_class(old, header=f"class C({base})"), in_class(new, header=f"class C({base})")) == expected


VARIABLES = "K, V, D = TypeVar('K'), TypeVar('V'), TypeVar('D', default=int)\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("class C(Generic[K])", "class C(Generic[K, V])", "C type-changed"),
        ("class C(Generic[K])", "class C(Generic[K, D])", ""),
        ("class C(Generic[K])", "class C(Generic[K, dep.T])", ""),
        ("class C(Generic[K])", "class C", "C type-changed"),
        ("class C(Generic[K])", "class C(dep.Base[K])", ""),
        ("class C", "class C(Generic[K])", ""),
        ("class C(Generic[K])", "class C[K, V]", "C type-changed"),
        ("class C[K]", "class C[K, V = int]", ""),
        ("@runtime_checkable\nclass C(Protocol)", "class C(Protocol)", "C kind-changed"),
        ("class C(Enum)", "@final\nclass C(Enum)", ""),
        ("@final\nclass C", "class C", ""),
    ],
)
def test_class_headers(old, new, expected):
    assert rows(f"{VARIABLES}{old}: ...", f"{VARIABLES}{new}: ...") == expected


def test_total_ordering_supplies_comparisons():
    less, most = "def __lt__(self, o): ...", "def __le__(self, o): ..."
    assert "removed" not in rows(in_class(less, most), in_class(less, header="@functools.total_ordering\nclass C"))
    assert rows(in_class(less, most), in_class(less)) == "C.__le__ removed"


def test_a_class_that_type_checkers_see_otherwise_is_not_mixed_up_with_itself():
    twice = "if TYPE_CHECKING:\n class C: a: int\nelse:\n class C(NamedTuple): a: str\n"
    assert rows(f"{twice}def f() -> C: ...", f"{twice}def f() -> tuple[str]: ...") == "f return-type-changed"


@pytest.mark.parametrize(
    ("member", "expected"),
    [
        ("pass", "logger.m removed"),
        ("def m(self, text): ...", "logger.m parameter-required"),
        ("@deprecated('Use n.')\ndef m(self): ...", "logger.m deprecated"),
        (f"{METHOD}\ndef n(self): ...\ndef __init__(self, core=None): ...", ""),
    ],
)
def test_an_instance_of_a_private_class_answers_for_its_methods(member, expected):
    init = "from ._core import C as _C\nlogger = _C()"
    assert rows({"__init__.py": init, "_core.py": in_class(METHOD)}, {"_core.py": in_class(member)}) == expected


def test_a_method_of_an_instance_is_found_with_its_deprecation():
    source = in_class(f"@deprecated('Use n.')\n{METHOD}", header="class _C") + "logger = _C()"
    assert api(source).find("lib.logger.m").deprecation.message == "Use n."
