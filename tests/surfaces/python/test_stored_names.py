"""Names that no statement declares, but that a store or another module's `__all__` spells out."""

import pytest

from tests.surfaces.python.support import api, rows

RECREATE = """
def recreate(name, by_module, base=None, **attributes):
    namespace = {"__all__": [*origins(by_module), *attributes]}
    sys.modules[name] = build(name, namespace)
"""


def stored(names):
    return f"class C: ...\nfor name in {names}: setattr(C, name, make(name))"


def paths(files):
    return {path.removeprefix("lib.") for symbol in api(files).symbols() for path in (symbol.name, *symbol.aliases)}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (stored(["a", "b"]), stored(["a"]), "C.b removed"),
        (stored(["a"]), stored(["a", "b"]), "C.b added"),
        (stored(["a", "_b"]), stored(["a"]), ""),
        (stored(["a"]), "class C:\n def a(self, size): ...", ""),
        ("class C:\n def a(self, size): ...", stored(["a"]), ""),
        (stored(["a"]), stored("load()"), "C.a undecided"),
        ("class C: ...\nsetattr(C, 'a', 1)", "class C: ...", "C.a removed"),
        ("class C(dict): ...\nsetattr(C, 'get', make())", "class C(dict): ...", ""),
    ],
)
def test_a_member_that_is_set_from_outside_its_class(old, new, expected):
    assert rows(old, new) == expected


def test_an_edit_to_the_table_alone_reaches_the_class():
    files = {"__init__.py": f"from ._table import _NAMES\n{stored('_NAMES')}", "_table.py": "_NAMES = ['a', 'b']"}
    assert rows(files, {"_table.py": "_NAMES = ['a']"}) == "C.b removed"


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [("name.replace(' ', '_').lower()", {"C.list_all"}), ("name[:4].upper()", set()), ("convert(name)", set())],
)
def test_a_loop_that_respells_its_variable(spelling, expected):
    source = f"class C: ...\nfor name in ['List All']:\n name = {spelling}\n setattr(C, name, 1)"
    assert paths(source) == {"lib", "C", *expected}
    assert all(map(api(source).find, (f"lib.{path}" for path in expected)))


def test_a_stub_takes_the_list_of_another_stub():
    files = {
        "core.py": "__all__ = computed()\ndef run(): ...",
        "core.pyi": "__all__ = ['run']\ndef run() -> None: ...",
        "more.py": "from . import core\nfrom .core import *\n__all__ = core.__all__",
        "more.pyi": "from . import core\nfrom .core import run\n__all__ = core.__all__",
    }
    assert "more.run" in paths(files)


def test_a_module_that_is_replaced_by_one_with_a_longer_list():
    def replaced(names):
        call = f"old = recreate(__name__, {{'lib._core': {names}}}, base=object, LIMIT=LIMIT)"
        return {"__init__.py": f"from ._lazy import recreate\n__all__ = ['run']\nLIMIT = OTHER = 1\n{call}"}

    files = replaced(["run", "stop"]) | {"_lazy.py": RECREATE, "_core.py": "def run(): ...\ndef stop(): ..."}
    assert paths(files) == {"lib", "run", "stop", "LIMIT"}
    assert rows(files, replaced(["run"])) == "stop removed"
