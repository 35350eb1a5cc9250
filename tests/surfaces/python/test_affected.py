"""The quick comparison equals the full one, however a program is written. `changes` holds the two side by side."""

import ast
import re
from random import Random

import pytest

from tests.surfaces.python.support import api, changes

MODULES = ("_a", "b", "_c", "d", "__init__")
SLOTS = [(module, name) for module in MODULES for name in ("A", "_B", "C")]
METHODS = ("m", "_n", "__call__")
HOOK = "def __getattr__(name):\n if name in {table}:\n  return {table}[name]\n raise AttributeError(name)"
LAZY_HOOK = (
    "def __getattr__(name):\n if name in _TABLE:\n  return getattr(importlib.import_module(_TABLE[name]), name)\n"
    " raise AttributeError(name)"
)
DECOYS = (
    "# it's '''",
    '"""\ndef A():\n"""',
    "'''\nclass C(A): \" #\n    from .b import A\n'''",
    'f"{1}#" "\\""',
    "def _helper():\n A = C = 1\n return '''\nA = C\n'''",
)
TOKEN = re.compile(r"'[^']*'|\w+|->|\S")


def statement(random, position):
    """The lines that bind a name. Like working code, they refer only to what is bound before them."""
    here, name = SLOTS[position]
    earlier = SLOTS[:position]
    references = [each if module == here else f"{module}.{each}" for module, each in earlier] or ["dep.X"]
    imports = [f"from .{module} import {each} as {name}" for module, each in earlier if module != here]
    reference = random.choice(references)

    def value():
        return random.choice(random.choice([references, references, ["1", "2", "int", "str"]]))

    signature = f"p: {value()} = {value()}"
    member = random.choice([f"def {random.choice(METHODS)}(self, {signature}): pass", f"K = {value()}", signature])
    header = random.choice(["", "", "@dataclass\n"]) + f"class {name}({random.choice(['', reference])})"
    return random.choice(
        [
            f"{name} = {value()}{random.choice(['', '', '()', ' | None'])}",
            f"{name} = {reference}.{random.choice(['K', *METHODS])}",
            f"{name} = list[{reference}]",
            f"def {name}({signature}): pass",
            *[f"{header}:\n {member}"] * 3,
            random.choice(imports or [f"{name} = 1"]).replace(f" {name} as ", " "),
        ]
    )


def offering(random):
    """A module that offers another's name, in one of the ways that there are."""
    module, name = random.choice(SLOTS[:-3])
    return random.choice(
        [
            f"from .{module} import {name} as offered\n__all__ = ['offered']",
            f"from .{module} import {name}\n__all__ = ['{name}']",
            f"from .{module} import {name}\noffered = {name}",
            f"from .{module} import *\noffered = A",
            f"from . import {module}\noffered = {module}.{name}.{random.choice(METHODS)}",
            f"from .{module} import {name}\nclass Holder:\n held = {name}",
            f"from .{module} import {name}\ndef use(p: {name} = {name}.K) -> {name}: pass",
            f"from .{module} import {name}\n_TABLE = {{'offered': {name}}}\n{HOOK.format(table='_TABLE')}",
            f"from . import {module}\n_TABLE = dict(offered={module}.{name})\n{HOOK.format(table='_TABLE')}",
            f"import importlib\n_TABLE = {{'{name}': 'lib.{module}'}}\n{LAZY_HOOK}",
            f"import importlib\n_TABLE = dict({name}='lib.{module}')\n{LAZY_HOOK}",
            f"from . import {module}\ndef use(p: '{module}.{name}'): pass",
        ]
    )


def package_of(lines, others):
    files = dict(others)
    for number, module in enumerate(MODULES):
        header = ["import dep", "from dataclasses import dataclass"]
        header += [f"from . import {', '.join(MODULES[:number])}"] * (number > 0)
        own = [line for line, slot in zip(lines, SLOTS, strict=True) if slot[0] == module]
        files[f"{module}.py"] = "\n".join(header + own)
    return files


def edited_package(random):
    lines = [statement(random, position) for position in range(len(SLOTS))]
    others = {f"user_{number}.py": offering(random) for number in range(6)}
    others["e/__init__.py"] = f"from ..{random.choice(MODULES[:-1])} import *"
    position = random.randrange(len(lines))
    edited = [*lines[:position], statement(random, position), *lines[position + 1 :]]
    return package_of(lines, others), package_of(edited, others)


def with_brackets(line):
    line = re.sub(r"^(from \S+ import) ([^*]+)$", r"\1 (\2,)", line)
    return re.sub(r"^( *\w+ =) (.+)$", r"\1 (\2)", line)


def with_odd_gaps(random, line):
    tokens, depth = TOKEN.findall(line), 0
    written = line[: len(line) - len(line.lstrip())]
    for token in tokens[:-1]:
        depth += (token in "([{") - (token in ")]}")
        gaps = [" ", " ", "  ", "\t", " \\\n", " \\\n    "] + ["\n", "\n    ", "  # A's \"\n"] * (depth > 0)
        written += token + random.choice(gaps)
    return written + tokens[-1]


def respelled(random, source):
    """The same program, with brackets, continuation lines, comments, semicolons, odd spacing and misleading text."""
    written = ""
    for original in source.split("\n"):
        line = with_brackets(original) if random.random() < 0.4 else original
        line = with_odd_gaps(random, line) if random.random() < 0.5 else line
        if re.match(r"from |import |\w+ = ", original):
            line = random.choice(["", "", "pass; ", "'#'; ", "\f", f"{random.choice(DECOYS)}\n"]) + line
        written += line + random.choice(["\n", "\n", "\n\n", '  # """ A = C\n', "\n# def C():\n"])
    ast.parse(written)
    return written.replace("\n", random.choice(["\n", "\n", "\r\n"])).encode()


def summary(found):
    """The star importer is left out: it offers the imports that a module never mentions, even in a comment."""
    return {(path, each.kind, each.parts) for each in found for path in each.paths if not path.startswith("lib.e.")}


@pytest.mark.parametrize("seed", range(60))
def test_any_edit_is_judged_the_same_however_it_is_written(seed):
    old, new = edited_package(Random(seed))
    plain = changes(old, new)
    sides = (api(old), api(new))
    assert all(any(side.find(change.symbol) for side in sides) for change in plain if change.impact == "breaking")
    # A file that the edit leaves alone keeps its spelling, or it would be compared for that reason alone.
    odd = [{path: respelled(Random(f"{seed} {path}"), text) for path, text in files.items()} for files in (old, new)]
    assert summary(changes(*odd)) == summary(plain)


@pytest.mark.parametrize(
    "user",
    [
        "from ._core import run as start\n__all__ = ['start']",
        "from ._core import (run  # The old name.\n  as start)\n__all__ = ['start']",
        "from ._core import run\nstart = (\n  run\n)",
        "from ._core import run; start = run",
        "from ._core import run\nisinstance(run, object); start = run",
        "from ._core import run\nif True:\n  '''\ndef hidden():\n  '''\n  start = run",
        'from ._core import run\n_text = f"{"#"}"; start = run',
        "from ._core import Runner\nstart = Runner.__call__",
    ],
)
def test_a_second_name_is_found_in_a_file_that_did_not_change(user):
    core = "def run({0}): ...\nclass Runner:\n def __call__(self, {0}): ..."
    old = {"_core.py": core.format(""), "user.py": user.encode()}
    assert [change.symbol for change in changes(old, {"_core.py": core.format("a")})] == ["lib.user.start"]


@pytest.mark.parametrize(
    "user",
    [
        f"import importlib\n_TABLE = {{\n 'run': 'lib._core',\n}}\n{LAZY_HOOK}",
        f"import importlib\n_TABLE = dict(run='lib._core')\n{LAZY_HOOK}",
        "import importlib\ndef __getattr__(name):\n if name == 'run':\n"
        "  return importlib.import_module('lib._core').run\n raise AttributeError(name)",
        "from importlib import import_module\ndef __getattr__(name):\n if name in ('run',):\n"
        "  return getattr(import_module('._core', __package__), name)\n raise AttributeError(name)",
    ],
)
def test_a_name_that_becomes_another_thing_is_found_where_only_a_table_names_it(user):
    old = {"_core.py": "def run(): ...", "user.py": user.encode()}
    assert [change.symbol for change in changes(old, {"_core.py": "run = 1"})] == ["lib.user.run"]
