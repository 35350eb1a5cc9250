import pytest

from semver_bot._cache import Cache
from semver_bot._errors import Unreadable
from semver_bot._git.tree import Tree
from semver_bot._surfaces.cli.api import CliApi
from semver_bot._surfaces.interface import Settings
from tests.surfaces.cli.programs import argparse, outline, python, rows
from tests.surfaces.support import api_of, tree_of

MAIN = "package main\nfunc main() {}"


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ({"pyproject.toml": '[project]\nscripts.a = "m:f"\ngui-scripts.b = "m:f"\nscripts."c d" = "m:f"'}, "a b"),
        ({"pyproject.toml": '[tool.poetry.scripts]\na = "m:f"\nb = {callable = "m:f"}'}, "a b"),
        ({"setup.cfg": "[options.entry_points]\nconsole_scripts =\n  a = m:f\n  B = m:f [x]\npytest11 = c = m"}, "B a"),
        ({"setup.py": "A = ['a=m:f']\nsetup(entry_points={'console_scripts': A, 'other': ['b=m:f']})"}, "a"),
        ({"setup.py": "points = dict(gui_scripts=['a=m:f'])\npoints['console_scripts'] = ['b = m:f']"}, "a b"),
        ({"setup.py": "setup(entry_points='''\n  [console_scripts]\n  a=m:f\n''')"}, "a"),
        ({"m-1.dist-info/entry_points.txt": "[console_scripts]\na = m:f"}, "a"),
        ({"package.json": '{"name": "@s/a", "bin": "cli.js"}'}, "a"),
        ({"package.json": '{"name": "p", "private": true, "bin": {"a": "cli.js"}}'}, ""),
        ({"package.json": '{"workspaces": ["p"]}', "p/package.json": '{"name": "p", "bin": {"a": "cli.js"}}'}, "a"),
        ({"go.mod": "module example.com/a/v2", "main.go": MAIN, "cmd/b/b.go": MAIN, "c/c.go": "package c"}, "a b"),
        ({f"{folder}/x/main.go": MAIN for folder in ("examples", "internal", "testdata", "tools", "_old")}, ""),
        ({"a/a.go": "package a", "a/gen.go": f"//go:build ignore\n\n{MAIN}", "a/a_test.go": MAIN}, ""),
    ],
)
def test_what_is_installed(files, names):
    assert " ".join(sorted(symbol.name for symbol in api_of("cli", files).symbols())) == names


def test_a_folder_that_stops_being_main_is_a_removal():
    assert rows({"tool/a.go": MAIN}, {"tool/a.go": "package tool"}) == ["removed"]


@pytest.mark.parametrize(
    ("folder", "setting"),
    [("src/", ""), ("lib/", '\n[tool.setuptools.packages.find]\nwhere = ["lib"]')],
)
def test_the_entry_point_is_found_in_any_layout(folder, setting):
    files = argparse(
        "from app.commands import test; test.add(parser)", commands__test="def add(p): p.add_argument('--a')"
    )
    moved = {folder + path: text for path, text in files.items() if path.endswith(".py")}
    assert outline(moved | {"pyproject.toml": files["pyproject.toml"] + setting}) == "--a"


@pytest.mark.parametrize(
    ("files", "path"), [(python("def main(:"), "app/cli.py"), ({"setup.cfg": "entry_points"}, "setup.cfg")]
)
def test_a_needed_file_that_is_broken_is_named(files, path):
    with pytest.raises(Unreadable, match=path):
        list(api_of("cli", files).symbols())


def test_a_broken_file_that_is_only_searched_blocks_nothing():
    assert outline(python("from .work import run\ndef main(): run()", work="def run(:")) == "?"


def test_a_constant_in_another_file_is_part_of_the_command_line():
    old, new = (
        argparse("parser.add_argument('--a', default=A)", "from .conf import A", conf=f"A = {n}") for n in (1, 2)
    )
    assert rows(old, new) == ["default-changed --a"]


def test_an_unrelated_change_leaves_the_base_unread():
    old, new = (tree_of(argparse("parser.add_argument('--a')", other=text)) for text in ("a = 1", "a = 2"))
    base = Tree(old.files, lambda ids: pytest.fail("The base was read."))
    assert not list(CliApi(new, Settings(), Cache()).changes_since(CliApi(base, Settings(), Cache())))


def test_symbols_carry_the_marks_of_their_commands():
    api = api_of(
        "cli",
        argparse("""
            run = parser.add_subparsers().add_parser("run", aliases=["r"], deprecated=True, help="@beta")
            run.add_argument("-p", "--port")
            run.add_argument("--secret", help="@internal")
        """),
    )
    found = api.find("tool r -p")
    assert (found.name, found.aliases) == ("tool run --port", ("tool run -p",))
    assert (bool(found.deprecation), found.experimental, found.markable) == (True, True, False)
    assert {symbol.name for symbol in api.symbols()} == {"tool", "tool run", "tool run --port"}
    assert [api.find(name) for name in ("other", "tool run --secret", "tool run -p x")] == [None] * 3
    assert not api.uses("app/cli.py")
