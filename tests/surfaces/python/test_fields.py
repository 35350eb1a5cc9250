"""Classes that are generated from their fields, and enums."""

import pytest

from tests.surfaces.python.support import in_class, rows

DATACLASS, ATTRS, MODEL = "@dataclass\nclass C", "@attrs.define\nclass C", "class C(BaseModel)"
TUPLE, DICT = "class C(NamedTuple)", "class C(TypedDict)"


@pytest.mark.parametrize(
    ("header", "old", "new", "expected"),
    [
        (DATACLASS, "a: int", "a: int; b: int = 1", "C.b added"),
        (DATACLASS, "a: int", "a: int; b: int", "C.__init__ parameter-required"),
        (DATACLASS, "a: int; b: int", "a: int", "C.b removed"),
        (DATACLASS, "a: int; b: int", "b: int; a: int", "C.__init__ parameter-moved"),
        (DATACLASS, "a: int = 1", "a: int = 2", "C.__init__ default-changed"),
        (DATACLASS, "a: int = 1", "a: int = field(default=1, repr=False)", ""),
        (DATACLASS, "a: int = 1", "a: int = field(default=1, init=False)", "C.__init__ parameter-removed"),
        (DATACLASS, "a: list = field(default_factory=list)", "a: list = field(default_factory=lambda: [])", ""),
        (DATACLASS, "a: int", "_: KW_ONLY; a: int", "C.__init__ parameter-restricted"),
        (DATACLASS, "a: int", "a: InitVar[int]", ""),
        (DATACLASS, "a: int", "a: str", "C.a type-changed"),
        (DATACLASS, "a: int | None", "a: int", "C.__init__ parameter-type-changed"),
        (ATTRS, "a: int", "_a: int", "C.a removed"),
        (ATTRS, "_a: int", "_b: int = attrs.field(alias='a')", ""),
        (ATTRS, "a: list = attrs.Factory(list)", "a: list = attrs.field(factory=list)", ""),
        (ATTRS, "a: int | str", "a: int = attrs.field(converter=int)", ""),
        (ATTRS, "a: int = 1", "a: int = attrs.field()\n@a.default\ndef _a(self): ...", ""),
        (ATTRS, "a: int = 1", "a: int = attrs.field(default=1, kw_only=True)", "C.__init__ parameter-restricted"),
        ("@attr.s\nclass C", "a = attr.ib()", "a = attr.ib(); b: int", "C.b added"),
        (MODEL, "a: int", "b: int = 1; a: int", "C.b added"),
        (MODEL, "a: int", "a: int; b: int | None", "C.__init__ parameter-required"),
        (MODEL, "a: int", "a: int; _b: int", ""),
        (MODEL, "a: int\ndef dict(self): ...", "a: int", ""),
        (MODEL, "a: int\n@dep.field_validator('a')\ndef check(cls, a): ...", "a: int", ""),
        (MODEL, "class Config: ...", "model_config = {}", ""),
        (MODEL, "a: int = 1", "a: int = ...", "C.__init__ parameter-required"),
        (MODEL, "a: int = 1", "a: Annotated[int, Field(gt=0)] = 1", ""),
        (MODEL, "a: int = 1", "a: int = Field(2)", "C.__init__ default-changed"),
        (MODEL, "a: int = 1", "a: int = Field(1, alias='A')", "C.__init__ extended, C.__init__ parameter-removed"),
        (
            MODEL,
            "a: int",
            "a: int = Field(alias='A'); model_config = dict(populate_by_name=True)",
            "",
        ),
        (
            MODEL,
            "a: int\nclass Config: ...",
            "a: int\nclass Config: frozen = True",
            "C made-read-only",
        ),
        ("class C(dep.Struct)", "a: int", "b: int; a: int", "C.__init__ parameter-moved"),
        (TUPLE, "a: int; b: int", "b: int; a: int", "C.__init__ parameter-moved"),
        (TUPLE, "a: int", "a: int\ndef m(self): ...", "C.m added"),
        (DICT, "a: int; b: int", "b: int; a: int", ""),
        (DICT, "a: int; b: int", "a: int", "C.b removed"),
        (DICT, "a: NotRequired[int]", "a: int", "C.__init__ parameter-required"),
        (DICT, "a: int", "a: str", "C.a type-changed"),
        (DICT, "a: int", "a: int | str", "C.a undecided"),
        ("class C(TypedDict, total=False)", "a: int", "a: int; b: int", "C.b added"),
        ("class C(TypedDict, total=False)", "a: int", "a: Required[int]", "C.__init__ parameter-required"),
    ],
)
def test_fields(header, old, new, expected):
    assert rows(in_class(old, header=header), in_class(new, header=header)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("@dataclass(frozen=True)\nclass C", DATACLASS, "C made-unhashable"),
        (DATACLASS, ATTRS, ""),
        (DATACLASS, "class C", "C.__init__ parameter-removed"),
        (DATACLASS, "@dataclass(kw_only=True)\nclass C", "C.__init__ parameter-restricted"),
        (DATACLASS, "@dataclass(slots=True)\nclass C", ""),
        (DATACLASS, "@attrs.frozen\nclass C", "C made-read-only"),
        (DATACLASS, MODEL, "C.__init__ parameter-restricted"),
        (TUPLE, "@dataclass(frozen=True)\nclass C", "C base-removed"),
        ("class C(TypedDict, total=False)", DICT, "C.__init__ parameter-required"),
    ],
)
def test_generators(old, new, expected):
    assert rows(in_class("a: int", header=old), in_class("a: int", header=new)) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("C = namedtuple('C', 'a b')", "class C(namedtuple('C', ['a', 'b'])): ...", ""),
        ("C = namedtuple('C', 'a', defaults=[1])", "C = namedtuple('C', 'a')", "C.__init__ parameter-required"),
        ("C = NamedTuple('C', [('a', int)])", "C = NamedTuple('C', [('a', str)])", "C.a type-changed"),
        ("C = TypedDict('C', {'a': int}, total=False)", f"{DICT}: a: NotRequired[int]", ""),
        ("C = Enum('C', 'A B')", "class C(Enum): A = 1; B = 2", ""),
        ("C = Enum('C', {'A': 1})", "C = Enum('C', {'A': 2})", "C.A enum-value-changed"),
        ("C = NewType('C', int)", "C = NewType('C', str)", "C base-removed"),
        ("C = dep.make('C', 'a b')", "C = dep.make('C', 'a')", "C value-changed"),
    ],
)
def test_classes_that_a_call_makes(old, new, expected):
    assert rows(old, new) == expected


def test_a_field_of_a_base_shifts_those_of_its_subclasses():
    heirs = "from .a import B\nclass Plain(B): ...\n@dataclass\nclass C(Plain): c: int = 1"
    old = {"a.py": "@dataclass\nclass B: a: int = 1", "b.py": heirs}
    new = {"a.py": "@dataclass\nclass B: a: int = 1; b: int = 1"}
    assert rows(old, new) == "a.B.b added, b.C.__init__ parameter-moved"


@pytest.mark.parametrize(
    ("use", "new", "expected"),
    [
        ("def f(options: C): ...", "a: int; b: int", "C.__init__ parameter-required"),
        ("def f() -> C: ...", "a: int; b: int", "C.__init__ undecided, C.b added"),
        ("def f() -> C: ...", "a: int | None", "C.a type-changed"),
        ("def f(options: C) -> C: ...", "a: int | None", "C.a undecided"),
    ],
)
def test_a_typed_dict_is_judged_by_who_builds_it(use, new, expected):
    assert rows(f"{DICT}: a: int\n{use}", f"{DICT}: {new}\n{use}") == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("(Enum): A = 1; B = 2", "(Enum): A = 1", "C.B removed"),
        ("(Enum): A = 1; B = 2", "(Enum): B = 2; A = 1", ""),
        ("(Enum): A = 1", "(Enum): B = 1; A = B", "C.B added"),
        ("(Enum): A = 5; B = 6", "(Enum): A = 5; B = auto()", ""),
        ("(Enum): A = (1, 'a')", "(Enum): A = (2, 'a')", "C.A enum-value-changed"),
        ("(Enum): A = 1", "(Enum): A = dep.ONE", ""),
        ("(Flag): A = 1; B = 2; D = 4", "(Flag): A = auto(); B = auto(); D = auto()", ""),
        ("(str, Enum): A = 'a'", "(StrEnum): A = auto()", ""),
        ("(Enum): A = 'a'", "(Enum): _generate_next_value_ = dep.lower; A = auto()", ""),
        ("(IntEnum): A = 1", "(Enum): A = 1", "C base-removed"),
        (": A = 1", "(Enum): A = 1", "C kind-changed"),
        (": A = 1", "(IntEnum): A = 1", ""),
        ("(Enum): A = 1", "(IntEnum): A = 1", ""),
        ("(dep.TextChoices): A = 'a'", "(dep.TextChoices): A = 'b'", "C.A enum-value-changed"),
    ],
)
def test_enums(old, new, expected):
    assert rows(f"class C{old}", f"class C{new}") == expected
