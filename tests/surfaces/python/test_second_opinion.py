"""griffe's loader, which shares no code with ours, on what installed packages export."""

from importlib.util import find_spec
from pathlib import Path

import griffe
import pytest

from tests.surfaces.support import api_of


def griffe_exports(module):
    """The names in each `__all__`, else the public functions and classes that the module itself defines."""
    if module.exports is not None:
        names = map(str, module.exports)
    else:
        own = (each for each in module.members.values() if not each.is_alias and each.runtime)
        names = (each.name for each in own if (each.is_function or each.is_class) and each.name[0] != "_")
    yield from (f"{module.path}.{name}" for name in names)
    for inner in public_modules(module):
        yield from griffe_exports(inner)


def public_modules(module):
    inner = (each for each in module.members.values() if not each.is_alias and each.is_module)
    return [each for each in inner if each.name[0] != "_"]


def closed_modules(module):
    if module.exports is not None:
        yield module.path
    for inner in public_modules(module):
        yield from closed_modules(inner)


@pytest.mark.parametrize("name", ["cachetools", "gidgethub", "markdown_it", "packaging", "pluggy", "wcmatch"])
def test_griffe_finds_the_same_exports(name):
    folder = Path(find_spec(name).origin).parent
    files = {path.relative_to(folder.parent).as_posix(): path.read_bytes() for path in folder.rglob("*.py")}
    symbols = list(api_of("python", files).symbols())
    ours = {path for symbol in symbols for path in (symbol.name, *symbol.aliases)}
    modules = {symbol.name for symbol in symbols if symbol.sort == "module"}
    loaded = griffe.load(name, search_paths=[folder.parent], allow_inspection=False)
    theirs, closed = set(griffe_exports(loaded)), set(closed_modules(loaded))
    assert theirs
    assert theirs - ours == set()
    assert {path for path in ours - modules if path.rpartition(".")[0] in closed} - theirs == set()
