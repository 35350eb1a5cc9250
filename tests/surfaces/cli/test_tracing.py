"""How far a Python program is followed. The other languages share the tracer."""

import pytest

from semver_bot._surfaces.cli.reading import tracer
from tests.surfaces.cli.programs import argparse, outline, python, signatures

ADD = "parser.add_argument"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"for n in 'a b'.split(): {ADD}(f'--{{n}}')", "--a --b"),
        (f"for n, k in {{'--a': {{}}, **{{'--b': {{}}}}}}.items(): {ADD}(n, **k)", "--a --b"),
        (f"for *n, k in [('--a', 1)]: {ADD}(*n)", "?"),
        (f"for k, *n in [(1, '--a', '-a')]: {ADD}(*n)", "--a"),
        (f"for n in 'a b c d'.split():\n if n == 'a': continue\n if n in ('c',): break\n {ADD}('--' + n)", "--b"),
        (f"[{ADD}('--%s' % n) for n in ['a', 'b'] if n != 'a']", "--b"),
        (
            f"for i, (n, m) in enumerate(zip(['a'], ['b']), 1): {ADD}('--{{}}{{m}}{{0}}'.format(n + str(i), m=m))",
            "--a1ba1",
        ),
        (f"for n in sorted(found()): {ADD}(n)", "?"),
        (f"if windows(): {ADD}('--a')\nelif linux(): {ADD}('--b')\nelse: raise Error()", "--a --b"),
        (f"if not True: {ADD}('--a')\nelif parser is not None: {ADD}('--b')\nelse: {ADD}('--c')", "--b"),
        (f"n = '--a'\nif odd(): n = '--b'\n{ADD}(n)", "?"),
        (f"n = '--a'\nif odd():\n n = '--b'\n return\n{ADD}(n)", "--a"),
        (f"n = ['--a']\nif odd(): n = n + ['--b']\nfor each in n: {ADD}(each)", "--a --b"),
        (f"n = 'a'\nwhile more():\n n += 'a'\n {ADD}('--' + n)", "?"),
        (f"try: {ADD}('--a')\nexcept Error: {ADD}('--b')\nfinally: {ADD}('--c')", "--a --c"),
        (f"with quiet(), open(f) as g:\n match g:\n  case 1: {ADD}('--a')", "--a"),
        (f"add = {ADD}\n(again := add)('--a'); again('--b')", "--a --b"),
        (f"import functools\nfunctools.partial({ADD}, '--a')(help='')", "--a"),
        (f"getattr(parser, 'add_' + 'argument')('--a'); list(map({ADD}, ['--b']))", "--a --b"),
        ("getattr(parser, name())('--a')", "?"),
        ("for plugin in plugins(): plugin.extend(parser)", "?"),
        ("registry().parser = parser", "?"),
        ("{'a': parser}[key()].add_argument('--a')", "?"),
        ("(parser if odd() else argparse.ArgumentParser()).add_argument('--a')", "?"),
        ("print(parser); parser.print_help()", ""),
        (f"import threading\nthreading.Thread(target=lambda: {ADD}('--a'))", "--a"),
        (f"names, table = [], {{}}\nload(names, table)\nfor n in names: {ADD}(n)", "?"),
        (f"def names():\n yield '--a'\n yield from ['--b']\nfor n in names(): {ADD}(n)", "--a --b"),
        (
            f"def add(n, *more, short=None, **rest):\n {ADD}(*filter_(n), **rest)\ndef filter_(n): return [n]\n"
            f"add('--a')",
            "--a",
        ),
        (f"n = '--a'\ndef change():\n nonlocal n\n n = '--b'\nchange(); {ADD}(n)", "--b"),
        (f"import sys\nif sys.version_info >= (3, 14): {ADD}('--a')\nelse: {ADD}('--b')", "--a"),
        ("def again(p): again(p)\nagain(parser)", "?"),
        (f"n = '--a'\nfor _ in range(99): n += n\n{ADD}(n)", "?"),
    ],
)
def test_control_flow(body, expected):
    assert outline(argparse(body)) == expected


TOP = """
    import enum, functools, itertools, pathlib, typing, dataclasses
    from .conf import PORT, Limits
    from .star import *
    __version__ = "1.0"
    TABLE = {}
    for key in "ab".replace("b", " b").split():
        TABLE[key] = key.upper()
    class Color(enum.Enum):
        RED = "red"
        BLUE = "blue"
    @dataclasses.dataclass
    class Row:
        name: str
        size: int = 3
        @property
        def twice(self): return self.size * 2
        @twice.setter
        def twice(self, value): ...
        @classmethod
        def make(cls): return cls("made")
        @staticmethod
        def fixed(): return 7
"""
MODULES = {"conf": "PORT = 8000 + 80\nclass Limits:\n    LOW = -1", "star": "STARRED = 2 ** 4 << 1"}


@pytest.mark.parametrize(
    ("expression", "default"),
    [
        ("PORT, Limits.LOW, STARRED", "8080,-1,32"),
        ("Color.RED, Color.BLUE.name, Color.__name__", "red,BLUE,Color"),
        ("*(c.value for c in Color)", "red,blue"),
        ("Row('a').size, Row('a', size=4).twice, Row.make().name, Row.fixed()", "3,8,made,7"),
        ("*TABLE, TABLE['a'], TABLE.get('z', 0), len(TABLE), 1 < 2", "a,b,A,0,2,true"),
        ("*dict({'a': 1} | {'b': 2}, c=3).values(), *{k: 1 for k in ['d']}.copy().keys()", "1,2,3,d"),
        ("'-'.join(reversed(['a', 'b'])), 'abc'[1:], ('x', 'y')[-1], None or 'z', 1 if TABLE else 2", "b-a,bc,y,z,1"),
        ("*itertools.chain([1], range(2, 4)), functools.reduce(lambda a, b: a + b, [1, 2], 3)", "1,2,3,6"),
        ("pathlib.Path('a', 'b'), typing.cast(int, 1), *typing.get_args(typing.Literal['x'])", "a/b,1,x"),
        ("main.__name__, 'a\\nb'", 'main,"a\\nb"'),
    ],
)
def test_values_that_are_worked_out(expression, default):
    files = argparse(f"{ADD}('--a', default=[{expression},])", TOP, **MODULES)
    assert signatures(files) == [f"--a <text> (default {default})"]


@pytest.mark.parametrize(
    "expression",
    [
        *(
            "__version__",
            "1 / 0",
            "9 ** 9 ** 9",
            "f'{1:>9}'",
            "'%5s' % 1",
            "1 % 2",
            "'a'.split(1)",
            "'a'.zfill(9)",
            "~1",
        ),
        *("range(n())", "[1][5]", "TABLE[key()]", "[c for c in 'ab' if odd()]", "odd() or 1", "MISSING", "len(n())"),
    ],
)
def test_values_that_are_left_unknown(expression):
    assert signatures(argparse(f"{ADD}('--a', default={expression})", TOP, **MODULES)) == ["--a <text>"]


@pytest.mark.parametrize(
    ("steps", "choices"),
    [
        ("c = ['a']; c.append('b'); c.extend(['c']); c.insert(0, 'd'); c = c.copy()", "{a,b,c,d}"),
        ("c = {'a': 1, 'x': 1}; c['b'] = 1; c.update(c=1); c.setdefault('d'); c.pop('x')", "{a,b,c,d}"),
        ("c = ['a', 'b']; c.remove('a')", "<text>"),
        ("c = ['a']; c[0] = 'b'", "<text>"),
        ("c = REGISTRY; c.append('a')", "<text>"),
    ],
)
def test_collections_that_change(steps, choices):
    assert signatures(argparse(f"{steps}\n{ADD}('--a', choices=c)", "REGISTRY = []")) == [f"--a {choices}"]


PARSER = "import argparse\ndef run():\n p = argparse.ArgumentParser(); p.add_argument('--a'); p.parse_args()"


@pytest.mark.parametrize(
    "files",
    [
        python("from .inner import run as main", inner=PARSER),
        python("import sys, app.a\ndef main(): sys.exit(app.a.go())", a="from . import b\ndef go(): b.run()", b=PARSER),
        python("from .sub import run\ndef main(): run()", sub__INIT="from .run import run", sub__run=PARSER),
        python("from .sub import run as main", sub__INIT="from ..inner import *", inner=PARSER),
        python("import importlib\ndef main(): importlib.import_module('.inner', 'app').run()", inner=PARSER),
        python(
            "import dep\nfrom .util import logged\n@dep.timed\n@logged\ndef main():\n from .inner import run\n run()",
            inner=PARSER,
            util="def logged(f):\n return lambda: f()",
        ),
        python("""
            import argparse, functools
            @functools.lru_cache(None)
            def parser(): return argparse.ArgumentParser()
            def main(): parser().add_argument("--a"); parser().parse_args()
        """),
        python("""
            import argparse, sys
            def main():
                p = argparse.ArgumentParser(); p.add_argument("--a")
                p.parse_args(list(sys.argv[1:])).run(p)
        """),
        python("""
            import argparse
            class Base(argparse.ArgumentParser):
                def __init__(self, **settings):
                    argparse.ArgumentParser.__init__(self, **settings)
            class Parser(Base):
                def __init__(self):
                    super().__init__(prog="tool")
                    self.add_argument("--a")
            class App:
                def __init__(self): self.parser = Parser()
                def __call__(self): self.parser.parse_args()
            main = App()
        """),
        python("import argparse, dep\np = argparse.ArgumentParser(); p.add_argument('--a')\ndef main(): dep.run(p)"),
        python("import argparse\ndef main():\n p = argparse.ArgumentParser(); p.add_argument('--a'); return p"),
    ],
)
def test_the_parser_is_found(files):
    assert outline(files) == "--a"


def test_a_trace_that_never_ends_reads_nothing(monkeypatch):
    monkeypatch.setattr(tracer, "MAX_STEPS", 500)
    assert outline(argparse(f"{ADD}('--a')\nfor _ in range(999): print(1)")) == "?"


def test_a_long_chain_of_calls_is_cut_short():
    chain = "\n".join(f"def f{n}(p): f{n + 1}(p)" for n in range(300))
    assert outline(argparse(f"{ADD}('--a'); f0(parser)", chain)) == "? --a"
