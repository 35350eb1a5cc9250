"""What the surface sees of a package, and what it admits that it cannot."""

import pytest

from tests.surfaces.python.support import api, package
from tests.surfaces.support import api_of

TABLE_HOOK = "def __getattr__(name):\n if name in _TABLE:\n  return _TABLE[name]\n raise AttributeError(name)"


def spots(files, touched=()):
    return [spot.message for spot in api(files).coverage(touched).blind_spots]


@pytest.mark.parametrize(("path", "has_api"), [("lib/a.py", True), ("_lib/a.py", False), ("tests/test_a.py", False)])
def test_whether_there_is_an_api(path, has_api):
    assert api_of("python", {path: "not even Python"}).coverage([]).has_api is has_api


def test_a_compiled_module_is_a_blind_spot_until_it_has_a_stub():
    assert spots({"fast.pyx": ""}) == ["lib/fast.pyx is compiled, so its names were not read."]
    assert spots({"fast.pyx": "", "fast.pyi": ""}) == []


def test_many_compiled_modules_are_one_blind_spot():
    [message] = spots({f"{name}.pyx": "" for name in "abcde"})
    assert message.startswith("lib/a.pyx, lib/b.pyx, lib/c.pyx and 2 more are compiled")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("from ._native import *", "`lib._native`, which has no source here"),
        ("from ._native import *\n__all__ = ['run']", "`lib._native`, which has no source here"),
        ("globals().update(load())", "code that computes them"),
        ("for name in dir(dep): globals()[name] = 1\n__all__ = ['run']", "code that computes them"),
        ("for name in dir(dep): globals()['get_' + name] = 1", "code that computes them"),
        ("for name in ['a', 'b']:\n if hasattr(dep, name): globals()[name] = 1", "code that computes them"),
        ("class C: ...\nfor each in load(): setattr(C, each.name, each)", "computes members of `lib.C`"),
        ("class C:\n for name in load(): locals()[name] = 1", "computes members of `lib.C`"),
        ("def broken(:\nx = (", "cannot be read: line"),
    ],
)
def test_names_that_cannot_be_read_are_a_blind_spot(source, cause):
    [message] = spots(source)
    assert message.startswith("lib/__init__.py ")
    assert cause in message


@pytest.mark.parametrize(
    "source",
    [
        "from json import *",
        "for name in dir(dep): globals()['_' + name] = 1",
        "class C: ...\nfor name in ['a', 'b']: setattr(C, name, 1)",
        "class _C: ...\nfor name in load(): setattr(_C, name, 1)",
        "class B:\n a = 1\nclass C(B): ...\nfor name in ['a']:\n if name: setattr(C, name, 2)",
        "from ._native import *\n__all__ = ['run']\ndef run(): ...",
        f"_TABLE = {{'run': print}}\n{TABLE_HOOK}",
        "def __getattr__(name):\n warnings.warn('Moved.', DeprecationWarning)\n return getattr(dep, name)",
        {"__init__.py": "from ._native import *", "__init__.pyi": "def run(): ..."},
    ],
)
def test_what_is_read_in_full_is_no_blind_spot(source):
    assert spots(source) == []


def test_an_inner_module_is_looked_at_when_it_is_touched():
    files = {"inner.py": "globals().update(load())"}
    assert (len(spots(files)), len(spots(files, ["lib/inner.py"]))) == (0, 1)


def test_a_public_class_of_a_private_module_is_looked_at_when_that_is_touched():
    files = {"__init__.py": "from ._impl import C", "_impl.py": "class C: ...\nfor n in load(): setattr(C, n, 1)"}
    assert spots(files, ["lib/_impl.py"]) == ["lib/_impl.py computes members of `lib.C`, and those were not read."]


def test_a_build_configuration_that_is_computed_is_named_when_it_is_touched():
    surface = api_of("python", package("") | {"setup.py": "setup(packages=discover())"})
    [spot] = surface.coverage(["setup.py"]).blind_spots
    assert spot.message.startswith("setup.py gives `packages` in a way that cannot be read")
    assert not surface.coverage(["lib/__init__.py"]).blind_spots
