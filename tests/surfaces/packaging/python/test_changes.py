import pytest

from semver_bot._surfaces.packaging.python import kinds
from semver_bot._surfaces.registry import kinds_of
from tests.surfaces.support import breaks, compare

PACKAGE = {
    "lib/__init__.py": "from lib._core import run",
    "lib/py.typed": "",
    "lib/_core/__init__.py": "def run(): ...",
    "lib/extras/__init__.py": "",
}
EXTRAS = "[project.optional-dependencies]\n"


def project(settings="", backend="setuptools.build_meta", files=PACKAGE):
    header = f'[build-system]\nbuild-backend = "{backend}"\n[project]\nname = "lib"\nversion = "1.0"\n'
    return files | {"pyproject.toml": header + settings}


def listing(*packages, files=PACKAGE):
    return project(f"[tool.setuptools]\npackages = {list(packages)}", files=files)


def setup_py(arguments):
    return PACKAGE | {"setup.py": f"from setuptools import setup\nsetup(name='lib', {arguments})"}


def setup_cfg(text):
    return setup_py("") | {"setup.cfg": text}


def wheel(metadata="", entry_points=""):
    files = {"WHEEL": "", "METADATA": f"Name: lib\n{metadata}", "entry_points.txt": entry_points}
    return PACKAGE | {f"lib-1.0.dist-info/{name}": text for name, text in files.items()}


def rows(old, new, surface="packaging"):
    return [f"{symbol} {kind}" for symbol, kind in breaks(compare(surface, old, new))]


@pytest.mark.parametrize(
    "kind", [kind for kind in kinds_of("packaging") if kind in vars(kinds).values()], ids=lambda kind: kind.id
)
def test_each_kind_is_shown_by_its_example(kind):
    assert [change.kind for change in compare("packaging", project(kind.before), project(kind.after))] == [kind.id]


@pytest.mark.parametrize("backend", ["hatchling.build", "poetry.core.masonry.api", "flit_core.buildapi", "maturin"])
def test_another_backend_with_the_same_wheel_is_no_change(backend):
    assert rows(project(), project(backend=backend)) == rows(project(), project(backend=backend), "python") == []


def test_a_public_package_that_leaves_the_wheel_is_one_removal():
    old, new = listing("lib", "lib._core", "lib.extras"), listing("lib", "lib._core")
    assert (rows(old, new, "python"), rows(old, new)) == (["lib.extras removed"], [])


@pytest.mark.parametrize(
    ("edits", "expected"),
    [
        ({"lib/__init__.py": "from ._new import go"}, ["lib._new module-not-shipped"]),
        ({"lib/_core/__init__.py": "import lib._new"}, ["lib._new module-not-shipped"]),
        ({"lib/__init__.py": "try:\n from ._new import go\nexcept ImportError:\n go = None"}, []),
        ({"lib/__init__.py": "if TYPE_CHECKING:\n from ._new import go"}, []),
        ({}, []),
    ],
)
def test_a_new_package_that_is_not_listed_breaks_those_that_need_it(edits, expected):
    old = listing("lib", "lib._core")
    assert rows(old, old | {"lib/_new/__init__.py": "def go(): ..."} | edits) == expected


@pytest.mark.parametrize("backend", ["hatchling.build", "maturin"])
def test_a_deleted_marker_is_a_break_with_any_backend(backend):
    old = project(backend=backend)
    new = {path: text for path, text in old.items() if path != "lib/py.typed"}
    assert rows(old, new) == ["lib:py.typed py-typed-removed"]


def test_a_marker_higher_up_covers_a_subpackage():
    assert rows(project() | {"lib/extras/py.typed": ""}, project()) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (project(EXTRAS + 'yaml = ["pyyaml"]'), project()),
        (project('[tool.poetry.extras]\nyaml = ["pyyaml"]'), project()),
        (setup_py("extras_require={'yaml': ['pyyaml']}"), setup_py("")),
        (setup_cfg("[options.extras_require]\nYAML =\n pyyaml"), setup_cfg("")),
        (wheel("Provides-Extra: yaml\nRequires-Dist: pyyaml; extra == 'yaml'"), wheel()),
    ],
)
def test_an_extra_is_read_wherever_it_is_declared(old, new):
    assert rows(old, new) == ["lib[yaml] extra-removed"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (project(EXTRAS + 'Fast_Json = ["orjson"]'), project(EXTRAS + 'fast-json = ["orjson>=3"]')),
        (project(EXTRAS + 'dev = ["ruff"]\ntests-no-zope = ["pytest"]\nempty = []'), project()),
        (project(EXTRAS + 'yaml = ["PyYAML>=5"]'), project('dependencies = ["pyyaml"]')),
        (setup_py("extras_require={'yaml': ['pyyaml']}"), setup_py("extras_require=extras()")),
        (setup_py("extras_require={'yaml': ['pyyaml']}"), project(EXTRAS + 'yaml = ["not a requirement!"]')),
    ],
)
def test_an_extra_that_no_caller_misses_is_no_break(old, new):
    assert rows(old, new) == []


@pytest.mark.parametrize(
    "old",
    [
        project('[project.entry-points.readers]\ncsv = "lib:run"'),
        project('[tool.poetry.plugins.readers]\ncsv = "lib:run"'),
        setup_py("entry_points={'readers': ['csv = lib:run'], 'console_scripts': ['lib = lib:run']}"),
        setup_py("entry_points='[readers]\\ncsv = lib:run'"),
        setup_cfg("[options.entry_points]\nreaders =\n csv = lib:run"),
        wheel(entry_points="[readers]\ncsv = lib:run"),
    ],
)
def test_a_plugin_is_read_wherever_it_is_declared(old):
    assert rows(old, project()) == ["readers:csv plugin-removed"]
    assert rows(old, project('[project.entry-points.readers]\ncsv = "lib._core:run"')) == []
    assert rows(old, setup_py("entry_points=plugins()")) == []
