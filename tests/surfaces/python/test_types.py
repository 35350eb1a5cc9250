"""Annotations, compared by variance."""

import pytest

from tests.surfaces.python.support import changes, rows, using

PRELUDE = """
import re
import typing as t
from pathlib import Path
from pathlib import PurePath
class Animal: ...
class Dog(Animal): ...
class Remote(dep.Base): ...
class Closer(Protocol):
    def close(self): ...
class File:
    def close(self): ...
    def __len__(self): ...
class Point(NamedTuple): x: int; y: int
class Options(TypedDict): ...
class Color(Enum): RED = 1; BLUE = 2
T = TypeVar("T")
A = TypeVar("A", bound=Animal)
S = TypeVar("S", str, bytes)
class Box(Generic[T]): ...
Id = NewType("Id", int)
Pair = tuple[T, T]
Maybe = Optional[T]
Hook = Callable[[T], None]
Items = list
Json = Union[int, list["Json"]]
Made = dep.make()
Named = t.TypeAliasType("Named", int)
"""


def verdicts(old, new):
    """What the change does to a parameter, and to a result."""
    found = changes(*using(PRELUDE, *(f"def f(a: {each}): ...\ndef g() -> {each}: ..." for each in (old, new))))
    return tuple("".join(c.impact for c in found if c.symbol == symbol) for symbol in ("lib.f", "lib.g"))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Optional[int]", "'None | int'"),
        ("t.List[t.Text]", "Items[str]"),
        ("t.Pattern[str]", "re.Pattern[str]"),
        ("Annotated[int, 'id']", "Named"),
        ("Literal[1, 2]", "Literal[2] | Literal[1]"),
        ("bool", "Literal[True, False]"),
        ("Color", "Literal[Color.RED, Color.BLUE]"),
        ("Pair[int]", "tuple[int, int]"),
        ("Maybe[int]", "int | None"),
        ("Hook[int]", "t.Callable[[int], None]"),
        ("type[Dog] | type[File]", "type[Dog | File]"),
        ("list", "list[int]"),
        ("Any", "int"),
        ("Json", "'Json'"),
        ("dep.Frame", "'dep.Frame'"),
    ],
)
def test_two_spellings_of_one_type(one, other):
    assert verdicts(one, other) == verdicts(other, one) == ("", "")


@pytest.mark.parametrize(
    ("narrow", "wide"),
    [
        ("int", "int | None"),
        ("dep.Frame", "dep.Frame | None"),
        ("int", "float"),
        ("bool", "int"),
        ("int", "object"),
        ("Id", "int"),
        ("Literal['a']", "Literal['a', 'b']"),
        ("Literal['a']", "str"),
        ("Literal[Color.RED]", "Color"),
        ("Dog", "Animal"),
        ("type[Dog]", "type[Animal]"),
        ("Path", "PurePath"),
        ("list[Dog]", "Sequence[Animal]"),
        ("list[int]", "list[int | str]"),
        ("dict[str, int]", "Mapping[str, int]"),
        ("dict[str, int]", "Iterable[str]"),
        ("str", "Sequence[str]"),
        ("Generator[int, None, None]", "Iterator[int]"),
        ("Coroutine[Any, Any, int]", "Awaitable[int]"),
        ("tuple[int, int]", "tuple[int, ...]"),
        ("Point", "tuple[int, int]"),
        ("tuple[int, bool]", "Sequence[int]"),
        ("Callable[[Animal], Dog]", "Callable[[Dog], Animal]"),
        ("Callable[[], int]", "Callable[[], int] | None"),
    ],
)
def test_inputs_may_widen_and_results_may_narrow(narrow, wide):
    assert verdicts(narrow, wide) == ("", "breaking")
    assert verdicts(wide, narrow) == ("breaking", "")


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("str", "bytes"),
        ("Dog", "File"),
        ("Dog", "Closer"),
        ("Dog", "Sized"),
        ("int", "Closer"),
        ("int", "Options"),
        ("list[int]", "list[str]"),
        ("list[int]", "set[int]"),
        ("Point", "tuple[int]"),
        ("Box[int]", "Box[str]"),
        ("tuple[int, int]", "tuple[int, int, int]"),
        ("Callable[[int], int]", "Callable[[int, int], int]"),
        ("Callable[[], int]", "str"),
        ("Callable[[], int]", "Literal[1]"),
    ],
)
def test_unrelated_types_break_both_ways(one, other):
    assert verdicts(one, other) == verdicts(other, one) == ("breaking", "breaking")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("dep.Frame", "dep.Table"),
        ("dep.Frame", "ext.Frame"),
        ("dep.Frame", "Callable[[], int]"),
        ("Made", "int"),
        ("Remote", "Sized"),
        ("File", "Closer"),
        ("File", "Sized"),
        ("File", "Callable[[], int]"),
        ("io.BufferedIOBase", "Closer"),
        ("io.BytesIO", "t.BinaryIO"),
        ("dict[str, int]", "Options"),
        ("Options", "Mapping[str, object]"),
        ("Box[Animal]", "Box[Dog]"),
        ("Iterable[str | bytes]", "Iterable[str] | Iterable[bytes]"),
        ("tuple[int, int]", "tuple[int, *dep.Ts]"),
        ("Callable[[int, int], int]", "Callable[[*dep.Ts], int]"),
        ("int", "'not a type'"),
    ],
)
def test_what_cannot_be_decided_is_a_notice(old, new):
    assert verdicts(old, new)[0] == "notice"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("(a: int = None)", "(a: int | None = None)", ""),
        ("(a: int | None = None)", "(a: int = None)", ""),
        ("(*a: int | str)", "(*a: int)", "f parameter-type-changed"),
        ("() -> None", "() -> int", ""),
        ("() -> t.NoReturn", "() -> None", ""),
        ("() -> int", "() -> None", "f return-type-changed"),
        ("() -> bool", "() -> t.TypeGuard[int]", ""),
        ("(a: Dog) -> Dog", "(a: A) -> A", "f undecided"),
        ("(a: T) -> T", "(a: A) -> A", "f parameter-type-changed"),
        ("(a: A) -> A", "(a: T) -> T", ""),
        ("(a: S)", "(a: t.AnyStr)", ""),
        ("(a: S)", "(a: str)", "f parameter-type-changed"),
        ("(a: A) -> A", "(a: Animal) -> Animal", "f undecided"),
        ("(a: T)", "[U: (int, str)](a: U)", "f parameter-type-changed"),
        ("(a: A) -> A", "[U: Animal](a: U) -> U", ""),
        ("(a: Callable[[], None])", "(a: Callable[..., object])", ""),
    ],
)
def test_signatures(old, new, expected):
    assert rows(*using(PRELUDE, f"def f{old}: ...", f"def f{new}: ...")) == expected


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("X = Literal['a', 'b']", "X = Literal['a']", "X type-changed"),
        ("X: TypeAlias = 'int | str'", "type X = int", "X type-changed"),
        ("X = Literal['a']", "X = Literal['a', 'b']", "X value-changed"),
        ("X = Union[int, str]", "X = str | int", ""),
        ("_A, _B = 1, 2\nX = _A | _B", "_A, _B = 1, 2\nX = _A | _A", "X value-changed"),
        ("X = dep.table['a']", "X = dep.table['b']", "X value-changed"),
        ("X: int = 1", "X: Final[int] = 1", ""),
        ("X: int = 1", "X: int | None = 1", "X type-changed"),
        ("class C:\n def m(self) -> 'C': ...", "class C:\n def m(self) -> Self: ...", ""),
        (
            "class C:\n _Id = int | str\n def m(self, a: _Id): ...",
            "class C:\n _Id = int\n def m(self, a: _Id): ...",
            "C.m parameter-type-changed",
        ),
        (
            "class Old: ...\ndef f(a: Old) -> Old: ...",
            "class New: ...\nOld = New\ndef f(a: New) -> New: ...",
            "New added",
        ),
        ("class _Old: ...\ndef f() -> _Old: ...", "class _New: ...\ndef f() -> _New: ...", "f undecided"),
        (
            "from collections.abc import Sequence as S\ndef f(a: S): ...",
            "from typing import List as S\ndef f(a: S): ...",
            "f parameter-type-changed",
        ),
    ],
)
def test_aliases_and_variables(old, new, expected):
    assert rows(old, new) == expected
