"""Encodings, newer syntax, and files that are broken or built to be costly."""

import pytest

from semver_bot._errors import CannotJudge
from tests.surfaces.python.support import api, changes, rows

SOURCE = "def greet(text='{0}', end='''a\nb'''): ...\ndef {0}(): ...\n"


@pytest.mark.parametrize(
    ("word", "encoding", "first_line"),
    [
        ("café", "utf-8-sig", ""),
        ("café", "utf-16", ""),
        ("café", "utf-16-le", ""),
        ("café", "cp1252", ""),
        ("café", "latin-1", "# -*- coding: latin-1 -*-\n"),
        ("привет", "koi8-r", "#!/bin/python\n# vim: set fileencoding=koi8-r :\n"),
        ("表示", "shift_jis", "# coding=shift_jis\n"),
        ("café", "utf-8", "# coding: no-such-codec\n"),
        ("café", "utf-8", "# coding: hex\n"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(word, encoding, first_line, newline):
    def saved(text):
        return (first_line + text).replace("\n", newline).encode(encoding)

    assert rows(SOURCE.format(word), saved(SOURCE.format(word))) == ""
    old = {"a.py": saved(f"from ._b import {word} as {word}\n"), "_b.py": SOURCE.format(word)}
    assert rows(old, {"_b.py": ""}) == f"a.{word} removed"


@pytest.mark.parametrize(
    "statement",
    [
        "type _Pair[T] = tuple[T, T]",
        "def _first[T: (int, str) = int, *Ts, **P](items: list[T]) -> T: ...",
        "class _Box[T](dep.Base, metaclass=dep.Meta): ...",
        '_label = f"{row["id"]:>{width}} {"\\n".join(rows)}"',
        "type _Long[\n  K,\n  V,\n] = dict[K, V]\nclass _Map[\n  K,\n]: ...\n_text = f'{\n  row\n}'",
        "_query = t'select {name!r}'",
        "try: pass\nexcept KeyError, TypeError: pass",
        "try: pass\nexcept* KeyError, TypeError: pass",
        "lazy import json\nlazy from json import loads",
        "_flat = [*a for a in b], {*a for a in b}, (*a for a in b), {**a for a in b}",
    ],
)
def test_newer_syntax_hides_nothing_and_moves_no_line(statement):
    old = f"def f(a=f'{{dep.x:>2}}'): ...\n{statement}\ndef g(): ...".encode()
    [change] = changes(old, b"def f(a=f'{dep.x:>2}'): ...")
    assert (change.symbol, change.kind, change.line) == ("lib.g", "removed", old.count(b"\n") + 1)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"x = 1\ndef broken(:", "line 2"),
        (b"print 'old'", "line 1"),
        (b"x = 1\0", "null bytes"),
        (b"x = " + b"(" * 500 + b")" * 500, "nesting limit"),
        (b"x = " + b"-" * 50_000 + b"1", "nesting limit"),
        (b"type T = int\nx = " + b"[" * 50_000 + b"]" * 50_000, "nesting limit"),
        (b"type T = int\nx = " + b"-" * 50_000 + b"1", "nesting limit"),
        (b"type T = int\nx = f'{" + b"[" * 50_000 + b"]" * 50_000 + b"}'", "nesting limit"),
        (b"type T = int\n" + b"#" * (1 << 20), "size limit"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_an_unreadable_file_is_refused_by_name(source, cause):
    with pytest.raises(CannotJudge, match=f"lib/a.py.*{cause}"):
        changes({"a.py": "def f(): ..."}, {"a.py": source})


@pytest.mark.parametrize("awkward", ['_text = """\nword\n"""', "@dep.x\ndef _g(): ...", "if dep.x: pass\nelse: pass"])
def test_a_large_file_is_read_in_pieces_wherever_they_are_cut(awkward):
    first, rest = awkward.split("\n", 1)
    source = f"{first} # {'-' * 300_000}\n{rest}\ndef f(): ... # {'-' * 300_000}\ntype X = int\n".encode()
    last = source.count(b"\n")
    assert [(symbol.name, symbol.line) for symbol in api(source).symbols()][1:] == [
        ("lib.X", last),
        ("lib.f", last - 1),
    ]


def test_a_generated_table_is_compared_by_its_text():
    old, new = (b"TABLE = [%d,%b]" % (first, b"\n" * 6000) for first in (1, 2))
    assert rows(old, new) == "TABLE value-changed"


def test_a_long_sum_and_a_long_elif_chain_are_read():
    branches = "".join(f"elif dep.mode == {n}: Y = {n}\n" for n in range(100))
    assert api(f"X = {' + '.join(['dep.x'] * 600)}\nif dep.on: pass\n{branches}").find("lib.Y")


@pytest.mark.parametrize(("opening", "use"), [("tuple[", "a: _X3"), ("[", "a=_X3")])
def test_definitions_that_multiply_are_cut_short(opening, use):
    steps = "\n".join(f"_X{n + 1} = {opening}{f'_X{n}, ' * 25}]" for n in range(3))
    old, new = (f"_X0 = {start}\n{steps}\ndef f({use}): ..." for start in ("int", "str"))
    assert "breaking" not in {change.impact for change in changes(old, new)}


@pytest.mark.parametrize(
    "source",
    [
        "class A(B): ...\nclass B(A): ...",
        "class A(A): ...",
        "class A: ...\nclass B: inner = A\nA.outer = B",
        "class A:\n again = A",
        "A = B\nB = A\nclass C(A): ...\ndef f(a: A = A): ...",
        "A = B()\nB = A()\nf = A.m",
        "A = A.__all__\n__all__ = A",
    ],
)
def test_circular_definitions_end(source):
    assert rows(f"{source}\nX = 1", source) == "X removed"
    assert list(api(source).symbols())
