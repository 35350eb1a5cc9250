from textwrap import dedent

import pytest

from tests.surfaces.cli.programs import argparse, outline, python, rows, signatures
from tests.surfaces.support import api_of


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "parser.add_argument('--a', action=argparse.BooleanOptionalAction, default=True)",
            ["--a, --no-a (default true)"],
        ),
        ("parser.add_argument('--a', nargs=2, type=int, default=argparse.SUPPRESS)", ["--a <integer> x2"]),
        ("parser.add_argument('rest', nargs=argparse.REMAINDER)", ["[<text>...]"]),
        ("parser.add_argument('--a', action=Custom)", ["--a"]),
        ("parser.add_argument('--a-b'); parser.set_defaults(a_b=1, run=main)", ["--a-b <text> (default 1)"]),
        ("parser.set_defaults(b=1); parser.add_argument('--a', dest='b')", ["--a <text> (default 1)"]),
        (
            "a = parser.add_argument('--a'); a.required = True; a.choices = 'x',; a.default = 'x'; a.help = ''",
            ["--a {x} (required, default x)"],
        ),
        ("parser.add_mutually_exclusive_group().add_argument('--a')", ["--a <text>"]),
        ("parser.add_mutually_exclusive_group(required=True).add_argument('--a')", ["--a <text>"]),
        ("if odd(): parser.add_argument('--a', required=True); parser.add_argument('b')", ["--a <text>", "<value>"]),
        (
            "if odd(): parser.add_argument('--a', default=1)\nelse: parser.add_argument('--a', '-a', default=2)",
            ["--a, -a <text>"],
        ),
    ],
)
def test_argparse_parameters(body, expected):
    assert signatures(argparse(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "s = argparse.ArgumentParser(); s.add_argument('--a'); "
            "parser.add_subparsers().add_parser('x', parents=[s])",
            "x x/--a",
        ),
        ("parser.add_subparsers().add_parser('x', parents=[shared()], aliases=more())", "? x x/?"),
        ("s = parser.add_subparsers(); s.required = True; s.dest = 'x'; extend(s)", "?"),
        (
            "pre = argparse.ArgumentParser(); pre.add_argument('--a'); pre.parse_known_args(); "
            "parser.add_argument('b')",
            "--a <b>",
        ),
        ("parser.parse_args([]); parser._optionals.add_argument('--a')", "--a"),
        ("parser._add_action(action())", "?"),
        ("extend(parser.add_mutually_exclusive_group(required=True))", "?"),
    ],
)
def test_argparse_structure(body, expected):
    assert outline(argparse(body)) == expected


def test_what_a_first_parser_leaves_over_may_go_to_one_that_is_not_reached():
    source = "import argparse\nfrom .rest import go\ndef main(): go(argparse.ArgumentParser().parse_known_args())"
    assert outline(python(source, rest="def go(arguments): ...")) == "?"


def click(decorators):
    return python(f"import click, enum\nclass E(enum.Enum):\n A = 1\n@click.command\n{decorators}\ndef main(): ...")


@pytest.mark.parametrize(
    ("decorator", "expected"),
    [
        ("option('-n', '--name', 'dest', default=1)", "--name, -n <integer> (default 1)"),
        ("option('--a/--no-a', '-a', default=True)", "--a, --no-a, -a (default true)"),
        ("option('-v', count=True)", "-v"),
        ("option('--a', 'a', is_flag=True, default=True)", "--a (default true)"),
        ("option('--no-a', 'a', is_flag=True, default=True)", "--no-a"),
        ("option('--a', type=click.IntRange(1, 5))", "--a <integer>"),
        ("option('--a', flag_value='x')", "--a"),
        ("option('--a', is_flag=False, flag_value='x')", "--a [<text>]"),
        ("option('--a', required=True, type=click.Choice(['x', 'y']))", "--a {x,y} (required)"),
        ("option('--a', required=True, prompt=True, type=click.Choice(E))", "--a {A}"),
        ("option('--a', type=(int, str))", "--a <value> x2"),
        ("option('--a', **settings())", "--a"),
        ("argument('a', nargs=-1, required=True)", "<text>..."),
        ("argument('a', default='.', type=click.Path())", "[<value>] (default .)"),
        ("version_option('1.0', '-V')", "-V"),
        ("password_option()", "--password <text>"),
    ],
)
def test_click_parameters(decorator, expected):
    assert signatures(click(f"@click.{decorator}")) == [expected]


def test_click_choices_that_ignore_case():
    old, new = (
        click(f"@click.option('--a', type=click.Choice({c}))") for c in ("['x', 'X']", "['x'], case_sensitive=False")
    )
    assert (rows(old, new), rows(new, old)) == ([], [])


GROUP = "import click, functools, dep\n@click.group()\ndef main(): ...\n"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (
            "@main.group()\ndef db_group(): ...\n@db_group.command('up')\n@click.argument('a')\n"
            "@click.argument('b')\n@click.pass_obj\ndef f(): ...",
            "db db/up db/up/<a> db/up/<b>",
        ),
        (
            "@click.option('--a')\n@click.command()\ndef x(): ...\nmain.add_command(x); main.add_command(x, name='y')",
            "x y x/--a y/--a",
        ),
        (
            "main.add_command(click.Group('g', {'x': click.Command('y', params=[click.Option(['--a'])])}))",
            "g g/x g/x/--a",
        ),
        (
            "main.add_command(click.CommandCollection('c', "
            "sources=[click.Group(commands=[click.Command('x')]), other()]))",
            "c c/? c/x",
        ),
        (
            "main.params.append(click.Option(['--a'])); main.params.insert(0, click.Option(['--b'])); "
            "main.params.extend([click.Argument(['c'])])",
            "--a --b <c>",
        ),
        ("main.commands['x'] = main", "?"),
        ("main.commands.update(more())", "?"),
        ("main.params = []", "?"),
        ("extend(main.params)", "?"),
        ("main.add_command(main, 'again')", "?"),
        ("main.command('x')(found())", "x x/?"),
        ("def wrapper(): ...\nwrapper.__name__ = 'x'\nmain.command()(wrapper)", "x"),
        ("@main.command()\n@click.option(name())\n@click.option('dest')\ndef x(): ...", "x x/?"),
        ("@main.command()\n@dep.verbosity()\ndef x(): ...", "x"),
        ("@unknown\n@main.command()\ndef x(): ...", "x x/?"),
        (
            "class Lazy(click.Group):\n def list_commands(s, c): ...\n def get_command(s, c, n): ...\n"
            "@main.group(cls=Lazy)\ndef x(): ...",
            "x x/?",
        ),
        (
            "class Short(dep.Group):\n def __init__(s): ...\n def get_command(s, c, n): ...\n"
            "@main.group(cls=Short, aliases=['y'])\ndef x(): ...",
            "x",
        ),
        (
            """
            def shared(f):
                for option in reversed([click.option("--a"), click.option("--b")]):
                    f = option(f)
                @functools.wraps(f)
                def wrapper(): ...
                return wrapper
            @main.command()
            @shared
            @click.option("--c")
            def x(): ...
            """,
            "x x/--a x/--b x/--c",
        ),
    ],
)
def test_click_structure(source, expected):
    assert outline(python(GROUP + dedent(source))) == expected


@pytest.mark.parametrize(
    ("imports", "expected"),
    [
        ("from . import sub", "x"),
        ("", ""),
        ("import pkgutil; pkgutil.iter_modules()", "?"),
        ("__import__(name())", "?"),
    ],
)
def test_commands_register_themselves_when_imported(imports, expected):
    files = python(
        GROUP + imports, sub__INIT="from . import x", sub__x="from ..cli import main\n@main.command()\ndef x(): ..."
    )
    assert outline(files) == expected


def calling_from_afar(depth):
    chain = {f"m{n}": f"from . import m{n + 1}\ndef load(): m{n + 1}.load()" for n in range(depth)}
    last = {f"m{depth}": "def load(): from . import sub", "sub": "from .cli import main\n@main.command()\ndef x(): ..."}
    return python(GROUP + "from .m0 import load\nload()", **chain, **last)


def test_calls_that_add_to_a_global_group_are_followed_or_else_leave_a_doubt():
    assert outline(calling_from_afar(2)) == "x"
    assert rows(calling_from_afar(2), calling_from_afar(30)) == ["undecided x"]


@pytest.mark.parametrize("name", ["run", "run-cmd"])
def test_either_name_that_click_may_derive_is_kept(name):
    assert (
        rows(
            python(GROUP + "@main.command()\ndef run_cmd(): ..."),
            python(GROUP + f"@main.command('{name}')\ndef f(): ..."),
        )
        == []
    )


def test_click_has_a_mark_with_a_message():
    found = api_of("cli", click("@click.option('--a', deprecated='Use --b instead.')")).find("tool --a")
    assert (found.deprecation.message, found.markable) == ("Use --b instead.", True)


TYPER = """
import enum, functools, dep, typer
from typing import Annotated, Literal, Optional, Tuple
class E(str, enum.Enum):
    A = "a"
main = typer.Typer()
"""


@pytest.mark.parametrize(
    ("formal", "expected"),
    [
        ("name: str, ctx: typer.Context, *rest", "<text>"),
        ("dry_run=False", "--dry-run, --no-dry-run"),
        ("a: 'int | None' = None", "--a <integer>"),
        ("a: E = E.A", "--a {a} (default a)"),
        ("a: Optional[Literal['x']] = typer.Option(..., '-b')", "-b {x} (required)"),
        ("a: Annotated[bool, typer.Option('--force', '-f')] = False", "--force, -f"),
        ("a: Annotated[int, typer.Option()]", "--a <integer> (required)"),
        ("a: Annotated[int, typer.Option(default_factory=dep.f)]", "--a <integer>"),
        ("a: Annotated[str, typer.Argument()] = 'x'", "[<text>] (default x)"),
        ("a: list[int]", "<integer>..."),
        ("a: Tuple[int, int] = (1, 2)", "--a <value> x2 (default 1,2)"),
    ],
)
def test_typer_parameters(formal, expected):
    assert signatures(python(f"{TYPER}@main.command()\ndef f({formal}): ...")) == [expected]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("@main.callback()\ndef c(a=1): ...\n@main.command('x')\ndef f(b=1): ...", "--a x x/--b"),
        (
            "def f(a=1): ...\ns = typer.Typer(callback=f)\nmain.add_typer(s, name='s')\ns.command()(f)",
            "s s/--a s/f s/f/--a",
        ),
        ("s = typer.Typer()\n@s.command()\ndef do_it(): ...\nmain.add_typer(s); main.add_typer(other())", "? do-it"),
        ("def f(a=1): ...\ndef main(): typer.run(f)", "--a"),
        ("@main.command()\ndef f(a=1): ...\nmain = typer.main.get_command(main)", "--a"),
        ("main = typer.main.get_command(other())", "?"),
        (
            "def logged(f):\n return functools.update_wrapper(lambda *a: f(), f)\n@main.command()\n@dep.timed\n"
            "@logged\ndef f(a=1): ...",
            "--a",
        ),
        ("@main.command()\ndef f(a: found() = 1, b=typer.Option(1, name())): ...", "?"),
        ("main.command('x')(found())", "?"),
        ("@main.command()\ndef f(a: dep.Verbose = False, b: typer.FileText = None): ...", "? --b"),
        ("main.registered_commands.extend(more()); main.info", "?"),
    ],
)
def test_typer_structure(source, expected):
    assert outline(python(TYPER + source)) == expected
